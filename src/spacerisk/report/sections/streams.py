"""The risk that meteoroid streams add, by date and by stream."""

import numpy as np

from spacerisk.analyses.records import present
from spacerisk.analyses.streams import StreamsResult
from spacerisk.arrays import Floats
from spacerisk.report.blocks import Block, Chart, Figure, Summary, Table
from spacerisk.report.charts import axis, line_chart
from spacerisk.report.words import number, percent
from spacerisk.report.writer import SectionWriter
from spacerisk.study.assessment import Assessment

_FLUENCE = "Particles from 1 mm, per m²"


def _measure(result: StreamsResult) -> tuple[str, Floats, Floats]:
    """The quantity that the section charts, and its daily count from streams and from the other meteoroids."""
    days = result.by_date
    if days.failures is not None and days.sporadic_failures is not None and days.failures.any():
        return "Failures", days.failures, days.sporadic_failures
    return _FLUENCE, days.fluence_1mm_per_m2, days.sporadic_fluence_1mm_per_m2


def summary(results: Assessment) -> Summary:
    result = present(results.streams)
    name, added, sporadic = _measure(result)
    if not added.any():
        return Summary(drivers=["No stream reaches the spacecraft during the mission."])
    day = int(added.argmax())
    note = f"{percent(added.sum() / sporadic.sum())} on top of the other meteoroids" if sporadic.any() else ""
    worst = f"The worst day is {result.by_date.date[day]}, mostly from {result.by_date.leading_stream[day]}"
    if sporadic[day]:
        worst += f": meteoroids then bring {number(1 + added[day] / sporadic[day])} times their usual risk"
    key = "streams.added." + ("fluence_1mm_per_m2" if name == _FLUENCE else "failures")
    return Summary([Figure(f"{name} added by streams", number(added.sum()), note, key=key)], [f"{worst}."])


def _chart(result: StreamsResult) -> Chart:
    name, added, sporadic = _measure(result)
    dates, curves = np.array(result.by_date.date, "datetime64[D]"), {"Streams": added, "Other meteoroids": sporadic}
    caption = "Each day's expected count. The impact figures and the verdicts include the streams."
    y_axis = axis(f"{name}, each day", rangemode="tozero")
    return line_chart("Added risk by date", dates, curves, axis("Date (UTC)"), y_axis, caption=caption, wide=True)


def blocks(results: Assessment) -> list[Block]:
    result = present(results.streams)
    ranked = sorted(result.by_stream.items(), key=lambda each: (-(each[1].failures or 0), -each[1].fluence_1mm_per_m2))
    rows = [
        [name, str(each.worst_date or "–"), each.fluence_1mm_per_m2, each.impacts, each.failures]
        for name, each in ranked
    ]
    columns = ["Stream", "Worst day", _FLUENCE, "Impacts", "Failures"]
    days = {name: values for name, values in vars(result.by_date).items() if values is not None}
    by_date = [[str(day), *rest] for day, *rest in zip(*(np.asarray(x).tolist() for x in days.values()), strict=True)]
    return [
        _chart(result),
        Table("Streams, the most harmful first", columns, rows, csv="streams", shown=8),
        Table("Streams by date", list(days), by_date, csv="streams-by-date", shown=0),
    ]


SECTION = SectionWriter("streams", "Meteoroid streams", summary, blocks)
