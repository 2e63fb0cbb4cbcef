"""Random plants with every feature."""

from dataclasses import replace

from hypothesis import strategies as st

from simulation import (
    Book,
    Crew,
    Failures,
    Fixture,
    Group,
    Hours,
    Part,
    Plant,
    Shape,
    Step,
    Stream,
    Transport,
    capacity,
)

SHAPES = [
    Shape(),
    Shape("constant"),
    Shape("gamma", cv=1.5),
    Shape("lognormal", cv=0.3),
    Shape("weibull", cv=0.6),
    Shape("normal", cv=0.7),
    Shape("uniform", cv=0.4),
    Shape("erlang", phases=3),
    Shape("triangular", points=(1, 2, 6)),
    Shape("empirical", values=(0, 1, 1, 2)),
]


def hours(week):
    """Any of the week's twelfths. The sixth is always open, so that all hours overlap."""

    def spans(twelfths):
        return Hours([(n * week / 12, (n + 1) * week / 12) for n in sorted({5, *twelfths})], week)

    return st.sets(st.integers(0, 11), min_size=2).map(spans)


@st.composite
def plants(draw, weeks=(None, None, 24, 60, 50.3), clamped=(False, True), orders=(None,)):
    """Times are small whole numbers, and one plant in three has only constant ones: many ties."""
    shapes = st.sampled_from(draw(st.sampled_from([SHAPES, SHAPES, [Shape("constant")]])))
    failures = st.none() | st.builds(
        Failures,
        st.integers(2, 30),
        st.integers(0, 5),
        shapes,
        shapes,
        st.sampled_from(["working", "calendar"]),
    )
    buffers = st.sampled_from(draw(st.sampled_from([[0, 1, 2], [0, 1, None], [None]])))
    streams = st.sampled_from(["", "Mill", "Lathe"])
    size = draw(st.integers(1, 4))
    week = draw(st.sampled_from(weeks))
    shifts = st.none() | hours(week) if week else st.none()
    people = st.sampled_from([1, 1, 2, None])
    crews = [Crew(f"C{i}", draw(people), draw(shifts)) for i in range(draw(st.integers(0, 2)))]
    crew = st.sampled_from([*range(len(crews)), None])
    repair_crew = draw(crew)
    columns = (st.integers(1, 3), buffers, buffers, failures, streams, crew, shifts)
    groups = [Group(f"G{i}", *map(draw, columns)) for i in range(size)]

    groups_by_number = st.integers(0, size - 1)
    plain, choices = draw(st.booleans()), draw(st.booleans())

    def steps(shortest, probabilities):
        return st.builds(
            Step,
            groups_by_number,
            st.integers(shortest, 5),
            shapes,
            st.integers(1, 2),
            streams,
            setup=st.sampled_from([0] if plain else [0, 3]),
            lot=st.sampled_from([1, 2.5]),
            probability=st.sampled_from([1] if plain else probabilities),
            scrap=st.sampled_from([0] if plain else [0, 0, 0.3]),
            attended=st.sampled_from([None, None, 0, 1, 3]),
        )

    clamped = draw(st.sampled_from(clamped))
    fixtures = [Fixture(f"F{i}", draw(st.integers(1, 4))) for i in range(draw(st.integers(0, 2)))]
    fixtures *= clamped
    parts = []
    for index in range(draw(st.integers(1, 3 + clamped))):
        operations = draw(st.lists(steps(0, [0.3, 0.8, 1]), max_size=4))
        operations.insert(draw(st.integers(0, len(operations))), draw(steps(1, [1])))
        route = []
        for first in operations:
            same = {"probability": first.probability, "scrap": first.scrap, "instead": True}
            others = draw(st.lists(steps(1, [1]), max_size=2 if choices else 0))
            for step in (first, *(replace(other, **same) for other in others)):
                head = replace(step, share=draw(st.integers(1, 3))) if others else step
                rest = draw(st.lists(groups_by_number, max_size=0 if plain else 2))
                route += [
                    head,
                    *(replace(head, group=g, continues=True, instead=False) for g in rest),
                ]
        follows = bool(clamped and index and draw(st.booleans()))
        share = parts[-1].share if follows else draw(st.integers(0 if index else 1, 3))
        fixture = draw(st.sampled_from([*range(len(fixtures)), None]))
        batch = draw(st.sampled_from([None, 1, 2, 3] if clamped else [None]))
        parts.append(Part(f"P{index}", share, route, fixture, batch, follows))

    rows = size + draw(st.integers(0, 1))
    row = st.lists(st.integers(0, 3), min_size=rows, max_size=rows)
    common = {
        "vehicles": st.sampled_from([1, 2, 3, None]),
        "handling": st.sampled_from([0, 0.5]),
        "shape": shapes,
        "dispatch": st.sampled_from(["nearest", "fifo"]),
        "failures": failures,
        "hours": shifts,
    }
    transports = st.one_of(
        st.builds(Transport, travel=st.lists(row, min_size=rows, max_size=rows), **common),
        st.builds(Transport, move=st.integers(0, 2), **common),
        st.none(),
    )
    transport = draw(transports)
    if clamped and transport and transport.travel:  # all loops must then begin at one group
        parts = [replace(part, steps=(Step(0, 1, draw(shapes)), *part.steps)) for part in parts]
    plant = Plant(
        groups,
        parts,
        pallets=draw(st.integers(1, 14)),
        period=draw(st.sampled_from([100, 80])),
        batch=draw(st.integers(1, 2)),
        transport=transport,
        storage=draw(st.sampled_from([0, 1, 3])),
        repairers=draw(st.sampled_from([None, 1, 2])) if repair_crew is None else None,
        crews=crews,
        repair_crew=repair_crew,
        fixtures=fixtures,
        open_orders=draw(st.sampled_from([1, 3, 20])),
        routing=draw(st.sampled_from(["balanced", "planned"])),
    )
    if kind := draw(st.sampled_from(orders)):
        return draw(with_orders(plant, kind, shapes))
    return replace(plant, queues=draw(st.sampled_from(["fifo", "fifo", "shortest"])))


@st.composite
def with_orders(draw, plant, kind, shapes):
    """A stream may be too much for the plant. A book's orders often come and fall due together."""
    count = sum(not part.follows for part in plant.parts)
    if kind is Stream:
        sizes = st.just([]) | st.lists(
            st.none() | st.integers(1, 5), min_size=count, max_size=count
        )
        rate = capacity(plant) * draw(st.sampled_from([0.3, 0.7, 2]))
        orders = Stream(rate, draw(st.integers(0, 80)), draw(sizes), draw(shapes))
    else:
        row = st.tuples(
            *(st.integers(*ends) for ends in [(0, count - 1), (1, 5), (0, 6), (0, 4), (1, 3)])
        )
        rows = draw(st.lists(row, min_size=1, max_size=12))
        rows = [
            (part, size, 10 * at, 10 * (at + 2 * notice), rank)
            for part, size, at, notice, rank in rows
        ]
        closed = draw(st.sampled_from([[], [(0, 7), (30, 55)], [(20, 24.5)]]))
        orders = Book(*zip(*rows, strict=True), closed)
    lot = draw(st.sampled_from([None, 2.5]))
    parts = [
        replace(part, steps=[replace(step, lot=lot) for step in part.steps]) for part in plant.parts
    ]
    return replace(
        plant,
        parts=parts,
        orders=orders,
        release=draw(st.sampled_from(["due", "fifo", "priority"])),
        queues=draw(st.sampled_from(["fifo", "due", "priority", "shortest"])),
        flat_out=draw(st.sampled_from([False, False, False, True])),
    )


def any_plants():
    return plants(orders=(Book, Stream, None))
