"""The decision diagram against a truth table."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacerisk.reliability import jit
from spacerisk.reliability.cut_sets import CutSets
from spacerisk.reliability.diagram import Diagram
from spacerisk.reliability.kept_diagrams import KeptDiagrams
from spacerisk.reliability.logic import Logic
from spacerisk.reliability.modules import decompose
from spacerisk.reliability.node_table import Budget, BudgetError
from spacerisk.reliability.ordering import ORDERS


def random_logic(seed, n_events=9, n_gates=9):
    """Logic, its gates, and each gate's truth over all states, worked out beside it."""
    rng, logic = np.random.default_rng(seed), Logic()
    states = np.array(list(product([False, True], repeat=n_events))).T
    pool = [(logic.event(), row) for row in states]
    negations = rng.choice([0, 0, 0.3])
    for _ in range(n_gates):
        # Runs of neighbours make inputs that always stand together, which the diagram gathers into modules.
        start = rng.integers(len(pool))
        picks = [*pool[start : start + rng.integers(1, 4)], *(pool[-i] for i in rng.integers(1, 6, rng.integers(3)))]
        picks = [(node ^ 1, ~truth) if rng.random() < negations else (node, truth) for node, truth in picks]
        nodes, truths = zip(*picks, strict=True)
        if len(picks) == 3 and rng.random() < negations:
            pool.append((logic.choice(*nodes), np.where(*truths)))
        else:
            minimum = int(rng.choice([1, len(picks), rng.integers(1, len(picks) + 1)]))
            pool.append((logic.at_least(minimum, nodes), np.sum(truths, 0) >= minimum))
    return logic, pool[n_events:], states, rng.uniform(0.05, 0.9, n_events)


def weights(states, q):
    return np.where(states, q[:, None], 1 - q[:, None]).prod(0)


@settings(max_examples=300)
@given(st.integers(0, 10**6))
def test_probabilities_and_conditionals_match_the_truth_table(seed):
    logic, gates, states, q = random_logic(seed)
    nodes, truths = zip(*gates, strict=True)
    diagram, weight = Diagram(logic, nodes), weights(states, q)
    root = seed % len(gates)

    true, false = diagram.probability(q)
    with_it, without_it = diagram.only(root).conditionals(0, q, 1 - q)

    assert (logic.evaluate(nodes, states) == truths).all()
    assert true == pytest.approx(np.array(truths) @ weight, rel=1e-12, abs=0)
    assert false == pytest.approx(~np.array(truths) @ weight, rel=1e-12, abs=0)
    assert with_it == pytest.approx((states & truths[root]) @ weight / q, rel=1e-12, abs=0)
    assert without_it == pytest.approx((~states & truths[root]) @ weight / (1 - q), rel=1e-12, abs=0)


@settings(max_examples=200)
@given(st.integers(0, 10**6))
def test_cut_sets_are_the_minimal_true_states_in_order_of_probability(seed):
    logic, gates, states, q = random_logic(seed)
    node, truth = gates[-1]
    minimal = []
    for events in sorted((frozenset(np.flatnonzero(state).tolist()) for state in states.T[truth]), key=len):
        if not any(smaller <= events for smaller in minimal):
            minimal.append(events)

    family = CutSets(Diagram(logic, [node]))
    listed = list(family.most_probable(q))

    assert family.count() == len(listed) == len(minimal)
    assert set(map(frozenset, listed)) == set(minimal)
    assert [q[list(s)].prod() for s in listed] == pytest.approx(
        sorted((q[list(s)].prod() for s in minimal), reverse=True)
    )
    assert family.count_by_order(3) == [sum(len(s) == order for s in minimal) for order in (1, 2, 3)]


@given(st.integers(0, 10**6))
def test_each_heuristic_orders_every_variable_once(seed):
    logic, gates, _, _ = random_logic(seed, n_gates=14)
    rewritten, modules = decompose(logic, [node for node, _ in gates[-3:]])

    for module in (module for module in modules if module.gates):
        assert all(sorted(order(rewritten, module)) == sorted(module.variables) for order in ORDERS)


def test_inputs_shared_by_an_and_and_an_or_are_not_merged():
    logic = Logic()
    a, b, c, d = (logic.event() for _ in range(4))
    top = logic.any([logic.all([a, b, c]), logic.all([logic.any([a, b]), d])])

    assert Diagram(logic, [top]).probability(np.full(4, 0.5))[0] == pytest.approx([7 / 16])


def tangle(size):
    """Each row and each column of a grid must have a failure: hard under any variable order."""
    logic = Logic()
    grid = np.array([[logic.event() for _ in range(size)] for _ in range(size)])
    return logic, logic.all(logic.any(line.tolist()) for line in (*grid, *grid.T))


@pytest.mark.parametrize("steps", [0, 10**9], ids=["interpreted at first", "compiled"])
def test_a_diagram_that_outgrows_its_first_table_matches_inclusion_exclusion(steps, monkeypatch):
    from math import comb

    monkeypatch.setattr(jit.Kernel, "steps_interpreted", steps)
    size, p = 10, 0.8
    logic, top = tangle(size)
    exact = sum((-1) ** k * comb(size, k) * p ** (k * size) * (1 - p ** (size - k)) ** size for k in range(size + 1))

    assert Diagram(logic, [top]).probability(np.full(size**2, 1 - p))[0] == pytest.approx([exact], rel=1e-10)


@pytest.mark.parametrize(("budget", "what"), [(Budget(nodes=5000), "nodes"), (Budget(time_s=0.01), "time")])
def test_a_budget_stops_the_build(budget, what):
    logic, top = tangle(30)

    with pytest.raises(BudgetError, match=what):
        Diagram(logic, [top], budget)


def test_a_count_past_the_digits_of_a_float_is_exact():
    logic = Logic()
    top = logic.all(logic.any(logic.event() for _ in range(7)) for _ in range(30))

    assert CutSets(Diagram(logic, [top])).count() == 7**30


def test_both_tails_keep_their_digits():
    logic = Logic()
    events = [logic.event() for _ in range(5)]
    diagram = Diagram(logic, [logic.all(events), logic.any(events)])

    assert diagram.probability(np.full(5, 1e-6))[0][0] == pytest.approx(1e-30, rel=1e-12, abs=0)
    assert diagram.probability(np.ones(5), np.full(5, 1e-20))[1][0] == pytest.approx(5e-20, rel=1e-12, abs=0)


def test_a_kept_diagram_serves_the_same_logic_and_budget_alone():
    kept, (logic, top), (twin, _) = KeptDiagrams(), tangle(6), tangle(6)
    diagram = kept.of(logic, [top], Budget(), ())

    assert kept.of(twin, [top], Budget(), ()) is diagram
    q = np.full(36, 0.2)
    assert kept.of(twin, [top ^ 1], Budget(), ()).probability(q)[0] == pytest.approx(diagram.probability(q)[1])
    with pytest.raises(BudgetError):
        kept.of(twin, [top], Budget(nodes=100), ())
