import numpy as np
import pandas as pd
import pytest

import factorcov


@pytest.mark.parametrize("name, assets", [("us_2012_2014", 2646), ("india_2011_2017", 1891)])
def test_real_stocks_as_pandas_reads_them(market_files, name, assets):
    prices = pd.read_csv(market_files / f"{name}_prices.csv.gz", index_col=0, parse_dates=True)
    returns = prices.pct_change(fill_method=None)[-504:]

    model = factorcov.fit(returns)

    covariance, weights = model.covariance(), model.minimum_variance()
    assert covariance.shape == (assets, assets) and np.linalg.cholesky(covariance)[-1, -1] > 0
    assert 0.5 < np.nanmedian(np.sqrt(model.variances()) / returns.std()) < 1.5
    assert model.volatility(weights) < model.volatility(np.full(assets, 1 / assets)) / 2
