"""Jobs on their way to another process.

As bytes they are hidden from Dask, which would search lists and dataclasses for tasks of its own.
Each plant is packed once and unpacked once, so a worker keeps what it has derived from it.
"""

import pickle
from collections.abc import Iterable
from functools import lru_cache

from simulation.model.plant import per_plant
from simulation.replication import Job, run
from simulation.results import Run

_pack_plant = per_plant(pickle.dumps)
_unpack_plant = lru_cache(maxsize=16)(pickle.loads)


def pack(jobs: Iterable[Job], seed: int, engine: str) -> bytes:
    return pickle.dumps(([(_pack_plant(plant), *rest) for plant, *rest in jobs], seed, engine))


def run_chunk(chunk: bytes) -> list[Run]:
    jobs, seed, engine = pickle.loads(chunk)
    return [run((_unpack_plant(plant), *rest), seed, engine) for plant, *rest in jobs]
