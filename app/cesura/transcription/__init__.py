"""From bare pitches and times to a score that a pianist would read."""

from cesura.transcription.arrangement import arrange, transcribe
from cesura.transcription.fixed import Fixed
from cesura.transcription.spelling import spell

__all__ = ["Fixed", "arrange", "spell", "transcribe"]
