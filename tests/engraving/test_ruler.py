import pytest

from cesura.engraving.ruler import ruler
from cesura.formats.opening import read_music


@pytest.mark.parametrize(
    ("first", "expected"),
    [
        (1, [(0, "1"), (12, "4"), (28, "8"), (44, "12")]),
        (101, [(12, "104"), (28, "108"), (44, "112")]),
    ],
)
def test_round_bar_numbers_are_given_in_order_wherever_they_start(first, expected):
    bars = "".join(f"={number}\n1c\n" for number in range(first, first + 12))
    score = read_music(f"**kern\n*M4/4\n{bars}==\n*-\n".encode(), "excerpt.krn").music
    assert ruler(score, 4) == expected
