"""The signs, on screen only, where the user has forced or forbidden a system break."""

from __future__ import annotations

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QPen

from cesura.engraving.sheet import Style
from cesura.engraving.system import System
from cesura.framework.appearance import ScoreLayout
from cesura.framework.colors import MUTED
from cesura.music import Score

# Strokes from the top of the barline: the arrow of a return key, and two links of a chain.
_RETURN = (((13, 0), (13, 8), (5, 8)), ((8, 5), (5, 8), (8, 11)))
_LINKS = (
    ((1.5, -9), (1.5, -11), (-6, -11), (-6, -6), (1.5, -6)),
    ((-1.5, -6.5), (-1.5, -4.5), (6, -4.5), (6, -9.5), (-1.5, -9.5)),
)


def paint_break_signs(
    painter: QPainter, system: System, score: Score, chosen: ScoreLayout, style: Style
) -> None:
    for strokes, bars in (_RETURN, chosen.forced_breaks), (_LINKS, chosen.forbidden_breaks):
        for bar in bars:
            if bar - 1 in system.bars and (time := score.measures[bar - 1].end) <= system.end:
                at = QPointF(system.edge(time), system.staves[0].box.top)
                painter.save()
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(style.color(MUTED), 1.1, c=Qt.PenCapStyle.RoundCap))
                for stroke in strokes:
                    painter.drawPolyline([at + QPointF(x, y) for x, y in stroke])
                painter.restore()
