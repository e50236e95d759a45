"""The widget for each kind of parameter."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from itertools import compress
from typing import Any, NamedTuple

from PySide6.QtCore import Qt, SignalInstance
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QLineEdit,
    QPlainTextEdit,
    QSlider,
    QSpinBox,
    QWidget,
)

from cesura import AbstractAnalysis, Music, colors
from cesura.editor.theme import swatch
from cesura.editor.widgets import check_list, fixed_font, ticks, without_mnemonics
from cesura.framework.parameters import Parameter

_UNBOUNDED = 1_000_000


class Field(NamedTuple):
    widget: QWidget
    read: Callable[[], Any]
    changed: SignalInstance


def make_field(parameter: Parameter, value: Any, analysis: AbstractAnalysis | None) -> Field:
    if parameter.widget == "color":
        box = ColorBox()
        box.show_color(value)
        return Field(box, box.currentData, box.currentIndexChanged)
    if parameter.widget == "part" and analysis:
        return (_ticks if parameter.many else _choice)(parameter, value, part_names(analysis.music))
    if parameter.many:
        return _line(parameter, value)
    if choices := parameter.labelled_choices(analysis):
        return _choice(parameter, value, choices)
    if parameter.widget in ("lines", "code"):
        return _lines(value, is_code=parameter.widget == "code")
    if parameter.optional:
        return _line(parameter, value)
    if parameter.type is bool:
        tick = QCheckBox(without_mnemonics(parameter.label))
        tick.setChecked(bool(value))
        return Field(tick, tick.isChecked, tick.toggled)
    if parameter.type in (int, float):
        return (_slider if parameter.widget == "slider" else _spin)(parameter, value)
    return _line(parameter, value)


def part_names(music: Music) -> dict[str, int]:
    """The index of each part by its name. Parts of one name are told apart as `Violin (2)`."""
    names = [music.part_name(index) for index in range(len(music.parts))]
    return {
        f"{name} ({names[: index + 1].count(name)})" if names.count(name) > 1 else name: index
        for index, name in enumerate(names)
    }


class ColorBox(QComboBox):
    """The palette, the analysis's own choice, and the present colour if it is neither."""

    def __init__(self) -> None:
        super().__init__()
        self.addItem("Automatic", "")
        for name, color in colors.PALETTE.items():
            self.addItem(swatch(color), name, color)

    def show_color(self, color: str) -> None:
        if self.findData(color) < 0:
            self.addItem(swatch(color), color, color)
        self.setCurrentIndex(self.findData(color))


def _choice(parameter: Parameter, value: Any, choices: Mapping[str, Any]) -> Field:
    options = dict(choices)
    if parameter.optional and None not in options.values():
        options = {"Automatic": None} | options
    if value not in options.values():
        options[parameter.format(value)] = value
    values, box = list(options.values()), QComboBox()
    box.addItems(list(options))
    box.setCurrentIndex(values.index(value))
    return Field(box, lambda: values[box.currentIndex()], box.currentIndexChanged)


def _ticks(parameter: Parameter, value: Any, choices: Mapping[str, Any]) -> Field:
    view = check_list((label, choice in (value or ())) for label, choice in choices.items())
    shown = ticks(view)

    def read() -> Any:
        ticked = tuple(compress(choices.values(), ticks(view)))
        return value if ticks(view) == shown else ticked or (None if parameter.optional else ())

    return Field(view, read, view.itemChanged)


def _line(parameter: Parameter, value: Any) -> Field:
    line = QLineEdit(parameter.format(value))
    shown = line.text()
    line.setPlaceholderText("Automatic" if parameter.optional else "")
    return Field(line, lambda: value if line.text() == shown else line.text(), line.textChanged)


def _lines(value: str, *, is_code: bool) -> Field:
    lines = QPlainTextEdit(value)
    lines.setTabChangesFocus(True)
    if is_code:
        lines.setFont(fixed_font())
    else:
        lines.setMaximumHeight(6 * lines.fontMetrics().height())
    return Field(lines, lines.toPlainText, lines.textChanged)


def _spin(parameter: Parameter, value: Any) -> Field:
    low = -_UNBOUNDED if parameter.minimum is None else parameter.minimum
    high = _UNBOUNDED if parameter.maximum is None else parameter.maximum
    spin: Any = QSpinBox() if parameter.type is int else QDoubleSpinBox()
    if parameter.type is float:
        spin.setDecimals(3 if round(value, 2) != value else 2)
        spin.setSingleStep(0.05 if high - low <= 5 else 1)
    spin.setRange(parameter.type(low), parameter.type(high))
    spin.setValue(value)
    shown = spin.value()
    return Field(spin, lambda: value if spin.value() == shown else spin.value(), spin.valueChanged)


def _slider(parameter: Parameter, value: Any) -> Field:
    low, high = parameter.minimum or 0, 1 if parameter.maximum is None else parameter.maximum
    steps = int(high - low) if parameter.type is int else 100
    slider = QSlider(Qt.Orientation.Horizontal)
    slider.setRange(0, steps)
    slider.setValue(shown := round((value - low) / (high - low) * steps))

    def read() -> Any:
        moved = parameter.type(round(low + (high - low) * slider.value() / steps, 6))
        return value if slider.value() == shown else moved

    return Field(slider, read, slider.valueChanged)
