"""Physical and calendar constants."""

GRAVITY = 9.81  # m/s^2
AIR_DENSITY = 1.225  # kg/m^3
YEAR = 365.25 * 86400.0  # s
