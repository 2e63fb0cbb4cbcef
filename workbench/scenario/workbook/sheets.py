"""The sheets of a scenario workbook, and the key behind each of their columns and settings."""

from workbench.scenario.files.columns import ColumnKey, shape_columns

SETTINGS, MACHINES, TRANSPORT, ROUTINGS = "Settings", "Machines", "Transport", "Routings"
LAYOUT, SAMPLES, GUIDE = "Layout", "Samples", "Guide"

MACHINE_KIND, LOAD_UNLOAD_KIND = "machine", "load/unload"

SETTING_ROWS = (
    ColumnKey("name", ("name",), "text", "The title of reports"),
    ColumnKey("time unit", ("time_unit",), "text", "s, min or h: for each time that names no unit"),
    ColumnKey("currency", ("currency",), "text", "A label. All costs are per year"),
    ColumnKey("demand parts", ("demand", "parts"), "number", "Parts to make in a period"),
    ColumnKey("demand period", ("demand", "period"), "time", "Working time in a period"),
    ColumnKey("pallet cost", ("pallet", "cost"), "number", "Yearly cost of one pallet"),
    ColumnKey("pallet wip cost", ("pallet", "wip_cost"), "number", "Yearly cost of holding a part"),
    ColumnKey("pallet max batch", ("pallet", "max_batch"), "number", "Most parts on one pallet"),
    ColumnKey("pallet max count", ("pallet", "max_count"), "limit", "Most pallets to buy"),
    ColumnKey(
        "storage places",
        ("storage", "places"),
        "number",
        "A central store for pallets whose next buffer is full. Blank: none",
    ),
    ColumnKey(
        "buffers cost",
        ("buffers", "cost"),
        "number",
        "Yearly cost of one buffer place. Lets tuning size the buffers",
    ),
    ColumnKey(
        "maintenance repairers",
        ("maintenance", "repairers"),
        "limit",
        "Repairs that can go on at once. Blank: unlimited",
    ),
    ColumnKey("parts", ("parts", "file"), "text", "A routing file, in place of the Routings sheet"),
    ColumnKey("parts sheet", ("parts", "sheet"), "text"),
    ColumnKey("parts columns", ("parts", "columns"), "pairs"),
    ColumnKey("parts units", ("parts", "units"), "pairs"),
    ColumnKey("parts ignore", ("parts", "ignore"), "names"),
    ColumnKey("mix", ("mix", "file"), "text", "A sheet or a file with each part's quantity"),
    ColumnKey("mix sheet", ("mix", "sheet"), "text"),
    ColumnKey("mix columns", ("mix", "columns"), "pairs"),
    ColumnKey("mix ignore", ("mix", "ignore"), "names"),
    ColumnKey("format", ("format",), "number", "The version of this workbook's layout"),
)

_NAME = ColumnKey("name", ("name",), "text", "Any name, used once")
_LIMITS = (
    ColumnKey("min count", ("min_count",), "number", "Fewest to buy"),
    ColumnKey("max count", ("max_count",), "limit", "Most to buy"),
    ColumnKey("available", ("available",), "time", "Working time in a period. Blank: all of it"),
)
_SHAPE = shape_columns(("time",), "Shape of the time. Blank: exponential")
_FAILURES = (
    ColumnKey("mtbf", ("failures", "mtbf"), "time", "Mean working time between failures"),
    ColumnKey("mttr", ("failures", "mttr"), "time", "Mean time to repair"),
)
_FAILURE_SHAPES = (
    *shape_columns(("failures", "up"), "Shape of the time between failures", "up "),
    *shape_columns(("failures", "repair"), "Shape of the repair time", "repair "),
)

# These two decide where a row goes, and fill no key.
ROLE = ColumnKey("kind", (), "text", "machine, or load/unload")
ALTERNATIVE_TO = ColumnKey(
    "alternative to", (), "text", "The row that this one could replace. Blank cells then inherit"
)

MACHINE_COLUMNS = (
    _NAME,
    ROLE,
    ALTERNATIVE_TO,
    ColumnKey(
        "workload",
        ("workload",),
        "time",
        "Mean time per part. Blank when there are routings",
        False,
    ),
    ColumnKey("cost", ("cost",), "number", "Yearly cost of one"),
    ColumnKey("groups", ("groups",), "groups", "3, or 2 to 4. Blank: tools / magazine"),
    ColumnKey("tools", ("tools",), "number", "Tools that the work needs"),
    ColumnKey("magazine", ("magazine",), "number", "Tools that one machine holds"),
    ColumnKey(
        "min workload", ("min_workload",), "times", "Least for a group: 1, or 1; 2; 2", False
    ),
    ColumnKey("max workload", ("max_workload",), "times", "Most for a group: 9, or 9; 6; 6", False),
    *_SHAPE,
    *_FAILURES,
    ColumnKey(
        "input buffer", ("input_buffer",), "limit", "Places before a group. Blank: unlimited"
    ),
    ColumnKey("output buffer", ("output_buffer",), "limit", "Places after a group. 0 blocks it"),
    *_LIMITS,
    *_FAILURE_SHAPES,
)

TRANSPORT_COLUMNS = (
    _NAME,
    ColumnKey("kind", ("kind",), "text", "agv, or conveyor"),
    ALTERNATIVE_TO,
    ColumnKey("workload", ("workload",), "times", "All moves of a loop: 5, or by batch 5; 6; 7"),
    ColumnKey("cost", ("cost",), "number", "Yearly cost of a vehicle, or of the conveyor"),
    ColumnKey("layout", ("layout",), "text", "In place of workload: a sheet's name, as in Layout"),
    ColumnKey("speed", ("speed",), "speed", "If the layout holds distances: 1.2 m/s"),
    ColumnKey("handling", ("handling",), "time", "For each pick-up and each drop-off"),
    ColumnKey("dispatch", ("dispatch",), "text", "fifo, or nearest"),
    *_SHAPE,
    *_FAILURES,
    *_LIMITS,
    *(
        ColumnKey(row.heading, row.key, row.kind, "For an alternative with its own pallets")
        for row in SETTING_ROWS
        if row.key[0] == "pallet"
    ),
    *_FAILURE_SHAPES,
)

_THEN = 'save it, and run "fms check" and then "fms study" on it.'
RUNS_AS_IT_IS = f"This workbook runs as it is. Put your own figures in the yellow cells, {_THEN}"
NEEDS_FILLING_IN = (
    "Your routings are in. Fill in the demand and the pallet cost on Settings, the costs on"
    f' Machines, and "part lot" on Routings if it is there. Then {_THEN}'
)
GUIDE_TOPICS = (
    (SETTINGS, "Demand, the time unit, and what pallets cost."),
    (
        MACHINES,
        "A row for each machine type, in the order that pallets visit them, and one for"
        ' load/unload. To offer another make, add a row and fill in "alternative to".',
    ),
    (TRANSPORT, "The vehicles or the conveyor. Leave it empty if moves take no time."),
    (
        ROUTINGS,
        "Optional. When parts take different routes, give a row for each step, and empty the"
        " workloads of the machine types.",
    ),
    (
        LAYOUT,
        "Optional. Travel times or distances between stations. To use it, write Layout in the"
        " transport's layout cell and empty its workload.",
    ),
    (
        SAMPLES,
        "Optional. Measured times, a column for each set. To use one, choose the empirical"
        ' distribution and put the heading under "samples".',
    ),
    ("Times", "A plain number is in the time unit. You may also write 90 s, 1.5 h or 1:30:00."),
    ("Costs", "Every cost is per year: the price spread over the life, plus running costs."),
    (
        "Distributions",
        "Gamma, lognormal, weibull, normal and uniform need a cv; erlang needs phases; triangular"
        " needs shortest, likeliest and longest. Each is scaled to its workload. A triangular or"
        " empirical time needs no workload.",
    ),
    (
        "Make it yours",
        'Formulas, title rows, blank rows, a "notes" column and sheets of your own are all fine.'
        " Columns may be moved, and those that you do not need may be deleted.",
    ),
)
