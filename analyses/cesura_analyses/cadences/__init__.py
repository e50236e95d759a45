"""Cadences, proposed from the harmony."""

from cesura_analyses.cadences.analysis import Cadences
from cesura_analyses.cadences.kinds import Cadence

__all__ = ["Cadence", "Cadences"]
