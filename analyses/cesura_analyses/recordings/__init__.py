"""Analyses of a score's recordings: their alignment, and their tempo and loudness."""

from cesura_analyses.recordings.alignment import AlignmentLane
from cesura_analyses.recordings.performance import PerformanceAnalysis

__all__ = ["AlignmentLane", "PerformanceAnalysis"]
