"""The times, Laplacians, φ sums and complex results of apply, and problems easy to get wrong."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.linalg
import scipy.sparse

from command import PROGRAM, refusal, result, run
from dense import random_graph, save

A = random_graph()
VECTORS = np.random.default_rng(3).normal(size=(len(A), 3))


def applied(matrix, vectors, *options, ranks=1):
    scipy.io.mmwrite("b.mtx", vectors, precision=17, symmetry="general")
    line = ["apply", save(matrix), "--vector", "b.mtx", "-o", "y.mtx", "--function", *options]
    return result(*line, ranks=ranks), np.asarray(scipy.io.mmread("y.mtx"))


def assert_close(found, expected):
    assert np.linalg.norm(found - expected) <= 1e-8 * np.linalg.norm(expected)


def of_symmetric(f, matrix):
    values, vectors = np.linalg.eigh(matrix)
    return vectors * f(values) @ vectors.T


def test_a_negative_time_on_the_laplacian_is_diffusion(ranks):
    options = ["exp", "--laplacian", "--time", -3, "--beta", 0.5]
    found, y = applied(A, VECTORS, *options, ranks=ranks)
    assert_close(y, scipy.linalg.expm(-1.5 * (np.diag(A.sum(1)) - A)) @ VECTORS)
    assert found["error_is_bound"]


@pytest.mark.parametrize("parts", [1, 2])
def test_an_imaginary_time_gives_two_columns(parts, ranks):
    _, y = applied(A, VECTORS[:, :parts], "exp", "--imaginary", "--time", 2, ranks=ranks)
    assert_close(y @ [1, 1j], scipy.linalg.expm(2j * A) @ VECTORS[:, :parts] @ [1, 1j][:parts])


def test_a_phi_sum_solves_the_forced_equation(ranks):
    found, y = applied(A, VECTORS, "PHI-sum", "--time", -0.7, "--beta", 2, ranks=ranks)
    extended = np.block([[2 * A, VECTORS[:, :0:-1]], [np.zeros((2, len(A))), np.eye(2, k=1)]])
    assert_close(y[:, 0], (scipy.linalg.expm(-0.7 * extended) @ [*VECTORS[:, 0], 0, 1])[: len(A)])
    assert found["function"] == "phi-sum"


@pytest.mark.parametrize(
    ("name", "shift", "formula"),
    [
        ("sign", 0.3, np.sign),
        ("power:-1.25", 9, lambda x: x**-1.25),
        ("power:3", 0, lambda x: x**3),
    ],
)
def test_the_sign_and_real_powers(name, shift, formula, ranks):
    matrix = A + A.T + shift * np.eye(len(A))
    assert_close(
        applied(matrix, VECTORS, name, ranks=ranks)[1], of_symmetric(formula, matrix) @ VECTORS
    )


def test_a_result_that_is_lost_in_rounding_needs_an_absolute_tolerance():
    mode = np.sin(3 * np.pi * np.arange(1, 101) / 101)[:, None]
    scipy.io.mmwrite("b.mtx", mode, precision=17)
    matrix = save(np.eye(100, k=1) + np.eye(100, k=-1) - 2 * np.eye(100))
    line = ["apply", matrix, "--function", "exp", "--time", 1e4, "--vector", "b.mtx"]
    assert "--atol" in run(*line, status=3).err
    assert result(*line, "--atol", 1e-10)["converged"]


def test_the_wave_equation_keeps_its_energy(ranks):
    n = 300
    stiffness = (n + 1) ** 2 * (2 * np.eye(n) - np.eye(n, k=1) - np.eye(n, k=-1))
    wave = np.block([[0 * stiffness, np.eye(n)], [-stiffness, 0 * stiffness]])
    start = np.random.default_rng(1).normal(size=(2 * n, 1))
    _, y = applied(wave, start, "exp", "--time", 0.5, ranks=ranks)
    cosine = of_symmetric(lambda w: np.cos(np.sqrt(w) / 2), stiffness)
    sine = of_symmetric(lambda w: np.sin(np.sqrt(w) / 2) / np.sqrt(w), stiffness)
    assert_close(y, np.block([[cosine, sine], [-stiffness @ sine, cosine]]) @ start)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("sqrt --imaginary", "needs --function exp"),
        ("phi-sum --gram left", "neither"),
        ("power:half", "'half'"),
        ("exp --time nan", "finite"),
        ("exp --atol -1", "from 0"),
    ],
)
def test_misuse_is_named(options, cause):
    assert cause in refusal("apply", save(A), "--function", *options.split())


def test_the_published_hard_cases():
    tool = Path(os.environ.get("DIAULOS_SHARED", "")) / "tools" / "function_cases.py"
    if not tool.is_file():
        pytest.skip("DIAULOS_SHARED does not name the folder with tools/")
    done = subprocess.run([tool, "run", PROGRAM], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_mass_matrix_and_the_rational_method(ranks):
    h = np.diff(np.linspace(0, 1, 62) ** 2)
    k = np.diag(1 / h[:-1] + 1 / h[1:]) - np.diag(1 / h[1:-1], 1) - np.diag(1 / h[1:-1], -1)
    m = (np.diag(2 * (h[:-1] + h[1:])) + np.diag(h[1:-1], 1) + np.diag(h[1:-1], -1)) / 6
    scipy.io.mmwrite("m.mtx", scipy.sparse.coo_matrix(m), precision=17)
    b = np.random.default_rng(1).normal(size=(60, 1))
    values, modes = scipy.linalg.eigh(k, m)
    for solver in ("direct", "iterative"):
        line = ["--time", -0.01, "--mass", "m.mtx", "--method", "rational", "--solver", solver]
        found, y = applied(k, b, "exp", *line, ranks=ranks)
        assert (found["method"], found["solves"] > 5) == ("rational", True)
        assert np.linalg.norm(
            y - modes * np.exp(-0.01 * values) @ modes.T @ m @ b
        ) < 1e-8 * np.linalg.norm(y)


def test_complex_matrices_vectors_and_times(ranks):
    rng = np.random.default_rng(2)
    a, b = (rng.normal(size=(30, k)) + 1j * rng.normal(size=(30, k)) for k in (30, 2))
    scipy.io.mmwrite("a.mtx", scipy.sparse.coo_matrix(a), precision=17)
    scipy.io.mmwrite("b.mtx", b, precision=17)
    line = ["a.mtx", "--function", "exp", "--time", 0.1, "--time-imag", -0.3]
    whole = scipy.linalg.expm((0.1 - 0.3j) * a)
    result("apply", *line, "--vector", "b.mtx", "-o", "y.mtx", ranks=ranks)
    np.testing.assert_allclose(scipy.io.mmread("y.mtx"), whole @ b, atol=1e-7)
    found = result("trace", *line, ranks=ranks)
    assert complex(float(found["trace"]), float(found["trace_imag"])) == pytest.approx(
        np.trace(whole)
    )


def test_waves_diagonals_and_the_transpose(ranks):
    ring = np.roll(np.eye(200), 1, axis=0) + np.roll(np.eye(200), -1, axis=0)
    matrix, laplacian = save(ring), 2 * np.eye(200) - ring
    result(
        "wave", matrix, "--laplacian", "--time", 9, "--vector", "node:1", "-o", "y.mtx", ranks=ranks
    )
    start = np.eye(400)[0]
    want = (
        scipy.linalg.expm(9 * np.block([[0 * ring, np.eye(200)], [-laplacian, 0 * ring]])) @ start
    )
    np.testing.assert_allclose(scipy.io.mmread("y.mtx").T.ravel(), want, atol=1e-8)
    result("diagonal", matrix, "--function", "exp", "--normalized", "-o", "y.mtx", ranks=ranks)
    np.testing.assert_allclose(
        scipy.io.mmread("y.mtx")[:, 0], np.diag(scipy.linalg.expm(ring / 2)), rtol=1e-8
    )
    b = np.arange(200.0)[:, None]
    _, y = applied(np.triu(ring), b, "exp", "--transpose", ranks=ranks)
    np.testing.assert_allclose(y, scipy.linalg.expm(np.tril(ring)) @ b, rtol=1e-6)
