"""What `gvcw query` is made of. Only the exports may import a data-frame library: the command must start quickly."""
