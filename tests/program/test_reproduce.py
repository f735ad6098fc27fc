"""jobs/reproduce.sh at toy sizes."""

import json

import pytest

from harness import ROOT

# Each paper's results figures, and how to shrink its runs further.
PAPERS = {
    "hoshino": (range(2, 5), ["road.length=500cells", "time.warmup=1000s", "time.duration=2000s"]),
    "fujiki": (range(2, 7), ["road.length=100cells", "time.warmup=20s", "time.duration=100s"]),
    "matsuyama": (
        [5, *range(9, 23)],
        [
            "road.length=500m",
            "time.warmup=20s",
            "time.duration=120s",
            "detectors=[{at: 250 m, period: 20 s}]",
            "output.trajectories={every: 1 s}",
        ],
    ),
    "kuroyanagi": (range(3, 7), ["time.duration=20min"]),
    "nishimura": (range(3, 13), ["road.length=300m", "time.warmup=10s", "time.duration=40s"]),
}


def reproduce(kilopost, *arguments, settings=(), **options):
    changes = [f"--set={setting}" for setting in settings]
    return kilopost.job("reproduce.sh", *arguments, "--", *changes, **options)


def claims_in(folder):
    return json.loads((folder / "claims.json").read_bytes())["claims"]


@pytest.mark.parametrize("paper", PAPERS)
def test_every_figure_is_drawn_and_every_claim_is_in_the_docs(kilopost, paper):
    figures, settings = PAPERS[paper]
    folder = kilopost.folder / "my results"
    ended = reproduce(kilopost, "-o", folder, paper, settings=[*settings, "replications=2"])
    drawn = {int(path.stem.split("_")[1]) for path in (folder / paper).glob("figures/*.png")}
    assert drawn == set(figures)
    validation = (ROOT / "docs" / "papers" / f"{paper}.md").read_text()
    claims = claims_in(folder / paper)
    assert claims
    for claim in claims:
        assert claim["statement"] in ended.stdout
        assert claim["statement"] in validation


def test_the_studies_beyond_the_papers_are_drawn(kilopost):
    settings = ["time.duration=6min", "replications=2"]
    ended = reproduce(kilopost, "--settled", "-o", kilopost.folder, "beyond", settings=settings)
    drawn = {path.stem for path in kilopost.folder.glob("beyond/figures/*.png")}
    assert drawn == {"long_sag", "merge", "own_lane"}
    assert "Time gap 1 s, own lane" in ended.stdout


def test_a_repeat_runs_nothing_and_a_wrong_model_differs(kilopost):
    settings = [*PAPERS["hoshino"][1], "classes.acc.following.slowdown=0.2"]
    undrawn = {"PYTHON": "true"}  # as if it were stopped after its last run
    reproduce(kilopost, "-o", kilopost.folder, "hoshino", settings=settings, env=undrawn)
    journals = {path: path.read_bytes() for path in kilopost.folder.glob("*/journal/*")}
    reproduce(kilopost, "-o", kilopost.folder, "hoshino", settings=settings)
    assert journals
    assert journals == {path: path.read_bytes() for path in kilopost.folder.glob("*/journal/*")}

    gain = claims_in(kilopost.folder / "hoshino")[0]
    exact, simulated = (check["found"]["mean"] for check in gain["checks"])
    assert exact == pytest.approx(13.9, abs=0.05)
    assert simulated == pytest.approx(0, abs=1)  # ACC cars that dawdle are ordinary cars
    assert gain["verdict"] == "differs"


@pytest.mark.parametrize("words", [["hoshimo"], ["--fulll"], ["hoshino fujiki"]])
def test_an_unknown_word_is_refused(kilopost, words):
    ended = reproduce(kilopost, "-o", kilopost.folder / "out", *words, status=2)
    assert words[0] in ended.stderr
    assert not (kilopost.folder / "out").exists()
