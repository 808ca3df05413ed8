"""The rows of DAS's tables, before they are written."""

from spacerisk.projects.draft import tidy

Cells = dict[str, object]
"""One row, by our names for the columns of its `Layout`."""


def plain_name(name: str) -> str:
    """A name that needs no quotes in a table, since none of DAS's own that we have seen has any."""
    return tidy(name.replace(",", "-").replace('"', "''")) or "unnamed"
