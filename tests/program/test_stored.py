"""What an earlier release stored still opens. Add folders to stored/, and never rewrite one.

Each is a run that was stopped with `--stop-at 50s`, less its run.json.
"""

import shutil
from pathlib import Path

import pytest

from traffic import assert_conserved

STORED = sorted((Path(__file__).parent / "stored").iterdir())


def resume(kilopost, stored):
    shutil.copytree(stored, kilopost.folder / stored.name)
    return kilopost.run(stored / "scenario.yaml", "--resume", out=stored.name)


@pytest.mark.parametrize("stored", STORED, ids=lambda folder: folder.name)
def test_a_stored_checkpoint_resumes_to_the_bytes_of_an_unbroken_run(kilopost, stored):
    """Or else it says which rules have changed since."""
    resumed = resume(kilopost, stored)
    assert resumed.info["from_s"] == 50
    if resumed.info["changed_rules"]:
        assert "began under other traffic rules" in resumed.stderr
        assert_conserved(resumed)
    else:
        assert kilopost.run(stored / "scenario.yaml").differences(resumed) == []


def test_one_state_goes_on_alike_from_either_format(kilopost):
    """These two were stopped under the same rules, so this holds whatever the rules are now."""
    first, second = (resume(kilopost, each) for each in STORED if each.name.endswith("_corridor"))
    assert first.differences(second) == []
