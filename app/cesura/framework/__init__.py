"""Analyses, segments and the canvas: what a plugin is made of."""

from cesura.framework import colors
from cesura.framework.abilities import FollowsRecordings, KeepsScore, TakesTaps
from cesura.framework.analysis import AbstractAnalysis
from cesura.framework.appearance import LaneStyle, PageTexts, ScoreLayout
from cesura.framework.canvas import Box, Canvas, Figures, Point
from cesura.framework.interaction import Audition, Drag, MenuItem, Pointer, Selection
from cesura.framework.lettering import key_text, numeral_text, symbol_text
from cesura.framework.parameters import parameter, with_changes
from cesura.framework.registry import installed_analyses
from cesura.framework.relations import Relation
from cesura.framework.requests import ChooseFile, Figure, Form, NewDocument, Panel
from cesura.framework.segment import Segment
from cesura.framework.segment_kinds import (
    ChordsSegment,
    MarkerSegment,
    NotesSegment,
    PropertySegment,
    TimeSegment,
)
from cesura.framework.supervised import Proposal, SupervisedAnalysis
from cesura.framework.tasks import report_progress
from cesura.framework.tiling import changed_segments

__all__ = [
    "AbstractAnalysis",
    "Audition",
    "Box",
    "Canvas",
    "ChooseFile",
    "ChordsSegment",
    "Drag",
    "Figure",
    "Figures",
    "FollowsRecordings",
    "Form",
    "KeepsScore",
    "LaneStyle",
    "MarkerSegment",
    "MenuItem",
    "NewDocument",
    "NotesSegment",
    "PageTexts",
    "Panel",
    "Point",
    "Pointer",
    "PropertySegment",
    "Proposal",
    "Relation",
    "ScoreLayout",
    "Segment",
    "Selection",
    "SupervisedAnalysis",
    "TakesTaps",
    "TimeSegment",
    "changed_segments",
    "colors",
    "installed_analyses",
    "key_text",
    "numeral_text",
    "parameter",
    "report_progress",
    "symbol_text",
    "with_changes",
]
