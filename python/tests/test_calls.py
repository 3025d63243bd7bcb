import pickle
import shutil
import sys
from pathlib import Path

import activepaths as ap
import numpy as np
import pytest

QUICK = {"threads": 1, "report": False}
FLAGS = ["--threads", "1", "--no-report", "--out", "by-command"]


def test_a_study_gives_the_commands_numbers_and_files(study, result, command):
    assert Path(ap.__file__).is_relative_to(sys.prefix)
    assert result.summary["rate"]["value"] > 0
    assert result.summary == command("run", study, "--threads", "1", "--out", "by-command")
    # The wheel draws with the renderer's WebAssembly build, and the checkout with the native one.
    for name in "results.h5", "figures/density.png", "figures/path-times.png":
        assert (result.folder / name).read_bytes() == Path("by-command", name).read_bytes()


def test_a_sweep_gives_the_commands_numbers(study, command):
    table = ap.sweep(study, set={"sweep.v": np.array([0.5, 2])}, **QUICK)
    points = command("run", study, "--set", "sweep.v=0.5,2", *FLAGS)["points"]
    assert list(table.v) == [0.5, 2]
    assert list(table.rate) == [point["rate"]["value"] for point in points]
    assert ap.load("by-command").equals(table)
    assert ap.load(table.attrs["folder"], point=1).summary["rate"] == points[1]["rate"]
    with pytest.raises(ap.InputError, match="no result of point 2"):
        ap.load("by-command", point=2)


def test_a_search_gives_the_commands_numbers(command):
    Path("search.toml").write_text(
        'landscape = { target = "x >= 1", domain = "x > 0" }\n'
        'particle = { model = "passive", D = 1, mu = 1 }\n'
        "search = { start = [0.2], horizon = 0.3 }\n"
        "sampling = { precision = 0.03, grid_nodes = 200 }\n"
    )
    search = ap.run("search.toml", set={"start": (0.5,)}, **QUICK)
    assert search.summary == command("run", "search.toml", "--set", "start=[0.5]", *FLAGS)
    # Diffusion from x beside a reflecting wall at 0 takes (1 - x^2) / 2D.
    mean = search.summary["search_time"]["mean"]
    assert mean["value"] == pytest.approx(0.375, abs=4 * mean["error"])
    assert "search_time.mean" in repr(search) and "found_by_horizon" in repr(search)
    assert all(getattr(search, group).data_vars for group in search.groups)


def test_a_dict_is_a_study_and_each_gets_its_own_folder(result):
    tables = {
        "landscape": {"potential": "kx*(x^2 - 1)^2", "reactant": "x < -0.7", "target": "x > 0.7"},
        "parameters": {"kx": np.float32(1.5)},
        "particle": {"v": 1, "Dr": 1, "D": 0.5, "mu": 0.5, "mass": None},
        "sampling": {"method": "direct", "dt": 0.005, "paths": np.int64(400), "grid_nodes": 1000, "seed": 7},
        "analysis": {"committor": False},
    }
    same, faster = ap.run(tables, **QUICK), ap.run(tables, set={"v": 3}, **QUICK)
    assert same.summary == result.summary
    assert faster.summary["rate"]["value"] > same.summary["rate"]["value"]
    assert sorted(Path("activepaths-results").absolute().iterdir()) == sorted([same.folder, faster.folder])


def test_a_finished_run_is_not_redone_and_a_changed_one_loses_its_report(study, result, capsys):
    report = shutil.copytree(result.folder, Path("copy")) / "report.html"
    drawn = report.stat().st_mtime_ns
    again = ap.run("copy/study.toml", threads=1)
    assert "already meet the goal" in capsys.readouterr().err
    assert report.stat().st_mtime_ns == drawn

    longer = ap.run(study, set={"paths": 2 * result.summary["paths"]}, out="copy", quiet=True, **QUICK)
    assert capsys.readouterr().err == ""
    assert not report.exists()
    assert not longer.maps.equals(result.maps)
    assert again.maps.identical(result.maps)


def test_check_gives_the_commands_findings(study, command):
    found, expected = ap.check(study, set={"kx": 2}), command("check", study, "--set", "kx=2")
    assert found["barrier"] == pytest.approx(2)
    # The cost is timed.
    assert {**found, "cost": ""} == {**expected, "cost": ""}


def test_a_fault_in_a_file_is_shown_in_its_line(study):
    Path("bad.toml").write_text(study.read_text().replace("kx*(", "kz*("))
    with pytest.raises(ap.InputError, match=r'(?s)bad.toml:3:14: .*\| potential = "kz.*\^.*kx') as caught:
        ap.run("bad.toml")
    assert pickle.loads(pickle.dumps(caught.value)).key == "landscape.potential"
    assert not Path("activepaths-results").exists()


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: ap.run("dubble-well"), 'Did you mean "double-well"'),
        (lambda: ap.run("paper"), r"Call sweep\(\)"),
        (lambda: ap.sweep("passive"), r"Call run\(\)"),
        (lambda: ap.run("passive", out=Path(__file__).parent), "empty folder with `out`"),
        (lambda: ap.run("passive", out=""), "out: cannot be"),
        (lambda: ap.run("passive", set="v=2"), "Give a dict"),
        (lambda: ap.run("passive", set={"D": float("nan")}), "D: cannot be nan"),
        (lambda: ap.run({"landscape": {"potential": abs}}), "(?s)landscape.potential: .*formula as text"),
        (lambda: ap.check(None), "study: cannot be None"),
    ],
)
def test_bad_input_names_its_remedy(call, message):
    with pytest.raises(ap.InputError, match=message):
        call()


def test_a_failed_point_is_a_warning_at_the_callers_line(study):
    with pytest.warns(ap.StudyWarning) as caught:
        table = ap.sweep(study, set={"sweep.target": ["-x < -0.7", "x < -0.8"]}, **QUICK)
    assert list(table.target) == ["-x < -0.7", "x < -0.8"]
    assert list(table.error.notna()) == [False, True]
    assert "point 1" in str(caught[0].message)
    assert caught[0].filename == __file__


def test_the_grid_gives_maps_and_no_paths(tmp_path):
    result = ap.run("rtp-line", set={"method": "grid"}, out=tmp_path / "grid", report=False)
    assert result.summary["converged"] and result.summary["path_time"]["quantiles"] is None
    assert "path_time.mean" in repr(result)
    assert set(result.groups) == {"maps", "landscape", "rho", "committor"}
    assert abs(float(result.maps.marginal_x.integrate("x")) - 1) < 0.01
