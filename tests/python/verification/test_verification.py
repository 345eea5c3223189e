import pytest

from cche2d import verification
from cche2d.__main__ import main
from cche2d.verification import CASES, Check, Result


@pytest.mark.parametrize("name", CASES)
def test_case_is_within_its_limits(name):
    result = CASES[name]()
    assert result.checks
    assert [check for check in result.checks if not check.passed] == []


def test_the_command_prints_limits_and_draws(tmp_path, capsys):
    assert main(["verify", "seiche", "oblique-jump", "--output", str(tmp_path)]) == 0
    assert ">= 1.8" in capsys.readouterr().out
    drawn = sorted(path.name for path in tmp_path.iterdir())
    assert drawn == ["oblique-jump.png", "seiche.png"]


@pytest.mark.filterwarnings("ignore:No artists")
def test_the_command_fails_on_a_miss_or_an_unknown_case(tmp_path, capsys, monkeypatch):
    miss = Result([Check("error", float("nan"), 1)], ("x", "y"))
    monkeypatch.setitem(verification.CASES, "wrong", lambda: miss)
    assert main(["verify", "wrong", "--output", str(tmp_path)]) == 1
    assert "MISSED" in capsys.readouterr().out
    assert main(["verify", "stokes"]) == 1
    assert "Unknown case 'stokes'" in capsys.readouterr().err
