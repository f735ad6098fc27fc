"""A feature road's bytes change only with the revision of a rule or model that it uses.

known_results.json has digests of each road, of its rules' revisions and of its results. Those of
rules at their first revision are from release dfe5248. After raising a revision or changing a road,
run this file with KILOPOST_RECORD=1 and `-n 0`.
"""

import hashlib
import json
import os
from pathlib import Path

import pytest

from feature_roads import ROADS
from harness import ROOT

KNOWN = Path(__file__).with_name("known_results.json")


def digest(value):
    text = json.dumps(value, sort_keys=True, default=bytes.hex).replace(str(ROOT), "")
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@pytest.mark.parametrize("name", ROADS)
def test_results_move_only_with_a_revision(kilopost, name):
    road, _ = ROADS[name]
    result = kilopost.run(road)
    causes = {"road": digest(road), "rules": digest(result.info["rules"])}
    known = json.loads(KNOWN.read_bytes())
    if "KILOPOST_RECORD" in os.environ and not causes.items() <= known.get(name, {}).items():
        known[name] = causes | {"results": digest(result.contents())}
        KNOWN.write_text(json.dumps(known, indent=1) + "\n", encoding="utf-8")
    assert causes.items() <= known[name].items(), "record its results again"
    assert digest(result.contents()) == known[name]["results"], "raise the changed rule's revision"
