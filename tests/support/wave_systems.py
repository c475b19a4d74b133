"""Made-up records of two swells and a wind sea."""

import numpy as np

from tests.support.seaway import states


def records(count, seed=0):
    random = np.random.default_rng(seed)
    columns = {"wind_speed": random.uniform(2, 15, count), "wind_from": random.normal(170, 30, count) % 360}
    for prefix, scale, periods, present in (
        ("sea_", 0.3, (4, 8), 0.6),
        ("swell_", 0.5, (9, 16), 0.95),
        ("swell2_", 0.25, (8, 14), 0.6),
    ):
        columns[prefix + "hs"] = random.gamma(5, scale, count) * (random.random(count) < present)
        columns[prefix + "tp"] = random.uniform(*periods, count)
        columns[prefix + "from"] = random.normal(200, 30, count) % 360
    return states(**columns).assign(weight=1 / count)
