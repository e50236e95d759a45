"""Running several analyses by name, with settings given as text."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from cesura.document.workspace import Workspace
from cesura.errors import CesuraError
from cesura.framework import AbstractAnalysis
from cesura.framework.inputs import needs_of, role_of
from cesura.framework.parameters import describe_parameters
from cesura.framework.registry import find_analysis, find_role

Kind = type[AbstractAnalysis]


def run_analyses(
    document: Workspace, names: Sequence[str], settings: Mapping[str, str]
) -> list[AbstractAnalysis]:
    """Returns those named. One that is only needed is left to them, unless it has settings."""
    kinds, shares = zip(*plan(names, settings), strict=True) if names else ((), ())
    attached = {}
    for index in needed_first(kinds):
        kind, own = kinds[index], shares[index]
        if index < len(names):
            attached[index] = _run(document, kind, own)
        elif own and (there := with_role(document, role_of(kind))):
            there[-1].configure(**own)
        elif own:
            _run(document, kind, own)
    return [attached[index] for index in range(len(names))]


def with_role(document: Workspace, role: str) -> list[AbstractAnalysis]:
    return [each for each in document.analyses if role_of(each) == role]


def plan(names: Sequence[str], settings: Mapping[str, str]) -> list[tuple[Kind, dict[str, str]]]:
    """The analyses named and then those that they need, each with its share of the settings."""
    kinds = [*map(find_analysis, names)]
    for kind in kinds:
        for role in needs_of(kind).values():
            if role not in map(role_of, kinds) and (needed := find_role(role)):
                kinds.append(needed)
    fields = [{each.name for each in describe_parameters(kind.Parameters())} for kind in kinds]
    shares: list[dict[str, str]] = [{} for _ in kinds]
    for setting, value in settings.items():
        owner, _, key = setting.rpartition(".")
        meant = [index for index, kind in enumerate(kinds) if owner == kind.name] or [
            index for index, kind in enumerate(kinds) if owner in ("", role_of(kind))
        ]
        if not meant:
            raise CesuraError(f"the setting {setting} is for an analysis that is not being run")
        named = [index for index in meant if index < len(names)] or meant
        if key == "segments":
            takers = [i for i in named if value not in (kinds[i].name, role_of(kinds[i]))]
        else:
            able = [index for index in meant if key.replace("-", "_") in fields[index]]
            takers = [index for index in able if index in named] or able
        # With no taker, the last analysis refuses it and says which parameters there are.
        for index in takers or named[-1:]:
            shares[index][key] = value
    return list(zip(kinds, shares, strict=True))


def needed_first(kinds: Sequence[Kind]) -> list[int]:
    """Their indices in order, but none before one that it needs. Attaching refuses a circle."""
    order: list[int] = []
    seen: set[int] = set()

    def visit(index: int) -> None:
        if index not in seen:
            seen.add(index)
            for role in needs_of(kinds[index]).values():
                givers = [i for i, kind in enumerate(kinds) if role_of(kind) == role]
                for giver in givers[:1]:
                    visit(giver)
            order.append(index)

    for index in range(len(kinds)):
        visit(index)
    return order


def _run(document: Workspace, kind: Kind, settings: dict[str, str]) -> AbstractAnalysis:
    model = _found_or_run(document, name) if (name := settings.pop("segments", "")) else None
    analysis = document.attach(kind, **settings)
    if model is None:
        analysis.run()
    else:
        analysis.use_segments_of(model)
    return analysis


def _found_or_run(document: Workspace, name: str) -> AbstractAnalysis:
    try:
        found: AbstractAnalysis = document.analysis(name)
    except CesuraError:
        return _run(document, find_analysis(name), {})
    return found
