"""Numbers that are written many at once read as Python's own format writes them."""

import numpy as np
import pytest

from moosectl.output.digits import number_lines


def awkward_numbers():
    random = np.random.default_rng(0)
    powers = 10.0 ** np.arange(-12, 14)
    edges = np.outer(powers, [1, 1 - 1e-16, 1 - 4e-11, 1 - 6e-11, 1 + 1e-15, 0.5, 1.0000000005])
    anywhere = random.normal(size=30_000) * 10.0 ** random.integers(-7, 13, 30_000)
    short = random.integers(0, 2000, 9000) / 10.0 ** random.integers(-4, 7, 9000)
    ties = (random.integers(10**9, 10**10, 3000) + 0.5) / 10.0 ** random.integers(0, 13, 3000)
    special = [0.0, -0.0, np.nan, np.inf, -np.inf, 5e-324, -1.7e308]
    return np.concatenate([edges.ravel(), anywhere, short, -short, ties, special])


@pytest.mark.parametrize(("separator", "decimal", "columns"), [(",", ".", 1), (";", ",", 3)])
def test_every_number_has_the_same_text(separator, decimal, columns):
    rows = awkward_numbers().reshape(-1, columns)
    cells = [["" if np.isnan(x) else f"{x + 0:.10g}" for x in row] for row in rows.tolist()]
    expected = [separator.join(row).replace(".", decimal) for row in cells]
    assert number_lines(rows, separator, decimal) == expected
