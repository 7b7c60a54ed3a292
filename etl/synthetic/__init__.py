"""Seeded synthetic data in the providers' layouts, for the demo, the tests and the benchmarks."""
