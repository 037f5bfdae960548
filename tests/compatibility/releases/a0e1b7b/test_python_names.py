"""A program written against the Python names new in release a0e1b7b. It has to pass unedited."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from planner import engine
from planner.engine import (
    Bar,
    Cut,
    CutFigures,
    CuttingPlan,
    DailyLimit,
    Demand,
    Form,
    Goal,
    InvalidPlan,
    Message,
    Offcut,
    Order,
    Piece,
    PieceCount,
    Pour,
    Problem,
    ProblemError,
    Section,
    Status,
    SteelList,
    cutting_plan_to_json,
    limits,
    measure,
    measure_cuts,
    problem_from_json,
    problem_to_json,
    steel_list_from_json,
    steel_list_to_json,
    verify,
    verify_cuts,
)
from planner.engine.solver import cut, solve

FOLDER = Path(__file__).parent
CUTS = (Cut("X1", 1, (PieceCount("P1", 1),)), Cut("B12", 2, (PieceCount("P1", 4),)))

# Each record's fields, in the order in which its constructor takes them.
FIELDS = {
    Order: {"id": "A", "due_day": 9, "release_day": 1, "weight": 3, "started": True},
    DailyLimit: {
        "id": "crew",
        "most": 20,
        "most_on": {2: 0},
        "per_pour": 5,
        "per_metre": {"TR": 1},
    },
    Bar: {"id": "B12", "length_mm": 12_000},
    Offcut: {"id": "X1", "length_mm": 3100, "quantity": 1},
    Piece: {"id": "P1", "length_mm": 2500, "quantity": 9},
    PieceCount: {"piece": "P1", "count": 4},
    Cut: {"source": "B12", "times": 2, "pieces": (PieceCount("P1", 4),)},
    CuttingPlan: {
        "status": Status.FEASIBLE,
        "cuts": CUTS,
        "bounds": {"new_mm": 24_000},
        "seconds": 0.25,
        "reason": Message("Why."),
    },
    # Those of CUTS.
    CutFigures: {
        "new_mm": 24_000,
        "scrap_mm": 595,
        "bars": 2,
        "offcuts_taken": 1,
        "offcuts_made": {1980: 2},
    },
    SteelList: {
        "bars": (Bar("B12", 12_000),),
        "pieces": (Piece("P1", 2500, 9),),
        "offcuts": (Offcut("X1", 3100, 1),),
        "kerf_mm": 5,
        "min_offcut_mm": 1000,
    },
}
STEEL = SteelList(**FIELDS[SteelList])

PREVIOUS_POUR = Pour("F2", 1, (("L1", 2),))
POURS = (PREVIOUS_POUR, Pour("F1", 3, (("L1", 2),)))
PROBLEM = Problem(
    forms=(Form("F1", 11_950), Form("F2", 11_950)),
    sections=(Section("TR"),),
    demands=(Demand("L1", "TR", 5000, 4, "A"),),
    orders=(Order(**FIELDS[Order]),),
    goal=Goal.WHOLE_ORDERS,
    daily_limits=(DailyLimit(**FIELDS[DailyLimit]),),
    previous_pours=(PREVIOUS_POUR,),
    steady_days=1,
)


def stored(name):
    return json.loads((FOLDER / name).read_text("utf-8"))


def test_every_name_is_still_exported():
    records = {record.__name__ for record in FIELDS}
    files = {"cutting_plan_to_json", "steel_list_from_json", "steel_list_to_json"}

    assert records | files | {"measure_cuts", "verify_cuts"} <= set(engine.__all__)


@pytest.mark.parametrize("record", FIELDS, ids=lambda record: record.__name__)
def test_a_record_takes_its_fields_by_name_or_in_order(record):
    fields = FIELDS[record]
    made = record(**fields)

    assert made == record(*fields.values())
    assert {name: getattr(made, name) for name in fields} == fields


def test_a_problem_takes_its_new_fields_in_order():
    parts = (PROBLEM.forms, PROBLEM.sections, PROBLEM.demands, PROBLEM.orders)
    rules = (frozenset(), None, (), Goal.WHOLE_ORDERS, (), (), frozenset())

    assert Problem(*parts, *rules, PROBLEM.daily_limits, (PREVIOUS_POUR,), 1) == PROBLEM


def test_fields_that_are_left_out_keep_their_defaults():
    plain = Problem((), (), ())

    assert (plain.daily_limits, plain.previous_pours, plain.steady_days) == ((), (), 0)
    assert Order("A").started is False
    assert DailyLimit("crew", 8) == DailyLimit("crew", 8, {}, 0, {})
    assert SteelList((), ()) == SteelList((), (), (), 0, None)
    assert CuttingPlan(Status.UNKNOWN) == CuttingPlan(Status.UNKNOWN, (), {}, 0.0, None)


def test_a_daily_limit_counts_in_thousandths():
    limit = DailyLimit(**FIELDS[DailyLimit])

    assert [limit.usually_allowed, limit.allowed_on(1), limit.allowed_on(day=2)] == [20_000] * 2 + [
        0
    ]
    assert limit.used_by(section="TR", length_mm=10_000, pours=2) == 20_000


def test_pours_are_held_against_daily_limits_and_previous_pours():
    verify(PROBLEM, POURS)
    with pytest.raises(InvalidPlan):
        verify(PROBLEM, [PREVIOUS_POUR, replace(PREVIOUS_POUR, form="F1")])

    figures = measure(PROBLEM, POURS)
    assert (figures.changed_pours, figures.open_order_days, figures.order_pours) == (0, 3, 2)
    assert figures.first_days == {"A": 1}
    assert figures.daily_load == {"crew": (15, 0, 15)}
    assert figures.score(Goal.WHOLE_ORDERS) == (0, 3, 3, 23_900)
    assert len(figures.score(PROBLEM)) == len(PROBLEM.levels)
    assert measure(PROBLEM, POURS[1:]).changed_pours == 1


def test_a_problem_file_with_the_new_fields_is_read_and_written():
    assert problem_from_json(stored("problem.json")) == PROBLEM
    assert problem_from_json(json.loads(json.dumps(problem_to_json(PROBLEM)))) == PROBLEM


def test_solve_takes_its_new_options():
    plan = solve(PROBLEM, time_limit=30, start_from=POURS, stop_when_stalled=True)

    assert PREVIOUS_POUR in plan.pours
    assert measure(PROBLEM, plan.pours).finish_day == 3


def test_a_steel_list_looks_up_its_parts():
    assert STEEL.source_by_id["X1"] == STEEL.offcuts[0]
    assert STEEL.piece_by_id["P1"] == STEEL.pieces[0]
    assert STEEL.remainder_of(cut=CUTS[0]) == 595
    assert [STEEL.is_worth_keeping(length_mm=mm) for mm in (999, 1000)] == [False, True]


def test_cuts_are_verified_and_measured():
    verify_cuts(steel=STEEL, cuts=CUTS)
    with pytest.raises(InvalidPlan):
        verify_cuts(STEEL, CUTS[1:])

    figures = measure_cuts(steel=STEEL, cuts=CUTS)
    assert {name: getattr(figures, name) for name in FIELDS[CutFigures]} == FIELDS[CutFigures]


def test_steel_files_are_read_and_written():
    written = json.loads(json.dumps(steel_list_to_json(steel=STEEL)))
    plan_file = cutting_plan_to_json(plan=CuttingPlan(Status.OPTIMAL, CUTS, {"new_mm": 24_000}))

    assert steel_list_from_json(data=stored("steel_list.json")) == STEEL
    assert steel_list_from_json(written) == STEEL
    assert plan_file.items() >= stored("cutting_plan.json").items()
    with pytest.raises(ProblemError, match="kerf_mm"):
        steel_list_from_json(written | {"kerf_mm": -1})


def test_cut_takes_its_options():
    plan = cut(steel=STEEL, time_limit=30, workers=1, should_stop=lambda: False)

    assert plan.status is Status.OPTIMAL
    assert measure_cuts(STEEL, plan.cuts).new_mm == plan.bounds["new_mm"] == 24_000


def test_a_piece_that_no_bar_holds_is_an_answer():
    plan = cut(replace(STEEL, pieces=(Piece("P1", 12_001, 1),)))

    assert (plan.status, plan.found) == (Status.INFEASIBLE, False)
    assert isinstance(plan.reason, Message)


def test_limits_only_rise():
    assert limits.MAX_DAILY_LIMITS >= 100
    assert limits.MAX_AMOUNT >= 1_000_000_000
    assert limits.MAX_BAR_LENGTHS >= 100
    assert limits.MAX_FORM_DAYS >= 4_000_000
    assert limits.MAX_FILE_BYTES >= 2**30
