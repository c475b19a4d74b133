"""Who may get in: users, their roles, and secrets."""
