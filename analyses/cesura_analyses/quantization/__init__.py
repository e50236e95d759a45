"""Supervised quantization: from a performance to a score, segment by segment."""

from cesura_analyses.quantization.analysis import Quantization
from cesura_analyses.quantization.notated_rhythm import Reading

__all__ = ["Quantization", "Reading"]
