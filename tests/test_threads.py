import threading

import pytest

from spacerisk import process, threads


@pytest.mark.parametrize("count", [1, 2, 5])
def test_results_keep_the_order_of_the_items(count):
    assert threads.on_threads(lambda item: item * item, iter(range(40)), count) == [n * n for n in range(40)]


def test_a_core_that_is_given_back_is_used_for_the_rest_of_the_items(monkeypatch):
    monkeypatch.setattr(process, "_left_to_others", 1)

    def work(item):
        if item == 2:
            process.leave_cores(0)
        return threading.current_thread() is threading.main_thread()

    assert threads.on_threads(work, range(6), 2) == [True] * 3 + [False] * 3
