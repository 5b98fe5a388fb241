"""What a table in memory means. The library decides, by the rules that it has for files."""

import contextlib
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from diaulos import _core
from diaulos._columns import Table
from diaulos._entries import Entries, real_array
from diaulos._inputs import DEFAULT_WEIGHT, is_a, matrix_entries, require_attribute
from diaulos._keys import Array, Node, integer_in, sorted_places
from diaulos._wording import for_reading

_SAMPLED_ROWS = 2000
_SAMPLED_CELLS = 1 << 15


@dataclass
class Meaning:
    """Columns are known by their places."""

    is_matrix: bool
    has_label_column: bool = False
    source: int = 0
    target: int = 1
    weight: int | None = None
    direction: int | None = None
    action: int | None = None
    is_guess: bool = False
    warnings: Sequence[str] = ()
    decimal: str | None = None


def _text(cell: Any) -> str:
    """A column with a gap, or beside one with fractions, has its 2 as 2.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell).encode(errors="replace").decode()


def _is_numbered(labels: Any) -> bool:
    return isinstance(labels, range) or (
        is_a(labels, "pandas", "RangeIndex") and labels.start == 0 and labels.step == 1
    )


def _has_names(table: Table) -> bool:
    return table.names != list(range(len(table.names)))


def _has_row_labels(table: Table) -> bool:
    """A filtered table of edges keeps the numbers that its rows had, and those label nothing."""
    if isinstance(table.index, range):
        return False
    if table.index.dtype.kind not in "iu":
        return True
    names = [_text(name) for name in table.names]
    if len(table) == len(names) and {_text(label) for label in table.index} == set(names):
        return not _is_numbered(table.index) or _has_names(table)
    is_pivot = table.index.name is not None and table.data.columns.name is not None
    are_ids = _has_names(table) and all(integer_in(name) is not None for name in names)
    return is_pivot or (are_ids and not _is_numbered(table.index))


def sample_of(table: Table) -> list[list[str]]:
    """The start of each column, as text."""
    rows = min(_SAMPLED_ROWS, max(8, _SAMPLED_CELLS // max(len(table.names), 1)))
    return [[_text(cell) for cell in table.head(k, rows)] for k in range(len(table.names))]


@contextlib.contextmanager
def _in_names_of(table: Table) -> Iterator[None]:
    try:
        yield
    except (_core.InputError, _core.InvalidArgument) as error:
        error.args = (for_reading(str(error), table.names),)
        raise


def _places(table: Table, given: Sequence[Hashable]) -> list[str]:
    """Each column's number from 1, where it is given by its very name."""
    if isinstance(given, str) or len(given) not in (2, 3):
        raise ValueError(f"columns must name two or three of {table.names}, not {given!r}")
    if any(table.names.count(name) > 1 for name in given):
        raise ValueError(f"columns must tell apart {table.names}, and {given!r} do not")
    return [str(table.names.index(name) + 1 if name in table.names else name) for name in given]


def meaning_of(
    table: Table, sample: list[list[str]], use: str, weight: Hashable, options: dict[str, Any]
) -> Meaning:
    """`options` are those that bear on it, in the library's spelling but for `columns`."""
    options = {name: value for name, value in options.items() if value is not None}
    names = [_text(name) for name in table.names] if _has_names(table) else []
    is_open = "columns" not in options and "format" not in options
    if is_open and len(table) > 0 and not isinstance(table.index, range):
        if table.index.equals(table.data.columns) and not _is_numbered(table.index):
            return Meaning(is_matrix=True)
        if not names and len(table) == len(table.names):
            raise ValueError(
                'this square table may hold edges or a matrix; give columns= or format="matrix"'
            )
    if weight is None:
        options["weighted"] = None if options.get("count_repeats") else False
    elif weight != DEFAULT_WEIGHT:
        require_attribute(weight, weight in table.names)
    if "columns" not in options and len(table.names) == 3:
        others = [name for name in table.names if name not in (weight, DEFAULT_WEIGHT)]
        if len(others) == 2 and table.names[2] in others:  # The weights do not come last.
            ends = meaning_of(_renamed(table, others), [[], []], use, DEFAULT_WEIGHT, {})
            options["columns"] = (others[ends.source], others[ends.target])
    if "columns" in options:
        options["columns"] = _places(table, options["columns"])
    chosen = table.names.index(weight) if weight not in (None, DEFAULT_WEIGHT) else None
    if chosen is not None and len(options.get("columns", ())) < 3:
        names = names or [""] * len(table.names)
        names = [f"other {name}" if "weight" in name.lower() else name or "?" for name in names]
        names[chosen] = DEFAULT_WEIGHT
    rows = len(sample[0]) if sample else 0
    labels = [_text(label) for label in table.index[:rows]] if _has_row_labels(table) else []
    with _in_names_of(table):
        meaning = Meaning(**_core.interpret_table(names, sample, labels, len(table), use, options))
    if len(table.names) < 2 and not meaning.is_matrix:
        raise ValueError(f"a table of edges needs two columns, and this has only {table.names}")
    used = (meaning.source, meaning.target, meaning.weight or 0)
    if not meaning.is_matrix and max(used) >= len(table.names):
        raise ValueError(f"columns must name two or three of {table.names}")
    if meaning.is_guess and meaning.weight is None and not options.get("bipartite"):
        _refuse_unlinked_numbers(table, sample, meaning)
    notes = [for_reading(note, table.names) for note in meaning.warnings]
    return replace(meaning, warnings=notes, decimal=options.get("decimal"))


def weights_in(table: Table, meaning: Meaning) -> Array:
    """Text is read as in a file. A cell that is missing gives NaN."""
    assert meaning.weight is not None
    values = table.values(meaning.weight)
    if values.dtype.kind != "O" or not any(isinstance(cell, str) for cell in values):
        return values
    texts = [_text(cell) if cell == cell else "" for cell in values]
    with _in_names_of(table):
        return np.asarray(_core.values_in(texts, {"decimal": meaning.decimal}))


def _renamed(table: Table, names: list[Hashable]) -> Table:
    """A table without rows."""
    empty = Table.__new__(Table)
    empty.names, empty.data, empty.index = names, (), range(0)
    return empty


def _refuse_unlinked_numbers(table: Table, sample: list[list[str]], meaning: Meaning) -> None:
    """Unlike a file, a data frame has no custom of putting the ends first."""
    cells = [cell for column in sample for cell in column]
    is_unlinked = set(sample[meaning.source]).isdisjoint(sample[meaning.target])
    if len(sample) > 2 and is_unlinked and all(integer_in(cell) is not None for cell in cells):
        raise ValueError(
            f"cannot tell which of {table.names} hold the edges; give columns=(source, target)"
        )


def keys_in(cells: list[Any], as_file: bool = False) -> list[Node]:
    """Text loses its padding, and beside numbers "2" is 2. None stands for an empty cell."""
    places = [k for k, cell in enumerate(cells) if isinstance(cell, str)]
    keys = list(cells)
    padded = [k for k in places if cells[k] != cells[k].strip() or cells[k][:1] in "'"]
    for k, label in zip(padded, _core.labels_in([cells[k] for k in padded]), strict=True):
        keys[k] = label or None
    if as_file:
        keys = [None if key != key else key for key in keys]
        whole = [int(key) if isinstance(key, float) and key.is_integer() else key for key in keys]
        return [None if key is None else str(key) for key in whole]
    if 0 < len(places) < len(keys) and any(isinstance(key, Real) for key in keys):
        for k in places:
            number = None if keys[k] is None else integer_in(keys[k])
            keys[k] = keys[k] if number is None else number
    return keys


def ends_of(table: Table, meaning: Meaning) -> tuple[list[Node], Array, Array]:
    """The distinct nodes, and the places of each row's ends among them."""
    (sources, first), (targets, second) = map(table.coded, (meaning.source, meaning.target))
    keys = keys_in(first + second, table.is_file)
    nodes = [key for key in dict.fromkeys(keys) if key is not None]
    if (order := sorted_places(nodes)) is not None:
        nodes = [nodes[k] for k in order]
    place = {key: k for k, key in enumerate(nodes)}
    places = [place.get(key, -1) for key in keys]
    sources = np.array([*places[: len(first)], -1])[sources]
    targets = np.array([*places[len(first) :], -1])[targets]
    if (gaps := np.flatnonzero((sources < 0) | (targets < 0))).size > 0:
        raise ValueError(f"row {table.index[gaps[0]]} of the table lacks its source or its target")
    return nodes, sources, targets


def undirected_rows(table: Table, meaning: Meaning) -> Array:
    if meaning.direction is None:
        return np.zeros(len(table), dtype=bool)
    codes, kinds = table.coded(meaning.direction)
    return np.array([*(_core.means_undirected(_text(kind)) for kind in kinds), False])[codes]


def edge_entries(table: Table, meaning: Meaning, undirected: bool) -> Entries:
    """If all rows are to be `undirected`, the caller adds the reverses."""
    nodes, sources, targets = ends_of(table, meaning)
    weights = None
    if meaning.weight is not None:
        weights = real_array(weights_in(table, meaning), "the weights")
    entries = Entries(nodes, nodes, sources, targets, weights, is_list=True)
    entries.warnings += meaning.warnings
    both_ways = undirected_rows(table, meaning)
    return entries.with_reverses(both_ways) if both_ways.any() and not undirected else entries


def cell_entries(
    table: Table, meaning: Meaning, use: str, weight: Hashable, options: dict[str, Any]
) -> Entries:
    """The rows and the columns are matched by their labels. An empty cell is a zero."""
    first = int(meaning.has_label_column)
    cells = np.empty((len(table), len(table.names) - first))
    for k in range(cells.shape[1]):
        values = table.values(first + k)
        cells[:, k] = real_array(np.where(values != values, 0, values), "the matrix")
    rows = table.head(0, len(table)) if first else list(table.index)
    rows = keys_in(rows) if first or _has_row_labels(table) else []
    columns = keys_in(table.names[first:]) if _has_names(table) or rows == table.names else []
    texts = [[_text(key) for key in keys] for keys in (rows, columns)]
    blocks = (cells[:-1, :-1], cells[:-1, -1:], cells[-1:, :-1], cells[-1:, -1:])
    with _in_names_of(table):
        of_rows, of_columns, shared, notes = _core.match_matrix_labels(
            texts[0],
            texts[1],
            cells.shape[0] == cells.shape[1],
            [float(block.sum()) for block in blocks],
            use,
            {"bipartite": options.get("bipartite")},
        )
    key = dict(zip(texts[1] + texts[0], columns + rows, strict=True))
    entries = matrix_entries(cells, weight)
    entries.warnings += [for_reading(note.replace(", from 1", ", from 0")) for note in notes]
    entries.rows = [key[text] for text in of_rows] or entries.rows
    entries.columns = [key[text] for text in of_columns] or entries.columns
    if shared and of_rows:
        place = {node: k for k, node in enumerate(dict.fromkeys([*entries.rows, *entries.columns]))}
        entries.sources = np.array([place[node] for node in entries.rows])[entries.sources]
        entries.targets = np.array([place[node] for node in entries.columns])[entries.targets]
        entries.rows = entries.columns = list(place)
    return entries
