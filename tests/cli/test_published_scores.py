"""Counts, totals, singular values and every node's scores on published graphs."""

from functools import cache

import numpy as np
import pytest
from pytest import approx

from command import edits_of, log_totals_of, result, run
from published import DATA, EXPECTED, load, needs_data, reference

pytestmark = needs_data

OPTIONS = {"formats/openflights-routes.dat": ["--columns", "3,5"]}
CLEAN = [name for name in EXPECTED if not name.startswith("formats/") and "NET" not in name]


def having(key):
    return [name for name, values in EXPECTED.items() if key in values]


@cache
def true_scores(name):
    return np.array(reference().scores(load(name)[0])[:2])


@pytest.mark.parametrize("name", EXPECTED)
def test_counts_and_totals(name, ranks):
    found = result("score", DATA / name, "--unweighted", *OPTIONS.get(name, []), ranks=ranks)
    expected = EXPECTED[name]
    assert all(found["graph"][count] == expected[count] for count in ("nodes", "edges"))
    assert log_totals_of(found) == approx(log_totals_of(expected), abs=1e-8, rel=0)


@pytest.mark.parametrize("name", having("singular_values"))
def test_singular_values(name, ranks):
    expected = EXPECTED[name]["singular_values"]
    found = result("svd", DATA / name, "--unweighted", "-k", len(expected), ranks=ranks)
    assert found["singular_values"] == approx(expected, rel=1e-8, abs=1e-12)


@pytest.mark.parametrize("name", having("sigma1_weighted"))
def test_weighted_singular_value(name, ranks):
    found = result("svd", DATA / name, "--weighted", ranks=ranks)
    assert found["singular_values"] == approx([EXPECTED[name]["sigma1_weighted"]], rel=1e-8)


@pytest.mark.parametrize("count", [1, 2, 3, 4], ids="np{}".format)
@pytest.mark.parametrize("name", CLEAN)
def test_every_node_is_within_the_tolerance(name, count):
    run("score", DATA / name, "-o", "s.csv", ranks=count)
    columns = np.loadtxt("s.csv", delimiter=",", skiprows=1, usecols=(0, 3, 4))
    row_of = load(name)[1]
    order = [row_of[str(label)] for label in columns[:, 0].astype(int).tolist()]
    assert sorted(order) == list(range(len(row_of)))
    np.testing.assert_allclose(columns[:, 1:].T, true_scores(name)[:, order], atol=1e-8, rtol=0)


def test_enormous_weights_give_scores_or_advice():
    outcome = run("score", DATA / "formats/Chesapeake.paj", status=None)
    assert outcome.status == 0 or (outcome.status in (2, 3) and "--beta" in outcome.err)


def test_removal_finds_the_truly_lowest_edges(ranks):
    name = "real/web-NotreDame.txt.gz"
    plan = result("modify", DATA / name, "--remove", 200, "--method", "gTC.no", ranks=ranks)
    (matrix, row_of), (hub, authority) = load(name), true_scores(name)
    chosen = {(row_of[source], row_of[target]) for _, source, target in edits_of(plan)}
    assert all(matrix[edge] for edge in chosen)
    sources, targets = matrix.nonzero()
    lowest = np.sort(hub[sources] + authority[targets])[:200]
    assert sorted(hub[i] + authority[j] for i, j in chosen) == approx(lowest, abs=4e-8, rel=0)
