"""The headline risk under each agency's view of debris."""

import math

from spacerisk.analyses.records import present
from spacerisk.analyses.views import FigureViews, ViewsResult
from spacerisk.report.blocks import Block, Cell, Figure, Summary, Table, Text
from spacerisk.report.charts import axis, bar_chart
from spacerisk.report.words import listed, probability
from spacerisk.report.writer import SectionWriter
from spacerisk.study.assessment import Assessment

_FOLLOWS = {"catalogue": "like ESA's MASTER", "ordem-like": "a stand-in for NASA's ORDEM, and not ORDEM"}
_SURVIVAL = "impact.no_failure_probability"
_MOST_TILES = 3


def _described(name: str) -> str:
    return f"{name} ({_FOLLOWS[name]})" if name in _FOLLOWS else name


def _tile(key: str, figure: FigureViews) -> Figure:
    return Figure(
        figure.title, " | ".join(map(probability, figure.values.values())), " | ".join(figure.values), key=key
    )


def _models(result: ViewsResult) -> list[str]:
    found = [f"{name} cannot be used here: {why}." for name, why in result.refused.items()]
    if len(result.models) > 1:
        names = listed(map(_described, result.models))
        found.insert(0, f"The debris models are {names}. The other sections use {result.models[0]}.")
    return found


def summary(results: Assessment) -> Summary:
    result = present(results.views)
    shown = [(key, each) for key, each in result.figures.items() if key != "impact.failures.expected"][:_MOST_TILES]
    return Summary([_tile(*each) for each in shown] if len(result.models) > 1 else [], _models(result))


def blocks(results: Assessment) -> list[Block]:
    result = present(results.views)
    if len(result.models) < 2:
        return []
    risks = [each for key, each in result.figures.items() if key != _SURVIVAL and all(each.values.values())]
    series = {name: [each.values[name] or 0.0 for each in risks] for name in result.models}
    titles = [each.title for each in risks]
    values = [value for each in series.values() for value in each] or [1.0]
    decades = [math.floor(math.log10(min(values)) - 0.3), math.ceil(math.log10(max(values)))]
    powers = range(decades[0], decades[1] + 1, 1 + (decades[1] - decades[0]) // 10)
    ticks, names = [10.0**power for power in powers], [f"1e{power}" for power in powers]
    x_axis = axis("Risk", type="log", range=decades, tickvals=ticks, ticktext=names)
    chart = bar_chart("Risk under each view", titles, series, x_axis, stacked=False, wide=True)
    rows = [
        [Cell(each.title, key), *(Cell(probability(value), value) for value in each.values.values())]
        for key, each in result.figures.items()
    ]
    text = (
        "The agencies' debris models disagree most near 1 mm, the size that decides most failures. Meteoroids are the "
        "same under each. A clause that is met under one and would be missed under another is marked as marginal."
    )
    table = Table("Headline figures under each view", ["Figure", *result.models], rows, csv="views")
    notices = [Text(f"Under {view}: {' '.join(texts)}", "unsure") for view, texts in result.warnings.items()]
    return [Text(text), *([chart] if risks else []), table, *notices]


SECTION = SectionWriter("views", "Under each agency's view", summary, blocks)
