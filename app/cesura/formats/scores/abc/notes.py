"""Reading lines of ABC music into one voice."""

import re
from fractions import Fraction

from cesura.files.limits import MAX_BARS
from cesura.formats.scores.abc import decorations, fields, ties
from cesura.formats.scores.abc.tune import Bar, Head, Item, Key, Mark, Tuplet, Voice
from cesura.formats.scores.common.navigation import from_words, times_in
from cesura.formats.scores.common.read.values import NotationError, too_many
from cesura.music import Clef

_LENGTH = r"[0-9]*/*[0-9]*"
_NOTE = rf"(\^[\^/]?|_[_/]?|=)?([A-Ga-g])([,']*)({_LENGTH})"
TOKEN = re.compile(
    "|".join(
        f"(?P<{kind}>{pattern})"
        for kind, pattern in {
            "note": _NOTE,
            "space": r"\s+",
            "field": r"\[[A-Za-z]:[^\[\]]{0,500}\]",
            "barline": r"(?:\.?(?::*\[?\|[|\]]*:*|::+))(?:\[?[0-9]+(?:[,-][0-9]+)*\.?)?",
            "ending": r"\[[0-9]+(?:[,-][0-9]+)*\.?",
            "quoted": r'"(?:\\.|[^"\\]){0,500}"',
            "chord": rf"\[[^\[\]|]{{1,200}}\]{_LENGTH}",
            "old_chord": rf"\+(?!f+\+)(?:[\^_=]*[A-Ga-g][,'0-9/-]*){{2,20}}\+{_LENGTH}",
            "decoration": r"![^!\s|]{1,30}!|\+[^+\s|]{1,30}\+",
            "rest": rf"[zx]{_LENGTH}",
            "bars_rest": r"[ZX][0-9]*",
            "tuplet": r"\([0-9]+(?::[0-9]*){0,2}",
            "slur": r"\.?\(|\)",
            "grace": r"\{/?|\}",
            "broken": r">{1,3}|<{1,3}",
            "tie": r"\.?-",
            "overlay": "&",
            "shorthand": r"[.~H-Wh-w]",
            "layout": rf"y{_LENGTH}|[`$\\!*#;?@]",
            "unknown": ".",
        }.items()
    )
)
_NOTE_PARTS = re.compile(rf"{_NOTE}(-?)")
_BARLINES = (("|]", "end"), ("||", "dbl"), ("[|", "dbl"), (".|", "dashed"))
# Not `ties.SLUR`, which is taken back if its dash turns out to be a tie.
_SLUR = Mark("slur")


class VoiceReader:
    """Takes the tokens of one voice, each through the method that is named after its kind."""

    def __init__(self, voice: Voice, shorthands: dict[str, str]) -> None:
        self.voice, self._shorthands = voice, shorthands
        self.marks: list[Mark] = []
        self.sung: list[tuple[int, Item]] = []
        self.verses = 0
        self.clef = voice.clef
        self._last: Item | None = None
        self._joined = False
        self._grace = ""
        self._stretch = Fraction(1)
        self._tuplets: list[Tuplet] = []
        self._spans: list[tuple[Mark, list[Item]]] = []
        self._newest: Item | None = None
        self._sounded: Bar | None = None
        # The last notes of each layer, which ties may come from.
        self._recent: dict[int, list[Item]] = {}

    @property
    def unit(self) -> Fraction:
        if self.voice.unit is None:
            short = fields.bar_length(self.voice.meter) < 3
            self.voice.unit = Fraction(1, 4 if short else 2)
        return self.voice.unit

    @property
    def _bar(self) -> Bar:
        return self.voice.bars[-1]

    def change(self, sign: Key | Clef) -> None:
        if isinstance(sign, Clef):
            self.clef = sign
        if not self.voice.has_begun:
            setattr(self.voice, "key" if isinstance(sign, Key) else "clef", sign)
        elif self._bar.is_empty:
            self._bar.changes.append(sign)
        else:
            self._bar.layers[-1].append(sign)

    def note(self, text: str) -> None:
        self.chord(f"[{text}]")

    def chord(self, text: str) -> None:
        inside, _, factor = text[1:].rpartition("]")
        notes = _NOTE_PARTS.findall(re.sub(r'![^!]*!|"[^"]*"', "", inside))
        heads = []
        for sign, letter, ticks, _, tie in notes:
            octave = 4 + letter.islower() + ticks.count("'") - ticks.count(",")
            octave += self.voice.octaves + self.voice.clef_octaves
            if not 0 <= octave <= 9:
                raise NotationError(f"{text:.20} is too high or too low to be a note")
            heads.append(Head(letter.lower(), octave, fields.ACCIDENTALS.get(sign, ""), bool(tie)))
        if heads:
            self._add(Item(heads, self.unit * _factor(notes[0][3]) * _factor(factor)))

    def old_chord(self, text: str) -> None:
        """Until ABC 1.6, a chord stood between plus signs."""
        self.chord(text.replace("+", "[", 1).replace("+", "]"))

    def rest(self, text: str) -> None:
        if not self._grace:
            self._add(Item([], self.unit * _factor(text[1:]), hidden=text[0] == "x"))

    def bars_rest(self, text: str) -> None:
        for _ in range(min(int(text[1:7] or 1), MAX_BARS + 1)):
            self.barline("|")
            self._bar.silent = True

    def _add(self, item: Item) -> None:
        if self._bar.silent:
            self.barline("|")
        item.grace, item.joined, item.tuplets = self._grace, self._joined, tuple(self._tuplets)
        self._joined, self._newest = True, item
        for _, begun in self._spans:
            if not begun:
                begun.append(item)
        item.transposition = self.voice.transposition
        if self._sounded is not self._bar:
            self._bar.transposition = item.transposition
            self._sounded = self._bar if item.heads else None
        self._bar.layers[-1].append(item)
        if item.grace:
            return
        item.length *= self._stretch
        item.marks, self.marks, self._stretch = self.marks, [], Fraction(1)
        ties.join(self._recent.setdefault(len(self._bar.layers), []), item)
        self._last = item
        for tuplet in self._tuplets:
            tuplet.left -= 1
        self._tuplets = [tuplet for tuplet in self._tuplets if tuplet.left > 0]
        if item.heads and len(self._bar.layers) == 1:
            if self.verses:
                self.sung, self.verses = [], 0
            self.sung.append((len(self.voice.bars), item))

    def space(self, _: str) -> None:
        self._joined = False

    def layout(self, _: str) -> None:
        """Spacing and line breaks are the engraver's business."""

    def barline(self, text: str) -> None:
        line = text.rstrip("0123456789,-.").removesuffix("[")
        if not self._bar.is_empty:
            self._keep_closing_marks()
            self._bar.right = "single"
            self._recent = {n: row for n, row in self._recent.items() if n <= len(self._bar.layers)}
            self.voice.bars.append(Bar())
            if len(self.voice.bars) > MAX_BARS:
                raise too_many("bars", MAX_BARS)
        if len(self.voice.bars) > 1 and (before := self.voice.bars[-2]).right != "rptend":
            style = next((name for sign, name in _BARLINES if sign in line), before.right)
            before.right = "rptend" if line.startswith(":") else style
        if len(self.voice.bars) > 1 and (colons := len(line) - len(line.lstrip(":"))) > 1:
            self._repeat_more(colons + 1, line)
        self._bar.repeat_start |= line.endswith(":")
        self._joined, self._grace = False, ""
        if number := text[len(line) :]:
            self.ending(number)

    def _repeat_more(self, times: int, line: str) -> None:
        """`::|` plays three times, but `::` only ends one repeat and begins another."""
        if self._last and "|" in line:
            self._last.marks.append(Mark("dir", f"{times} times", (("place", "above"),)))

    def _keep_closing_marks(self) -> None:
        """A fine or a jump before a barline belongs to the bar that ends there."""
        for mark in [mark for mark in self.marks if mark.element == "dir"]:
            sign = from_words(mark.text)
            if self._last and (
                (sign and sign.kind not in ("segno", "coda")) or times_in(mark.text)
            ):
                self.marks.remove(mark)
                self._last.marks.append(mark)

    def finish(self) -> None:
        """Marks may follow the last note, and even the last barline."""
        self._keep_closing_marks()

    def ending(self, text: str) -> None:
        self.barline("|")
        self._bar.ending = text.strip("[.")

    def overlay(self, _: str) -> None:
        self._bar.layers.append([])
        self._joined, self._last = False, None

    def tuplet(self, text: str) -> None:
        count, base, notes = (int(n[:4] or 0) for n in (*text[1:].split(":"), "", "")[:3])
        if count < 2 or len(self._tuplets) >= 8:
            raise NotationError(f"{text:.20} cannot begin a tuplet here")
        usual = {2: 3, 3: 2, 4: 3, 6: 2, 8: 3}.get(count, 2 + fields.is_compound(self.voice.meter))
        self._tuplets.append(Tuplet(count, base or usual, notes or count))

    def broken(self, text: str) -> None:
        if self._last:
            short = Fraction(1, 2 ** len(text))
            first, self._stretch = (2 - short, short) if text[0] == ">" else (short, 2 - short)
            self._last.length *= first

    def tie(self, _: str) -> None:
        for head in self._last.heads if self._last else ():
            head.has_tie = True

    def grace(self, text: str) -> None:
        self._grace = {"{": "acc", "{/": "unacc"}.get(text, "")

    def slur(self, text: str) -> None:
        self._span(_SLUR, opens=text != ")")

    def _span(self, mark: Mark, opens: bool) -> None:
        if opens:
            # Slurs that are never closed must not pile up.
            self._spans = [*self._spans[-15:], (mark, [])]
            return
        for index, (opened, begun) in reversed(list(enumerate(self._spans))):
            if opened == mark and begun and self._newest and begun[0] is not self._newest:
                begun[0].spans.append((mark, self._newest))
                del self._spans[index]
                return

    def quoted(self, text: str) -> None:
        if mark := decorations.quoted(text[1:-1]):
            self.marks.append(mark)

    def decoration(self, text: str) -> None:
        name = text[1:-1]
        if name[-1:] in ("(", ")") and (form := decorations.HAIRPINS.get(name[:-1])):
            self._span(Mark("hairpin", "", (("form", form),)), opens=name[-1] == "(")
        elif mark := decorations.decoration(name):
            self.marks.append(mark)

    def shorthand(self, text: str) -> None:
        self.decoration(f"!{self._shorthands.get(text, '')}!")


def _factor(text: str) -> Fraction:
    """`3`, `3/2`, `/` or `//`."""
    count, slashes, divisor = text.partition("/")
    halvings = len(slashes) + divisor.count("/")
    divisor = divisor.lstrip("/")
    if len(text) > 8 or not int(count or 1) or not int(divisor or 1):
        raise NotationError(f"a note cannot have the length {text:.12}")
    return Fraction(int(count or 1), int(divisor) * 2 ** (halvings - 1) if divisor else 2**halvings)
