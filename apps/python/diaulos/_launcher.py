"""Whether this process is a rank of an MPI job, or must start MPI by itself."""

import contextlib
import os
import sys
from pathlib import Path

_RANK_VARIABLES = (
    *("OMPI_COMM_WORLD_RANK", "PMIX_RANK"),
    *("PMI_RANK", "PMI_ID", "PALS_RANKID", "ALPS_APP_PE"),
)
_JOB_PREFIXES = ("OMPI_", "ORTE_", "PRTE_", "PMIX_", "PMI_", "SLURM_", "PALS_", "ALPS_", "HYDRA_")
# Without these a lone Open MPI process starts a daemon, and probes the network and the devices.
_LONE_DEFAULTS = {
    "OMPI_MCA_ess_singleton_isolated": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self",
    "HWLOC_PLUGINS_PATH": "",
}


def _rank_marks() -> set[bytes]:
    """srun sets its own variables in any case, but these only if it can wire up a job."""
    return {
        os.fsencode(f"{name}={os.environ[name]}") for name in _RANK_VARIABLES if name in os.environ
    }


def _descends_from_rank(marks: set[bytes]) -> bool:
    """Whether a Python above this process has the same rank. A shell in between is a wrapper."""
    multiprocessing = sys.modules.get("multiprocessing")
    if multiprocessing is not None and multiprocessing.parent_process() is not None:
        return True
    parent = os.getppid()
    with contextlib.suppress(OSError):
        while parent > 1:
            folder = Path("/proc", str(parent))
            if not marks <= set((folder / "environ").read_bytes().split(b"\0")):
                break
            if (folder / "exe").readlink().name.startswith("python"):
                return True
            parent = int((folder / "stat").read_text().rpartition(")")[2].split()[1])
    return False


def is_in_job() -> bool:
    return bool(_rank_marks()) or "SLURM_STEP_ID" in os.environ


def is_rank() -> bool:
    """A pool's workers inherit the variables of their rank, which can join its job only once."""
    marks = _rank_marks()
    return bool(marks) and not _descends_from_rank(marks)


def lone_settings() -> dict[str, str | None]:
    """The changes to the environment with which MPI starts alone. None takes a variable out."""
    hidden = [name for name in os.environ if name.startswith(_JOB_PREFIXES)] if is_in_job() else []
    kept = os.environ.keys() - hidden
    defaults = {name: value for name, value in _LONE_DEFAULTS.items() if name not in kept}
    return {**dict.fromkeys(hidden), **defaults}
