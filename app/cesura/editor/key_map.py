"""The keys that the user has chosen in place of those that menu items ask for."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass

from cesura import MenuItem
from cesura.editor.key_names import key_in_prose, normalised
from cesura.editor.settings import Settings


@dataclass(frozen=True)
class Command(MenuItem):
    """A menu item whose `key` is the user's. Its `owner` is a menu, or the name of an analysis."""

    owner: str = ""
    default_key: str = ""

    @property
    def id(self) -> str:
        return _id(self.owner, self.default_key, self.label)

    @property
    def title(self) -> str:
        """The label for a list of commands."""
        is_step = self.owner == "Edit" and self.label.startswith(("Undo", "Redo"))
        return self.label.split()[0] if is_step else self.label.rstrip("…")


class KeyMap:
    """`chosen` has a key, or none, for the id of each command that the user has changed."""

    def __init__(self) -> None:
        self.chosen: dict[str, str] = {}

    def load(self) -> None:
        try:
            saved = json.loads(str(Settings().value("keys", "{}")))
            self.chosen = {id: normalised(key) for id, key in saved.items()}
        except (ValueError, TypeError, AttributeError):
            self.chosen = {}

    def key_of(self, command: Command) -> str:
        return self.chosen.get(command.id, command.default_key)

    def choose(self, command: Command, key: str) -> None:
        self.chosen[command.id] = key
        if key == command.default_key:
            del self.chosen[command.id]
        self._save()

    def reset(self) -> None:
        self.chosen = {}
        self._save()

    def _save(self) -> None:
        Settings().setValue("keys", json.dumps(self.chosen))


KEY_MAP = KeyMap()


def commands(owner: str, items: Iterable[MenuItem], *, nested: bool = False) -> list[MenuItem]:
    """The items with the user's keys. Those that have an owner already keep it.

    Submenus list files, parts and the like, so only their items with a key become commands.
    """

    def command(item: MenuItem) -> MenuItem:
        if isinstance(item, Command) or (nested and not item.key and not item.children):
            return item
        default = normalised(item.key)
        children = item.children and commands(owner, item.children, nested=True)
        key = KEY_MAP.chosen.get(_id(owner, default, item.label), default)
        return Command(
            item.label, item.action, key, item.enabled, item.checked, children, owner, default
        )

    return [*map(command, items)]


def key_for(owner: str, default: str) -> str:
    """The key of the command that `owner` gives that default key. Empty if it was taken away."""
    return KEY_MAP.chosen.get(_id(owner, normalised(default)), normalised(default))


def press(owner: str, default: str, label: str) -> str:
    """For a message: “press k”, or “choose Relate segments” if that command has no key."""
    key = key_for(owner, default)
    return f"press {key_in_prose(key)}" if key else f"choose {owner} > {label}"


def _id(owner: str, default_key: str, label: str = "") -> str:
    """By the default key if there is one, because labels change: Play becomes Stop."""
    return f"{owner}: {default_key}" if default_key else f"{owner}: “{label}”"
