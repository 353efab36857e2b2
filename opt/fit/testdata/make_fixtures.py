"""Records what lmfit, statsmodels, SciPy and scikit-learn make of seeded data.

    pip install lmfit statsmodels scikit-learn
    python opt/fit/testdata/make_fixtures.py

The peers are started near the truth. fixtures_test.go fits the same data with no start.
"""

import json
from importlib.metadata import version
from pathlib import Path
from typing import Any

import lmfit
import numpy as np
import statsmodels.api as sm
from scipy import optimize, stats
from sklearn.linear_model import PoissonRegressor
from statsmodels.base.model import GenericLikelihoodModel

rng = np.random.default_rng(11)
tables: dict[str, dict[str, list[float]]] = {}
cases: list[dict[str, Any]] = []


def table(name: str, **columns: Any) -> list[Any]:
    """Keeps the columns, rounded to six digits, and returns them as kept."""
    tables[name] = {
        key: [float(f"{v:.6g}") for v in column] for key, column in columns.items()
    }
    return [np.array(column) for column in tables[name].values()]


def record(
    peer: str,
    data: str,
    model: str,
    names: str,
    values: Any,
    errors: Any = None,
    **more: Any,
) -> None:
    case = {
        "peer": peer,
        "data": data,
        "model": model,
        "values": dict(zip(names.split(), values, strict=True)),
    }
    if errors is not None:
        case["errors"] = dict(zip(names.split(), errors, strict=True))
    cases.append(case | more)


def decay(t: Any, a: float, b: float, c: float) -> Any:
    return a * np.exp(-b * t) + c


def curves() -> None:
    t = np.linspace(0, 12, 40)
    sd = 0.05 + 0.03 * t
    y = decay(t, 5, 0.4, 1) + sd * rng.normal(size=40)
    wild = y + np.where(np.arange(40) % 9 == 4, 6, 0)
    t, y, sd, wild = table("decay", t=t, y=y, sd=sd, wild=wild)
    model, right = lmfit.Model(decay), "a*exp(-b*t) + c"
    tight = {"xtol": 1e-14, "ftol": 1e-14}
    for options, ours in [
        ({}, {}),
        ({"weights": 1 / sd}, {"weights": "1/sd^2"}),
        ({"weights": 1 / sd, "scale_covar": False}, {"known": "sd"}),
    ]:
        r = model.fit(y, t=t, a=5, b=0.4, c=1, fit_kws=tight, **options)
        p = r.params.values()
        more = {
            "rss": r.chisqr,
            "band": list(r.eval_uncertainty(t=t[::8], sigma=0.95, dscale=1e-4)),
        } | ours
        if "known" in ours:
            del more["band"]  # lmfit uses Student's t even for known errors
        else:
            limits = r.conf_interval(sigmas=[0.95])
            more["profiles"] = {
                name: [found[0][1], found[-1][1]] for name, found in limits.items()
            }
        record(
            "lmfit",
            "decay",
            "y ~ " + right,
            "a b c",
            [v.value for v in p],
            [v.stderr for v in p],
            **more,
        )
    for loss in ["huber", "soft_l1", "cauchy"]:
        r = optimize.least_squares(
            lambda p: decay(t, *p) - wild,
            [5, 0.4, 1],
            loss=loss,
            f_scale=0.3,
            gtol=1e-14,
            **tight,
        )
        record("SciPy", "decay", "wild ~ " + right, "a b c", r.x, loss=loss, scale=0.3)


def regressions() -> None:
    u, v, w = rng.uniform(0, 10, 60), rng.normal(2000, 10, 60), rng.integers(1, 5, 60)
    y = 3 + 2 * u - 0.1 * v + rng.standard_t(2, 60)
    n = rng.poisson(np.exp(0.5 + 0.2 * u - 0.02 * (v - 2000)))
    u, v, w, y, n, hit = table(
        "plane", u=u, v=v, w=w, y=y, n=n, hit=rng.uniform(size=60) < u / 10
    )
    x, line = np.column_stack([np.ones(60), u, v]), "(a + b*u + c*v)"
    r = sm.WLS(y, x, weights=w).fit()
    record(
        "statsmodels",
        "plane",
        "y ~ " + line,
        "a b c",
        r.params,
        r.bse,
        weights="w",
        rss=r.ssr,
        logLikelihood=r.llf,
    )
    r = sm.RLM(y, x, M=sm.robust.norms.HuberT()).fit(
        conv="coefs", tol=1e-13, maxiter=500
    )
    record(
        "statsmodels", "plane", "y ~ " + line, "a b c", r.params, r.bse, loss="huber"
    )
    poisson = f"n*{line} - exp{line} - lgamma(n+1)"
    r = sm.GLM(n, x, family=sm.families.Poisson()).fit(tol=1e-13)
    record(
        "statsmodels",
        "plane",
        poisson,
        "a b c",
        r.params,
        r.bse,
        logLikelihood=r.llf,
        aic=r.aic,
    )
    r = sm.GLM(n, x, family=sm.families.Poisson(), freq_weights=w).fit(tol=1e-13)
    record(
        "statsmodels",
        "plane",
        poisson,
        "a b c",
        r.params,
        r.bse,
        weights="w",
        logLikelihood=r.llf,
    )
    r = PoissonRegressor(alpha=0, solver="newton-cholesky", tol=1e-12).fit(
        x[:, 1:], n, sample_weight=w
    )
    record(
        "scikit-learn", "plane", poisson, "a b c", [r.intercept_, *r.coef_], weights="w"
    )
    r = sm.Logit(hit, x).fit(disp=0, tol=1e-13)
    record(
        "statsmodels",
        "plane",
        f"hit*{line} - log1p(exp{line})",
        "a b c",
        r.params,
        r.bse,
        logLikelihood=r.llf,
    )


def maximise(
    data: str, model: str, names: str, start: list[float], log_density: Any
) -> None:
    class Likelihood(GenericLikelihoodModel):
        def loglikeobs(self, params: Any) -> Any:
            return log_density(*params)

    peer = Likelihood(log_density(*start), extra_params_names=names.split())
    r = peer.fit(
        start_params=start, method="nm", xtol=1e-11, ftol=1e-13, maxiter=5000, disp=0
    )
    record("statsmodels", data, model, names, r.params, r.bse, logLikelihood=r.llf)


def distributions() -> None:
    life = 900 * rng.weibull(1.8, 80)
    x, g, t, failed = table(
        "lives",
        x=life,
        g=rng.gamma(2.5, 40, 80),
        t=np.minimum(life, 1000),
        failed=life < 1000,
    )
    weibull = stats.weibull_min
    maximise(
        "lives",
        "log(k/s) + (k-1)*log(x/s) - (x/s)^k",
        "k s",
        [1.8, 900],
        lambda k, s: weibull.logpdf(x, k, 0, s),
    )
    maximise(
        "lives",
        "if(failed, log(k/s) + (k-1)*log(t/s), 0) - (t/s)^k",
        "k s",
        [1.8, 900],
        lambda k, s: np.where(
            failed, weibull.logpdf(t, k, 0, s), weibull.logsf(t, k, 0, s)
        ),
    )
    gamma = "(k-1)*log(g) - g/s - k*log(s) - lgamma(k)"
    maximise(
        "lives", gamma, "k s", [2.5, 40], lambda k, s: stats.gamma.logpdf(g, k, 0, s)
    )


def main() -> None:
    curves()
    regressions()
    distributions()
    versions = {
        name: version(name)
        for name in ["lmfit", "statsmodels", "scipy", "scikit-learn"]
    }
    lines = ",\n".join(json.dumps(case) for case in cases)
    text = f'{{"versions": {json.dumps(versions)},\n"tables": {json.dumps(tables)},\n"cases": [\n{lines}\n]}}\n'
    Path(__file__).with_name("fixtures.json").write_text(text)


if __name__ == "__main__":
    main()
