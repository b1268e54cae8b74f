"""A study's structure as decision diagrams, and the exact measures that follow from them."""
