import json

import measure
import numpy as np
import pytest
import report
from commands import linux
from common import peers
from common.instances import named, size
from common.problems import Problem
from harness import solving
from harness.plan import Run, Table
from harness.render import BLOCK, fill, render
from harness.results import FOLDER, ROOT, Results
from studies import PLAN
from studies.peers import beside

TRIANGLE = np.array([[0, 0], [3, 0], [3, 4.2]])
LINE = Problem(np.array([[0, 0], [1, 0], [2, 0], [3, 0]]), "EUC_2D")
ORIGIN = {"commit": "abc", "machine": "a machine"}


@pytest.mark.parametrize(("metric", "length"), [("EUC_2D", 12), ("CEIL_2D", 14), ("ATT", 5)])
def test_each_metric_rounds_its_own_way(metric, length):
    assert Problem(TRIANGLE, metric).length([0, 1, 2]) == length


def test_narrow_integers_do_not_overflow():
    assert Problem(np.array([[0, 0], [60_000, 80_000]], np.int32)).length([0, 1]) == 200_000


def test_an_open_path_leaves_out_the_way_back():
    assert Problem(TRIANGLE).length([0, 1, 2], closed=False) == pytest.approx(7.2)


@pytest.mark.parametrize("tour", [[0, 1], [0, 1, 1], [1, 2, 3], [0, 1, 2, 0], [-1, 0, 1]])
def test_only_a_permutation_has_a_length(tour):
    with pytest.raises(ValueError, match="permutation"):
        Problem(TRIANGLE).length(tour)


def test_optimal_tours_have_their_published_lengths(data):
    paths = list((data / "tours").glob("*.opt.tour"))
    assert paths
    for path in paths:
        words = path.read_text().partition("TOUR_SECTION")[2].partition("-1")[0].split()
        problem = named(path.name.removesuffix(".opt.tour"))
        assert problem.length(np.array(words, int) - 1) == problem.best, path.name


def test_a_matrix_is_scaled_only_where_it_does_not_fit():
    problem = Problem(TRIANGLE * 100, "EUC_2D")
    assert problem.matrix(65535)[0].tolist() == [0, 300, 516]
    assert problem.matrix(258)[0].tolist() == [0, 150, 258]


def test_a_tour_must_keep_the_fixed_edges():
    problem = Problem(LINE.values, "EUC_2D", fixed=np.array([[0, 3]]))
    assert problem.length([0, 1, 2, 3]) == 6
    with pytest.raises(ValueError, match="fixed edge"):
        problem.length([0, 1, 2, 3], closed=False)


def test_a_name_states_its_size():
    names = ["E1M.0", "mona-lisa100K", "C1k.0", "pr1002", "amat:300", "crane316.10"]
    assert list(map(size, names)) == [10**6, 10**5, 1000, 1002, 300, 316]


def test_a_peer_counts_only_with_whole_tours(tmp_path):
    saves = [(1, b"0 2 1 3\n"), (2, b"0 1 "), (3, b"0 1 2 3\n")]
    copy = peers.Copy([], tmp_path, lambda text: peers.measured(LINE, text), saves)
    assert copy.course() == [(1, 8), (3, 6)]


@linux
def test_a_peers_deadline_counts_only_its_processor_time(monkeypatch):
    monkeypatch.setattr(peers, "WALL_FACTOR", 1000)
    script = "sleep 0.5; echo 0 1 2 3; while :; do :; done"

    def prepare(folder, _core):
        return peers.Copy(["sh", "-c", script], folder, lambda text: peers.measured(LINE, text))

    assert peers._race(prepare, 0.2, stdout=peers.OUT)[0] == 6


def test_ga_eax_counts_with_its_best_generation_of_any_trial():
    assert peers.printed_best(b"0: 90 95.5\n1: 80 81.0\nn = 0 val = 80\n0: 91 99.0\n") == 80


def test_a_table_gives_mean_spread_ratio_and_origin_and_names_what_it_lacks(tmp_path):
    lengths = {"faco": (1001, 1003), "linkern": (1008, 1008), "LKH": (1000, None)}
    for solver, found in lengths.items():
        for each, length in zip(solving.runs("a1", 10, solver, 2), found, strict=True):
            Results(tmp_path).add("x", each, {"length": length, "best": 1000}, ORIGIN)
    table = beside("t", "Method.", [("a1", 10), ("b1", 10)], list(lengths), seeds=2)
    text = render(table, "x", Results(tmp_path))
    assert "| a1 | 10 | 0.2000 ± 0.1414 | 0.8000 ± 0.0000 | no tour in 1 of 2 | 0.25 |" in text
    assert "Rows not run yet: b1." in text
    assert "`python benches/measure.py x`, at abc, on a machine." in text


def test_only_a_block_with_results_is_replaced():
    page = "<!-- results: a -->\nold\n<!-- end -->\ntext\n<!-- results: b -->\nold\n<!-- end -->"
    assert fill(page, {"b": "new"}.get) == page.replace("b -->\nold", "b -->\n\nnew\n")


def test_the_runner_resumes_keeps_to_its_minutes_and_outlives_a_fault(tmp_path, monkeypatch):
    calls = []

    def inverse(seed):
        calls.append(seed)
        return {"seconds": 1 / seed}

    cell = solving.figure([Run(inverse, {"seed": seed}, 1) for seed in range(3)], "seconds", "g")
    monkeypatch.setattr(measure, "PLAN", {"x": [Table("t", "", ["a"], [[cell]])]})
    monkeypatch.setattr(measure, "here", lambda: ORIGIN)
    words = ["--results", str(tmp_path)]
    assert (measure.main([*words, "--minutes", "0"]), calls) == (0, [])
    assert (measure.main(words), measure.main([*words, "--stale"]), calls) == (1, 1, [0, 1, 2, 0])
    monkeypatch.setattr(measure, "here", lambda: ORIGIN | {"commit": "def"})
    measure.main([*words, "--stale"])
    assert calls[4:] == [0, 1, 2]
    lines = map(json.loads, (tmp_path / "x.jsonl").read_text().splitlines())
    assert [line["commit"] for line in lines if isinstance(line, dict)] == ["abc", "def"]


def test_the_plan_costs_about_five_hours():
    costs = {each.key: each.cost for study in PLAN for each in measure.planned(study)}
    assert 4.5 < sum(costs.values()) / 3600 < 5.5


def test_the_docs_hold_each_table_once_as_the_results_give_it():
    pages = [page.read_text("utf-8") for page in report.pages(ROOT)]
    names = [found[2] for page in pages for found in BLOCK.finditer(page)]
    assert sorted(names) == sorted(report.BLOCKS)
    texts = report.texts(Results(FOLDER), all)
    assert [fill(page, texts.get) for page in pages] == pages
