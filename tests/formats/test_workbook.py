import datetime
import io
import zipfile

import openpyxl
import pytest

from mmsopt import InputError, Instance
from mmsopt.formats import limits
from mmsopt.formats.reading import parse

TABLE = [["name", "car", "boat"], ["Ann", 1.234, 30], ["Bo", "2,5", None]]
EXPECTED = Instance([["1.234", 30], ["2.5", 0]], ["Ann", "Bo"], ["car", "boat"])


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def with_sheet_xml(data, old, new):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(result, "w", 8) as target:
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, content.replace(old, new) if "sheet1" in name else content)
    return result.getvalue()


def test_a_table_with_a_title_and_a_margin():
    rows = [["Our estate"], [], *([None, None, *row] for row in TABLE)]
    instance = parse(workbook(Values=rows), "t")
    assert instance == EXPECTED
    assert "('Ann' to 'Bo')" in instance.notes[1]
    assert "row 1 ('Our estate')" in instance.notes[2]


def test_sheets():
    data = workbook(Cover=[["Read me"]], First=TABLE, Second=[[1, 2]])
    assert parse(data, "t") == EXPECTED
    assert "other sheets ('Cover', 'Second'); see --sheet" in " ".join(parse(data, "t").notes)
    assert parse(data, "t", sheet="Second") == parse(data, "t", sheet=3) == Instance([[1, 2]])
    with pytest.raises(InputError, match="'Third' is neither"):
        parse(data, "t", sheet="Third")


def test_a_formula_counts_by_its_stored_result():
    data = workbook(S=[[5, "=A1*3"], [7, 9]])
    with pytest.raises(InputError, match="row 1, column B: the formula has no stored result"):
        parse(data, "t")
    computed = with_sheet_xml(data, b"</f><v />", b"</f><v>15</v>")
    assert parse(computed, "t") == Instance([[5, 15], [7, 9]])


@pytest.mark.parametrize("value", [datetime.date(2026, 1, 3), True, "#DIV/0!"])
def test_what_is_no_number(value):
    with pytest.raises(InputError, match=r"row 2, column B: .* is not a number"):
        parse(workbook(S=[[5, 6], [7, value]]), "t")


def test_limits(monkeypatch):
    data = workbook(S=[[5, 6], [7, 8]])
    monkeypatch.setattr(limits, "MAX_BYTES", 10**6)
    monkeypatch.setattr(limits, "MAX_LINES", 1000)
    with pytest.raises(InputError, match="unpacks to a size larger than the limit"):
        parse(with_sheet_xml(data, b"<sheetData>", b"<sheetData>" + b" " * 10**6), "t")
    with pytest.raises(InputError, match="limit of 1,000 lines"):
        parse(with_sheet_xml(data, b'<row r="2"', b'<row r="999999999"'), "t")
