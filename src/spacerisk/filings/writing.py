"""From a run to the Word file of a filing."""

from dataclasses import dataclass
from pathlib import Path

from spacerisk.analyses.run import Run
from spacerisk.files.output import write_files
from spacerisk.filings.blocks import Block, spans
from spacerisk.filings.draft import Blank, Draft
from spacerisk.filings.esa import ESA
from spacerisk.filings.evidence import evidence_of
from spacerisk.filings.fcc import FCC
from spacerisk.filings.kinds import checked_request
from spacerisk.filings.odar import ODAR
from spacerisk.filings.topics.basis import appendix
from spacerisk.filings.topics.front import cover
from spacerisk.filings.verdicts import outcome, review_statuses
from spacerisk.filings.word import word_file

OUTLINES = {"odar": ODAR, "fcc": FCC, "esa": ESA}


@dataclass(frozen=True)
class WrittenFiling:
    """A filing on disk, with the `blanks` left in it and its `finding` in words.

    `missed` says whether any requirement of the run is missed, and `warnings` are the run's and the filing's.
    """

    path: Path
    blanks: list[Blank]
    finding: str
    missed: bool
    warnings: list[str]


def write_filing(run: Run, kind: str, path: Path) -> WrittenFiling:
    """Write the document whole or not at all."""
    outline = OUTLINES[checked_request(kind, path)]
    draft = Draft(outline, evidence := evidence_of(run, outline.standard))
    with evidence.run.reporting():
        blocks = _drafted(draft)
    applicant, title = " ".join((draft.said.applicant or "").split()), f"{outline.title}: {draft.model.title}"
    footer = f"Figures by spacerisk {evidence.whole.provenance.version}, not by DAS or DRAMA"
    write_files(path.parent, {path.name: word_file(blocks, outline.page, title=title, author=applicant, footer=footer)})
    finding = "".join(span.text for span in spans(outcome(draft)))
    warnings = [*evidence.whole.warnings, *draft.own_warnings]
    return WrittenFiling(path, list(draft.blanks.values()), finding, evidence.whole.missed, warnings)


def _drafted(draft: Draft) -> list[Block]:
    """The cover and the summary stand before the body, and are drafted after it, since they sum it up."""
    draft.outline.body(draft)
    appendix(draft)
    body, of_body = draft.blocks, draft.blanks
    draft.blocks, draft.blanks = [], {}
    cover(draft)
    draft.outline.summary(draft)
    review_statuses(draft)
    draft.blanks |= of_body
    return [*draft.blocks, *body]
