"""The `solve` command: problem files in, plan files out. It needs no database or Django."""

import argparse
import json
import math
import sys
from pathlib import Path

from planner.engine import Plan, Problem, measure, plan_to_json, problem_from_json
from planner.engine.solver import METHODS, solve


def main(argv: list[str]) -> int:
    """Return 0 if every file was read and answered, else 1."""
    options = _parse(argv)
    answered = [_answer(path, options) for path in options.problems]
    return 0 if all(answered) else 1


def _answer(path: Path, options: argparse.Namespace) -> bool:
    """Solve one file and write its plan. Return whether both files could be used."""
    try:
        problem = problem_from_json(json.loads(path.read_bytes()))
    except (OSError, ValueError, RecursionError) as error:
        _complain(path, error)
        return False

    plan = solve(
        problem, time_limit=options.time_limit, method=options.method, workers=options.workers
    )

    target = options.out / path.name
    try:
        target.write_text(json.dumps(plan_to_json(plan)) + "\n")
    except OSError as error:
        _complain(target, error)
        return False

    print(f"{path.name}: {_summary(problem, plan)}", flush=True)
    return True


def _parse(argv: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="castplan solve", description="Plan problem files.")
    parser.add_argument("problems", type=Path, nargs="+", metavar="PROBLEM.json")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="for the plans")
    parser.add_argument(
        "--time-limit", type=float, default=10, metavar="SECONDS", help="per problem (default: 10)"
    )
    parser.add_argument("--method", choices=METHODS, default="default")
    parser.add_argument("--workers", type=int, metavar="N", help="threads (default: one per core)")
    options = parser.parse_args(argv)

    if not 0 < options.time_limit < math.inf:
        parser.error("--time-limit must be more than 0 seconds")
    if options.workers is not None and options.workers < 1:
        parser.error("--workers must be at least 1")

    problems = {path.resolve() for path in options.problems}
    plans = {(options.out / path.name).resolve() for path in options.problems}
    if problems & plans:
        parser.error("a plan would overwrite its problem: choose another --out")
    if len(plans) < len(problems):
        parser.error("two problems have the same file name, so one plan would overwrite the other")

    try:
        options.out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(f"--out {options.out}: {error.strerror}")
    return options


def _complain(path: Path, error: Exception) -> None:
    match error:
        case OSError():
            cause = error.strerror
        case json.JSONDecodeError() | UnicodeDecodeError() | RecursionError():
            cause = f"not valid JSON: {error}"
        case _:
            cause = str(error)
    print(f"{path}: {cause}", file=sys.stderr)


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
