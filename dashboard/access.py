"""What this session may do."""


def may(role: str) -> bool:
    """Whether this session has at least that role now. Ask at the moment of the action."""
    return True


def signed_in_name() -> str | None:
    """None where there is no login: on loopback, without users."""
    return None
