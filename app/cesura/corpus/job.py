"""The work on one score, in a form that can be sent to another process or machine."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cesura.document import open as open_document
from cesura.errors import CesuraError, FileError
from cesura.framework.faults import explain


@dataclass(frozen=True)
class Outcome:
    """What became of one score. `error` is one line that names the file, or empty.

    `skipped` is true where a resumed run found the result there already.
    """

    source: Path
    output: Path
    error: str = ""
    notices: tuple[str, ...] = ()
    skipped: bool = False


@dataclass(frozen=True)
class Job:
    """One score to analyse, and the file to write."""

    source: Path
    output: Path
    analyses: tuple[str, ...]
    settings: Mapping[str, str] = field(default_factory=dict)
    open_options: Mapping[str, Any] = field(default_factory=dict)
    export_options: Mapping[str, Any] = field(default_factory=dict)

    def failed(self, cause: str) -> Outcome:
        return Outcome(self.source, self.output, " ".join(f"{self.source}: {cause}".split()))


def run_job(job: Job) -> Outcome:
    """Open, analyse and export one score. Whatever goes wrong is reported in the outcome."""
    try:
        document = open_document(job.source, **job.open_options)
        analyses = document.run(job.analyses, job.settings)
        document.export(job.output, analyses, **job.export_options)
    except FileError as error:
        if Path(error.path) == job.source:
            return Outcome(job.source, job.output, str(error))
        return job.failed(str(error))
    except CesuraError as error:
        return job.failed(str(error))
    except (Exception, SystemExit) as error:
        # A plugin that fails on one score must not cost the others their results.
        return job.failed(explain(error))
    return Outcome(job.source, job.output, notices=tuple(document.notices))
