"""What comes before the music: the title, the composer and the list of parts."""

from collections.abc import Iterator

from cesura.files.xml import Element
from cesura.formats.scores.common.read.values import integer
from cesura.formats.scores.musescore.parts import Part
from cesura.formats.scores.musescore.read.text import escaped, words


def credits(score: Element) -> tuple[str, str, str]:
    """The work, the movement and the composer: from the properties, or else as printed."""
    tags = {t.get("name"): " ".join((t.text or "").split()) for t in score.iterchildren("metaTag")}
    texts = reversed(score.findall("Staff[1]/VBox[1]/Text"))
    printed = {(text.findtext("style") or "").lower(): words(text) for text in texts}
    work, movement = tags.get("workTitle", ""), tags.get("movementTitle", "")
    if work in ("", "Untitled score") and not movement:
        work = printed.get("title", "")
    composer = tags.get("composer", "")
    if composer in ("", "Composer / arranger"):
        composer = printed.get("composer", "")
    return work, movement, composer


def names(part: Part) -> tuple[str, str]:
    instrument = part.element.find("Instrument")
    name = words(instrument, "longName") or words(part.element, "trackName")
    return name, words(instrument, "shortName")


def header(score: Element, parts: list[Part]) -> str:
    work, movement, composer = map(escaped, credits(score))
    poet = escaped(score.findtext("metaTag[@name='lyricist']") or "")
    lyricist = poet and f'<creator type="lyricist">{poet}</creator>'
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<score-partwise version="4.0">'
        f"<work><work-title>{work}</work-title></work><movement-title>{movement}</movement-title>"
        f'<identification><creator type="composer">{composer}</creator>{lyricist}'
        f"</identification><part-list>{''.join(_part_list(parts))}</part-list>"
    )


def _part_list(parts: list[Part]) -> Iterator[str]:
    """Brackets that span several parts become groups."""
    closing: list[tuple[int, int]] = []
    for number, part in enumerate(parts, 1):
        first, last = part.staves[0], part.staves[-1]
        for bracket in first.settings.findall("bracket")[:4]:
            end = first.index + integer(bracket.get("span")) - 1
            if end > last.index and bracket.get("type") != "-1":
                group = 1 + max((group for _, group in closing), default=0)
                closing.append((min(end, parts[-1].staves[-1].index), group))
                symbol = "brace" if bracket.get("type") == "1" else "bracket"
                joined = "yes" if integer(first.settings.findtext("barLineSpan")) else "no"
                yield (
                    f'<part-group type="start" number="{group}"><group-symbol>{symbol}'
                    f"</group-symbol><group-barline>{joined}</group-barline></part-group>"
                )
        name, short = names(part)
        shown = "" if words(part.element, "Instrument/longName") else ' print-object="no"'
        yield (
            f'<score-part id="P{number}"><part-name{shown}>'
            f"{escaped(name)}</part-name>"
            f"{short and f'<part-abbreviation>{escaped(short)}</part-abbreviation>'}</score-part>"
        )
        for end, group in reversed(closing):
            if end <= last.index:
                yield f'<part-group type="stop" number="{group}"/>'
        closing = [(end, group) for end, group in closing if end > last.index]
