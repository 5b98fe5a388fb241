"""Edits, rankings and comparisons, against the command and dense matrices."""

import html
import sys
import time

import networkx as nx
import numpy as np
import pytest

import diaulos
from samples import SOURCE, command, dense_total, digraph, run

pytestmark = pytest.mark.filterwarnings("error::diaulos.DiaulosWarning")
A = digraph(30, 0.1)
# The nodes are out of order, and the twin leaves make ties.
EDGES = [(f"n{i}", f"n{j}") for i, j in zip(*A.nonzero(), strict=True)]
NETWORK = nx.DiGraph([("z", "n3"), ("y", "n3"), *reversed(EDGES)])


@pytest.mark.parametrize(
    ("action", "options", "flags"),
    [
        ("add", {}, ""),
        ("add", {"method": "b:deg", "top_share": 0.5}, "--method b:deg --candidates top:50%"),
        ("add", {"method": "random", "seed": 7}, "--method random --seed 7"),
        ("add", {"symmetric": True, "edge_weight": 2}, "--symmetric --edge-weight 2"),
        ("remove", {"minimize": True, "objective": "hub"}, "--minimize --objective hub"),
        ("rewire", {"method": "gTC", "keep_connected": True}, "--method gTC --keep-connected"),
    ],
)
def test_edits_are_the_commands(tmp_path, action, options, flags):
    nx.write_edgelist(NETWORK, path := tmp_path / "graph.txt", data=False)
    expected = command("modify", path, f"--{action}", 4, *flags.split())
    plan = getattr(diaulos, f"{action}_edges")(NETWORK, 4, **options)
    fields = ("action", "source", "target", "weight", "step")
    assert [{name: getattr(edit, name) for name in fields} for edit in plan.edits] == expected[
        "edits"
    ]
    assert plan.guarantee == pytest.approx(expected["guarantee"])
    changed = diaulos.Graph(NETWORK).edited(plan.edits).to_scipy().toarray()
    assert plan.after.sum == pytest.approx(dense_total(changed), rel=1e-8)


def test_candidates_and_protected_edges_go_by_key():
    allowed = [("z", "y"), ("y", "z"), ("n3", "z")]
    with pytest.warns(diaulos.DiaulosWarning, match="only 2 of the 3"):
        plan = diaulos.add_edges(NETWORK, 3, candidates=iter(allowed), protect=[("n3", "z")])
    assert set(plan.edges) == set(allowed[:2])
    with pytest.raises(ValueError, match="no node has the key 'nobody'"):
        diaulos.add_edges(NETWORK, 1, protect=[("z", "nobody")])


def test_one_way_edits_of_an_undirected_graph_warn():
    with pytest.warns(diaulos.DiaulosWarning, match="symmetric=True"):
        diaulos.add_edges(nx.path_graph(5), 1)
    [there, back] = diaulos.add_edges(nx.path_graph(5), 1, symmetric=True).edges
    assert there == back[::-1]


def test_ranking_is_by_the_product_of_scores():
    scores = diaulos.score(NETWORK)
    products = {(i, j): scores[i].hub * scores[j].authority for i, j in NETWORK.edges}
    ranking = diaulos.rank_edges(NETWORK, 5, method="gTC")
    best = sorted(products, key=products.get, reverse=True)[:5]
    assert [(edge.source, edge.target) for edge in ranking] == best
    assert [edge.score for edge in ranking] == pytest.approx([products[edge] for edge in best])
    for edge in diaulos.rank_edges(NETWORK, 5, absent=True, lowest=True):
        assert not NETWORK.has_edge(edge.source, edge.target)


def test_evaluation_gives_each_change():
    dense = A.toarray()
    present, absent = tuple(np.argwhere(dense)[0]), tuple(np.argwhere(dense == 0)[5])
    result = diaulos.evaluate_edits(A, [present, (*absent, 2.5)])
    for change, place, value in zip(result.changes, (present, absent), (0, 2.5), strict=True):
        changed = dense.copy()
        changed[place] = value
        assert change.sum == pytest.approx(dense_total(changed) - dense_total(dense), rel=1e-7)


def test_a_comparison_shows_plots_and_keeps_keys_as_text():
    marked = nx.relabel_nodes(NETWORK, lambda name: f"<i>{name}")
    comparison = diaulos.compare(marked, add=3, methods=["best", "hits"], title="<i>")
    plan = comparison.plans["HITS"]
    assert plan.edges == diaulos.add_edges(marked, 3, method="HITS").edges
    assert plan.curve[-1].sum == pytest.approx(plan.after.sum)
    assert "<svg" in comparison.html
    assert "<i>n" in html.unescape(comparison.html)
    assert "<i>" not in comparison.html
    assert "&lt;svg" in comparison._repr_html_()


def test_a_comparison_goes_on_without_a_method_that_refuses():
    with pytest.warns(diaulos.DiaulosWarning, match="eig: "):
        comparison = diaulos.compare(nx.path_graph(6, nx.DiGraph), add=1, methods=["eig", "gTC"])
    assert (list(comparison.refused), list(comparison.plans)) == (["eig"], ["gTC"])


def test_the_example_draws_a_picture(tmp_path):
    picture = tmp_path / "picture.png"
    done = run(sys.executable, SOURCE / "apps/examples/plot_new_edges.py", picture)
    assert done.stdout.count("(") == 5
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_a_checkpoint_that_cannot_be_saved_only_warns(tmp_path):
    with pytest.warns(diaulos.DiaulosWarning, match="without a fresh checkpoint"):
        plan = diaulos.add_edges(NETWORK, 2, method="gTC", checkpoint=tmp_path / "absent/saved")
    assert plan.edges == diaulos.add_edges(NETWORK, 2, method="gTC").edges


def test_a_checkpoint_resumes_the_same_call(tmp_path):
    options = {"method": "gTC", "protect": [("z", "n4")], "checkpoint": tmp_path / "saved"}

    def interrupt(progress):
        if progress.done == 2 and progress.total == 5:
            time.sleep(1.1)  # So that a save is due.
        if progress.done == 4 and progress.total == 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        diaulos.add_edges(NETWORK, 5, progress=interrupt, **options)
    seen = []
    resumed = diaulos.add_edges(NETWORK, 5, progress=seen.append, **options)
    unbroken = diaulos.add_edges(NETWORK, 5, method="gTC", protect=options["protect"])
    assert resumed.edges == unbroken.edges
    assert min(progress.done for progress in seen if progress.total == 5) >= 2
    with pytest.raises(ValueError, match="method"):
        diaulos.add_edges(NETWORK, 5, **{**options, "method": "HITS"})
