"""The numbers along a picture of a whole piece."""

from cesura.music import Music, Score, Time

_BAR_STEPS = (1, 2, 4, 8, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000)
_SECOND_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600)


def ruler(music: Music, room: int) -> list[tuple[Time, str]]:
    """At most `room` round bar numbers, or times, in order."""
    room = max(room, 1)
    if isinstance(music, Score):
        bars = music.measures
        step = next((n for n in _BAR_STEPS if len(bars) / n <= room), len(bars))
        numbered = {bar.label: bar.onset for bar in reversed(bars) if bar.label.isdecimal()}
        if len(numbered) < len(bars) / 2:  # The numbers start again, or are not numbers.
            return [(bar.onset, bar.label) for bar in bars[::step]]
        return sorted(
            (onset, label)
            for label, onset in numbered.items()
            if label == "1" or (int(label) > 0 and int(label) % step == 0)
        )
    step = next((n for n in _SECOND_STEPS if music.end / n <= room), int(music.end))
    return [(float(t), f"{t // 60}:{t % 60:02}") for t in range(0, int(music.end) + 1, step)]
