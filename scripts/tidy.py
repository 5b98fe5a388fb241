"""Runs clang-tidy on C++ files, a batch at a time.

clang-tidy spends ten seconds on Kokkos' headers in each file that includes them, and only a
fraction of one on the file itself. So files that are compiled alike are checked as one.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build"
TIDY = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}"]


@dataclass(frozen=True)
class Batch:
    files: list[Path]
    flags: tuple[str, ...]

    def tidy(self, *options: str) -> subprocess.CompletedProcess[str]:
        with tempfile.NamedTemporaryFile("w", suffix=".cpp") as joined:
            joined.writelines(f'#include "{file}"  // NOLINT\n' for file in self.files)
            joined.flush()
            source = joined.name if len(self.files) > 1 else str(self.files[0])
            command = [*TIDY, *options, source, "--", *self.flags, "-ferror-limit=0"]
            return subprocess.run(command, cwd=BUILD, capture_output=True, text=True)


def preprocessor_flags(command: str) -> tuple[str, ...]:
    """Only the flags that bear on what the code means."""
    words = shlex.split(command)
    return tuple(
        word
        for before, word in pairwise(words)
        if re.match(r"-(D|I|isystem|std=|fopenmp)", word) or before == "-isystem"
    )


def sources_in(file: Path) -> list[Path]:
    """The file itself, or the sources that CMake has joined in it."""
    if file.parent.name != "Unity":
        return [file.resolve()]
    return [Path(name).resolve() for name in re.findall(r'#include "(.+)"', file.read_text())]


def group(files: list[Path]) -> list[Batch]:
    """A file that is not part of this build, such as an example, gets the flags of the tests."""
    database = json.loads((BUILD / "compile_commands.json").read_text())
    flags = {
        source: preprocessor_flags(entry["command"])
        for entry in database
        for source in sources_in(Path(entry["file"]))
    }
    groups = defaultdict(list)
    for file in files:
        folder = file.relative_to(ROOT).parts[:2]
        groups[folder, flags.get(file, flags[ROOT / "tests/support/main.cpp"])].append(file)
    return [Batch(members, shared) for (_, shared), members in groups.items()]


def check(batch: Batch) -> str:
    """Return the findings. Files whose private names clash are put in different batches."""
    if len(batch.files) > 1:
        trial = batch.tidy("--checks=-*,misc-misplaced-const").stdout  # It needs one check to run.
        clashes = re.findall(r"^(.+?):\d+:\d+: error: .*\[clang-diagnostic-error\]", trial, re.M)
        if clashes:
            apart = [file for file in batch.files[1:] if str(file) in clashes] or batch.files[1::2]
            rest = [file for file in batch.files if file not in apart]
            return check(replace(batch, files=rest)) + check(replace(batch, files=apart))
    outcome = batch.tidy()
    if outcome.returncode == 0:
        return ""
    return f"{outcome.stdout}{outcome.stderr}clang-tidy failed in {batch.files[0].parent}\n"


def main() -> None:
    batches = group(sorted(Path(name).resolve() for name in sys.argv[1:]))
    batches.sort(key=lambda batch: -len(batch.files))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        findings = "".join(pool.map(check, batches))
    sys.exit(findings or None)


if __name__ == "__main__":
    main()
