"""Verovio in a process of its own, for the readers and the engraver."""
