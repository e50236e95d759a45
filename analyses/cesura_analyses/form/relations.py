"""The relations that the analysis makes itself, from a unit to the one that takes it up again."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from cesura import Relation, Segment
from cesura_analyses.form.units import label_of
from cesura_analyses.structure.loop import StructureAnalysis


def relate_returns(form: StructureAnalysis, before: Sequence[Relation]) -> None:
    """One that the analyst has edited stays, and one that they deleted stays away.

    Of those that were there `before` the units changed, ours go without a word.
    """
    units = {(each.data.level, each.start): each for each in form.segments}
    wanted, latest = {}, dict[int, Segment]()
    for unit in form.segments if form.parameters.relations else ():
        if model := units.get((unit.data.level, unit.data.like)):
            # A chain from return to return reads better than a fan of arrows.
            while model.id in latest:
                model = latest[model.id]
            latest[model.id] = unit
            is_repeat = unit.data.is_repeat and label_of(model) == label_of(unit)
            label = "repeated" if is_repeat else "varied"
            wanted[model.id, unit.id] = model, unit, label
    present, links = {each.id: each for each in form.relations}, []
    earlier = {each.id: each for each in before}
    for link in form.remembered.links:
        source, target, id, label = link
        want, relation = wanted.pop((source, target), None), present.get(id)
        last = relation or earlier.get(id)
        is_ours = last and (last.source.id, last.label, last.color) == (source, label, "")
        if relation is None:
            links += [link] * bool(want)
            if last and is_ours:
                form.unrelate(last)
        elif not is_ours:
            links.append(link)
        elif want is None:
            form.unrelate(relation)
        else:
            if relation.label != want[2]:
                form.update_relation(relation, label=want[2])
            links.append((source, target, id, want[2]))
    for model, unit, label in wanted.values():
        links.append((model.id, unit.id, form.relate(model, unit, label).id, label))
    if tuple(links) != form.remembered.links:
        form.memory = replace(form.remembered, links=tuple(links))
