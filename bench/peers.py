"""Run SciPy, scikit-learn and the C peers for the Go program in this folder.

Each line of JSON on standard input gets one on standard output. Arrays are raw
files in the working folder. The Go side chooses the settings and checks the answers.
"""

import ctypes
import json
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy
import sklearn
from numpy._core._multiarray_umath import __cpu_features__ as cpu_features
from scipy import optimize, sparse
from scipy.linalg import blas, lapack
from scipy.sparse.linalg import cg
from sklearn.linear_model import LogisticRegression, Ridge
from threadpoolctl import threadpool_info, threadpool_limits

Json = dict[str, Any]
# A task does what is not timed, and returns the call that is. That gives the
# answer and the number of iterations, or 0 where they are not reported.
Timed = Callable[[], tuple[Any, int]]

ITERATION_LIMIT = 100_000  # so that only the tolerance stops a solver


class Data:
    """The matrix and the vector of one problem."""

    def __init__(self, types: dict[str, str]) -> None:
        arrays = {name: np.fromfile(name, dtype) for name, dtype in types.items()}
        shape = tuple(arrays["shape"])
        self.y: Any = arrays.get("y")
        self.start: Any = arrays.get("start")
        self.lower: Any = arrays.get("lower")
        self.x: Any
        if "indptr" in arrays:
            parts = arrays["data"], arrays["indices"], arrays["indptr"]
            self.x = sparse.csr_array(parts, shape=shape)
        else:
            self.x = arrays["data"].reshape(shape)


def fit(model: Any, x: Any, y: Any) -> Timed:
    def timed() -> tuple[Any, int]:
        model.fit(x, y)
        iterations = 0 if model.n_iter_ is None else int(np.max(model.n_iter_))
        return np.append(model.coef_, model.intercept_), iterations

    return timed


def logistic(data: Data, tol: float, penalty: float, **options: Any) -> Timed:
    c = 1 / (penalty * data.x.shape[0])
    model = LogisticRegression(C=c, tol=tol, max_iter=ITERATION_LIMIT, **options)
    return fit(model, data.x, data.y)


def ridge(data: Data, tol: float, penalty: float, **options: Any) -> Timed:
    # Ridge centres X in place. It is given a copy, so its own need not be timed.
    alpha = penalty * data.x.shape[0]
    model = Ridge(alpha, tol=tol, copy_X=False, max_iter=ITERATION_LIMIT, **options)
    return fit(model, data.x.copy(), data.y)


def conjugate_gradient(data: Data, tol: float, storage: str) -> Timed:
    def timed() -> tuple[Any, int]:
        steps: list[None] = []
        a = data.x.asformat(storage)
        x, _ = cg(a, data.y, rtol=tol, callback=lambda _: steps.append(None))
        return x, len(steps)

    return timed


def upper_by_rows(triangle: Any, lower: bool) -> tuple[Any, int]:
    """Return a view that has the triangle of a Fortran routine above its diagonal."""
    return (triangle.T if lower else triangle), 0


def cholesky(data: Data, _tol: float, lower: bool) -> Timed:
    a = data.x.copy().T
    return lambda: upper_by_rows(
        lapack.dpotrf(a, lower=lower, clean=False, overwrite_a=True)[0], lower
    )


def gram(data: Data, _tol: float, routine: str, lower: bool = False) -> Timed:
    if routine == "matmul":
        return lambda: (data.x.T @ data.x, 0)
    if routine == "dgemm":
        return lambda: (blas.dgemm(1.0, data.x.T, data.x.T, trans_b=True), 0)
    return lambda: upper_by_rows(blas.dsyrk(1.0, data.x.T, lower=lower), lower)


# A model gives the residuals and their Jacobian, as functions of the parameters.
Model = tuple[Callable[[Any], Any], Callable[[Any], Any]]


def peaks(data: Data) -> Model:
    t = data.x.ravel()

    def residuals(b: Any) -> Any:
        u, v = (t - b[3]) / b[4], (t - b[6]) / b[7]
        bumps = b[2] * np.exp(-u * u) + b[5] * np.exp(-v * v)
        return b[0] * np.exp(-b[1] * t) + bumps - data.y

    def jacobian(b: Any) -> Any:
        columns = np.empty((len(b), len(t)))
        columns[0] = np.exp(-b[1] * t)
        columns[1] = -b[0] * t * columns[0]
        for k in (2, 5):
            u = (t - b[k + 1]) / b[k + 2]
            columns[k] = np.exp(-u * u)
            columns[k + 1] = 2 * b[k] / b[k + 2] * columns[k] * u
            columns[k + 2] = columns[k + 1] * u
        return columns.T

    return residuals, jacobian


def saturating(data: Data) -> Model:
    return (
        lambda p: np.tanh(data.x @ p) - data.y,
        lambda p: (1 - np.tanh(data.x @ p) ** 2)[:, None] * data.x,
    )


def smoother(data: Data) -> Model:
    def residuals(x: Any) -> Any:
        r = data.x @ x - data.y
        r[: len(x)] += x * x * x / 10
        return r

    def jacobian(x: Any) -> Any:
        jac = data.x.copy()
        jac.data[: len(x)] += 0.3 * x * x
        return jac

    return residuals, jacobian


def least_squares(data: Data, tol: float, model: str, **options: Any) -> Timed:
    models = {"peaks": peaks, "saturating": saturating, "smoother": smoother}
    residuals, jacobian = models[model](data)
    # A cosine c leaves about c² of f to gain. The other tests are as good as off.
    least = 2 * np.finfo(float).eps
    options.update(ftol=max(tol * tol, least), xtol=least, gtol=least)

    def timed() -> tuple[Any, int]:
        result = optimize.least_squares(residuals, data.start, jacobian, **options)
        return result.x, int(result.njev) - 1

    return timed


def obstacle(data: Data, tol: float) -> Timed:
    def value_and_gradient(x: Any) -> tuple[float, Any]:
        ax = data.x @ x
        return x @ ax / 2 - data.y @ x, ax - data.y

    def timed() -> tuple[Any, int]:
        result = optimize.minimize(
            value_and_gradient,
            data.start,
            jac=True,
            method="L-BFGS-B",
            bounds=optimize.Bounds(data.lower, np.inf),
            options={"gtol": tol, "ftol": 0},
        )
        return result.x, result.nit

    return timed


def in_c(library: str, function: str, start: Any, *args: Any) -> Timed:
    """Call a function of the folder c. It turns a copy of start into the answer.

    That copy is passed in place of the argument that is start.
    """
    call = getattr(ctypes.CDLL(f"./{library}.so"), function)
    x = start.copy()

    def convert(arg: Any) -> Any:
        if isinstance(arg, np.ndarray):
            return (x if arg is start else arg).ctypes.data_as(ctypes.c_void_p)
        return ctypes.c_double(arg) if isinstance(arg, float) else arg

    converted = [convert(arg) for arg in args]

    def timed() -> tuple[Any, int]:
        x[:] = start
        return x, call(*converted)

    return timed


def minpack(data: Data, tol: float, model: str) -> Timed:
    x, p, sizes = np.asfortranarray(data.x), data.start, (len(data.y), len(data.start))
    return in_c("minpack", "fit", p, model == "peaks", *sizes, x, data.y, p, tol)


def liblbfgs(data: Data, tol: float, memory: int) -> Timed:
    x = data.x.ravel()
    return in_c("lbfgs", "minimise", x, len(x), x, memory, tol)


def cholmod(data: Data, _tol: float) -> Timed:
    a, b = data.x, data.y
    return in_c("cholmod", "solve", b, len(b), a.indptr, a.indices, a.data, b)


TASKS: dict[str, Callable[..., Timed]] = {
    task.__name__: task
    for task in (
        *(logistic, ridge, conjugate_gradient, cholesky, gram),
        *(least_squares, obstacle, minpack, liblbfgs, cholmod),
    )
}


def solve(data: Data, request: Json) -> Json:
    timed = TASKS[request["task"]](data, request["tol"], **request["options"])
    limits = {"": None, "blas": {"blas": 1}, "openmp": {"openmp": 1}, "all": 1}
    with threadpool_limits(limits[request["threads"]]):
        start = time.perf_counter()
        for _ in range(request["batch"]):
            answer, iterations = timed()
        seconds = (time.perf_counter() - start) / request["batch"]
    np.ascontiguousarray(answer, np.float64).tofile("answer")
    return {"seconds": seconds, "iterations": iterations}


def better_core_type(in_use: set[str]) -> str:
    """Name the OpenBLAS kernel for this processor, if a lesser one is in use.

    OpenBLAS goes by the processor's model number, which a virtual machine may hide.
    """
    if cpu_features.get("AVX512_SKX"):
        fitting = ["SkylakeX", "Cooperlake", "SapphireRapids"]
    elif cpu_features.get("AVX2") and cpu_features.get("FMA3"):
        fitting = ["Haswell", "Zen"]
    else:
        return ""
    return "" if in_use <= set(fitting) else fitting[0]


def describe() -> Json:
    pools = [p for p in threadpool_info() if p["internal_api"] == "openblas"]
    versions = [
        f"NumPy {np.__version__}",
        f"SciPy {scipy.__version__}",
        f"scikit-learn {sklearn.__version__}",
        *sorted({f"OpenBLAS {p['version']} ({p['architecture']})" for p in pools}),
    ]
    return {
        "versions": ", ".join(versions),
        "coreType": better_core_type({p["architecture"] for p in pools}),
    }


def main() -> None:
    warnings.simplefilter("ignore")  # an answer that has not converged fails the check
    sklearn.set_config(assume_finite=True)
    for line in sys.stdin:
        request, reply = json.loads(line), {}
        if request["do"] == "describe":
            reply = describe()
        elif request["do"] == "load":
            data = Data(request["arrays"])
        else:
            reply = solve(data, request)
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
