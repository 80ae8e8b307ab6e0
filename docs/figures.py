"""Draws `paths.svg` and `speed.svg`. It needs the Python module and matplotlib."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import homotopy

plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "homotopy", "font.family": "sans-serif"})
BLUE, ORANGE = "#2563a8", "#d9730d"

# Their time over ours, from performance.md.
SPEEDS = {
    "bertini2, Katsura-8": 1900,
    "phcpy, Katsura-8": 1400,
    "Macaulay2, Katsura-12": 245,
    "pypolsys, Katsura-8": 177,
    "PHCpack, its demo systems": 108,
    "MINUS, three views": 107,
    "ssik, a FANUC CRX": 8.7,
    "TRAC-IK, seven joints": 2.0,
    "PoseLib, RANSAC on real images": 1.8,
    "EAIK's closed form, a UR5e": 13 / 72,
    "PoseLib's closed form, P3P": 1 / 12,
}


def save(figure, name):
    figure.savefig(Path(__file__).with_name(name), bbox_inches="tight", metadata={"Date": None, "Creator": None})


def draw_paths():
    text = "variables x; parameters t; t*(0.6 + 0.8i)*(x^5 - 1) + (1 - t)*(x^5 - 4*x^3 + x^2 + 2*x + 3) = 0;"
    solver = homotopy.System(text).solver()
    paths = np.hstack([solver.solve(t=1).points, *(solver.follow(t=t).points for t in np.linspace(1, 0, 120))])
    figure, ax = plt.subplots(figsize=(6.5, 3.6))
    ax.axhline(0, color="0.8", linewidth=1)
    ax.plot(paths.real.T, paths.imag.T, color="0.4")
    ax.plot(paths[:, 0].real, paths[:, 0].imag, "o", color=BLUE, label="the start system's roots, t = 1")
    ax.plot(paths[:, -1].real, paths[:, -1].imag, "s", color=ORANGE, label="your roots, t = 0")
    ax.set(xlabel="real part of x", ylabel="imaginary part", aspect="equal")
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
    save(figure, "paths.svg")


def draw_speeds():
    figure, ax = plt.subplots(figsize=(6, 3.6))
    ratios = np.array(list(SPEEDS.values()))
    bars = ax.barh(list(SPEEDS), ratios - 1, left=1, color=np.where(ratios > 1, BLUE, ORANGE))
    ax.bar_label(bars, [f"{ratio:,g}" if ratio > 1 else f"1/{1 / ratio:.2g}" for ratio in ratios], padding=3)
    ax.set(xscale="log", xlim=(0.02, 6000), xlabel="their time over ours", xticks=[0.1, 1, 10, 100, 1000])
    ax.xaxis.set_major_formatter("{x:g}")
    ax.invert_yaxis()
    ax.spines[["top", "right"]].set_visible(False)
    save(figure, "speed.svg")


draw_paths()
draw_speeds()
