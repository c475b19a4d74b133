"""Who is looking at this page, and what they may do."""

import streamlit as st

from dashboard.gate import SESSION
from dashboard.sessions import Sessions, Visitor
from dashboard.sign_in import SIGN_OUT
from dashboard.words import plain

# A page whose session has ended would otherwise go on showing its last numbers as if they were live.
_LEAVE_WHEN_ENDED = f"""<script>
window.hullwatchSession ??= setInterval(
    () => fetch("{SESSION}").then(reply => reply.status === 401 && location.reload(), () => null), 3000);
</script>"""
_SIGN_OUT_BUTTON = f"""<form method="post" action="{SIGN_OUT}">
<button style="padding: .25rem .75rem; border: 1px solid #8c8c8c80; border-radius: .5rem; background: none;
color: inherit">Sign out</button></form>"""

_sessions: Sessions | None = None


def use(sessions: Sessions) -> None:
    """Until the server has called this, nothing is allowed."""
    global _sessions
    _sessions = sessions


def may(role: str) -> bool:
    """Whether this session has at least that role now. Ask in the run or callback that does the action."""
    visitor = _visitor()
    return visitor is not None and visitor.may(role)


def signed_in_name() -> str | None:
    """None where there is no login. If the session has ended, the page stops here."""
    visitor = _visitor()
    if visitor is None:
        st.stop()
    return None if visitor.user is None else visitor.user.name


def show_account() -> None:
    visitor = _visitor()
    if visitor is not None and visitor.user is not None:
        st.sidebar.caption(plain(f"Signed in as {visitor.user.name}, {visitor.user.role}."))
        st.sidebar.html(_SIGN_OUT_BUTTON)
    st.sidebar.html(_LEAVE_WHEN_ENDED, unsafe_allow_javascript=True)


def _visitor() -> Visitor | None:
    return None if _sessions is None else _sessions.visitor(st.context.cookies)
