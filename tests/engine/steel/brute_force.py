"""The least new steel of a tiny list, by trying every way. It shares nothing with the engine."""

import math
from functools import cache


def least_new_mm(steel):
    """Infinite if the pieces cannot be cut."""
    pieces = [piece.length_mm for piece in steel.pieces for _ in range(piece.quantity)]
    offcuts = [offcut.length_mm for offcut in steel.offcuts for _ in range(offcut.quantity)]

    @cache
    def least(placed, free_lengths):
        if placed == len(pieces):
            return 0

        length = pieces[placed]
        taken = length + steel.kerf_mm
        costs = [math.inf]
        for index, free in enumerate(free_lengths):
            if free >= length:
                after = (*free_lengths[:index], free - taken, *free_lengths[index + 1 :])
                costs.append(least(placed + 1, tuple(sorted(after))))
        for bar in steel.bars:
            if bar.length_mm >= length:
                after = (*free_lengths, bar.length_mm - taken)
                costs.append(bar.length_mm + least(placed + 1, tuple(sorted(after))))
        return min(costs)

    return least(0, tuple(sorted(offcuts)))
