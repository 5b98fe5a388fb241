"""Results that a notebook shows as a page."""

import html
import os
from pathlib import Path


class Page:
    """Its subclasses have the attribute `html`, a self-contained page."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page to a file."""
        Path(path).write_text(vars(self)["html"], encoding="utf-8")

    def _repr_html_(self) -> str:
        # The frame keeps the page's style sheet from restyling the notebook.
        style, page = "width: 100%; height: 900px; border: 0", html.escape(vars(self)["html"])
        return f'<iframe sandbox style="{style}" srcdoc="{page}"></iframe>'
