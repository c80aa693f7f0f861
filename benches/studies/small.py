"""How often and how soon faco reaches the best length on TSPLIB and on the tetrahedra."""

from statistics import fmean

from common.instances import size
from common.tables import spread
from harness.plan import Cell, Found, Table
from harness.solving import figure, gap_of, runs

UP_TO_1100 = """
    burma14 ulysses16 gr17 gr21 ulysses22 gr24 fri26 bayg29 bays29 dantzig42 swiss42 att48 gr48 hk48
    eil51 berlin52 brazil58 st70 eil76 pr76 gr96 rat99 kroA100 kroB100 kroC100 kroD100 kroE100 rd100
    eil101 lin105 pr107 gr120 pr124 bier127 ch130 pr136 gr137 pr144 ch150 kroA150 kroB150 pr152 u159
    si175 brg180 rat195 d198 kroA200 kroB200 gr202 ts225 tsp225 pr226 gr229 gil262 pr264 a280 pr299
    lin318 linhp318 rd400 fl417 gr431 pr439 pcb442 d493 att532 ali535 si535 pa561 u574 rat575 p654
    d657 gr666 u724 rat783 dsj1000 pr1002 si1032 u1060 vm1084
""".split()  # noqa: SIM905
UP_TO_2500 = """
    pcb1173 d1291 rl1304 rl1323 nrw1379 fl1400 u1432 fl1577 d1655 vm1748 u1817 rl1889 d2103 u2152
    u2319 pr2392
""".split()  # noqa: SIM905
ASYMMETRIC = """
    br17 ftv33 ftv35 ftv38 p43 ftv44 ftv47 ry48p ft53 ftv55 ftv64 ft70 ftv70 kro124p ftv170 rbg323
    rbg358 rbg403 rbg443
""".split()  # noqa: SIM905
#: The paper's best length; its seconds, but at most 120; and the seconds that we expect.
TETRAHEDRA = {
    "Tnm502": (8_749_995, 2.0, 0.1),
    "Tnm700": (12_488_518, 2.4, 2.4),
    "Tnm802": (14_377_678, 2.5, 1),
    "Tnm1000": (18_137_298, 2.9, 0.1),
    "Tnm2002": (37_029_600, 6.3, 0.1),
    "Tnm5002": (93_784_081, 17.3, 0.1),
    "Tnm10000": (188_414_262, 40.3, 4),
    "Tnm20002": (377_692_219, 100.6, 15),
    "Tnm30001": (566_973_186, 120, 120),
    "Tnm50002": (945_535_600, 120, 120),
    "Tnm100000": (1_891_945_653, 120, 120),
}


def optimal(names: list[str], limit: int) -> list[Cell]:
    """The optimal runs, their mean time, and the misses."""
    groups = [runs(name, limit, cost=size(name) ** 2 / 1.2e6, target="best") for name in names]

    def times(*found: list[Found]) -> list[float]:
        return [each["seconds"] for group in found for each in group if gap_of(each) == 0]

    def misses(*found: list[Found]) -> str:
        counts = (sum(gap_of(each) != 0 for each in group) for group in found)
        return ", ".join(f"{name} ({n})" for name, n in zip(names, counts, strict=True) if n)

    return [
        Cell(lambda *found: f"{len(times(*found))} of {sum(map(len, found))}", *groups),
        Cell(lambda *found: spread(times(*found), ".2f") if times(*found) else "-", *groups),
        Cell(misses, *groups),
    ]


def _mean_gap(solver: str) -> Cell:
    """Over the instances, for each seed."""
    groups = [runs(name, 0.2, solver) for name in UP_TO_1100 + UP_TO_2500 if size(name) >= 400]

    def show(*found: list[Found]) -> str:
        return spread([fmean(map(gap_of, seed)) for seed in zip(*found, strict=True)], ".4f")

    return Cell(show, *groups)


def _tetrahedron(name: str, target: int, limit: float, cost: float) -> list[object]:
    group = runs(name, limit, seeds=1 if limit == 120 else 3, cost=cost, target=target)
    reached = Cell(lambda fs: f"{sum(f['length'] <= target for f in fs)} of {len(fs)}", group)
    excess = figure(group, lambda found: found["length"] - target, "+.1f")
    return [name, f"{target:,}", limit, reached, excess, figure(group, "seconds", ".2f")]


TABLES = [
    Table(
        "optimal",
        """**Times to a target:** a run ends at the published optimum. All of TSPLIB's of a size;
        three seeds. d657's is [out of reach](bounds.md) by 1, and counts as missed.""",
        ["instances", "limit, s", "optimal runs", "their seconds", "missed (runs)"],
        [
            ["symmetric, to 1,100 cities", 2, *optimal(UP_TO_1100, 2)],
            ["symmetric, 1,101 to 2,500", 20, *optimal(UP_TO_2500, 20)],
            ["asymmetric", 5, *optimal(ASYMMETRIC, 5)],
        ],
    ),
    Table(
        "short",
        "Whole runs of 0.2 s on the symmetric ones of 400 to 2,500 cities; three seeds.",
        ["solver", "mean gap, %"],
        [[solver, _mean_gap(solver)] for solver in ("faco", "fast-tsp")],
    ),
    Table(
        "tetrahedra",
        """**Times to a target:** a run ends at the paper's best length, or after the paper's time.
        Three seeds; the largest three have one seed and 120 s, where it took 187 to
        1,272 s.""",
        ["instance", "paper's best", "limit, s", "reached", "excess", "seconds"],
        [_tetrahedron(name, *case) for name, case in TETRAHEDRA.items()],
    ),
]
