"""A steel list as the cutting-stock problem's numbered items and bins."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from math import gcd

from ...search.packing.cutting_stock import Bin, Column
from ...search.packing.diving import Packing
from ...search.packing.layouts import Labeller, Layout
from ..steel_list import Bar, Cut, Offcut, Piece, PieceCount, SteelList


class Job:
    """Pieces of one length are an item, and bars or offcuts of one length are a bin.

    An item's size is its length plus a kerf, and so is a bin's room. Both are counted in `unit`,
    the sizes' common divisor, which shrinks every knapsack. A bin costs the new steel in it.
    """

    def __init__(self, steel: SteelList) -> None:
        self.steel = steel

        wanted: Counter[int] = Counter()
        for piece in steel.pieces:
            wanted[piece.length_mm] += piece.quantity

        self.piece_lengths = sorted(+wanted, reverse=True)
        self.unit = gcd(*(length + steel.kerf_mm for length in self.piece_lengths))
        self.sizes = [self._in_units(length) for length in self.piece_lengths]
        self.counts = [wanted[length] for length in self.piece_lengths]

        self.bins: list[Bin] = []
        self.bin_lengths: list[int] = []
        self._add_bins()

        self.longest_room = max(bin.room for bin in self.bins)
        self.bar_bins = [index for index, bin in enumerate(self.bins) if bin.cost]
        self.offcut_bins = [index for index, bin in enumerate(self.bins) if not bin.cost]

    def _add_bins(self) -> None:
        for length in sorted({bar.length_mm for bar in self.steel.bars}):
            self._add_bin(length, cost=length, count=sum(self.counts))

        on_rack: Counter[int] = Counter()
        for offcut in self.steel.offcuts:
            on_rack[offcut.length_mm] += offcut.quantity

        for length in sorted(+on_rack):
            self._add_bin(length, cost=0, count=on_rack[length])

    def _add_bin(self, length_mm: int, cost: int, count: int) -> None:
        if length_mm >= self.piece_lengths[-1]:
            self.bins.append(Bin(self._in_units(length_mm), cost, count))
            self.bin_lengths.append(length_mm)

    def _in_units(self, length_mm: int) -> int:
        return (length_mm + self.steel.kerf_mm) // self.unit

    def size_of(self, layout: Layout) -> int:
        return sum(self.sizes[item] * count for item, count in layout)

    def cost_of(self, packing: Packing) -> int:
        return sum(self.bins[column.bin].cost * times for column, times in packing.items())

    def items_in(self, packing: Packing) -> Counter[int]:
        items: Counter[int] = Counter()
        for column, times in packing.items():
            for item, count in column.layout:
                items[item] += count * times
        return items

    def is_whole(self, packing: Packing) -> bool:
        items = self.items_in(packing)
        return all(items[item] == count for item, count in enumerate(self.counts))

    def remainder_mm(self, bin: int, size: int) -> int:
        return max(0, self.bin_lengths[bin] - size * self.unit)

    # Parts

    def part(self, packing: Packing) -> "Job":
        """The job of cutting this packing's pieces, from its offcuts and any bars."""
        pieces = tuple(
            Piece(str(item), self.piece_lengths[item], count)
            for item, count in self.items_in(packing).items()
        )
        offcuts = tuple(
            Offcut(f"offcut {index}", self.bin_lengths[column.bin], times)
            for index, (column, times) in enumerate(packing.items())
            if not self.bins[column.bin].cost
        )
        bars = tuple(Bar(f"bar {bin}", self.bin_lengths[bin]) for bin in self.bar_bins)
        return Job(replace(self.steel, bars=bars, pieces=pieces, offcuts=offcuts))

    def renumbered(self, packing: Packing, of: "Job") -> Packing:
        """Another job's packing, in this one's numbers."""
        item_of = {length: item for item, length in enumerate(self.piece_lengths)}
        bin_of = {(length, self.bins[bin].cost): bin for bin, length in enumerate(self.bin_lengths)}

        renumbered: Packing = Counter()
        for column, times in packing.items():
            bin = bin_of[of.bin_lengths[column.bin], of.bins[column.bin].cost]
            layout = tuple(
                (item_of[of.piece_lengths[item]], count) for item, count in column.layout
            )
            renumbered[Column(bin, layout)] = times
        return renumbered

    # Back to the list's own names

    def cuts(self, packing: Packing) -> tuple[Cut, ...]:
        """Offcuts first, then bars from the longest. Each starts with its longest piece."""
        labeller = self._labeller()

        def place(column: Column) -> tuple[bool, int, int, Layout]:
            is_bar = bool(self.bins[column.bin].cost)
            return is_bar, -self.bin_lengths[column.bin], -packing[column], column.layout

        cuts: list[Cut] = []
        for column in sorted(packing, key=place):
            cuts += self._label(column, packing[column], labeller)
        return tuple(cuts)

    def _labeller(self) -> Labeller:
        labeller = Labeller()
        for piece in self.steel.pieces:
            labeller.add(("piece", piece.length_mm), piece.id, piece.quantity)
        for offcut in self.steel.offcuts:
            labeller.add(("offcut", offcut.length_mm), offcut.id, offcut.quantity)
        for bar in self.steel.bars:
            labeller.add(("bar", bar.length_mm), bar.id, sum(self.counts))
        return labeller

    def _label(self, column: Column, times: int, labeller: Labeller) -> Iterator[Cut]:
        """One cut, or several where equal lengths have different names."""
        source_kind = "bar" if self.bins[column.bin].cost else "offcut"
        places = [((source_kind, self.bin_lengths[column.bin]), 1)]
        places += [(("piece", self.piece_lengths[item]), count) for item, count in column.layout]

        labelled = Counter(labeller.label(places) for _ in range(times))
        for ((source, _), *pieces), repeats in labelled.items():
            yield Cut(source, repeats, tuple(PieceCount(*piece) for piece in pieces))
