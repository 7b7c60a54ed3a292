"""Files of OECD's Trade in Value Added indicators."""
