"""Runs the command as a user would, and reads what it writes."""

import csv
import json
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("DIAULOS", ROOT / "build/bin/diaulos")).resolve()
HANG_SECONDS = 300


@dataclass
class Outcome:
    status: int
    out: str
    err: str


def launch_line(ranks, *words):
    return [str(word) for word in (ROOT / "scripts/mpirun", ranks, *words)]


def run(*arguments, ranks=1, status=0, stdin=b""):
    """Check that every rank ends with the `status`, unless that is None."""
    with tempfile.NamedTemporaryFile("r") as statuses:
        record = ["sh", "-c", '"$@"; echo $? >> "$0"', statuses.name]
        line = launch_line(ranks, *record, PROGRAM, *arguments)
        with subprocess.Popen(
            line, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE
        ) as process:
            try:
                out, err = process.communicate(stdin, timeout=HANG_SECONDS)
            finally:
                process.terminate()
        found = [int(word) for word in statuses.read().split()]
    assert found, err.decode()
    assert found == [found[0] if status is None else status] * ranks, err.decode()
    return Outcome(found[0], out.decode(), err.decode())


def strict_json(text):
    def refuse(constant):
        raise ValueError(f"{constant} is not JSON")

    return json.loads(text, parse_constant=refuse)


def result(*arguments, **keywords):
    return strict_json(run(*arguments, "--json", **keywords).out)


def refusal(*arguments, ranks=1, status=2):
    """The one error message."""
    outcome = run(*arguments, "--quiet", ranks=ranks, status=status)
    assert outcome.out == ""
    (message,) = outcome.err.splitlines()
    assert message.startswith("diaulos: error: ")
    return message


def rows(path):
    with Path(path).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def edits_of(plan):
    return [(edit["action"], edit["source"], edit["target"]) for edit in plan["edits"]]


def log_totals_of(part):
    return part["log_total_hub"], part["log_total_authority"]
