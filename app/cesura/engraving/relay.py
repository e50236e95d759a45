"""From other threads to the interface thread.

A thread that emits the signal of an object crashes the program if Qt deletes that object
meanwhile. So threads emit only that of one object, which is never deleted.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import QCoreApplication, QObject, Qt, Signal, Slot
from shiboken6 import isValid


class _Relay(QObject):
    posted = Signal(object)

    @Slot(object)
    def deliver(self, letter: tuple[QObject, Callable[[], object]]) -> None:
        receiver, action = letter
        if isValid(receiver):
            action()


_relays: list[_Relay] = []
_lock = threading.Lock()


def post(receiver: QObject, action: Callable[[], object]) -> None:
    """Run `action` on the interface thread soon, unless `receiver` is gone by then."""
    with _lock, suppress(RuntimeError):  # At exit, even the relay goes.
        if not _relays and (application := QCoreApplication.instance()):
            _relays.append(relay := _Relay())
            relay.moveToThread(application.thread())
            relay.posted.connect(relay.deliver, Qt.ConnectionType.QueuedConnection)
        for relay in _relays:
            relay.posted.emit((receiver, action))
