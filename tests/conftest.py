import gc
import os

from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# Even when derandomised, Hypothesis draws on the literals of whichever of our modules are loaded,
# so its examples would depend on the tests that ran before. It has no setting against that.
providers.is_local_module_file = lambda path: False

# Pages are dated, and two that are compared must not fall on either side of midnight.
os.environ["SOURCE_DATE_EPOCH"] = "1800000000"

# As the command line does: numba's objects live to the end, and sweeping them takes a twentieth.
gc.set_threshold(50_000)
