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
# Families with the same attributes count as one.
MAX_SETUP_CELLS = 30_000_000
MAX_CALENDAR_DAYS = 36_525
# Shifts and downtimes after expansion. Machines with the same hours count once.
MAX_WINDOWS = 2_000_000
MAX_RESOURCES = 10_000
# Capacities, amounts, sizes and numbers of batches.
MAX_COUNT = 1_000_000
# Of one mode, with those of its operation, or of one machine's setups.
MAX_NEEDS = 32
# Entries of `any_of`, counted once for each mode that they apply to.
MAX_CANDIDATES = 20_000_000
# Different head counts in one calendar.
MAX_HEAD_COUNTS = 200
MAX_MATERIALS = 200_000
# Supplies, and consumptions.
MAX_STOCK_MOVES = 2_000_000
MAX_QUANTITY = 1e12
# Of one step.
MAX_PARTS = 100
# Those that transports name.
MAX_LOCATIONS = 3_000

# A date is safe if it holds this often. An order whose chance of being on time is lower is at risk.
SAFE_CHANCE = 0.9
