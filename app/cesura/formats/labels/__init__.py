"""The formats in which other tools keep an analysis apart from its score."""
