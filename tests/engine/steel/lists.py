"""Steel lists for the tests."""

from planner.engine import Bar, Offcut, Piece, SteelList


def steel_list(bars, pieces, offcuts=None, **rules):
    """`pieces` and `offcuts` map a length to a quantity. Each id is a letter and the length."""
    return SteelList(
        bars=tuple(Bar(f"B{length}", length) for length in bars),
        pieces=tuple(Piece(f"P{length}", length, count) for length, count in pieces.items()),
        offcuts=tuple(
            Offcut(f"X{length}", length, count) for length, count in (offcuts or {}).items()
        ),
        **rules,
    )


def tiny_list(rng):
    """Lengths may repeat under several ids, and there may be no bar at all."""
    kinds = rng.randint(1, 4)
    most = 8 // kinds
    return SteelList(
        bars=tuple(Bar(f"B{n}", rng.randint(9, 30)) for n in range(rng.choice((0, 1, 1, 2, 3, 3)))),
        pieces=tuple(
            Piece(f"P{n}", rng.randint(2, 14), rng.randint(0, most)) for n in range(kinds)
        ),
        offcuts=tuple(
            Offcut(f"X{n}", rng.randint(3, 28), rng.randint(0, 2)) for n in range(rng.randint(0, 3))
        ),
        kerf_mm=rng.choice((0, 0, 1, 2)),
        min_offcut_mm=rng.choice((None, 0, 4, 8)),
    )
