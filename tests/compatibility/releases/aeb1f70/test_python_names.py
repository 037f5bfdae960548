"""A program written against the Python names of release aeb1f70. It has to pass unedited."""

import json
from dataclasses import replace

import pytest

from planner import engine
from planner.engine import (
    Demand,
    Figures,
    Form,
    Goal,
    InvalidPlan,
    Message,
    Order,
    Plan,
    Pour,
    Problem,
    ProblemError,
    Section,
    Status,
    StockTarget,
    late_causes,
    least_days,
    limits,
    measure,
    plan_from_json,
    plan_to_json,
    problem_from_json,
    problem_to_json,
    verify,
)
from planner.engine.solver import promise, solve

FIRST_POUR = Pour(form="F1", day=1, beams=(("L1", 2),))
POURS = (FIRST_POUR, Pour("F1", 4, (("L1", 2), ("S1", 1))))

# Each record's fields, in the order in which its constructor takes them.
FIELDS = {
    Form: {
        "id": "F1",
        "capacity_mm": 11_950,
        "sections": frozenset({"TR"}),
        "down_days": frozenset({3}),
    },
    Section: {"id": "TR", "cure_days": 2, "gap_mm": 10},
    Order: {"id": "A", "due_day": 4, "release_day": 1, "weight": 3},
    Demand: {"id": "L1", "section": "TR", "length_mm": 5000, "quantity": 4, "order": "A"},
    StockTarget: {"id": "S1", "section": "TR", "length_mm": 1500, "quantity": 1},
    Pour: {"form": "F1", "day": 1, "beams": (("L1", 2),)},
    Message: {"text": "Ready on {day}.", "values": {"day": 2}},
    Plan: {
        "status": Status.FEASIBLE,
        "pours": POURS,
        "bounds": {"finish_day": 5},
        "seconds": 0.25,
        "reason": Message("Why."),
        "notes": (Message("A note."),),
    },
    # Those of POURS.
    Figures: {
        "lateness": 3,
        "finish_day": 5,
        "occupied_mm_days": 47_800,
        "pours": 2,
        "poured_mm": 23_900,
        "idle_mm": 3900,
        "loss_mm": 4800,
        "daily_loss_mm": (1950, 1950, 0, 450, 450, 0),
        "lead_days": 5,
        "yard_beam_days": 4,
        "stock_beams": 1,
        "stock_mm": 1500,
        "ready_days": {"A": 5},
        "late_days": {"A": 1},
    },
}
FIELDS[Problem] = {
    "forms": (Form(**FIELDS[Form]),),
    "sections": (Section(**FIELDS[Section]),),
    "demands": (Demand(**FIELDS[Demand]),),
    "orders": (Order(**FIELDS[Order]),),
    "closed_days": frozenset({6}),
    "horizon_days": 6,
    "max_loss_mm": (2000, None),
    "goal": Goal.IDLE,
    "stock_targets": (StockTarget(**FIELDS[StockTarget]),),
    "pinned_pours": (FIRST_POUR,),
    "pinned_days": frozenset({1}),
}
PROBLEM = Problem(**FIELDS[Problem])
PROBLEM_FILE = {
    "forms": [{"id": "F1", "capacity_mm": 11_950, "sections": ["TR"], "down_days": [3]}],
    "sections": [{"id": "TR", "cure_days": 2, "gap_mm": 10}],
    "demands": [{"id": "L1", "section": "TR", "length_mm": 5000, "quantity": 4, "order": "A"}],
    "orders": [{"id": "A", "due_day": 4, "release_day": 1, "weight": 3}],
    "closed_days": [6],
    "horizon_days": 6,
    "max_loss_mm": [2000, None],
    "goal": "idle",
    "stock_targets": [{"id": "S1", "section": "TR", "length_mm": 1500, "quantity": 1}],
    "pinned_pours": [{"form": "F1", "day": 1, "beams": [{"demand": "L1", "count": 2}]}],
    "pinned_days": [1],
}
PLAIN_PROBLEM = Problem((Form("F1", 11_950),), (Section("TR"),), (Demand("L1", "TR", 5000, 4),))


def test_every_name_is_still_exported():
    records = {record.__name__ for record in FIELDS}
    others = {"Goal", "Status", "InvalidPlan", "ProblemError"}
    functions = {"late_causes", "least_days", "measure", "verify"}
    files = {"plan_from_json", "plan_to_json", "problem_from_json", "problem_to_json"}

    assert records | others | functions | files <= set(engine.__all__)


@pytest.mark.parametrize("record", FIELDS, ids=lambda record: record.__name__)
def test_a_record_takes_its_fields_by_name_or_in_order(record):
    fields = FIELDS[record]
    made = record(**fields)

    assert made == record(*fields.values())
    assert {name: getattr(made, name) for name in fields} == fields


def test_fields_that_are_left_out_keep_their_defaults():
    assert Form("F1", 100) == Form("F1", 100, None, frozenset())
    assert Section("TR") == Section("TR", 1, 0)
    assert Order("A") == Order("A", None, 1, 1)
    assert Demand("L1", "TR", 100, 1).order is None
    assert Message("Text.").values == {}
    assert Plan(Status.UNKNOWN) == Plan(Status.UNKNOWN, (), {}, 0.0, None, ())
    assert Problem((), (), ()) == Problem(
        (), (), (), (), frozenset(), None, (), Goal.FINISH, (), (), frozenset()
    )


def test_goals_and_statuses_are_their_texts():
    goals = [Goal.FINISH, Goal.IDLE, Goal.LEAD_TIME, Goal.JUST_IN_TIME]
    statuses = [Status.OPTIMAL, Status.FEASIBLE, Status.INFEASIBLE, Status.UNKNOWN]

    assert goals == ["finish", "idle", "lead_time", "just_in_time"]
    assert Goal.FINISH.levels == ("lateness", "finish_day", "occupied_mm_days")
    assert statuses == ["optimal", "feasible", "infeasible", "unknown"]
    assert [Plan(status).found for status in statuses] == [True, True, False, False]


def test_a_problem_looks_up_its_parts():
    demand = PROBLEM.beam_by_id["L1"]

    assert PROBLEM.form_by_id["F1"].accepts(section="TR")
    assert not PROBLEM.form_by_id["F1"].accepts("VP")
    assert PROBLEM.order_of(beam=demand) == PROBLEM.order_by_id["A"]
    assert PROBLEM.section_of(pour=FIRST_POUR) == PROBLEM.section_by_id["TR"]
    assert list(PROBLEM.days_of(pour=FIRST_POUR)) == [1, 2]
    assert [PROBLEM.usable_mm(day=day) for day in (1, 3, 6)] == [11_950, 0, 0]


def test_a_message_reads_in_english():
    message = Message("{length_mm} on {day}", {"length_mm": 2350, "day": 3})

    assert str(message) == "2.35 m on day 3"


def test_a_malformed_problem_names_its_field():
    with pytest.raises(ProblemError, match="capacity_mm") as refusal:
        Form("F1", 11.95)

    assert isinstance(refusal.value, ValueError)
    assert isinstance(refusal.value.message, Message)


def test_pours_are_verified_measured_and_explained():
    verify(problem=PROBLEM, pours=POURS)
    with pytest.raises(InvalidPlan) as refusal:
        verify(PROBLEM, [FIRST_POUR])
    assert isinstance(refusal.value.message, Message)

    figures = measure(problem=PROBLEM, pours=POURS)
    assert {name: getattr(figures, name) for name in FIELDS[Figures]} == FIELDS[Figures]
    assert figures.score(goal=Goal.IDLE) == (3, 3900, 5)

    assert isinstance(late_causes(problem=PROBLEM, pours=POURS)["A"], Message)
    assert least_days(problem=PLAIN_PROBLEM) == 2


def test_files_are_written_and_read():
    plan = Plan(**FIELDS[Plan])
    plan_file = json.loads(json.dumps(plan_to_json(plan=plan)))
    problem_file = json.loads(json.dumps(problem_to_json(problem=PROBLEM)))

    assert problem_from_json(data=PROBLEM_FILE) == PROBLEM
    assert problem_from_json(problem_file) == PROBLEM
    assert plan_from_json(data=plan_file) == plan
    assert plan_file["reason"] == "Why."
    assert plan_file["notes"] == ["A note."]
    assert {"reason_message", "note_messages"} <= plan_file.keys()


def test_solve_takes_its_options():
    plan = solve(
        problem=PROBLEM,
        time_limit=30,
        method="default",
        workers=1,
        should_stop=lambda: False,
        on_progress=lambda better: verify(PROBLEM, better.pours),
    )

    assert plan.status is Status.OPTIMAL
    assert plan.bounds["finish_day"] == 5
    assert measure(PROBLEM, plan.pours).score(Goal.IDLE) == (3, 3900, 5)


def test_solve_has_the_paper_method_and_no_other():
    plan = solve(PLAIN_PROBLEM, method="paper")

    assert measure(PLAIN_PROBLEM, plan.pours).finish_day == 2
    with pytest.raises(ValueError, match="method"):
        solve(PLAIN_PROBLEM, method="guess")


def test_a_problem_without_a_plan_is_an_answer():
    plan = solve(replace(PLAIN_PROBLEM, horizon_days=1))

    assert plan.status is Status.INFEASIBLE
    assert isinstance(plan.reason, Message)


def test_promise_fits_an_order_in():
    enquiry = Demand("L2", "TR", 5000, 2, "B")
    problem = replace(
        PROBLEM,
        demands=(*PROBLEM.demands, enquiry),
        orders=(*PROBLEM.orders, Order("B")),
        horizon_days=None,
    )

    plan = promise(
        problem=problem,
        order="B",
        schedule=POURS,
        use_slack=True,
        time_limit=1.0,
        workers=1,
        should_stop=lambda: False,
    )

    assert measure(problem, plan.pours).ready_days == {"A": 5, "B": 8}
    with pytest.raises(ValueError, match="no-such-order"):
        promise(problem, "no-such-order", POURS)


def test_limits_only_rise():
    assert limits.MAX_BEAMS >= 1_000_000
    assert limits.MAX_DEMANDS >= 100_000
    assert limits.MAX_FORMS >= 5_000
    assert limits.MAX_SECTIONS >= 1_000
    assert limits.MAX_DAYS >= 10_000
    assert limits.MAX_WORK_DAYS >= 100_000
    assert limits.MAX_CURE_DAYS >= 365
    assert limits.MAX_LENGTH_MM >= 500_000
    assert limits.MAX_WEIGHT >= 1_000_000
    assert limits.MAX_PLAN_DAYS >= 365_010_000
