"""Build the manual where Help > Manual looks for it."""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
SITE = ROOT / "resources" / "cesura_resources" / "manual"
CACHE = ROOT / "build" / "manual"


def build(strict: bool = False) -> int:
    """Returns Sphinx's exit status. The site is replaced whole, so no old page stays in it."""
    options = ["--quiet", "--conf-dir", DOCS / "site", "--doctree-dir", CACHE]
    options += ["--fresh-env", "--fail-on-warning"] * strict
    with tempfile.TemporaryDirectory() as folder:
        fresh = Path(folder) / "site"
        status = subprocess.call([sys.executable, "-m", "sphinx", *options, DOCS, fresh])
        if (fresh / "searchindex.js").exists():
            shutil.rmtree(SITE, ignore_errors=True)
            shutil.move(fresh, SITE)
    return status


def is_stale() -> bool:
    home = SITE / "index.html"
    newest = max(page.stat().st_mtime for page in DOCS.rglob("*.md"))
    return not home.exists() or home.stat().st_mtime < newest


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--strict", action="store_true", help="fail on any warning")
    parser.add_argument("--if-stale", action="store_true", help="only if a page has changed")
    arguments = parser.parse_args()
    if is_stale() or not arguments.if_stale:
        sys.exit(build(arguments.strict))
