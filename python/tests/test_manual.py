import inspect
import re
import shutil

import pytest

import factorcov
from conftest import REPOSITORY


def blocks(page):
    return re.findall(r"```python\n(.*?)```", (REPOSITORY / page).read_text(), re.DOTALL)


def test_the_examples_run_on_their_own_market(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    exec("".join(blocks("docs/python.md")), {})
    exec("".join(blocks("README.md")), {})

    assert "over_value_at_risk" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["us_2016_2019", "funds_2008_2026"])
def test_the_examples_run_on_a_real_one(market_files, name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copy(market_files / f"{name}_prices.csv.gz", "prices.csv.gz")

    exec("".join(blocks("docs/python.md")[1:]).replace("prices.csv", "prices.csv.gz"), {})

    assert "<Book: 1 positions, 0 working orders" in capsys.readouterr().out


@pytest.mark.parametrize("name", factorcov.__all__)
def test_everything_public_has_help(name):
    public = getattr(factorcov, name)

    assert public.__doc__ and all(
        member.__doc__ for key, member in vars(public).items()
        if not key.startswith("_") and (inspect.isfunction(member) or hasattr(member, "__get__")))
