"""Whether other programs take the quantized scores: python tests/benchmarks/quantization_exports.py

Each excerpt is quantized with no marker and written as MusicXML. music21 must find every note and
only full bars in it. Every eighth is also converted by MuseScore, if that is installed.
"""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import music21
from scores import corpus

import cesura


def faults(path: Path, notes: int) -> list[str]:
    score = music21.converter.parse(path, forceSource=True)
    found = [
        f"bar {bar.number} lasts {bar.duration.quarterLength}"
        for part in score.parts
        for bar in part.getElementsByClass("Measure")
        if bar.duration.quarterLength + bar.paddingLeft != bar.barDuration.quarterLength
    ]
    heads = [
        each for element in score.recurse().notes for each in getattr(element, "notes", [element])
    ]
    attacks = sum(not head.tie or head.tie.type == "start" for head in heads)
    return found + [f"{attacks} notes of {notes}"] * (attacks != notes)


def converts(musescore: str, path: Path) -> bool:
    command = [musescore, "-o", path.with_suffix(".mscx"), path]
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    return not subprocess.run(command, capture_output=True, env=environment).returncode


def main() -> None:
    takes = sorted((corpus() / "performances").rglob("performance.mid"))
    musescore = shutil.which("mscore3") or shutil.which("mscore")
    sound, converted = 0, []
    with tempfile.TemporaryDirectory() as folder:
        for index, take in enumerate(takes):
            document, path = cesura.open(take), Path(folder, f"{take.parent.name}.musicxml")
            analysis = document.attach("quantization")
            analysis.run()
            cesura.Document(analysis.to_score()).export(path)
            if found := faults(path, len(analysis.to_score().notes)):
                print(f"{take.parent.name}: {'; '.join(found[:3])}")
            sound += not found
            if musescore and index % 8 == 0:
                converted.append(converts(musescore, path))
    print(f"music21: {sound} of {len(takes)}; MuseScore: {sum(converted)} of {len(converted)}")


if __name__ == "__main__":
    main()
