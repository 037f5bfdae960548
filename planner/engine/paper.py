"""The model of Prata, Pitombeira-Neto and Sales (2015), Eqs. 1–5, in the paper's notation.

Its periods are the open days. A form that is down, or does not accept the section, has no
capacity in that period.
"""

from contextlib import suppress
from dataclasses import replace
from itertools import islice

from ortools.sat.python import cp_model

from .messages import Message, gettext_noop, say
from .plan import Plan, Status
from .problem import Goal, Pour, Problem
from .search.calendar import Calendar
from .search.clock import Abandoned, Clock
from .search.or_tools import run_cp_sat
from .search.workload import NEVER, Workload

MAX_VARIABLES = 60_000


def solve_as_in_paper(work: Workload, least_finish: int, clock: Clock) -> Plan:
    """Eq. 1 is the same for every plan of one horizon, so this never says `optimal`."""
    problem = work.problem
    if reason := _beyond_the_model(work):
        return Plan(Status.UNKNOWN, reason=reason)
    (section,) = work.lines
    daily_mm = sum(form.capacity_mm for form in work.forms_for[section])
    formula = -(-work.length_mm // daily_mm)  # total length ÷ daily capacity, rounded up
    t = max(formula, _periods_until(work, least_finish))
    longest = _periods_until(work, problem.horizon_days) if problem.horizon_days else NEVER

    with suppress(Abandoned):
        while t <= longest and not clock.expired:
            if len(work.forms) * len(work.line_by_id) * t > MAX_VARIABLES:
                text = gettext_noop(
                    "This problem is too large for the paper's model. Use the default method."
                )
                return Plan(Status.UNKNOWN, reason=say(text))
            days = list(islice(Calendar(work).open_days(1), t))
            # A horizon that resists for half the time is lengthened like one that is too short.
            status, pours = _solve(work, days, clock.share(1 if t == longest else 0.5))
            if pours:
                return Plan(Status.FEASIBLE, pours, notes=_notes(problem, formula, t))
            if status == cp_model.INFEASIBLE and (t == longest or _limits_conflict(work, clock)):
                return Plan(Status.INFEASIBLE)
            t += 1
    text = gettext_noop(
        "The paper's model found no plan in time. Raise the time limit or use the default method."
    )
    return Plan(Status.UNKNOWN, reason=say(text))


def _solve(
    work: Workload, days: list[int], clock: Clock, *, whole: bool = True
) -> tuple[cp_model.CpSolverStatus, tuple[Pour, ...]]:
    """Unless the days are the `whole` horizon, beams may be left for later."""
    problem, ((section, beams),) = work.problem, work.lines.items()
    forms = work.forms_for[section]
    c = {(i.id, k): 0 if k in i.down_days else i.capacity_mm for i in forms for k in days}
    model = cp_model.CpModel()

    # Eq. 4: x[i, k][j] beams of type j in form i in period k.
    x = {ik: {j: model.new_int_var(0, c[ik] // j.length_mm, "") for j in beams} for ik in c}
    lengths = [j.length_mm for j in beams]
    cast = {ik: cp_model.LinearExpr.weighted_sum(list(x[ik].values()), lengths) for ik in c}
    # Eq. 1: the empty space in all forms and periods.
    model.minimize(sum(c[ik] - cast[ik] for ik in c))
    # Eq. 2: the beams fit their form.
    for ik in c:
        clock.check()
        model.add(cast[ik] <= c[ik])
    # Eq. 3: the demand is met exactly.
    for j in beams:
        made = sum(x[ik][j] for ik in c)
        model.add(made == j.quantity if whole else made <= j.quantity)
    # Eq. 5: each period's loss is within its limit.
    for k, epsilon in enumerate(problem.max_loss_mm, start=1):
        if epsilon is not None and k in days:
            model.add(problem.usable_mm(k) - sum(cast[i.id, k] for i in forms) <= epsilon)

    solver = cp_model.CpSolver()
    solver.parameters.stop_after_first_solution = True  # by Eq. 3, Eq. 1 is the same for all
    # Filling period after period, long beams first, soon settles most problems. CP-SAT's own
    # search wanders among the equal forms and periods, but it is the better at proofs.
    in_turn = [x[i.id, k][j] for k in days for i in forms for j in beams]
    model.add_decision_strategy(in_turn, cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)
    solver.parameters.search_branching = cp_model.FIXED_SEARCH
    status = run_cp_sat(solver, model, replace(clock.share(0.4), workers=1))
    if status == cp_model.UNKNOWN:
        solver.parameters.search_branching = cp_model.AUTOMATIC_SEARCH
        status = run_cp_sat(solver, model, clock)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return status, ()
    layouts = {ik: tuple((j.id, n) for j in beams if (n := solver.value(x[ik][j]))) for ik in c}
    return status, tuple(Pour(i, k, layout) for (i, k), layout in layouts.items() if layout)


def _limits_conflict(work: Workload, clock: Clock) -> bool:
    """More periods cannot help if the limited ones are impossible by themselves."""
    days = list(work.shortfalls)
    return bool(days) and _solve(work, days, clock, whole=False)[0] == cp_model.INFEASIBLE


def _periods_until(work: Workload, last_day: int) -> int:
    return sum(day not in work.problem.closed_days for day in range(1, last_day + 1))


def _beyond_the_model(work: Workload) -> Message | None:
    """A rule that a plan from these equations could break."""
    problem, section = work.problem, next(iter(work.lines))
    first_day = next(Calendar(work).open_days(1))
    if problem.pinned_pours or problem.pinned_days:
        text = gettext_noop("The paper's model cannot keep pins. Use the default method.")
    elif len(work.lines) > 1:
        text = gettext_noop(
            "The paper's model cannot keep sections apart. "
            "Plan one section at a time or use the default method."
        )
    elif section.cure_days > 1:
        text = gettext_noop(
            "The paper's model cannot express curing for longer than a day. Use the default method."
        )
    elif section.gap_mm:
        text = gettext_noop(
            "The paper's model cannot express gaps between beams. Use the default method."
        )
    elif any(line.release_day > first_day for line in work.lines[section]):
        text = gettext_noop(
            "The paper's model cannot hold an order back until its release. Use the default method."
        )
    else:
        return None
    return say(text)


def _notes(problem: Problem, formula: int, periods: int) -> tuple[Message, ...]:
    notes = []
    if periods > formula:
        text = gettext_noop(
            "The horizon was lengthened. Working days by the paper's formula: {formula}. "
            "Used: {periods}."
        )
        notes.append(say(text, formula=formula, periods=periods))
    if any(order.due_day is not None for order in problem.orders):
        notes.append(say(gettext_noop("The paper's model has no due dates, so it ignored them.")))
    if problem.goal is not Goal.FINISH:
        text = gettext_noop("The paper's model only minimises loss, so it ignored the chosen goal.")
        notes.append(say(text))
    return tuple(notes)
