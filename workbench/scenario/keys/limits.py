"""How large a scenario may be. Every limit is far above real use, and past one loading stops."""

FORMAT = 1

MACHINE_TYPES = 100
ALTERNATIVES = 20  # for one machine type, or for the transport
GROUPS = 20  # of one type
MACHINES_OF_A_TYPE = 500  # vehicles too
LOAD_OF_A_TYPE = 200  # the machines or vehicles that demand keeps busy
MACHINES = 5_000
PALLETS = 10_000
BATCH = 100
PLACES = 10_000  # in one buffer, or in the store
TOOLS = 100_000
TOOLS_OF_A_STEP = 1_000

CASES = 20
CREWS = 20
SHIFT_CHOICES = 100  # ways to choose one pattern for each crew
PATTERNS = 50  # in one list of hours

FIXTURES = 4_000  # kinds
OPEN_ORDERS = 2_000
ORDERS = 200_000  # lines of a book
BOOK_YEARS = 10  # either side of its middle
CLOSED_SPANS = 1_000

PARTS = 2_000
CLAMPINGS = 10  # of one part
OPTIONS = 50  # other machine types for one step
STEPS = 200  # in one route
ROUTING_ROWS = 20_000  # steps in a routing table
LAYOUT_PLACES = 500
SAMPLES = 1_000_000  # in one empirical distribution

SMALLEST_CV = 0.001
CV = 10.0
PHASES = 10_000

SMALLEST = 1e-6  # for any time, demand or speed that is not 0
LARGEST = 1e9
COST = 1e12
LIFE = 50  # years
NAME_LENGTH = 200

FAILURES_PER_PART = 1_000  # on one machine type
PARTS_PER_PERIOD_AND_MACHINE = 1e8  # what one machine of the slowest type could make

TOML_BYTES = 5_000_000
JSON_BYTES = 50_000_000
QUESTIONS = 10_000
MISTAKES_LISTED = 100
