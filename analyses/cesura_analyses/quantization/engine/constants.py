"""The numbers that `fitting/rhythm/fit_constants.py` sets on real playing.

Costs are negative natural logarithms. A weight says how far one kind of evidence is trusted.
"""

import json
from dataclasses import dataclass

import cesura_resources


@dataclass
class Constants:
    # The plan of meters and tempos, against the evidence of one second.
    tempo_drift: float  # the cost of a bar that is a seventh longer or shorter than the last
    tempo_change: float
    meter_change: float
    going_on: float  # how much worse a count may suit the next section, and still go on
    doubt_weight: float  # of the listener's doubt about a way to count
    pulse_doubt: float  # and of its doubt about the pulse of the bar, within that
    long_bar: float  # the gain of a bar that is e times as long, since short ones raise less doubt

    # The bar pointer.
    pulse_weight: float  # of the pulse of the bar that is heard, against the step
    part_weight: float  # of the place within the pulse
    timing_weight: float  # and of how well a step suits the tempo
    uneven_bar: float  # the cost of a bar with other than its number of pulses
    lost_count: float  # and of going on from just anywhere

    # What the search makes of the network's answers.
    heard_step: float
    heard_pulse: float
    heard_part: float
    open_trust: float  # a factor on these three, for weights that have heard no real playing
    trailing: float  # the further cost of keys that belong to the chord before them
    leading: float  # and of an ornament
    recalled: float  # the gain of writing music that returns as it was validated

    # How an interval departs from the expected one: Student's law on the logarithm of their ratio.
    rubato: float  # the scale of that law for long intervals
    jitter: float  # seconds that add to it in short ones
    new_value: float  # how much wider it is when the note value changes
    tails: float  # its degrees of freedom
    too_early: float  # further costs, by the square of the logarithm
    too_late: float
    lingering: float  # on a downbeat

    # How a reading follows the tempo.
    follow: float  # seconds of an interval that moves the tempo halfway
    follow_most: float  # scales beyond which a departure moves it no further
    keep: float  # how much of a departure from the mean tempo lasts to the next note,
    keep_seconds: float  # and for how long
    looseness_rate: float  # how fast a reading learns how freely this pianist plays
    outlook: float  # the scale of the change of tempo that may be needed to meet the next marker

    # What is known of scores.
    prior: float
    habit: float
    echo: float
    surprise: float  # no step is much less likely than this, times the root of its habit
    other_tuplet: float


PATH = cesura_resources.path("rhythm", "constants.json")
FITTED = Constants(**json.loads(PATH.read_text("utf-8")))
