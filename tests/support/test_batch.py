import os
from itertools import count, islice
from operator import neg

import pytest

from lrgen.support.batch import in_order
from lrgen.support.errors import FileError, LrgenError


@pytest.mark.parametrize("jobs", [1, 3])
@pytest.mark.parametrize("size", [0, 1, 20_000])
def test_the_order_is_kept(jobs, size):
    assert list(in_order(neg, range(size), jobs)) == [-number for number in range(size)]


def test_endless_input_is_read_only_a_little_ahead():
    items = count()
    results = in_order(neg, items, 2)
    assert list(islice(results, 100_000))[-1] == -99_999
    results.close()
    assert next(items) < 125_000


def test_what_came_before_a_fault_in_the_input_is_answered():
    def items():
        yield from range(50)
        raise FileError("cut short")

    results = []
    with pytest.raises(FileError):
        results.extend(in_order(neg, items(), 2))
    assert len(results) == 50


def test_a_worker_that_dies_is_an_error_and_no_hang():
    with pytest.raises(LrgenError, match="worker"):
        list(in_order(os._exit, [1], 2))
