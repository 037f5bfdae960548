"""The model of Prata, Pitombeira-Neto and Sales (2015), Eqs. 1–5, in the paper's notation.

Its periods are the open days. A form that is down, or does not accept the section, has no
capacity in that period.

    i  a form       c[i, k]     the capacity of form i in period k
    j  a beam type  x[i, k][j]  the beams of type j in form i in period k
    k  a period     epsilon     the most loss that a period may have
"""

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
    """Find a plan in as few periods as the model allows in the time.

    Eq. 1 is the same for every plan of one horizon, so this never says `optimal`.
    """
    reason = _beyond_the_model(work)
    if reason:
        return Plan(Status.UNKNOWN, reason=reason)

    try:
        return _lengthen_until_solved(work, least_finish, clock)
    except Abandoned:
        return _out_of_time()


def _lengthen_until_solved(work: Workload, least_finish: int, clock: Clock) -> Plan:
    problem = work.problem
    by_formula = _periods_by_formula(work)
    periods = max(by_formula, _periods_until(work, least_finish))
    most_periods = _periods_until(work, problem.horizon_days) if problem.horizon_days else NEVER

    while periods <= most_periods and not clock.expired:
        variables = len(work.forms) * len(work.line_by_id) * periods
        if variables > MAX_VARIABLES:
            text = gettext_noop(
                "This problem is too large for the paper's model. Use the default method."
            )
            return Plan(Status.UNKNOWN, reason=say(text))

        # A horizon that resists for half the time is lengthened like one that is too short.
        is_last_try = periods == most_periods
        share = 1 if is_last_try else 0.5
        days = list(islice(Calendar(work).open_days(1), periods))
        status, pours = _solve(work, days, clock.share(share))

        if pours:
            return Plan(Status.FEASIBLE, pours, notes=_notes(problem, by_formula, periods))
        if status == cp_model.INFEASIBLE and (is_last_try or _limits_conflict(work, clock)):
            return Plan(Status.INFEASIBLE)
        periods += 1

    return _out_of_time()


def _out_of_time() -> Plan:
    text = gettext_noop(
        "The paper's model found no plan in time. Raise the time limit or use the default method."
    )
    return Plan(Status.UNKNOWN, reason=say(text))


def _solve(
    work: Workload, days: list[int], clock: Clock, *, whole: bool = True
) -> tuple[cp_model.CpSolverStatus, tuple[Pour, ...]]:
    """Solve for these periods. Unless they are the `whole` horizon, beams may be left for later."""
    problem = work.problem
    (section,) = work.lines
    beams = work.lines[section]
    forms = work.forms_for[section]
    model = cp_model.CpModel()

    c = {}
    for form in forms:
        for k in days:
            c[form.id, k] = 0 if k in form.down_days else form.capacity_mm

    # Eq. 4: beams come in whole numbers.
    x = {}
    cast = {}  # the length of the beams in form i in period k
    lengths = [j.length_mm for j in beams]
    for i, k in c:
        x[i, k] = {j: model.new_int_var(0, c[i, k] // j.length_mm, "") for j in beams}
        cast[i, k] = cp_model.LinearExpr.weighted_sum(list(x[i, k].values()), lengths)

    # Eq. 1: the empty space in all forms and periods.
    model.minimize(sum(c[i, k] - cast[i, k] for i, k in c))

    # Eq. 2: the beams fit their form.
    for i, k in c:
        clock.check()
        model.add(cast[i, k] <= c[i, k])

    # Eq. 3: the demand is met exactly.
    for j in beams:
        made = sum(x[i, k][j] for i, k in c)
        if whole:
            model.add(made == j.quantity)
        else:
            model.add(made <= j.quantity)

    # Eq. 5: each period's loss is within its limit.
    for k, epsilon in enumerate(problem.max_loss_mm, start=1):
        if epsilon is not None and k in days:
            cast_in_period = sum(cast[form.id, k] for form in forms)
            model.add(problem.usable_mm(k) - cast_in_period <= epsilon)

    solver = cp_model.CpSolver()
    in_turn = [x[form.id, k][j] for k in days for form in forms for j in beams]
    status = _run(solver, model, in_turn, clock)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return status, ()

    pours = []
    for i, k in c:
        counts = {j.id: solver.value(x[i, k][j]) for j in beams}
        layout = tuple((beam_id, count) for beam_id, count in counts.items() if count)
        if layout:
            pours.append(Pour(form=i, day=k, beams=layout))
    return status, tuple(pours)


def _run(
    solver: cp_model.CpSolver,
    model: cp_model.CpModel,
    in_turn: list[cp_model.IntVar],
    clock: Clock,
) -> cp_model.CpSolverStatus:
    """Look for any solution: first by filling the variables in turn, then by CP-SAT's search."""
    solver.parameters.stop_after_first_solution = True  # by Eq. 3, Eq. 1 is the same for all

    # Filling period after period, long beams first, soon settles most problems.
    model.add_decision_strategy(in_turn, cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)
    solver.parameters.search_branching = cp_model.FIXED_SEARCH
    status = run_cp_sat(solver, model, replace(clock.share(0.4), workers=1))
    if status != cp_model.UNKNOWN:
        return status

    # CP-SAT's own search wanders among the equal forms and periods, but it is the better at proofs.
    solver.parameters.search_branching = cp_model.AUTOMATIC_SEARCH
    return run_cp_sat(solver, model, clock)


def _limits_conflict(work: Workload, clock: Clock) -> bool:
    """More periods cannot help if the limited ones are impossible by themselves."""
    days = list(work.shortfalls)
    if not days:
        return False

    status, _pours = _solve(work, days, clock, whole=False)
    return status == cp_model.INFEASIBLE


def _periods_by_formula(work: Workload) -> int:
    """The paper's horizon: the total length ÷ the daily capacity, rounded up."""
    (section,) = work.lines
    daily_mm = sum(form.capacity_mm for form in work.forms_for[section])
    return (work.length_mm + daily_mm - 1) // daily_mm


def _periods_until(work: Workload, last_day: int) -> int:
    open_days = set(range(1, last_day + 1)) - work.problem.closed_days
    return len(open_days)


def _beyond_the_model(work: Workload) -> Message | None:
    """A rule that a plan from these equations could break."""
    problem = work.problem
    section = next(iter(work.lines))
    first_day = next(Calendar(work).open_days(1))

    if problem.pinned_pours or problem.pinned_days:
        text = gettext_noop("The paper's model cannot keep pins. Use the default method.")
    elif problem.daily_limits:
        text = gettext_noop(
            "The paper's model cannot express daily limits. Use the default method."
        )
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
    """Tell the planner where the plan departs from the paper, or from what was asked."""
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

    if problem.previous_pours:
        text = gettext_noop("The paper's model plans afresh, so it ignored the previous pours.")
        notes.append(say(text))

    return tuple(notes)
