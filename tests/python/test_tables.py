"""A table means the same as a file, a data frame and Parquet, and so does a vector."""

import io
import json
import os
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

import diaulos
from samples import SOURCE, attempt, command, dense_scores, run

pytestmark = pytest.mark.filterwarnings("error::diaulos.DiaulosWarning")
MISREAD = SOURCE / "tests/cli/misread"
CLUBS = np.array([[1, 0, 1], [0, 1, 1], [1, 1, 0], [0, 0, 1]])
ENDS = [("source", "target"), ("From", "To"), ("src_id", "dst_id"), ("pre", "post")]
LABELS = [list(range(3, 11)), ["a", "b", "Ünal", "New York", "x,y", 'say "q"', "7", "#tag"]]


def edges_of(graph):
    matrix = graph.to_scipy().tocoo()
    places = zip(matrix.row, matrix.col, matrix.data, strict=True)
    return {(graph.row_keys[i], graph.column_keys[j]): weight for i, j, weight in places}


def random_table(seed):
    """The table, the options to read it with, and its edges by a plain loop."""
    rng = np.random.default_rng(seed)
    source, target = ENDS[seed % 4]
    labels = np.array(LABELS[seed // 4 % 2], dtype=object)
    ends = [*zip(labels, np.roll(labels, 1), strict=True), *map(tuple, rng.choice(labels, (20, 2)))]
    table = pd.DataFrame(ends, columns=[source, target])
    weight = rng.choice(["", "weight", "Weights", "strength"])
    if weight:
        table[weight] = rng.integers(0, 6, len(table)) / 2
    if rng.random() < 0.4:
        table["Type"] = rng.choice(["Directed", "Undirected"], len(table))
    options = {name: True for name in ("undirected", "drop_loops") if rng.random() < 0.3}
    if rng.random() < 0.2:
        options["count_repeats"] = True
    elif weight == "strength":
        options["weighted"] = True

    expected = {}
    for (i, j), (_, row) in zip(ends, table.iterrows(), strict=True):
        both_ways = "undirected" in options or row.get("Type") == "Undirected"
        for edge in {(i, j), (j, i)} if both_ways else {(i, j)}:
            if "count_repeats" in options:
                expected[edge] = expected.get(edge, 0) + 1
            else:
                expected[edge] = expected.get(edge, 0) + row[weight] if weight else 1
    kept = {
        e: w for e, w in expected.items() if w and (e[0] != e[1] or "drop_loops" not in options)
    }
    if source != "pre" and weight != "strength":
        table = table[rng.permutation(table.columns)]
    return table, options, kept


@pytest.mark.parametrize("seed", range(32))
def test_every_door_gives_the_same_graph(seed, tmp_path):
    warnings.filterwarnings("ignore", ".*'.?pre.post.*is taken as a header")
    table, options, expected = random_table(seed)
    table.to_csv(tmp_path / "t.csv", index=seed % 3 == 0)
    table.to_csv(tmp_path / "t.tsv", sep="\t", index=False)
    padded = table.apply(lambda cells: " " + cells + "  " if cells.dtype == object else cells)
    doors = [table, padded, tmp_path / "t.csv", tmp_path / "t.tsv", pd.read_csv(tmp_path / "t.csv")]
    for door in doors:
        assert edges_of(diaulos.Graph(door, **options)) == expected
    graph = diaulos.Graph(table, **options)
    assert set(graph._edge_ids(table)) == set(graph._edge_ids(tmp_path / "t.csv"))

    pytest.importorskip("pyarrow")
    table.to_parquet(tmp_path / "t.parquet", row_group_size=5)
    assert edges_of(diaulos.Graph(tmp_path / "t.parquet", **options)) == expected
    flags = [f"--{name.replace('_', '-')}" for name in options]
    text, binary = (command("info", tmp_path / name, *flags) for name in ("t.csv", "t.parquet"))
    assert text["graph"]["fingerprint"] == binary["graph"]["fingerprint"]


def test_ends_of_two_types_are_one_set_of_nodes():
    graph = diaulos.Graph(pd.DataFrame({"source": [1, 2, 3], "target": ["2", "3", "1"]}))
    assert edges_of(graph) == {(1, 2): 1, (2, 3): 1, (3, 1): 1}


def test_numbers_as_text_and_as_floats_are_read_as_from_a_file():
    table = pd.DataFrame({"source": [1, 2], "target": [2.0, 1.0], "weight": ["2,5", " 1.000,25"]})
    assert edges_of(diaulos.Graph(table)) == {(1, 2): 2.5, (2, 1): 1000.25}
    table["weight"] = "1,500"
    with pytest.raises(ValueError, match='decimal=","'):
        diaulos.Graph(table)
    assert edges_of(diaulos.Graph(table, decimal=",")) == {(1, 2): 1.5, (2, 1): 1.5}


def test_labelled_matrices_are_matched_by_label():
    cells = np.array([[0, 2, 0], [0, 0, 5], [7, 1, 0]])
    square = pd.DataFrame(cells, index=list("abc"), columns=list("abc"))
    back = pd.read_csv(io.StringIO(pd.DataFrame(cells).to_csv()), index_col=0)
    named = pd.read_csv(io.StringIO(square.to_csv()))
    for table in (square, square[list("acb")], square.replace(0, np.nan), back, named):
        assert_array_equal(diaulos.Graph(table).to_scipy().toarray(), cells)
    swapped = diaulos.Graph(pd.DataFrame([[3, 0], [0, 4]], index=list("ab"), columns=list("ba")))
    assert swapped.nodes == ("a", "b")
    assert edges_of(swapped) == {("a", "b"): 3, ("b", "a"): 4}
    oblong = pd.DataFrame([[1, 0], [4, 2], [0, 3]], index=list("xyz"), columns=list("pq"))
    assert_allclose(diaulos.svds(oblong, 1).s, np.linalg.norm(oblong.to_numpy(), 2))
    with pytest.raises(ValueError, match="totals"):
        diaulos.Graph(pd.crosstab(pd.Series(list("abca")), pd.Series(list("bcac")), margins=True))


def test_messages_name_keywords_that_work():
    for door in (path := MISREAD / "tables/synapses.csv", pd.read_csv(path)):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            diaulos.Graph(door)
        (message,) = [str(each.message) for each in caught if "columns=" in str(each.message)]
        assert "--" not in message
        columns = eval(message.partition("columns=")[2].partition(")")[0] + ")")
        assert diaulos.Graph(door, columns=columns).to_scipy().sum() == 16
    with pytest.raises(ValueError, match=r"columns=\('caller', 'callee'\)"):
        diaulos.Graph(pd.read_csv(MISREAD / "tables/spells.csv"))
    with pytest.raises(ValueError, match="weight=None"):
        diaulos.score(-np.eye(2))


def test_labels_get_the_warnings_of_a_file():
    with pytest.warns(diaulos.DiaulosWarning, match="Unicode"):
        diaulos.Graph(pd.read_csv(MISREAD / "tables/two-spellings.csv"))


def test_an_unweighted_edge_given_both_ways_weighs_one():
    cells = np.array([[0, 1, 1], [1, 0, 0], [0, 0, 0]])
    for data in (cells, scipy.sparse.csr_array(cells), nx.DiGraph([(0, 1), (1, 0), (0, 2)])):
        found = diaulos.Graph(data, undirected=np.True_).to_scipy().toarray()
        assert_array_equal(found, cells | cells.T)
    found = diaulos.Graph(2 * cells, undirected=True).to_scipy().toarray()
    assert_array_equal(found, 2 * (cells + cells.T))


def test_numpys_booleans_are_accepted():
    graph = diaulos.Graph(MISREAD / "beside/graph.csv", undirected=np.True_, header=np.True_)
    assert len(diaulos.add_edges(graph, 1, symmetric=np.True_).edits) == 2
    assert len(diaulos.rank_edges(graph, 1, absent=np.True_, lowest=np.False_).edges) == 1


def test_vectors_go_by_label(tmp_path):
    graph = nx.DiGraph([("c", "a"), ("a", "b")])
    frame = pd.DataFrame({"x": [1.0, 0, 0]}, index=["a", "b", "c"])
    frame.to_csv(tmp_path / "b.csv")
    masked = np.ma.array([9.0, 1, 9], mask=[True, False, True])
    sparse = scipy.sparse.csr_array([[0.0, 1, 0]])
    by_column = frame.rename_axis("node").reset_index()
    for b in (frame, frame.x, by_column, tmp_path / "b.csv", masked, sparse, sparse.T, {"a": 1}):
        assert_allclose(diaulos.apply_function(graph, "exp", b).value.ravel(), [1, 1, 0], atol=1e-9)
    with pytest.raises(ValueError, match="two rows"):
        diaulos.apply_function(graph, "exp", frame.rename({"b": "a"}))


def test_edits_costs_and_nodes_come_as_tables_or_files(tmp_path):
    graph = diaulos.Graph(nx.DiGraph([("c", "a"), ("a", "b")]))
    edits = pd.DataFrame({"To": ["a", "c"], "From": ["c", "b"], "weight": [np.nan, 2]})
    costs = pd.DataFrame({"from": ["b"], "to": ["c"], "km": [1.0], "cost": [3.5]})
    nodes = pd.DataFrame({"node": ["c", "a"], "cost": [2.0, 0.0]})
    for name, table in [("edits", edits), ("costs", costs), ("nodes", nodes)]:
        table.to_csv(tmp_path / name, index=False)
    for door in (edits, tmp_path / "edits"):
        assert edges_of(graph.edited(door)) == {("a", "b"): 1, ("b", "c"): 2}
    for door in (costs, tmp_path / "costs", str(tmp_path / "costs")):
        assert diaulos.add_edges(graph, 1, candidates=door).edges == [("b", "c")]
    for door in (costs, tmp_path / "costs", {("b", "c"): 3.5}):
        assert graph._edge_values(door) == [(1, 2, 3.5)]
    for door in (nodes, tmp_path / "nodes", {"c": 2, "a": 0}):
        assert graph._node_values(door) == [(2, 2), (0, 0)]


def test_two_modes_by_every_door(tmp_path):
    users, items = CLUBS.nonzero()
    table = pd.DataFrame({"user": users, "item": items})
    table.to_csv(tmp_path / "t.csv", index=False)
    hub, authority = dense_scores(np.pad(CLUBS, ((0, 3), (4, 0))))
    for door in (table, tmp_path / "t.csv", CLUBS, scipy.sparse.csr_array(CLUBS)):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*is taken as a header")
            graph = diaulos.Graph(door, bipartite=True)
        assert graph.modes == ([("source", k) for k in range(4)], [("target", k) for k in range(3)])
        scores = diaulos.score(graph)
        assert_allclose([scores.hub, scores.authority], [hub, authority], atol=1e-9)
        assert graph.edited([(0, 1)]).to_scipy()[0, 5] == 1
    with pytest.warns(diaulos.DiaulosWarning, match="bipartite=True"):
        diaulos.Graph(table)
    clubs = diaulos.Graph(pd.read_csv(MISREAD / "matrices/two-mode.csv", index_col=0))
    assert clubs.modes == (["Anna", "Boris", "Clara", "Dmitri"], ["choir", "chess", "rowing"])


def test_networkxs_two_modes_are_honoured():
    women = nx.davis_southern_women_graph()
    graph = diaulos.Graph(women)
    assert graph.modes == (women.graph["top"], women.graph["bottom"])
    assert_array_equal(graph.to_scipy().toarray(), nx.to_numpy_array(women))
    assert diaulos.Matrix(women, bipartite=True).shape == (18, 14)
    women.add_edge("E1", "E2")
    with pytest.warns(diaulos.DiaulosWarning, match="is ignored"):
        assert diaulos.Graph(women).modes is None


def test_the_largest_component_of_data_in_memory():
    graph = diaulos.Graph(nx.DiGraph([("z", "b"), ("x", "y"), ("b", "a")]), largest_component=True)
    assert graph.nodes == ("z", "b", "a")
    assert edges_of(graph) == {("z", "b"): 1, ("b", "a"): 1}


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("kind", ["groups", "parts", "partitions"])
def test_parquet_on_any_ranks(kind, ranks, tmp_path):
    pytest.importorskip("pyarrow")
    rng = np.random.default_rng(1)
    table = pd.DataFrame(rng.integers(0, 9, (60, 2)), columns=["src", "dst"])
    table["weight"], table["tags"] = rng.integers(1, 9, 60) / 4, [[1]] * 60
    table.to_csv(tmp_path / "t.csv", index=False)
    path = tmp_path / "edges"
    if kind == "groups":
        table.to_parquet(path, row_group_size=7, compression="zstd")
    elif kind == "partitions":
        table.to_parquet(path, partition_cols=["src"])
    else:
        path.mkdir()
        for k, rows in enumerate([slice(0), slice(20), slice(20, 21), slice(21, None)]):
            table[rows].to_parquet(path / f"part-0000{k}-c000.snappy.parquet")
    line = [SOURCE / "scripts/mpirun", ranks, os.environ["DIAULOS"], "info", path, "--json"]
    found, expected = json.loads(run(*line).stdout), command("info", tmp_path / "t.csv")
    assert found["graph"]["fingerprint"] == expected["graph"]["fingerprint"]
    assert edges_of(diaulos.Graph(path)) == edges_of(diaulos.Graph(table))


def test_faulty_parquet_is_refused(tmp_path):
    pytest.importorskip("pyarrow")
    path = tmp_path / "t.parquet"
    pd.DataFrame({"source": ["a", None], "target": ["b", "c"]}).to_parquet(path)
    for words in ("row", "cut short"):
        done = attempt(SOURCE / "scripts/mpirun", 3, os.environ["DIAULOS"], "info", path)
        assert done.returncode == 2
        assert words in done.stderr
        with pytest.raises(ValueError, match=words):
            diaulos.Graph(path)
        path.write_bytes(path.read_bytes()[:-20])
