"""What joins the analyses of a project: inputs and relations. Each is named by its position."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from cesura.document.project.codec import CodecError, read_id
from cesura.document.project.records import Record, recompute_unsaved
from cesura.framework import AbstractAnalysis, inputs
from cesura.framework.relations import STYLES, relations_of
from cesura.framework.state import Link


def links_record(analysis: AbstractAnalysis, analyses: Sequence[AbstractAnalysis]) -> Record:
    position = {each: index for index, each in enumerate(analyses)}
    return {
        "inputs": {name: position.get(each) for name, each in analysis.state.inputs.items()},
        "stale": inputs.is_stale(analysis) or bool(analysis.state.trouble),
        "relations": [
            {
                "id": each.id,
                "source": [position[each.source_analysis], each.source.id],
                "target": [position[each.target_analysis], each.target.id],
                "label": each.label,
                "style": each.style,
                "color": each.color,
            }
            for each in relations_of(analysis)
        ],
    }


def restore_links(records: Sequence[Record], analyses: Sequence[AbstractAnalysis]) -> None:
    for record, analysis in zip(records, analyses, strict=True):
        links = tuple(_link(each, analyses) for each in record.get("relations", ()))
        named = _inputs(record.get("inputs", {}), analysis, analyses)
        if any(each and inputs.stands_on(each, analysis) for each in named.values()):
            raise CodecError("its analyses stand on each other in a circle")
        analysis.document.store(analysis, analysis.state.altered(links=links, inputs=named))
    pairs = sorted(zip(records, analyses, strict=True), key=lambda pair: _depth(pair[1]))
    for record, analysis in pairs:
        if analysis.state.inputs and not (analysis.state.locked or inputs.complaint(analysis)):
            recompute_unsaved(analysis, record)
        if not record.get("stale"):
            inputs.mark_fresh(analysis)


def _depth(analysis: AbstractAnalysis) -> int:
    return 1 + max(map(_depth, inputs.inputs_of(analysis).values()), default=0)


def _inputs(saved: Any, analysis: AbstractAnalysis, analyses: Sequence[Any]) -> dict[str, Any]:
    if saved == "to be found":
        names = inputs.needs_of(analysis)
        found = {
            name: analysis.pick_input(name, inputs.candidates(analysis, name)) for name in names
        }
        return {name: each for name, each in found.items() if each}
    return {str(name): None if at is None else analyses[at] for name, at in saved.items()}


def _link(record: Record, analyses: Sequence[AbstractAnalysis]) -> Link:
    source, target = (
        (analyses[at], read_id(id)) for at, id in (record["source"], record["target"])
    )
    if record["style"] not in STYLES or any(
        id not in a.state.index_of for a, id in (source, target)
    ):
        raise CodecError("a relation has no such style or segment")
    label, color = str(record["label"]), str(record["color"])
    return Link(read_id(record["id"]), source, target, label, record["style"], color)
