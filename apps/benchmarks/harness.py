"""What the studies share: running Diaulos, generated graphs, and Markdown tables."""

import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = Path(os.environ.get("DIAULOS_BIN", ROOT / "build/bin"))
CACHE = Path(os.environ.get("DIAULOS_BENCHMARK_CACHE", ROOT / "build/benchmark-cache"))

Result = dict[str, Any]


def log(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def on_cores(count: int, threads: int) -> list[str]:
    """The start of a command that is kept to `count` cores."""
    cores = ",".join(map(str, sorted(os.sched_getaffinity(0))[:count]))
    limits = [f"{library}_NUM_THREADS={threads}" for library in ("OMP", "OPENBLAS")]
    return ["env", *limits, "taskset", "--cpu-list", cores]


def diaulos(
    *arguments: object, ranks: int = 1, threads: int = 1, folder: Path = PROGRAMS
) -> Result:
    """Run a subcommand on one core per thread, and return its JSON with the `wall` time added."""
    command = [ROOT / "scripts/mpirun", ranks, folder / "diaulos", *arguments, "--json", "-q"]
    start = time.perf_counter()
    output = subprocess.check_output([*on_cores(ranks * threads, threads), *map(str, command)])
    return {**json.loads(output), "wall": time.perf_counter() - start}


def cached(name: str) -> Path:
    CACHE.mkdir(parents=True, exist_ok=True)
    return CACHE / name


def rmat(scale: int) -> Path:
    path = cached(f"rmat-{scale}.mtx")
    if not path.exists():
        log(f"Generating {path.name}")
        diaulos("generate", "rmat", "--scale", scale, "-o", path, ranks=2)
    return path


def graph_name(path: Path) -> str:
    return path.name.partition(".")[0]


def machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    cores = len(os.sched_getaffinity(0))
    return f"{model[1] if model else os.uname().machine}, {cores} cores, {memory:.0f} GiB"


def duration(seconds: float) -> str:
    return f"{seconds * 1e3:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def mebibytes(size: float) -> str:
    return f"{size / 2**20:,.0f} MiB"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print each row as soon as it is known, so that a long study can be followed."""
    print("\n| " + " | ".join(header) + " |\n|" + "---|" * len(header), flush=True)
    for row in rows:
        print("| " + " | ".join(str(cell).replace("|", r"\|") for cell in row) + " |", flush=True)
