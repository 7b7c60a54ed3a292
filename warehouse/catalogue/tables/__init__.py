"""A module per topic. Each declares its TABLES."""
