"""What every table of the vessel file has in common."""

import re
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field


class Table(BaseModel):
    """A TOML table: no unknown keys, no numbers in quotes, no NaN."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)


def _plain_name(name: str) -> str:
    if not re.fullmatch(r"\w([\w .\-/()#+]{0,62}[\w)])?", name):
        raise ValueError("use up to 64 letters, digits, inner spaces and - _ . / ( ) # +")
    return name


Name = Annotated[str, AfterValidator(_plain_name)]
Positive = Annotated[float, Field(gt=0)]
