"""The pipeline: what to build, and the Dagster definitions that build it."""
