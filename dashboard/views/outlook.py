"""The pages about waves that no instrument measured: those that she feels, and those to come."""

from dashboard.frame import Page
from dashboard.views import forecast, waves

PAGES: list[tuple[str, str, Page, bool]] = [  # title, path, content, and whether it needs samples
    ("Forecast", "forecast", forecast.show, False),
    ("Estimated waves", "waves", waves.show, True),
]
