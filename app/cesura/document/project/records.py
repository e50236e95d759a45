"""One analysis as a JSON record, and back."""

from __future__ import annotations

import dataclasses
import json
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from cesura.document.project.codec import Codec, CodecError, read_fraction, read_id
from cesura.document.project.missing import MissingAnalysis
from cesura.document.workspace import Workspace
from cesura.errors import CesuraError
from cesura.framework import AbstractAnalysis, Segment, SupervisedAnalysis, TimeSegment
from cesura.framework.appearance import LaneStyle
from cesura.framework.editing import SegmentEditor
from cesura.framework.inputs import role_of
from cesura.framework.parameters import with_changes
from cesura.framework.registry import find_analysis
from cesura.framework.segment_kinds import SEGMENT_KINDS
from cesura.framework.state import AnalysisState, UserEdits
from cesura.framework.tasks import stop_if_cancelled
from cesura.music import Music, Time

Record = dict[str, Any]

_COMMON = {field.name for field in dataclasses.fields(Segment)}
_WRITTEN = {"label": str, "color": str, "comment": str, "validated": bool, "corrected": bool}


class Written(str):
    """A record that is JSON text already."""


Memo = dict[int, tuple[Segment, Written]]
"""By a segment's id, the version of it that was last written, and its record."""


def record_of(analysis: AbstractAnalysis, memo: Memo | None = None) -> Record:
    state = analysis.state
    shown: Record = {"title": state.title, "color": state.color, "visible": state.visible}
    shown["style"] = state.style and Codec().encode_fields(state.style)
    drawn = state.index_of.keys() | {0, *(link.id for link in state.links)}
    shown["nudges"] = [[*key, *by] for key, by in state.nudges.items() if key[0] in drawn]
    if isinstance(analysis, MissingAnalysis):
        return {**analysis.record, **shown}
    codec, kinds = _codec(type(analysis)), _kinds(type(analysis))
    record = {"name": analysis.name, "role": role_of(analysis), "given_role": state.role, **shown}
    record["automatic"] = state.automatic
    if edits := state.edits:
        kept = sorted(edits.kept & state.index_of.keys())
        record["edits"] = {"kept": kept, "dismissed": sorted(edits.dismissed)}
    record["excluded_parts"] = sorted(state.excluded_parts)
    record["pending"] = None if state.pending is None else _time_text(state.pending)
    describe = partial(_segment_record, analysis=analysis, codec=codec, kinds=kinds)
    record["segments"] = [
        describe(each) if memo is None else _remembered(each, describe, memo)
        for each in state.segments
    ]
    for name, encode in (("parameters", codec.encode_fields), ("memory", codec.encode)):
        try:
            record[name] = encode(getattr(state, name))
        except (CodecError, RecursionError) as error:
            analysis.document.notify(f"{state.title} is saved without its {name}: {error}.")
    return record


def restore(record: Record, workspace: Workspace) -> str | None:
    """Attach the recorded analysis. Returns a notice if only a stand-in could be attached."""
    shown = _typed(record, {"name": str, "title": str, "color": str, "visible": bool})
    name = shown.pop("name")
    if style := record.get("style"):
        shown["style"] = read_setting(LaneStyle, style)
    shown["nudges"] = {
        (0 if id == 0 else read_id(id), str(part)): (_distance(dx), _distance(dy))
        for id, part, dx, dy in record.get("nudges", ())
    }
    state = AnalysisState(parameters=MissingAnalysis.Parameters(), **shown)
    try:
        kind = find_analysis(name)
    except CesuraError:
        reason = f"the plugin “{name}” is not installed, or does not load"
    else:
        try:
            with workspace.edit("Open"):
                restore_into(kind.attached_to(workspace), record, state)
            return None
        except Exception as error:
            reason = f"the plugin “{name}” cannot read its saved data ({error})"
    role = str(record.get("role") or record.get("given_role", ""))
    stand_in = MissingAnalysis.attached_to(workspace)
    vars(stand_in).update(name=name, record=record)
    segments = (_stand_in_segment(each, workspace.music) for each in record["segments"])
    workspace.store(stand_in, replace(state, segments=tuple(segments), locked=reason, role=role))
    return f"{state.title} is shown as it was saved and cannot be edited: {reason}."


def rebuild(old: AbstractAnalysis, kind: type[AbstractAnalysis]) -> AbstractAnalysis:
    """Put an analysis of a reloaded class in the place of `old`, with the same segments."""
    record, new = record_of(old), kind.attached_to(old.document)
    with old.edit(f"Reload {old.title}"):
        try:
            restore_into(new, record, old.state)
        except (CodecError, TypeError):
            # The plugin's data has another shape now.
            segments = [each | {"data": None, "recompute": True} for each in record["segments"]]
            restore_into(new, record | {"segments": segments, "memory": None}, old.state)
        old.document.substitute(old, new)
    return new


def restore_into(analysis: AbstractAnalysis, record: Record, shown: AnalysisState) -> None:
    """Give an analysis the recorded state, under the title and colour of `shown`."""
    workspace, codec, kinds = analysis.document, _codec(type(analysis)), _kinds(type(analysis))
    excluded = frozenset(map(int, record.get("excluded_parts", ())))
    music, pending = workspace.music_without(excluded), record.get("pending")
    names = {field.name for field in dataclasses.fields(analysis.Parameters)}
    parameters = {key: v for key, v in record.get("parameters", {}).items() if key in names}
    segments = [_segment(each, music, codec, kinds) for each in record["segments"]]
    if len({segment.id for segment in segments}) < len(segments):
        raise CodecError("two segments have one id")
    edits, is_supervised = record.get("edits"), isinstance(analysis, SupervisedAnalysis)
    state = replace(
        shown,
        parameters=analysis.Parameters(**codec.decode_fields(parameters)),
        excluded_parts=excluded,
        segments=tuple(sorted(segments, key=lambda segment: float(segment.start))),
        memory=codec.decode(record.get("memory")),
        automatic=bool(record.get("automatic")),
        # Only a supervised analysis ever finishes what is pending.
        pending=_time(pending, music) if pending is not None and is_supervised else None,
        edits=edits and UserEdits(frozenset(edits["kept"]), frozenset(edits["dismissed"])),
        locked="",
        role=str(record.get("given_role", "")),
    )
    workspace.store(analysis, state)
    # One that stands on others can compute only when all are there.
    if shown.inputs or not record.get("inputs"):
        recompute_unsaved(analysis, record)


def recompute_unsaved(analysis: AbstractAnalysis, record: Record) -> None:
    """Compute again the data that had no JSON form."""
    unsaved = {each["id"] for each in record["segments"] if each.get("recompute")}
    segments = [each for each in analysis.segments if each.id in unsaved and each.data is None]
    if not segments:
        return
    if analysis.can_analyse:
        analysis.analyse(segments)
        return
    found = (
        s.placed(analysis.music) for s in analysis.compute_and_analyse_segments(analysis.music)
    )
    data = {(segment.start, segment.end): segment.data for segment in found}
    SegmentEditor(analysis).swap([replace(s, data=data.get((s.start, s.end))) for s in segments])


def _codec(kind: type[AbstractAnalysis]) -> Codec:
    return Codec(kind, kind.offered_kinds())


def _kinds(kind: type[AbstractAnalysis]) -> dict[str, type[Segment]]:
    return {each.kind: each for each in (*kind.offered_kinds(), *SEGMENT_KINDS)}


def _remembered(segment: Segment, describe: Callable[[Segment], Record], memo: Memo) -> Written:
    stop_if_cancelled()
    known = memo.get(segment.id)
    if not known or known[0] is not segment:
        known = memo[segment.id] = segment, Written(json.dumps(describe(segment)))
    return known[1]


def _segment_record(
    segment: Segment, analysis: AbstractAnalysis, codec: Codec, kinds: Mapping[str, type[Segment]]
) -> Record:
    record: Record = {"id": segment.id, "kind": segment.kind}
    record |= {"start": _time_text(segment.start), "end": _time_text(segment.end)}
    record |= {name: kind(v) for name, kind in _WRITTEN.items() if (v := getattr(segment, name))}
    functions = {name for name, value in vars(segment).items() if callable(value)}
    try:
        if kinds.get(segment.kind) is not type(segment):
            record["kind"] = codec.name_of(type(segment))
        record["fields"] = codec.encode_fields(segment, skip=_COMMON | functions)
    except CodecError:
        record |= {"kind": "notes", "fields": {"note_ids": _note_ids(segment, analysis.music)}}
    try:
        record["data"] = codec.encode(segment.data)
    except (CodecError, RecursionError):
        record["recompute"] = True
    try:
        record["shown"] = str(analysis.label_of(segment))
    except Exception:
        # A plugin's fault must not stand between the user and a saved file.
        record["shown"] = segment.label
    return record


def _note_ids(segment: Segment, music: Music) -> list[str]:
    return [note.id for note in segment.notes(music)]


def _segment(
    record: Record, music: Music, codec: Codec, kinds: Mapping[str, type[Segment]]
) -> Segment:
    kind = kinds.get(record["kind"]) or codec.type_named(record["kind"])
    if not issubclass(kind, Segment):
        raise CodecError(f"{record['kind']} is not a kind of segment")
    start, end = _time(record["start"], music), _time(record["end"], music)
    if end < start:
        raise CodecError("a segment ends before it starts")
    fields = codec.decode_fields(record.get("fields", {}))
    fields |= _typed(record, {name: kind for name, kind in _WRITTEN.items() if name in record})
    fields["id"] = read_id(record["id"])
    return kind(start=start, end=end, data=codec.decode(record.get("data")), **fields).placed(music)


def _stand_in_segment(record: Record, music: Music) -> Segment:
    plain = {**record, "data": str(record.get("shown", ""))}
    kinds = _kinds(MissingAnalysis)
    try:
        return _segment(plain, music, Codec(), kinds)
    except (CesuraError, ValueError, TypeError):
        return _segment(plain | {"kind": TimeSegment.kind, "fields": {}}, music, Codec(), kinds)


def read_setting(kind: type, saved: Record) -> Any:
    """A dataclass of Cesura's own, with each of its fields checked."""
    return with_changes(kind(), Codec().decode_fields(saved))


def _distance(saved: float) -> float:
    if not abs(saved) < 1e5:
        raise CodecError("a drawing is moved off the page")
    return float(saved)


def _typed(record: Record, types: Mapping[str, type]) -> dict[str, Any]:
    for name, kind in types.items():
        if not isinstance(record[name], kind):
            raise CodecError(f"{name} has a value of the wrong kind")
    return {name: record[name] for name in types}


def _time_text(time: Time) -> str | float:
    return float(time) if isinstance(time, float) else str(time)


def _time(saved: str | float, music: Music) -> Time:
    if not isinstance(saved, str) and not math.isfinite(saved):
        raise CodecError("a time is not a number")
    return music.time(read_fraction(saved) if isinstance(saved, str) else saved)
