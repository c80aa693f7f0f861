import inspect
import json
import re
import sys
from dataclasses import fields
from pathlib import Path

import faco
import numpy as np
import openpyxl
import pytest
from problems import points

EXAMPLE = Path(__file__).parents[2] / "examples" / "places.csv"


def test_a_spreadsheet_becomes_a_route_and_a_picture(run):
    code, out, err = run("solve places.csv -o route.csv -o route.png --start rome")
    assert (code, err) == (0, "")
    assert "28 cities, haversine" in out
    assert "'latitude', 'longitude', labels from 'name'" in out
    assert faco.read("route.csv").labels[0] == "Rome"
    assert Path("route.png").read_bytes().startswith(b"\x89PNG")


def test_json_on_stdout_is_the_saved_file_and_length_agrees(run):
    _, out, _ = run("solve places.csv --json -o r.json -o r.tour --end 3 --fixed-edges 0-1,5-6")
    assert out == Path("r.json").read_text()
    length = json.loads(out)["length"]
    assert float(run("length places.csv r.json")[1]) == length
    assert float(run("length places.csv r.tour --open")[1]) == length
    assert run("plot places.csv r.json -o a.svg")[0] == run("plot places.csv -o b.png")[0] == 0


def test_runs_print_min_mean_and_max_with_gaps(run):
    Path("square.txt").write_text("0 0\n0 1\n1 1\n1 0\n")
    lines = run("solve square.txt --runs 3 --best-known 2")[1].splitlines()
    assert [line.split()[0] for line in lines if "4 (gap 100.000%)" in line] == [
        "min",
        "mean",
        "max",
        "length",
    ]


def test_the_checkpoint_of_several_runs_holds_the_best(run):
    best = json.loads(run("solve places.csv --json --runs 3 --checkpoint c.tour")[1])
    assert faco.read_tour("c.tour").tolist() == best["tour"]


def test_a_checkpoint_resumes(run):
    first = json.loads(run("solve places.csv --json --checkpoint c.tour")[1])
    again = json.loads(run("solve places.csv --json --initial-tour c.tour -t 0")[1])
    assert again["tour"] == first["tour"]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve missing.csv", "No such file"),
        ("solve places.csv -t soon", "soon"),
        ("solve places.csv --rho 2", "rho"),
        ("solve places.csv --start Atlantis", "Atlantis"),
        ("solve places.csv -t 1000 -o ./places.csv", "is the input"),
        ("solve places.csv -t 1000 --checkpoint places.csv", "is the input"),
        ("solve places.csv -t 1000 -o no/route.csv", "cannot write"),
        ("solve places.csv -t 1000 -o route.png", "faco[plot]"),
        ("length places.csv places.csv", "no tour file"),
        ("plot places.csv -o a.csv", "extension"),
        ("", "required"),
    ],
)
def test_bad_input_is_one_line_before_any_search(run, monkeypatch, command, message):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    code, out, err = run(command)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert Path("places.csv").read_bytes() == EXAMPLE.read_bytes()


def test_no_tour_exits_with_one(run):
    Path("m.csv").write_text("0,inf,inf\n1,0,1\n1,1,0\n")
    assert run("solve m.csv")[0] == 1


def test_every_option_has_a_flag(run, capfd):
    with pytest.raises(SystemExit):
        run("solve --help")
    text = capfd.readouterr().out
    names = {*inspect.signature(faco.solve).parameters, *inspect.signature(faco.read).parameters}
    names |= {field.name for field in fields(faco.Params)}
    in_the_file = {"coords", "matrix", "graph", "weight", "path"}
    for name in names - in_the_file - {"params", "callback", "executor"}:
        assert f"--{name.replace('_', '-')}" in text


def test_the_version_is_the_packages(run, capfd):
    with pytest.raises(SystemExit, match="0"):
        run("--version")
    assert capfd.readouterr().out == f"faco {faco.__version__}\n"


@pytest.mark.parametrize(
    "command", ["solve m.csv --runs 2", "length m.csv a.tour", "solve m.csv -o b.tour --json"]
)
def test_a_doubt_is_one_line_and_strict_makes_it_an_error(run, command):
    Path("m.csv").write_text("0,4,-1,2\n4,0,3,5\n-1,3,0,6\n2,5,6,0\n")
    Path("a.tour").write_text("TOUR_SECTION\n1 2 3 4 -1\n")
    code, out, refusal = run(command + " --strict")
    assert (code, out, Path("b.tour").exists()) == (2, "", False)
    code, _, warning = run(command)
    assert (code, warning.count("\n")) == (0, 1)
    assert warning.startswith("faco: warning: ")
    assert refusal == warning.replace("warning", "error", 1)
    assert run(command + " --strict --no-edge=-1")[::2] == (0, "")


@pytest.mark.parametrize(("sheet", "cities"), [("north", 3), ("south", 4), ("1", 4), ("2024", 5)])
def test_a_sheet_is_chosen_by_name_or_number(run, sheet, cities):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for count, name in enumerate(["north", "south", "2024"], 3):
        page = book.create_sheet(name)
        for row in [("x", "y"), *((100 * i, 200 * i * i) for i in range(count))]:
            page.append(row)
    book.save("a.xlsx")
    code, out, err = run(f"solve a.xlsx --sheet {sheet} --json")
    assert (code, json.loads(out)["n"], err) == (0, cities, "")


def test_a_fault_in_faco_has_a_code_of_its_own_and_still_writes_the_tour(run, monkeypatch):
    monkeypatch.setattr("faco.run.checkpoint.Checkpoint.offer", lambda *_: 1 / 0)
    code, _, err = run("solve places.csv --checkpoint c.tour -o a.tour")
    assert (code, len(faco.read_tour("a.tour"))) == (4, 28)
    assert "ZeroDivisionError" in err


@pytest.mark.parametrize("unlucky", [0, 1])
def test_one_run_that_finds_a_tour_is_enough(run, monkeypatch, unlucky):
    solve = faco.solving.solve

    def fail_once(instance, seed, **options):
        if seed == unlucky:
            raise faco.NoTourError("found none")
        return solve(instance, seed=seed, **options)

    monkeypatch.setattr("faco.solving.solve", fail_once)
    code, out, err = run("solve places.csv --runs 2 --json")
    assert (code, json.loads(out)["seed"]) == (0, 1 - unlucky)
    assert err == "faco: warning: 1 of 2 runs found no tour\n"


def test_a_limit_that_leaves_no_time_to_search_is_one_line_and_no_error(run):
    np.save("points.npy", points(1000))
    code, out, err = run("solve points.npy -t 0 --runs 2 --strict")
    assert code == 0
    assert "0 iterations" in out
    assert re.fullmatch("faco: warning: time ran out .* give a longer --time-limit\n", err)
