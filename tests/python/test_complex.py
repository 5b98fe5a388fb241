"""Complex matrices, waves and diagonals, against dense formulas."""

import networkx as nx
import numpy as np
import pytest
import scipy.linalg as la
import scipy.sparse as sp
import scipy.sparse.linalg as sl

import diaulos

RNG = np.random.default_rng(0)
A = (
    sp.random(260, 260, 0.02, random_state=1) + 1j * sp.random(260, 260, 0.02, random_state=2)
).tocsr()
HERMITIAN = (A + A.conj().T + 3 * sp.eye(260)).tocsr()
B = RNG.normal(size=(260, 3)) + 1j * RNG.normal(size=(260, 3))


def assert_near(found, want, tolerance=1e-8):
    assert np.shape(found) == np.shape(want)
    assert la.norm(np.ravel(found - want)) <= tolerance * la.norm(np.ravel(want))


@pytest.mark.parametrize("form", [sp.csr_matrix, lambda a: a.toarray(), sl.aslinearoperator])
@pytest.mark.parametrize(
    "a",
    [A, HERMITIAN, HERMITIAN.real, 1j * HERMITIAN, 1j * A.real, A.real + 0j, A - 1j * sp.eye(260)],
)
def test_actions_at_complex_times(form, a):
    times = [-3j, 0, 0.5, 0.2 - 1j]
    result = diaulos.apply_function(form(a), "exp", B, time=times)
    for found, t in zip(result.value, times, strict=True):
        assert_near(found, la.expm(t * a.toarray()) @ B)


@pytest.mark.parametrize("method", ["dense", "lanczos", "arnoldi", "faber"])
def test_each_method_evolves_a_state(method):
    result = diaulos.apply_function(HERMITIAN, "exp", B[:, 0], time=-2j, method=method)
    assert result.report.method == method
    assert_near(result.value, la.expm(-2j * HERMITIAN.toarray()) @ B[:, 0])


def test_sums_forms_and_traces():
    t, dense = 0.3 - 0.4j, A.toarray()
    whole = la.expm(t * dense)
    forced = la.expm(t * np.block([[dense, B[:, 1:2]], [np.zeros((1, 261))]]))[:260, 260]
    assert_near(diaulos.phi_sum(A, B[:, :2], time=t).value, whole @ B[:, 0] + forced)
    assert_near(
        diaulos.bilinear_form(A, "exp", B[:, 0], B[:, 1], time=t).value,
        B[:, 0].conj() @ whole @ B[:, 1],
    )
    assert_near(
        diaulos.trace(A[:40, :40], "exp", time=t).value, np.trace(la.expm(t * dense[:40, :40]))
    )
    for time in (0.2, 0.2j):
        assert_near(
            diaulos.trace(HERMITIAN, "exp", time=time).value,
            np.trace(la.expm(time * HERMITIAN.toarray())),
            0.04,
        )


def test_expm_multiply_has_scipys_signature():
    assert_near(
        diaulos.expm_multiply(-1j * HERMITIAN, B), sl.expm_multiply(-1j * HERMITIAN, B), 1e-11
    )
    times = {"start": 0, "stop": 2, "num": 5, "endpoint": False}
    assert_near(
        diaulos.expm_multiply(A.real, B[:, 0].real, **times),
        sl.expm_multiply(A.real, B[:, 0].real, **times),
        1e-11,
    )
    with pytest.raises(ValueError, match="incompatible"):
        diaulos.expm_multiply(A, B[1:])


@pytest.mark.parametrize("shift", [0, -0.01])
@pytest.mark.parametrize("has_mass", [False, True])
def test_a_wave_gives_its_displacement_and_velocity(shift, has_mass):
    k = sp.diags([-1, 2 + shift, -1], [-1, 0, 1], shape=(400, 400))
    m = sp.diags([1 / 6, 2 / 3, 1 / 6], [-1, 0, 1], shape=k.shape) if has_mass else None
    squares, modes = la.eigh(k.toarray(), m.toarray() if has_mass else None)
    w, (u, v), times = np.sqrt(squares + 0j), RNG.normal(size=(2, 400)), [0, 3, -60]
    result = diaulos.wave(k, u, v, time=times, mass=m)
    p, q = la.solve(modes, u), la.solve(modes, v)
    for t, value, velocity in zip(times, result.value, result.velocity, strict=True):
        assert_near(value, modes @ (np.cos(t * w) * p + np.sin(t * w) / w * q))
        assert_near(velocity, modes @ (np.cos(t * w) * q - np.sin(t * w) * w * p))


@pytest.mark.parametrize(
    ("name", "f"),
    [
        ("cos", np.cos),
        ("sin", np.sin),
        ("cossqrt", lambda z: np.cos(z**0.5)),
        ("sincsqrt", lambda z: np.sin(z**0.5) / z**0.5),
        ("coshsqrt", lambda z: np.cosh(z**0.5)),
    ],
)
def test_the_wave_functions_take_either_sign(name, f):
    d, b = np.linspace(-30.1, 40, 500), RNG.normal(size=500)
    assert_near(diaulos.apply_function(sp.diags(d), name, b).value, f(d + 0j).real * b)


def test_diagonals_are_right_at_every_node():
    grid = nx.grid_2d_graph(15, 20)
    a = sp.csr_matrix(nx.to_numpy_array(grid))
    want = np.diag(la.expm(a.toarray()))
    result = diaulos.diagonal(grid, "exp")
    assert (result.report.method, result.report.products) == ("chebyshev", 0)
    np.testing.assert_allclose(result.value, want, rtol=1e-8)
    np.testing.assert_allclose(
        diaulos.diagonal(a, "exp", nodes=[7, 0]).value, want[[7, 0]], rtol=1e-8
    )
    np.testing.assert_allclose(diaulos.score(a, "estrada").hub, want, rtol=1e-8)
    one_way = sp.triu(a) + 0.5 * sp.tril(a)
    np.testing.assert_allclose(
        diaulos.diagonal(one_way, "exp").value, np.diag(la.expm(one_way.toarray())), rtol=1e-8
    )
    gram = diaulos.diagonal(one_way, "exp", time=0.2, kind="right_gram").value
    np.testing.assert_allclose(
        gram, np.diag(la.expm(0.2 * (one_way.T @ one_way).toarray())), rtol=1e-8
    )


def test_the_normalized_laplacian_is_networkxs():
    graph = nx.les_miserables_graph()
    graph.add_node("alone")
    want = la.expm(-2 * nx.normalized_laplacian_matrix(graph).toarray()).sum(1)
    assert_near(
        diaulos.apply_function(
            graph, "exp", np.ones(78), time=-2, laplacian=True, normalized=True
        ).value,
        want,
    )


def test_subgraph_says_what_it_means_on_an_undirected_graph(caplog):
    diaulos.score(nx.path_graph(4, nx.DiGraph), "subgraph")
    assert not caplog.records
    diaulos.score(nx.path_graph(4), "subgraph")
    assert "estrada" in caplog.text
