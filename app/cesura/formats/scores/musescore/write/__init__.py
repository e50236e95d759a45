"""Putting labels into the user's own MuseScore file, and changing nothing else in it."""
