"""The proofs rest on knapsacks and lists that overlook no layout."""

import random
from collections import Counter
from itertools import product

import pytest

from planner.engine.search.packing.knapsack import Knapsack, fullest
from planner.engine.search.packing.layouts import full_layouts


@pytest.fixture(params=range(40))
def form(request):
    """A room, sizes from the longest down, their counts, and every choice of them that fits."""
    rng = random.Random(request.param)
    room, sizes = rng.randint(20, 90), sorted(rng.sample(range(4, 50), 5), reverse=True)
    counts = [rng.randint(1, 4) for _ in sizes]
    choices = product(*(range(count + 1) for count in counts))
    return room, sizes, counts, [choice for choice in choices if total(sizes, choice) <= room]


def total(values, choice):
    return sum(value * count for value, count in zip(values, choice, strict=False))


def test_the_fullest_layout(form):
    room, sizes, counts, fitting = form

    choice = fullest(room, zip(sizes, counts, strict=True))

    assert (*choice, 0, 0, 0, 0)[:5] in fitting
    assert total(sizes, choice) == max(total(sizes, each) for each in fitting)


def test_the_most_valuable_layouts(form):
    room, sizes, counts, fitting = form
    prices = [size**2 % 23 + 1 for size in sizes]

    knapsack = Knapsack(room, sizes, counts, prices)

    layouts = [tuple(dict(x).get(i, 0) for i in range(5)) for x in knapsack.layouts(room, 0, 9)]
    assert set(layouts) <= set(fitting)
    best = max(total(prices, each) for each in fitting)
    assert knapsack.worth(room) == total(prices, layouts[0]) == best


def test_every_full_layout_is_listed(form):
    room, sizes, counts, fitting = form

    def is_full(choice):
        spare = (s for s, most, n in zip(sizes, counts, choice, strict=True) if n < most)
        return all(total(sizes, choice) + size > room for size in spare)

    layouts = full_layouts(room, Counter(dict(zip(sizes, counts, strict=True))))

    listed = [tuple(dict(layout).get(size, 0) for size in sizes) for layout in layouts]
    assert sorted(listed) == list(filter(is_full, fitting))
