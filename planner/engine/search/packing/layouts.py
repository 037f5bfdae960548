"""Layouts count a pour's beams by kind, not by line. List them, and go from and to pours."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator

from ...problem import Pour
from ..workload import NEVER, Beams, Line, Workload

MAX_LAYOUTS = 4000
MAX_SIZES = 200  # also keeps the recursion shallow
TRIES_PER_LAYOUT = 5

Layout = tuple[tuple[int, int], ...]  # pairs of a kind (a size, or an item's number) and a count


def total_size(layout: Iterable[tuple[int, int]]) -> int:
    """The room that a layout of sizes takes."""
    return sum(size * count for size, count in layout)


def full_layouts(room: int, counts: Counter[int]) -> list[Layout] | None:
    """Every layout of sizes to which no further beam can be added. None if there are too many."""
    sizes = sorted((size for size in counts if size <= room), reverse=True)
    if len(sizes) > MAX_SIZES:
        return None

    def extend(layout: Layout, first: int, free: int, left_out: int) -> Iterator[Layout | None]:
        """Try the layout, and all that add sizes from index `first` on. None is a try in vain.

        `left_out` is the shortest size before `first` of which a beam is still to be had.
        """
        shortest_spare = sizes[-1] if first < len(sizes) else left_out
        is_full = free < shortest_spare
        yield layout if is_full else None

        for index in range(first, len(sizes)):
            size = sizes[index]
            most = min(counts[size], free // size)
            fewest = 1
            if index == len(sizes) - 1:
                fewest = max(1, most)  # fewer of the shortest size would leave room for one more

            for count in range(most, fewest - 1, -1):
                if count < counts[size]:
                    now_left_out = size
                elif index > first:
                    now_left_out = sizes[index - 1]
                else:
                    now_left_out = left_out

                longer = (*layout, (size, count))
                yield from extend(longer, index + 1, free - size * count, now_left_out)

    layouts = []
    for tries, layout in enumerate(extend((), first=0, free=room, left_out=NEVER), start=1):
        if layout:
            layouts.append(layout)
        if len(layouts) > MAX_LAYOUTS or tries > TRIES_PER_LAYOUT * MAX_LAYOUTS:
            return None
    return layouts


def layouts_of(
    work: Workload, pours: Iterable[Pour], item_of: Callable[[Line], int]
) -> list[Layout]:
    """The layouts of some pours, once lines are merged into numbered items."""
    layouts = []
    for beams in dict.fromkeys(pour.beams for pour in pours):
        counts: Counter[int] = Counter()
        for name, count in beams:
            counts[item_of(work.line_by_id[name])] += count
        layouts.append(tuple(sorted(counts.items())))
    return layouts


class Labeller:
    """Names the lines whose beams fill the places of layouts."""

    def __init__(self) -> None:
        self._waiting: dict[Hashable, deque[tuple[str, int]]] = defaultdict(deque)  # by kind

    def add(self, kind: Hashable, line_id: str, quantity: int) -> None:
        """The beams of a kind are handed out in the order in which they were added."""
        if quantity:
            self._waiting[kind].append((line_id, quantity))

    def label(self, layout: Iterable[tuple[Hashable, int]]) -> Beams:
        """Hand out beams to the layout. A place for which no beam is left stays empty."""
        beams = []
        for kind, places in layout:
            waiting = self._waiting[kind]
            while places and waiting:
                line_id, quantity = waiting.popleft()
                taken = min(quantity, places)
                beams.append((line_id, taken))
                places -= taken
                if quantity > taken:
                    waiting.appendleft((line_id, quantity - taken))
        return tuple(beams)
