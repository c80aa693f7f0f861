"""The soak's verdicts, which must not pass a lost tour."""

from types import SimpleNamespace

import faco
import pytest
import soak
from commands import linux
from problems import points
from routes import in_order
from soaking.faults import FAULTS
from soaking.subjects import Plan

pytestmark = linux
SIGTERM = next(fault for fault in FAULTS if fault.name == "SIGTERM")


@pytest.mark.parametrize(
    ("second_output", "code", "had_a_tour", "outcome"),
    [
        ("best", 143, True, "kept"),
        ("best", 1, True, "wrong exit"),
        ("longer", 143, True, "lost"),
        ("cut off", 143, True, "lost"),
        ("absent", 143, True, "lost"),
        ("absent", 0, False, "lost"),
    ],
)
def test_only_a_whole_tour_as_short_in_every_output_is_kept(
    tmp_path, second_output, code, had_a_tour, outcome
):
    best, outputs = faco.solve(points(20)), [tmp_path / "a.json", tmp_path / "b.tour"]
    best.save(outputs[0])
    if second_output != "absent":
        (in_order(best.instance) if second_output == "longer" else best).save(outputs[1])
    if second_output == "cut off":
        outputs[1].write_text(outputs[1].read_text()[:-20])
    subject = SimpleNamespace(plan=Plan(tmp_path, points(20), {}), outputs=outputs)
    assert soak.judge(SIGTERM, subject, code, best.length if had_a_tour else None) == outcome


def test_a_run_is_carried_out():
    assert soak.run(14)["outcome"] in ("kept", "late", "not hit")
