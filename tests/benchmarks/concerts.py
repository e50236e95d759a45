"""Whole performances, quantized with their annotated barlines, beside their printed notes."""

import csv
import zlib

from scores import corpus

import cesura


def table(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def concerts(held_out):
    folders = sorted(path.parent for path in corpus().glob("concerts/*/played.tsv"))
    return [each for each in folders if (zlib.crc32(each.name.encode()) % 4 == 0) == held_out]


def quantized(folder, **parameters):
    downbeats = [row for row in table(folder / "beats.tsv") if row["kind"] == "db"]
    markers = [{"time": row["time"], "meter": row["meter"] or None, "bars": 1} for row in downbeats]
    del markers[-1]["bars"]
    analysis = cesura.open(folder / "performance.mid").attach("quantization", **parameters)
    analysis.set_markers(markers)
    return analysis


def printed_ids(folder, performance):
    """By the id of each played note that is in the score, its id there."""
    rows = {
        (int(row["midi"]), round(500 * float(row["onset_s"])) + near): row["id"]
        for row in table(folder / "played.tsv")
        for near in (-1, 0, 1)
    }
    found = {n.id: rows.get((n.pitch.midi, round(500 * n.onset))) for n in performance.notes}
    return {played: printed for played, printed in found.items() if printed}


def printed_notes(folder, performance):
    score = cesura.open(folder / "score.mxl").music
    ids = printed_ids(folder, performance)
    return {played: score.note(id) for played, id in ids.items() if score.has_note(id)}
