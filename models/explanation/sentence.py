"""A waterfall in plain words."""

from models.explanation.causes import CAUSES
from models.explanation.waterfall import Parts

_WORDS = {  # where a part adds damage, and where it saves some
    "design_figure": (
        "a design figure below what our model gives",
        "a design figure above what our model gives",
    ),
    "climate": ("more damaging seas than designed for", "milder seas than designed for"),
    "loading": ("more time at drafts that load it", "more time at drafts that spare it"),
    "heading": ("worse headings to the waves", "better headings to the waves"),
    "model_error": (
        "higher wave stress than the model calculates",
        "lower wave stress than the model calculates",
    ),
    "vibration": ("hull vibration", "hull vibration"),
    "low_frequency": (
        "more damage from slow cycles such as offloading and temperature",
        "less damage from offloading cycles",
    ),
    "not_calculated": (
        "more wave damage in hours that cannot be calculated",
        "less wave damage in hours that cannot be calculated",
    ),
    "unmeasured": (
        "more damage estimated for unmeasured hours",
        "less damage estimated for unmeasured hours",
    ),
}
_WORTH_A_WORD = 0.03  # of the design damage; and a tenth of the largest part
_MOST = 3  # parts on either side


def sentence(name: str, damage: float, design: float, parts: Parts, unmeasured: Parts) -> str:
    """`unmeasured` splits that part."""
    shares = {key: value / design for key, value in parts.items() if value}
    least = max(_WORTH_A_WORD, 0.1 * max(map(abs, shares.values()), default=0.0))
    named = sorted((key for key in shares if abs(shares[key]) >= least), key=lambda key: -abs(shares[key]))
    times = damage / design
    amount = f"{times:,.2f}" if times >= 0.1 else f"{times:.2g}"
    text = f"{name} has had {amount} times the fatigue damage that its design expects of this period."
    if not named:
        return f"{text} No cause makes as much as {100 * _WORTH_A_WORD:.0f} % of a difference."
    along = [key for key in named if (shares[key] > 0) == (damage >= design)][:_MOST]
    against = [key for key in named if (shares[key] > 0) != (damage >= design)][:_MOST]
    unit = " of the design damage"
    for opening, keys in (("That comes mainly from", along), ("It is offset by", against)):
        phrases = []
        for key in keys:
            behind = _behind(unmeasured, shares[key] * design) if key == "unmeasured" else ""
            phrases.append(f"{_WORDS[key][shares[key] < 0]} ({100 * shares[key]:+,.0f} %{unit}{behind})")
            unit = ""
        if phrases:
            text += f" {opening} {' and '.join(filter(None, [', '.join(phrases[:-1]), phrases[-1]]))}."
    return text


def _behind(unmeasured: Parts, whole: float) -> str:
    """The cause that makes most of that bar, if one does."""
    shares = {cause: (unmeasured[cause] or 0.0) / whole for cause in CAUSES}
    cause = max(shares, key=lambda key: shares[key])
    return f", mostly from {_WORDS[cause][whole < 0]}" if shares[cause] > 0.5 else ""
