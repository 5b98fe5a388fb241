"""The command helps with a slip, and warns of an output name that would mislead."""

from pathlib import Path

import pytest

from command import refusal, result, run


def test_help_needs_no_dashes():
    assert run().out == run("help").out == run("--help").out
    assert run("help", "score").out == run("score", "--help").out


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("socre g.csv", "score"),
        ("help modfy", "modify"),
        ("score g.csv --wieghted", "--weighted"),
        ("score g.csv --tolerance=1e-3", "--tol"),
        ("modify g.csv --ad 3", "--add"),
    ],
)
def test_a_slip_gets_a_suggestion(line, meant):
    assert f"did you mean {meant}?" in refusal(*line.split())


def test_a_word_like_no_other_gets_none():
    assert "did you mean" not in refusal("score", "g.csv", "--zebra")


@pytest.mark.parametrize(
    ("line", "content"),
    [
        ("score -o s.xlsx", "CSV"),
        ("modify --add 1 -o g.gexf", "an edge list"),
        ("apply --function exp -o y.h5", "Matrix Market"),
    ],
)
def test_an_extension_that_is_not_written_warns(line, content):
    Path("g.csv").write_text("a,b\nb,c\n")
    command, *options = line.split()
    (warning,) = result(command, "g.csv", *options)["warnings"]
    assert f"{options[-1]} is written as {content}" in warning
