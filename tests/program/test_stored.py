"""What an earlier release stored still opens. Add folders to stored/, and never rewrite one.

Each is a run that was stopped with `--stop-at 50s`, less its run.json.
"""

import shutil
from pathlib import Path

import pytest

STORED = sorted((Path(__file__).parent / "stored").iterdir())


@pytest.mark.parametrize("stored", STORED, ids=lambda folder: folder.name)
def test_a_stored_checkpoint_resumes_to_the_bytes_of_an_unbroken_run(kilopost, stored):
    shutil.copytree(stored, kilopost.folder / "resumed")
    resumed = kilopost.run(stored / "scenario.yaml", "--resume", out="resumed")
    assert resumed.info["from_s"] == 50
    assert kilopost.run(stored / "scenario.yaml").differences(resumed) == []
