"""The module beside Rust, and beside the peers that are installed: `python hc-python/benches/speed.py [NAME ...]`.

The peers are `pypolsys`, `bertini2`, `poselib` and `ssik` from PyPI, and Debian's `python3-phcpy`.
"""

import contextlib
import statistics
import subprocess
import sys
import tempfile
import timeit
import warnings
from pathlib import Path

import numpy as np
import sympy

import homotopy

CHECKOUT = Path(__file__).resolve().parents[2]
FAMILIES = {
    "2 paths": "variables x, y; parameters r; x^2 + y^2 = r^2; y = x;",
    "8 paths": "variables x, y, z; parameters r; x^2 + y^2 + z^2 = r^2; x*y + z = r/4; x*z - y^2 + r*x = 1/2;",
}


def least(work, repeat=9):
    return min(timeit.repeat(work, number=1, repeat=repeat))


def first():
    command = [sys.executable, "-c", "import homotopy; homotopy.solve('variables x, y; x^2 + y^2 = 1; y = x;').real"]
    times = timeit.repeat(lambda: subprocess.run(command, check=True), number=1, repeat=9)
    print(f"from starting Python to a result: {statistics.median(times):.3f} s")


def call_beside_rust(text):
    command = ["cargo", "bench", "-q", "-p", "hc-python", "--bench", "dynamic", "--", text]
    alone, dropped, kept = map(float, subprocess.check_output(command, cwd=CHECKOUT).split())
    solver, radii = homotopy.System(text).solver(threads=1), np.linspace(1, 2, 2000)
    added = least(lambda: all(solver.solve(r=radius) is not None for radius in radii.tolist())) / len(radii) - alone
    batch = least(lambda: solver.solve_batch(r=radii)) / len(radii)
    ratios = f"{batch / kept:.2f} times Rust's, and {batch / dropped:.2f} times one that drops its results"
    return (
        f"a call adds {added * 1e6:.1f} µs to {alone * 1e6:.1f}. A batch takes {batch * 1e6:.1f} µs, which is {ratios}"
    )


def calls():
    for name, text in FAMILIES.items():
        print(f"{name}: {call_beside_rust(text)}")


def katsura(u):
    n = len(u) - 1
    sums = [sum(u[abs(k)] * u[abs(m - k)] for k in range(m - n, n + 1)) - u[m] for m in range(n)]
    return [*sums, u[0] + 2 * sum(u[1:]) - 1]


UNKNOWNS = sympy.symbols("u:9")


def beside_katsura(name, seconds, roots):
    system = homotopy.System(katsura(UNKNOWNS))
    own = least(lambda: system.solve(threads=1))
    print(
        f"Katsura-8: {len(system.solve())} roots in {own:.4f} s. {name} has {roots} in {seconds / own:.0f} times that"
    )


def pypolsys():
    from pypolsys import polsys, utils

    polsys.init_poly(*utils.fromSympy([sympy.poly(own, UNKNOWNS) for own in katsura(UNKNOWNS)]))
    polsys.init_partition(*utils.make_h_part(len(UNKNOWNS)))
    beside_katsura("pypolsys", least(lambda: polsys.solve(1e-8, 1e-14, 0.0), 1), polsys.myroots.shape[1])


def phcpy():
    equations = [f"{sympy.expand(own)};" for own in katsura(UNKNOWNS)]
    program = f"import time, phcpy.solver as s; t = time.time(); n = len(s.solve({equations}, verbose=False)); print(time.time() - t, n)"
    seconds, roots = subprocess.check_output(["/usr/bin/python3", "-c", program]).split()[-2:]
    beside_katsura("phcpy", float(seconds), int(roots))


def bertini2():
    import bertini

    unknowns, system = [bertini.Variable(str(own)) for own in UNKNOWNS], bertini.System()
    system.add_variable_group(bertini.VariableGroup(unknowns))
    for equation in katsura(unknowns):
        system.add_function(equation)
    found = []
    # It would reuse the records that it keeps of an earlier run.
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        seconds = least(lambda: found.extend(bertini.solve(system, directory=folder)), 1)
    beside_katsura("bertini2", seconds, len(found))


def poselib():
    import poselib

    random, K = np.random.default_rng(0), np.diag([1000.0, 1000.0, 1.0])
    camera = {"model": "SIMPLE_PINHOLE", "width": 0, "height": 0, "params": [1000, 0, 0]}
    scenes = []
    for _ in range(50):
        points = random.uniform([-2, -2, 4], [2, 2, 8], (500, 3))
        views = [
            1000 * own[:, :2] / own[:, 2:] + random.normal(size=(500, 2))
            for own in (points, points + random.normal(size=3) / 2)
        ]
        random.shuffle(views[1][:250])
        scenes.append(views)
    options = {"max_epipolar_error": 3.0, "min_iterations": 32}
    own = least(lambda: [homotopy.relative_pose(*views, K, threshold=3.0) for views in scenes], 3)
    other = least(lambda: [poselib.estimate_relative_pose(*views, camera, camera, options) for views in scenes], 3)
    print(f"relative_pose: {own / len(scenes) * 1e3:.1f} ms. PoseLib takes {other / own:.2f} times that")


def ssik():
    import ssik

    urdf = CHECKOUT / "hc-solvers/examples/arm/cobot.urdf"
    robot, peer = (
        homotopy.Manipulator.from_urdf(urdf, "base", "tool"),
        ssik.Manipulator.from_urdf(urdf, base="base", ee="tool"),
    )
    poses = [robot.forward(joints) for joints in np.random.default_rng(0).uniform(-2, 2, (200, 6))]
    own, other = least(lambda: list(map(robot.solve, poses)), 3), least(lambda: list(map(peer.solve, poses)), 3)
    print(f"Manipulator.solve: {own / len(poses) * 1e6:.0f} µs. ssik's `from_urdf` takes {other / own:.1f} times that")


warnings.simplefilter("ignore", homotopy.IncompleteWarning)
for experiment in first, calls, pypolsys, phcpy, bertini2, poselib, ssik:
    if experiment.__name__ in sys.argv or len(sys.argv) == 1:
        try:
            experiment()
        except (ImportError, subprocess.CalledProcessError) as cause:
            print(f"{experiment.__name__} did not run: {cause}")
