import pickle
from decimal import Decimal, getcontext

import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose

import homotopy

x, y, r = sympy.symbols("x y r")
CIRCLE = "variables x, y; parameters r, centre[2]; (x - centre[0])^2 + (y - centre[1])^2 = r^2; y = centre[1];"


def first(roots):
    return np.sort(roots.real[:, 0])


def test_a_polynomial_has_numpys_roots_and_their_multiplicities():
    roots = homotopy.solve("variables x; (x^3 - 2*x + 5)*(x - 1)^2 = 0;")
    assert_allclose(
        np.sort_complex(roots.points[roots.multiplicities == 1, 0].round(12)), np.sort_complex(np.roots([1, 0, -2, 5]))
    )
    assert_allclose(roots.points[roots.multiplicities == 2], [[1]])
    assert (len(roots), roots.failed, roots.is_counted, roots.real.shape) == (4, 0, True, (2, 1))
    assert homotopy.solve("variables x; x^2 = -1;").real.shape == (0, 1)


def test_every_way_to_give_parameters_agrees():
    system = homotopy.System(CIRCLE)
    for solve in system.solve, system.solver().solve, system.solver().settle:
        for roots in solve(r=2, centre=(1, 5)), solve([2, 1, 5]), solve({r: np.float32(2)}, centre=np.array([1, 5])):
            assert_allclose(first(roots), [-1, 3])
    assert_allclose(np.sort(system.solve(r=2j, centre=[0, 0]).points[:, 0].imag), [-2, 2])
    assert_allclose(first(homotopy.System("variables x; parameters seed; x = seed;").solve({"seed": 3})), [3])


def test_a_batch_broadcasts_and_follow_keeps_the_order():
    solver, radii = homotopy.System(CIRCLE).solver(), np.linspace(1, 2, 20_000)
    batch = solver.solve_batch(r=radii, centre=[1, 0])
    assert_allclose([first(roots) for roots in batch], np.transpose([1 - radii, 1 + radii]), atol=1e-12)
    assert len(batch[-3:]) == 3 and len(solver.solve_batch(r=[], centre=[0, 0])) == 0
    assert_allclose(first(solver.solve_batch(np.asfortranarray([[2, 1, 5], [1, 0, 0]]))[0]), [-1, 3])
    before = solver.solve(r=1, centre=[0, 0]).real
    assert_allclose(solver.follow(r=1.01, centre=[0, 0]).real, 1.01 * before, atol=1e-12)


def test_files_and_start_files(checkout, tmp_path):
    boon = homotopy.System.from_file(checkout / "systems/boon.phc")
    proof = boon.solve().certify()
    assert (proof.distinct, proof.real, proof.proved.all()) == (8, 8, True)
    assert list(boon.certify([boon.solve().real[0], np.zeros(6)]).proved) == [True, False]

    system = homotopy.System(CIRCLE)
    system.solver(like={"r": [1, 2], "centre": [[0, 1], [1, 0]]}).save(tmp_path / "a.start")
    assert_allclose(first(system.solver(tmp_path / "a.start").solve([2, 1, 5])), [-1, 3])
    with pytest.raises(ValueError, match="a.start.*other equations"):
        homotopy.System("variables x; parameters a; x^2 = a;").solver(tmp_path / "a.start")
    with pytest.raises(FileNotFoundError):
        system.solver().save(tmp_path / "none/a.start")


def test_sympys_numbers_stay_exact():
    getcontext().prec = 60
    roots = homotopy.solve([3 * x**2 - sympy.Rational(1, 7)], digits=50)
    assert abs(max(row[0][0] for row in roots.digits) - (Decimal(1) / 21).sqrt()) < Decimal("1e-49")
    tiny = sympy.Rational(1, 10**40)
    assert list(homotopy.solve(sympy.expand((x - 1) * (x - 1 - tiny))).multiplicities) == [1, 1]
    assert list(homotopy.solve(sympy.expand((x - sympy.sqrt(2) * sympy.pi) ** 2)).multiplicities) == [2]
    assert list(homotopy.solve(x**2 - 0.2 * x + 0.01).multiplicities) == [2]


def test_sympys_other_forms():
    theta, odd, x10, x2 = sympy.symbols(r"\theta sin x10 x2")
    assert_allclose(first(homotopy.solve([sympy.Eq(sympy.cot(theta), 1), theta > 0])), [np.pi / 4])
    assert_allclose(homotopy.solve(sympy.Eq(sympy.Matrix([odd + y, odd - y]), sympy.Matrix([3, 1]))).real, [[2, 1]])
    assert homotopy.System([x10 - 1, sympy.Poly(x2 - sympy.E + sympy.I)]).variables == ("x2", "x10")
    assert_allclose(homotopy.solve(sympy.Symbol("p", positive=True) ** 2 - 4).real, [[2]])
    assert_allclose(homotopy.solve([1 / x - 4e-30, sympy.sqrt(y) - 3], [y, x]).real, [[9, 2.5e29]])
    v = sympy.IndexedBase("v")
    assert_allclose(homotopy.System([v[0] - v[1]], [v[0]], [v[1]]).solve({v[1]: 2}).real, [[2]])


def test_an_optimum_and_its_multiplier():
    best = homotopy.solve([x + y <= 1], minimize=(x - 2) ** 2 + y**2).optimum
    assert best.status == "attained"
    assert_allclose([*best.point, best.cost, *best.multipliers.values()], [1.5, -0.5, 0.5, 1])
    assert list(best.multipliers) == ["x + y <= 1"]
    assert homotopy.solve(maximize=x**3).optimum.status is homotopy.OptimumStatus.UNBOUNDED


def test_curves():
    with pytest.warns(homotopy.IncompleteWarning, match="curve") as caught:
        homotopy.solve([x * (x - 1), x * y])
    assert caught[0].filename == __file__
    parts = homotopy.decompose((x**2 + y**2 - 1) * (y - 2))
    assert [(own.dimension, own.degree) for own in parts.components] == [(1, 2), (1, 1)]
    assert list(parts.contain([0.6, 0.8])) == [True, False]
    assert_allclose(parts.nearest([0.3, 0.4]), [0.6, 0.8], atol=1e-7)
    assert len(parts.real_points()) == len(parts.plot(bounds={x: (-3, 3)}).lines) == 2
    assert pickle.loads(pickle.dumps(parts)).components[0].degree == 2


def test_results_show_themselves():
    roots = homotopy.solve([sympy.Symbol("<b>$") - 2, y**2 - 4, y > 0])
    assert repr(roots).splitlines() == ["2 roots, 1 real", "<b>$   y", "   2   2", "   2  -2"]
    assert "<th>&lt;b&gt;$</th>" in roots._repr_html_()
    ax = roots.plot()
    ax.figure.canvas.draw()
    assert_allclose(ax.collections[0].get_offsets(), [[2, 2]])
    assert len(repr(homotopy.solve(x**50 - 1)).splitlines()) == 23


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: homotopy.solve("variables x;\nx = b;"), "line 2, column 5: unknown name `b`"),
        (lambda: homotopy.solve([sympy.besselj(0, x)]), "besselj is not supported"),
        (lambda: homotopy.solve([y - 1, sympy.exp(x) - y]), r"in -y \+ exp\(x\): "),
        (lambda: homotopy.solve([x - sympy.nan, x]), "NaN is not supported"),
        (lambda: homotopy.solve([x == 1]), "not a == b"),
        (lambda: homotopy.solve([x - r], [x]), "the symbol r is not among"),
        (lambda: homotopy.solve(["x - 1"]), "is text"),
        (lambda: homotopy.solve(x - y), "equation"),
        (lambda: homotopy.solve(x - 1, seed=-1), "seed must be"),
        (lambda: homotopy.System([x - r], [x], [r]).solver().solve(r=np.nan), "`r`"),
        (lambda: homotopy.System(CIRCLE).solve(r=1), "no value for centre"),
        (lambda: homotopy.System(CIRCLE).solve(radius=1), "no parameter radius, but has r, centre"),
        (lambda: homotopy.System(CIRCLE).solve(r=1, centre=[1, 2, 3]), r"centre must have the shape \(2,\)"),
        (lambda: homotopy.System(CIRCLE).solve(r="wide", centre=[1, 2]), "r must be a number"),
        (lambda: homotopy.System(CIRCLE).solver().solve_batch(r=[1, np.inf], centre=[0, 0]), "problem 1: .*`r`"),
        (
            lambda: homotopy.System(CIRCLE).solver().solve_batch(r=[1, 2], centre=np.ones((3, 2))),
            "r has 2, centre has 3",
        ),
    ],
)
def test_a_mistake_names_its_cause(call, words):
    with pytest.raises(ValueError, match=words):
        call()
