"""Mass matrices, stiff problems and the rational method, against dense eigenproblems."""

import numpy as np
import pytest
import scipy.linalg as la
import scipy.sparse as sp
import scipy.sparse.linalg as sl
from scipy.fft import dst

import diaulos

ORDER = 300
H = np.diff(np.linspace(0, 1, ORDER + 2) ** 2)
K = sp.diags([-1 / H[1:-1], 1 / H[:-1] + 1 / H[1:], -1 / H[1:-1]], [-1, 0, 1]).tocsr()
M = sp.diags([H[1:-1] / 6, (H[:-1] + H[1:]) / 3, H[1:-1] / 6], [-1, 0, 1]).tocsr()
B = np.random.default_rng(0).normal(size=(ORDER, 3))
# The inverse problem keeps the digits of the slow modes.
INVERSES, MODES = la.eigh(M.toarray(), K.toarray())


def exact(f, b=B):
    return MODES @ (f(1 / INVERSES)[:, None] * (MODES.T @ (K @ b.reshape(ORDER, -1))))


def assert_near(result, want, tolerance=1e-8):
    assert result.report.converged
    assert la.norm(np.ravel(result.value) - np.ravel(want)) <= tolerance * la.norm(np.ravel(want))


def factorised(of_mass, of_matrix):
    return sl.splu((of_mass * M + of_matrix * K).tocsc())


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"solver": "iterative", "method": "rational"},
        {"solver": factorised},
        {"preconditioner": factorised},
    ],
)
def test_heat_takes_a_few_dozen_solves_for_all_times(options):
    times = np.array([0.01, 0.03, 0.1])
    result = diaulos.apply_function(
        K, "exp", B[:, 0], time=-times, mass=M, **{"method": "rational", **options}
    )
    assert_near(result, [exact(lambda x, t=t: np.exp(-t * x), B[:, 0]) for t in times])
    assert 10 < result.report.solves < 80


@pytest.mark.parametrize(
    ("name", "f"),
    [
        ("invsqrt", lambda x: x**-0.5),
        ("power:-1.3", lambda x: x**-1.3),
        ("power:0.3", lambda x: x**0.3),
        ("log", np.log),
    ],
)
def test_powers_and_the_logarithm(name, f):
    assert_near(
        diaulos.apply_function(K, name, B, mass=M, method="rational", tol=1e-6), exact(f), 1e-6
    )


def test_sums_and_forms_are_in_the_inner_product_of_the_mass():
    t = 0.02
    want = exact(lambda x: np.exp(-t * x), B[:, 0]) + exact(
        lambda x: -np.expm1(-t * x) / x, B[:, 1]
    )
    assert_near(diaulos.phi_sum(-K, B[:, :2], time=t, mass=M), want)
    form = diaulos.quadratic_form(K, "exp", B[:, 0], time=-t, mass=M)
    assert_near(form, B[:, 0] @ M @ exact(lambda x: np.exp(-t * x), B[:, 0]))


def test_a_nonsymmetric_stiffness():
    k = K + 2 * sp.diags([-1.0, 1.0], [-1, 1], shape=K.shape)
    values, vectors = la.eig(la.solve(k.toarray(), M.toarray()))
    want = vectors @ (np.exp(-0.05 / values) * la.solve(vectors, B[:, 0]))
    assert_near(
        diaulos.apply_function(k, "exp", B[:, 0], time=-0.05, mass=M, tol=1e-6), want.real, 1e-6
    )


@pytest.mark.parametrize(
    ("mass", "words"),
    [
        (M - sp.diags(0.7 * M.diagonal()), "positive definite"),
        (sp.diags(np.arange(ORDER, dtype=float)), "positive definite"),
        (sp.triu(M), "symmetric"),
        (sp.eye(ORDER + 1), "301 entries against 300"),
    ],
)
def test_a_bad_mass_is_refused(mass, words):
    with pytest.raises(ValueError, match=words):
        diaulos.apply_function(K, "exp", B, time=-1, mass=mass)


def test_a_shift_at_an_eigenvalue_is_refused():
    with pytest.raises(diaulos.NumericalError, match="eigenvalue at or beyond 2"):
        diaulos.apply_function(
            sp.diags([2.0, -1, -3]), "exp", np.ones(3), method="rational", shift=0.5
        )


def test_an_inverse_root_at_a_condition_of_a_billion():
    n = 50_000
    b = np.random.default_rng(1).normal(size=n)
    values = 4 * np.sin(np.pi / 2 * np.arange(1, n + 1) / (n + 1)) ** 2
    want = dst(dst(b, 1, norm="ortho") / np.sqrt(values), 1, norm="ortho")
    result = diaulos.apply_function(sp.diags([-1.0, 2, -1], [-1, 0, 1], shape=(n, n)), "invsqrt", b)
    assert_near(result, want)
    assert result.report.method == "rational"


def decay_network(n, seed):
    """Each nuclide decays to two later ones, at rates over 30 decades."""
    rng = np.random.default_rng(seed)
    rates = np.r_[10 ** rng.uniform(-15, 15, n - 1), 0]
    parents = np.repeat(np.arange(n - 1), 2)
    daughters = np.minimum(parents + rng.integers(1, 30, len(parents)), n - 1)
    return (
        sp.coo_matrix((rates[parents] / 2, (daughters, parents)), (n, n)) - sp.diags(rates)
    ).tocsr()


def test_a_decay_network_over_thirty_decades():
    small, b = decay_network(150, 0), np.ones(1500)
    want = diaulos.apply_function(small, "exp", b[:150], method="dense", tol=1e-12).value
    assert_near(diaulos.apply_function(small, "exp", b[:150], method="rational"), want)
    result = diaulos.apply_function(decay_network(1500, 1), "exp", b)
    assert (result.report.converged, result.report.method) == (True, "rational")
    assert result.value.sum() == pytest.approx(1500, rel=1e-7)


def test_fast_oscillations_are_not_lost_among_stiff_modes():
    spin = 1e5 * np.array([[0.0, 1], [-1, 0]])
    a = sp.block_diag([sp.diags(-np.geomspace(1e-2, 1e7, 3100)), spin]).tocsr()
    with pytest.warns(diaulos.ConvergenceWarning):
        assert not diaulos.apply_function(
            a, "exp", np.ones(3102), max_iterations=150
        ).report.converged


def test_a_solver_keeps_its_factors_until_the_matrix_changes():
    made, k = [], K.copy()

    def counted(of_mass, of_matrix):
        made.append(of_matrix)
        return sl.splu((of_mass * M + of_matrix * k).tocsc())

    solver = diaulos.FunctionSolver(k, mass=M, solver=counted, method="rational")
    for t in (0.01, 0.012):
        assert_near(solver.apply("exp", B, time=-t), exact(lambda x, t=t: np.exp(-t * x)))
    assert len(made) == 1
    k.data *= 2
    assert_near(solver.apply("exp", B, time=-0.01), exact(lambda x: np.exp(-0.02 * x)))
    assert len(made) == 2


@pytest.mark.parametrize("has_inverse", [False, True])
def test_growth_beyond_the_pole_is_refused(has_inverse):
    """From the tip of a lollipop, the solves never see its clique."""
    a = np.eye(42, k=1) + np.eye(42, k=-1)
    a[34:, 34:] = 80 * (1 - np.eye(8))
    inverse = lambda of_mass, of_a: sl.splu(sp.csc_matrix(of_mass * np.eye(42) + of_a * a))  # noqa: E731
    options = {"method": "rational"} | ({"solver": inverse} if has_inverse else {})
    with pytest.raises(diaulos.NumericalError):
        diaulos.apply_function(sl.aslinearoperator(a), "exp", np.eye(42)[0], **options)


def test_undamped_oscillations_are_refused():
    a = sp.diags([-1e3, 1e3], [-1, 1], shape=(ORDER, ORDER))
    for form in (a, sl.aslinearoperator(a)):
        with pytest.raises(diaulos.NumericalError, match="oscillations"):
            diaulos.apply_function(form, "exp", B[:, 0], method="rational")


@pytest.mark.filterwarnings("ignore::diaulos.ConvergenceWarning")
@pytest.mark.parametrize("power", [-2, -2.5])
@pytest.mark.parametrize("tolerance", [1e-6, 1e-10])
def test_the_error_of_one_solve_is_magnified_by_the_next(power, tolerance):
    d, b = np.r_[1e-4, np.linspace(1, 2, 40)], np.r_[1e-9, np.ones(40)]
    a = sl.aslinearoperator(sp.diags(d))
    result = diaulos.apply_function(a, f"power:{power}", b, tol=tolerance, method="rational")
    assert la.norm(result.value - d**power * b) <= result.report.error_estimate * la.norm(
        result.value
    )
