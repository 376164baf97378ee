import datetime
import zipfile

import openpyxl
import pytest

from wearout.errors import InputError
from wearout.files import read_number, read_table
from wearout.files.number_formats import as_shown
from wearout.files.tables import read_fleet

SHEET = "xl/worksheets/sheet1.xml"


def save(folder, rows, formats=(), **other_sheets):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell, code in dict(formats).items():
        book.active[cell].number_format = code
    for title, content in other_sheets.items():
        sheet = book.create_sheet(title)
        for row in content:
            sheet.append(row)
    book.save(folder / "table.xlsx")
    return folder / "table.xlsx"


def edit(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[SHEET]
    parts[SHEET] = parts[SHEET].replace(old, new)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)


def printed(path, **settings):
    return [row["printed"] for row in read_table(path, required=["printed"], **settings).rows]


@pytest.mark.parametrize(
    ("number", "code", "shown"),
    [
        (25, "0.0", "25.0"),
        (25.0, "General", "25"),
        (0.1 + 0.2, "General", "0.3"),
        (2.675, "0.00", "2.68"),
        (-0.85, "0.000;[Red]-0.00", "-0.85"),
        (-0.001, "0.00", "0.00"),
        (1350.5, '#,##0.00 "m.0"', "1350.50"),
        (1350.5, "_-* #,##0.0\\ [$€-407]_-", "1350.5"),
        (0.12, "0.0%", "12.0%"),
        (0.0012, "0.00E+00", "1.20E-03"),
        (9.996, "0.00E+00", "1.00E+01"),
        (2.5, "0.0##", "2.5"),
        (2.54321, "0.0##", "2.543"),
        (0.5, "#.00", "0.50"),
        (0, "#", "0"),
        (7, "000", "007"),
        (0.75, "# ?/?", "0.75"),
    ],
)
def test_the_number_format_gives_the_printed_digits(number, code, shown):
    assert as_shown(number, code, rounded=True) == shown


def test_a_sheet_with_a_title_a_margin_and_notes_on_another(tmp_path):
    rows = [["Table 1"], [], [None, "N", " Printed "], [None, 1, 25], [], [None, 2, "−0.850"]]
    path = save(tmp_path, rows, {"C4": "0.0"}, notes=[["typed in March"]])
    table = read_table(path, required=["printed"])
    assert table.rows == [{"N": "1", "printed": "25.0"}, {"N": "2", "printed": "−0.850"}]
    assert list(table.lines) == [4, 6]


@pytest.mark.parametrize("decimal", [None, ","])
def test_a_numeric_cell_is_never_ambiguous(tmp_path, decimal):
    path = save(tmp_path, [["printed"], [50.669], ["0,5"]])
    table = read_table(path, required=["printed"], decimal=decimal)
    assert [float(read_number(r["printed"], table.decimal).value) for r in table.rows] == [
        50.669,
        0.5,
    ]


def test_a_fleet_keeps_the_digits_that_its_format_hides(tmp_path):
    rows = [["id", "since", "events.shape"], [7, datetime.date(2020, 3, 1), 2.456]]
    path = save(tmp_path, rows, {"A2": "000", "C2": "0.0"})
    assert read_fleet(path, lambda name: "." in name).rows == [
        {"id": "007", "since": "2020-03-01", "events.shape": "2.456"}
    ]


def test_a_formula_gives_its_saved_result_and_never_a_blank(tmp_path):
    path = save(tmp_path, [["printed"], [1], ["=A2*2"], ["=A2*3"]])
    edit(path, b"<f>A2*3</f><v />", b"<f>A2*3</f><v>3</v>")
    assert printed(path) == ["1", "=A2*2", "3"]


def test_a_wrongly_declared_size_loses_no_row(tmp_path):
    path = save(tmp_path, [["printed"], [1], [2]])
    edit(path, b'ref="A1:A3"', b'ref="A1:A1"')
    assert printed(path) == ["1", "2"]


def test_two_sheets_that_could_be_the_table_are_refused(tmp_path):
    with pytest.raises(InputError, match="'Sheet', 'old' each hold"):
        printed(save(tmp_path, [["printed"], [1]], old=[["printed"], [2]]))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"<sheetData>", b"<sheetData>" + b" " * 30_000_000, "unpacks to 30 MB"),
        (b'<row r="2"', b'<row r="4000000000"', "millions of empty cells"),
        (b"</sheetData>", b'<row><c r="XFD3"/></row>' * 1000 + b"</sheetData>", "millions of"),
        (b"</sheetData>", b"", "cannot be read as a workbook"),
    ],
    ids=["zip bomb", "far row", "far columns", "damaged"],
)
def test_bombs_and_damage_are_refused(tmp_path, old, new, message):
    path = save(tmp_path, [["printed"], [1]])
    edit(path, old, new)
    with pytest.raises(InputError, match=message):
        printed(path)
