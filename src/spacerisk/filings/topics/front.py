"""The cover and the contents: who files, what is found, and whose figures these are."""

from spacerisk.analyses.records import present
from spacerisk.filings.blocks import Cell, Contents, Paragraph, Table, strong
from spacerisk.filings.draft import Draft
from spacerisk.filings.verdicts import outcome
from spacerisk.report.words import listed

_SIGNATURE_PT = 22.0


def cover(draft: Draft) -> None:
    outline, evidence = draft.outline, draft.evidence
    draft.text(outline.title, style="Title")
    draft.text(draft.model.title, style="Subtitle")
    rows: list[list[Cell]] = [
        ["Document", draft.stated("document")],
        ["Revision", draft.stated("revision")],
        ["Date", draft.stated("date")],
        ["Rules assessed", present(evidence.whole.compliance).standards[outline.standard].title],
        ["Analysis tool", f"spacerisk {evidence.whole.provenance.version}"],
    ]
    draft.table("", ["Item", "Entry"], [["Applicant", draft.stated("applicant")], *rows], 1, 3.5)
    _lead(draft, "Finding")
    draft.text(*outcome(draft))
    if (project := evidence.whole.imported) and project.others:
        draft.text(f"The project also holds {listed(project.others)}, which this document does not assess.")
    _lead(draft, "Origin of the figures")
    draft.text(
        strong(
            "The figures in this document were computed by spacerisk. They are not those of NASA's DAS or ESA's DRAMA. "
        ),
        "Neither agency has endorsed this tool, and its results can differ from theirs. "
        f"Where the authority asks for {outline.tool}, confirm the figures with it. Appendix A gives the methods and "
        "the inputs' checksums. Statements in words are the applicant's, unless they describe the analysis.",
    )
    _lead(draft, "Restrictions")
    draft.statement("export_control")
    _signatures(draft)
    draft.blocks += [Paragraph("Contents", "TOC Heading", keep_with_next=True, new_page=True), Contents()]


def _lead(draft: Draft, text: str) -> None:
    draft.blocks.append(Paragraph(text, "Lead", keep_with_next=True))


def _signatures(draft: Draft) -> None:
    rows: list[list[Cell]] = [
        [each.role, each.name or draft.blank(f"filing.signatories.{index}.name", "The name."), "", ""]
        for index, each in enumerate(draft.said.signatories)
    ]
    rows = rows or [[draft.blank_for("signatories"), "", "", ""]]
    draft.blocks.append(Table("", ["Role", "Name", "Signature", "Date"], rows, (3, 3.5, 2.5, 1.3), _SIGNATURE_PT))
