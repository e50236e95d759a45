"""A `.harmonies.tsv` table to a harmony, with its cadences and phrases."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from cesura.errors import ParseError
from cesura.files.input_file import InputFile
from cesura.formats.labels.common.bar_matching import BarMatching, Position, bar_name
from cesura.formats.labels.common.exact_times import unrounded
from cesura.formats.labels.common.marks import Mark, harmony_layer, span_layer
from cesura.formats.labels.common.numerals import signature_key
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.common.whole_labels import restored, shown_as_suspension
from cesura.formats.labels.dcml import place_column
from cesura.formats.labels.dcml.naming import dcml_chord
from cesura.formats.labels.dcml.syntax import Label, LabelReader, phrases
from cesura.formats.labels.layer import Layer
from cesura.music import Music, Score
from cesura.tables import Row, read_table
from cesura.tonal import NO_CHORD, ChordLabel, Roman


def read(file: InputFile, music: Music, report: Report) -> list[Layer]:
    if not isinstance(music, Score) or not music.measures:
        raise report.error("a DCML table goes by bars, and the music has none; quantize it first")
    place = next(filter(None, map(place_column, file.text.split("\n"))))
    table = read_table(file.name, [place], data=file.data)
    reader = LabelReader(signature_key(music))
    rows, marks, unread = [], [], []
    for row in table:
        try:
            label = _label(row, reader)
        except ParseError as error:
            unread.append(row.error(error.cause))
            report.left_out("being no DCML label such as V65(4)/ii", _text(row), row.line)
            label = Label(reader.key, NO_CHORD)
        if label:
            rows.append(row)
            mark = Mark(
                row["label"], comment=row["comment"], line=row.line, own_label=row["cesura"]
            )
            mark = replace(mark, is_gap=bool(label.chord and not label.text))
            marks.append(replace(label.on(mark) if label.chord else mark, columns={"dcml": label}))
    if unread and len(unread) == len(marks):
        raise unread[0]
    if marks and not reader.key_is_named:
        report.say(f"The table names no global key, so {reader.global_key.name} was assumed.")
    chords, cadences, signs = [], [], []
    lengths = {row.line: row.number("duration_qb") for row in rows}
    for placed in _place(rows, marks, music, report):
        label = placed.columns["dcml"]
        mark = replace(placed, columns=label.columns)
        if label.chord:
            chords.append(mark)
        if label.cadence:
            cadences.append(Mark(label.cadence, mark.start, mark.start, line=mark.line))
        signs.append((label.phrase, mark))
    if chords and (length := lengths[chords[-1].line]) and length > 0:
        chords[-1] = replace(chords[-1], end=min(chords[-1].start + unrounded(length), music.end))
    return [
        harmony_layer("Harmony", restored(chords), music, report),
        span_layer("Cadences", cadences, music, report, role="cadences"),
        span_layer("Phrases", phrases(signs, music), music, report, role="phrases"),
    ]


def _label(row: Row, reader: LabelReader) -> Label | None:
    """Raises `ParseError`."""
    text = _text(row)
    reader.set_keys(row["globalkey"], row["localkey"])
    if not row["label"] and "pedal" in row.cells:
        reader.set_pedal(row["pedal"])
    label = reader.read(text)
    if text and label is None:
        raise ParseError(f"{text!r} is not a DCML label such as V65(4)/ii", text, 0)
    # Our own tables say more than a DCML label can. That counts while the label is unedited.
    if label and label.chord and row["harte"] and row["romantext"]:
        chord, roman = ChordLabel.parse(row["harte"]), Roman.parse(row["romantext"])
        if str(dcml_chord(chord, label.key, roman)) == label.text:
            columns = {name: cell for name, cell in label.columns.items() if name != "changes"}
            columns |= shown_as_suspension(roman)
            return replace(label, chord=chord, figure=row["romantext"], columns=columns)
    return label


def _text(row: Row) -> str:
    """The whole label or, where there is no such column, its parts put together."""
    text = row["label"] or _assembled(row)
    return f"{text}-{row['alt_label']}" if text and row["alt_label"] else text


def _assembled(row: Row) -> str:
    chord = row["chord"] or "".join(
        pattern.format(row[column].removesuffix(".0"))
        for column, pattern in (
            ("numeral", "{}"),
            ("form", "{}"),
            ("figbass", "{}"),
            ("changes", "({})"),
            ("relativeroot", "/{}"),
        )
        if row[column]
    )
    return chord + (f"|{row['cadence']}" if row["cadence"] else "") + row["phraseend"]


def _place(rows: Sequence[Row], marks: Sequence[Mark], score: Score, report: Report) -> list[Mark]:
    def given(*columns: str) -> bool:
        return all(row[column] for row in rows for column in columns)

    if given("mc", "mc_onset") and all(_is_our_bar(row, score) for row in rows):
        starts = [
            score.measures[int(row.required_number("mc")) - 1].onset + _quarters(row, "mc_onset")
            for row in rows
        ]
    elif given("mn", "mn_onset"):
        placed = list(zip(map(_position, rows), marks, strict=True))
        return BarMatching([each for each in placed if each[1].chord], score, report).place(placed)
    elif given("quarterbeats_all_endings"):
        starts = [unrounded(row.required_number("quarterbeats_all_endings")) for row in rows]
    elif any(row["quarterbeats"] for row in rows):
        return list(_by_quarterbeats(rows, marks, score, report))
    else:
        lacking = next((row for row in rows if not (row["mn"] and row["mn_onset"])), rows[0])
        raise lacking.error("the label has no place: it needs mn and mn_onset, or quarterbeats")
    return [replace(mark, start=start) for mark, start in zip(marks, starts, strict=True)]


def _is_our_bar(row: Row, score: Score) -> bool:
    """Whether the table was made from this edition, as far as this row shows."""
    count = row.required_number("mc")
    if not 1 <= count <= len(score.measures):
        return False
    measure, name = score.measures[int(count) - 1], bar_name(row["mn"])
    return name is None or name[0] == measure.number


def _position(row: Row) -> Position:
    name, volta = bar_name(row["mn"]), row.number("volta")
    if name is None:
        raise row.error(f"mn is {row['mn']!r}, which is not a bar number")
    letter = "abcdef"[int(volta) - 1] if volta and 1 <= volta <= 6 else name[1]
    return Position((name[0], letter), _quarters(row, "mn_onset"))


def _quarters(row: Row, column: str) -> Fraction:
    return unrounded(4 * row.required_number(column))


def _by_quarterbeats(
    rows: Sequence[Row], marks: Sequence[Mark], score: Score, report: Report
) -> Iterator[Mark]:
    """That column does not count first endings, and is empty in them."""
    skipped = [measure for measure in score.measures if measure.ending.startswith("1")]
    for row, mark in zip(rows, marks, strict=True):
        if (time := row.number("quarterbeats")) is None:
            report.left_out("having no quarterbeats", mark.label, row.line)
            continue
        time = unrounded(time)
        for measure in skipped:
            time += measure.duration * (measure.onset <= time)
        yield replace(mark, start=time)
