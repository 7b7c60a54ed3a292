"""A module per topic. Every asset declared in one is part of the pipeline."""
