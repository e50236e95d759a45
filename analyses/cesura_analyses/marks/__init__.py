"""Marks on notes: scale degrees, text, circles, boxes, slurs and arrows."""

from cesura_analyses.marks.analysis import Marks

__all__ = ["Marks"]
