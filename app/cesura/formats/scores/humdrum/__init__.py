"""Humdrum: `**kern` notes and `**harm` labels."""
