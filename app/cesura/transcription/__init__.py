"""From bare pitches and times to a score that a pianist would read."""

from cesura.transcription.arrangement import arrange, transcribe
from cesura.transcription.fixed import Fixed
from cesura.transcription.listening.answers import Hearing
from cesura.transcription.listening.cues import Count, Keys
from cesura.transcription.listening.network import listen
from cesura.transcription.spelling import spell

__all__ = ["Count", "Fixed", "Hearing", "Keys", "arrange", "listen", "spell", "transcribe"]
