"""Countries, industries, groups and terms, as data files."""
