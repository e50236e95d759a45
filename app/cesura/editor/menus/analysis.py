"""The Analysis menu, which offers what the front analysis's class overrides."""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import partial
from typing import Any

from cesura import AbstractAnalysis, CesuraError, Form, MenuItem, SupervisedAnalysis
from cesura.editor.document_page import DocumentPage
from cesura.editor.forms.fields import part_names
from cesura.editor.key_map import commands
from cesura.editor.menus.appearance import style_items
from cesura.editor.menus.correct import show_current
from cesura.editor.menus.editor import Editor
from cesura.editor.menus.items import SEPARATOR, performed
from cesura.editor.menus.pictures import show_diagram
from cesura.editor.plugin_loader import Plugins
from cesura.framework import inputs
from cesura.framework.parameters import describe_parameters


def items(editor: Editor) -> list[MenuItem]:
    page = editor.page
    front = page.document.front if page else None
    adding = MenuItem("Add analysis", children=addable_items(page, editor.plugins))
    if not (page and front):
        return [adding]
    return [
        adding,
        MenuItem("Next analysis", partial(_step, page, 1), "Tab"),
        MenuItem("Previous analysis", partial(_step, page, -1), "Shift+Tab"),
        MenuItem("Diagram of the movement", partial(show_diagram, page), "Ctrl+Shift+D"),
        SEPARATOR,
        *performed(page.session, front, _computing_items(front)),
        SEPARATOR,
        *own_items(page, front),
        SEPARATOR,
        *managing_items(page, front),
    ]


def addable_items(page: DocumentPage | None, plugins: Plugins) -> list[MenuItem]:
    if not page:
        return []
    if plugins.catalogue is None:
        return [MenuItem("Loading the plugins…")]
    kinds = page.compatible(plugins.catalogue)
    return [MenuItem(kind.display_name(), partial(add, page, kind)) for kind in kinds]


def own_items(page: DocumentPage, analysis: AbstractAnalysis) -> list[MenuItem]:
    def ask() -> list[MenuItem]:
        return commands(analysis.name, performed(page.session, analysis, analysis.menu_items()))

    return page.session.ask(analysis, ask, [])


def managing_items(page: DocumentPage, analysis: AbstractAnalysis) -> list[MenuItem]:
    document, excluded = page.document, analysis.state.excluded_parts
    others = [
        MenuItem(
            other.title, partial(analysis.use_segments_of, other), enabled=bool(other.segments)
        )
        for other in document.analyses
        if other is not analysis
    ]
    parts = [
        MenuItem(name, partial(analysis.leave_out, excluded ^ {i}), checked=i not in excluded)
        for name, i in part_names(document.music).items()
    ]
    roles: list[MenuItem] = page.session.ask(analysis, partial(_role_items, analysis), [])
    has_parameters = bool(fields(analysis.parameters))
    managing = [
        MenuItem("Parameters…", partial(_ask_parameters, analysis), "Ctrl+,", has_parameters),
        *roles,
        *_input_items(analysis),
        MenuItem("Use the segments of", children=others),
        MenuItem("Analysed parts", children=parts, enabled=len(parts) > 1),
        SEPARATOR,
        MenuItem("Style", children=style_items(analysis)),
        MenuItem(
            "Show this analysis", partial(_toggle, analysis), "Ctrl+L", checked=analysis.visible
        ),
        MenuItem("Rename…", partial(_ask_title, analysis), "Shift+F2"),
        MenuItem("Reset analysis", analysis.reset, "R"),
        MenuItem("Remove analysis", partial(document.detach, analysis), "Ctrl+Delete"),
    ]
    return commands("Analysis", performed(page.session, analysis, managing))


def add(page: DocumentPage, kind: type[AbstractAnalysis] | str) -> None:
    """Attach an analysis and run it: two steps, so that one undo leaves it empty."""

    def run(analysis: AbstractAnalysis) -> None:
        if analysis.can_run or analysis.can_segment:
            page.session.perform(f"Run {analysis.title}", analysis.run, analysis)

    page.session.enqueue("Add analysis", partial(page.document.attach, kind), done=run)
    page.view.setFocus()


def _role_items(analysis: AbstractAnalysis) -> list[MenuItem]:
    """A submenu for an analysis whose role is a parameter."""
    role = next((p for p in describe_parameters(analysis.parameters) if p.name == "role"), None)
    roles = [
        MenuItem(
            name, partial(analysis.configure, role=value), checked=value == analysis.parameters.role
        )
        for name, value in (role.labelled_choices(analysis) if role else {}).items()
    ]
    return [MenuItem("Role", children=roles)] if roles else []


def _input_items(analysis: AbstractAnalysis) -> list[MenuItem]:
    """A submenu for each input, of the analyses that it could be."""
    needs, present = inputs.needs_of(analysis), inputs.inputs_of(analysis)

    def choices(name: str) -> list[MenuItem]:
        use = partial(inputs.use_input, analysis, name)
        found = [
            MenuItem(other.title, partial(use, other), checked=other is present.get(name))
            for other in inputs.candidates(analysis, name)
        ]
        if found or needs[name] == inputs.ANY_ROLE:
            return found
        return [MenuItem(f"Add {needs[name]}", partial(analysis.document.supply_inputs, analysis))]

    return [
        MenuItem(f"Stand on ({name})" if len(needs) > 1 else "Stand on", children=choices(name))
        for name in needs
    ]


def _computing_items(analysis: AbstractAnalysis) -> list[MenuItem]:
    supervised = isinstance(analysis, SupervisedAnalysis)
    offered = [MenuItem("Segment and analyse", analysis.run, "Ctrl+R")] if analysis.can_run else []
    if analysis.can_segment:
        offered.append(MenuItem("Segment automatically", analysis.segment, "S"))
    if analysis.can_analyse and not supervised:
        offered += [
            MenuItem("Analyse selected", lambda: analysis.analyse(_selected(analysis)), "a"),
            MenuItem("Analyse all", analysis.analyse, "A"),
        ]
    elif supervised:
        offered.append(MenuItem("Analyse all", analysis.run, "A"))
    if analysis.can_analyse or supervised:
        offered.append(MenuItem("Reset selected", lambda: analysis.reset(_selected(analysis)), "r"))
    return offered


def _selected(analysis: AbstractAnalysis) -> list[Any]:
    if not (segments := analysis.selected_segments):
        raise CesuraError("Select a segment first, or hold Shift for all of them.")
    return segments


def _step(page: DocumentPage, step: int) -> None:
    analyses, front = page.document.analyses, page.document.front
    if front:
        page.document.front = analyses[(analyses.index(front) + step) % len(analyses)]
        # Whoever has finished one analysis is at its end, and wants the start of the next.
        if isinstance(front, SupervisedAnalysis) and front.segments and not front.current:
            show_current(page)


def _toggle(analysis: AbstractAnalysis) -> None:
    analysis.visible = not analysis.visible


def _ask_parameters(analysis: AbstractAnalysis) -> None:
    def accept(values: Any) -> None:
        analysis.configure(**{f.name: getattr(values, f.name) for f in fields(values) if f.init})

    analysis.show(Form(f"Parameters of {analysis.title}", analysis.parameters, accept))


@dataclass(frozen=True)
class _Title:
    title: str


def _ask_title(analysis: AbstractAnalysis) -> None:
    analysis.show(Form("Rename", _Title(analysis.title), lambda new: analysis.rename(new.title)))
