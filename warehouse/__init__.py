"""The catalogue, the lake, publishing and read-only access."""
