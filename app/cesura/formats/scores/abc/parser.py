"""Reading the lines of an ABC tune: its fields, and which voice each line of music belongs to."""

import re
from dataclasses import replace

from cesura.files.limits import MAX_NOTES, MAX_STAVES
from cesura.formats.scores.abc import accidentals, decorations, fields, lyrics
from cesura.formats.scores.abc.notes import TOKEN, VoiceReader
from cesura.formats.scores.abc.tune import Bar, Mark, Tune, Voice
from cesura.formats.scores.common.read.values import NotationError, integer, too_many

_COMMENT = re.compile(r"(?<!\\)%.*")
_LAYOUT = re.compile(r"(?:%%|I:\s*)(?:score|staves)\s+(.*)")
_REACH = re.compile(r"(?:%%|I:\s*)propagate-accidentals\s+(not|octave|pitch)")
# These change the notes for some programs, and are not followed.
_UNHEEDED = re.compile(
    r"(?:%%|I:\s*)(?:MIDI[\s=]+r?)?transpose\s+-?[1-9]|m:.*=|[^%]*!(?:8v|15m)[ab]\(!"
    r"|(?:[KV]:|.*\[[KV]:)[^%\]]*\b(?:sound|shift|instrument)=|K:[^%]*[-+]8v"
)
# Mail and editors wrap long lines, even within a chord.
_OPEN_CHORD = re.compile(r"(?<!\|)\[$|\[(?:[\^_=]*[A-Ga-g][,'0-9/-]*)+$")
_DRUMS = re.compile(r"(?:%%|I:\s*)MIDI[\s=]+channel\s+10\b")


class Parser:
    """In the header, fields set the `defaults` that every voice starts from."""

    def __init__(self) -> None:
        self.notices: list[str] = []
        self._tune = Tune()
        self._shorthands = dict(decorations.SHORTHANDS)
        self._defaults = VoiceReader(Voice(), self._shorthands)
        self._declared: dict[str, str] = {}
        self._readers: dict[str, VoiceReader] = {}
        self._current: VoiceReader | None = None
        self._in_header = True
        self._tempo = ""
        self._notes = 0
        self._open_chord = ""

    def parse(self, lines: list[tuple[int, str]]) -> Tune:
        has_key = any(line.startswith("K:") for _, line in lines)
        in_text, reach, unheeded = False, "octave", []
        for number, line in lines:
            in_text = line.startswith("%%begin") or (in_text and not line.startswith("%%end"))
            if layout := _LAYOUT.match(line):
                self._tune.layout = layout[1]
            if stated := _REACH.match(line):
                reach = stated[1]
            if _DRUMS.match(line):
                self._drums()
            if _UNHEEDED.match(line[:1000]):
                unheeded.append(f"Line {number} ({line:.40}) is not applied to the notes.")
            line = "" if in_text else _COMMENT.sub("", line).strip()
            try:
                if field := fields.FIELD.match(line):
                    self._field(line[0], (field[2] or field[4] or "").strip())
                elif line and not (self._in_header and has_key):
                    self._music(line, number)
            except NotationError as error:
                raise NotationError(error.cause, number) from error
        if self._open_chord:
            self.notices.append(f"The chord {self._open_chord} never closes; it was skipped.")
        for id, reader in self._readers.items():
            reader.finish()
            if reader.voice.bars[-1].is_empty:
                reader.voice.bars.pop()
            if reader.voice.bars:
                self._tune.voices[id] = reader.voice
                accidentals.restate(reader.voice, reach)
        self.notices += unheeded[:3]
        bars = (bar for voice in self._tune.voices.values() for bar in voice.bars)
        if any(map(accidentals.changes_instrument, bars)):
            self.notices.append("A transposition that changes within a bar is printed after it.")
        if not self._tune.voices:
            raise NotationError("the tune has no notes", lines[0][0] if lines else None)
        return self._tune

    @property
    def _reader(self) -> VoiceReader:
        if self._in_header:
            return self._defaults
        self._current = self._current or self._voice(next(iter(self._declared), "1"))
        return self._current

    def _voice(self, id: str) -> VoiceReader:
        if id not in self._readers:
            if len(self._readers) >= MAX_STAVES:
                raise too_many("voices", MAX_STAVES)
            voice = replace(self._defaults.voice, bars=[Bar(meter=self._defaults.voice.meter)])
            self._readers[id] = reader = VoiceReader(voice, self._shorthands)
            _set_options(reader, self._declared.get(id, ""))
        return self._readers[id]

    def _drums(self) -> None:
        """In the header, the channel is that of the voice that was declared last."""
        if self._in_header and self._declared:
            last = next(reversed(self._declared))
            self._declared[last] = f"clef=perc {self._declared[last]}"
        else:
            _set_options(self._reader, "clef=perc")

    def _end_header(self) -> None:
        self._in_header = False
        unit = self._defaults.unit
        for id in self._declared:
            self._voice(id)
        if tempo := fields.tempo(self._tempo, unit):
            self._reader.marks.append(tempo)

    def _field(self, letter: str, value: str) -> None:
        tune = self._tune
        match letter:
            case "T" if self._in_header:
                tune.title = tune.title or fields.text(value)
            case "C":
                tune.composer = tune.composer or fields.text(value)
            case "U" if match := re.match(r"(\S)\s*=\s*[!+](\S+)[!+]", value):
                self._shorthands[match[1]] = match[2]
            case "V" if value:
                id, _, options = value.partition(" ")
                if self._in_header:
                    self._declared[id] = options
                else:
                    self._current = self._voice(id)
                    _set_options(self._current, options)
            case "P" if self._in_header:
                tune.order = fields.order_of_parts(value)
            case "Q" if self._in_header:
                self._tempo = value
            case "K" | "L" | "M" if self._current is None and not self._in_header:
                # Until a voice is named or has notes, the header may still be going on.
                for reader in (self._defaults, *self._readers.values()):
                    self._voice_field(reader, letter, value)
            case "K" | "L" | "M" | "Q" | "P" | "w":
                self._voice_field(self._reader, letter, value)
                if letter == "K" and self._in_header:
                    self._end_header()

    def _voice_field(self, reader: VoiceReader, letter: str, value: str) -> None:
        match letter:
            case "K":
                if key := fields.key(value):
                    reader.change(key)
                _set_options(reader, value)
            case "L":
                reader.voice.unit = fields.unit(value)
            case "M":
                reader.barline("|")
                reader.voice.meter = reader.voice.bars[-1].meter = fields.meter(value)
            case "Q" if tempo := fields.tempo(value, reader.unit):
                reader.marks.append(tempo)
            case "P" if value:
                reader.marks.append(Mark("reh", fields.text(value)))
                self._tune.parts[len(reader.voice.bars) - 1] = value[0]
            case "w":
                reader.verses += 1
                lyrics.align(value, reader.sung, reader.verses)

    def _music(self, line: str, number: int) -> None:
        if self._in_header:
            self._end_header()
        line, self._open_chord = self._open_chord + line, ""
        if cut := _OPEN_CHORD.search(line[-200:]):
            line, self._open_chord = line.removesuffix(cut[0]), cut[0]
        for token in TOKEN.finditer(line):
            kind, text = token.lastgroup or "unknown", token[0]
            if kind == "field":
                self._field(text[1], text[3:-1].strip())
            elif kind != "unknown":
                getattr(self._reader, kind)(text)
                self._notes += kind in ("note", "chord", "rest")
            elif not self.notices:
                self.notices.append(
                    f"Line {number} has {text!r}, which means nothing there; it was skipped."
                )
            if self._notes > MAX_NOTES:
                raise too_many("notes and rests", MAX_NOTES)
        self._reader.space("")


def _set_options(reader: VoiceReader, options: str) -> None:
    voice = reader.voice
    if clef := fields.clef(options):
        voice.clef_octaves = clef.octave_change
        if clef != reader.clef:
            reader.change(clef)
    voice.name = fields.text(fields.option(options, "name", "nm") or "") or voice.name
    short = fields.option(options, "subname", "sname", "snm")
    voice.abbreviation = fields.text(short or "") or voice.abbreviation
    voice.octaves = integer(fields.option(options, "octave"), voice.octaves)
    voice.transposition = integer(fields.option(options, "transpose", "t"), voice.transposition)
