"""Print quality, bound, time and peak memory for each method on each problem."""

import argparse
import json
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from fnmatch import fnmatch
from pathlib import Path

from planner.engine import Goal, Problem, problem_from_json

from .books import order_book
from .run import METHODS, run

ROW = "{:26} {:9} {:10} {:>26} {:>26} {:>7} {:>6} {:>5}"


def main() -> None:
    options = _parse_arguments()
    problems = _read(options.folder) if options.folder else _books()

    print(ROW.format("problem", "method", "status", "levels", "bounds", "first s", "s", "MB"))

    # A fresh process for each run, or one run's peak memory would hide the next one's.
    with ProcessPoolExecutor(max_workers=1, max_tasks_per_child=1) as pool:
        for name, problem in problems:
            if not fnmatch(name, options.match):
                continue
            if options.goal:
                problem = replace(problem, goal=options.goal)

            for method in options.methods:
                row = pool.submit(run, problem, method, options.time_limit).result()
                print(ROW.format(name, method, *row), flush=True)


def _parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.engine", description=__doc__)
    parser.add_argument(
        "folder", nargs="?", type=Path, help="problem files (default: made-up books)"
    )
    parser.add_argument("--time-limit", type=float, default=10, metavar="SECONDS")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--goal", type=Goal, choices=list(Goal), help="instead of each problem's")
    parser.add_argument("--match", default="*", help="a glob on the problems' names")
    return parser.parse_args()


def _books() -> Iterator[tuple[str, Problem]]:
    yield "small-700", order_book(700)
    yield "month-10k", order_book(10_000)
    yield "month-10k-centimetres", order_book(10_000, step_mm=10)
    yield "month-10k-mixed", order_book(10_000, mixed=True)
    yield "month-10k-overbooked", order_book(10_000, pressure=1.4)
    yield "month-100k", order_book(100_000)


def _read(folder: Path) -> Iterator[tuple[str, Problem]]:
    for path in sorted(folder.glob("*.json")):
        try:
            yield path.stem, problem_from_json(json.loads(path.read_bytes()))
        except ValueError as error:
            print(f"Skipped {path.name}: {error}", file=sys.stderr)


if __name__ == "__main__":
    main()
