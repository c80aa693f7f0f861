import numpy as np
import pytest
from common.journal import Journal
from common.problems import Problem, known, load
from comparison import report
from comparison.programs import Copy
from kinds import greedy_strokes

TRIANGLE = np.array([[0, 0], [3, 0], [3, 4.2]])


def run(solver, length, seed=0, best=1000):
    label = {"instance": "a", "solver": solver, "limit": 10.0, "seed": seed, "best_known": best}
    history = [[1, length]] if length else []
    return label | {"length": length, "seconds": 10, "peak_mb": 50, "history": history}


def last_row(*runs):
    return report.markdown(runs).splitlines()[-1].strip("| ").split(" | ")


@pytest.mark.parametrize(("metric", "length"), [("EUC_2D", 12), ("CEIL_2D", 14), ("ATT", 5)])
def test_each_metric_rounds_its_own_way(metric, length):
    assert Problem(TRIANGLE, metric).length([0, 1, 2]) == length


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
        entry = known(path.name.removesuffix(".opt.tour"))
        assert load(entry.path).length(np.array(words, int) - 1) == entry.length, path.name


def test_a_matrix_is_scaled_only_where_it_does_not_fit():
    problem = Problem(TRIANGLE * 100, "EUC_2D")
    assert problem.matrix(65535)[0].tolist() == [0, 300, 516]
    assert problem.matrix(258)[0].tolist() == [0, 150, 258]


def test_a_peer_counts_with_its_last_whole_tour_before_the_limit(tmp_path):
    line = Problem(np.array([[0, 0], [1, 0], [2, 0], [3, 0]]), "EUC_2D")
    saves = [(1, b"0 2 1 3\n"), (2, b"0 1 "), (3, b"0 1 2 3\n")]
    copy = Copy([], tmp_path, lambda text: np.array(text.split(), int), saves)
    assert [copy.length_at(moment, line) for moment in (0.5, 2.5, 3)] == [None, 8, 6]


def test_the_table_gives_mean_gaps_and_the_ratio_to_the_best_peer():
    runs = [run("faco", 1001), run("faco", 1003, seed=1), run("linkern", 1008), run("LKH", None)]
    assert last_row(*runs)[:6] == ["a", "10", "0.2000%", "0.8000%", "none", "0.25"]


@pytest.mark.parametrize(("length", "verdict"), [(1000, "level"), (1001, "behind")])
def test_an_optimal_peer_has_no_ratio(length, verdict):
    assert last_row(run("faco", length), run("LKH", 1000))[4] == verdict


def test_a_journal_alone_gives_the_report_of_its_latest_runs(tmp_path):
    for each in [run("faco", 1500), run("LKH", None), run("faco", 1000)]:
        Journal(tmp_path / "runs.jsonl").add(each)
    runs = list(Journal(tmp_path / "runs.jsonl").runs.values())
    assert last_row(*runs)[2:4] == ["0.0000%", "none"]
    report.plot(runs, tmp_path / "runs.png")
    assert (tmp_path / "runs.png").read_bytes().startswith(b"\x89PNG")


def test_the_greedy_order_always_takes_the_nearest_free_end():
    ends = np.random.default_rng(0).random((200, 2))
    order = greedy_strokes(ends)
    for step in range(2, len(order), 2):
        distances = np.linalg.norm(ends[order[step:]] - ends[order[step - 1]], axis=1)
        assert distances.argmin() == 0
