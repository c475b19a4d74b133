import numpy as np
import pytest

from analysis.errors import InputError
from monitor.formats.options import read_options
from monitor.formats.project import read_project
from monitor.formats.units import converted

MAPPING = 'dates = "day-first"\nmissing = [-1, "ERR"]\n[columns]\nhs = "Height"\ntp = 3\n[units]\nhs = "ft"\n'


def test_a_mapping_file_and_later_entries_add_up(tmp_path):
    (tmp_path / "buoy.toml").write_text(MAPPING, encoding="utf-8-sig")
    entries = [str(tmp_path / "buoy.toml"), "dates=month-first", "missing=x", "columns.tp = T=p"]
    assert read_options(entries, "UTC").settings() == {
        "timezone": "UTC",
        "dates": "month-first",
        "missing": ["-1", "ERR", "x"],
        "columns": {"hs": "Height", "tp": "T=p"},
        "units": {"hs": "ft"},
    }


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("date=day-first", "did you mean 'dates'"),
        ("dates=dmy", "must be day-first or month-first"),
        ("columns=Height", "as in columns.hs=Height"),
        ("sheet.a=1", "must be a text"),
        ("encoding=zip", "'zip' is not known"),
        ("rate=nan", "positive"),
        ("day-first", "KEY=VALUE"),
    ],
)
def test_refusals(entry, message):
    with pytest.raises(InputError, match=message):
        read_options([entry])


@pytest.mark.parametrize(
    "read", ['"buoy.toml"', '{ dates = "day-first", columns = { hs = "Height", tp = 3 } }']
)
def test_the_vessel_file_says_how_to_read_its_hindcast(tmp_path, read):
    (tmp_path / "buoy.toml").write_text(MAPPING.split("[units]")[0])
    (tmp_path / "waves.csv").write_text("time,Height,T\n05/01/2026 12:00,2.5,9\n")
    design = f'id = "a"\n[design]\nhindcast = "waves.csv"\ntimezone = "+01:00"\nread = {read}\n'
    (tmp_path / "vessel.toml").write_text(design + '[sensors.a]\nkind = "other"\nunit = "V"\n')
    row = read_project(tmp_path / "vessel.toml").climate.records().iloc[0]
    assert (row["time"].isoformat(), row["hs"], row["tp"]) == ("2026-01-05T11:00:00+00:00", 2.5, 9)


@pytest.mark.parametrize(
    ("value", "stated", "wanted", "expected"),
    [
        (10, "feet", "m", 3.048),
        (3600, "kn", "m/s", 1852),
        (2, "kN", "N", 2000),
        (1, "ksi", "N/mm²", 6.894757),
        (1013.25, "hPa", "bar", 1.01325),
        (212, "°F", "Deg C", 100),
        (0, "degC", "K", 273.15),
        (1, "mm/m", "µε", 1000),
    ],
)
def test_conversions(value, stated, wanted, expected):
    assert converted(np.array([value]), stated, wanted) == pytest.approx([expected])


@pytest.mark.parametrize(("stated", "wanted"), [("barg", "bar"), ("microstrain", "MPa"), ("Hz", "s")])
def test_what_takes_more_than_a_factor_is_not_converted(stated, wanted):
    assert converted(np.ones(1), stated, wanted) is None
