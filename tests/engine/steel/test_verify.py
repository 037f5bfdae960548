import pytest

from planner.engine import Cut, InvalidPlan, PieceCount, measure_cuts, verify_cuts
from tests.engine.steel.lists import steel_list

STEEL = steel_list([12000], {2350: 7}, {3100: 1}, kerf_mm=5, min_offcut_mm=1000)


def cut_of(source, times, count, piece="P2350"):
    return Cut(source, times, (PieceCount(piece, count),))


def test_figures():
    cuts = [cut_of("B12000", 1, 5), cut_of("B12000", 1, 1), cut_of("X3100", 1, 1)]
    verify_cuts(STEEL, cuts)

    figures = measure_cuts(STEEL, cuts)
    assert (figures.new_mm, figures.bars, figures.offcuts_taken) == (24000, 2, 1)
    assert figures.scrap_mm == 225 + 745
    assert figures.offcuts_made == {9645: 1}


@pytest.mark.parametrize(
    ("cuts", "cause"),
    [
        ([cut_of("B9", 1, 1)], "names B9"),
        ([cut_of("B12000", 1, 1, piece="P9")], "names P9"),
        ([cut_of("B12000", 0, 1)], "gives nothing"),
        ([Cut("B12000", 1, ())], "gives nothing"),
        ([cut_of("B12000", 1, 6), cut_of("X3100", 1, 1)], "2.125 m too long"),
        ([cut_of("B12000", 2, 3)], "6 of piece P2350 are cut, where 7"),
        ([cut_of("B12000", 2, 4)], "8 of piece P2350 are cut, where 7"),
        ([cut_of("B12000", 1, 5), cut_of("X3100", 2, 1)], "2 of offcut X3100 are taken"),
    ],
)
def test_each_broken_rule_is_named(cuts, cause):
    with pytest.raises(InvalidPlan, match=cause):
        verify_cuts(STEEL, cuts)
