"""Reading MEI 3 to 5, and the labels in it."""
