"""Costs, limits, a focus, removing nodes, two modes, sweeps and explanations."""

import html
import math
import warnings
from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from pytest import approx

import diaulos
from dense_objectives import (
    OBJECTIVES,
    WALK_SUMS,
    flipped,
    options_for,
    pairs_of,
    small_graph,
    value,
)
from samples import digraph

pytestmark = pytest.mark.filterwarnings(
    "error::diaulos.DiaulosWarning", "ignore:only .* edits were made"
)


def random_limits(rng, name, items, n):
    """A mix of costs, a budget and a focus, and the weights of the focus."""
    limits, starts = {}, None
    if rng.random() < 0.7:
        limits["cost"] = {item: rng.uniform(0.2, 1) for item in items if rng.random() < 0.9}
        limits["budget"] = rng.uniform(1, 1.6)
    if name in WALK_SUMS and rng.random() < 0.5:
        limits["focus"] = {
            int(node): rng.uniform(0.5, 2) for node in rng.choice(n, 2, replace=False)
        }
        starts = np.array([limits["focus"].get(node, 0) for node in range(n)])
    return limits, starts


def within(chosen, limits):
    cost = limits.get("cost")
    if cost is not None and sum(cost.get(item, math.inf) for item in chosen) > limits["budget"]:
        return False
    if (
        "max_per_node" in limits
        and max(Counter(n for pair in chosen for n in pair).values(), default=0)
        > limits["max_per_node"]
    ):
        return False
    return not set(chosen) & set(limits.get("protect", ()))


def steps_of(plan, two_way):
    return [tuple(sorted(edge)) for edge in plan.edges[::2]] if two_way else plan.edges


def without(a, nodes):
    keep = np.isin(np.arange(len(a)), nodes, invert=True)
    return a * np.outer(keep, keep)


@pytest.mark.parametrize("name", OBJECTIVES)
@pytest.mark.parametrize("seed", range(8))
def test_best_is_the_optimum_under_random_limits(name, seed):
    rng = np.random.default_rng([seed, OBJECTIVES.index(name)])
    adding, minimize = bool(seed & 1), bool(seed & 2)
    a, two_way = small_graph(name, 6, 0.3, seed, weighted=seed > 3), name == "estrada"
    pairs = pairs_of(a, not adding, two_way)
    limits, starts = random_limits(rng, name, pairs, 6)
    limits |= {"max_per_node": int(rng.integers(1, 3)), "protect": pairs[:1]}
    choose = diaulos.add_edges if adding else diaulos.remove_edges
    plan = choose(a, 3, minimize=minimize, **limits, **options_for(name))
    assert within(steps_of(plan, two_way), limits)

    sets = [s for size in range(4) for s in combinations(pairs, size) if within(s, limits)]
    if adding == minimize:  # Edits that are to change little must still be made.
        sets = [s for s in sets if len(s) == len(sets[-1])]
    optimum = (min if minimize else max)(value(flipped(a, s, two_way), name, starts) for s in sets)
    assert value(flipped(a, plan.edges), name, starts) == approx(optimum, rel=1e-7)
    assert plan.objective.after == approx(optimum, rel=1e-7)


@pytest.mark.parametrize("name", OBJECTIVES)
@pytest.mark.parametrize("seed", range(3))
def test_the_best_nodes_and_their_guarantee(name, seed):
    rng = np.random.default_rng([seed, OBJECTIVES.index(name)])
    a = small_graph(name, 8, 0.5, seed, weighted=seed == 1)
    limits, starts = random_limits(rng, name, range(8), 8)
    limits["protect"] = [seed]
    sets = [s for size in range(4) for s in combinations(range(8), size) if within(s, limits)]
    before, least = value(a, name, starts), min(value(without(a, s), name, starts) for s in sets)
    for method in ("best", "gradient", "random"):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*without regard to the focus")
            plan = diaulos.remove_nodes(a, 3, method=method, **limits, **options_for(name))
        after = value(without(a, plan.nodes), name, starts)
        assert within(plan.nodes, limits)
        assert (flipped(a, plan.edges) == without(a, plan.nodes)).all()
        assert plan.objective.after == approx(after if method != "best" else least, rel=1e-7)
        assert 0 <= plan.guarantee <= (before - after) / (before - least) + 1e-7
        assert math.exp(plan.log_least_possible) <= least


@pytest.mark.parametrize("name", WALK_SUMS)
def test_the_guarantee_holds_under_a_budget(name):
    a, two_way = small_graph(name, 6, 0.2, 1, weighted=True), name == "estrada"
    pairs, rng = pairs_of(a, True, two_way), np.random.default_rng(2)
    limits = {"cost": {pair: rng.uniform(0.3, 1) for pair in pairs}, "budget": 1.3}
    plan = diaulos.remove_edges(a, minimize=True, method="gradient", **limits, **options_for(name))
    sets = [s for size in range(5) for s in combinations(pairs, size) if within(s, limits)]
    before, least = value(a, name), min(value(flipped(a, s, two_way), name) for s in sets)
    assert 0.3 < plan.guarantee <= (before - plan.objective.after) / (before - least) + 1e-7


@pytest.mark.parametrize("name", WALK_SUMS)
def test_a_focused_gradient_agrees_with_finite_differences(name):
    a, two_way = small_graph(name, 12, 0.15, 2, weighted=True), name == "estrada"
    starts = np.isin(np.arange(12), [3, 7]) * 1.0
    for absent in (False, True):
        ranking = diaulos.rank_edges(a, 200, absent=absent, focus=[3, 7], **options_for(name))
        assert len(ranking.edges) == len(pairs_of(a, not absent, two_way))
        for edge in ranking:
            step = 1e-5 * flipped(np.zeros_like(a), [(edge.source, edge.target)], two_way)
            slope = (value(a + step, name, starts) - value(a - step, name, starts)) / 2e-5
            assert edge.score == approx(slope, rel=1e-5, abs=1e-8 * value(a, name, starts))


def test_a_focus_is_not_drowned_by_a_core_that_it_cannot_reach():
    graph = nx.disjoint_union(nx.complete_graph(110, nx.DiGraph), nx.path_graph(4, nx.DiGraph))
    plan = diaulos.remove_edges(graph, 1, minimize=True, objective="total", focus=[110])
    assert plan.edges == [(110, 111)]
    assert (plan.objective.before, plan.objective.after) == approx((2 + 1 / 2 + 1 / 6, 1))


@pytest.mark.parametrize("method", ["best", "gradient.no", "gTC", "TC.no", "random"])
@pytest.mark.parametrize("action", ["add", "remove", "rewire"])
def test_every_method_keeps_to_the_limits(method, action):
    graph = nx.DiGraph(digraph(120, 0.03).toarray())

    def cost(i, j):
        return 0.1 + abs(i - j) / 100

    limits = {"cost": cost, "budget": 6, "max_per_node": 1, "keep_connected": True}
    plan = getattr(diaulos, f"{action}_edges")(graph, method=method, effort=0.1, **limits)
    assert 5 < plan.cost == approx(sum(cost(*edge) for edge in plan.edges))
    assert plan.cost <= 6 + 1e-12
    assert max(Counter(node for edge in plan.edges for node in edge).values()) == 1
    changed = nx.DiGraph(diaulos.Graph(graph).edited(plan.edits).to_scipy().toarray())
    assert nx.number_weakly_connected_components(changed) <= nx.number_weakly_connected_components(
        graph
    )


def test_a_limit_for_each_node_gives_the_greedy_matching():
    a = digraph(150, 0.03)
    scores, taken, expected = diaulos.score(a), set(), []
    products = np.outer(scores.hub, scores.authority) * (a.toarray() + np.eye(150) == 0)
    for i, j in zip(*np.unravel_index(np.argsort(-products, axis=None), a.shape), strict=True):
        if len(expected) < 25 and i != j and products[i, j] > 0 and not {i, j} & taken:
            taken |= {i, j}
            expected.append((i, j))
    assert diaulos.add_edges(a, 25, method="gTC.no", max_per_node=1).edges == expected


def test_nodes_rank_by_the_sum_over_their_edges():
    a = small_graph("total", 20, 0.15, 1, weighted=True)
    sums = Counter()
    for edge in diaulos.rank_edges(a, 400, objective="total"):
        for node in (edge.source, edge.target):
            sums[node] += edge.score * a[edge.source, edge.target]
    ranking = diaulos.rank_nodes(a, 5, objective="total")
    assert [(entry.node, approx(entry.score)) for entry in ranking] == sums.most_common(5)
    assert list(ranking.to_pandas()["node"]) == [entry.node for entry in ranking]


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"cost": {(0, 2): -1}, "budget": 1}, "negative"),
        ({"cost": {(0, 2): math.nan}, "budget": 1}, "missing"),
        ({"cost": {(0, 2): None}, "budget": 1}, "0 -> 2 has a missing value"),
        ({"cost": {(0, 2): 1}, "candidates": [(0, 3)]}, "0 -> 3 is a candidate, but has no cost"),
        ({"cost": {(0, 2): 1, (2, 0): 2}, "symmetric": True}, "two costs"),
        ({"cost": {(0, 9): 1}, "budget": 1}, "no node has the key 9"),
        ({"cost": lambda i, j: i - j, "budget": 1}, "the cost function gave -"),
        ({"budget": 1}, "a budget needs costs"),
        ({"focus": [9]}, "no node has the key 9"),
        ({"focus": []}, "the focus has no node"),
        ({"focus": [0], "objective": "sigma"}, "counts walks"),
        ({"max_per_node": 0}, "at least 1"),
    ],
)
def test_bad_limits_are_named(options, reason):
    with pytest.raises(ValueError, match=reason):
        diaulos.add_edges(nx.cycle_graph(5, nx.DiGraph), 1, **options)


@pytest.mark.parametrize("method", ["best", "b:deg", "random"])
def test_new_edges_join_the_two_modes(method):
    graph = nx.bipartite.random_graph(8, 12, 0.3, seed=1)
    for symmetric in (False, True):
        plan = diaulos.add_edges(graph, 30, method=method, symmetric=symmetric, effort=0.1)
        assert plan.edits[-1].step == 30
        assert all((i < 8) != (j < 8) for i, j in plan.edges)
    with pytest.raises(ValueError, match="two modes"):
        diaulos.evaluate_edits(graph, [(0, 1)])


def test_a_sweep_compares_the_plans_at_each_beta():
    a = digraph(60, 0.1)
    sigma = np.linalg.norm(a.toarray(), 2)
    sweep = diaulos.sweep_beta(a, [0.5, sigma], add=8, method="gradient")
    small = diaulos.add_edges(a, 8, method="gradient", relative_beta=0.5)
    assert (sweep.relative_beta, sweep.points[0].beta) == approx((sigma, 0.5 / sigma))
    assert small.edges == sweep.points[0].plan.edges
    assert sweep.support == [1 + (edge in small.edges) for edge in sweep.plan.edges]
    assert list(sweep.to_pandas()["same_edits"]) == [
        len(set(small.edges) & set(sweep.plan.edges)),
        8,
    ]
    before = value(a.toarray() * 0.5 / sigma, "sum")
    gains = [
        math.log(value(flipped(a.toarray(), plan.edges) * 0.5 / sigma, "sum") / before)
        for plan in (sweep.plan, small)
    ]
    assert sweep.points[0].relative_change == approx(gains[0] / gains[1], rel=1e-4)
    first = [set(np.argsort(-diaulos.score(a, relative_beta=c).hub)[:10]) for c in (0.5, sigma)]
    assert sweep.points[0].same_hubs == len(first[0] & first[1]) / 10


@pytest.mark.parametrize("name", ["sum", "radius", "katz", "estrada"])
def test_the_shares_are_integrals_of_the_gradient(name):
    a = small_graph(name, 14, 0.15, 2, weighted=True)
    plan = diaulos.remove_edges(a, 3, minimize=True, **options_for(name))
    steps = [
        flipped(a, [(e.source, e.target) for e in plan.edits if e.step == k]) - a for k in (1, 2, 3)
    ]

    def log_slope(t, step):
        at = a + t * sum(steps)
        return math.log(value(at + 1e-5 * step, name) / value(at - 1e-5 * step, name))

    parts = np.array([sum(log_slope(t, step) for t in np.arange(0.01, 1, 0.02)) for step in steps])
    assert diaulos.explain(a, plan).shares == approx(parts / parts.sum(), abs=1e-3)


def test_a_page_is_bounded_and_keeps_keys_as_text():
    graph = nx.relabel_nodes(
        nx.gnm_random_graph(3000, 12000, seed=1, directed=True), lambda k: f"<i>{k}" + "é" * 500
    )
    plan = diaulos.add_edges(graph, 2000, method="gTC.no", max_per_node=3)
    found = diaulos.explain(graph, plan, title="<i>")
    assert len(found.html) < 400_000
    assert "<i>" not in found.html.replace("<i>sum</i>", "")
    assert "<i>1" in html.unescape(found.html)
    assert set(found.gatherings.values()) == {3}
    assert len(repr(plan)) < 500
    assert len(plan.to_pandas()) == 2000


def test_a_drawing_takes_the_users_coordinates():
    graph = nx.grid_2d_graph(3, 3).to_directed()
    plan = diaulos.remove_nodes(graph, 1)
    assert plan.nodes == [(1, 1)]
    assert plan.to_pandas().to_dict("records") == [{"node": (1, 1), "step": 1, "edges": 8}]
    page = diaulos.explain(graph, plan, coordinates={node: node for node in graph}).html
    assert '<circle cx="764.0" cy="36.0" r="2.5" fill="#999"><title>(2, 2)<' in page
