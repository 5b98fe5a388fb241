"""generate, info, score, svd and apply, against dense LAPACK and closed forms."""

import math
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.linalg
from pytest import approx

from command import log_totals_of, refusal, result, rows, run
from dense import generalized, random_graph, save, totals, write

A = random_graph()
SIGNED = np.random.default_rng(2).normal(size=(12, 7))


def read(path):
    return np.asarray(scipy.io.mmread(path))


def unit(vector):
    return abs(vector) / np.linalg.norm(vector)


def perron(matrix):
    values, vectors = np.linalg.eig(matrix)
    return unit(vectors[:, values.real.argmax()])


HUBS = {
    "gTC": lambda a: generalized(np.sinh, a).sum(1),
    "HITS": lambda a: unit(np.linalg.svd(a)[0][:, 0]),
    "TC": lambda a: scipy.linalg.expm(a).sum(1),
    "eig": perron,
    "b:TC": lambda a: scipy.linalg.expm(np.block([[0 * a, a], [a.T, 0 * a]])).sum(1)[: len(a)],
    "degree": lambda a: a.sum(1),
    "katz": lambda a: np.linalg.inv(np.eye(len(a)) - 0.2 * a).sum(1),
}


def test_a_generated_graph_depends_on_the_seed_alone():
    def generate(seed, ranks):
        run("generate", "rmat", "--scale", 8, "--seed", seed, "-o", "g.mtx", ranks=ranks)
        return Path("g.mtx").read_bytes()

    assert generate(5, 1) == generate(5, 3) != generate(6, 1)
    assert scipy.io.mmread("g.mtx").shape == (256, 256)


def test_info_describes_the_graph(ranks):
    found = result("info", write("a b\na c\na d\nx x\na b\n"), ranks=ranks)
    assert (found["graph"]["nodes"], found["graph"]["edges"], found["loops"]) == (5, 4, 1)
    assert (found["max_out_degree"], found["max_in_degree"]) == (3, 1)
    assert (found["weak_components"], found["largest_component_nodes"]) == (2, 4)
    assert found["singular_values"] == approx([math.sqrt(3), 1])
    assert found["rank_load"]["edges"]["mean"] == approx(4 / ranks)


@pytest.mark.parametrize(("columns", "neighbours"), [(1, 3), (2, 2)])
def test_a_grid_of_ranks_has_fewer_neighbours(columns, neighbours):
    load = result("info", save(A), "--grid-columns", columns, ranks=4)["rank_load"]
    assert (load["grid_rows"], load["neighbours"]["max"]) == (4 // columns, neighbours)


@pytest.mark.parametrize(
    ("options", "nodes", "edges", "weighted"),
    [
        ("", 5, 4, False),
        ("--weighted", 5, 4, True),
        ("--undirected", 5, 7, False),
        ("--drop-loops", 5, 3, False),
        ("--largest-component", 3, 3, False),
        ("--columns 1,3", 5, 4, False),
        ("--columns 1,2,3 --format edges --delimiter space --no-header", 5, 4, True),
    ],
)
def test_reading_options_reach_the_reader(options, nodes, edges, weighted):
    found = result("info", *options.split(), write("1 2 2\n2 3 5\n3 3 4\n4 5 5\n"))["graph"]
    assert (found["nodes"], found["edges"], found["weighted"]) == (nodes, edges, weighted)


@pytest.mark.parametrize("measure", HUBS)
def test_each_measure_matches_its_definition(measure, ranks):
    options = ["--measure", measure.swapcase(), "--beta", 0.5, "--top", 3, "-o", "s.csv"]
    options += ["--alpha", 0.2] if measure == "katz" else []
    found = result("score", save(A), *options, ranks=ranks)
    table = rows("s.csv")
    assert found["measure"] == measure
    assert log_totals_of(found) == approx(np.log(totals(A / 2)), abs=1e-8)
    assert list(table[0]) == ["node", "hub", "authority", "log_hub", "log_authority"]
    for column, key, matrix in (
        ("hub", "top_hubs", A / 2),
        ("authority", "top_authorities", A.T / 2),
    ):
        expected = HUBS[measure](matrix)
        assert [float(row[column]) for row in table] == approx(expected, rel=1e-8)
        order = np.argsort(-expected.round(9), kind="stable")
        assert [int(top["node"]) - 1 for top in found[key]] == list(order[:3])


@pytest.mark.parametrize(("scaling", "divisor"), [("2-norm", 15**0.5), ("sum", 7), ("max", 3)])
def test_hits_has_three_scalings(scaling, divisor):
    graph = write("1 2\n1 3\n1 5\n1 6\n2 1\n2 4\n2 7\n3 1\n5 1\n")
    run("score", graph, "--measure", "HITS", "--scaling", scaling, "-o", "s.csv")
    hubs = [float(row["hub"]) * divisor for row in rows("s.csv")]
    assert hubs == approx([3, 2, 1, 0, 1, 0, 0], rel=1e-8)


def test_katz_refuses_a_divergent_series(ranks):
    assert "diverge" in refusal("score", save(A), "--measure", "katz", "--alpha", 1, ranks=ranks)


def test_values_past_overflow_are_printed_in_full(ranks):
    cycle = save(1000 * np.roll(np.eye(5), 1, axis=1))
    half_exp = Decimal(1000).exp() / 2
    found = result("score", cycle, "-o", "s.csv", ranks=ranks)
    assert float(Decimal(found["total_hub"]) / half_exp) == approx(5, rel=1e-8)
    assert [float(Decimal(row["hub"]) / half_exp) for row in rows("s.csv")] == approx([1] * 5)
    assert "9.8503556e+433" in run("score", cycle, ranks=ranks).out
    assert "9.8503556e+433" in run("apply", cycle, "--function", "sinh", ranks=ranks).out


def test_scoring_refuses_what_only_svd_and_apply_take():
    assert "negative" in refusal("score", save(SIGNED[:7]))
    assert "--generalized" in refusal("apply", save(SIGNED), "--function", "exp")


@pytest.mark.parametrize(("matrix", "count"), [(SIGNED, 7), (SIGNED, 1), (A, 1), (A, 4)])
def test_svd_writes_its_factors(matrix, count, ranks):
    found = result("svd", save(matrix), "-k", count, "--beta", 2, "-o", "x", ranks=ranks)
    values = np.linalg.svd(2 * matrix, compute_uv=False)[:count]
    assert found["singular_values"] == approx(values, rel=1e-8)
    assert len(found["residuals"]) == count
    assert max(found["residuals"]) <= 1e-8
    assert read("x.S.mtx")[:, 0] == approx(values, rel=1e-8)
    assert 2 * matrix @ read("x.V.mtx") == approx(read("x.U.mtx") * values, abs=1e-8 * values[0])
    assert np.linalg.norm(read("x.U.mtx"), axis=0) == approx(1)


@pytest.mark.parametrize(
    ("matrix", "options", "expected"),
    [
        (A, "exp", scipy.linalg.expm(A / 2)),
        (SIGNED, "sinh --generalized", generalized(np.sinh, SIGNED / 2)),
        (SIGNED, "sinh --generalized --transpose", generalized(np.sinh, SIGNED.T / 2)),
        (SIGNED, "exp --gram left", scipy.linalg.expm(SIGNED @ SIGNED.T / 4)),
        (SIGNED, "sqrt --gram right", scipy.linalg.sqrtm(SIGNED.T @ SIGNED / 4)),
    ],
)
def test_apply_matches_the_dense_function(matrix, options, expected, ranks):
    line = ["apply", save(matrix), "--beta", 0.5, "-o", "y.mtx", "--function", *options.split()]
    found = result(*line, ranks=ranks)
    image = expected.sum(1)
    assert np.linalg.norm(read("y.mtx")[:, 0] - image) <= 1e-8 * np.linalg.norm(image)
    assert int(found["largest_entries"][0]["node"]) - 1 == abs(image).argmax()


def test_apply_takes_vectors_from_a_file(ranks):
    vectors = np.random.default_rng(3).normal(size=(24, 2))
    scipy.io.mmwrite("b.mtx", vectors)
    run("apply", save(A), "--function", "exp", "--vector", "b.mtx", "-o", "y.mtx", ranks=ranks)
    errors = np.linalg.norm(read("y.mtx") - scipy.linalg.expm(A) @ vectors, axis=0)
    assert (errors <= 1e-8 * np.linalg.norm(read("y.mtx"), axis=0)).all()


def test_apply_takes_a_node_for_its_unit_vector(ranks):
    options = ["--function", "exp", "--vector", "node:b"]
    found = result("apply", write("b c\na b\nz a\n"), *options, ranks=ranks)["largest_entries"]
    assert [entry["node"] for entry in found] == ["a", "b", "z", "c"]
    assert [float(entry["value"]) for entry in found] == approx([1, 1, 0.5, 0])
