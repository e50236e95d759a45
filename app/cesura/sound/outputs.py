"""Where sound goes. An output plays once, on a thread of its own."""

from __future__ import annotations

import atexit
import os
import threading
import time
from abc import ABC, abstractmethod
from array import array
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from cesura.errors import FileError
from cesura.sound.passage import Strike

_FRAME_BYTES = 4
_PERIOD_MS = 40
# Mixed ahead, so that the sound goes on while other threads keep the interpreter busy.
_BLOCKS_AHEAD = 6


class Output(ABC):
    """Plays `strikes` once, on a thread of its own: the base of `Speaker` and `MidiPort`.

    If it cannot play, `failure` says why, and `elapsed` runs on all the same.
    """

    def __init__(self, strikes: Iterable[Strike]) -> None:
        self.failure = ""
        self._strikes = strikes
        self._origin = time.monotonic()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="sound", daemon=True)

    @property
    def elapsed(self) -> float:
        """Seconds of the music that have been heard."""
        return max(time.monotonic() - self._origin, 0)

    def start(self) -> None:
        """Begin to play. Returns at once."""
        self._origin = time.monotonic()
        # A device that calls into an interpreter which is shutting down brings it down.
        atexit.register(self._finish)
        self._thread.start()

    def stop(self) -> None:
        """Fall silent. Returns at once."""
        self._stopping.set()

    def wait(self, seconds: float | None = None) -> None:
        """Return when the last note has died away, or after that long."""
        self._thread.join(seconds)

    @abstractmethod
    def _play(self) -> None: ...

    def _run(self) -> None:
        try:
            self._play()
        finally:
            atexit.unregister(self._finish)

    def _finish(self) -> None:
        self.stop()
        self.wait(2)


class Speaker(Output):
    """Plays the built-in piano on the default audio device, unless `CESURA_SOUND` is `off`."""

    def _play(self) -> None:
        if os.environ.get("CESURA_SOUND") == "off":
            self.failure = "Sound is turned off by CESURA_SOUND."
            return
        import miniaudio

        from cesura.sound.piano import RATE

        self._ready: deque[memoryview] = deque()
        self._mixed = False
        # miniaudio would settle for its null device, and play to nobody without a word.
        backends = [backend for backend in miniaudio.Backend if backend.name != "NULL"]
        try:
            device = miniaudio.PlaybackDevice(
                sample_rate=RATE, buffersize_msec=_PERIOD_MS, backends=backends, app_name="Cesura"
            )
            with closing(device):
                self._supply(device, self._blocks(), RATE)
        except miniaudio.MiniaudioError:
            self.failure = "No audio device was found."

    def _blocks(self) -> Iterator[bytes]:
        from cesura.sound.mixer import mix

        return mix(self._strikes)

    def _supply(self, device: Any, blocks: Iterable[bytes], rate: int) -> None:
        feed = self._feed(rate)
        next(feed)
        for index, block in enumerate(blocks):
            self._ready.append(memoryview(block))
            if not index:
                device.start(feed)
            self._wait_for_room(device, _BLOCKS_AHEAD)
            if self._stopping.is_set() or not device.running:
                break
        self._mixed = True
        self._wait_for_room(device, 0)
        if not (device.running or self._stopping.is_set() or self.failure):
            self.failure = "The audio device went away."
        time.sleep(3 * _PERIOD_MS / 1000)

    def _wait_for_room(self, device: Any, blocks: int) -> None:
        while len(self._ready) > blocks and device.running and not self._stopping.wait(0.02):
            pass

    def _feed(self, rate: int) -> Generator[bytes, int, None]:
        """Hand the device what is ready. This runs on the device's thread, so it never waits."""
        frames = yield b""
        self._origin = time.monotonic() + _PERIOD_MS / 1000
        while not self._stopping.is_set():
            data = self._take(frames * _FRAME_BYTES)
            if not self._mixed:
                self._origin += (frames - len(data) // _FRAME_BYTES) / rate
            frames = yield data
        yield _faded(self._take(frames * _FRAME_BYTES))
        while True:
            yield b""

    def _take(self, size: int) -> bytes:
        data = b""
        while self._ready and len(data) < size:
            block, wanted = self._ready[0], size - len(data)
            data += block[:wanted]
            if len(block) > wanted:
                self._ready[0] = block[wanted:]
            else:
                self._ready.popleft()
        return data


class FileSpeaker(Speaker):
    """A stretch of an audio file, on the same device. The arguments are those of `replayed`."""

    def __init__(
        self, path: Path, start: float, end: float, since: float, speed: float, loop: bool
    ) -> None:
        super().__init__(())
        self._stretch = path, start, end, since, speed, loop
        self._is_seeking = False

    @property
    def elapsed(self) -> float:
        return 0 if self._is_seeking else super().elapsed

    def _blocks(self) -> Iterator[bytes]:
        from cesura.sound.replay import replayed

        self._is_seeking = True
        try:
            for block in replayed(*self._stretch):
                if self._is_seeking:
                    self._origin, self._is_seeking = time.monotonic(), False
                yield block
        except (FileError, OSError):
            self.failure = f"{self._stretch[0].name} cannot be read."
        finally:
            self._is_seeking = False


class MidiPort(Output):
    """Plays on channel 1 of the MIDI output with that `name`, one of `midi_ports()`."""

    def __init__(self, strikes: Iterable[Strike], name: str) -> None:
        super().__init__(strikes)
        self.name = name
        self._ends: dict[int, float] = {}

    def _play(self) -> None:
        import mido

        try:
            with mido.open_output(self.name) as self._port:
                self._origin = time.monotonic()
                for strike in self._strikes:
                    if not self._wait_until(strike.start):
                        break
                    self._press(strike)
                self._wait_until(max(self._ends.values(), default=0))
                for key in list(self._ends):
                    self._lift(key)
        except Exception:  # Each of mido's backends has errors of its own.
            self.failure = f"The MIDI port {self.name} does not answer."

    def _wait_until(self, moment: float) -> bool:
        """Let keys up as they fall due. False if play was stopped first."""
        for key, end in sorted(self._ends.items(), key=lambda pair: pair[1]):
            if end > moment or self._stopping.wait(end - self.elapsed):
                break
            self._lift(key)
        return not self._stopping.wait(moment - self.elapsed)

    def _press(self, strike: Strike) -> None:
        end = max(strike.end, self._ends.get(strike.midi, 0))
        if strike.midi in self._ends:
            self._lift(strike.midi)
        self._ends[strike.midi] = end
        self._send("note_on", strike.midi, strike.velocity)

    def _lift(self, key: int) -> None:
        del self._ends[key]
        self._send("note_off", key, 64)

    def _send(self, kind: str, key: int, velocity: int) -> None:
        import mido

        self._port.send(mido.Message(kind, note=key, velocity=velocity))


def midi_ports() -> list[str]:
    """The names of the MIDI outputs; none without python-rtmidi, or with sound turned off."""
    if os.environ.get("CESURA_SOUND") == "off":
        return []
    import mido

    try:
        return list(dict.fromkeys(mido.get_output_names()))
    except Exception:  # The backend is missing, or the system has no MIDI service.
        return []


def _faded(data: bytes) -> bytes:
    """The frames faded out, since sound that is cut off clicks."""
    samples = array("h", data)
    count = len(samples)
    return array("h", (value * (count - at) // count for at, value in enumerate(samples))).tobytes()
