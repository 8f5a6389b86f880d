import threading
from contextlib import closing
from itertools import count

import pytest

from harlab.support.threads import ahead


def test_items_come_in_order_from_another_thread():
    found = list(ahead(((k, threading.get_ident()) for k in range(50)), 4))
    assert [k for k, _ in found] == list(range(50))
    assert threading.get_ident() not in {thread for _, thread in found}


def test_an_error_comes_after_the_items_before_it():
    items = ahead((1 / k for k in (2, 1, 0, 5)), 4)
    assert [next(items), next(items)] == [0.5, 1]
    with pytest.raises(ZeroDivisionError):
        next(items)


def test_it_runs_only_so_far_ahead_and_stops_when_it_is_closed():
    source, before = count(), threading.active_count()
    with closing(ahead(source, 4)) as items:
        next(items)
    assert next(source) <= 5
    assert threading.active_count() <= before
