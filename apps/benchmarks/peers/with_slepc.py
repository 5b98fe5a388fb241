"""SLEPc, on one process. It has no Matrix Market reader, so it borrows SciPy's."""

from typing import Any

import numpy as np

from peers.job import Answer, Job, Matrix, Solve, bipartite, read_matrix


def to_petsc(matrix: Matrix) -> Any:
    from petsc4py import PETSc

    index = PETSc.IntType
    arrays = (matrix.indptr.astype(index), matrix.indices.astype(index, copy=False), matrix.data)
    return PETSc.Mat().createAIJWithArrays(matrix.shape, arrays)


def svd(job: Job, method: str, ncv: int) -> Solve:
    from slepc4py import SLEPc

    matrix = to_petsc(read_matrix(job.path))
    right, left = matrix.createVecs()
    solver = SLEPc.SVD().create()
    solver.setOperators(matrix)
    solver.setType(method)
    solver.setDimensions(job.count, ncv)
    solver.setTolerances(job.tolerance, 10_000)
    solver.setImplicitTranspose(job.from_file)
    if method == "trlanczos":
        solver.setTRLanczosOneSide(True)
    else:
        solver.getCrossEPS().setTolerances(job.tolerance)  # It would take a tenth of ours.
    if job.count == 1:
        right.set(1)
        solver.setInitialSpaces([right], [])
    solver.setUp()  # Forms the transpose.

    def solve() -> Answer:
        solver.solve()
        values, lefts, rights = [], [], []
        for i in range(job.count):
            values.append(solver.getSingularTriplet(i, left, right))
            lefts.append(left.array.copy())
            rights.append(right.array.copy())
        return {"values": np.array(values), "left": np.array(lefts).T, "right": np.array(rights).T}

    return solve


def score(job: Job, ncv: int) -> Solve:
    from slepc4py import SLEPc

    matrix = to_petsc(bipartite(read_matrix(job.path), job.sigma))
    start, result = matrix.createVecs()
    n = start.size // 2
    solver = SLEPc.MFN().create()
    solver.setOperator(matrix)
    solver.getFN().setType(SLEPc.FN.Type.EXP)
    solver.setDimensions(ncv)
    solver.setTolerances(job.tolerance, 1000)
    solver.setUp()

    def solve() -> Answer:
        answer = {}
        for name, halves, part in ("hub", [0, 1], slice(n)), ("authority", [1, 0], slice(n, None)):
            start.array = np.repeat(halves, n)
            solver.solve(start, result)
            answer[name] = result.array[part].copy()
        return answer

    return solve
