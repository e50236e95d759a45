"""The user's own segments, and the three uses of them that every textbook has."""

from cesura_analyses.segmentation.analysis import Segmentation
from cesura_analyses.segmentation.presets import CadenceLabels, FormDiagram, FunctionLabels

__all__ = ["CadenceLabels", "FormDiagram", "FunctionLabels", "Segmentation"]
