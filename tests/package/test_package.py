"""The library as other projects get it: installed and moved, or fetched with git."""

import json
import math
import os
import re
import shlex
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

SOURCE = Path(__file__).resolve().parents[2]
EXAMPLES = SOURCE / "apps" / "examples"
BUILD = Path(os.environ.get("DIAULOS_BUILD", SOURCE / "build")).resolve()


def run(*command, **options):
    done = subprocess.run(
        [str(word) for word in command], capture_output=True, text=True, check=False, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def cached(name):
    entry = re.search(rf"^{name}:\w+=(.*)$", (BUILD / "CMakeCache.txt").read_text(), re.M)
    return entry[1] if entry else ""


def build_examples(folder, options, target="all"):
    inherited = [f"-D{name}={cached(name)}" for name in ("CMAKE_CXX_COMPILER", "CMAKE_CXX_FLAGS")]
    export = "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON"
    run("cmake", "-S", EXAMPLES, "-B", folder, export, *inherited, *options)
    run("cmake", "--build", folder, "--parallel", 2, "--target", target)
    return folder


def numbers(program, ranks):
    """The numbers on each line that a program prints."""
    quiet = {**os.environ, "KOKKOS_DISABLE_WARNINGS": "1"}
    lines = sorted(
        run(SOURCE / "scripts" / "mpirun", ranks, program, timeout=300, env=quiet).splitlines()
    )
    return [[float(word) for word in re.findall(r"-?\d+\.?\d*", line)] for line in lines]


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    run("cmake", "--install", BUILD, "--prefix", folder / "installed")
    return (folder / "installed").rename(folder / "moved")


@pytest.fixture(scope="module")
def examples(prefix):
    folders = f"{prefix};{cached('CMAKE_PREFIX_PATH')}"
    return build_examples(prefix.parent / "examples", [f"-DCMAKE_PREFIX_PATH={folders}"])


def test_the_package_names_no_folder_of_its_build(prefix):
    files = list(prefix.rglob("*.cmake"))
    assert files
    for file in files:
        for folder in (SOURCE, BUILD, prefix.parent):
            assert f"{folder}/" not in file.read_text(), file


def check_scores(program, ranks):
    # The singular values are √2, √2 and 1, and one of the four dimensions is null.
    root = math.sqrt(2)
    [highest], [total] = numbers(program, ranks)
    assert highest == pytest.approx(root * math.sinh(root), rel=1e-5)
    assert total == pytest.approx(3 * math.cosh(root) + math.cosh(1), rel=1e-5)


@pytest.mark.parametrize("ranks", [1, 3])
def test_scoring_a_crs_matrix(examples, ranks):
    check_scores(examples / "score_matrix", ranks)


@pytest.mark.parametrize("ranks", [1, 3])
def test_editing_a_graph(examples, ranks):
    # The new edge completes a 2 × 2 block of ones, whose one singular value is 2.
    [line] = numbers(examples / "edit_graph", ranks)
    assert line == pytest.approx([3, 2, 4 * math.cosh(2) + 4, 0], rel=1e-5)


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_matrix_free_operator_on_a_sub_communicator(examples, ranks):
    lines = numbers(examples / "matrix_free", ranks)
    assert len(lines) == min(ranks, 2)
    for group, line in enumerate(lines):
        largest = group + 2
        entry = 0.999 * math.cos(1) + 0.001 * math.cos(largest)
        assert line == pytest.approx([group, largest, 1, 1, 0, 0, entry], rel=1e-5)


@pytest.mark.parametrize("ranks", [1, 2])
def test_heat_equation_steps(examples, ranks):
    n = 50
    peak = 0
    for k in range(1, n, 2):
        angle = k * math.pi / (2 * n)
        decay = math.exp(-0.1 * (2 * n * math.sin(angle)) ** 2)
        peak += 2 / n / math.tan(angle) * math.sin(k * math.pi / 2) * decay
    [line] = numbers(examples / "heat_equation", ranks)
    assert line == pytest.approx([0.1, peak, peak], rel=1e-5)


@pytest.mark.parametrize("ranks", [1, 2])
def test_the_exponential_integrator_has_order_three(examples, ranks):
    n = 600
    x = np.arange(n) / n

    def slope(_, u):
        return 1e-3 * n**2 * (np.roll(u, 1) - 2 * u + np.roll(u, -1)) + u - u**3

    start = 0.2 + 0.5 * np.sin(2 * np.pi * x)
    end = solve_ivp(slope, (0, 2), start, method="DOP853", rtol=1e-12, atol=1e-14).y[:, -1]
    lines = sorted(numbers(examples / "reaction_diffusion", ranks))
    errors = np.array([abs(mean - end.mean()) for _, mean in lines])
    assert [steps for steps, _ in lines] == [16, 32, 64]
    assert np.log2(errors[:-1] / errors[1:]) == pytest.approx([3, 3], abs=0.15)


def test_heat_and_a_matern_field_by_finite_elements(examples):
    one, three = (numbers(examples / "finite_elements", ranks) for ranks in (1, 3))
    [variance, _], [energy, solves] = one
    assert energy == pytest.approx(math.exp(-0.1 * math.pi**2), rel=2e-3)
    assert solves < 30
    assert variance == pytest.approx(1, abs=0.2)
    assert [line[0] for line in three] == pytest.approx([variance, energy], rel=1e-4)


def test_an_application_can_load_the_modules(prefix, examples):
    libraries = next(prefix.rglob("libdiaulos.*")).parent
    assert str(libraries) in run("readelf", "--dynamic", examples / "finite_elements")


def test_every_installed_header_compiles_alone(prefix, examples):
    command = json.loads((examples / "compile_commands.json").read_text())[0]["command"]
    compiler = shlex.split(command.split(" -o ")[0])

    def check(header):
        run(*compiler, "-fsyntax-only", "-x", "c++", "-", input=f'#include "{header}"\n')

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(check, (prefix / "include").rglob("*.hpp")))


def test_fetch_content_from_a_git_url(tmp_path):
    repository = tmp_path / "repository"
    for folder in ("cmake", "include", "src"):
        shutil.copytree(SOURCE / folder, repository / folder)
    for file in ("CMakeLists.txt", "LICENSE"):
        shutil.copy(SOURCE / file, repository)
    git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    run(*git, "init", "--initial-branch=main")
    run(*git, "add", ".")
    run(*git, "commit", "--no-gpg-sign", "--message=Snapshot")

    inherited = ("CMAKE_PREFIX_PATH", "Trilinos_DIR", "DIAULOS_BATCHED_BUILD")
    options = [
        f"-DDIAULOS_GIT_URL={repository.as_uri()}",
        *(f"-D{name}={cached(name)}" for name in inherited),
        f"-DCMAKE_CXX_COMPILER_LAUNCHER={Path(__file__).with_name('reuse-objects')};{BUILD}",
    ]
    check_scores(build_examples(tmp_path / "build", options, "score_matrix") / "score_matrix", 2)


def test_the_code_in_the_docs_comes_from_the_examples():
    def lines(text):
        return "\n".join(line.strip() for line in text.strip().splitlines())

    sources = [lines(path.read_text()) for path in EXAMPLES.iterdir() if path.is_file()]
    pages = [SOURCE / "docs" / f"{name}.md" for name in ("library", "functions", "finite-elements")]
    text = "".join(page.read_text() for page in pages)
    blocks = re.findall(r"```(?:cpp|cmake)\n(.*?)```", text, re.S)
    assert blocks
    for block in blocks:
        assert any(lines(block) in source for source in sources), block
