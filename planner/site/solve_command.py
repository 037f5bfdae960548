"""The `solve` command: problem files in, plan files out. It needs no database or Django."""

from planner.engine import Plan, Problem, measure, plan_to_json, problem_from_json
from planner.engine.solver import METHODS, solve

from .file_commands import Answer, answer_all, new_parser, parse


def main(argv: list[str]) -> int:
    parser = new_parser("solve", "Plan problem files.", noun="problem")
    parser.add_argument("--method", choices=METHODS, default="default")
    options = parse(parser, argv)

    def answer(problem: Problem) -> Answer:
        plan = solve(
            problem, time_limit=options.time_limit, method=options.method, workers=options.workers
        )
        return Answer(plan_to_json(plan), _summary(problem, plan))

    return answer_all(options, problem_from_json, answer)


def _summary(problem: Problem, plan: Plan) -> str:
    parts = [plan.status.value]
    if plan.found:
        figures = measure(problem, plan.pours)
        parts += [
            f"finish day {figures.finish_day}",
            f"lateness {figures.lateness}",
            f"pours {figures.pours}",
            f"idle {figures.idle_mm / 1000:.2f} m",
            f"loss {figures.loss_mm / 1000:.2f} m",
        ]
    parts.append(f"{plan.seconds:.2f} s.")

    sentences = [", ".join(parts)]
    if plan.reason:
        sentences.append(str(plan.reason))
    sentences += [str(note) for note in plan.notes]
    return " ".join(sentences)
