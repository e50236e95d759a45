import pytest

import cesura
from cesura.music import build_score

# A period in quarter notes: the antecedent ends on V in bar 4, the consequent on I in bar 8.
PERIOD = (
    "E5:1 G5 F5 E5 D5:2 F5 E5:1 C5 F5 E5 D5:3 r:1 E5:1 G5 F5 E5 D5:2 F5 E5:1 F5 E5 D5 C5:3 r:1",
    "G4:2 C5 B4 B4 C5:1 G4 A4 G4 B4:3 r:1 G4:2 C5 B4 B4 C5:1 A4 G4 B4 G4:3 r:1",
    "C4:2 G4 G4 G4 G4:1 E4 D4 C4 G4:3 r:1 C4:2 G4 G4 G4 G4:1 D4 C4 F4 E4:3 r:1",
    "C3:2 C3 G2 G2 C3:1 C3 F2 C3 G2:3 r:1 C3:2 C3 G2 G2 C3:1 F2 G2 G2 C3:3 r:1",
)
MIDDLE = (
    "A5:1/2 G5 F5 G5 A5 B5 C6 A5 G5 F5 E5 F5 G5 A5 G5 E5 F5 E5 D5 E5 F#5 G5 A5 F#5 G5:3 r:1",
    "C5:4 C5 A4:2 C5 B4:3 r:1",
    "F4:4 G4 F4:2 D4 D4:3 r:1",
    "F3:4 E3 D3:2 D3 G2:3 r:1",
)


@pytest.fixture
def ternary():
    """The period, four contrasting bars, and the period again from time 48."""
    parts = (f"{outer} {inner} {outer}" for outer, inner in zip(PERIOD, MIDDLE, strict=True))
    return cesura.Document(build_score(*parts))


@pytest.fixture
def form(ternary):
    (analysis := ternary.attach("form")).run()
    return analysis


@pytest.fixture
def cadences(ternary):
    (analysis := ternary.attach("cadences")).run()
    return analysis
