"""What a call returns or raises."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Dict

if TYPE_CHECKING:
    import pandas

# In a frame, so that the page's style sheet stays out of the notebook's.
_FRAME = (
    '<iframe sandbox="allow-same-origin" style="width: 100%; height: 40em; border: 0" '
    "onload=\"this.style.height = this.contentDocument.documentElement.scrollHeight + 4 + 'px'\" "
    'srcdoc="{}"></iframe>'
)


class Report(Dict[str, Any]):
    """The JSON report as a dictionary. A table is a list of rows, which `pandas.DataFrame` takes."""

    text: str = ""
    """What the command printed, which is in `format` if that was given."""
    html: str = ""
    """The report as a page, with its plots."""

    @property
    def tables(self) -> list[str]:
        """The keys of the tables."""
        return [key for key, rows in self.items() if isinstance(rows, list) and rows and isinstance(rows[0], dict)]

    def to_pandas(self, table: str | None = None) -> pandas.DataFrame:
        """The table of that key, by default the first."""
        import pandas

        if table is None and not self.tables:
            raise KeyError("this report has no table")
        return pandas.DataFrame(self[self.tables[0] if table is None else table])

    def __str__(self) -> str:
        return self.text or repr(self)

    def _repr_html_(self) -> str:
        return _FRAME.format(self.html.replace("&", "&amp;").replace('"', "&quot;"))


class Error(RuntimeError):
    """scgen failed, and this is its message."""

    report: Report | None = None
    """Of a study in which only some points failed."""


class InputError(Error, ValueError):
    """An option or an input file is wrong."""


class ScgenWarning(UserWarning):
    """Something that qualifies a result. Reports also list these under `warnings`."""
