"""The World Bank's files: series, regions and income groups."""
