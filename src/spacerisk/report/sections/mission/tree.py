"""The function tree, drawn as an outline: each function under the one that uses it."""

from collections.abc import Mapping
from textwrap import wrap

from markupsafe import escape

from spacerisk.model.mission import Function
from spacerisk.report.blocks import Picture
from spacerisk.report.charts import COLOURS
from spacerisk.report.sections.mission.times import span_text, time_text
from spacerisk.report.words import listed, percent

_MOST_ROWS = 60
_PHONE_WIDTH, _INDENT, _LINE, _LETTER = 350, 22, 16, 6.6
_DEEPEST = 12
_MEANINGS = {
    "meets": "one after another",
    "before": "one after another, {delay} apart",
    "equals": "they start together and end together",
    "starts": "they start together; the first ends no later",
    "finishes": "the first starts {delay} after the second; they end together",
    "during": "the first starts {delay} after the second, and ends no later",
    "overlaps": "the second starts {delay} after the first, which ends while it runs",
    "all": "side by side; ends with the last",
    "any": "side by side; ends with the first success",
    "retry": "up to {attempts} tries, one every {timeout}",
}


def description(function: Function) -> list[str]:
    """What a function does, in words: a line for its operator, or one for each configuration."""
    if function.operator:
        times = {"delay": time_text(function.delay), "timeout": time_text(function.timeout or 0)}
        return [f"{function.operator}: {_MEANINGS[function.operator].format(attempts=function.attempts, **times)}"]
    lines = []
    for rank, (_, way) in enumerate(function.ways):
        tables = [window.outcomes for window in way.windows] if way.windows else [way.outcomes or ()]
        chances = [sum(point.y for point in table) for table in tables]
        times_s = [point.x for table in tables for point in table]
        odds = " to ".join(dict.fromkeys(percent(round(chance, 10)) for chance in (min(chances), max(chances))))
        text = f"{'else ' if rank else ''}{odds} in {span_text(min(times_s), max(times_s))}"
        if way.windows:
            text += f", {'waits for' if way.outside == 'wait' else 'only in'} a window"
            text += f" (every {time_text(way.every)})" if way.every else ""
        lines.append(text + (f"; needs {listed(way.needs, 8)}" if way.needs else ""))
    return lines


def _rows(functions: Mapping[str, Function], top: str, deepest: int) -> list[tuple[str, int, str]]:
    """Name, depth and a note for each row, down to `deepest`. A function is opened only where it first stands."""
    rows, opened, stack = [], set(), [(top, 0)]
    while stack:
        name, depth = stack.pop()
        operands = functions[name].operands
        note = "" if not operands else " (as above)" if name in opened else " (not opened)" if depth == deepest else ""
        rows.append((name, depth, note))
        if not note:
            opened.add(name)
            stack += [(operand, depth + 1) for operand in reversed(operands)]
    return rows


def tree_picture(functions: Mapping[str, Function], top: str) -> Picture:
    for deepest in range(_DEEPEST, 0, -1):
        if len(rows := _rows(functions, top, deepest)) <= _MOST_ROWS:
            break
    width = _PHONE_WIDTH + _INDENT * max(max(depth for _, depth, _ in rows) - 3, 0)
    bottoms: dict[int, int] = {}
    shapes, y = [], 1
    for name, depth, note in rows[:_MOST_ROWS]:
        function, x = functions[name], 1 + depth * _INDENT
        letters = int((width - x - 20) / _LETTER)
        lines = [part for line in description(function)[:6] for part in wrap(line + note, letters, max_lines=6)]
        title = name if len(name) <= letters * 0.8 else f"{name[: int(letters * 0.8)]}…"
        height, colour = 8 + _LINE * (1 + len(lines)), COLOURS[0] if function.operator else "#7F7F7F"
        if depth:
            path = f"M{x - _INDENT / 2},{bottoms[depth - 1]}V{y + 13}H{x}"
            shapes.append(f'<path d="{path}" fill="none" stroke="#555"/>')
        shapes.append(
            f'<rect x="{x}" y="{y}" width="{width - x - 1}" height="{height}" rx="4" stroke="{colour}" '
            f'fill="{"#E6F1F8" if function.operator else "#FFF"}"/>'
            f'<text x="{x + 8}" y="{y + _LINE}" font-size="13" font-weight="600">{escape(title)}</text>'
        )
        shapes += [
            f'<text x="{x + 8}" y="{y + _LINE * number}" font-size="12" fill="#333">{escape(line)}</text>'
            for number, line in enumerate(lines, 2)
        ]
        bottoms[depth] = y + height
        y += height + 6
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {y}" width="{width}" role="img" '
        f'aria-label="The function tree">{"".join(shapes)}</svg>'
    )
    caption = "Shaded boxes join the functions under them. White ones give their chance of success and their duration."
    if len(rows) > _MOST_ROWS or any(note == " (not opened)" for *_, note in rows):
        caption += " The tree is too large to draw whole; mission-functions.csv lists every function."
    return Picture("Function tree", svg, caption)
