"""The verdicts of a filing: under each topic, in the compliance matrix, and in one sentence."""

import re
from collections.abc import Iterable, Iterator

from spacerisk.compliance.clauses import DECLARED, Finding, NotChecked
from spacerisk.compliance.coverage import Coverage
from spacerisk.filings.blocks import Cell, Shaded, Span, Table, Text, strong
from spacerisk.filings.draft import Draft, amount, as_prose, unbroken
from spacerisk.filings.kinds import STANDARDS
from spacerisk.model.bounds import unit_of
from spacerisk.model.requirements import Declared
from spacerisk.model.standard import built_in_standard
from spacerisk.names import fold, suggest
from spacerisk.report.blocks import Tone
from spacerisk.report.sections.compliance import figure_text, limit_text, margin_cell
from spacerisk.report.words import counted, listed, probability

COMPLIANT = {
    "met": "Compliant",
    "missed": "Not compliant",
    "not assessed": "Incomplete",
    "not applicable": "Not applicable",
}
_TONES: dict[str, Tone] = {"met": "good", "missed": "bad", "not assessed": "unsure", "not applicable": ""}
_STATED_TONES: dict[str, Tone] = {"not compliant": "bad", "incomplete": "unsure"}
# A clause belongs to the first topic whose pattern its result key has. With it is the key that its figure needs.
_TOPICS = {
    "released": ("released", "disposal.released"),
    "breakup": ("explosion|passivation", "requirements.declared"),
    "fleet": (r"^fleet\.", "fleet"),
    "avoidance": (r"\.avoidance\.", "disposal.avoidance"),
    "collisions": (r"\.collision\.", "environment.debris"),
    "small impacts": ("impact_failure", "reliability.disposal.needs"),
    "reliability": (r"\.success\.", "reliability.disposal.needs"),
    "reentry": (r"\.reentry\.|distance_to_", "components"),
    "disposal": ("", "phases"),
}


def topic_of(row: Finding) -> str:
    return next(topic for topic, (pattern, _) in _TOPICS.items() if re.search(pattern, row.key))


def findings_on(draft: Draft, topic: str) -> list[Finding]:
    return [row for row in draft.evidence.findings if topic_of(row) == topic]


def status(draft: Draft, row: Finding) -> Shaded:
    """The verdict in the authority's word, with all that qualifies a pass."""
    word, doubts = draft.outline.words[row.verdict], []
    if row.marginal:
        doubts.append("but marginal")
    if row.within_stderr:
        doubts.append("within the sampling error")
    tone = "unsure" if doubts and row.verdict == "met" else _TONES[row.verdict]
    if row.verdict == "met" and row.key.startswith(DECLARED):
        doubts.append("as declared")
    if row.verdict in ("met", "not applicable") and any(each.reason for each in row.omissions):
        doubts.append("with stated omissions")
    text = ", ".join([word, *doubts])
    return Shaded(text if row.verdict == "not applicable" else strong(text), tone)


def verdicts(draft: Draft, topic: str, title: str, *, beside: Iterable[str] = ()) -> None:
    """The clauses on one topic: figure, limit and verdict, then what each counts and leaves out.

    `beside` are the result keys of the figures above them, whose cautions follow those of the verdicts.
    """
    rows = findings_on(draft, topic)
    draft.places |= {row.clause: draft.section for row in rows}
    binding = [row for row in rows if row.verdict != "not applicable"]
    cells: list[list[Cell]] = [
        [_name(row), _figure(row), limit_text(row), margin_cell(row).text, status(draft, row)] for row in binding
    ]
    if cells:
        columns = ["Requirement", "Figure", "Limit", "Margin", "Status"]
        draft.blocks.append(Table(title, columns, cells, (38, 17, 12, 13, 20), keep_with_next=True))
    for row in binding:
        draft.note(f"{row.clause}.", *_explanation(draft, row))
        draft.cautions(Coverage(row.omissions, warnings=row.warnings), to_mend=row.verdict == "not assessed")
    draft.cautions_on(beside)
    set_aside: dict[str, list[Finding]] = {}
    for row in (row for row in _without_idle_parts(draft.evidence.findings) if row in rows and row not in binding):
        set_aside.setdefault(row.remark, []).append(row)
    for why, group in set_aside.items():
        draft.text(strong(f"{listed((row.clause for row in group), 9)}: not applicable. "), as_prose(why))
        for row in group:
            draft.cautions(Coverage(row.omissions, warnings=row.warnings))


def _figure(row: Finding) -> str:
    """The figure as the section's own table gives it, or as the report does where more digits set it off its limit."""
    unit = unit_of(row.key)
    if row.figure is None or row.key.startswith(DECLARED) or unit not in ("km", "yr"):
        return figure_text(row)
    return text if (text := amount(row.figure, unit)) != amount(row.limit, unit) else figure_text(row)


def _name(row: Finding | NotChecked) -> Text:
    return [strong(row.clause), f" {row.title}"] if row.clause else row.title


def _explanation(draft: Draft, row: Finding) -> Iterator[str | Span]:
    if row.counts and (draft.results.disposal or row.figure is not None):  # else the case is not known
        yield f"{as_prose(row.counts)} "
    if row.key.startswith(DECLARED) and row.figure is not None:
        yield "The figure is the applicant's own, and was neither computed nor checked here. "
    for name, view in row.views.items():
        if view.figure is not None and probability(view.figure) != probability(row.figure) and name not in row.remark:
            yield f"Under the {name} debris model, the figure is {unbroken(probability(view.figure))}. "
    if row.verdict == "not assessed":
        yield "The requirement is not shown to be met. "
    if row.verdict == "not assessed" and row.figure is None and row.remark:
        field = Declared.model_fields.get((key := _key_to_give(draft, row)).removeprefix(f"requirements.{DECLARED}"))
        yield draft.blank(key, (field and field.description) or as_prose(row.remark))
    else:
        yield strong(as_prose(row.remark)) if row.marginal else as_prose(row.remark)


def _key_to_give(draft: Draft, row: Finding) -> str:
    if (topic := topic_of(row)) != "released" and row.key.startswith(DECLARED):
        return f"requirements.{row.key.removesuffix('_km')}"
    if topic == "breakup" and draft.results.disposal:
        return "reliability.explosion"
    if draft.results.disposal is None and topic != "released":
        return "spacecraft" if any(phase.orbit for phase in draft.model.phases) else "phases"
    if topic == "small impacts" and draft.results.disposal and draft.results.disposal.success:
        return "components"
    return _TOPICS[topic][1]


def topic_key(title: str) -> str:
    """The key under `filing.compliance` at which the applicant gives a status to a topic that is not computed."""
    return "_".join(re.findall(r"[a-z0-9]+", title.lower().replace("-", "")))


def _said(draft: Draft, title: str) -> str | None:
    return next((status for key, status in draft.said.compliance.items() if fold(key) == fold(topic_key(title))), None)


def review_statuses(draft: Draft) -> None:
    """Warn of a status that no filing uses: its key is misspelt, or names a clause that is computed."""
    standards = [built_in_standard(name) for name in STANDARDS.values()]
    known = [topic_key(row.title) for each in standards for row in each.not_checked]
    known += [topic_key(clause.title) for each in standards for clause in each.clauses if clause.checked_if]
    for key in (key for key in draft.said.compliance if fold(key) not in map(fold, known)):
        text = f"This is no topic that the applicant judges, so the status is not used. {suggest(key, known)}"
        draft.own_warnings.append(f"filing.compliance.{key}: {text}")


def _stated_status(draft: Draft, row: NotChecked) -> tuple[Shaded, Text]:
    if (stated := _said(draft, row.title)) is None and row.title in draft.moot:
        return Shaded(draft.outline.words["not applicable"], ""), draft.moot[row.title]
    if stated:
        shown = Shaded(f"{stated.capitalize()}, as the applicant states", _STATED_TONES.get(stated, ""))
        return shown, "Not computed or checked here."
    blank = draft.blank(f"filing.compliance.{topic_key(row.title)}", f"Your status for the topic “{row.title}”.")
    return Shaded(strong(draft.outline.words["not assessed"]), "unsure"), ["Not computed. ", blank]


def _evidence(row: Finding) -> str:
    if row.verdict == "not applicable":
        return as_prose(row.remark)
    if (figure := _figure(row)) == "–":
        return "Not assessed: there is no figure."
    text = f"{figure}, where the limit is {limit_text(row)}."
    if row.verdict == "not assessed":
        return f"{text} Not assessed: the figure leaves something out."
    count = len(row.warnings)
    return f"{text} {as_prose(row.remark) if row.marginal else ''}".strip() + (
        f" See {'the warning' if count == 1 else f'the {count} warnings'}." if count else ""
    )


def _without_idle_parts(rows: list[Finding]) -> Iterator[Finding]:
    """The rows, less the parts of a clause, such as 4.6-3-leo, that do not apply for the same reason as the whole."""
    idle = {(row.clause, row.remark) for row in rows if row.verdict == "not applicable"}
    for row in rows:
        if row.verdict != "not applicable" or (row.clause.rpartition("-")[0], row.remark) not in idle:
            yield row


def matrix(draft: Draft, title: str, *, with_method: bool = False) -> None:
    """A row for each requirement. Where the outline lists them, those that are not computed are the applicant's."""
    with_topics = draft.outline.lists_topics
    rows: list[tuple[str, list[Cell]]] = []
    for row in _without_idle_parts(draft.evidence.findings):
        method = "–" if row.verdict == "not applicable" else "Declared" if row.key.startswith(DECLARED) else "Analysis"
        cells: list[Cell] = [_name(row), status(draft, row), method, _evidence(row), draft.places[row.clause]]
        rows.append((row.clause, cells))
    for topic in draft.evidence.not_checked if with_topics else ():
        shown, why = _stated_status(draft, topic)
        rows.append(
            (
                topic.clause,
                [
                    _name(topic),
                    shown,
                    "–" if topic.title in draft.moot else "Applicant",
                    why,
                    draft.places.get(topic.title, "–"),
                ],
            )
        )
    if with_topics:
        rows.sort(key=lambda row: (not row[0], row[0]))
    columns = {
        "Requirement": 31,
        "Status": 17,
        "Method": 11,
        "Evidence" if with_method else "Comment": 43,
        "Section": 9.5,
    }
    kept = [index for index, name in enumerate(columns) if with_method or name != "Method"]
    names, shares = ([each[index] for index in kept] for each in zip(*columns.items(), strict=True))
    draft.table(title, names, ([cells[index] for index in kept] for _, cells in rows), *shares)


def outcome(draft: Draft) -> list[str | Span]:
    """The verdicts in a few sentences, the worst first."""
    rows, words = draft.evidence.findings, draft.outline.words
    groups = {
        words["missed"]: [row for row in rows if row.verdict == "missed"],
        f"{words['not assessed']}, and so not shown to be met": [row for row in rows if row.verdict == "not assessed"],
        f"{words['met']}, but marginal": [row for row in rows if row.verdict == "met" and _in_doubt(row)],
    }
    text: list[str | Span] = []
    for lead, group in groups.items():
        if group:
            names = (f"{row.clause} ({row.title[:1].lower()}{row.title[1:]})" for row in group)
            text += [strong(f"{lead}: "), f"{listed(names, 6)}. "]
    binding = [row for row in rows if row.verdict != "not applicable"]
    met = sum(row.verdict == "met" for row in rows)
    declared = sum(row.verdict == "met" and row.key.startswith(DECLARED) for row in rows)
    text.append(f"Numerical requirements met: {met} of the {len(binding)} that may apply")
    text.append(f" ({declared} by a figure that the applicant declares). " if declared else ". ")
    if refused := [each.title for each in draft.evidence.not_checked if _refused(draft, each)]:
        text += [strong("Not compliant, as the applicant states: "), f"{listed(refused, 9)}. "]
    if open_topics := _open_topics(draft):
        text.append(f"The status of {counted(open_topics, 'other topic')} is incomplete. ")
    text.append("This is no finding on the rules as a whole, much of which rests on the applicant's statements.")
    return text


def _open_topics(draft: Draft) -> int:
    topics = [row.title for row in draft.evidence.not_checked if draft.outline.lists_topics]
    unsaid = {title: "not applicable" if title in draft.moot else "incomplete" for title in topics}
    return sum((_said(draft, title) or unsaid[title]) == "incomplete" for title in topics)


def _in_doubt(row: Finding) -> bool:
    return row.marginal or row.within_stderr


def _refused(draft: Draft, topic: NotChecked) -> bool:
    return _said(draft, topic.title) == "not compliant"
