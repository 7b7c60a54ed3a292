"""Arrays and labels to long frames."""
