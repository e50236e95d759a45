"""What was proposed before a correction is never chosen or validated after it."""

from itertools import pairwise

import pytest

from cesura import CesuraError, Proposal, SupervisedAnalysis, TimeSegment


class Echo(SupervisedAnalysis):
    """Proposes for each bar what the bar before has."""

    deferred = True

    def compute_segments(self, music):
        return [TimeSegment(bar.onset, bar.end) for bar in music.measures]

    def proposals(self, segment, music):
        index = self.state.index_at(segment.start)
        word = self.segments[index - 1].data if index > 0 else "old"
        return [Proposal(word, word)]


class Restless(SupervisedAnalysis):
    """Cuts a sliver off whatever follows a decision."""

    def propose(self, music, start, end):
        cuts = sorted(
            {start, start + bool(start), end, *range(int(start) // 4 * 4 + 4, int(end), 4)}
        )
        return [TimeSegment(a, b, data="x") for a, b in pairwise(cuts)]

    def revise(self, segment, music, **changes):
        return segment.data


@pytest.fixture
def corrected(document):
    echo = document.attach(Echo)
    echo.run()
    document.interactive = True
    menu = echo.segment_menu_items(echo.segments[1])
    echo.correct(data="new")
    echo.validate()
    assert echo.current.data == "old"
    return echo, menu


@pytest.mark.parametrize("act", [Echo.validate, lambda echo: echo.choose(0)])
def test_the_fresh_proposal_is_taken(corrected, act):
    act(corrected[0])
    assert corrected[0].segments[1].data == "new"


def test_a_menu_that_was_opened_before_is_refused(corrected):
    with pytest.raises(CesuraError, match="out of date"):
        corrected[1][0].action()


def test_merging_leaves_no_sliver(document):
    restless = document.attach(Restless)
    restless.run()
    restless.merge()
    assert [(each.start, each.end) for each in restless.segments] == [(0, 8), (8, 12), (12, 16)]
