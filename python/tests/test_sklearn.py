import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.covariance import EmpiricalCovariance, LedoitWolf
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV

import factorcov
from factorcov.sklearn import FactorCovariance


@pytest.mark.parametrize("store_precision", [True, False])
@pytest.mark.parametrize("framed", [True, False])
def test_it_answers_as_scikit_learn_would_from_its_matrix(returns, store_precision, framed):
    past, future = (part if framed else part.to_numpy() for part in (returns[:200], returns[200:]))

    fitted = pickle.loads(pickle.dumps(clone(FactorCovariance(store_precision=store_precision)).fit(past)))

    assert_array_equal(fitted.covariance_, factorcov.fit(past).covariance())
    assert_allclose(fitted.location_, np.mean(past, axis=0))
    assert_allclose(fitted.get_precision() @ fitted.covariance_, np.eye(60), atol=1e-10)
    assert (fitted.precision_ is not None) == store_precision
    assert fitted.score(future) == pytest.approx(EmpiricalCovariance.score(fitted, future))
    assert fitted.score(future) > LedoitWolf().fit(past).score(future)
    assert fitted.mahalanobis(future).mean() == pytest.approx(60, rel=0.15)


def test_a_grid_search_finds_the_factors(returns):
    search = GridSearchCV(FactorCovariance(forecast=None, constant=9), {"latent_factors": [0, 1, 3]}).fit(returns)

    assert search.best_params_ == {"latent_factors": 3}


def test_no_column_is_dropped_in_silence(returns):
    returns.iloc[:290, 3] = np.nan

    assert FactorCovariance().fit(returns).covariance_.shape == (60, 60)
    with pytest.raises(ValueError, match="'A3' has only 10 returns"):
        FactorCovariance(forecast=None).fit(returns)
    with pytest.raises(NotFittedError):
        FactorCovariance().score(returns)
