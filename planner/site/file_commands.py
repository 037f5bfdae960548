"""What `solve` and `cut` share: files in, answers of the same names out. No Django."""

import argparse
import json
import math
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from planner.engine import limits
from planner.engine.json_reading import parse_json

Question = TypeVar("Question")


class Answer(NamedTuple):
    data: dict[str, Any]
    summary: str


def new_parser(command: str, description: str, noun: str) -> argparse.ArgumentParser:
    """The options of both commands. `noun` is what one of the command's files holds."""
    parser = argparse.ArgumentParser(prog=f"castplan {command}", description=description)
    parser.add_argument("files", type=Path, nargs="+", metavar=f"{noun.upper()}.json")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="for the plans")
    parser.add_argument(
        "--time-limit", type=float, default=10, metavar="SECONDS", help=f"per {noun} (default: 10)"
    )
    parser.add_argument("--workers", type=int, metavar="N", help="threads (default: one per core)")
    parser.set_defaults(noun=noun)
    return parser


def parse(parser: argparse.ArgumentParser, argv: list[str]) -> argparse.Namespace:
    """Check the options, and make the folder for the answers."""
    options = parser.parse_args(argv)
    noun = options.noun

    if not 0 < options.time_limit < math.inf:
        parser.error("--time-limit must be more than 0 seconds")
    if options.workers is not None and options.workers < 1:
        parser.error("--workers must be at least 1")

    files = {path.resolve() for path in options.files}
    answers = {(options.out / path.name).resolve() for path in options.files}
    if files & answers:
        parser.error(f"a plan would overwrite its {noun}: choose another --out")
    if len(answers) < len(files):
        parser.error(f"two {noun}s have the same file name, so one plan would overwrite the other")

    try:
        options.out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(f"--out {options.out}: {error.strerror}")
    return options


def answer_all(
    options: argparse.Namespace,
    from_json: Callable[[Any], Question],
    answer: Callable[[Question], Answer],
) -> int:
    """Return 0 if every file was read and answered, else 1."""
    answered = [_answer_one(path, options.out, from_json, answer) for path in options.files]
    return 0 if all(answered) else 1


def _answer_one(
    path: Path,
    folder: Path,
    from_json: Callable[[Any], Question],
    answer: Callable[[Question], Answer],
) -> bool:
    try:
        question = from_json(parse_json(_read(path)))
    except (OSError, ValueError, RecursionError, MemoryError) as error:
        _complain(path, error)
        return False

    data, summary = answer(question)

    target = folder / path.name
    try:
        target.write_text(json.dumps(data) + "\n")
    except OSError as error:
        _complain(target, error)
        return False

    print(f"{path.name}: {summary}", flush=True)
    return True


def _read(path: Path) -> bytes:
    size = path.stat().st_size
    if size > limits.MAX_FILE_BYTES:
        raise ValueError(f"{size} bytes is over the limit of {limits.MAX_FILE_BYTES}.")
    return path.read_bytes()


def _complain(path: Path, error: Exception) -> None:
    match error:
        case OSError():
            cause = error.strerror
        case MemoryError():
            cause = "too large for this machine's memory"
        case json.JSONDecodeError() | UnicodeDecodeError() | RecursionError():
            cause = f"not valid JSON: {error}"
        case _:
            cause = str(error)
    print(f"{path}: {cause}", file=sys.stderr)
