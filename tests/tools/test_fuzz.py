import random

import pytest

from blackspot.core.monitor import Monitor
from blackspot.tools import fuzz
from blackspot.tools.fuzz_seeds import seeds
from blackspot.tools.made_up_books import save


@pytest.mark.parametrize("parser", fuzz.PARSERS)
def test_the_fuzzer_starts_from_files_that_can_be_read(tmp_path, parser):
    path = tmp_path / f"input.{parser}"
    for sample in seeds(parser):
        path.write_bytes(sample[""]) if "" in sample else save(path, sample)
        monitor = Monitor()
        fuzz.PARSERS[parser](path, monitor)
        assert not any("is left out." in warning for warning in monitor.warnings)


def test_mutants_differ():
    chance, (sound,) = random.Random(1), seeds("landxml")
    assert len({fuzz.mutated(sound[""], sound[""], chance) for _ in range(100)}) > 80
