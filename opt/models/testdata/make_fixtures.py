"""Record the fits of scikit-learn and NumPy that the Go tests compare against.

Run it from anywhere, with scikit-learn installed:

    python opt/models/testdata/make_fixtures.py

It reads the bundled data sets and the public files in $OPTLAB_DATA (see
docs/accuracy.md), and rewrites fixtures.json. Only fitted values are recorded.
"""

import csv
import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import sklearn
from numpy.typing import NDArray
from scipy.io import mmread
from sklearn.datasets import load_svmlight_file
from sklearn.linear_model import LinearRegression, LogisticRegression, Ridge

Array = NDArray[np.float64]
Data = tuple[Array, Array]

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[2]
DATA = ROOT / (os.environ.get("OPTLAB_DATA") or "../shared/data")

# The degree of each NIST polynomial; Longley has six columns of its own.
NIST_DEGREES = {"Norris": 1, "Pontius": 2, "Filip": 10, "Longley": 1} | {
    f"Wampler{k}": 5 for k in range(1, 6)
}


def last_is_target(path: Path, delimiter: str = ",") -> Data:
    table = np.loadtxt(path, delimiter=delimiter, skiprows=1)
    return table[:, :-1], table[:, -1]


def bundled(name: str) -> Data:
    return last_is_target(ROOT / "datasets" / "data" / f"{name}.csv")


def libsvm(name: str) -> Data:
    x, y = load_svmlight_file(str(DATA / "libsvm" / name))
    return x.toarray(), y


def matrix_market(name: str) -> Data:
    """Return the matrix with the target 1, 2, 3, …, since the file has none."""
    x = mmread(DATA / "mtx" / name).toarray().astype(float)
    return x, np.arange(1.0, len(x) + 1)


def labelled(rows: list[list[str]], target: int, features: slice) -> Data:
    """Number the text labels in alphabetical order."""
    _, y = np.unique([row[target] for row in rows], return_inverse=True)
    return np.array([row[features] for row in rows], dtype=float), y.astype(float)


def read_csv(name: str) -> list[list[str]]:
    with (DATA / "csv" / name).open(newline="") as file:
        return list(csv.reader(file))


def penguins() -> Data:
    """Return the species against the four measurements, where all were made."""
    rows = [row for row in read_csv("penguins.csv")[1:] if "NA" not in row[2:6]]
    return labelled(rows, 0, slice(2, 6))


def cases() -> Iterator[tuple[str, Data, str, list[float]]]:
    yield "diabetes", bundled("diabetes"), "ridge", [0, 0.01, 1]
    yield "longley", bundled("longley"), "ridge", [0, 0.1]
    yield "breast_cancer", bundled("breast_cancer"), "logistic", [1e-4, 0.01, 1]
    yield "iris", bundled("iris"), "softmax", [1e-4, 0.01]
    yield "heart_scale", libsvm("heart_scale"), "logistic", [0, 0.01]
    yield "agaricus", libsvm("agaricus.txt.train"), "logistic", [1e-4]
    yield "housing_scale", libsvm("housing_scale"), "ridge", [0, 0.01]
    wine = last_is_target(DATA / "csv" / "winequality-red.csv", ";")
    yield "wine", wine, "ridge", [0, 0.01]
    yield "wine", wine, "softmax", [0.01]
    yield "penguins", penguins(), "softmax", [0.01]
    yield "wdbc", labelled(read_csv("wdbc.data"), 1, slice(2, None)), "logistic", [0.01]
    yield "ash219", matrix_market("ash219.mtx"), "ridge", [0, 0.01]
    yield "west0067", matrix_market("west0067.mtx"), "ridge", [0, 0.01]


def estimator(model: str, penalty: float) -> Any:
    """Return the most accurate estimator for a penalty of mλ on the summed loss."""
    if model != "ridge":
        c = 1 / penalty if penalty else np.inf
        return LogisticRegression(C=c, solver="newton-cholesky", tol=1e-12)
    return (
        Ridge(alpha=penalty, solver="svd") if penalty else LinearRegression(tol=1e-12)
    )


def fits() -> Iterator[dict[str, Any]]:
    for name, (x, y), model, lambdas in cases():
        for lam in lambdas:
            fit = estimator(model, len(y) * lam).fit(x, y)
            yield {
                "data": name,
                "model": model,
                "lambda": lam,
                "weights": fit.coef_.ravel().tolist(),
                "intercepts": np.ravel(fit.intercept_).tolist(),
                "score": fit.score(x, y),
            }


def lstsq_digits(name: str, degree: int) -> float:
    """Return the correct digits in the worst coefficient from NumPy's lstsq."""
    lines = (DATA / "nist-linear" / f"{name}.dat").read_text().splitlines()
    certified = np.array(
        [float(line.split()[1]) for line in lines[:60] if re.match(r"\s*B\d+\s", line)]
    )
    table = np.loadtxt(lines[60:])
    columns = [table[:, 1:] ** k for k in range(1, degree + 1)]
    x = np.hstack([np.ones((len(table), 1)), *columns])
    found = np.linalg.lstsq(x, table[:, 0])[0]
    worst = np.max(np.abs(found / certified - 1))
    return round(float(np.log10(1 / np.clip(worst, 1e-15, 1))), 2)


def main() -> None:
    versions = f"scikit-learn {sklearn.__version__}, NumPy {np.__version__}"
    digits = {name: lstsq_digits(name, k) for name, k in NIST_DEGREES.items()}
    records = ",\n  ".join(json.dumps(fit) for fit in fits())
    (HERE / "fixtures.json").write_text(
        f'{{\n "versions": "{versions}",\n "lstsqDigits": {json.dumps(digits)},\n'
        f' "fits": [\n  {records}\n ]\n}}\n'
    )


if __name__ == "__main__":
    main()
