import json
from dataclasses import fields

import numpy as np
import pytest

from analysis.errors import InputError
from models.rao.raos import Raos
from monitor.formats.rao_file import read_raos, write_raos


def random_raos(seed, sections):
    rng = np.random.default_rng(seed)

    def rows(count):
        return rng.normal(size=(count, 2, 3)) + 1j * rng.normal(size=(count, 2, 3))

    grid = (np.array([0.1, 0.7]) + seed / 100, np.array([0.0, 90, 180]))
    moments = (1e8 * rows(sections), 1e7 * rows(sections))
    x = rng.uniform(0, 200, sections)
    return Raos(10.0 + seed, 0.5, (100.0, 9.0), *grid, rows(6), x, *moments, rows(3).real)


CONDITIONS = {"full": random_raos(1, 2), "ballast/ø": random_raos(2, 0)}


@pytest.fixture
def path(tmp_path):
    write_raos(tmp_path / "raos.npz", CONDITIONS, {"method": "drawn at random"})
    return tmp_path / "raos.npz"


def assert_is_what_was_written(conditions):
    assert list(conditions) == list(CONDITIONS)
    for name, raos in conditions.items():
        assert raos.roll_compliance is None
        for field in fields(Raos)[:-1]:
            np.testing.assert_allclose(getattr(raos, field.name), getattr(CONDITIONS[name], field.name), 1e-7)


def rewrite(path, header=None, arrays=None):
    with np.load(path) as archive:
        content = dict(archive)
    content["header"] = json.dumps(json.loads(str(content["header"])) | (header or {}))
    np.savez(path, **content | (arrays or {}))


def test_round_trip(path):
    assert_is_what_was_written(read_raos(path))
    assert list(path.parent.iterdir()) == [path]


def test_numpy_alone_reads_the_documented_layout(path):
    with np.load(path) as archive:
        header = json.loads(str(archive["header"]))
        assert archive["1/motions"].shape == (6, 2, 3)
    assert (header["format"], header["origin"]) == (1, {"method": "drawn at random"})
    assert header["conditions"][0] == {"name": "full", "draft": 11, "trim": 0.5, "reference": [100, 9]}


def test_a_newer_format_is_refused(path):
    rewrite(path, header={"format": 2})
    with pytest.raises(InputError, match=r"raos\.npz: RAO format 2 needs a newer Hullwatch"):
        read_raos(path)


def test_bad_values_are_named(path):
    rewrite(path, arrays={"0/drift": np.full((3, 2, 3), np.nan)})
    with pytest.raises(InputError, match=r"raos\.npz: .*'drift'"):
        read_raos(path)


def test_a_missing_file_says_how_to_make_it(tmp_path):
    with pytest.raises(InputError, match=r"none\.npz: no such RAO file.*hullwatch hydro"):
        read_raos(tmp_path / "none.npz")


def test_a_folder_cannot_be_read(tmp_path):
    with pytest.raises(InputError, match="cannot read the RAO file"):
        read_raos(tmp_path)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda path: path.write_bytes(b""),
        lambda path: path.write_text("frequency,heave\n0.5,1\n"),
        lambda path: path.write_bytes(path.read_bytes()[:-100]),
        lambda path: np.savez(path, other=np.ones(3)),
        lambda path: rewrite(path, header={"format": "one"}),
    ],
    ids=["empty", "text", "cut short", "another archive", "no version"],
)
def test_other_files_are_refused(path, spoil):
    spoil(path)
    with pytest.raises(InputError, match=r"raos\.npz: damaged, or not a Hullwatch RAO file"):
        read_raos(path)


def test_a_damaged_byte_is_refused_or_harmless(path):
    intact, refused = path.read_bytes(), 0
    for place in range(0, len(intact), 13):
        path.write_bytes(intact[:place] + bytes([intact[place] ^ 0xFF]) + intact[place + 1 :])
        try:
            assert_is_what_was_written(read_raos(path))
        except InputError:
            refused += 1
    assert refused
