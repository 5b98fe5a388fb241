"""Matrix functions, forms and triplets, against SciPy."""

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
import scipy.sparse.linalg
from numpy.testing import assert_allclose
from scipy.linalg import cosm, expm
from scipy.sparse.linalg import LinearOperator, aslinearoperator, expm_multiply

import diaulos
from samples import digraph, relative_error

pytestmark = pytest.mark.filterwarnings("error::diaulos.DiaulosWarning")
A = digraph() - 0.5 * digraph(seed=2)
DENSE = A.toarray()
WIDE = A[:40]
B = np.random.default_rng(1).standard_normal((60, 3))
in_each_form = pytest.mark.parametrize("form", [diaulos.Matrix, aslinearoperator])


@in_each_form
@pytest.mark.parametrize("b", [B[:, 0], B, B[:, :1], B[:, 0] + 1j * B[:, 1], B + 1j * B[::-1]])
def test_exp(form, b):
    assert relative_error(diaulos.apply_function(form(A), "exp", b).value, expm(DENSE) @ b) < 1e-8
    times = [0.5, -1]
    values = diaulos.apply_function(form(A), "exp", b, time=times).value
    for value, t in zip(values, times, strict=True):
        assert relative_error(value, expm_multiply(t * A, b)) < 1e-8


@in_each_form
def test_every_kind_of_a_wide_matrix(form):
    dense = WIDE.toarray()
    u, s, vt = np.linalg.svd(dense, full_matrices=False)
    for kind, f, matrix in [
        ("generalized", "sinh", u * np.sinh(s) @ vt),
        ("generalized_transpose", np.sinh, vt.T * np.sinh(s) @ u.T),
        ("left_gram", "exp", expm(dense @ dense.T)),
        ("right_gram", "exp", expm(dense.T @ dense)),
    ]:
        left, b = B[: len(matrix), 1], B[: len(matrix.T), 0]
        found = diaulos.apply_function(form(WIDE), f, b, kind=kind).value
        assert relative_error(found, matrix @ b) < 1e-8
        found = diaulos.bilinear_form(form(WIDE), f, left, b, kind=kind)
        assert float(found) == pytest.approx(left @ matrix @ b, rel=1e-8)


@in_each_form
def test_phi_sums_imaginary_times_and_analytic_functions(form):
    augmented = np.block([[DENSE, B[:, :0:-1]], [np.zeros((2, 60)), np.eye(2, k=1)]])
    expected = (expm(0.7 * augmented) @ [*B[:, 0], 0, 1])[:60]
    assert relative_error(diaulos.phi_sum(form(A), B, time=0.7).value, expected) < 1e-8
    for b in (B[:, 0], B[:, 0] + 1j * B[:, 1]):
        assert relative_error(diaulos.imaginary_exp(form(A), b).value, expm(1j * DENSE) @ b) < 1e-8
    found = diaulos.apply_function(form(A), np.cos, B, analytic=True).value
    assert relative_error(found, cosm(DENSE) @ B) < 1e-8


def test_vectors_follow_the_nodes_of_a_graph():
    graph = nx.Graph([("c", "a"), ("a", "d"), ("d", "b"), ("a", "b")])
    dense = nx.to_numpy_array(graph)
    heat = expm(dense - np.diag(dense.sum(axis=1)))
    for b in ([0, 0, 1, 0], {"d": 1}):
        result = diaulos.apply_function(graph, "exp", b, time=-1, laplacian=True)
        assert list(result.nodes) == list(graph)
        assert relative_error(result.value, heat[2]) < 1e-8
    entry = diaulos.quadratic_form(graph, "exp", {"c": 1})
    assert entry.value == pytest.approx(expm(dense)[0, 0], rel=1e-8)
    u, s, vt = diaulos.svds(graph, 4)
    assert_allclose(u * s @ vt, dense, atol=1e-8)


def test_overflow_leaves_the_logarithms():
    result = diaulos.apply_function(np.full((2, 2), 500), "exp", [-1, -1], time=[0.1, 1])
    assert_allclose(result.log_abs, [[100, 100], [1000, 1000]], rtol=1e-10)
    with pytest.warns(RuntimeWarning, match="log_abs"):
        assert_allclose(result.value, [[-np.exp(100)] * 2, [-np.inf] * 2])


@in_each_form
def test_svds(form):
    u, s, vt = result = diaulos.svds(form(WIDE), k=5)
    assert_allclose(s, np.sort(scipy.sparse.linalg.svds(WIDE, 5)[1])[::-1], rtol=1e-10)
    assert_allclose(WIDE @ vt.T, u * s, atol=1e-7)
    assert result.report.converged
    assert_allclose(diaulos.svds(form(WIDE), k=5, start=vt.T).s, s, rtol=1e-10)


@in_each_form
def test_traces(form):
    assert float(diaulos.trace(form(A), "exp")) == pytest.approx(np.trace(expm(DENSE)), rel=1e-8)
    values = np.linspace(1, 2, 500)
    result = diaulos.trace(form(scipy.sparse.diags(values)), "log", time=2)
    assert result.value == pytest.approx(np.log(2 * values).sum(), rel=1e-2)
    assert result.half_width <= 1e-2 * result.value


def test_an_operator_without_a_transpose():
    operator = LinearOperator(A.shape, matvec=A.dot, dtype=float)
    assert relative_error(diaulos.apply_function(operator, "exp", B).value, expm(DENSE) @ B) < 1e-8
    with pytest.raises(ValueError, match="transpose"):
        diaulos.svds(operator, 1)


def test_an_exception_in_a_callback_arrives_unchanged():
    def fail(_):
        raise LookupError("mine")

    for a, f in [(LinearOperator(A.shape, matvec=fail, dtype=float), "exp"), (A + A.T, fail)]:
        with pytest.raises(LookupError, match="mine"):
            diaulos.apply_function(a, f, B)


@pytest.mark.parametrize(
    ("a", "f", "b", "error", "words"),
    [
        (A, "exp", B[:5], ValueError, "needs 60 rows"),
        (A, "exp", np.nan * B, ValueError, "NaN"),
        (A, "exp", {60: 1}, ValueError, "key 60"),
        (A, "tan", B, ValueError, "invsqrt"),
        (A, 3, B, TypeError, "callable"),
        (WIDE, "exp", B, ValueError, "square"),
        (LinearOperator(A.shape, lambda x: 1j * x, dtype=float), "exp", B, TypeError, "real"),
        (-np.eye(60), "sqrt", B, diaulos.NumericalError, "sqrt"),
    ],
)
def test_bad_arguments(a, f, b, error, words):
    with pytest.raises(error, match=words):
        diaulos.apply_function(a, f, b)
