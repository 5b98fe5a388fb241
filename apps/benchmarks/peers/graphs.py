"""The graphs as plain Matrix Market pattern files, which every contestant can read."""

import hashlib
from pathlib import Path

import numpy as np
import scipy.io

from harness import cached, diaulos, graph_name
from peers.job import Matrix, read_matrix


def write_pattern(matrix: Matrix, path: Path) -> None:
    partial = path.with_suffix(".partial.mtx")
    scipy.io.mmwrite(partial, matrix, field="pattern", symmetry="general")
    partial.rename(path)


def streets(side: int = 120) -> Path:
    """A square grid in which each direction of a street is open by chance: a small spectral gap."""
    path = cached(f"streets-{side}.mtx")
    if not path.exists():
        grid = np.arange(side * side).reshape(side, side)
        pairs = np.hstack([[g[:-1].ravel(), g[1:].ravel()] for g in (grid, grid.T)])
        pairs = np.hstack([pairs, pairs[::-1]])
        sources, targets = pairs[:, np.random.default_rng(1).random(pairs.shape[1]) < 0.55]
        entries = (np.ones(len(sources)), (sources, targets))
        write_pattern(Matrix(entries, shape=(grid.size, grid.size)), path)
    return path


def converted(source: Path) -> Path:
    """Any file that Diaulos reads, without its labels and weights."""
    path = cached(f"{graph_name(source)}.{hashlib.sha256(source.read_bytes()).hexdigest()[:8]}.mtx")
    if not path.exists():
        labelled = cached("labelled.mtx")
        diaulos("modify", source, "--unweighted", "--add", 0, "--method", "gTC.no", "-o", labelled)
        write_pattern(read_matrix(labelled), path)
        labelled.unlink()
    return path
