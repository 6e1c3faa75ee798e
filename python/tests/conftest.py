import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import factorcov

REPOSITORY = Path(__file__).resolve().parents[2]


def made_up(days=300, assets=60, seed=0):
    """A market and three sectors, on business days."""
    random = np.random.default_rng(seed)
    values = (random.normal(size=(days, 1)) * random.uniform(0.5, 1.5, assets)
              + random.normal(size=(days, 3))[:, np.arange(assets) % 3] + random.normal(size=(days, assets)))
    return pd.DataFrame(values / 150, pd.bdate_range("2020-01-01", periods=days), [f"A{k}" for k in range(assets)])


@pytest.fixture
def returns():
    return made_up()


@pytest.fixture
def model(returns):
    return factorcov.fit(returns)


@pytest.fixture
def sectors(returns):
    count = len(returns.columns)
    return pd.DataFrame(
        {"sector": ["Banks", "Energy", "Tech"] * (count // 3), "size": np.linspace(-1, 1, count)}, returns.columns)


@pytest.fixture
def market_files():
    folder = Path(os.environ.get("FACTORCOV_EXTERNAL", REPOSITORY.parent / "shared"), "data")
    if not folder.is_dir() and os.environ.get("FACTORCOV_NO_SKIPS") != "1":
        pytest.skip("The market files have no open licence and are absent. Set FACTORCOV_EXTERNAL.")
    return folder
