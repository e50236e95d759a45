"""A system with the lanes of its analyses, drawn alike on screen, in PDF, in SVG and in PNG.

What an analysis draws is recorded, then arranged so that nothing is overprinted, and only
then painted. So plugin code never runs while Qt is painting.
"""

from cesura.engraving.sheet.connectors.connector import Connector
from cesura.engraving.sheet.connectors.gathering import connectors_of
from cesura.engraving.sheet.illustration import Illustration, illustrate
from cesura.engraving.sheet.lane import Hit, Lane, Piece
from cesura.engraving.sheet.lane_drawing import draw_lane
from cesura.engraving.sheet.room import room_needed
from cesura.engraving.sheet.sheet import Sheet, annotate
from cesura.engraving.sheet.style import Style

__all__ = [
    "Connector",
    "Hit",
    "Illustration",
    "Lane",
    "Piece",
    "Sheet",
    "Style",
    "annotate",
    "connectors_of",
    "draw_lane",
    "illustrate",
    "room_needed",
]
