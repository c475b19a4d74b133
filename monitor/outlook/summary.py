"""An outlook in tables and sentences, the same for the command and the dashboard."""

import pandas as pd

from models.outlook.outlook import Level, Outlook
from models.rao.raos import MOTIONS
from models.vessel.vessel import Vessel
from monitor.outlook.planning import Prospects, plan_name
from monitor.windows.results import HOT_SPOT

DRAFTS = {
    "given": "as given",
    "measured": "as last measured",
    "usual": "the most frequent, as none was measured",
}
CAVEAT = "Whether she can reach that draft or hold that heading is not checked, nor is her stability."


def motions(vessel: Vessel) -> list[str]:
    return [name for name, sensor in vessel.sensors.items() if sensor.kind in MOTIONS]


def title_of(kind: str, name: str) -> str:
    return f"Stress at {name}" if kind == HOT_SPOT else name


def passed(outlook: Outlook) -> list[Level]:
    return [level for level in outlook.levels if level.first is not None]


def sentence(level: Level) -> str:
    return (
        f"{title_of(level.kind, level.name)} is expected to pass its {level.level} level of {level.limit:g} "
        f"{level.unit} from {level.first:%Y-%m-%d %H:%M} UTC, in {level.hours} of the hours, and to reach "
        f"{level.highest:.3g}."
    )


def level_table(outlook: Outlook) -> pd.DataFrame:
    rows = [
        {
            "Signal": f"{title_of(level.kind, level.name)} ({level.unit})",
            "Level": f"{level.level} {level.limit:g}",
            "Still water": f"{round(level.still, 1) + 0:.4g}" if level.limit > 1 else f"{level.still:.2g}",
            "With waves": f"{level.highest:.3g}",
            "Chance to pass": _chance(level.probability),
        }
        for level in outlook.levels
    ]
    return pd.DataFrame(rows)


def day_table(outlook: Outlook, vessel: Vessel) -> pd.DataFrame:
    """Each day's highest waves, motions and stress, and the damage at the hot spot that takes most."""
    columns = {"Hs (m)": outlook.conditions["hs"]}
    columns |= {
        f"{name} ({vessel.sensors[name].unit})": outlook.channel_maximum[name] for name in motions(vessel)
    }
    worst = outlook.damage.sum().nlargest(1).index
    columns |= {f"{name} (MPa)": outlook.stress_maximum[name] for name in worst}
    table = pd.DataFrame(columns).resample("D").max().map("{:.3g}".format, na_action="ignore")
    for name in worst:
        damage = outlook.damage[name].resample("D").sum(min_count=1)
        table[f"{name} damage"] = damage.map("{:.1e}".format, na_action="ignore")
    return table.fillna("-").set_axis(table.index.strftime("%Y-%m-%d")).reset_index(names="Day (UTC)")


def hot_spot_table(found: Prospects) -> pd.DataFrame:
    """The most damaged first."""
    outlook, damage = found.outlook, found.outlook.damage.sum().sort_values(ascending=False)
    table = {
        "Hot spot": list(damage.index),
        "Wave stress (MPa)": [f"{outlook.stress_maximum[name].max():.0f}" for name in damage.index],
        "Damage": [f"{value:.2e}" for value in damage],
    }
    if found.design_damage:
        table["Over the design's"] = [
            _ratio(d, found.design_damage.get(name, 0.0)) for name, d in damage.items()
        ]
    return pd.DataFrame(table)


def comparison(found: Prospects, vessel: Vessel, hot_spot: str | None = None) -> pd.DataFrame:
    """Each plan's highest motions, and its damage over the planned one's.

    Without `hot_spot` the table is narrow, and compares each plan's own most damaged one.
    """
    base, rows = found.outlook, []
    for outlook in (base, *found.alternatives):
        row = {"Plan": plan_name(outlook.plan, base.plan)}
        for name in motions(vessel):
            row[f"{name} ({vessel.sensors[name].unit})"] = f"{outlook.channel_maximum[name].max():.3g}"
        damage, planned = outlook.damage.sum(), base.damage.sum()
        if hot_spot:
            row["Wave stress (MPa)"] = f"{outlook.stress_maximum[hot_spot].max():.0f}"
            row["Damage over planned"] = _ratio(damage[hot_spot], planned[hot_spot])
        if len(damage):
            row["Worst damage"] = f"{_ratio(damage.max(), planned.max())} {damage.idxmax()}"
        highest = {title_of(level.kind, level.name): level.level for level in passed(outlook)}
        if outlook.levels and hot_spot:
            row["Passes"] = ", ".join(f"{name}: {level}" for name, level in highest.items()) or "none"
        elif outlook.levels:
            row["Passes"] = min(highest.values(), key=("alarm", "warning").index, default="none")
        rows.append(row)
    return pd.DataFrame(rows)


def _ratio(value: float, reference: float) -> str:
    return f"{value / reference:.2f}" if reference > 0 else "-"


def _chance(probability: float) -> str:
    return (
        "under 1 %"
        if probability < 0.01
        else "over 99 %"
        if probability > 0.99
        else f"{100 * probability:.0f} %"
    )
