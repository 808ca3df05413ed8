"""Comments, text in several fonts, and merged titles."""

import io
import zipfile

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment

from spacerisk.errors import InputError
from spacerisk.files.tables import read_table
from spacerisk.launch.simulator_exports import Pad
from spacerisk.launch.trajectory import read_trajectory
from tests.files.books import with_warnings, workbook

STRUCK, RAISED = InlineFont(strike=True), InlineFont(vertAlign="superscript")


def table(folder, content):
    (folder / "t.xlsx").write_bytes(content)
    return with_warnings(read_table, folder / "t.xlsx", required=("name", "mass"))


def test_text_that_is_struck_out_of_a_cell_is_left_out_and_named(tmp_path):
    rows, said = table(
        tmp_path, workbook({"a": [["name", "mass"], ["x", CellRichText(TextBlock(STRUCK, "15"), "20")]]})
    )

    assert rows.rows[0].number("mass") == 20
    assert "B2 ('15')" in said


def test_struck_text_is_found_in_shared_strings_as_excel_saves_them(tmp_path):
    main, links = "http://schemas.openxmlformats.org/spreadsheetml/2006/main", "xl/sharedStrings.xml"
    source, content = zipfile.ZipFile(io.BytesIO(workbook({"a": [["name", "mass"], ["x", 77]]}))), io.BytesIO()
    item = '<si><r><t>20</t></r><r><rPr><strike/></rPr><t xml:space="preserve"> 15</t></r></si>'
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    with zipfile.ZipFile(content, "w") as saved:
        for name in set(source.namelist()) - {links}:
            text = source.read(name).decode().replace('t="n"><v>77<', 't="s"><v>0<')
            if name == "xl/_rels/workbook.xml.rels":
                text = text.replace(
                    "</Rel", '<Relationship Id="s" Type="x/sharedStrings" Target="sharedStrings.xml"/></Rel'
                )
            saved.writestr(
                name, text.replace("</Types>", f'<Override PartName="/{links}" ContentType="{kind}"/></Types>')
            )
        saved.writestr(links, f'<sst xmlns="{main}">{item}</sst>')

    rows, said = table(tmp_path, content.getvalue())

    assert rows.rows[0].number("mass") == 20
    assert "B2 ('15')" in said


def test_a_raised_footnote_mark_is_not_a_digit(tmp_path):
    rows, _ = table(tmp_path, workbook({"a": [["name", "mass"], ["x", CellRichText("20", TextBlock(RAISED, "1"))]]}))

    with pytest.raises(InputError, match="'20¹' is not a number"):
        rows.rows[0].number("mass")


def test_a_comment_is_quoted_where_its_cell_is_read(tmp_path):
    def comment(book):
        book["a"]["B2"].comment = Comment("25 after\nthe test", "me")
        book["a"]["C2"].comment = Comment("unread anyway", "me")

    _, said = table(tmp_path, workbook({"a": [["name", "mass", "owner"], ["x", 20, "me"]]}, comment))

    assert said == "t.xlsx: the comments on these cells are not read: B2 ('25 after the test')."


def test_a_simulators_export_in_a_workbook_gets_the_warnings_of_any_sheet(tmp_path):
    rows = [["# Time (s)", "X (m)", "Y (m)", "Z (m)", "E0"], *([t, 0, 0, 10 * t] for t in range(9))]

    def mark(book):
        book["Nominal"].row_dimensions[4].hidden = True
        book["Nominal"]["D3"].comment = Comment("typed in", "me")

    (tmp_path / "t.xlsx").write_bytes(workbook({"Nominal": rows, "Windy": rows, "Empty": []}, mark))
    flight, said = with_warnings(read_trajectory, tmp_path / "t.xlsx", 8.0, pad=Pad(0.0, 0.0, 0.0))

    assert flight.velocity_m_s[4] == pytest.approx([10, 0, 0], abs=1e-6)
    assert "only the sheet 'Nominal' is read, and not 'Windy'." in said
    assert "hidden or filtered out, and are read all the same: 4." in said
    assert "D3 ('typed in')" in said
