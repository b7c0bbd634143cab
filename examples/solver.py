"""A small solver with Fehlberg's pair of orders 4 and 5, and one slip in its table."""

from collections.abc import Callable

NODES = [0, 1 / 4, 3 / 8, 12 / 13, 1, 1 / 2]
A = [
    [],
    [1 / 4],
    [3 / 32, 9 / 32],
    [1932 / 2197, -7200 / 2197, 7296 / 2197],
    [439 / 216, -8, 3680 / 513, -845 / 4104],
    [-8 / 27, 2, -3544 / 2565, 1895 / 4104, -11 / 40],
]
WEIGHTS = [16 / 135, 0, 6656 / 12825, 28561 / 56430, -9 / 50, 2 / 55]


def step(f: Callable[[float, float], float], t: float, y: float, h: float) -> float:
    slopes: list[float] = []
    for node, row in zip(NODES, A, strict=True):
        rise = sum(a * k for a, k in zip(row, slopes, strict=True))
        slopes.append(f(t + node * h, y + h * rise))
    return y + h * sum(b * k for b, k in zip(WEIGHTS, slopes, strict=True))
