"""A Roman numeral as a `<harmony>` with the `<numeral>` of MusicXML 4."""

from __future__ import annotations

from dataclasses import replace

from lxml import etree

from cesura.files.xml import Element
from cesura.formats.scores.musicxml.read.labels import KIND_OF
from cesura.tonal import Key, Numeral, Roman
from cesura.tonal.spelling import SHARP, interval_number

_NAMED_KINDS = {"It": "Italian", "Ger": "German", "Fr": "French", "N": "Neapolitan"}


def numeral_harmony(numeral: Numeral, key: Key) -> Element:
    """`V65/ii` has a numeral and a kind for `V65`, and then for `ii`, which names the key."""
    harmony = etree.Element("harmony", placement="below")
    plain = replace(numeral, roman=replace(numeral.roman, target=None), written="")
    shown = str(plain)
    roman: Roman | None = numeral.roman
    while roman:
        _add_chord(harmony, roman, key, shown)
        roman = roman.target
        shown = str(replace(roman, target=None)) if roman else ""
    return harmony


def _add_chord(harmony: Element, roman: Roman, local: Key, shown: str) -> None:
    key = roman.target.tonicized(local) if roman.target else local
    chord, head = roman.chord(local), roman.accidental + roman.numeral
    root = key.tonic if chord.root is None else chord.root
    degree = interval_number(root - key.tonic)
    element = etree.SubElement(harmony, "numeral")
    etree.SubElement(element, "numeral-root", text=head).text = str(degree)
    if alter := (root - key.degree(degree)) // SHARP:
        # The text has the accidental already, if one is to be seen.
        etree.SubElement(element, "numeral-alter", {"print-object": "no"}).text = str(alter)
    if not roman.target:
        named = etree.SubElement(element, "numeral-key", {"print-object": "no"})
        etree.SubElement(named, "numeral-fifths").text = str(key.signature)
        etree.SubElement(named, "numeral-mode").text = key.mode
    kind = _NAMED_KINDS.get(roman.numeral) or KIND_OF.get(chord.quality, "other")
    etree.SubElement(harmony, "kind", text=shown.removeprefix(head)).text = kind
    if chord.inversion and roman.numeral not in _NAMED_KINDS:
        etree.SubElement(harmony, "inversion").text = str(chord.inversion)
