"""The licences of all that a self-contained wheel holds."""

import json
import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

# conda-forge's packages that are compiled in, and so leave no file in the wheel.
COMPILED_IN = ("cli11", "eigen", "expat", "nlohmann_json")
TRILINOS_PACKAGES = ("kokkos", "kokkos-kernels", "teuchos", "tpetra", "belos", "anasazi")


class Component(NamedTuple):
    name: str
    version: str
    origin: str
    texts: list[Path]


def _from_conda(tools: Path, libraries: list[Path]) -> Iterator[Component]:
    records: list[dict[str, Any]] = [
        json.loads(path.read_text()) for path in (tools / "conda-meta").glob("*.json")
    ]
    owners = {file: record["name"] for record in records for file in record["files"]}
    # auditwheel has put a hash into each name.
    files = ["lib/" + re.sub(r"-[0-9a-f]{8}(?=\.)", "", library.name) for library in libraries]
    names = {*COMPILED_IN, *(owners[file] for file in files)}
    for record in records:
        if record["name"] in names:
            texts = [
                *Path(record["extracted_package_dir"], "info/licenses").rglob("*"),
                *(tools / file for file in record["files"] if file.startswith("share/licenses/")),
            ]
            origin = f"conda-forge, {record['license']}"
            yield Component(
                record["name"], record["version"], origin, list(filter(Path.is_file, texts))
            )


def _from_debian(folder: Path) -> Iterator[Component]:
    for mark in (folder / "static").glob("*.finished"):
        source = folder / "sources" / mark.stem
        version = (source / "debian/changelog").read_text().split()[1].strip("()")
        places = [source, *(source / "packages" / name for name in TRILINOS_PACKAGES)]
        stems = ("LICENSE", "COPYING", "Copyright")
        own = [path for place in places for stem in stems for path in place.glob(f"{stem}*")]
        yield Component(mark.stem, version, "Debian", [source / "debian/copyright", *own])


def _gcc_runtime(tools: Path) -> Component:
    """The static libstdc++, and the texts that libgcc and libgfortran come without."""
    [record] = (tools / "conda-meta").glob("libstdcxx-devel_*.json")
    texts = [Path("/usr/share/common-licenses", name) for name in ("GPL-3", "LGPL-2.1")]
    exception = next((tools / "share/licenses").rglob("RUNTIME.LIBRARY.EXCEPTION"))
    origin = "conda-forge, GPL-3.0 WITH GCC-exception-3.1; libquadmath is under LGPL-2.1"
    version = json.loads(record.read_text())["version"]
    return Component("libstdcxx", version, origin, [*texts, exception])


def _nanobind(environment: Path) -> Component:
    [record] = environment.glob("lib/python3.??/site-packages/nanobind-*.dist-info")
    # The licence of its hash table is only at the head of this file.
    texts = [*record.rglob("LICENSE*"), *(record.parent / "nanobind").rglob("robin_map.h")]
    return Component("nanobind", record.stem.partition("-")[2], "PyPI", texts)


def write_licences(
    destination: Path, libraries: list[Path], folder: Path, environment: Path
) -> list[Path]:
    """Copy the texts, write a list of the components, and return all those files."""
    components = [
        *_from_conda(folder / "tools", libraries),
        *_from_debian(folder),
        _gcc_runtime(folder / "tools"),
        _nanobind(environment),
    ]
    written, lines = [], ["This wheel holds these libraries, from these distributions.\n"]
    for component in sorted(components):
        if not component.texts:
            raise FileNotFoundError(f"{component.name} comes without the text of its licence")
        lines.append(f"{component.name} {component.version} ({component.origin})")
        (destination / component.name).mkdir(parents=True)
        for number, text in enumerate(component.texts, 1):
            written.append(destination / component.name / f"{number}-{text.name}")
            shutil.copyfile(text, written[-1])
    index = destination / "CONTENTS.txt"
    index.write_text("\n".join(lines) + "\n")
    return [index, *written]
