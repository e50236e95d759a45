"""How long reading takes, in seconds of CPU: python tests/benchmarks/reading.py"""

import gc
import time

from scores import corpus, large, tenfold

from cesura.formats.scores.abc import reader as abc
from cesura.formats.scores.humdrum import reader as humdrum
from cesura.formats.scores.mei.read import score as mei
from cesura.formats.scores.musicxml.read import score as musicxml
from cesura.notation import to_mei


def measure(title, reader, data, clock=time.process_time, runs=5):
    times = []
    for _ in range(runs):
        gc.collect()
        start = clock()
        count = len(reader.read(data, title).music.notes)
        times.append(clock() - start)
    print(f"{title:34}{count:7} notes {min(times):7.3f} s")


def main():
    formats = corpus() / "formats"
    measure("large score, MusicXML", musicxml, large().read_bytes())
    measure("ten times as long", musicxml, tenfold().read_bytes(), runs=2)
    score = musicxml.read(large().read_bytes(), "large").music
    measure("large score, MEI", mei, to_mei(score))
    measure("one of 50 tunes, ABC", abc, (formats / "abc/0001-0050.abc").read_bytes())
    haydn = (formats / "kern-haydn-op20n4/op20n4-01.krn").read_bytes()
    # Verovio's share is spent in another process, so this one is by the wall clock.
    measure("Haydn op. 20/4/i, Humdrum", humdrum, haydn, time.perf_counter, runs=2)


if __name__ == "__main__":
    main()
