"""igraph's HITS, which is the leading triplet."""

import warnings
from pathlib import Path

import numpy as np

from peers.job import Answer, Job, Solve


def svd(job: Job) -> Solve:
    import igraph

    warnings.simplefilter("ignore", RuntimeWarning)  # About the many scores that are zero.
    # Past its header, the file is an edge list for igraph's own reader, with a spare node 0.
    with Path(job.path).open("rb", buffering=0) as file:
        nodes = int(next(line for line in file if not line.startswith(b"%")).split()[0])
        graph = igraph.Graph.Read_Edgelist(file)
    graph.add_vertices(nodes + 1 - graph.vcount())
    options = igraph.ARPACKOptions()
    options.tol = job.tolerance

    def solve() -> Answer:
        # One vector is a product away from the other, so igraph is asked for only one.
        right, square = graph.authority_score(arpack_options=options, return_eigenvalue=True)
        return {"values": np.sqrt([square]), "right": np.array(right)[1:, None]}

    return solve
