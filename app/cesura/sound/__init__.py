"""Hearing music: a built-in piano, an audio device or a MIDI port, WAV files, recordings.

numpy and the audio library are loaded only when something sounds.
"""

from cesura.sound.alignment.result import Alignment, Anchor, Pass
from cesura.sound.beats import beats_of
from cesura.sound.outputs import MidiPort, Output, Speaker, midi_ports
from cesura.sound.passage import Passage, Strike
from cesura.sound.recording import Recording
from cesura.sound.wav import to_wav

__all__ = [
    "Alignment",
    "Anchor",
    "MidiPort",
    "Output",
    "Pass",
    "Passage",
    "Recording",
    "Speaker",
    "Strike",
    "beats_of",
    "midi_ports",
    "to_wav",
]
