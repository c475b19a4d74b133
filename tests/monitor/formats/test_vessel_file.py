import json
import re
import tomllib

import pytest

from analysis.errors import InputError
from monitor.formats.vessel_file import read_vessel
from tests.support.data import EXAMPLE

ONE_GAUGE = """id = "barge"
[sensors.L1]
kind = "strain"
unit = "microstrain"
[hot_spots.deck]
sn_curve = "dnv-c203-2016-air-d"
stress_from = { strain = ["L1"] }
"""
# Every kind of table, once.
WHOLE = """id = "tanker"
hull = { length = 200, breadth = 40, depth = 20 }
mooring = { kind = "turret", turret_x = 180 }
site = { water_density = 1025 }
raos = { file = "raos.npz" }
design = { life_years = 20, climate = "ekofisk", relative_headings = [{ heading = 180, share = 1 }] }
waves = { sea = { gamma = 2 } }
monitor = { window_minutes = 30, wave_band = [0.2, 3] }
loading_conditions.full = { draft = 14, occurrence = 1 }
sections.mid = { x = 100, neutral_axis = 9, inertia_vertical = 300, inertia_horizontal = 1000 }
sn_curves.own = { m1 = 3, log_a1 = 12 }
sensors.L1 = { kind = "strain", unit = "microstrain", section = "mid", x = 100, y = 18, z = 20 }
sensors.P1 = { kind = "pressure", unit = "bar", reference = "absolute", x = 100, y = 20, z = 5 }
[hot_spots.side]
sn_curve = "own"
section = "mid"
x = 100
y = 20
z = 8
thickness_mm = 20
stiffener = { modulus_mm3 = 1e6, span_mm = 4000, spacing_mm = 800, fibre = "flange" }
stress_from = { strain = ["L1"], pressure = ["P1"] }
"""


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "vessel.toml").write_bytes(text.encode(encoding))
        return read_vessel(tmp_path / "vessel.toml")

    return read


def inline(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{key}" = {inline(item)}' for key, item in value.items()) + "}"
    return "[" + ", ".join(map(inline, value)) + "]" if isinstance(value, list) else json.dumps(value)


def changed(key, value):
    """WHOLE with one dotted key set, or removed if the value is None."""
    tables = table = tomllib.loads(WHOLE)
    *parents, last = (int(part) if part.isdigit() else part for part in key.split("."))
    for parent in parents:
        table = table[parent]
    if value is None:
        del table[last]
    else:
        table[last] = value
    return "\n".join(f"{name} = {inline(item)}" for name, item in tables.items())


def keys(value, prefix=""):
    for name, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield f"{prefix}{name}", item
        if isinstance(item, dict | list):
            yield from keys(item, f"{prefix}{name}.")


def test_one_gauge_and_no_raos(read):
    vessel = read(ONE_GAUGE)
    assert (vessel.raos, vessel.hull, vessel.channels_of("strain")) == (None, None, ["L1"])
    assert vessel.curve_of("deck").log_a1 == 12.164


def test_the_example_has_what_users_rely_on():
    vessel = read_vessel(EXAMPLE)
    assert (vessel.id, len(vessel.loading_conditions)) == ("example", 5)
    assert {"L1", "L2", "L3", "P1", "P3", "P19", "P21", "heave", "roll", "pitch", "heading"} <= set(
        vessel.sensors
    )
    assert "deck" in vessel.hot_spots


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_as_editors_save_it(read, encoding, end):
    assert read(WHOLE.replace("\n", end), encoding) == read(WHOLE)


def test_a_value_of_the_wrong_type_names_its_key(read):
    for key, _ in keys(tomllib.loads(WHOLE)):
        with pytest.raises(InputError, match=rf"vessel\.toml: {re.escape(key)}: must"):
            read(changed(key, True))


def test_an_unknown_key_is_named_in_every_table(read):
    named_by_the_user = ("loading_conditions", "sections", "sn_curves", "sensors", "hot_spots")
    for key, value in keys(tomllib.loads(WHOLE)):
        if isinstance(value, dict) and key not in named_by_the_user:
            with pytest.raises(InputError, match=rf"{re.escape(key)}\.qq: unknown key; the keys here are"):
                read(changed(f"{key}.qq", 1))


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("id", None, "id: this key is required"),
        ("id", "a/b", "id: use letters"),
        ("format", 2, "format: version 2 needs a newer"),
        ("hull.lenght", 200, "hull.lenght: unknown key; did you mean 'length'?"),
        ("hull.depth", -20, "hull.depth: must be greater than 0"),
        ("hull.depth", "20", "hull.depth: must be a valid number, not '20'"),
        ("hull", None, "hull: a vessel with RAOs needs"),
        ("mooring.kind", "Turret", "mooring.kind: must be 'turret' or 'spread'"),
        ("mooring.turret_x", None, "mooring: a turret mooring needs the key 'turret_x'"),
        ("mooring.heading", 90, "mooring: a turret mooring has no 'heading'"),
        ("design.hindcast", "a.txt", "design: give only one of climate and hindcast"),
        ("design.waves", "to", "design: read and waves describe a file"),
        ("design.in_service", "2020-01-01", "design.in_service: must be a date without quotes"),
        ("design.relative_headings.0.share", 0.5, "design: the shares of relative_headings"),
        ("monitor.window_minutes", 7, "monitor.window_minutes: must divide a day"),
        ("monitor.wave_band", [3, 0.2], "monitor.wave_band: the upper edge"),
        ("monitor.wave_band", [3], "monitor.wave_band: "),
        ("loading_conditions.full.occurrence", 0.5, "loading_conditions: the occurrences sum to 0.500"),
        ("loading_conditions.full.draft", 21, "loading_conditions.full.draft: the deck"),
        ("sn_curves.own.m2", 5, "sn_curves.own: a second slope needs both m2 and log_a2"),
        ("sensors.time", {"kind": "other", "unit": "s"}, "sensors.time: tables use this name"),
        ("sensors.a,b", {"kind": "other", "unit": "s"}, "sensors.a,b: use up to 64"),
        ("sensors.L1.unit", None, "sensors.L1.unit: this key is required"),
        ("sensors.L1.unit", "bar", "sensors.L1: unit 'bar' is no unit of strain"),
        ("sensors.L1.gain", 0, "sensors.L1: gain must not be 0"),
        ("sensors.L1.z", None, "sensors.L1: give its place: x, y and z"),
        ("sensors.L1.z", 20000, "sensors.L1.z: 20000 lies outside the vessel"),
        ("sensors.L1.x", 150, "sensors.L1.x: more than 5 %"),
        ("sensors.L1.section", "aft", "sensors.L1.section: there is no table [sections.aft]"),
        ("sensors.L1.section", None, "hot_spots.side.stress_from.strain: 'L1' is not at section"),
        ("sensors.P1.reference", None, "sensors.P1: a pressure sensor needs reference"),
        ("sensors.P1.y", -20, "hot_spots.side.stress_from.pressure: 'P1' is on the other side"),
        ("hot_spots.side.sn_curve", "D", "hot_spots.side.sn_curve: unknown S-N curve 'D'"),
        ("hot_spots.side.thickness_mm", 0.02, "hot_spots.side.thickness_mm: must be greater"),
        ("hot_spots.side.y", None, "hot_spots.side: give its place"),
        ("hot_spots.side.section", None, "hot_spots.side: a stiffener needs the key 'section'"),
        ("hot_spots.side.stiffener", None, "hot_spots.side: 'stiffener' and 'stress_from.pressure'"),
        ("hot_spots.side.stress_from.strain", ["L9"], "stress_from: there is no table [sensors.L9]"),
        ("hot_spots.side.stress_from.strain", ["L1", "L1"], "stress_from: 'L1' is listed twice"),
        ("hot_spots.side.stress_from.factors", {"L1": 1}, "hot_spots.side.stress_from: give either"),
    ],
)
def test_each_error_names_its_key(read, key, value, message):
    with pytest.raises(InputError, match=rf"vessel\.toml: .*{re.escape(message)}"):
        read(changed(key, value))


def test_errors_are_listed_together(read):
    with pytest.raises(InputError, match=r"hull\.length: .*\n.*hull\.depth: "):
        read(WHOLE.replace("length = 200", "length = nan").replace("depth = 20", "depth = 0"))


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("name = Barge", "quotes"),
        ("youngs_modulus = 2,06e5", "1234.5"),
        ("name =\xa0'Barge'", "plain spaces"),
        ('raos.file = "C:\\data\\raos.npz"', "paths with /"),
        ('id = "other"', "once"),
    ],
)
def test_bad_toml_is_shown_with_a_cure(read, line, cure):
    with pytest.raises(InputError, match=rf"(?s)vessel\.toml: .*line 2.*{cure}"):
        read(ONE_GAUGE.replace("\n", f"\n{line}\n", 1))


def test_files_that_are_no_vessel(read, tmp_path):
    with pytest.raises(InputError, match="line 2 is not UTF-8"):
        read('id = "a"\nname = "Åsgard"', "cp1252")
    with pytest.raises(InputError, match="sensors: the file describes nothing"):
        read('id = "a"')
    with pytest.raises(InputError, match=r"absent\.toml: cannot read.*hullwatch init"):
        read_vessel(tmp_path / "absent.toml")
