"""Threads, signals and fork. Each script runs in an interpreter of its own."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
# It only ends a script that hangs.
GUARD_SECONDS = 600
PRELUDE = """
import airtime, multiprocessing, numpy as np, os, signal, threading
random = np.random.default_rng(0)
hard = np.triu(random.random((600, 600)) < 0.05, 1)
signals = np.where(np.eye(300), -50, random.uniform(-100, -75, (300, 300)))
"""


def printed_by(*arguments):
    words = [sys.executable, *map(str, arguments)]
    done = subprocess.run(words, capture_output=True, text=True, timeout=GUARD_SECONDS, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    "endless",
    [
        "airtime.mwis(hard, time_limit=None)",
        "airtime.MwisSolver(hard).solve(time_limit=None)",
        "airtime.color(hard, gap=0, time_limit=None)",
        "airtime.best_slot(signals, time_limit=None)",
        "airtime.schedule(random.uniform(0, 3e3, (900, 2)), gateways=60, gap=0, time_limit=1e9)",
    ],
)
def test_another_thread_can_run_and_interrupt(endless):
    script = f"""
# A job started in the background inherits an ignored SIGINT.
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    {endless}
except KeyboardInterrupt:
    print(airtime.mwis(np.zeros((2, 2))).weight)
"""
    assert printed_by("-c", PRELUDE + script) == "2\n"


def test_it_works_after_fork():
    script = """
small = hard[:90, :90]
solver = airtime.MwisSolver(small)
def work(seed):
    result = airtime.schedule(airtime.generate(32, seed=seed), routing="shortest", gap=0)
    weights = np.random.default_rng(seed).integers(1, 99, 90)
    on_highs = airtime.mwis(small, weights, solver="cliques").weight
    return result, round(result.value, 3), solver.solve(weights).weight, on_highs
before = [work(seed) for seed in range(4)]
with multiprocessing.get_context("fork").Pool(2) as pool:
    after = pool.map(work, range(4))
assert all(airtime.verify(result).proved and one == other for result, _, one, other in after)
print([each[1:] for each in before] == [each[1:] for each in after])
"""
    assert printed_by("-c", PRELUDE + script) == "True\n"


def test_threads_share_a_solver():
    script = """
from concurrent.futures import ThreadPoolExecutor
solver = airtime.MwisSolver(hard[:80, :80])
weights = random.integers(1, 99, (200, 80))
alone = [solver.solve(each).weight for each in weights]
print(alone == [best.weight for best in ThreadPoolExecutor(4).map(solver.solve, weights)])
"""
    assert printed_by("-c", PRELUDE + script) == "True\n"


def test_back_pressure_example():
    printed = printed_by(ROOT / "crates/python/examples/back_pressure.py")
    exact, greedy = map(int, re.findall(r"backlog of (\d+)", printed))
    assert 0 < exact < greedy


def test_distance_example():
    printed = printed_by(ROOT / "crates/python/examples/distance_from_best.py")
    median, worst, best = map(float, re.findall(r"([\d.]+)%", printed))
    assert 0 < worst <= median < 100 and best <= 100


def test_the_code_in_the_manual_runs(tmp_path, monkeypatch):
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    code = "".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    (tmp_path / "data").symlink_to(ROOT / "data")
    monkeypatch.chdir(tmp_path)
    assert "optimal" in printed_by("-c", code)
