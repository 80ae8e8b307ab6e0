import multiprocessing
import os
import pickle
import pty
import signal
import subprocess
import sys

import pytest
from numpy.testing import assert_allclose

import homotopy

# Its 3^13 paths take minutes.
LONG = "variables x[13]; for k in 0..13 { x[k]^3 + k*x[(k + 1) % 13]*x[(k + 5) % 13] + x[(k + 2) % 13] = k + 1; }"


def work(system, solver, area):
    return system.solve(area=area), solver.solve_batch(area=[area] * 100)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_workers_take_solvers_and_give_results(method):
    system = homotopy.System("variables x; parameters area; x^2 = area; require x > 0; output twice = 2*x;")
    with multiprocessing.get_context(method).Pool(1) as pool:
        roots, batch = pool.apply_async(work, (system, system.solver(), 9)).get(60)
    assert_allclose([roots.real[0, 0], batch[99].outputs["twice"][0]], [3, 6])
    assert pickle.loads(pickle.dumps(batch))[0].certify().distinct == 2


def test_long_work_shows_progress_lets_threads_run_and_stops_at_ctrl_c():
    program = f"""
import homotopy, signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)  # A job in the background inherits none.
threading.Timer(0.5, print, ["a thread ran"]).start()
try:
    homotopy.solve("{LONG}")
except KeyboardInterrupt:
    print(len(homotopy.solve("variables x; x^5 = 2;")))
"""
    terminal, far_end = pty.openpty()
    child = subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE, stderr=far_end, text=True)
    os.close(far_end)
    try:
        shown = b""
        while b" of 1,594,323 paths" not in shown:
            shown += os.read(terminal, 1000)
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=30)[0] == "a thread ran\n5\n"
    finally:
        child.kill()
