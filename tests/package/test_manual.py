"""Runs the commands in the manual's console blocks, and compares what they print with the page.

Run as a program, this rewrites the pages' output instead.
"""

import os
import re
import shlex
import subprocess
import tempfile
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2]
PAGES = [page for page in sorted(SOURCE.glob("docs/**/*.md")) if "```console" in page.read_text()]
PROGRAMS = Path(os.environ.get("DIAULOS_BUILD", SOURCE / "build")).resolve() / "bin"
NUMBER = re.compile(r"\d+\.\d+(?:e[-+]\d+)?")


def replayed(page, folder):
    """The page with the output of today's command. Its files are left in the folder."""
    for name, text in re.findall(r"`([\w.]+)`:\n\n```csv\n(.*?)```", page, re.S):
        (folder / name).write_text(text)

    def run(command):
        done = subprocess.run(
            command.replace("mpiexec -n", shlex.quote(str(SOURCE / "scripts/mpirun"))),
            shell=True,
            cwd=folder,
            env={**os.environ, "PATH": f"{PROGRAMS}{os.pathsep}{os.environ['PATH']}"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=120,
            check=False,
        )
        assert done.returncode == 0, f"{command}\n{done.stdout}"
        return f"$ {command}\n{done.stdout}"

    def replay(block):
        commands = re.findall(r"^\$ (.*)$", block[1], re.M)
        return f"```console\n{''.join(map(run, commands))}```"

    return re.sub(r"```console\n(.*?)```", replay, page, flags=re.S)


def comparable(page):
    """The lines' words, without the times, and without digits that rounding may change."""
    lines, timed = [], False
    for line in page.splitlines():
        words = NUMBER.sub(lambda number: f"{float(number[0]):.6g}", line).split()
        timed = timed and line not in ("", "```")
        lines.append(" ".join(words[:-1] if timed else words))
        timed = timed or words[-1:] == ["seconds"]
    return lines


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
def test_a_page_shows_what_its_commands_print(path, tmp_path):
    page = path.read_text()
    assert comparable(replayed(page, tmp_path)) == comparable(page), (
        f"if the new output is right, refresh the page with: python3 {Path(__file__)}"
    )
    commands = " ".join(re.findall(r"^\$ .*", page, re.M))
    for name in re.findall(r" (?:-o|--edits|--report|--checkpoint) (\S+)", commands):
        assert (tmp_path / name).stat().st_size > 0


if __name__ == "__main__":
    for path in PAGES:
        with tempfile.TemporaryDirectory() as scratch:
            path.write_text(replayed(path.read_text(), Path(scratch)))
