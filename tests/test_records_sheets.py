import pytest

from moosectl.errors import InputError
from moosectl.fit.records.sheets import read_sheets

ROWS = [["Felte elg"], [], ["Jaktår", "Kommunenr", "Vekt"], ["2001", "0301", "61.5"]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_text_is_read_in_any_usual_form(tmp_path, encoding, separator):
    path = tmp_path / "shot.xls"
    path.write_bytes("\r\n".join(separator.join(row) for row in ROWS).encode(encoding))
    assert read_sheets(path)[0].rows == ROWS


def test_decimal_commas_are_not_separators(tmp_path):
    path = tmp_path / "seen.csv"
    path.write_text("a;b\n0,1;0,2\n0,3;0,4\n")
    assert read_sheets(path)[0].rows[1] == ["0,1", "0,2"]


def test_damaged_and_missing_files_are_named(tmp_path):
    (tmp_path / "cut.xlsx").write_bytes(b"PK\x03\x04cut short")
    for name in ("cut.xlsx", "absent.csv"):
        with pytest.raises(InputError, match=name):
            read_sheets(tmp_path / name)
