"""One small table, saved in the ways that people and programs save tables."""

import gzip

import numpy as np
import openpyxl
import pandas as pd
import pytest

from analysis.errors import InputError
from monitor.formats import source
from monitor.formats.options import read_options
from monitor.formats.table import read_number_columns, read_table
from tests.support.data import public_data

CLEAN = "a,b\n1.5,-20\n2.25,3e2\n-4,0.125\n"
EXPECTED = {"a": [1.5, 2.25, -4], "b": [-20, 300, 0.125]}
SAME = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "code page": ("Målinger på dekk\n" + CLEAN).encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "empty rows": CLEAN.replace("\n", "\n,\n\n"),
    "semicolons": "sep=;\n" + CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "quotes": '"' + CLEAN.replace(",", '","').replace("\n", '"\n"')[:-1],
    "title": "Deck gauges\nRate,10\n\n" + CLEAN,
    "header as a comment": "# by the logger\n# " + CLEAN,
    "letter case and units": CLEAN.replace("a,b", " A [m] , B (s)"),
    "row of units": CLEAN.replace("a,b", "a,b\nm,s"),
    "typographic minus": CLEAN.replace("-", "\N{MINUS SIGN}"),
    "two files joined": CLEAN.replace("-4,", "\ufeffa,b\n-4,"),
    "row of sums": CLEAN + "Total,280.125\n",
    "a remark like a sum": "a,b,note\n1.5,-20,\n2.25,300,ok\n-4,0.125,mean\n",
}
REFUSED = {
    "": "empty",
    "a,b\n": "no rows",
    "a,c\n1,2\n": "no column 'b'; its columns are a, c",
    "a,b,b\n1,2,3\n": "columns 2 and 3 are both named 'b'",
    "a,b\n1,ERR\n3,4\n": "line 2, column b: 'ERR' is not a number; write",
    "Title\n\na,b\n1,2\n\n#DIV/0!,4\n": "line 6, column a: '#DIV/0!'",
    "a,b\n1,2\n3,inf\n": "line 3, column b: 'inf' is not finite",
    "a,b\n1,2\n3,4\n5": "line 4 has 1 cells.*complete the line",
    "a,b\n1,2\n3,4,5\n6,7\n": "line 3 has 3 cells",
    "a,b\n1,5,2,5\n3,5,4,5\n": "from line 2 on have 4 cells, but the header has 2",
    'a,b\n1,"1,234"\n2,"2,345"\n': "line 2, column b.*thousands.*--read decimal",
    "a;b\n1,5;1.234\n2,5;3\n": "line 2, column b.*thousands",
    "a;b\n1;987\n2;1.234\n": "line 3, column b.*thousands",
    "a;b\n1;987\n2;1,234\n": "line 3, column b.*thousands",
    "a,b\n1,2\n\0\0\0": "line 3 holds binary",
    '{"a": [1], "b": [2]}': "JSON.*export",
    "PK\x03\x04": "workbook.*export",
    "PAR1 and no more": "Parquet file is damaged",
}


def saved(tmp_path, content):
    path = tmp_path / "table.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_numbers(tmp_path, form):
    assert read_number_columns(saved(tmp_path, SAME[form]), ["a", "b"]).to_dict("list") == EXPECTED


def test_parquet(tmp_path):
    pd.DataFrame(EXPECTED).to_parquet(tmp_path / "table.parquet")
    assert read_number_columns(tmp_path / "table.parquet", ["a", "b"]).to_dict("list") == EXPECTED


@pytest.mark.parametrize("word", ["", "NaN", "n/a", "#N/A", "NULL", "-"])
def test_missing_values_keep_their_rows(tmp_path, word):
    table = read_number_columns(saved(tmp_path, f"a,b\n{word},1\n2,3\n4,{word}\n"), ["a", "b"])
    np.testing.assert_array_equal(table, [[np.nan, 1], [2, 3], [4, np.nan]])


@pytest.mark.parametrize("text", REFUSED)
def test_refusals_name_the_file_and_the_cause(tmp_path, text):
    with pytest.raises(InputError, match=rf"table\.csv: .*{REFUSED[text]}"):
        read_number_columns(saved(tmp_path, text), ["a", "b"])


def test_files_that_cannot_be_opened(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv: cannot read"):
        read_number_columns(tmp_path / "absent.csv", ["a"])
    with pytest.raises(InputError, match="cut short"):
        read_number_columns(saved(tmp_path, SAME["gzip"][:-6]), ["a"])


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("a;b\n1,5;1.234,5\n2;1\xa0000\n", [], [1234.5, 1000]),
        ('a,b\n1,"1,234.5"\n2,7\n', [], [1234.5, 7]),
        ("a;b\n1;987\n2;1.234\n", ["decimal=comma"], [987, 1234]),
        ("a;b\n1;987\n2;1.234\n", ["decimal=point"], [987, 1.234]),
        ("a,b\n1,ERR\n2,-1\n3,4\n", ["missing=err", "missing=-1.0"], [np.nan, np.nan, 4]),
        ("a,b\n1,-9999\n2,4\n3,5\n", [], [np.nan, 4, 5]),
        ("a,b\n1,-9999\n2,4\n3,5\n", ["missing=none"], [-9999, 4, 5]),
        ("a,b\n1,2\n", ["columns.b=a", "columns.a=B"], [1]),
        ("a,b\n1,2\n", ["columns.b=a"], [1]),
        ("1,2\n3,4\n", ["columns.b=2"], [2, 4]),
        ("a,Крен\n1,2\n".encode("cp1251"), ["encoding=cp1251", "columns.b=крен"], [2]),
    ],
)
def test_what_settles_a_doubt(tmp_path, text, options, expected):
    table = read_number_columns(saved(tmp_path, text), ["b"], read_options(options))
    np.testing.assert_array_equal(table["b"], expected)


def test_a_workbook_and_its_sheets(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "table.xlsx"
    for row in (["Deck gauges"], [], ["a", "b", "note"], *zip(*EXPECTED.values(), strict=True)):
        book.active.append(row)
    book.create_sheet("Notes").append(["Revision", 2])
    book.save(path)
    assert read_number_columns(path, ["a", "b"]).to_dict("list") == EXPECTED
    other = book.create_sheet("Other")
    for row in (["a", "b"], [1, "#DIV/0!"], [2, 3]):
        other.append(row)
    book.save(path)
    with pytest.raises(InputError, match="choose from Sheet, Other with --read sheet"):
        read_number_columns(path, ["a"])
    assert read_number_columns(path, ["a"], read_options(["sheet=3"]))["a"].tolist() == [1, 2]
    with pytest.raises(InputError, match="line 2, column b: '#DIV/0!'"):
        read_number_columns(path, ["b"], read_options(["sheet=other"]))


def test_pieces_leave_no_seams(tmp_path, monkeypatch):
    """The first decimal comma, the first byte of a code page and the sums come in late pieces."""
    monkeypatch.setattr(source, "PIECE", 400)
    values = [*range(300), *(np.arange(300) + 0.5)]
    rows = [f"{x};{'é' if x > 299 else 'e'}".replace(".", ",") for x in values]
    text = "\r\n".join(["a;b", *rows, "Total;"])
    table = read_table(saved(tmp_path, gzip.compress(text.encode("cp1252"))))
    assert table.numbers(table.columns[0]).tolist() == values
    assert (table.place(599), table.columns[1].text[599].as_py()) == ("line 601", "é")


@pytest.mark.parametrize("statistic", ["maxs", "means", "mins", "std"])
def test_measured_turbine_statistics(statistic):
    path = public_data(f"response/mhkit_turbine/data_loads_{statistic}.csv")
    expected = np.genfromtxt(path, delimiter=",", names=True)
    np.testing.assert_array_equal(read_number_columns(path, expected.dtype.names), expected.tolist())


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("loggers/NBP1406_gyr1-2014-08-01", "NMEA"),
        ("loggers/good_tdms_2.tdms", "TDMS"),
    ],
)
def test_other_formats_are_named_not_misread(name, kind):
    with pytest.raises(InputError, match=kind):
        read_number_columns(public_data(name), ["a"])
