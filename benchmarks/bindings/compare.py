"""Times Python and C beside C#, and FactorCov beside scikit-learn's LedoitWolf. See docs/performance.md.

    python3 compare.py PREFIX PRICES [HISTORY...]

PREFIX is where libfactorcov is installed, PRICES has 505 days with no gaps, and each HISTORY is a longer file to
backtest on. The languages take turns, so that a slow spell of the machine falls on all of them.
"""

import math
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.covariance import LedoitWolf

import factorcov
from factorcov.sklearn import FactorCovariance

HERE = Path(__file__).resolve().parent
THREADS, CHECKS = 2, 1 << 16
WINDOW, STEP = 504, 21

FIRST_FIT = """
import sys, time, warnings, numpy
returns = numpy.fromfile(sys.argv[1]).reshape(504, -1)
warnings.simplefilter("ignore")
start = time.perf_counter()
import factorcov
factorcov.fit(returns)
print(time.perf_counter() - start)
"""

Round = Callable[[], list[float]]


def read_returns(path: str) -> Any:
    return pd.read_csv(path, index_col=0, parse_dates=True).pct_change(fill_method=None).iloc[1:]


def start_peer(command: list[Any], folder: Path) -> Callable[[str], Round]:
    peer: Any = subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def ask(work: str) -> list[float]:
        print(work, file=peer.stdin, flush=True)
        return [float(figure) for figure in peer.stdout.readline().split()]

    return lambda work: lambda: ask(work)


def timed(work: Callable[[], Any], figure: Callable[[Any], float]) -> Round:
    def one() -> list[float]:
        start = time.perf_counter()
        answer = work()
        return [time.perf_counter() - start, figure(answer)]

    return one


def take_turns(title: str, unit: float, count: int, rivals: dict[str, Round]) -> None:
    """Each gives its seconds, and a figure that shows that it did the same work. As many rounds warm C# up first."""
    rounds = [[rival() for rival in rivals.values()] for _ in range(2 * count)][count:]
    if not all(math.isclose(figure, rounds[0][0][1], rel_tol=1e-9) for each in rounds for _, figure in each):
        raise SystemExit(f"{title}: the results differ: {rounds[0]}")
    medians = [statistics.median(each[k][0] for each in rounds) / unit for k in range(len(rivals))]
    print(title)
    for name, median in zip(rivals, medians):
        print(f"  {name:42}{median:8.1f}{median / medians[0]:7.2f} times{median - medians[0]:+8.1f}")


def save_inputs(returns: Any, folder: Path) -> None:
    """A book that holds every asset, with ten orders working."""
    model = factorcov.fit(returns, forecast=1)
    book, amounts = factorcov.Book(model), np.random.default_rng(1).normal(size=len(model.assets))
    for order, (asset, amount) in enumerate(zip(model.assets, amounts)):
        book.trade(asset, amount)
        if order < 10:
            book.record(order, asset, amount)
    model.save(folder / "model.fcov")
    book.save(folder / "book.fcbk")
    np.ascontiguousarray(returns).tofile(folder / "returns.bin")


def compare_languages(prefix: Path, prices: str, folder: Path) -> None:
    returns = read_returns(prices)
    save_inputs(returns, folder)
    subprocess.run(["cc", "-O2", "-Wall", "-Wextra", "-Werror", HERE / "peer.c", f"-I{prefix}/include", "-pthread",
                    f"-L{prefix}/lib", f"-Wl,-rpath,{prefix}/lib", "-lfactorcov", "-o", folder / "peer"], check=True)
    subprocess.run(["dotnet", "build", "-c", "Release", "-v", "quiet", "--disable-build-servers",
                    HERE.parent / "FactorCov.Benchmarks"], check=True, stdout=subprocess.DEVNULL)
    program = HERE.parent / "FactorCov.Benchmarks/bin/Release/net10.0/FactorCov.Benchmarks.dll"
    csharp = start_peer(["dotnet", program, "bindings-peer", Path(prices).resolve(), folder], folder)
    c = start_peer([folder / "peer"], folder)

    def python(values: Any, forecast: int | None) -> Round:
        frame = pd.DataFrame(values, returns.index, returns.columns, copy=False)
        return timed(lambda: factorcov.fit(frame, forecast=forecast, threads=THREADS),
                     lambda model: float(model.variances().iloc[0]))

    for name, forecast in (("forecast", 21), ("average", None)):
        take_turns(f"A warm {name} of {returns.shape[1]:,} assets on {THREADS} threads, ms", 1e-3, 60, {
            "C#, into its workspace and storage": csharp(name),
            "Python, a DataFrame stored by column": python(np.asfortranarray(returns), forecast),
            "Python, a slice of one, as iloc gives": python(returns.to_numpy(), forecast),
            "C#, FactorModel.Fit": csharp(f"{name} anew"),
            "Python, a DataFrame stored by row": python(np.ascontiguousarray(returns), forecast),
        })
    take_turns("An order check, ns", 1e-9 * CHECKS, 500, {"C#": csharp("check"), "C": c("check")})
    for work in ("beside refits", "beside loads"):
        collections, paused, slowest = c(work)()
        print(f"Checks from C for 5 s {work}: {collections:.0f} collections took {1e3 * paused:.1f} ms in all, and "
              f"the slowest check {1e3 * slowest:.2f} ms.")
    command = [sys.executable, "-c", FIRST_FIT, str(folder / "returns.bin")]
    firsts = [float(subprocess.check_output(command)) for _ in range(9)]
    print(f"The import and a first forecast, on one thread: {statistics.median(firsts):.3f} s, "
          f"and at most {max(firsts):.3f} s.")


def estimators(**options: Any) -> dict[str, Any]:
    return {
        "LedoitWolf": LedoitWolf(**options),
        "FactorCovariance": FactorCovariance(threads=THREADS, **options),
        "FactorCovariance, the average": FactorCovariance(forecast=None, threads=THREADS, **options),
    }


def compare_times(prices: str) -> None:
    values = read_returns(prices).to_numpy()
    print(f"{'Fit, ms':44}{'covariance_':>12}{'and precision_':>16}")
    for name in estimators():
        rounds = (timed(lambda: estimators(store_precision=both)[name].fit(values), lambda _: 0)
                  for both in (False, True))
        alone, both = (1e3 * statistics.median(one()[0] for _ in range(3)) for one in rounds)
        print(f"  {name:42}{alone:12,.0f}{both:16,.0f}")


def compare_volatilities(history: str) -> None:
    """The portfolio of least variance, refitted every month. LedoitWolf takes no gaps, so all get complete assets."""
    values = read_returns(history).dropna(axis=1).to_numpy()
    print(f"{Path(history).name}, {values.shape[1]:,} assets: volatility out of sample, and its bias")
    for name, estimator in estimators(store_precision=False).items():
        earned, surprises = [], []
        for day in range(WINDOW, len(values), STEP):
            weights = np.linalg.solve(estimator.fit(values[day - WINDOW:day]).covariance_, np.ones(values.shape[1]))
            earned.append(values[day:day + STEP] @ weights / weights.sum())
            surprises.append(earned[-1] * math.sqrt(weights.sum()))
        volatility, bias = (math.sqrt(np.mean(np.concatenate(each) ** 2)) for each in (earned, surprises))
        print(f"  {name:42}{volatility * math.sqrt(252):8.2%}{bias:7.2f}")


def main() -> None:
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    warnings.simplefilter("ignore", factorcov.FitWarning)
    with tempfile.TemporaryDirectory() as folder:
        compare_languages(Path(sys.argv[1]).resolve(), sys.argv[2], Path(folder))
    compare_times(sys.argv[2])
    for history in sys.argv[3:]:
        compare_volatilities(history)


if __name__ == "__main__":
    main()
