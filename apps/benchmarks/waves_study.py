"""exp(−itH) b beside QuSpin's propagator, SciPy and a Chebyshev series in NumPy, on one core.

H is a Heisenberg ring in random fields at zero magnetisation, which a flux makes complex. The
clocks run from a SciPy matrix in memory, the tolerance is 1e-8, and each side's best turn counts.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from importlib.metadata import version
from typing import Any

import numpy as np
import scipy.sparse
import scipy.special
from parallel_sparse_tools.expm_multiply_parallel_core import ExpmMultiplyParallel
from scipy.sparse.linalg import expm_multiply

import diaulos
from harness import duration, machine, print_table

TOLERANCE = 1e-8


def spin_ring(sites: int, flux: float) -> Any:
    bits = np.arange(2**sites)[:, None] >> np.arange(sites) & 1
    states = np.flatnonzero(bits.sum(1) == sites // 2)
    spins = bits[states] - 0.5
    before = np.roll(spins, 1, axis=1)
    rows, site = np.nonzero(spins != before)
    columns = np.searchsorted(states, states[rows] ^ (1 << site | 1 << (site - 1) % sites))
    hops = np.exp(2j * flux * spins[rows, site]) if flux else np.ones(len(rows))
    fields = np.random.default_rng(0).uniform(-1, 1, sites)
    energies = scipy.sparse.diags((spins * (before + fields)).sum(1))
    return scipy.sparse.csr_matrix(energies + scipy.sparse.csr_matrix((hops / 2, (rows, columns))))


def by_chebyshev(h: Any, b: Any, t: float) -> Any:
    """The Jacobi–Anger series on Gershgorin's interval."""
    centres = h.diagonal().real
    radii = np.ravel(abs(h).sum(1)) - abs(centres)
    low, high = (centres - radii).min(), (centres + radii).max()
    middle, half = (high + low) / 2, (high - low) / 2
    twice = ((h - middle * scipy.sparse.eye(len(b))) * (2 / half)).astype(complex).tocsr()
    orders = np.arange(int(2 * t * half) + 40)
    c = 2 * (-1j) ** orders * scipy.special.jv(orders, t * half)
    previous, term = b, twice @ b / 2
    y = c[0] / 2 * previous + c[1] * term
    for coefficient in c[2 : np.flatnonzero(abs(c) > TOLERANCE / 4)[-1] + 1]:
        previous, term = term, twice @ term - previous
        y += coefficient * term
    return y * np.exp(-1j * t * middle)


def row(h: Any, t: float, turns: int) -> Iterator[str]:
    b = np.random.default_rng(1).normal(size=(h.shape[0], 2)) @ np.array([1, 1j])
    ways: list[Callable[[], Any]] = [
        lambda: diaulos.apply_function(h, "exp", b, time=-1j * t, tol=TOLERANCE).value,
        lambda: ExpmMultiplyParallel(h, -1j * t, np.complex128).dot(b, tol=TOLERANCE),
        lambda: by_chebyshev(h, b, t),
        lambda: expm_multiply(-1j * t * h, b),
    ]
    reference, best = ways[-1](), [np.inf] * len(ways)
    for _ in range(turns):
        for k, way in enumerate(ways):
            start = time.perf_counter()
            y = way()
            best[k] = min(best[k], time.perf_counter() - start)
            if np.linalg.norm(y - reference) > 10 * TOLERANCE * np.linalg.norm(b):
                raise SystemExit(f"the result of column {k + 1} is wrong")
    yield duration(best[0])
    yield from (f"{seconds / best[0]:.1f}×" for seconds in best[1:])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", type=int, default=20, help="of the ring; 20 by default")
    parser.add_argument("--time", type=float, default=5, help="t; 5 by default")
    parser.add_argument("--turns", type=int, default=3, help="for each side; 3 by default")
    options = parser.parse_args()
    peers = ", ".join(f"{peer} {version(peer)}" for peer in ("parallel-sparse-tools", "scipy"))
    print(f"{machine()}. {peers}. The peers' times are over Diaulos'.")
    print_table(
        ["H", "Diaulos", "QuSpin", "Chebyshev in NumPy", "SciPy"],
        (
            [name, *row(spin_ring(options.sites, flux), options.time, options.turns)]
            for name, flux in (("Real", 0), ("Complex", 0.3))
        ),
    )


if __name__ == "__main__":
    main()
