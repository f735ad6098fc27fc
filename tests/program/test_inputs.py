"""The scenarios and studies that the project ships, and `kilopost init`, which copies them."""

import pytest

from harness import ROOT

INPUTS = ROOT / "inputs"
EXAMPLES = sorted(str(path.relative_to(INPUTS).with_suffix("")) for path in INPUTS.rglob("*.yaml"))


def test_init_lists_every_example(kilopost):
    rows = [line.split() for line in kilopost("init").stdout.splitlines() if line.startswith(" ")]
    assert [row[0] for row in rows] == EXAMPLES
    assert all(len(row) > 2 for row in rows), "an example opens with a comment that describes it"


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_valid_where_it_is_and_as_a_copy(kilopost, name):
    """A study's copy names the copy of its scenario, and must come to the same runs."""
    copy = kilopost("init", name, "-o", "copy").stdout.split("Next: ")[1].split()[2]
    original, copied = (kilopost("check", path).stdout for path in (INPUTS / f"{name}.yaml", copy))
    assert copied.split(": a valid ")[1] == original.split(": a valid ")[1]


def test_init_never_overwrites(kilopost):
    kilopost("init", "incident")
    assert "kept incident.yaml" in kilopost("init", "incident_demand").stdout
    (kilopost.folder / "incident_demand.yaml").unlink()
    mine = kilopost.write("seed: 2", "incident.yaml")
    assert "incident.yaml: is in the way" in kilopost("init", "incident_demand", status=2).stderr
    assert list(kilopost.folder.iterdir()) == [mine]
    assert mine.read_text() == "seed: 2"


def test_a_paper_has_first_claim_to_a_name(kilopost):
    kilopost("init", "sag")
    paper = ROOT / "inputs" / "papers" / "sag.yaml"
    assert (kilopost.folder / "sag.yaml").read_bytes() == paper.read_bytes()


def test_init_refuses_an_unknown_name(kilopost):
    assert "`kilopost init` lists them" in kilopost("init", "dent", status=2).stderr
