"""`cesura launcher`"""

from argparse import ArgumentParser, Namespace

from cesura.launcher import add_launcher, remove_launcher


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--remove", action="store_true", help="take it out again")


def run(arguments: Namespace) -> int:
    if arguments.remove:
        remove_launcher()
        print("Cesura is out of the desktop's menu.")
    else:
        print(f"Cesura is in the desktop's menu, and opens .cesura files: {add_launcher()}")
    return 0
