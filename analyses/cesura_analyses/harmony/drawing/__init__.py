"""How the labels of a harmony are drawn in its lane."""
