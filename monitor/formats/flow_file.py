"""Files of wind and current coefficients."""

from pathlib import Path

from pydantic import ValidationError

from analysis.errors import InputError
from models.vessel.flow_coefficients import COLUMNS, FlowCoefficients
from models.vessel.vessel import Vessel
from monitor.formats.table import read_number_columns


def with_flow_files(vessel: Vessel, folder: Path) -> Vessel:
    """The vessel with the values of the files that it names, so that results depend on those."""
    if not vessel.flow_coefficients:
        return vessel
    tables = [
        _read(entry, folder / entry.file) if entry.file else entry for entry in vessel.flow_coefficients
    ]
    return vessel.model_copy(update={"flow_coefficients": tables})


def _read(entry: FlowCoefficients, path: Path) -> FlowCoefficients:
    table = read_number_columns(path, list(COLUMNS))
    if table.isna().any(axis=None):
        raise InputError(f"{path}: every row needs a number for each of {', '.join(COLUMNS)}")
    columns = table.sort_values("angle").to_dict("list")
    try:
        return FlowCoefficients.model_validate(entry.model_dump(exclude={"file"}) | columns)
    except ValidationError as error:
        raise InputError(f"{path}: {error.errors()[0]['msg'].removeprefix('Value error, ')}") from None
