"""Sphinx's settings. The site works from a folder, and loads nothing from the network."""

import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
sys.path[:0] = [str(ROOT / folder) for folder in ("docs/site", "app", "analyses", "resources")]

from cesura import __version__  # noqa: E402

project, release = "Cesura", __version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "directives"]
source_suffix = {".md": "markdown"}
myst_heading_anchors = 3
# Smart quotes would spoil primes and what the user is told to type.
smartquotes = False

default_role = "py:obj"
add_module_names = False
autodoc_preserve_defaults = True
python_maximum_signature_line_length = 130
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = "Cesura"
html_logo = html_favicon = str(ROOT / "resources/cesura_resources/icons/cesura.svg")
html_static_path = html_css_files = ["manual.css"]
html_theme_options = {"top_of_page_buttons": []}
html_copy_source = html_show_copyright = html_show_sphinx = False
# A browser will not fetch the text of the pages that a search finds, if they are files.
html_show_search_summary = False
