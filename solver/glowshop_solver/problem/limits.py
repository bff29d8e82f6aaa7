"""The largest instance that the solver accepts."""

# Below FOREVER, and the distance from the earliest due date to the latest end still fits 32 bits.
MAX_TIME = 1_000_000_000
MAX_COST = 1e12
MAX_ID_LENGTH = 256
MAX_MACHINES = 10_000
MAX_OPERATIONS = 200_000
MAX_MODES = 2_000_000
MAX_COMPONENTS = 1_000_000
# Cells of all distinct setup tables: families changed from, times families changed to.
MAX_SETUP_CELLS = 10_000_000
MAX_CALENDAR_DAYS = 36_525
# Shifts and downtimes after expansion. Machines with the same hours count once.
MAX_WINDOWS = 2_000_000
