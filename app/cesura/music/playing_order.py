"""The order in which bars are played: through repeats, endings and jumps."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from cesura.errors import CesuraError
from cesura.music.repeats import Bracket, Repeat, find_repeats
from cesura.music.signs import Expansion, Measure, Navigation

MAX_PLAYED_BARS = 1_000_000


@dataclass(frozen=True, slots=True)
class Choice:
    """Where a performer may go back from the end of `bar` to the start of `target`, or go on.

    `kind` is `repeat`, `da capo` or `dal segno`. The first `position` bars of the order are the
    same either way.
    """

    kind: str
    bar: Measure
    target: Measure
    position: int
    taken: bool


@dataclass(frozen=True, slots=True)
class PlayingOrder:
    """The score's own `Measure` objects as they are played, and the choices on the way."""

    bars: tuple[Measure, ...]
    choices: tuple[Choice, ...] = ()


def playing_order(
    bars: Sequence[Measure],
    expansions: Sequence[Expansion],
    repeats: bool,
    decisions: Iterable[bool],
) -> PlayingOrder:
    """The bars as played: by the signs, unless the file spells out an order that differs."""
    sections: dict[str, list[Measure]] = {}
    for bar in bars:
        sections.setdefault(bar.section, []).append(bar)
    lists = {e.name: e.sections for e in expansions if e.sections and {*e.sections} <= {*sections}}
    decisions = tuple(decisions)
    if "parts" in lists:
        walk = _Walk(repeats, decisions)
        for name in lists["parts"]:
            walk.follow_signs(sections[name])
        return walk.order()
    if lists:
        main = lists.get("") or next(iter(lists.values()))
        if not repeats and not decisions and "norep" in lists:
            short = _ListWalk(sections, False, ()).through(lists["norep"], as_listed=True)
            usual = playing_order(bars, [Expansion(main)], False, ())
            return usual if usual.bars == short.bars else short
        listed = _ListWalk(sections, True, ()).through(main)
        if listed.bars != _SignWalk(bars, True, ()).through().bars:
            return _ListWalk(sections, repeats, decisions).through(main)
    return _SignWalk(bars, repeats, decisions).through()


class _Walk:
    """Collects the bars that are played, and the choices that are made on the way."""

    def __init__(self, repeats: bool, decisions: Iterable[bool]) -> None:
        self.repeats, self._decisions = repeats, iter(decisions)
        self.played: list[Measure] = []
        self.choices: list[Choice] = []

    def choose(self, kind: str, bar: Measure, target: Measure, usual: bool, ahead: int = 0) -> bool:
        taken = next(self._decisions, usual)
        self.choices.append(Choice(kind, bar, target, len(self.played) + ahead, taken))
        return taken

    def play(self, *bars: Measure) -> None:
        self.played += bars
        if len(self.played) > MAX_PLAYED_BARS:
            raise CesuraError(f"the repeats make more than {MAX_PLAYED_BARS:,} bars, the limit")

    def follow_signs(self, bars: Sequence[Measure]) -> None:
        inner = _SignWalk(bars, self.repeats, self._decisions)
        inner.played, inner.choices = self.played, self.choices
        inner.through()

    def order(self) -> PlayingOrder:
        return PlayingOrder(tuple(self.played), tuple(self.choices))


class _ListWalk(_Walk):
    """Follows an expansion. Sections that it lists again at once are a repeat."""

    def __init__(
        self, sections: dict[str, list[Measure]], repeats: bool, decisions: Iterable[bool]
    ) -> None:
        super().__init__(repeats, decisions)
        self._sections = sections

    def through(self, names: Sequence[str], as_listed: bool = False) -> PlayingOrder:
        place = 0
        while place < len(names):
            length, common = (0, 0) if as_listed else self._repeat_at(names, place)
            if length:
                first = self._sections[names[place]]
                last = self._sections[names[place + length - 1]]
                ahead = sum(len(self._sections[name]) for name in names[place : place + common])
                if not self.choose("repeat", last[-1], first[0], self.repeats, ahead):
                    place += length
                    continue
            for name in names[place : place + (length or 1)]:
                self.play(*self._sections[name])
            place += length or 1
        return self.order()

    def _repeat_at(self, names: Sequence[str], place: int) -> tuple[int, int]:
        """How many sections from here are played twice, and how many of those are no ending."""
        ahead = list(names[place + 1 : place + 100])
        if names[place] not in ahead:
            return 0, 0
        length = ahead.index(names[place]) + 1
        once, again = names[place : place + length], names[place + length : place + 2 * length]
        if once == again:
            return length, length
        is_ending = length > 1 and bool(self._sections[once[-1]][0].ending)
        return (length, length - 1) if is_ending and once[:-1] == again[: length - 1] else (0, 0)


class _SignWalk(_Walk):
    """Follows the signs. Each jump is taken once, when the repeats around it are done."""

    def __init__(self, bars: Sequence[Measure], repeats: bool, decisions: Iterable[bool]) -> None:
        super().__init__(repeats, decisions)
        self._bars = bars
        found = find_repeats(bars)
        self._forks = {each.brackets[0].first: each for each in found if each.brackets}
        self._closings = {
            place: each
            for each in found
            for place in [bracket.last for bracket in each.brackets] or [each.last]
        }
        self._signs = [(place, sign) for place, bar in enumerate(bars) for sign in bar.navigation]
        self._turns: dict[Repeat, int] = {}
        self._visits: Counter[Repeat] = Counter()
        self._spent: set[tuple[int, Navigation]] = set()
        self._jump: Navigation | None = None
        self._jumped_from = -1

    def through(self) -> PlayingOrder:
        place = 0
        while place < len(self._bars):
            if repeat := self._forks.get(place):
                bracket = self._ending(repeat)
                if bracket is None:
                    self._turns.pop(repeat, None)
                    place = repeat.last + 1
                    continue
                place = bracket.first
            self.play(self._bars[place])
            place = self._after(place)
        return self.order()

    def _turn(self, repeat: Repeat) -> int:
        """Which time through a repeat this is. One that is left out is at once in its last."""
        if repeat not in self._turns:
            again = self._jump is None or self._jump.repeats or repeat.last > self._jumped_from
            closing = self._bars[repeat.brackets[0].last if repeat.brackets else repeat.last]
            taken = repeat.times > 1 and self.choose(
                "repeat", closing, self._bars[repeat.first], self.repeats and again
            )
            self._turns[repeat] = 1 if taken else repeat.times
        return self._turns[repeat]

    def _ending(self, repeat: Repeat) -> Bracket | None:
        """The ending to take this time, or `None` to pass over all of them."""
        self._visits[repeat] += 1
        turn = self._turn(repeat) if repeat.times > 1 else self._visits[repeat]
        fitting = [bracket for bracket in repeat.brackets if turn in bracket.turns]
        if turn < repeat.times:
            return (fitting or repeat.brackets)[0]
        if self._jump:
            for bracket in reversed(repeat.brackets):
                if any(self._way_out(n) for n in range(bracket.first, bracket.last + 1)):
                    return bracket
        last = repeat.brackets[-1]
        return fitting[0] if fitting else None if self._bars[last.last].repeat_end else last

    def _after(self, place: int) -> int:
        """The place of the bar that is played after the one at `place`."""
        following = place + 1
        if repeat := self._closings.get(place):
            if self._turn(repeat) < repeat.times and self._bars[place].repeat_end:
                self._turns[repeat] += 1
                return repeat.first
            del self._turns[repeat]
            following = repeat.last + 1
        if way_out := self._way_out(place):
            self._jump = None
            self._turns.clear()
            return way_out
        for sign in self._bars[place].navigation:
            if sign.goes_back and (place, sign) not in self._spent:
                self._spent.add((place, sign))
                target = 0 if sign.kind == "da capo" else self._find("segno", sign.name, place)
                if target is not None and self.choose(
                    sign.kind, self._bars[place], self._bars[target], True
                ):
                    self._jump, self._jumped_from = sign, place
                    self._turns.clear()
                    return target
        if place >= self._jumped_from:
            self._jump = None
        return following

    def _way_out(self, place: int) -> int | None:
        """Where a fine or a coda sign in this bar leads, on the way after a jump."""
        if self._jump is None:
            return None
        for sign in self._bars[place].navigation:
            if sign.kind == "fine" and self._jump.until != "coda":
                return len(self._bars)
            if sign.kind == "to coda" and self._jump.until != "fine":
                return self._find("coda", sign.name, place) or self._jumped_from + 1
        return None

    def _find(self, kind: str, name: str, place: int) -> int | None:
        """The nearest segno behind or coda ahead: of that name, if there is one."""
        ahead = kind == "coda"
        marks = [(n, s.name) for n, s in self._signs if s.kind == kind and (n > place) == ahead]
        places = [n for n, own in marks if own == name] or [n for n, _ in marks]
        # The words "D.S." often have the sign itself beside them.
        return min(places, key=lambda n: (n == place, abs(n - place)), default=None)
