"""To Fraction, float, SymPy and SciPy."""

import re
from fractions import Fraction

import numpy as np
import pytest
import sympy
from scipy.sparse.linalg import spsolve

import knotary
from knotary import Exact

pytestmark = pytest.mark.filterwarnings("ignore::knotary.InputWarning")


def test_fractions():
    weights = knotary.derive("y''[0] = ? y[-2..2]").relation.coefficients
    assert [own.to_fraction() for own in weights.values()] == [Fraction(own, 12) for own in (-1, 16, -30, 16, -1)]
    assert weights["y[0]"] == Fraction(-5, 2) == -2.5
    assert Exact("1/" + "9" * 5000).to_fraction() == Fraction(1, 10**5000 - 1)
    with pytest.raises(knotary.Error, match="no fraction"):
        Exact("1/theta").to_fraction()


def test_floats_do_not_cancel():
    weight = knotary.derive("trig-cubic").relation.coefficients["b0"]
    assert weight.subs(theta=0) == Fraction(1, 6)
    assert float(weight.subs(theta=1e-9)) == 1 / 6
    assert float(weight.subs(theta=sympy.pi / 2)) == pytest.approx(2 / np.pi - 4 / np.pi**2, rel=1e-15)
    with pytest.raises(knotary.Error, match="depends on `theta`"):
        float(weight)


def test_names_stay_symbols():
    value = Exact("lambda*gamma/beta + S*N - E^2 + e + exp(1)*pi + Gamma(alpha)").to_sympy()
    assert {own.name for own in value.free_symbols} == {"lambda", "gamma", "beta", "S", "N", "E", "e", "alpha"}
    assert value.has(sympy.E, sympy.pi, sympy.gamma)
    assert sympy.Symbol("r") + Exact("1/2") == sympy.Symbol("r") + sympy.Rational(1, 2)
    assert Exact("(4 - lambda)/24").subs(lambda_=1) == Fraction(1, 8)


def test_a_parameter_may_be_called_i():
    weight = knotary.derive(span="1, x, sinh(i x), cosh(i x)", continuity=2, between=(0, 2)).relation.coefficients["b0"]
    assert weight.to_sympy().free_symbols == {sympy.Symbol("i")}


def test_values_mean_what_they_mean_in_python():
    name, third = Exact("r1"), sympy.Rational(1, 3)
    for value in [
        sympy.gamma(third),
        sympy.E,
        sympy.factorial(third),
        abs(sympy.cos(sympy.Symbol("q"))),
    ]:
        assert float(name.subs(r_1=value).subs(q=2)) == pytest.approx(float(sympy.S(value).subs("q", 2)), rel=1e-15)
    assert name.subs(r1=np.float32(0.1)) == Fraction(1, 10)
    for value in [np.array([3, -1]), None, 2j, True]:
        with pytest.raises(TypeError):
            name.subs(r1=value)
    for value in [float("nan"), sympy.I, sympy.EulerGamma, sympy.Symbol("a-b"), sympy.Function("f")(1)]:
        with pytest.raises(knotary.Error):
            name.subs(r1=value)
    with pytest.raises(knotary.Error, match="replaced first"):
        Exact("(a - b)/(a + b)").subs(a=0, b=0)


def test_a_system_is_that_of_the_relation_that_was_asked_for():
    a, _, _ = knotary.derive("cubic", relation="interior_tuned").to_scipy(5, 1, periodic=True)
    assert a[0, 1] / a[0, 0] == pytest.approx(0.1)


def test_a_tuned_row_that_repeats_the_interior_one_is_refused():
    quartic = knotary.derive(span="1, x, x^2, x^3, x^4", continuity=3, between=(0, 3), given=0)
    assert quartic.to_scipy(9, 1, left_d0=0, right_d0=0).a.shape == (9, 9)
    with pytest.raises(knotary.Error, match="singular"):
        quartic.to_scipy(9, 1, tuned=True, left_d0=0, right_d0=0)
    mixed = knotary.derive(span="1, x, x^2, x^3, exp(theta x)", continuity=3, between=(0, 2), given=1)
    with pytest.raises(knotary.Error, match="singular"):
        mixed.to_scipy(41, 1, tuned=True, left_d1=0, right_d1=0)


def test_half_nodes_lie_after_their_index():
    quadratic = knotary.derive(span="1, x, x^2", continuity=1, between=(0, 2), given=0)
    a, b, c = quadratic.to_scipy(8, 1 / 8, left_d0=0, right_d0=1)
    assert spsolve(b, a @ np.full(8, 2) - c) == pytest.approx(((np.arange(8) + 0.5) / 8) ** 2)
    x = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    a, b, _ = knotary.derive("y'[0] = ? y[-3/2..3/2]").to_scipy(40, x[1], periodic=True)
    assert spsolve(a, b @ np.sin(x + x[1] / 2)) == pytest.approx(np.cos(x), abs=1e-5)


def test_gruenwalds_weights():
    (weight,) = knotary.derive("caputo").fractional["grunwald"].weights
    assert [weight.subs(alpha="1/2", j=j) for j in range(4)] == [1, -0.5, -0.125, -0.0625]


def exact_values(part):
    if isinstance(part, Exact):
        yield part
    elif isinstance(part, dict | list):
        for own in part.values() if isinstance(part, dict) else part:
            yield from exact_values(own)
    elif hasattr(part, "__dataclass_fields__"):
        yield from exact_values(vars(part))


def by_sympys_parser(text):
    names = {}

    def rename(match):
        return match[0] if match[0] == "pi" else names.setdefault(match[0], f"v{len(names)}_")

    text = re.sub(r"[a-zA-Z]\w*(?:'*|\^\(\d+\))\[[^\]]*\]|\b[a-zA-Z]\w*\b(?!\()", rename, text)
    symbols = {new: sympy.Symbol(old) for old, new in names.items()}
    return sympy.parse_expr(text.replace("^", "**"), symbols | {"Gamma": sympy.gamma})


@pytest.mark.parametrize(
    "name",
    ["trig-cubic", "tension-quintic", "bspline-trig", "extended-cubic", "caputo", "cubic-uneven", "theta-method"],
)
def test_every_value_converts_as_sympy_reads_it(name):
    values = set(exact_values(knotary.derive(name)))
    assert len(values) > 5
    for value in values:
        ours, theirs = value.to_sympy(), by_sympys_parser(str(value))
        assert ours.free_symbols == theirs.free_symbols
        point = {own: 0.3 + 0.07 * k for k, own in enumerate(sorted(ours.free_symbols, key=str))}
        assert complex(ours.evalf(subs=point)) == pytest.approx(complex(theirs.evalf(subs=point)), rel=1e-6)


def test_the_clamped_cubic_spline_is_the_textbooks():
    spline = knotary.derive(span="1, x, x^2, x^3", continuity=2, between=(0, 2), given=1)
    x = np.linspace(0, 2, 9)
    a, b, c = spline.to_scipy(9, 0.25, left_d1=1, right_d1=np.exp(2))
    from scipy.interpolate import CubicSpline

    expected = CubicSpline(x, np.exp(x), bc_type=((1, 1), (1, np.exp(2))))(x, 2)
    assert spsolve(a, b @ np.exp(x) + c) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(("tuned", "order"), [(False, 2), (True, 6)])
def test_a_beam_converges_at_the_order_of_its_rows(tuned, order):
    quintic, errors = knotary.derive("trig-quintic"), []
    for cells in (10, 20):
        x = np.linspace(0, 1, cells + 1)
        ends = {"left_d0": 0, "left_d2": 2, "right_d0": np.e, "right_d2": 3 * np.e}
        a, b, c = quintic.to_scipy(cells + 1, x[1], "supported", tuned=tuned, theta="2 h", **ends)
        errors.append(abs(spsolve(b, a @ ((x + 4) * np.exp(x)) - c) - x * np.exp(x)).max())
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.5)


def test_rows_that_a_file_gives_and_a_periodic_grid():
    compact, x = knotary.derive("compact6-first"), np.linspace(0, 1, 41)
    a, b, c = compact.to_scipy(41, x[1])
    assert spsolve(a, b @ np.exp(x) + c) == pytest.approx(np.exp(x), abs=1e-7)
    x = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    a, b, _ = compact.to_scipy(40, x[1], "interior", periodic=True)
    assert spsolve(a, b @ np.sin(x)) == pytest.approx(np.cos(x), abs=1e-8)
    a, b, _ = knotary.derive("y''[0] = ? y[-1..1]").to_scipy(3, Fraction(1, 2), periodic=True)
    assert (a.toarray() == np.eye(3)).all()
    assert b.toarray().tolist() == [[-8, 4, 4], [4, -8, 4], [4, 4, -8]]


@pytest.mark.parametrize(
    ("scheme", "nodes", "options", "words"),
    [
        ("numerov", 9, {}, "no relation with rows for both ends"),
        ("trig-cubic", 9, {"theta": 1}, "needs a value for: left_d1, right_d1"),
        ("trig-cubic", 9, {"left_d1": 0, "right_d1": 0}, "needs a value for: theta"),
        ("trig-cubic", 9, {"left_d0": 0}, "takes no `left_d0`"),
        ("trig-cubic", 9, {"theta": "pi", "left_d1": 0, "right_d1": 0}, "theta"),
        ("trig-cubic", 9, {"theta": 1, "left_d1": float("nan"), "right_d1": 0}, "no finite number"),
        ("trig-cubic", 9, {"name": "other"}, "choose one of: slope"),
        ("compact6-first", 4, {}, "4 nodes are too few"),
    ],
)
def test_a_system_is_refused_with_its_reason(scheme, nodes, options, words):
    with pytest.raises(knotary.Error, match=words):
        knotary.derive(scheme).to_scipy(nodes, 0.1, **options)


def test_numpy_scipy_and_sympy_are_optional(python):
    program = """
import sys
sys.modules.update(numpy=None, scipy=None, sympy=None)
import knotary
print(knotary.derive("numerov").relation.error[0].coefficient.to_fraction())
try:
    knotary.solve("bratu").to_numpy()
except ImportError as error:
    print(error)
"""
    assert python("-c", program) == "-1/240\nthis conversion needs numpy: pip install numpy\n"
