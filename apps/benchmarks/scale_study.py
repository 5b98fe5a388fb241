"""Time, memory and messages of Diaulos as R-MAT graphs and jobs grow."""

import argparse
import math
import subprocess
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse
import scipy.spatial

from harness import PROGRAMS, ROOT, cached, diaulos, duration, machine, mebibytes, print_table, rmat


def growth_rows(scales: list[int], ranks: int) -> Iterator[list[object]]:
    idle = diaulos("score", rmat(4), ranks=ranks)["peak_memory_bytes"]["sum"]
    times, sizes, added_sizes = [], [], []
    for scale in scales:
        result = diaulos("score", rmat(scale), ranks=ranks)
        edges, seconds = result["graph"]["edges"], result["seconds"]
        times.append(1e9 * seconds["solve"] / (edges * result["products"]))
        sizes.append(result["peak_memory_bytes"]["sum"] / edges)
        added_sizes.append(sizes[-1] - idle / edges)
        yield [
            scale,
            f"{edges:,}",
            duration(seconds["load"]),
            duration(seconds["solve"]),
            result["products"],
            f"{times[-1]:.3f}",
            f"{sizes[-1]:.1f}",
            f"{added_sizes[-1]:.1f}",
        ]
    spreads = (f"{max(x) / min(x):.2f}×" for x in (times, sizes, added_sizes))
    yield ["largest / least", *[""] * 4, *spreads]


def print_growth(options: argparse.Namespace) -> None:
    print(f"\nScoring from a file on {options.ranks} ranks. Memory is the sum of their peaks.")
    costs = ["ns / edge / product", "Bytes / edge", "Beyond a tiny graph's peak"]
    print_table(
        ["Scale", "Edges", "Load", "Solve", "Products", *costs],
        growth_rows(options.scales, options.ranks),
    )


def print_additions(options: argparse.Namespace) -> None:
    def row(method: str) -> list[object]:
        result = diaulos("modify", graph, "--add", 50, "--method", method, ranks=options.ranks)
        size = result["peak_memory_bytes"]["sum"] / result["graph"]["edges"]
        return [method, duration(result["seconds"]["solve"]), result["products"], f"{size:.1f}"]

    graph = rmat(max(options.scales))
    print(f"\n50 additions to R-MAT {max(options.scales)} on {options.ranks} ranks.")
    print_table(["Method", "Solve", "Products", "Bytes / edge"], map(row, options.methods))


def print_peaks(options: argparse.Namespace) -> None:
    graph = rmat(options.peak_scale)
    one, four = (diaulos("score", graph, ranks=r)["peak_memory_bytes"]["max"] for r in (1, 4))
    print(f"\nThe largest peak of any rank in scoring R-MAT {options.peak_scale}.")
    print_table(
        ["1 rank", "4 ranks", "Share"], [[mebibytes(one), mebibytes(four), f"{four / one:.1%}"]]
    )


def print_counts(options: argparse.Namespace) -> None:
    def row(ranks: int) -> list[object]:
        # The counts do not depend on the tolerance, which only costs time on so many ranks.
        load = diaulos("info", rmat(options.count_scale), "--tol", 0.1, ranks=ranks)["rank_load"]
        edges, sent = load["edges"], load["bytes_sent"]
        return [
            f"{ranks} ({load['grid_rows']} × {load['grid_columns']})",
            f"{edges['mean']:,.0f}",
            f"{edges['max'] / edges['mean']:.3f}",
            f"{load['neighbours']['max']} ({2 * math.sqrt(ranks):.0f})",
            f"{sent['mean']:,.0f}",
            f"{sent['max']:,}",
        ]

    print(f"\nWhat a rank holds of R-MAT {options.count_scale}, and sends in one product.")
    print_table(
        ["Ranks", "Mean edges", "Imbalance", "Most neighbours (2√P)", "Mean bytes", "Most bytes"],
        map(row, options.count_ranks),
    )


def mesh(width: int) -> Path:
    """The two-way grid of width × width nodes, numbered row by row."""
    path = cached(f"mesh-{width}.mtx")
    nodes = width * width
    edges = [(k + 1, k) for k in range(1, nodes) if k % width]
    edges += [(k + width, k) for k in range(1, nodes - width + 1)]
    header = f"%%MatrixMarket matrix coordinate pattern symmetric\n{nodes} {nodes} {len(edges)}\n"
    path.write_text(header + "".join(f"{i} {j}\n" for i, j in edges))
    return path


def print_partitions(options: argparse.Namespace) -> None:
    def row(graph: Path, partition: str) -> list[object]:
        result = diaulos("info", graph, "--tol", 0.1, "--partition", partition, ranks=4)
        load = result["rank_load"]
        imbalance = load["edges"]["max"] / load["edges"]["mean"]
        sent = load["bytes_sent"]["max"]
        return [graph.stem, partition, load["partition"], f"{imbalance:.3f}", f"{sent:,}"]

    graphs = [mesh(200), rmat(options.count_scale)]
    print("\nWhat the busiest of 4 ranks sends in one product.")
    print_table(
        ["Graph", "--partition", "Layout", "Imbalance", "Bytes"],
        (row(graph, partition) for graph in graphs for partition in ("auto", "hashed")),
    )


def print_shares(options: argparse.Namespace) -> None:
    jobs: dict[str, Sequence[object]] = {
        "score": ["score"],
        "Adding, top:10%": ["modify", "--add", 2, "--method", "gTC", "--candidates", "top:10%"],
        "Removing, connected": ["modify", "--remove", 2, "--method", "gTC", "--keep-connected"],
    }

    def row(ranks: int) -> list[object]:
        def peak(graph: Path, job: Sequence[object]) -> float:
            return float(diaulos(job[0], graph, *job[1:], ranks=ranks)["peak_memory_bytes"]["max"])

        idle = peak(rmat(4), ["score"])
        return [
            ranks,
            *(mebibytes(peak(rmat(options.count_scale), j) - idle) for j in jobs.values()),
        ]

    print(f"\nThe largest peak of any rank on R-MAT {options.count_scale}, beyond a tiny graph's.")
    print_table(["Ranks", *jobs], map(row, options.share_ranks))


def traced(ranks: int, *arguments: object) -> tuple[int, float]:
    """A job's collective calls, and its processor time outside MPI along the slowest rank."""
    tally = cached("collectives.txt")
    preload = [
        f"LD_PRELOAD={PROGRAMS / 'libcollective_counter.so'}",
        f"DIAULOS_COLLECTIVES={tally}",
    ]
    job = [PROGRAMS / "diaulos", *arguments, "--quiet", "--threads", 1]
    line = [ROOT / "scripts/mpirun", ranks, "env", *preload, *job]
    subprocess.run(list(map(str, line)), stdout=subprocess.DEVNULL, check=True)
    calls, seconds = tally.read_text().split()
    return int(calls), float(seconds)


def print_collectives(options: argparse.Namespace) -> None:
    def count(method: str, additions: int) -> int:
        job = ["modify", rmat(14), "--add", additions, "--method", method]
        return traced(max(options.ranks, 2), *job)[0]

    print("\nCollective calls for each addition to R-MAT 14, from the 11th to the 60th.")
    print_table(
        ["Method", "Calls"],
        ([m, f"{(count(m, 60) - count(m, 10)) / 50:.1f}"] for m in ("gTC", "HITS", "gradient")),
    )


def print_slowest(options: argparse.Namespace) -> None:
    def row(job: str) -> list[object]:
        command, *words = job.split()
        alone, *others = (traced(r, command, graph, *words)[1] for r in [1, *options.share_ranks])
        return [job, duration(alone), *(f"{alone / seconds:.1f}×" for seconds in others)]

    graph = rmat(options.count_scale)
    print(f"\nProcessor time outside MPI along the slowest rank, on R-MAT {options.count_scale}.")
    print_table(
        ["Job", "1 rank", *(f"Speed-up on {ranks}" for ranks in options.share_ranks)],
        map(row, ["score", "svd", "modify --add 5 --method gTC"]),
    )


def heat_problem(width: int) -> Path:
    """A triangulation of jittered points, whose Laplacian has no bands."""
    path = cached(f"triangles-{width}.mtx")
    if not path.exists():
        grid = np.indices((width, width)).reshape(2, -1).T
        points = grid + np.random.default_rng(1).uniform(-0.4, 0.4, grid.shape)
        starts, neighbours = scipy.spatial.Delaunay(points).vertex_neighbor_vertices
        links = scipy.sparse.csr_matrix((np.ones(len(neighbours)), neighbours, starts))
        scipy.io.mmwrite(path, links, field="pattern", symmetry="general")
    return path


def print_cores(options: argparse.Namespace) -> None:
    def seconds(job: Sequence[object], copies: int = 1, ranks: int = 1, threads: int = 1) -> float:
        words = [
            ROOT / "scripts/mpirun",
            ranks,
            PROGRAMS / "diaulos",
            *job,
            "-q",
            "--threads",
            threads,
        ]
        outputs = [cached(f"output-{copy}.csv") for copy in range(copies)]
        for output in outputs:
            output.unlink(missing_ok=True)
        start = time.perf_counter()
        jobs = [
            subprocess.Popen([*map(str, words), flag_of(job), output], stdout=subprocess.DEVNULL)
            for output in outputs
        ]
        if {each.wait() for each in jobs} != {0}:
            raise SystemExit(f"{words} failed")
        return (time.perf_counter() - start) / copies

    def flag_of(job: Sequence[object]) -> str:
        return "--edits" if job[0] == "modify" else "-o"

    def row(name: str, job: Sequence[object]) -> list[object]:
        ways = [{}, {"copies": cores}, {"threads": cores}, {"ranks": cores}]
        turns = [[seconds(job, **way) for way in ways] for _ in range(options.turns)]
        one, limit, *shared = map(min, zip(*turns, strict=True))
        return [
            name,
            duration(one),
            f"{one / limit:.2f}×",
            *(f"{one / each:.2f}× ({limit / each:.0%})" for each in shared),
        ]

    cores, graph = options.cores, rmat(options.core_scale)
    heat = ["--function", "exp", "--laplacian", "--time", -40, "--vector", "node:180300"]
    jobs: dict[str, Sequence[object]] = {
        f"score, R-MAT {options.core_scale}": ["score", graph],
        "exp(A)b, 360,000 points": ["apply", heat_problem(600), *heat],
        "Removing 1,000 edges by gTC.no": [
            "modify",
            graph,
            "--remove",
            1000,
            "--minimize",
            "--method",
            "gTC.no",
        ],
    }
    print(f"\nWhole jobs, start-up and output included: the best of {options.turns} turns each.")
    print_table(
        ["Job", "1 core", f"{cores} independent jobs", f"{cores} threads", f"{cores} ranks"],
        (row(name, job) for name, job in jobs.items()),
    )


PARTS = {
    "growth": print_growth,
    "additions": print_additions,
    "peaks": print_peaks,
    "counts": print_counts,
    "partitions": print_partitions,
    "shares": print_shares,
    "collectives": print_collectives,
    "slowest": print_slowest,
    "cores": print_cores,
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    add = parser.add_argument
    add("--parts", nargs="+", choices=PARTS, default=list(PARTS), help="what to measure")
    add("--scales", nargs="+", type=int, default=[19, 20, 21, 22, 23], help="for growth")
    add("--ranks", type=int, default=2, help="for growth and additions")
    add("--methods", nargs="+", default=["gTC", "best"], help="for additions, at the largest scale")
    add("--peak-scale", type=int, default=22, help="for peaks")
    add("--count-scale", type=int, default=20, help="for counts, partitions, shares and slowest")
    add("--count-ranks", nargs="+", type=int, default=[16, 64], help="for counts")
    add("--share-ranks", nargs="+", type=int, default=[4, 16, 64], help="for shares and slowest")
    add("--core-scale", type=int, default=20, help="for cores")
    add("--cores", type=int, default=2, help="for cores")
    add("--turns", type=int, default=5, help="for cores")
    options = parser.parse_args()
    print(machine())
    for part in options.parts:
        PARTS[part](options)


if __name__ == "__main__":
    main()
