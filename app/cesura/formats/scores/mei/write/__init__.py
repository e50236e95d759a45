"""Writing MEI 5, and labels into it."""
