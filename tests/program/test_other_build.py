"""Another compiler and MPI library give the same bytes, and each continues the other's checkpoint.

KILOPOST_OTHER names the other binary and KILOPOST_OTHER_MPIRUN its launcher; see docs/install.md.
"""

import os
from pathlib import Path

import pytest

from feature_roads import ROADS
from harness import Program, stop


@pytest.fixture
def other(kilopost):
    if "KILOPOST_OTHER" not in os.environ:
        pytest.skip("name a second build in KILOPOST_OTHER")
    binary = Path(os.environ["KILOPOST_OTHER"]).resolve()
    program = Program(kilopost.folder, binary, os.environ.get("KILOPOST_OTHER_MPIRUN", "mpirun"))
    yield program
    for process in program.started:
        stop(process)


@pytest.mark.parametrize("name", ROADS)
def test_another_build_gives_the_same_bytes(kilopost, other, name):
    road, _ = ROADS[name]
    file = kilopost.write(road)
    plain = kilopost.run(file, out="plain")
    split = other.run(file, ranks=2, out="split")
    assert split.info["ranks"] == 2
    assert plain.differences(split) == []
    for width in {"scalar", "avx2" if plain.info["simd"] == "avx512" else "scalar"}:
        assert plain.differences(other.run(file, "--simd", width, threads=2, out=width)) == []

    first, second = (kilopost, other) if list(ROADS).index(name) % 2 else (other, kilopost)
    first.run(file, "--stop-at", f"{road['time']['duration'] // 2}s", out="resumed", status=75)
    resumed = second.run(file, "--resume", out="resumed")
    assert resumed.info["from_s"] > 0
    assert plain.differences(resumed) == []
