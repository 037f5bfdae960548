"""Play a month of arriving orders with each method. docs/benchmarks.md has the results."""

import argparse
from collections.abc import Sequence
from statistics import mean

from benchmarks.month.factory import Factory, Tally, arrivals
from benchmarks.month.methods import METHODS
from benchmarks.month.steel import CUTTERS, SteelTally, cut_a_month

HEADER = ("Method", "On time", "Changed pours a day", "Days open per order", "Form use")
STEEL_HEADER = ("Cutting", "Trusses", "Bought", "Scrap", "Most on the rack", "At the end")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=2, help="how many months")
    parser.add_argument("--load", type=float, default=0.95, help="orders ÷ what the forms hold")
    parser.add_argument("--scrap", type=float, default=0.01, help="the share of beams scrapped")
    parser.add_argument("--time-limit", type=float, default=2, help="seconds for each morning")
    parser.add_argument("--method", action="append", choices=METHODS, help="default: all")
    arguments = parser.parse_args()

    _print_header(HEADER)
    played = []
    for name in arguments.method or METHODS:
        months = []
        for seed in range(arguments.seeds):
            factory = Factory(arrivals(seed, arguments.load), seed, arguments.scrap)
            months.append(factory.play(METHODS[name], arguments.time_limit))
        _print_row([name, *_figures(months)])
        played.append(months)

    # Every cutter gets the days as the first method cast them.
    _print_header(STEEL_HEADER)
    for name, cutter in CUTTERS.items():
        tallies = [cut_a_month(month.lengths_cast, cutter) for month in played[0]]
        _print_row([name, *_steel_figures(tallies)])


def _print_header(titles: Sequence[str]) -> None:
    print()
    _print_row(titles)
    print("|---|" + "--:|" * (len(titles) - 1))


def _print_row(cells: Sequence[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def _steel_figures(months: list[SteelTally]) -> list[str]:
    return [
        f"{mean(month.pieces_mm for month in months) / 1000:,.0f} m",
        f"{mean(month.bought_mm for month in months) / 1000:,.0f} m",
        f"{mean(month.scrap_mm for month in months) / 1000:,.0f} m",
        f"{mean(month.largest_rack for month in months):.0f}",
        f"{mean(month.on_racks for month in months):.0f}",
    ]


def _figures(months: list[Tally]) -> list[str]:
    return [
        f"{mean(month.on_time / month.orders for month in months):.1%}",
        f"{mean(month.changed_pours / month.mornings for month in months):.1f}",
        f"{mean(month.open_days / month.orders for month in months):.1f}",
        f"{mean(month.beams_mm / month.poured_mm for month in months):.1%}",
    ]


main()
