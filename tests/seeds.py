"""Seeds for a test that draws its own cases."""

import pytest


def seeds(count, always=1):
    """Every run takes the first few. The further ones are a sweep."""
    further = (pytest.param(seed, marks=pytest.mark.sweep) for seed in range(always, count))
    return [*range(always), *further]
