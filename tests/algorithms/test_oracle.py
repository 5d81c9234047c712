import numpy as np
import pytest

from fivecc.algorithms.oracle import Oracle
from fivecc.algorithms.oracle.range_minimum import RangeMinimum
from support.failures import every_failure, labels_after, small_multigraph


def assert_equals_search(source, target, n, failed):
    """Compares the answers for every pair of vertices under each row of `failed`."""
    labels = labels_after(source, target, n, failed)
    a, b = np.array(np.triu_indices(n), np.int32)
    rows = len(failed)
    answers = Oracle(source, target, n).connected(
        np.tile(a, rows), np.tile(b, rows), failed.repeat(len(a), axis=0)
    )
    wrong = np.argwhere(answers.reshape(rows, -1) != (labels[:, a] == labels[:, b]))
    for row, pair in wrong[:1]:
        pytest.fail(f"{source=}, {target=}: {a[pair]} and {b[pair]} without {failed[row]}")


@pytest.mark.parametrize("graphs", [400, pytest.param(10_000, marks=pytest.mark.long)])
def test_equals_a_search_for_every_set_of_failures(graphs):
    rng = np.random.default_rng(graphs)
    for _ in range(graphs):
        source, target, n = small_multigraph(rng)
        assert_equals_search(source, target, n, every_failure(len(source)))


def test_failures_may_repeat_and_come_in_any_order():
    rng = np.random.default_rng(1)
    for _ in range(100):
        source, target, n = small_multigraph(rng)
        assert_equals_search(source, target, n, rng.integers(-1, len(source), (200, 4), np.int32))


@pytest.mark.parametrize("length", [0, 1, 29, 30, 31, 60, 61, 90, 250])
@pytest.mark.parametrize("spread", [3, 1000])
def test_range_minimum(length, spread):
    drawn = np.random.default_rng(length).integers(spread, size=length, dtype=np.int32)
    for values in (drawn, np.sort(drawn), -np.sort(drawn)):
        ranges = RangeMinimum(values)
        for start in range(length + 1):
            found = [ranges.minimum(start, stop) for stop in range(start, length + 1)]
            assert found == [2**31 - 1, *np.minimum.accumulate(values[start:]).tolist()]
