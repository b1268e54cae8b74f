"""What the user described: typed, checked, immutable, in hours."""
