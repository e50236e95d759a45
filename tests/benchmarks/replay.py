"""How soon, and in how much memory, the end of a half-hour recording plays.

The MP3 file is the corpus's violin recording, laid end to end.
"""

import os
import tempfile
import time
import tracemalloc
import wave
from itertools import islice
from pathlib import Path

from cesura.sound.mp3_seeking import frames_of
from cesura.sound.piano import RATE
from cesura.sound.replay import replayed

MINUTES = 30


def measure(path):
    next(replayed(path, 0, 1, speed=0.5))
    began = time.process_time()
    next(replayed(path, 60 * MINUTES - 60, 60 * MINUTES))
    seeking, began = time.process_time() - began, time.process_time()
    seconds = sum(map(len, replayed(path, 0, 10, speed=0.5))) / 4 / RATE
    share = (time.process_time() - began) / seconds
    tracemalloc.start()
    for _ in islice(replayed(path, 0, 60 * MINUTES), 200):
        pass
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    print(
        f"{path.suffix}: first sound of the last minute after {seeking:.2f} s; "
        f"half speed takes {share:.1%} of a core; playing holds {megabytes:.1f} MB"
    )


def main():
    violin = Path(os.environ["CESURA_CORPUS"], "recordings/bach-bwv1002-7-violin/recording.mp3")
    with tempfile.TemporaryDirectory() as folder:
        mp3, wav = Path(folder, "long.mp3"), Path(folder, "long.wav")
        # Without the first frame, which gives the length of one copy.
        offsets, _ = frames_of(violin, violin.stat().st_size, 0)
        mp3.write_bytes(violin.read_bytes()[offsets[1] : offsets[-1]] * 13)
        minute = b"".join(replayed(violin, 0, 60))
        with wave.open(str(wav), "wb") as file:
            file.setparams((2, 2, RATE, 0, "NONE", ""))
            for _ in range(MINUTES):
                file.writeframes(minute)
        measure(wav)
        measure(mp3)


if __name__ == "__main__":
    main()
