"""The appendix: what it takes to judge the figures and to repeat the run."""

import json

from spacerisk.analyses.imported import ImportedResult
from spacerisk.analyses.records import present
from spacerisk.filings.blocks import Cell, Paragraph, strong
from spacerisk.filings.draft import Draft, as_prose, unbroken
from spacerisk.report.sections.compliance import figure_text, limit_text
from spacerisk.report.sections.imported import pair_label, pair_value
from spacerisk.report.words import listed

_GRADES = {
    "A": "Grade A: the rule's own text",
    "B": "Grade B: a secondary source",
    "C": "Grade C: unconfirmed",
    "D": "Grade D: derived",
}
_OTHER_ANALYSES = ("launch", "mission", "requirements: ")


def appendix(draft: Draft) -> None:
    whole = draft.evidence.whole
    draft.heading("Appendix A", "Basis of the figures")
    draft.heading("A.1", "The rules as assessed")
    scope = present(whole.compliance).standards[draft.outline.standard].scope
    draft.text(
        f"{scope} The outline of this document follows published summaries, not an official template. Both are to be "
        "checked against the current text. A margin is the room left, as a share of the limit; for a probability that "
        "must be near 1, it is a share of the risk allowed."
    )
    by_grade = {
        words: [r.clause for r in draft.evidence.findings if r.grade == grade] for grade, words in _GRADES.items()
    }
    rows = ([words, listed(clauses, 99)] for words, clauses in by_grade.items() if clauses)
    draft.table("Where the wording of each limit comes from", ["Evidence", "Requirements"], rows, 1, 2.5)
    _other_misses(draft)

    draft.heading("A.2", "Methods and assumptions")
    provenance = whole.provenance
    draft.text("These are of the whole run, which may hold analyses that this document does not print.")
    draft.table(
        "Methods of the run", ["Method", "Source"], ([each.name, each.source] for each in provenance.methods), 1, 1
    )
    if provenance.assumptions:
        draft.blocks.append(Paragraph(strong("Assumptions."), keep_with_next=True))
    for assumption in provenance.assumptions:
        draft.text(as_prose(assumption), style="List Bullet")

    draft.heading("A.3", "Other warnings of the run")
    others = [
        each
        for each in whole.warnings
        if each.partition(": ")[2] not in draft.warned
        and each not in draft.warned
        and not each.startswith(_OTHER_ANALYSES)
    ]
    draft.text(
        "A warning that bears on a figure stands beside it. " + ("These remain." if others else "There are no others.")
    )
    for warning in others:
        draft.text(as_prose(warning), style="List Bullet")

    draft.heading("A.4", "Repeating the run")
    draft.text(f"The run used spacerisk {provenance.version} with the seed {provenance.seed}.")
    draft.table("Files read", ["File", "SHA-256"], map(list, provenance.inputs.items()), 1, 2.1)
    changed: list[list[Cell]] = [
        [key, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)]
        for key, value in provenance.overrides.items()
        if not key.startswith("filing")
    ]
    draft.table("Values set on top of the files", ["Key", "Value"], changed, 1, 2.1)
    if whole.imported:
        _project(draft, whole.imported)


def _project(draft: Draft, project: ImportedResult) -> None:
    tool = project.tool
    draft.heading("A.5", f"The {tool} project")
    draft.text(f"The inputs were read from a {tool} project.")
    for name in project.others:
        draft.note("Not covered.", f"The project also holds {name}, which this document does not assess.")
    for sentence in project.not_carried:
        draft.note("Not carried over.", as_prose(sentence))
    rows = [
        [pair_label(pair), unbroken(pair_value(pair.ours)), unbroken(pair_value(pair.theirs)), pair.source]
        for pair in project.comparison
        if not pair.key.startswith("disposal.reentry.components.")
    ]
    draft.table(
        f"This run beside the results that {tool} left in the project", ["Figure", "spacerisk", tool, "From"], rows
    )
    if rows:
        draft.text(
            f"These are the only figures of {tool}'s in this document, and no verdict rests on them. They hold for the "
            "project's inputs, which may have been changed since."
        )


def _other_misses(draft: Draft) -> None:
    compliance = present(draft.evidence.whole.compliance)
    rows = (
        [compliance.standards[row.standard].title.split(",")[0], row.title, figure_text(row), limit_text(row)]
        for row in compliance.clauses
        if row.verdict == "missed" and row.standard != draft.outline.standard
    )
    draft.table("Other requirements that the same run misses", ["Rules", "Requirement", "Figure", "Limit"], rows)
