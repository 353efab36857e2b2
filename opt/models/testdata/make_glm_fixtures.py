"""Record weighted fits, Poisson fits and standard errors for the Go tests.

Run it from anywhere, with scikit-learn and statsmodels installed:

    python opt/models/testdata/make_glm_fixtures.py

It draws small seeded tables, fits them, and rewrites glm_fixtures.json with both.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import sklearn
import statsmodels.api as sm
from numpy.typing import NDArray
from sklearn.linear_model import LogisticRegression, PoissonRegressor, Ridge

Array = NDArray[np.floating[Any]]
Record = dict[str, Any]

ROWS = 80
LAMBDA = 0.05
MODELS = ["ridge", "logistic", "softmax", "poisson"]


def draw() -> dict[str, Array]:
    """Return columns in unlike units, a target for each model, and row weights."""
    rng = np.random.default_rng(1)
    unit = rng.normal(size=(ROWS, 3))
    score = unit @ [0.8, -0.5, 0.3]
    exposure = rng.uniform(0.5, 20, ROWS).round(1)
    return {
        "x": (unit * [1, 50, 0.02] + [0, 300, 1]).round(4),
        "ridge": (5 + score + rng.normal(size=ROWS)).round(3),
        "logistic": 1.0 * (score + rng.logistic(size=ROWS) > 0),
        "softmax": 1.0 * np.digitize(score + rng.logistic(size=ROWS), [-0.7, 0.7]),
        "poisson": 1.0 * rng.poisson(exposure * np.exp(score - 1)),
        "exposure": exposure,
        "weights": 1.0 * rng.integers(0, 5, ROWS),
    }


def by_scikit_learn(model: str, data: dict[str, Array], weights: Array) -> Record:
    """Fit with a penalty. An exposure is a rate with more weight, in scikit-learn."""
    x, y, total = data["x"], data[model], weights.sum()
    newton = {"solver": "newton-cholesky", "tol": 1e-13}
    if model == "ridge":
        estimator = Ridge(alpha=total * LAMBDA, solver="svd")
    elif model == "poisson":
        y, weights = y / data["exposure"], weights * data["exposure"]
        estimator = PoissonRegressor(alpha=LAMBDA * total / weights.sum(), **newton)
    else:
        estimator = LogisticRegression(C=1 / (total * LAMBDA), **newton)
    fit = estimator.fit(x, y, sample_weight=weights)
    return {
        "lambda": LAMBDA,
        "variables": np.append(fit.coef_, fit.intercept_).tolist(),
        "score": fit.score(x, y, sample_weight=weights),
    }


def multinomial(x: Array, y: Array, counts: Array) -> tuple[Array, Array]:
    """Fit against the first class, then centre the classes as package models does."""
    rows = np.repeat(np.arange(len(y)), counts.astype(int))
    fit = sm.MNLogit(y[rows], x[rows]).fit(disp=0, tol=1e-10)
    n, k = x.shape[1], fit.params.shape[1] + 1
    centre = np.kron((np.eye(k) - 1 / k)[:, 1:], np.eye(n))
    index = np.arange(k * n).reshape(k, n)
    centre = centre[np.append(index[:, :-1], index[:, -1])]  # intercepts last
    return centre @ fit.params.T.ravel(), centre @ fit.cov_params() @ centre.T


def converged(glm: Any) -> Any:
    """Fit twice, since the covariance is that of the iterate before the last."""
    return glm.fit(start_params=glm.fit(tol=1e-13).params, tol=1e-13)


def by_statsmodels(model: str, data: dict[str, Array], weights: Array) -> Record:
    kept = weights > 0
    x = sm.add_constant(data["x"], prepend=False)[kept]
    y, weights, dispersion = data[model][kept], weights[kept], 1.0
    if model == "softmax":
        variables, covariance = multinomial(x, y, weights)
    else:
        if model == "ridge":
            fit = sm.WLS(y, x, weights).fit()
            dispersion = fit.scale
        elif model == "poisson":
            exposure, family = data["exposure"][kept], sm.families.Poisson()
            glm = sm.GLM(y, x, family, exposure=exposure, freq_weights=weights)
            fit = converged(glm)
            dispersion = fit.pearson_chi2 / fit.df_resid
        else:
            glm = sm.GLM(y, x, sm.families.Binomial(), freq_weights=weights)
            fit = converged(glm)
        variables, covariance = fit.params, fit.cov_params()
    return {
        "lambda": 0,
        "variables": variables.tolist(),
        "covariance": covariance.ravel().tolist(),
        "dispersion": dispersion,
    }


def fits(data: dict[str, Array]) -> Iterator[Record]:
    for model in MODELS:
        for weighted in (False, True):
            weights = data["weights"] if weighted else np.ones(ROWS)
            for peer in (by_scikit_learn, by_statsmodels):
                case = {"model": model, "weighted": weighted}
                yield case | peer(model, data, weights)


def main() -> None:
    data = draw()
    versions = f"scikit-learn {sklearn.__version__}, statsmodels {sm.__version__}"
    columns = ",\n  ".join(
        f'"{name}": {json.dumps(v.ravel().tolist())}' for name, v in data.items()
    )
    records = ",\n  ".join(json.dumps(fit) for fit in fits(data))
    Path(__file__).with_name("glm_fixtures.json").write_text(
        f'{{\n "versions": "{versions}",\n "data": {{\n  {columns}\n }},\n'
        f' "fits": [\n  {records}\n ]\n}}\n'
    )


if __name__ == "__main__":
    main()
