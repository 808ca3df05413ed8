"""Sections as one HTML page that opens offline."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache
from importlib.resources import files
from types import NoneType
from typing import Any

import jinja2
import numpy as np
from markupsafe import Markup

from spacerisk.report.blocks import Chart, Summary, Widget
from spacerisk.report.contents import Section, sections
from spacerisk.report.sections.inputs import input_blocks
from spacerisk.report.subject import subject
from spacerisk.report.words import as_cell
from spacerisk.study.assessment import Assessment

MOST_ROWS = 5000  # of one table on the page: some 100 printed pages
_OUR_TAGS = re.compile(r"<(?!/?(?:br|sub|sup|extra)>)")


def report_html(results: Assessment, contents: Sequence[Section], written: Sequence[str] = ()) -> str:
    """The report of an assessment. `written` names the files beside it."""
    contents = [*contents, Section("inputs", "Inputs", Summary(), input_blocks(results))]
    more: dict[str, Any] = {"results": results, "subject": subject(results), "written": written}
    return page_html(results.provenance.model, "Risk assessment", contents, results.warnings, **more)


def signpost_html() -> str:
    """A page that opens report.html, for a name that sorts first in its folder."""
    return _templates().get_template("open-report.html").render()


def page_html(title: str, kind: str, contents: Sequence[Section], warnings: Sequence[str] = (), **more: Any) -> str:
    """Any report: an assessment, a comparison or a study."""
    plotted = any(isinstance(block, Chart | Widget) for section in contents for block in section.blocks)
    plotly = (files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8") if plotted else ""
    page = _templates().get_template("page.html")
    return page.render(title=title, kind=kind, sections=contents, warnings=warnings, plotly=Markup(plotly), **more)


def notebook_view(results: Assessment) -> str:
    """The summary as HTML for a notebook, without charts: the plotting library would add megabytes to each cell."""
    view = _templates().get_template("notebook.html")
    return view.render(results=results, sections=sections(results, with_blocks=False))


def _css_text(text: str) -> Markup:
    """A CSS string, cut to fit a line. Every character is escaped, so none can end it or the style sheet."""
    text = text if len(text) <= 70 else f"{text[:69]}…"
    return Markup('"' + "".join(f"\\{ord(letter):06x}" for letter in text) + '"')


def _is_numeric(rows: Sequence[Sequence[object]], column: int) -> bool:
    values = [as_cell(row[column]).value for row in rows if column < len(row) and as_cell(row[column]).text]
    return sum(isinstance(value, int | float | np.number) for value in values) > len(values) / 3


def _script_data(value: Any, *, for_plotly: bool) -> Markup:
    text = json.dumps(_plain(value, for_plotly), separators=(",", ":"), ensure_ascii=False)
    return Markup(text.replace("<", "\\u003c"))


def _plain(value: Any, for_plotly: bool, key: str = "") -> Any:
    """JSON data. Plotly reads tags in any text, so all but line breaks and indices are disarmed."""
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.kind in "iub":
            return value.tolist()
        value = value.astype(str).tolist() if value.dtype.kind == "M" else value.tolist()
    if isinstance(value, float):
        return float(f"{value:.9g}") if math.isfinite(value) else None
    if isinstance(value, str) and for_plotly and not isinstance(value, Markup):
        return _OUR_TAGS.sub("&lt;", value) if key.endswith("template") else _disarmed(value)
    if isinstance(value, Mapping):
        return {name: _plain(item, for_plotly, str(name)) for name, item in value.items()}
    if isinstance(value, list | tuple | range):
        if (kinds := set(map(type, value))) <= {int, NoneType}:
            return list(value)
        if kinds <= {float, NoneType}:  # most of a chart, so it goes in one piece
            numbers = tuple(math.nan if item is None else item for item in value)
            rounded = map(float, ("%.9g " * len(value) % numbers).split())
            return [each if math.isfinite(each) else None for each in rounded]
        return [_plain(item, for_plotly, key) for item in value]
    return value.isoformat() if isinstance(value, date) else value


def _disarmed(text: str) -> str:
    return _OUR_TAGS.sub("&lt;", text.replace("&", "&amp;"))


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("spacerisk.report"), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    templates.filters.update(cell=as_cell, script_data=_script_data, numeric=_is_numeric, css_text=_css_text)
    templates.globals["most_rows"] = MOST_ROWS
    templates.filters["kind"] = lambda block: type(block).__name__
    return templates
