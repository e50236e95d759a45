"""Phrases and sections, proposed from the cadences, the keys and the music that returns."""

from cesura_analyses.form.analysis import FormAnalysis
from cesura_analyses.form.units import Unit

__all__ = ["FormAnalysis", "Unit"]
