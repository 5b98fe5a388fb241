"""The last part of scripts/build-wheel, which makes pip's wheel self-contained.

    finish.py WHEEL FOLDER ENVIRONMENT DESTINATION

auditwheel copies in the shared libraries, all but MPI's. This then adds the way to PyPI's mpich,
the `diaulos` script and the licences.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from licences import write_licences

PLATFORM = "manylinux_2_17_x86_64"
REQUIREMENT = "mpich>=4.2.3"


def run(folder: Path, tool: str, *arguments: str | Path) -> str:
    programs = folder / "python/bin"
    variables = {
        **os.environ,
        "PATH": f"{programs}{os.pathsep}{os.environ['PATH']}",
        "AUDITWHEEL_LD_LIBRARY_PATH": str(folder / "tools/lib"),
    }
    command = [programs / tool, *arguments]
    return subprocess.run(
        command, env=variables, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def point_to_mpich(folder: Path, binary: Path, root: Path) -> None:
    """mpich installs PREFIX/lib/libmpi.so.12, and the wheel's root is two folders below that."""
    steps = len(binary.parent.relative_to(root).parts) + 2
    present = run(folder, "patchelf", "--print-rpath", binary).strip()
    paths = f"{present}:$ORIGIN{'/..' * steps}"
    run(folder, "patchelf", "--force-rpath", "--set-rpath", paths, binary)


def add_script(record: Path) -> None:
    script = record.with_suffix(".data") / "scripts/diaulos"
    script.parent.mkdir(parents=True)
    shutil.copyfile(Path(__file__).with_name("command.py"), script)
    script.chmod(0o755)


def add_metadata(record: Path, fields: list[str]) -> None:
    header, _, description = (record / "METADATA").read_text().partition("\n\n")
    (record / "METADATA").write_text("\n".join([header, *fields, "", description]))


def finish(wheel: Path, folder: Path, environment: Path, destination: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        options = ["--plat", PLATFORM, "--only-plat", "--exclude", "libmpi.so.12"]
        run(folder, "auditwheel", "repair", *options, "--wheel-dir", scratch, wheel)
        run(folder, "wheel", "unpack", "--dest", scratch / "unpacked", *scratch.glob("*.whl"))
        [root] = (scratch / "unpacked").iterdir()
        [record] = root.glob("*.dist-info")

        for binary in (*root.glob("diaulos/_core.*.so"), root / "diaulos/bin/diaulos"):
            point_to_mpich(folder, binary, root)
        add_script(record)
        libraries = list((root / "diaulos.libs").iterdir())
        texts = write_licences(record / "licenses/bundled", libraries, folder, environment)
        listed = [f"License-File: {text.relative_to(record / 'licenses')}" for text in texts]
        add_metadata(record, [f"Requires-Dist: {REQUIREMENT}", *listed])

        destination.mkdir(exist_ok=True)
        print(run(folder, "wheel", "pack", "--dest-dir", destination, root), end="")


if __name__ == "__main__":
    finish(*(Path(argument).resolve() for argument in sys.argv[1:]))
