"""`cesura new-plugin`"""

import keyword
import re
from argparse import ArgumentParser, Namespace
from pathlib import Path
from string import Template

import cesura
import cesura_resources
from cesura.files.disk import write_atomically
from cesura.framework.registry import plugin_folders


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="such as melodic-range")
    parser.add_argument(
        "--in", dest="parent", type=Path, default=Path(), metavar="FOLDER", help="where to write it"
    )


def run(arguments: Namespace) -> int:
    words = re.split(r"[-_ ]+|(?<=[a-z0-9])(?=[A-Z])", arguments.name.strip())
    if not all(re.fullmatch(r"[A-Za-z0-9]+", word) for word in words) or words[0][0].isdigit():
        arguments.parser.error("NAME is letters, digits and hyphens, and begins with a letter")
    name, title = "-".join(words).lower(), "".join(word.capitalize() for word in words)
    folder = arguments.parent / name
    if folder.exists():
        raise cesura.FileError(folder, "exists already; nothing was written")
    if name in cesura.installed_analyses().analyses:
        raise cesura.CesuraError(f"there is an analysis called {name} already")
    # The prefix keeps a plugin called `random` from hiding Python's module of that name.
    module = f"cesura_{name.replace('-', '_')}"
    class_name = f"{title}Analysis" if keyword.iskeyword(title) or hasattr(cesura, title) else title
    blanks = {"name": name, "module": module, "class_name": class_name}
    for template in sorted(cesura_resources.path("plugin_template").rglob("*.template")):
        relative = template.relative_to(cesura_resources.path("plugin_template")).with_suffix("")
        target = folder / str(relative).replace("MODULE", module)
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise cesura.FileError(folder, f"cannot be made: {error.strerror}") from error
        write_atomically(target, Template(template.read_text("utf-8")).substitute(blanks).encode())
    print(f"Wrote {folder}. To work on it live, start the editor with CESURA_PLUGIN_PATH={folder},")
    print(f"or copy {module}.py to {plugin_folders()[0]}. Its README has the rest.")
    return 0
