"""One dialog for every format that can be written."""

from __future__ import annotations

import contextlib
from dataclasses import asdict, replace
from functools import partial
from itertools import compress
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QGridLayout,
    QScrollArea,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from cesura import AbstractAnalysis, CesuraError, PageTexts, Performance, ScoreLayout
from cesura.document.timing import REPEATS_OPTION, SOUNDING, TIMED
from cesura.editor import dialogs
from cesura.editor.export_preview import ExportPreview
from cesura.editor.forms.fields import Field, make_field, part_names
from cesura.editor.session import Session
from cesura.editor.settings import Settings
from cesura.editor.widgets import check_list, named, plain_tip, ticks
from cesura.engraving.printing import PrintOptions
from cesura.engraving.printing.options import PAGE_SIZES
from cesura.formats.format import WriterOption
from cesura.formats.registry import WRITABLE, Format, format_for
from cesura.framework.parameters import describe_parameters, with_changes
from cesura.music import Score

_MUSICXML = ("musicxml", "mxl")
_KINDS = ("picture", "music", "annotations", "project")
_ONLY_FOR_FORMATS = {"dpi": ("png",), "fonts": ("pdf", "svg")}
_ONLY_IN_STYLE = {"answers": "worksheet", "legend": "screen", "greyscale": "screen"}
_NOT_REMEMBERED = ("bars", "hide_parts", "diagram", "reduced", "hide_empty_staves")
_LISTED_FIRST = ("style", "answers", "diagram")
_CHOICES = {"screen": "As on screen"}
_NUMERALS_TIP = (
    "MuseScore 4 and other MusicXML 4 readers can edit them; music21 cannot open the file"
)


class ExportDialog(QDialog):
    """`suggested` is the file to offer, whose extension is then that of the chosen format."""

    def __init__(self, session: Session, parent: QWidget, suggested: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self.resize(980, 720)
        document = session.document
        self._session, self._window, self._settings = session, parent, Settings()
        self._suggested = suggested
        self._analyses = document.analyses
        self._pause = QTimer(self, singleShot=True, interval=150)
        self._pause.timeout.connect(self._refresh)
        self._rows = QFormLayout()
        self.format_box = _format_box(str(self._settings.value("export/format", "pdf")))
        self.analysis_list = check_list((each.title, each.visible) for each in self._analyses)
        self.part_list = check_list((name, True) for name in part_names(document.music))
        self._rows.addRow("&Format", self.format_box)
        self._rows.addRow("&Analyses", self.analysis_list)
        self._rows.addRow("Pa&rts", self.part_list)
        self.fields = self._add_options()
        self.numerals_box = QCheckBox("Roman numerals as harmony elements")
        self.numerals_box.setToolTip(plain_tip(_NUMERALS_TIP))
        self._rows.addRow("", self.numerals_box)
        self.writer_boxes = self._add_writer_options()
        self._texts = QWidget()
        self.text_fields = self._add_texts()
        self.preview = ExportPreview(document)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.export_button = buttons.addButton("&Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._choose_file)
        buttons.rejected.connect(self.reject)
        layout = QGridLayout(self)
        options, scroll = QWidget(), named(QScrollArea(widgetResizable=True), "Options")
        column = QVBoxLayout(options)
        column.addLayout(self._rows)
        column.addStretch()
        scroll.setWidget(options)
        scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        self.tabs = named(QTabWidget(), "Options and texts")
        self.tabs.setMinimumWidth(58 * self.fontMetrics().averageCharWidth())
        self.tabs.addTab(scroll, "&Options")
        self.tabs.addTab(self._texts, "&Texts")
        layout.addWidget(self.tabs, 0, 0)
        layout.addWidget(self.preview, 0, 1)
        layout.addWidget(buttons, 1, 0, 1, 2)
        layout.setColumnStretch(1, 1)
        self.export_button.setDefault(True)
        self.format_box.currentIndexChanged.connect(self._refresh)
        lists = self.analysis_list.itemChanged, self.part_list.itemChanged
        fields = *self.fields.values(), *self.text_fields.values()
        for signal in (*lists, self.numerals_box.toggled, *(field.changed for field in fields)):
            signal.connect(lambda *_: self._pause.start())
        self.finished.connect(lambda: self.preview.tell(""))
        self.finished.connect(lambda: self._keep_texts())
        self._refresh()

    @property
    def format(self) -> Format:
        return next(each for each in WRITABLE if each.name == self.format_box.currentData())

    @property
    def is_busy(self) -> bool:
        return self._pause.isActive() or self.preview.is_busy

    def export_to(self, path: Path) -> None:
        """Write in the background, and close."""
        format = self.format
        if not path.name.lower().endswith(format.extensions):
            with contextlib.suppress(CesuraError):
                format = format_for(path)  # An extension that the user typed has the last word.
        if path.name.lower().endswith(format.extensions):
            self._write(format, path)
        else:
            dialogs.add_extension(self, path, format.extensions[0], partial(self._write, format))

    def _write(self, format: Format, path: Path) -> None:
        session, options = self._session, self._options()
        keywords = asdict(options) if format.kind == "picture" else self._keywords(format)

        def done(files: list[Path]) -> None:
            more = f" and {len(files) - 1} more" if len(files) > 1 else ""
            session.message.emit(f"Exported {files[0]}{more}.")

        self._remember(options)
        self._keep_texts()
        work = partial(session.document.export, path, self._chosen(), **keywords)
        refused = partial(dialogs.complain, self._window, "Not exported.")
        session.transfer("Exporting", work, refused, done)
        self.accept()

    def _add_options(self) -> dict[str, Field]:
        layout = self._session.document.setting(ScoreLayout)
        as_shown = {name: getattr(layout, name) for name in ("reduced", "hide_empty_staves")}
        fields, values = {}, with_changes(remembered_options(), as_shown)
        for option in sorted(
            describe_parameters(values), key=lambda o: o.name not in _LISTED_FIRST
        ):
            if option.name == "hide_parts":
                continue
            value, label = getattr(values, option.name), option.label
            if option.name in as_shown:  # A box to tick, which starts as the document has it.
                option = replace(option, optional=False)
            field = _page_field(value) if option.name == "page" else make_field(option, value, None)
            if option.name == "bars":
                played = isinstance(self._session.document.music, Performance)
                label = "Seconds" if played else label
                field.widget.setProperty("placeholderText", "All, or such as 9-16")
            elif option.name in ("margin", "staff_size"):
                label += " (mm)"
            if isinstance(field.widget, QComboBox) and option.choices:
                for row in range(field.widget.count()):
                    text = field.widget.itemText(row)
                    field.widget.setItemText(row, _CHOICES.get(text, text.capitalize()))
            if isinstance(field.widget, QDoubleSpinBox):
                field.widget.setDecimals(1 if option.name == "margin" else 2)
            field.widget.setAccessibleName(label)
            field.widget.setToolTip(plain_tip(option.help[0].upper() + option.help[1:]))
            self._rows.addRow("" if isinstance(field.widget, QCheckBox) else label, field.widget)
            fields[option.name] = field
        return fields

    def _offered(self, format: Format) -> list[WriterOption]:
        document, options = self._session.document, list(format.writer_options)
        if format.name in SOUNDING and isinstance(document.music, Score):
            options.append(REPEATS_OPTION)
        if format.name in TIMED and (names := document.recordings.names):
            choices = {name: name for name in reversed(names)} | {"": "The score's own tempo"}
            options.append(WriterOption("recording", "In the time of", choices, ""))
        return options

    def _add_writer_options(self) -> dict[str, QComboBox]:
        boxes = {}
        for option in {o.name: o for each in WRITABLE for o in self._offered(each)}.values():
            box = boxes[option.name] = named(QComboBox(), option.title)
            for value, title in option.choices.items():
                box.addItem(title, value)
            box.currentIndexChanged.connect(lambda _: self._pause.start())
            self._rows.addRow(option.title, box)
        return boxes

    def _add_texts(self) -> dict[str, Field]:
        document = self._session.document
        fields, rows, texts = {}, QFormLayout(self._texts), document.setting(PageTexts)
        for each in describe_parameters(texts):
            field = fields[each.name] = make_field(each, getattr(texts, each.name), None)
            field.widget.setProperty("placeholderText", getattr(document.music, each.name, ""))
            rows.addRow(each.label, named(field.widget, each.label))
        return fields

    def _typed_texts(self) -> PageTexts:
        return PageTexts(**{name: field.read() for name, field in self.text_fields.items()})

    def _keep_texts(self) -> None:
        """They belong to the document, so they stay even if nothing is exported."""
        document, texts = self._session.document, self._typed_texts()
        if texts != document.setting(PageTexts):
            keep = partial(document.change_setting, texts, "Change the texts")
            self._session.enqueue("Change the texts", keep)

    def _keywords(self, format: Format) -> dict[str, Any]:
        as_elements = format.name in _MUSICXML and self.numerals_box.isChecked()
        boxes = {option.name: self.writer_boxes[option.name] for option in self._offered(format)}
        chosen = {name: box.currentData() for name, box in boxes.items() if box.currentData()}
        return chosen | ({"numerals": "elements"} if as_elements else {})

    def _chosen(self) -> list[AbstractAnalysis]:
        return list(compress(self._analyses, ticks(self.analysis_list)))

    def _options(self) -> PrintOptions:
        """Raises `CesuraError` if they cannot be printed."""
        if self.format.kind != "picture":
            return remembered_options()
        hidden = [str(n) for n, ticked in enumerate(ticks(self.part_list), 1) if not ticked]
        values = {name: field.read() for name, field in self.fields.items()}
        options = with_changes(PrintOptions(), values | {"hide_parts": hidden})
        options.check(self._session.document.music)
        return options

    def _refresh(self) -> None:
        format, is_picture = self.format, self.format.kind == "picture"
        has_analyses = format.kind != "project" and bool(self._analyses)
        self._rows.setRowVisible(self.analysis_list, has_analyses)
        self._rows.setRowVisible(self.part_list, is_picture and self.part_list.count() > 1)
        self._rows.setRowVisible(self.numerals_box, format.name in _MUSICXML)
        for name, box in self.writer_boxes.items():
            self._rows.setRowVisible(box, any(o.name == name for o in self._offered(format)))
        self.tabs.setTabEnabled(1, is_picture)
        style = self.fields["style"].read()
        for name, field in self.fields.items():
            applies = format.name in _ONLY_FOR_FORMATS.get(name, (format.name,))
            applies &= _ONLY_IN_STYLE.get(name, style) == style
            self._rows.setRowVisible(field.widget, is_picture and applies)
        try:
            texts, keywords = self._typed_texts(), self._keywords(format)
            self.preview.show_export(format, self._chosen(), self._options(), texts, keywords)
        except CesuraError as error:
            self.preview.refuse(error)
            self.export_button.setEnabled(False)
        else:
            self.export_button.setEnabled(True)

    def _choose_file(self) -> None:
        if self._pause.isActive():
            self._pause.stop()
            self._refresh()
        if self.export_button.isEnabled():
            format = self.format
            start = self._suggested.with_name(self._suggested.stem + format.extensions[0])
            kinds = {format.title: format.extensions}
            dialogs.choose_file(self, "Export", start, kinds, self.export_to, writing=True)

    def _remember(self, options: PrintOptions) -> None:
        self._settings.setValue("export/format", self.format.name)
        for option in describe_parameters(options):
            if option.name not in _NOT_REMEMBERED:
                text = option.format(getattr(options, option.name))
                self._settings.setValue(f"export/{option.name}", text)
        self._settings.sync()


def remembered_options() -> PrintOptions:
    """Those of the last export."""
    options, settings = PrintOptions(), Settings()
    for name in asdict(options):
        if (text := settings.value(f"export/{name}")) is not None:
            with contextlib.suppress(CesuraError):
                options = with_changes(options, {name: str(text)})
    return options


def _format_box(current: str) -> QComboBox:
    box = QComboBox(maxVisibleItems=30)
    for kind in _KINDS:
        if box.count():
            box.insertSeparator(box.count())
        for format in (each for each in WRITABLE if each.kind == kind):
            box.addItem(f"{format.title} ({format.extensions[0]})", format.name)
    box.setCurrentIndex(max(box.findData(current), 0))
    return box


def _page_field(value: str) -> Field:
    box = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
    box.addItems(list(PAGE_SIZES))
    box.setCurrentText(value)
    return Field(box, box.currentText, box.currentTextChanged)
