"""Property tests are seeded and brief, so that a run can be repeated and stays quick."""

from hypothesis import HealthCheck, settings

settings.register_profile(
    "blackspot",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=20,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("blackspot")
