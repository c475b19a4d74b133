"""Pages."""

from dashboard.frame import Page

PAGES: list[tuple[str, str, Page, bool]] = []  # title, path, content, and whether it needs samples
