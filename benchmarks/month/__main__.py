"""Play a month of arriving orders with each method. docs/benchmarks.md has the results."""

import argparse
from statistics import mean

from benchmarks.month.factory import Factory, Tally, arrivals
from benchmarks.month.methods import METHODS

HEADER = ("Method", "On time", "Changed pours a day", "Days open per order", "Form use")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=2, help="how many months")
    parser.add_argument("--load", type=float, default=0.95, help="orders ÷ what the forms hold")
    parser.add_argument("--time-limit", type=float, default=2, help="seconds for each morning")
    parser.add_argument("--method", action="append", choices=METHODS, help="default: all")
    arguments = parser.parse_args()

    print(f"| {' | '.join(HEADER)} |\n|---|--:|--:|--:|--:|")
    for name in arguments.method or METHODS:
        months = []
        for seed in range(arguments.seeds):
            factory = Factory(arrivals(seed, arguments.load), seed)
            months.append(factory.play(METHODS[name], arguments.time_limit))
        print(f"| {name} | {' | '.join(_figures(months))} |", flush=True)


def _figures(months: list[Tally]) -> list[str]:
    return [
        f"{mean(month.on_time / month.orders for month in months):.1%}",
        f"{mean(month.changed_pours / month.mornings for month in months):.1f}",
        f"{mean(month.open_days / month.orders for month in months):.1f}",
        f"{mean(month.beams_mm / month.poured_mm for month in months):.1%}",
    ]


main()
