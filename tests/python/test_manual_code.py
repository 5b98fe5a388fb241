"""Runs the manual's pycon blocks, and compares what they print with the page."""

import doctest
import re

import pytest

from samples import SOURCE

PAGES = [SOURCE / "README.md", *sorted(SOURCE.glob("docs/**/*.md"))]
# A page gives a file either as a block after its name, or as a here-document.
FILES = (r"`([\w.]+)`:\n\n```csv\n(.*?)```", r"cat > ([\w.]+) <<END\n(.*?)END\n")


@pytest.mark.filterwarnings("error::diaulos.DiaulosWarning")
@pytest.mark.parametrize(
    "path", [page for page in PAGES if "```pycon" in page.read_text()], ids=lambda path: path.stem
)
def test_a_page_shows_what_its_code_prints(path, tmp_path, monkeypatch):
    page = path.read_text()
    for pattern in FILES:
        for name, text in re.findall(pattern, page, re.S):
            (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    code = "\n".join(re.findall(r"```pycon\n(.*?)```", page, re.S))
    examples = doctest.DocTestParser().get_doctest(code, {}, path.name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert failed == 0 < attempted
