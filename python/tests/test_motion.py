"""The forms of motion, from arrays."""

from fractions import Fraction

import numpy
import pytest

import kutta


def test_each_form_is_a_mapping_of_its_parts():
    half = Fraction(1, 2)
    verlet = kutta.verify(nystrom={"c": [0, 1], "A": [[0, 0], [half, 0]], "b": [half, 0], "b_prime": [half, half]})
    assert (verlet.order, verlet.symplectic, verlet.oscillator_interval.low, verlet.a_stable) == (2, True, 2, None)
    assert kutta.verify(splitting={"a": numpy.array([0.5, 0.5]), "b": [1]}).known_as == "strang"
    w = 1 / (2 - 2 ** (1 / 3))
    assert kutta.verify(composition={"weights": [w, 1 - 2 * w, w]}).known_as == "yoshida-4"


@pytest.mark.parametrize("name", ["fine-4-3", "ruth-3", "suzuki-4", "parsani-5-3"])
def test_the_arrays_of_a_method_give_it_back_and_it_has_a_report(name):
    found = kutta.verify(**kutta.load(name).arrays)
    assert found.known_as == name and "At a glance" in found.report()


def test_what_does_not_apply_says_why():
    with pytest.raises(kutta.KuttaError, match="a splitting method"):
        kutta.rates("verlet")
    with pytest.raises(kutta.KuttaError, match="no r"):
        kutta.verify("verlet").stability_region()
