"""The rules of docs/architecture.md on what may include what."""

import re
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2]
PUBLIC = SOURCE / "include" / "diaulos"

MAY_USE = {
    "core": set(),
    "dense": {"core"},
    "linear": {"core"},
    "krylov": {"core", "dense", "linear"},
    "graph": {"core"},
    "io": {"core", "graph"},
    "centrality": {"core", "dense", "linear", "krylov", "graph"},
    "edit": {"core", "dense", "linear", "krylov", "graph", "io", "centrality"},
}


def public_includes(file):
    return set(re.findall(r"^#\s*include <diaulos/(.*)>", file.read_text(), re.M))


def private_includes(file):
    return set(re.findall(r'^#\s*include "(.*)"', file.read_text(), re.M))


def test_every_folder_is_a_known_layer():
    for root in (SOURCE / "src", PUBLIC):
        assert {path.name for path in root.iterdir() if path.is_dir()} == set(MAY_USE)


@pytest.mark.parametrize("layer", MAY_USE)
def test_no_include_goes_up_a_layer(layer):
    files = [*(SOURCE / "src" / layer).rglob("*.[ch]pp"), *(PUBLIC / layer).rglob("*.hpp")]
    assert files
    for file in files:
        for header in public_includes(file) | private_includes(file):
            assert header.split("/")[0] in {layer, *MAY_USE[layer]}, f"{file} includes {header}"


ENGINE = ["vectors", "operators", "factorisation", "problem", "methods", "policy", "drivers"]


@pytest.mark.parametrize("folder", ENGINE)
def test_a_folder_of_the_engine_includes_only_those_before_it(folder):
    files = list((SOURCE / "src" / "krylov" / folder).rglob("*.[ch]pp"))
    assert files
    for file in files:
        used = {header.split("/")[1] for header in private_includes(file) if "krylov/" in header}
        assert not used & set(ENGINE[ENGINE.index(folder) + 1 :]), file


def test_public_headers_include_no_private_one():
    assert not [file for file in PUBLIC.rglob("*.hpp") if private_includes(file)]


def test_the_umbrella_headers_have_all_the_others():
    assert public_includes(PUBLIC / "diaulos.hpp") == {"krylov.hpp", "graph.hpp"}
    krylov, graph = (public_includes(PUBLIC / name) for name in ("krylov.hpp", "graph.hpp"))
    assert krylov | graph == {str(path.relative_to(PUBLIC)) for path in PUBLIC.glob("*/*.hpp")}
    assert {header.split("/")[0] for header in krylov} == {"core", "dense", "linear", "krylov"}


def test_no_two_types_share_a_name():
    """Layers are compiled apart, so the linker would merge two such types' templates in silence."""
    homes = {}
    for file in [*(SOURCE / "src").rglob("*.[ch]pp"), *PUBLIC.rglob("*.hpp")]:
        scopes = []
        for line in file.read_text().splitlines():
            if opened := re.fullmatch(r"namespace ?([\w:]*) \{", line):
                scopes.append(opened[1])
            elif line.startswith("}  // namespace"):
                scopes.pop()
            elif defined := re.match(r"(?:struct|class|enum class) (\w+)(?: final)? [:{]", line):
                name = "::".join([*scopes, defined[1]])
                assert "" in scopes or homes.setdefault(name, file) == file, name
    assert "diaulos::Graph" in homes
