"""The stability function, the pictures on matplotlib's axes, and what a notebook shows."""

import sys
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import mpmath
import numpy
import pytest
import sympy
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from nodepy import rk

import kutta

FAMILY = Path(__file__).parents[2] / "examples/sdirk-family.toml"


def test_r_takes_any_kind_of_number():
    r, z = kutta.verify("gauss:1").stability_function, sympy.Symbol("z")
    assert (r(-1), r(-1.0), r(2j), r(2.0)) == (Fraction(1, 3), 1 / 3, 1j, float("inf"))
    assert r(-numpy.inf) == r([numpy.inf])[0] == -1
    assert r(kutta.Algebraic("sqrt(2)")) == kutta.Algebraic("3 + 2*sqrt(2)")
    assert r([[0, -2], [1, -1e300]]).tolist() == [[1, 0], [3, -1]] and r(numpy.array([2j])).tolist() == [1j]
    assert r(z) == sympy.sympify(r) == r.to_sympy() == (1 + z / 2) / (1 - z / 2)
    with mpmath.workdps(50):
        assert abs(3 * r(mpmath.mpf(-1)) - 1) < 1e-49


def test_r_of_a_rounded_table_has_all_its_digits():
    found = kutta.verify("ssp-5-3")
    a, b, _ = found.tableau.to_numpy()
    direct = 1 - 2 * b @ numpy.linalg.solve(numpy.eye(5) + 2 * a, numpy.ones(5))
    r = found.stability_function
    assert [r(-2), r([-2])[0], r.to_sympy(-2)] == pytest.approx([direct] * 3, abs=1e-14)


def test_r_of_a_stabilised_method_survives_the_cancellation():
    r, x = kutta.verify(rk.RKC1(24)).stability_function, numpy.linspace(-2 * 24**2, 0, 50)
    assert r(x) == pytest.approx(numpy.cos(24 * numpy.arccos(1 + x / 24**2)), abs=1e-9)


def is_shaded(axes, z):
    canvas = FigureCanvasAgg(axes.figure)
    canvas.draw()
    x, y = axes.transData.transform((z.real, z.imag))
    return numpy.asarray(canvas.buffer_rgba())[-round(y), round(x), 0] < 240


@pytest.mark.parametrize(
    ("name", "inside", "outside"), [("rk4", -1 - 1j, 0.6 - 0.5j), ("implicit-euler", -0.3 - 0.5j, 1 - 0.5j)]
)
def test_the_shading_is_the_stability_region(name, inside, outside):
    axes = kutta.verify(name).stability_region().plot(Figure().subplots())
    assert is_shaded(axes, inside) and not is_shaded(axes, outside)


def test_pictures_share_the_users_axes():
    axes = Figure().subplots()
    axes.set_title("mine")
    for name, color in [("euler", "red"), ("rk4", "blue")]:
        kutta.verify(name).stability_region().plot(axes, color=color, label=name)
    assert (axes.get_title(), axes.get_legend_handles_labels()[1]) == ("mine", ["euler", "rk4"])


def test_each_picture_is_saved_as_its_name_says(tmp_path):
    found = kutta.verify([["1/2"]], [1], name=r"$\nonsense$")
    study = kutta.converge("heat-neumann", "sdirk4", steps=[4, 8, 16])
    for picture in (found.order_star(), found.imaginary_axis(), study.plot(), kutta.explore(FAMILY).plot()):
        for suffix, start in [("svg", b"<svg"), ("PNG", b"\x89PNG"), ("pdf", b"%PDF")]:
            picture.save(tmp_path / f"x.{suffix}")
            assert (tmp_path / f"x.{suffix}").read_bytes().startswith(start)


def test_a_format_that_cannot_be_written_leaves_no_file(tmp_path, monkeypatch):
    picture = kutta.verify("rk4").stability_region()
    with pytest.raises(kutta.KuttaError, match="unknown format"):
        picture.save(tmp_path / "x.doc")
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(kutta.UnsupportedError, match="needs matplotlib"):
        picture.save(tmp_path / "x.png")
    assert not list(tmp_path.iterdir())


def test_a_notebook_shows_the_answer_and_the_tableau_and_folds_the_rest():
    page = ElementTree.fromstring(kutta.verify("sdirk4")._repr_html_())
    assert [x.tag for x in page if x.tag != "details"] == ["style", "h1", "div"]
    assert page.find("div//table").get("class") == "butcher" and not page.findall("details[@open]")
    assert ElementTree.fromstring(kutta.load("sdirk4")._repr_html_()).find(".//table").get("class") == "butcher"


def test_other_results_are_tables_in_which_a_name_stays_text():
    name = "<b>a|b\\</b>"
    family = kutta.explore([["g"]], [1], parameter="g", name=name)
    for result in (
        family,
        kutta.converge("heat-neumann", [[1]], [1], name=name, steps=[4, 8]),
        kutta.rates([[1]], [1], name=name),
    ):
        page = ElementTree.fromstring(result._repr_html_())
        assert name in "".join(page.itertext()) and page.find(".//b") is None and page.find(".//table") is not None
        assert all(len({len(row) for row in table.iter("tr")}) == 1 for table in page.iter("table"))
