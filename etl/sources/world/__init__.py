"""What the readers of world tables share: from labelled rows and columns to a WorldTable."""
