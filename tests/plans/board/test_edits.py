import pytest

from orders import book
from orders.models import Section
from planner import engine
from planner.common.refusal import Refusal
from planner.plans import planning, wording
from planner.plans.board import edits
from planner.plans.models import Plan
from planner.plans.schedule import release
from planner.plans.snapshot.bridge import Snapshot
from planner.plant.models import DailyLimit, Downtime
from tests import factory
from tests.plans.board.using import Board, lengths, pour_at


def test_a_moved_pour_is_pinned_and_the_plan_is_no_longer_proven(board, plan):
    assert wording.verdict(plan).text == "Best possible"
    answer = board.move(("F1", 0), ("F1", 3))
    plan.refresh_from_db()
    assert pour_at(plan, "F1", 3).pinned
    assert (plan.finish_date, plan.figures["late_orders"]) == (factory.day(3), 1)
    assert "Edited by hand, not proven best" in answer["html"]


def test_moving_onto_a_pour_swaps_the_two_and_redraws_only_their_rows(planner, plan):
    factory.forms(1)
    plan = factory.plan()
    before = lengths(plan)
    answer = Board(planner, plan).move(("F1", 0), ("F2", 0))
    assert (lengths(plan)["F1", 0], lengths(plan)["F2", 0]) == (before["F2", 0], before["F1", 0])
    assert answer["html"].count('<tr id="form-') == 2


def test_swapping_two_equal_pours_pins_them(planner, plant):
    factory.order({11_000: 2})
    plan = factory.plan()
    board = Board(planner, plan)

    board.move(("F1", 0), ("F2", 0))
    assert [pour.pinned for pour in plan.pours.all()] == [True, True]
    board.undo()
    assert [pour.pinned for pour in plan.pours.all()] == [False, False]


def test_the_preview_says_what_the_drop_then_does_and_changes_nothing(board, plan):
    before = lengths(plan)
    preview = board.preview(("F1", 0), ("F2", 1))["says"]
    assert lengths(plan) == before

    what, _, dates = preview.partition(". ")
    assert what.startswith("Swap with the pour in F2")
    assert dates.startswith("Order 1: Can leave")
    assert "1 day late (was " in dates
    assert board.move(("F1", 0), ("F2", 1))["says"].endswith(dates)


def test_beams_that_do_not_fit_are_refused_with_the_verifiers_reason(board, plan):
    before = lengths(plan)
    for ask in (board.preview, board.move):
        answer = ask(("F1", 0, 7000), ("F1", 1))
        assert answer["refused"]
        assert "need 15.00 m, but it holds 11.95 m" in answer["says"]
    assert lengths(plan) == before


def test_beams_are_exchanged_for_as_few_as_make_room(planner, plant):
    factory.order({5900: 4}, due=1)
    factory.order({2900: 8}, due=2)
    plan = factory.plan()
    board = Board(planner, plan)
    assert "1 × 5.90 m for 2 × 2.90 m" in board.preview(("F1", 0, 5900), ("F2", 1, 2900))["says"]
    board.move(("F1", 0, 5900), ("F2", 1, 2900))
    assert (lengths(plan)["F1", 0], lengths(plan)["F2", 1]) == (11_700, 11_700)


def test_beams_moved_to_an_empty_form_start_a_pour(planner, plant):
    factory.order({2000: 5})
    plan = factory.plan()
    board, form = Board(planner, plan), plan.pours.get().form.name
    assert "only 5" in board.move((form, 0, 2000), (form, 1), count=6)["says"]
    board.move((form, 0, 2000), (form, 1), count=2)
    assert sorted(lengths(plan).values()) == [4000, 6000]


def test_a_pour_may_slide_along_its_own_curing_days_but_not_into_anothers(planner, plant):
    Section.objects.update(cure_days=3)
    factory.order({7000: 2})
    board = Board(planner, factory.plan())
    assert "would hold two pours" in board.move(("F1", 0), ("F2", 1))["says"]
    assert "refused" not in board.move(("F1", 0), ("F1", 1))


def test_a_daily_limit_allows_a_swap_but_no_further_pour(planner, plant):
    DailyLimit.objects.create(kind="pours", most=1)
    factory.order({7000: 2})
    plan = factory.plan()
    board = Board(planner, plan)
    first, second = sorted(lengths(plan), key=lambda place: place[1])
    beside = ({"F1": "F2", "F2": "F1"}[first[0]], 0)
    assert "over the daily limit" in board.move(second, beside)["says"]
    assert "refused" not in board.move(second, first)


def test_a_pour_cannot_move_to_the_past_or_in_a_schedule(board, plan, time_machine):
    assert "before the plan starts" in board.move(("F1", 0), ("F1", -1))["says"]
    factory.released(plan)
    assert "released plan cannot be edited" in board.move(("F1", 0), ("F1", 4))["says"]

    draft = planning.revise(None)
    pour = pour_at(draft, "F1", 1)
    time_machine.move_to(factory.day(2))
    with pytest.raises(Refusal, match="has passed"):
        factory.move_pour(pour, pour.form, draft.start_date)


def test_undo_brings_back_the_pours_the_pins_and_the_proof(planner, plan):
    edits.pin_pour(pour_at(plan, "F1", 0), True)
    plan = factory.solve(planning.solve_again(None, plan))

    def state():
        now = Plan.objects.get(pk=plan.pk)
        snapshot = Snapshot.load(now)
        engine.verify(snapshot.problem(), list(snapshot.pours().values()))
        pinned = set(now.pours.filter(pinned=True).values_list("form", "date"))
        dates = now.leave_dates()
        return lengths(now), pinned, dates, now.figures, wording.verdict(now), snapshot.problem()

    board = Board(planner, plan)
    states = [state()]
    for source, target in [(("F1", 0), ("F2", 1)), (("F2", 1, 7000), ("F2", 5))]:
        assert "refused" not in board.move(source, target)
        states.append(state())

    for earlier in reversed(states[:-1]):
        board.undo()
        assert state() == earlier
    assert board.undo()["says"] == "There is no move to undo."


def test_a_review_is_void_after_an_undo_and_another_move(board, plan):
    board.move(("F1", 0), ("F1", 3))
    plan.refresh_from_db()
    seal = release.review(plan).seal
    board.undo()
    board.move(("F1", 0), ("F1", 4))
    with pytest.raises(Refusal, match="Something changed"):
        release.release_plan(None, plan, seal)


def test_a_second_planner_or_click_is_refused_and_shown_the_plan_as_it_is(planner, board, plan):
    behind = Board(planner, plan)
    board.move(("F1", 0), ("F2", 1))
    swapped = lengths(plan)

    for act in (lambda: behind.move(("F1", 0), ("F2", 1)), behind.undo):
        behind.revision = 0
        answer = act()
        assert "edited in the meantime" in answer["says"]
        assert 'id="board-table"' in answer["html"]
        assert lengths(plan) == swapped

    assert "refused" not in behind.undo()


def test_the_board_keeps_its_columns_until_a_pour_reaches_the_last(board):
    board.query = f"?until={factory.day(8)}"
    row = board.move(("F1", 1), ("F1", 4))["html"]
    assert ('id="board-table"' in row, row.count("<td")) == (False, 9)

    table = board.move(("F1", 4), ("F1", 8))["html"]
    assert ('id="board-table"' in table, table.count("<td")) == (True, 2 * 16)


def test_a_day_that_a_move_empties_leads_to_the_new_last_day(board, plan):
    board.move(("F1", 1), ("F1", 4))
    board.query = f"?day={factory.day(4)}"
    assert board.undo()["location"].endswith(f"/days/{factory.day(1)}/")


@pytest.mark.parametrize(
    "fields",
    [
        {"source": ""},
        {"source": "2027-02-30_1"},
        {"source": "9999-12-31_1"},
        {"target": "9999-12-31_1"},
        {"target": "0001-01-01_1"},
        {"target": f"2027-01-01_{'9' * 30}"},
        {"count": "0"},
        {"count": "1.5"},
        {"count": "9" * 17},
        {"revision": "x"},
    ],
)
def test_a_mangled_move_is_refused(board, plan, fields):
    before = lengths(plan)
    assert board.move(("F1", 0, 7000), ("F1", 1, 8000), **fields)["refused"]
    assert lengths(plan) == before


def test_solving_again_keeps_the_pins_and_plans_the_rest(board, plan):
    board.move(("F1", 1), ("F2", 4))
    board.pin(0)
    plan.refresh_from_db()
    again = factory.solve(planning.solve_again(None, plan))
    assert lengths(again)["F2", 4] == 8000
    assert (again.pinned_days, again.pours.count()) == ([1], 4)
    assert wording.verdict(again).text == "Best possible with these pins"


def test_the_schedule_is_pinned_on_its_board(board, plan):
    factory.released(plan)
    assert 'aria-pressed="true"' in board.pin(1, form=plan.forms.get(name="F2").pk)["html"]
    assert pour_at(plan, "F2", 1).pinned
    assert board.pin(1, form="x")["refused"]


def test_a_pin_that_no_longer_holds_is_dropped_with_a_note(plan):
    broken, unwanted = pour_at(plan, "F1", 0), pour_at(plan, "F2", 1)
    edits.pin_pour(broken, True)
    edits.pin_pour(unwanted, True)
    Downtime.objects.create(form=broken.form.form, first_day=broken.date, last_day=broken.date)
    book.cancel_order(None, unwanted.batches.get().line.order.order)
    again = factory.solve(planning.solve_again(None, plan))
    assert again.found
    assert ["is gone" in wording.say(note, again) for note in again.notes] == [True, True]


def test_the_schedule_is_edited_through_a_draft_equal_to_it(plan):
    factory.released(plan)
    draft = planning.revise(None)
    assert draft.is_draft
    assert [*Snapshot.load(draft).pours().values()] == [*Snapshot.load(plan).pours().values()]


def test_a_pin_is_named_as_the_cause_even_of_an_order_that_was_late_anyway(plant):
    factory.order({7000: 3}, due=1)
    pour = factory.plan().pours.latest("date")
    factory.move_pour(pour, pour.form, factory.day(10))
    again = factory.solve(planning.solve_again(None, pour.plan))
    assert "pinned" in wording.say(again.orders.get().cause, again)
