"""One analysis of many scores."""

from __future__ import annotations

import sys
from collections.abc import Generator, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from cesura.corpus.files import Pathname, find_scores, output_names
from cesura.corpus.job import Job, Outcome, run_job
from cesura.corpus.workers import on_executor, on_processes
from cesura.document.running import plan
from cesura.errors import CesuraError, FileError
from cesura.formats.registry import format_for
from cesura.framework.parameters import describe_parameters, with_changes


def analyse_corpus(
    inputs: Pathname | Iterable[Pathname],
    analyses: str | Sequence[str],
    out_dir: Pathname,
    format: str = "tsv",
    *,
    settings: Mapping[str, str] | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    resume: bool = False,
    progress: bool = False,
    open_options: Mapping[str, Any] | None = None,
    export_options: Mapping[str, Any] | None = None,
) -> list[Outcome]:
    """Analyse many scores, write each result into `out_dir`, and return an `Outcome` for each.

    The work runs on `executor`, whose workers must see the same files; or in `jobs` processes;
    or, given neither, in this one. A bad file gets an outcome with an `error`, and the rest go on.
    `resume` keeps results that are newer than their score. `progress` shows a bar and each
    problem on standard error. The options go to `cesura.open` and `Document.export`.
    """
    names = (analyses,) if isinstance(analyses, str) else tuple(analyses)
    extension, folder = "." + format.lstrip("."), Path(out_dir).absolute()
    if jobs is not None and (jobs < 1 or executor):
        raise CesuraError("jobs must be at least 1, and cannot be given with an executor")
    format_for(extension)
    _check_settings(names, settings or {})
    files = find_scores(inputs, skip=folder)
    if not files:
        raise CesuraError("there are no scores in the folders given")
    _make_folder(folder)
    template = Job(folder, folder, names, settings or {}, open_options or {}, export_options or {})
    planned = [
        replace(template, source=file.absolute(), output=folder / f"{name}{extension}")
        for file, name in zip(files, output_names(files), strict=True)
    ]
    with closing(_outcomes(planned, jobs, executor, resume)) as coming:
        shown = _with_progress(coming, len(planned)) if progress else coming
        outcomes = {outcome.source: outcome for outcome in shown}
    return [outcomes[job.source] for job in planned]


def _check_settings(names: Sequence[str], settings: Mapping[str, str]) -> None:
    """Refuse a wrong setting at once, since it would fail every score in turn."""
    for kind, own in plan(names, settings):
        own.pop("segments", None)
        # A part may be given by a name that only the scores know.
        parts = {
            each.name for each in describe_parameters(kind.Parameters()) if each.widget == "part"
        }
        with_changes(kind.Parameters(), {key: own[key] for key in own if key not in parts})


def _outcomes(
    planned: list[Job], processes: int | None, executor: Executor | None, resume: bool
) -> Generator[Outcome, None, None]:
    sources = {job.source.resolve() for job in planned}
    waiting = []
    for job in planned:
        if job.output.resolve() in sources:
            yield job.failed(f"its result would overwrite {job.output}; choose another folder")
        elif resume and _is_done(job):
            yield Outcome(job.source, job.output, skipped=True)
        else:
            waiting.append(job)
    # The largest first, so that no worker is left with a long score when the others are done.
    waiting.sort(key=lambda job: -job.source.stat().st_size if job.source.exists() else 0)
    if executor:
        yield from on_executor(waiting, executor)
    elif processes:
        yield from on_processes(waiting, processes)
    else:
        yield from map(run_job, waiting)


def _is_done(job: Job) -> bool:
    try:
        return job.output.stat().st_mtime_ns >= job.source.stat().st_mtime_ns
    except OSError:
        return False


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(folder, f"the folder cannot be made: {error.strerror}") from error


def _with_progress(outcomes: Iterable[Outcome], total: int) -> Iterable[Outcome]:
    from tqdm import tqdm

    # With `disable=None` the bar shows on a terminal, and stays out of log files.
    with tqdm(total=total, unit="score", disable=None, leave=False) as bar:
        for outcome in outcomes:
            for notice in outcome.notices:
                bar.write(f"{outcome.source}: {notice}", sys.stderr)
            if outcome.error:
                bar.write(f"cesura: {outcome.error}", sys.stderr)
            bar.update()
            yield outcome
