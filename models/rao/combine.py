"""One condition's RAOs from several files, each of which holds a part."""

from dataclasses import replace
from functools import reduce

import numpy as np

from analysis.errors import InputError
from models.rao.raos import Raos
from models.rao.results import Part


def combined(parts: dict[str, Part]) -> Raos:
    """On all their frequencies and headings. Where two hold drift or the same section, the later wins."""
    moving = [name for name, part in parts.items() if part.has_motions]
    if len(moving) != 1:
        found = f"{' and '.join(moving)} each hold them" if moving else "none does"
        raise InputError(f"exactly one file must hold the six motions, but {found}")
    main, every = parts[moving[0]].raos, [part.raos for part in parts.values()]
    if len(every) == 1:
        return main
    # Moments from another file hold for that file's roll damping, so the motions must keep theirs too.
    unit = None if any(raos.section_x.size for raos in every) else main.roll_compliance
    frequencies = main.frequencies if unit else reduce(np.union1d, (raos.frequencies for raos in every))
    headings = reduce(np.union1d, (raos.headings for raos in every))
    if headings[-1] > 180:
        halves = (360 - raos.headings[1:] for raos in every if raos.headings[-1] == 180)
        headings = reduce(np.union1d, halves, headings)
    every = [raos.on_grid(frequencies, headings) for raos in every]
    rows = {x: (raos, row) for raos in every for row, x in enumerate(raos.section_x)}
    shape = (len(rows), len(frequencies), len(headings))
    return replace(
        main.on_grid(frequencies, headings),
        section_x=np.array(list(rows), float),
        vertical_bending=np.reshape([raos.vertical_bending[row] for raos, row in rows.values()], shape) + 0j,
        horizontal_bending=np.reshape([raos.horizontal_bending[row] for raos, row in rows.values()], shape)
        + 0j,
        drift=next((raos.drift for raos in reversed(every) if raos.drift is not None), None),
        roll_compliance=unit,
    )
