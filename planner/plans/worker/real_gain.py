"""A replan that gains next to nothing is not worth new sheets, so the schedule stays."""

from dataclasses import replace

from planner import engine

# The share by which a figure has to fall before anyone on the floor would notice.
NOTICED = {
    "lateness": 0.0,
    "finish_day": 0.0,
    "occupied_mm_days": 0.01,
    "idle_mm": 0.10,
    "open_order_days": 0.10,
    "lead_days": 0.05,
    "yard_beam_days": 0.10,
}
MORE_STOCK = 0.25  # the share by which the stock beams have to rise


def or_the_schedule(problem: engine.Problem, answer: engine.Plan) -> engine.Plan:
    """The answer, unless the previous pours are still a whole plan and nearly as good."""
    previous = problem.previous_pours
    if not (answer.found and previous and _is_valid(problem, previous)):
        return answer

    before = engine.measure(problem, previous)
    after = engine.measure(problem, answer.pours)
    if _gains(problem, before, after):
        return answer

    # A level's bound holds among plans that tie on the levels before it, so later ones lapse.
    bounds = {}
    for level in problem.levels:
        bounds[level] = answer.bounds.get(level, 0)
        if getattr(before, level) != getattr(after, level):
            return replace(answer, pours=previous, bounds=bounds, status=engine.Status.FEASIBLE)
    return replace(answer, pours=previous)


def _is_valid(problem: engine.Problem, pours: tuple[engine.Pour, ...]) -> bool:
    try:
        engine.verify(problem, pours)
    except engine.InvalidPlan:
        return False
    return True


def _gains(problem: engine.Problem, before: engine.Figures, after: engine.Figures) -> bool:
    if after.stock_beams > (1 + MORE_STOCK) * before.stock_beams:
        return True

    for level in NOTICED.keys() & set(problem.levels):
        gain = getattr(before, level) - getattr(after, level)
        if gain > NOTICED[level] * getattr(before, level):
            return True
    return False
