"""From analyses to the layers that formats write, and from the layers that they read back."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from cesura.document.running import Kind, needed_first
from cesura.document.workspace import Workspace
from cesura.errors import CesuraError
from cesura.formats.labels.layer import SEGMENT_ID, TITLED_ROLES, Layer, LayerRow, Link
from cesura.framework import AbstractAnalysis, Segment, colors
from cesura.framework.inputs import mark_fresh, role_of
from cesura.framework.registry import find_analysis
from cesura.framework.relations import STYLES, relate, relations_of
from cesura.music import Time


def layers_of(analyses: Sequence[AbstractAnalysis]) -> list[Layer]:
    ids: dict[tuple[AbstractAnalysis, int], str] = {}

    def id_of(analysis: AbstractAnalysis, segment: Segment) -> str:
        return ids.setdefault((analysis, segment.id), str(len(ids) + 1))

    def links(analysis: AbstractAnalysis) -> Iterator[Link]:
        for each in relations_of(analysis):
            source = id_of(each.source_analysis, each.source)
            target = id_of(each.target_analysis, each.target)
            yield Link(source, target, each.label, each.style, each.color)

    relations = {analysis: [*links(analysis)] for analysis in analyses}
    layers = []
    for analysis in analyses:
        rows: list[LayerRow] = [*analysis.rows()]
        # A plugin whose rows are not its segments has no rows for relations to point to.
        for index, segment in enumerate(analysis.segments):
            if (id := ids.get((analysis, segment.id))) and len(rows) == len(analysis.segments):
                rows[index] = {**rows[index], SEGMENT_ID: id}
        layers.append(
            Layer(
                analysis.name,
                analysis.title,
                rows,
                colors=[*map(analysis.color_of, analysis.segments)],
                role=role_of(analysis),
                relations=relations[analysis],
            )
        )
    return layers


def attach_layers(
    document: Workspace, layers: Sequence[Layer], origin: str
) -> list[AbstractAnalysis]:
    """`origin` is added to a title that is taken."""
    attached, layers = {}, [*map(_with_fitting_analysis, layers)]
    for index in needed_first([*map(_kind, layers)]):
        layer = layers[index]
        is_taken = document.free_title(layer.title) != layer.title
        analysis = attached[index] = _attach(document, layer)
        analysis.rename(f"{layer.title} ({origin})" if is_taken else layer.title)
        analysis.load_rows(layer.rows)
        mark_fresh(analysis)
        _name_unused_columns(document, layer, analysis)
    analyses = [attached[index] for index in range(len(layers))]
    _relate(document, layers, analyses)
    return analyses


def _with_fitting_analysis(layer: Layer) -> Layer:
    """A segmentation has no levels, so a form that states them all goes to the form analysis."""
    has_levels = all(row.get("level") and row["start"] < row["end"] for row in layer.rows)
    if (layer.analysis, layer.role) == ("segmentation", "form") and layer.rows and has_levels:
        return replace(layer, analysis="form")
    return layer


def _name_unused_columns(document: Workspace, layer: Layer, analysis: AbstractAnalysis) -> None:
    filled = [name for name in layer.headings if any(row.get(name) for row in layer.rows)]
    kept = {name for row in analysis.rows() for name in row} if filled else ()
    if unused := [layer.headings[name] for name in filled if name not in kept]:
        document.notify(f"Left out, as {analysis.title} has no such column: {', '.join(unused)}.")
    given = dict.fromkeys(str(row["color"]) for row in layer.rows if row.get("color"))
    if unknown := [color for color in given if not colors.is_valid(color)]:
        document.notify(f"Left out, being no colour such as #CC0000: {', '.join(unknown[:8])}.")


def _kind(layer: Layer) -> Kind:
    with suppress(CesuraError):
        return find_analysis(layer.analysis)
    return AbstractAnalysis


def _attach(document: Workspace, layer: Layer) -> AbstractAnalysis:
    """Where its own analysis cannot be had, a built-in takes its place and its role."""
    name = "segmentation"
    if layer.analysis != name:
        try:
            return document.attach(find_analysis(layer.analysis))
        except CesuraError as error:
            name = "harmony" if layer.is_harmony and layer.analysis != "harmony" else "segmentation"
            document.notify(f"{layer.title} is imported as a {name}: {error}.")
    is_given = layer.role in TITLED_ROLES or layer.role != layer.analysis
    role = {"role": layer.role} if is_given and name == "segmentation" else {}
    return document.attach(find_analysis(name), **role)


def _relate(document: Workspace, layers: Sequence[Layer], analyses: list[AbstractAnalysis]) -> None:
    ends = {
        id: (analysis, segment)
        for layer, analysis in zip(layers, analyses, strict=True)
        for id, segment in _related_segments(layer, analysis)
    }
    for link in (link for layer in layers for link in layer.relations):
        named = f"The relation {link.label}".strip()
        if link.source not in ends or link.target not in ends:
            document.notify(f"{named} was left out, since one of its segments is gone.")
            continue
        (owner, source), (_, target) = ends[link.source], ends[link.target]
        style = link.style if link.style in STYLES else STYLES[0]
        color = link.color if colors.is_valid(link.color) else ""
        if link.style not in ("", style) or link.color != color:
            document.notify(f"{named} has an unknown style or colour, and got the usual one.")
        if source is target:
            document.notify(f"{named} was left out, since it joins a segment to itself.")
        else:
            relate(owner, source, target, link.label, style=style, color=color)


def _related_segments(layer: Layer, analysis: AbstractAnalysis) -> Iterator[tuple[str, Segment]]:
    """An analysis sorts the rows that it loads, so each is looked for among those of its start."""
    starting: dict[Time, list[Segment]] = defaultdict(list)
    for segment in analysis.segments:
        starting[segment.start].append(segment)
    starts = {row["start"] for row in layer.rows if SEGMENT_ID in row}
    for row in layer.rows:
        if row["start"] in starts and (left := starting[row["start"]]):
            likeness = [_likeness(row, analysis.row(segment)) for segment in left]
            segment = left.pop(likeness.index(max(likeness)))
            if SEGMENT_ID in row:
                yield row[SEGMENT_ID], segment


def _likeness(row: LayerRow, other: LayerRow) -> list[bool]:
    columns = ("end", "label", "notes", "kind", "comment")
    return [(row.get(name) or "") == (other.get(name) or "") for name in columns]
