"""The domain: raw files to typed tables to long frames. Knows nothing of Dagster or DuckDB."""
