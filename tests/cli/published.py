"""The published graphs and their reference values, which are kept outside the project."""

import importlib.util
import json
import os
from functools import cache
from pathlib import Path

import pytest

SHARED = Path(os.environ.get("DIAULOS_SHARED", "")).resolve()
DATA = SHARED / "data"
AVAILABLE = bool(os.environ.get("DIAULOS_SHARED"))
EXPECTED = json.loads((DATA / "expected.json").read_text()) if AVAILABLE else {}

needs_data = pytest.mark.skipif(not AVAILABLE, reason="DIAULOS_SHARED is not set")


@cache
def reference():
    """The slow, independent implementation that comes with the graphs."""
    spec = importlib.util.spec_from_file_location("reference", SHARED / "tools/reference.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@cache
def load(name):
    """The 0/1 matrix, and each label's row."""
    matrix, labels = reference().load(DATA / name)
    return matrix, {label: row for row, label in enumerate(labels)}
