"""The figures that open the benchmarks and the README. They need no runs of their own."""

from harness.plan import Table
from harness.solving import figure

from studies import ablation, engine, neural, peers, release, scale, small

ANSWERS = {
    "The gap after 60 s, as a share of the better of linkern's and LKH's": peers.SHARES,
    "The same as a share of the release's, over five families": release.ratio(release.FAMILIES, 60),
    "Neural solvers' 1,000 points in 0.3 s each: % above Concorde": neural.above(1000, 0.3)[1],
    "TSPLIB to 1,100 cities: runs optimal within 2 s": small.optimal(small.UP_TO_1100, 2)[0],
    "Ten million points in ten minutes: quality, where about 0.7124 is optimal": figure(
        scale.TEN_MILLION, scale.quality(10**7), ".4f"
    ),
    "The change of the gap without pheromone": ablation.PHEROMONE,
}
_S = [figure(engine.effort(n)[:1], "seconds", ".2g") for n in ("rd100", "E1k.0", "E100k.0")]
_EFFORT = ["With no limit, 100 cities take ", _S[0], " s, 1,000 take ", _S[1], " s"]
TABLES = [
    Table("summary", "", ["question", "answer"], list(ANSWERS.items())),
    Table("default-effort", "", (), [[*_EFFORT, " and 100,000 take ", _S[2], " s."]]),
]
