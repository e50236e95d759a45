"""Immutable music: scores, performances and what they are made of."""

from cesura.music.bars import make_measures
from cesura.music.base import Music
from cesura.music.builder import Line, ScoreBuilder, build_score
from cesura.music.clefs import best_clef
from cesura.music.context import Context
from cesura.music.distribution import Distribution
from cesura.music.events import Chord, Lyric, Note, Ornament, Rest, Time
from cesura.music.key_finding import KeyMatch, pitch_class_durations, rank_keys
from cesura.music.key_profiles import KEY_PROFILES
from cesura.music.meter import MeterSequence, MeterTerminal
from cesura.music.note_data import NoteValues
from cesura.music.pc_set import PcSet
from cesura.music.performance import Performance
from cesura.music.pitch import Interval, Pitch
from cesura.music.playing_order import Choice, PlayingOrder
from cesura.music.rhythm_tree import RhythmTree
from cesura.music.score import Score
from cesura.music.signs import (
    Clef,
    Dynamic,
    Expansion,
    KeySignature,
    Measure,
    Navigation,
    Part,
    Spanner,
)
from cesura.music.tempo import TempoMap
from cesura.music.time_signature import TimeSignature
from cesura.music.views import View
from cesura.music.viterbi import cheapest_path

__all__ = [
    "KEY_PROFILES",
    "Choice",
    "Chord",
    "Clef",
    "Context",
    "Distribution",
    "Dynamic",
    "Expansion",
    "Interval",
    "KeyMatch",
    "KeySignature",
    "Line",
    "Lyric",
    "Measure",
    "MeterSequence",
    "MeterTerminal",
    "Music",
    "Navigation",
    "Note",
    "NoteValues",
    "Ornament",
    "Part",
    "PcSet",
    "Performance",
    "Pitch",
    "PlayingOrder",
    "Rest",
    "RhythmTree",
    "Score",
    "ScoreBuilder",
    "Spanner",
    "TempoMap",
    "Time",
    "TimeSignature",
    "View",
    "best_clef",
    "build_score",
    "cheapest_path",
    "make_measures",
    "pitch_class_durations",
    "rank_keys",
]
