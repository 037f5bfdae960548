"""The steps of the search for cuts. It ends as soon as the new steel meets its bound."""

import random
from collections import Counter
from contextlib import suppress

from ...messages import Message, gettext_noop, say
from ...plan import Status
from ...search.clock import Abandoned, Clock
from ...search.packing.cutting_stock import Column, CuttingStock, is_affordable
from ...search.packing.diving import Packing, pack
from ..steel_list import CuttingPlan, SteelList
from .arc_flow import ArcFlow
from .bar_mix import Prices, least_cost, nearest_mix
from .greedy import pack_greedily
from .job import Job
from .remainders import tidy_remainders

LEFTOVER_COST = 1000  # so high that a mix of bars that is even a little short shows as such
DIVES = 4  # between two tries of the exact model
PART_LENGTHS = 60  # about how many lengths are cut again at once, in a list too long to relax
PART_SECONDS = 1


def cut_steel(steel: SteelList, clock: Clock) -> CuttingPlan:
    if not any(piece.quantity for piece in steel.pieces):
        return CuttingPlan(Status.OPTIMAL, bounds={"new_mm": 0})
    if reason := _piece_too_long(steel):
        return CuttingPlan(Status.INFEASIBLE, bounds={"new_mm": 0}, reason=reason)

    job = Job(steel)
    search = _Search(job)
    search.run(clock.share(0.9))
    if search.packing is None:
        return _no_cuts(is_proven=search.is_proven)

    packing = tidy_remainders(job, search.packing, clock)
    status = Status.OPTIMAL if job.cost_of(packing) == search.bound else Status.FEASIBLE
    return CuttingPlan(status, job.cuts(packing), {"new_mm": search.bound})


def _piece_too_long(steel: SteelList) -> Message | None:
    lengths = [bar.length_mm for bar in steel.bars]
    lengths += [offcut.length_mm for offcut in steel.offcuts if offcut.quantity]
    longest_mm = max(lengths, default=0)

    for piece in steel.pieces:
        if piece.quantity and piece.length_mm > longest_mm:
            text = gettext_noop("Piece {piece} of {length_mm} is longer than every bar and offcut.")
            return say(text, piece=piece.id, length_mm=piece.length_mm)
    return None


def _no_cuts(is_proven: bool) -> CuttingPlan:
    """Only pieces that are longer than every bar can fail to find a place."""
    if is_proven:
        status = Status.INFEASIBLE
        text = gettext_noop(
            "There are too few offcuts for the pieces that no bar is long enough for."
        )
    else:
        status = Status.UNKNOWN
        text = gettext_noop(
            "No way was found in time to cut from the offcuts the pieces that no bar is long "
            "enough for."
        )
    return CuttingPlan(status, bounds={"new_mm": 0}, reason=say(text))


class _Search:
    def __init__(self, job: Job) -> None:
        """Make a first packing and a first bound, however little time there is."""
        self.job = job
        self.rng = random.Random(0)

        # Until there is a packing, the cost to beat is more than a bar for every piece.
        self.packing: Packing | None = None
        self.cost = 1 + max(bin.cost for bin in job.bins) * sum(job.counts)
        self.bound = 0
        self.prices: list[Prices] = []

        self._offer(pack_greedily(job))
        self._learn(Prices.by_length(job))

    @property
    def is_proven(self) -> bool:
        return self.bound >= self.cost

    def run(self, clock: Clock) -> None:
        job = self.job
        if self._goes_on(clock):
            self._offer(pack_greedily(job, clock.share(0.5)))

        if self._goes_on(clock) and is_affordable(job.sizes, job.counts, job.bins, clock.left):
            self._relax_and_dive(clock)

        while self._goes_on(clock) and self.packing and len(job.sizes) > PART_LENGTHS:
            self._cut_a_part_again(self.packing, clock.at_most(PART_SECONDS))

    def _goes_on(self, clock: Clock) -> bool:
        return not self.is_proven and not clock.expired

    # The relaxation

    def _relax_and_dive(self, clock: Clock) -> None:
        job = self.job
        seeds = [column.layout for column in self.packing or ()]
        cutting = CuttingStock(job.sizes, job.counts, job.bins, seeds, LEFTOVER_COST)
        if cutting.relax(clock.share(0.7)) is None:
            return

        best_prices = Prices.from_duals(job, cutting.prices.tolist())
        self._learn(best_prices)

        fractions = [0.0] * len(job.bins)
        for times, column in cutting.solution():
            fractions[column.bin] += times
        self._dive_into_a_mix(cutting, fractions, clock.share(0.5))

        while self._goes_on(clock):
            self._dive_into_any_bars(cutting, clock.share(0.5))
            for _ in range(DIVES):
                nearby = [max(0, count + self.rng.gauss(0, 1)) for count in fractions]
                self._dive_into_a_mix(cutting, nearby, clock)
            with suppress(Abandoned):
                self._solve_exactly(best_prices, clock.share(0.3))

    def _dive_into_a_mix(self, cutting: CuttingStock, near: list[float], clock: Clock) -> None:
        """Try to meet the bound. Each mix of bars that the relaxation refutes helps to raise it."""
        job = self.job
        while self._goes_on(clock):
            mix = nearest_mix(job, self.prices, self.bound, near, clock)
            if mix is None:
                self._prove(least_cost(job, self.prices, range(self.bound, self.cost), clock))
                continue

            cutting.start_again(job.counts, mix)
            if cutting.relax(clock) is None:
                return

            prices = Prices.from_duals(job, cutting.prices.tolist())
            if not prices.rules_out(job, mix):
                self._offer(pack(cutting, self.bound, self.rng, clock, retries=2))
                return
            self._learn(prices)

    def _dive_into_any_bars(self, cutting: CuttingStock, clock: Clock) -> None:
        """Settle for any gain, in case the bound cannot be met."""
        if self._goes_on(clock):
            cutting.start_again(self.job.counts, [bin.count for bin in self.job.bins])
            budget = (self.bound + self.cost - 1) // 2
            self._offer(pack(cutting, budget, self.rng, clock, retries=2))

    def _solve_exactly(self, prices: Prices, clock: Clock) -> None:
        """Meet the bound, or prove that it cannot be met."""
        if self._goes_on(clock):
            packing, bound = ArcFlow(self.job, prices, budget=self.bound).solve(clock)
            self._offer(packing)
            self._prove(min(bound, self.bound + 1))

    # A long list

    def _cut_a_part_again(self, packing: Packing, clock: Clock) -> None:
        chosen = _choose_part(self.job, packing, self.rng)
        part = _Search(self.job.part(chosen))
        part._offer(part.job.renumbered(chosen, of=self.job))

        if part._goes_on(clock):
            part._relax_and_dive(clock)
        assert part.packing
        self._offer(packing - chosen + self.job.renumbered(part.packing, of=part.job))

    # The best packing and the bound

    def _offer(self, packing: Packing | None) -> None:
        if packing and self.job.is_whole(packing) and self.job.cost_of(packing) <= self.cost:
            self.packing = packing
            self.cost = self.job.cost_of(packing)

    def _learn(self, prices: Prices) -> None:
        self.prices.append(prices)
        self._prove(prices.least_cost(self.job))

    def _prove(self, bound: float) -> None:
        self.bound = max(self.bound, int(min(bound, self.cost)))


def _choose_part(job: Job, packing: Packing, rng: random.Random) -> Packing:
    """Some columns with few lengths in all. Those that waste more are the likelier."""

    def waste(column: Column) -> float:
        free = job.bins[column.bin].room - job.size_of(column.layout)
        return (free * packing[column] + job.longest_room / 100) * rng.random() ** 3

    chosen: Packing = Counter()
    items: set[int] = set()
    for column in sorted(packing, key=waste, reverse=True):
        chosen[column] = packing[column]
        items.update(item for item, _ in column.layout)
        if len(items) >= PART_LENGTHS:
            break
    return chosen
