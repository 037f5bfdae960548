"""The `cut` command: steel lists in, cutting plans out. It needs no database or Django."""

from planner.engine import (
    CuttingPlan,
    SteelList,
    cutting_plan_to_json,
    measure_cuts,
    steel_list_from_json,
)
from planner.engine.solver import cut

from .file_commands import Answer, answer_all, new_parser, parse


def main(argv: list[str]) -> int:
    options = parse(new_parser("cut", "Cut steel lists.", noun="list"), argv)

    def answer(steel: SteelList) -> Answer:
        plan = cut(steel, time_limit=options.time_limit, workers=options.workers)
        return Answer(cutting_plan_to_json(plan), _summary(steel, plan))

    return answer_all(options, steel_list_from_json, answer)


def _summary(steel: SteelList, plan: CuttingPlan) -> str:
    if not plan.found:
        return f"{plan.status.value}, {plan.seconds:.2f} s. {plan.reason}"

    figures = measure_cuts(steel, plan.cuts)
    parts = [
        plan.status.value,
        f"bars {figures.bars}",
        f"new steel {figures.new_mm / 1000:.2f} m",
        f"offcuts taken {figures.offcuts_taken}",
        f"scrap {figures.scrap_mm / 1000:.2f} m",
        f"{plan.seconds:.2f} s.",
    ]
    return ", ".join(parts)
