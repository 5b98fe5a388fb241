"""Every objective, against dense matrices."""

import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from pytest import approx

import diaulos
from dense_objectives import OBJECTIVES, flipped, options_for, pairs_of, small_graph, value
from samples import command, digraph

pytestmark = pytest.mark.filterwarnings("error::diaulos.DiaulosWarning")
each_objective = pytest.mark.parametrize("name", OBJECTIVES)


@each_objective
@pytest.mark.parametrize("absent", [False, True])
@pytest.mark.parametrize("lowest", [False, True])
def test_the_gradient_agrees_with_finite_differences(name, absent, lowest):
    a, two_way = small_graph(name, 14, 0.15, 2, weighted=True), name == "estrada"

    def slope(i, j):
        step = 1e-5 * flipped(np.zeros_like(a), [(i, j)], two_way)
        return (value(a + step, name) - value(a - step, name)) / 2e-5

    slopes = sorted((slope(*pair) for pair in pairs_of(a, not absent, two_way)), reverse=not lowest)
    ranking = diaulos.rank_edges(a, 6, absent=absent, lowest=lowest, **options_for(name))
    assert [edge.score for edge in ranking] == approx(slopes[:6], rel=1e-5)
    assert [slope(edge.source, edge.target) for edge in ranking] == approx(slopes[:6], rel=1e-5)


@each_objective
@pytest.mark.parametrize("adding", [False, True])
@pytest.mark.parametrize("minimize", [False, True])
def test_best_is_the_optimum_on_a_tiny_graph(name, adding, minimize):
    a, two_way = small_graph(name, 6, 0.25, 3, weighted=True), name == "estrada"
    choose = diaulos.add_edges if adding else diaulos.remove_edges
    plan = choose(a, 2, minimize=minimize, **options_for(name))
    sets = combinations(pairs_of(a, not adding, two_way), 2)
    optimum = (min if minimize else max)(value(flipped(a, s, two_way), name) for s in sets)
    assert value(flipped(a, plan.edges), name) == approx(optimum, rel=1e-7)
    assert (plan.objective.before, plan.objective.after) == approx(
        (value(a, name), optimum), rel=1e-7
    )


@each_objective
@pytest.mark.parametrize("action", ["add", "remove", "rewire"])
def test_the_command_gives_the_same_plan(tmp_path, name, action):
    a, options = small_graph(name, 40, 0.03, 4), options_for(name)
    scipy.io.mmwrite(path := tmp_path / "a.mtx", scipy.sparse.coo_array(a), symmetry="general")
    flags = [f"--{key}" + ("" if given is True else f"={given}") for key, given in options.items()]
    found = command("modify", path, f"--{action}=10%", "--effort=0.2", *flags)
    plan = getattr(diaulos, f"{action}_edges")(a, "10%", effort=0.2, **options)
    assert [(int(e["source"]) - 1, int(e["target"]) - 1) for e in found["edits"]] == plan.edges
    assert plan.edits[-1].step == round(0.1 * a.sum() / (2 if name == "estrada" else 1))
    logs = [math.log(value(b, name)) for b in (a, flipped(a, plan.edges))]
    assert found["objective"] == {
        "name": name,
        "log_before": approx(logs[0]),
        "log_after": approx(logs[1]),
    }


@each_objective
@pytest.mark.parametrize("method", ["gradient", "random"])
def test_no_set_beats_the_guarantee_or_the_floor(name, method):
    a, two_way = small_graph(name, 7, 0.3, 5, weighted=True), name == "estrada"
    plan = diaulos.remove_edges(a, 3, minimize=True, method=method, **options_for(name))
    sets = combinations(pairs_of(a, True, two_way), 3)
    before, least = value(a, name), min(value(flipped(a, s, two_way), name) for s in sets)
    assert 0 <= plan.guarantee <= (before - plan.objective.after) / (before - least) + 1e-7
    assert math.exp(plan.log_least_possible) <= least


def test_the_guarantee_holds_when_bridges_run_out():
    pairs = [
        "21",
        "31",
        "36",
        "38",
        "43",
        "45",
        "48",
        "51",
        "68",
        "73",
        "75",
        "78",
        "85",
        "94",
        "97",
        "98",
    ]
    a = flipped(np.zeros((9, 9)), [(int(i) - 1, int(j) - 1) for i, j in pairs])
    with pytest.warns(diaulos.DiaulosWarning, match="no more candidates"):
        plans = [
            diaulos.remove_edges(a, 12, minimize=True, keep_connected=True, method=m)
            for m in ("random", "gTC")
        ]
    losses = [plan.before.sum - plan.after.sum for plan in plans]
    assert plans[0].guarantee <= losses[0] / max(losses) + 1e-7


@each_objective
def test_evaluate_and_compare_follow_the_objective(name):
    a, options = small_graph(name, 14, 0.15, 2), options_for(name)
    plan = diaulos.compare(a, rewire=2, methods=["gradient"], **options).plans["gradient"]
    assert plan.log_objective_curve[-1] == approx(math.log(value(flipped(a, plan.edges), name)))
    two_way = options.pop("symmetric", False)
    found = diaulos.evaluate_edits(a, plan.edges, **options)
    changes = [value(flipped(a, [edge], two_way), name) - value(a, name) for edge in plan.edges]
    assert found.objective_changes == approx(changes, rel=1e-6)


@pytest.mark.parametrize(
    ("graph", "options", "reason"),
    [
        (nx.path_graph(5, nx.DiGraph), {"objective": "radius"}, "acyclic"),
        (nx.cycle_graph(5, nx.DiGraph), {"objective": "katz", "alpha": 0.8}, "diverge"),
        (
            nx.cycle_graph(5, nx.DiGraph),
            {"objective": "estrada", "symmetric": True},
            "symmetric graph",
        ),
        (nx.cycle_graph(5, nx.DiGraph), {"alpha": 0.1}, "needs the objective katz"),
    ],
)
def test_an_objective_that_does_not_suit_is_refused(graph, options, reason):
    with pytest.raises(ValueError, match=reason):
        diaulos.add_edges(graph, 8, **options)


def test_many_removals_break_every_cycle_of_a_nearly_acyclic_graph():
    a = np.triu(digraph(300, 0.1).toarray())
    a[np.arange(10, 300, 10), np.arange(0, 290, 10)] = 1
    plan = diaulos.remove_edges(a, 300, minimize=True, objective="radius")
    assert nx.is_directed_acyclic_graph(nx.DiGraph(flipped(a, plan.edges)))
    assert (plan.objective.after, plan.guarantee) == (0, 1)


@pytest.mark.parametrize("method", ["best", "gTC"])
def test_a_time_limit_gives_a_complete_set(method):
    with pytest.warns(diaulos.DiaulosWarning, match="time limit"):
        plan = diaulos.add_edges(digraph(), 30, method=method, time_limit=1e-9)
    assert len(set(plan.edges)) == 30


def test_ctrl_c_carries_the_best_set_so_far():
    def interrupt(progress):
        if progress.stage == "best, batches":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as raised:
        diaulos.add_edges(digraph(), 30, progress=interrupt)
    assert len(set(raised.value.plan.edges)) == 30
