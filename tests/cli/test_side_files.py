"""The files beside the graph: vectors, edits and lists of edges."""

import re
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.linalg
from numpy.testing import assert_allclose

from command import edits_of, refusal, result, rows, run
from dense import write

FOLDER = Path(__file__).parent / "misread/beside"
GRAPH = FOLDER / "graph.csv"
NODES = ["Anna", "Boris", "Clara Lind", "Dmitri", "Elsa", "Farid"]
B = np.array([1.5, 0.25, 2, 4, 0, 3])
A = np.zeros((6, 6))
for row in rows(GRAPH):
    A[NODES.index(row["source"]), NODES.index(row["target"])] = row["weight"]


def as_read(vector, *options, graph=GRAPH, ranks=1):
    line = ["apply", graph, "--function", "exp", "--time", 0, "--vector", vector, "-o", "y.mtx"]
    run(*line, *options, ranks=ranks)
    return scipy.io.mmread("y.mtx").squeeze()


def labelled(delimiter=",", decimal=".", header=()):
    cells = [header, *((n, str(v).replace(".", decimal)) for n, v in zip(NODES, B, strict=True))]
    return "".join(delimiter.join(row) + "\n" for row in cells[:1] + cells[:0:-1] if row)


@pytest.mark.parametrize("name", ["vector-header.csv", "vector-comma.txt"])
def test_a_header_or_a_decimal_comma(name, ranks):
    assert_allclose(as_read(FOLDER / name, ranks=ranks), B)


def test_a_petsc_vector(ranks):
    graph = write("1 2\n2 3\n")
    assert_allclose(as_read(FOLDER / "vector.petsc", graph=graph, ranks=ranks), [1, 2, 3])


@pytest.mark.parametrize("name", ["y.csv", "y.tsv.gz", "y.npy", "y.mat", "y.petsc"])
def test_apply_reads_its_own_output(name, ranks):
    run("apply", GRAPH, "--function", "exp", "-o", name, ranks=ranks)
    assert_allclose(as_read(name, ranks=ranks), scipy.linalg.expm(A).sum(1), rtol=1e-7)


def test_others_read_the_binary_outputs():
    np.save("b.npy", block := np.c_[B, -B])
    for name in ("y.npy", "y.mat"):
        run("apply", GRAPH, "--function", "exp", "--time", 0, "--vector", "b.npy", "-o", name)
    assert_allclose(np.load("y.npy"), block)
    assert_allclose(scipy.io.loadmat("y.mat")["x"], block)


@pytest.mark.parametrize(
    "text",
    [
        labelled(),
        labelled(" "),
        labelled(" ", ","),
        labelled(";", ",", ("person", "load")),
        labelled(header=("", "0")),
        labelled("\t", header=("node", "value")).encode("utf-16"),
        "A title\n\n" + labelled(header=("who", "b")),
        ",0\n" + "".join(f"{k},{value}\n" for k, value in enumerate(B)),
        '"x"\n' + "".join(f'"{k}" {value}\n' for k, value in enumerate(B, 1)),
        " ".join(map(str, B)),
        "value,state\n" + "".join(f"{value},checked\n" for value in B),
        "id,name,x\n" + "".join(f"{k},{NODES[k]},{B[k]}\n" for k in (5, 4, 3, 2, 1, 0)),
    ],
)
def test_vectors_as_tables(text):
    assert_allclose(as_read(write(text, "b.txt")), B)


def test_a_block_of_columns_by_label(ranks):
    write("node,a,b\nFarid,1,2\nAnna,3,4\n", "b.csv")
    assert_allclose(as_read("b.csv", ranks=ranks), [[3, 4], *[[0, 0]] * 4, [1, 2]])
    assert_allclose(as_read("b.csv", "--vector-columns", "b"), [4, 0, 0, 0, 0, 2])
    line = ["apply", GRAPH, "--function", "exp", "--vector", "b.csv"]
    assert "2 of the 6 nodes" in result(*line)["warnings"][0]


@pytest.mark.parametrize("name", ["data.mat", "data.npz"])
def test_a_member_of_a_file(name, ranks):
    save = scipy.io.savemat if name.endswith("mat") else lambda path, named: np.savez(path, **named)
    save(name, {"A": A, "b": B})
    assert_allclose(as_read(name, graph=name, ranks=ranks), B)
    save(name, {"A": A, "b": B, "c": -B})
    assert "--vector-member" in refusal("apply", name, "--function", "exp", "--vector", name)
    assert_allclose(as_read(name, "--vector-member", "c", graph=name), -B)
    assert_allclose(as_read(f"{name}:b", graph=name), B)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1,5\n0,25\n2,0\n4,0\n0,0\n3,0\n", B),
        ("0\n" + "".join(f"{value}\n" for value in B), B),
        ("".join(f"{node};1.500\n" for node in NODES), [1.5] * 6),
    ],
)
def test_the_first_advice_acts_on_the_vector(text, expected):
    message = refusal("apply", GRAPH, "--function", "exp", "--vector", write(text, "b.txt"))
    option = re.search(r"--[a-z-]+( [.,](?= ))?", message)[0].split()
    assert option[0].startswith("--vector-")
    assert_allclose(as_read("b.txt", *option), expected)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Anna,1\nZoe,2\n", "line 2: there is no node 'Zoe'"),
        ("Anna,1\nBoris,2\nAnna,3\n", "line 3: the node 'Anna' has a row above"),
        ("Anna,NA\nBoris,2\n", "line 1: the value 'NA' is not a number; correct it"),
        ("1\n2\n", "needs 6 rows"),
        ("", "needs 6 rows"),
    ],
)
def test_a_faulty_vector_is_refused(text, words, ranks):
    line = ["apply", GRAPH, "--function", "exp", "--vector", write(text, "b.txt")]
    message = refusal(*line, ranks=ranks)
    assert words in message
    assert "unweighted" not in message


def test_the_weights_of_edits_are_used_or_warned_of(ranks):
    line = ["evaluate", GRAPH, "--edits", FOLDER / "edits-no-header.csv"]
    (warning,) = result(*line, ranks=ranks)["warnings"]
    for option in ("--weighted", re.search("--[a-z-]+", warning)[0]):
        change = result(*line, option, ranks=ranks)["edits"][0]["change_hub"]
        assert float(change) == pytest.approx(8.1913192)


def test_a_one_way_edit_of_an_undirected_graph_is_warned_of(ranks):
    line = ["evaluate", GRAPH, "--undirected", "--edits", FOLDER / "edits-one.csv"]
    (warning,) = result(*line, ranks=ranks)["warnings"]
    assert "each edit changes one direction" in warning
    both = result(*line, re.search("--[a-z-]+", warning)[0], ranks=ranks)
    assert edits_of(both) == [("remove", "Anna", "Boris"), ("remove", "Boris", "Anna")]
    assert both["warnings"] == []


def test_a_list_is_read_as_the_graph_is(ranks):
    write("year,to whom,who\n2001,b,a\n2002,c,b\n2003,a,c\n", "g.csv")
    write("year,to whom,who\n2004,c,a\n", "new.csv")
    line = ["modify", "g.csv", "--columns", "who,to whom", "--add", 1, "--candidates", "new.csv"]
    assert edits_of(result(*line, ranks=ranks)) == [("add", "a", "c")]


def test_a_list_has_options_of_its_own():
    write("person,friend\nAnna,Elsa\n", "new.csv")
    line = ["modify", GRAPH, "--add", 1, "--candidates", "new.csv"]
    option = re.search("--[a-z-]+", refusal(*line))[0]
    assert edits_of(result(*line, option)) == [("add", "Anna", "Elsa")]
