"""How the time is shared among relative headings; 180 degrees is head sea."""

import numpy as np

from analysis.arrays import Floats
from analysis.errors import InputError
from models.vessel.vessel import Vessel

AS_MOORED = "moored"
RULES = (AS_MOORED, "weathervaning", "equal", "tl")
# Türk Loydu, section 5: for a ship of 90 m, from following to head seas in steps of 30 degrees
_SHORT_SHIP = (0.271838, 0.040681, 0.031733, 0.02541, 0.051746, 0.047857, 0.333307)


def turk_loydu_shares(length: float) -> Floats:
    """At 0, 30, ... 330 degrees (their 5.2.3): linear in the length, and equal from 350 m on."""
    if length < 90:
        raise InputError(f"Türk Loydu's headings hold from a length of 90 m, not {length:g} m; use 'equal'")
    short = np.array([*_SHORT_SHIP, *_SHORT_SHIP[-2:0:-1]])
    shares = short + (1 / 12 - short) * min((length - 90) / 260, 1)
    return shares / shares.sum()


def heading_shares(vessel: Vessel, rule: str) -> tuple[Floats, Floats] | None:
    """Relative headings and their shares, from a rule or a text like '180' or '180:3,150:1,210:1'.

    None leaves the heading to the mooring and the weather.
    """
    if rule == "weathervaning" and (vessel.mooring is None or vessel.mooring.kind != "turret"):
        raise InputError(f"headings: only a vessel on a turret weathervanes; use '{AS_MOORED}'")
    if rule in RULES[:2]:
        return None
    if rule == "equal":
        return np.arange(0.0, 360.0, 15.0), np.full(24, 1 / 24)
    if rule == "tl":
        return np.arange(0.0, 360.0, 30.0), turk_loydu_shares(vessel.require_hull().length)
    try:
        pairs = [entry.partition(":") for entry in rule.split(",")]
        headings, shares = np.array([(float(heading), float(share or 1)) for heading, _, share in pairs]).T
    except ValueError:
        headings = shares = np.array([np.nan])
    if not ((headings >= 0) & (headings <= 360) & (shares > 0) & np.isfinite(shares)).all():
        raise InputError(
            f"headings: '{rule}' is not understood; give {', '.join(RULES)}, or degrees from 0 to 360 "
            "(180 is head sea) with optional shares, such as 180 or 180:3,150:1,210:1"
        )
    return headings, shares / shares.sum()
