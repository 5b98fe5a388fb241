"""The library's messages name the command's options. Python's users need its keywords."""

import re
from collections.abc import Hashable, Sequence

_SWITCHES = {
    "no-header": "header=False",
    "no-comments": "comments=False",
    "unweighted": "weight=None",
    "weight-attribute": "weight",
    **{
        name: f"{name.replace('-', '_')}=True"
        for name in (
            *("header", "weighted", "undirected", "bipartite", "count-repeats", "drop-loops"),
            *("largest-component", "symmetric", "minimize", "keep-connected", "laplacian"),
        )
    },
}
_VALUES = {
    "format": r"mtx|edges|matrix|adjlist|metis|csv",
    "columns": r"\d+(?:,\d+)+",
    "decimal": r"[.,](?=\s|$)",
    "delimiter": r"[,;](?=\s|$)",
    "label-attribute": r"[^\s)]+(?=\))",
}
_NUMBER = r"\d[\d.]*(?:e[-+]?\d+)?"
_OPTION = re.compile(r"(?<![^\s(])--([a-z]+(?:-[a-z]+)*)(?![\w/-]|\.\w)")


def in_keywords(message: str, columns: Sequence[Hashable] = ()) -> str:
    """For a table in memory, `columns` are the names that stand for the numbers from 1."""
    parts, end = [], 0
    while found := _OPTION.search(message, end):
        name = found[1]
        parts += [message[end : found.start()], _SWITCHES.get(name, name.replace("-", "_"))]
        end = found.end()
        given = re.compile(f" ({_VALUES.get(name, _NUMBER)})").match(message, end)
        if not given or name in _SWITCHES:
            continue
        end = given.end()
        if name == "columns":
            numbers = [int(number) for number in given[1].split(",")]
            parts.append(f"={tuple(columns[k - 1] if columns else k for k in numbers)!r}")
        else:
            parts.append(f'="{given[1]}"' if name in _VALUES else f"={given[1]}")
    return "".join([*parts, message[end:]])


def for_reading(message: str, columns: Sequence[Hashable] = ()) -> str:
    """The same for options that say how to read data, which only Graph() and Matrix() take."""
    worded = in_keywords(message, columns)
    return message if worded == message else f"{worded} (in diaulos.Graph or diaulos.Matrix)"
