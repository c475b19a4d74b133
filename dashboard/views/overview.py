"""Life used against the design, the worst details, and the service's health."""

from math import inf

import pandas as pd
import streamlit as st

from dashboard import charts
from dashboard.frame import refreshing
from dashboard.health import show_health
from dashboard.tables import show_table
from dashboard.words import duration, number, plain, years
from monitor.ledger.totals import HotSpotTotal, Totals
from monitor.service.view import View

_CHARTED = 30
_BASES = {
    "stated": "the damage that the vessel file states",
    "allowance": "the most that the design life and fatigue factor allow",
    "none": "not known, so gaps count at the mean of the other hours",
}


@refreshing(5)
def show(view: View) -> None:
    totals = view.totals()
    for warning in totals.warnings:
        st.warning(plain(f"{warning}."))
    if totals.hotspots:
        _headline(totals)
        left, right = st.columns([2, 3], gap="large")
        with left:
            _life_used(totals)
        with right:
            _worst_details(totals)
        _basis(view, totals)
    else:
        st.info(
            "The vessel file has no hot spots, so there is no damage to show. Add a `[hot_spots.NAME]` table."
        )
        rows = [(name, c.unit, c.samples, c.cycles, c.sum_range3) for name, c in totals.channels.items()]
        columns = ["Channel", "Unit", "Samples", "Cycles", "Sum of range³ (unit³)"]
        show_table(pd.DataFrame(rows, columns=columns), hide_index=True)
    show_health(view)


def _headline(totals: Totals) -> None:
    name, spot = next(iter(totals.ranked().items()))
    columns = st.columns(4)
    columns[0].metric("Accounted for", duration(totals.hours), help="From the first sample to the last.")
    columns[1].metric(
        plain(f"Life used at {name}, the worst detail"), number(_percent(spot.damage), ".3g", " %")
    )
    columns[2].metric("Against its design", number(spot.over_design, ".2f", " times"))
    columns[3].metric(
        "Its life left, with the fatigue factor",
        years(spot.factored_remaining_life_years),
        help="At the mean rate so far. Within the first year, the rest of it counts at the design rate.",
    )


def _percent(damage: float | None) -> float | None:
    return None if damage is None else 100 * damage


def _life_used(totals: Totals) -> None:
    st.subheader("Life used against design", anchor=False)
    worst = set(list(totals.ranked())[:_CHARTED])
    spots = {name: spot for name, spot in totals.hotspots.items() if name in worst}
    chart = charts.figure("Fatigue life used (%)", "Hot spot", 150 + 16 * max(len(spots), 6), barmode="stack")
    for source, (label, colour) in charts.SOURCES.items():
        used = [_percent(spot.sources[source].damage) for spot in spots.values()]
        if any(used):
            chart.add_bar(
                y=list(spots), x=used, name=label.split(" from")[0], orientation="h", marker_color=colour
            )
    designed = [_percent(spot.design_damage) for spot in spots.values()]
    if any(designed):
        marker = {"symbol": "diamond", "size": 9, "color": "#333", "line": {"color": "white", "width": 1}}
        chart.add_scatter(y=list(spots), x=designed, name="Design", mode="markers", marker=marker)
    charts.show(chart.update_yaxes(type="category", autorange="reversed", dtick=1, showgrid=False), "life")


def _worst_details(totals: Totals) -> None:
    st.subheader("Worst details", anchor=False)

    def row(spot: HotSpotTotal) -> dict[str, float | None]:
        life, at_this_rate = spot.factored_remaining_life_years, spot.factored_life_at_mean_rate_years
        return {
            "Used (%)": _percent(spot.damage),
            "Over design": spot.over_design,
            "Factor": spot.design_fatigue_factor,
            "Measured (%)": 100 * spot.sources["measured"].hours / totals.hours,
            "Years left": None if life == inf else life,
            "At this rate": None if at_this_rate == inf else at_this_rate,
        }

    table = pd.DataFrame.from_dict({name: row(s) for name, s in totals.ranked().items()}, "index", float)
    forms = ("%.3g", "%.2f", "%g", "%.0f", "%.1f", "%.1f")
    formats = {
        key: st.column_config.NumberColumn(format=f) for key, f in zip(table.columns, forms, strict=True)
    }
    show_table(table.rename_axis("Hot spot"), column_config=formats, height=min(458, 38 + 35 * len(table)))


def _basis(view: View, totals: Totals) -> None:
    method = "time-domain" if view.vessel.design.method == "time" else "spectral"
    bases = _BASES | {"model": f"the {method} model over {view.project.climate}"}
    used = dict.fromkeys(spot.design_basis for spot in totals.hotspots.values())
    text = f"From {totals.start:%Y-%m-%d %H:%M} to {totals.end:%Y-%m-%d %H:%M} UTC. "
    text += f"The design is {'; for other details '.join(bases[basis] for basis in used)}. "
    text += "Details are ranked by life left, which includes the design fatigue factor."
    if totals.hours < 365 * 24:
        text += " A winter runs above the design and a summer below, so life left takes the rest of the "
        text += "first year at the design rate; the last column does not."
    st.caption(plain(text))
