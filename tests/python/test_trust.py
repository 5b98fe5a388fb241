"""Small inputs on which a solver is easily wrong in silence, gives up or stalls."""

import math
import subprocess
import sys
from decimal import Decimal, localcontext

import numpy as np
import pytest
import scipy.linalg as la
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator

import diaulos

pytestmark = pytest.mark.filterwarnings("ignore::diaulos.ConvergenceWarning")


def judge(result, want, tolerance=1e-8, may_decline=False):
    """Where rounding or conditioning forbids the tolerance, saying so is right too."""
    report, error = result.report, la.norm(np.ravel(result.value - want)) / la.norm(np.ravel(want))
    seen = f"error {error:.0e}: {report}"
    assert error < 2 * tolerance if report.converged else may_decline, seen
    assert not report.error_is_bound or error <= report.error_estimate + 1e-14, (
        f"not a bound: {seen}"
    )


def positive_series(a, b):
    """exp(A) b for A >= 0 and b >= 0, right at every entry."""
    total = term = b
    for k in range(1, 50 + 3 * int(a.sum(1).max())):
        term = a @ term / k
        total = total + term
    return total


def test_distant_core():
    """From the tip of a lollipop. The clique's entries are 1.07515e6."""
    path = 26
    clique = 150
    a = np.eye(path + clique, k=1) + np.eye(path + clique, k=-1)
    a[path:, path:] = 1 - np.eye(clique)
    b = np.eye(len(a))[0]
    judge(diaulos.apply_function(sp.csr_matrix(a), "exp", b), positive_series(a, b))


def test_distant_core_hidden():
    path = 33
    clique = 200
    a = np.eye(path + clique, k=1) + np.eye(path + clique, k=-1)
    a[path:, path:] = 1 - np.eye(clique)
    b, operator = np.eye(len(a))[0], LinearOperator(a.shape, a.dot, dtype=float)
    judge(diaulos.apply_function(operator, "exp", b), positive_series(a, b), may_decline=True)


def decay(half_lives, t, tolerance=1e-8):
    """A chain that ends in a stable nuclide, against Bateman's formula in 120 digits."""
    rates = np.r_[math.log(2) / np.array(half_lives), 0]
    with localcontext() as context:
        context.prec = 120
        r = [Decimal(rate) for rate in rates]
        want = [
            math.prod(r[:n])
            * sum(
                (-r[i] * Decimal(t)).exp() / math.prod(r[j] - r[i] for j in range(n + 1) if j != i)
                for i in range(n + 1)
            )
            for n in range(len(r))
        ]
    a = sp.diags([-rates, rates[:-1]], [0, -1]).tocsr()
    judge(
        diaulos.apply_function(a, "exp", {0: 1}, time=t, tol=tolerance),
        np.array(want, float),
        tolerance,
    )


def test_decay_at_a_tight_tolerance():
    decay([5.0496e10, 330_350.4, 186, 1608, 1194], 2.7e9, 1e-10)


def test_decay_over_twenty_decades():
    decay(
        [1.41e17, 2.08e6, 70, 7.75e12, 2.38e12, 5.05e10, 3.3e5, 186, 1608, 1194, 1.64e-4, 7e8],
        3.156e13,
    )


def test_oscillators():
    """Lightly damped modes of a structure."""
    count = 60
    t = 20
    fastest = 4e4
    frequency = np.geomspace(1, fastest, count)
    a = sp.block_diag([[[-0.01 * w, w], [-w, -0.01 * w]] for w in frequency]).tocsr()
    y = np.exp(t * frequency * (-0.01 - 1j)) * (1 + 1j)
    judge(
        diaulos.apply_function(a, "exp", np.ones(2 * count), time=t), np.c_[y.real, y.imag].ravel()
    )


def test_penalty_hides_asymmetry():
    n = 50
    penalty = 1e16
    block = sp.diags([-0.5, 2.5, -1.5], [-1, 0, 1], shape=(n, n))
    a, b = sp.block_diag([block, [[penalty]]]).tocsr(), np.r_[np.ones(n), 0]
    b[3] = 5
    judge(
        diaulos.quadratic_form(a, "exp", b, time=-1),
        b[:n] @ la.expm(-block.toarray()) @ b[:n],
        may_decline=True,
    )


def test_single_precision_operator():
    n = 40
    g = np.random.default_rng(0).normal(size=(n, n))
    s = (g @ g.T / n).astype("f4")
    operator = LinearOperator(s.shape, lambda x: s @ x.astype("f4"), dtype="f4")
    want = la.expm(-3 * s.astype(float)).sum(1)
    judge(diaulos.apply_function(operator, "exp", np.ones(n), time=-3), want, may_decline=True)


def test_nearly_a_laplacian():
    n = 2000
    shift = 3e-15
    d, wave = 2 + shift, np.tile([1.0, 0, -1, 0], n // 4)
    a = sp.diags([-1, -1, d, -1, -1], [1 - n, -1, 0, 1, n - 1], shape=(n, n)).tocsr()
    judge(
        diaulos.apply_function(a, "power:0.1", 1 + wave),
        (d - 2) ** 0.1 + d**0.1 * wave,
        may_decline=True,
    )


def test_bound_after_breakdown():
    n = 10_000
    seeds = range(40)
    for seed in seeds:
        rng = np.random.default_rng(seed)
        d = np.r_[10 ** rng.uniform(-6, -1, 10) * rng.choice([-1, 1], 10), rng.uniform(1, 2, n)]
        b = np.r_[rng.normal(size=10), np.zeros(n)]
        judge(
            diaulos.apply_function(sp.diags(d).tocsr(), "sign", b, tol=1e-3), np.sign(d) * b, 1e-3
        )


def test_restart_meets_a_new_eigenvalue():
    n = 2000
    faint = 1e-6
    outlier = 10.0
    rng = np.random.default_rng(0)
    z = -rng.uniform(0, 100, n // 2) + 1j * rng.random(n // 2)
    a = sp.block_diag([[[w.real, w.imag], [-w.imag, w.real]] for w in z] + [[[outlier]]]).tocsr()
    b = np.r_[rng.normal(size=n), faint]
    y = np.exp(z) * (b[0:n:2] - 1j * b[1:n:2])
    want = np.r_[np.c_[y.real, -y.imag].ravel(), faint * math.exp(outlier)]
    judge(diaulos.apply_function(a, np.exp, b, analytic=True, tol=1e-4, max_basis=100), want, 1e-4)


def test_svd_keeps_every_copy():
    seeds = range(40)
    tolerance = 1e-4
    gap = 1.1e-3
    s = np.r_[
        np.repeat(1 + gap * np.array([20, 1, 0, -1 / 13, -17]), [6, 8, 6, 9, 11]),
        np.linspace(0.01, 0.85, 1000),
    ]
    for seed in seeds:
        result = diaulos.svds(sp.diags(s).tocsr(), 20, tol=tolerance, seed=seed)
        assert abs(result.s / s[:20] - 1).max() < 3 * tolerance, (
            f"a copy is lost with the seed {seed}"
        )


def test_trace_with_equal_samples():
    """A triangle's probes take two values, so twelve in a row may be equal."""
    seeds = range(200)
    weight = 8.0
    a = diaulos.Matrix(sp.block_diag([sp.eye(1000), weight * (1 - np.eye(3))]).tocsr())
    want = 1000 * math.e + math.exp(2 * weight) + 2 * math.exp(-weight)
    for seed in seeds:
        result = diaulos.trace(a, "exp", seed=seed)
        assert abs(result.value / want - 1) < 0.1, (
            f"{result.value:.4g} ± {result.half_width:.1g} for {want:.4g}"
        )


def test_the_callers_function_is_searched_once_for_a_whole_trace():
    calls = []

    def decay(x):
        calls.append(x)
        return math.exp(-x)

    ring = sp.diags([1, 1, 1, 1], [-299, -1, 1, 299], shape=(300, 300))
    result = diaulos.trace(ring, decay, laplacian=True)
    want = np.exp(2 * np.cos(2 * np.pi * np.arange(300) / 300) - 2).sum()
    assert result.value == pytest.approx(want, rel=0.03)
    assert len(calls) < 100_000  # One search takes about 20,000.


def test_the_transpose_evolves_a_markov_chains_distribution():
    rates = sp.random(60, 60, 0.1, random_state=1)
    generator = rates - sp.diags(np.ravel(rates.sum(1)))
    result = diaulos.apply_function(
        generator, "exp", {0: 1}, transpose=True, method="positive_series"
    )
    assert result.report.method == "positive_series"
    np.testing.assert_allclose(result.value, la.expm(generator.toarray())[0], rtol=1e-8, atol=1e-14)


def test_an_operator_for_vectors_alone_is_never_given_a_column():
    d, b = -np.linspace(0, 9, 400), np.random.default_rng(0).normal(size=(400, 3))
    operator = 2 * LinearOperator((400, 400), lambda x: d * x, dtype=float)
    judge(
        diaulos.apply_function(operator, "exp", b, assurance="residual"), np.exp(2 * d)[:, None] * b
    )


def test_a_limit_on_the_address_space_ends_with_a_message_or_a_result():
    script = """
import resource, numpy as np, scipy.sparse as sp, diaulos
a = sp.diags([1, -2, 3], [-1, 0, 1], shape=(300, 300)).tocsr()
diaulos.Matrix(a)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 60 * 2**20,) * 2)
print(diaulos.apply_function(a, "exp", np.ones(300), method="dense").report.converged)
"""
    run = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=60, check=False
    )
    assert "True" in run.stdout or "ulimit -v" in run.stderr


@pytest.mark.parametrize("tolerance", [1e-3, 1e-5, 1e-7, 1e-9])
@pytest.mark.parametrize("path", [14, 22, 30])
def test_a_cluster_of_distant_cores(path, tolerance):
    """A line times a lollipop, from its tip: the result is smaller than the rounding of exp(A)."""
    lollipop = np.eye(path + 6, k=1) + np.eye(path + 6, k=-1)
    lollipop[path:, path:] = 40 * (1 - np.eye(6))
    line = 16 * (np.eye(40, k=1) + np.eye(40, k=-1))
    factors = []
    for a in (line, lollipop):
        total = term = np.eye(len(a), dtype=np.longdouble)[0]
        for k in range(1, 800):
            term = a @ term / k
            total = total + term
        factors.append(total.astype(float))
    want = np.kron(*factors)
    b = np.eye(1, len(want))[0]
    a = sp.kronsum(lollipop, line)
    result = diaulos.apply_function(a, "exp", b, tol=tolerance, method="lanczos")
    assert result.report.converged
    assert np.linalg.norm(result.value - want) <= tolerance * np.linalg.norm(want)
