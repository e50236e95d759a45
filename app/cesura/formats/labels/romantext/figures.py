"""A numeral with suspensions in the brackets of RomanText: `V7(4)` is `V7[no3][add4]`."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from cesura.formats.labels.common.numerals import same_notes
from cesura.formats.labels.dcml.naming import dcml_chord
from cesura.tonal import Key, Numeral, Roman
from cesura.tonal.spelling import SHARP, accidentals, interval_number


@lru_cache(maxsize=4096)
def figure_of(numeral: Numeral, local: Key) -> str:
    roman, plain = numeral.roman, numeral.roman.chord(local)
    if not numeral.changes or plain.root is None:
        return str(roman)
    tones = dcml_chord(plain, local, roman, numeral.changes).tones(local)
    sounding = tones.chord
    key = roman.target.tonicized(local) if roman.target else local
    lacking = {interval_number(t - plain.root): t for t in plain.tones if t not in sounding.tones}
    brackets = []
    for tone in sounding.tones:
        step = interval_number(tone - plain.root)
        if step in lacking and tone not in plain.tones:
            brackets.append(f"{accidentals((tone - lacking.pop(step)) // SHARP)}{step}")
        elif tone not in plain.tones:
            sign = accidentals((tone - key.degree(interval_number(tone - key.tonic))) // SHARP)
            brackets.append(f"add{sign}{9 if step == 2 and tone in tones.added else step}")
    changed = replace(roman, brackets=(*roman.brackets, *(f"no{n}" for n in lacking), *brackets))
    options = (changed, Roman.of(sounding, local))
    return str(next((each for each in options if same_notes(each.chord(local), sounding)), changed))
