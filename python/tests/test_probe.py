"""Steppers as people write them in Python. The Rust tests have more reasons for a refusal."""

import numpy
import pytest
from nodepy.runge_kutta_method import loadRKM
from scipy.integrate import DOP853, RK23, Radau
from scipy.optimize import fsolve

import kutta


def rk4(f, t, y, h):
    k1 = f(t, y)
    k2 = f(t + h / 2, y + h / 2 * k1)
    k3 = f(t + h / 2, y + h / 2 * k2)
    k4 = f(t + h, y + h * k3)
    return y + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)


def in_place(f, t, y, h):
    q = numpy.zeros_like(y)
    for a, b, c in zip((0, -5 / 9, -153 / 128), (1 / 3, 15 / 16, 8 / 15), (0, 1 / 3, 3 / 4), strict=True):
        q *= a
        q += h * f(t + c * h, y)
        y += b * q
    return y


def on_lists(f, t, y, h):
    k = f(t + h / 2, [] + [x + h / 2 * k for x, k in zip(y.copy(), f(t, y), strict=True)])
    return [x + h * k[i] for i, x in enumerate(y)] if type(y) is list else y.no_such_thing


def on_floats(f, t, y, h):
    return float(y) + h * f(t, y)


@pytest.mark.parametrize(
    ("step", "name"), [(rk4, "rk4"), (in_place, "williamson-3"), (on_lists, "midpoint"), (on_floats, "euler")]
)
def test_any_kind_of_state_will_do(step, name):
    found = kutta.verify(kutta.probe(step))
    assert (found.known_as, found.name, found.shows_fault) == (name, step.__name__, False)


def test_a_stepper_may_need_a_shape_and_a_precision():
    def step(f, t, y, h):
        assert y.shape == (2, 3)
        return rk4(f, t, y, h)

    found = kutta.verify(kutta.probe(step, like=numpy.zeros((2, 3), numpy.float32)))
    assert found.order == 4 and 6 <= found.digits <= 8 and not found.shows_fault


def test_a_wrong_stage_time_is_the_suspect():
    def step(f, t, y, h):
        times = iter((t, t + h / 2, t + h / 2, t + h / 2))
        return rk4(lambda _, y: f(next(times), y), t, y, h)

    found = kutta.verify(kutta.probe(step))
    assert (found.order, found.nonautonomous_order, found.suspects[0].entry) == (4, 1, "c[4]")


def endless(f, t, y, h):
    while True:
        f(t, y)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    ("step", "reason"),
    [
        (lambda f, t, y, h: fsolve(lambda z: z - y - h * f(t + h, z), y), "no explicit Runge-Kutta step"),
        (lambda f, t, y, h: numpy.maximum(rk4(f, t, y, h), 0), "not linear"),
        (endless, "limit of 256"),
        (lambda f, t, y, h: None, "returns the new y"),
        (lambda f, t, y, h: (t + h, rk4(f, t, y, h)), "the new y alone"),
    ],
)
def test_other_functions_are_refused_with_a_reason(step, reason):
    with pytest.raises(kutta.KuttaError, match=reason):
        kutta.probe(step)


def test_the_steppers_own_exception_comes_through():
    def step(f, t, y, h):
        raise RuntimeError("its own")

    with pytest.raises(RuntimeError, match="its own"):
        kutta.probe(step)


def test_a_probe_says_where_its_roles_come_from():
    assert [kutta.verify(method).roles for method in (kutta.probe(rk4), "rk4")] == ["probed", "stated"]


def test_f_may_fill_an_array_or_take_the_time_last():
    def filling(f, t, y, h):
        k = numpy.empty_like(y)
        f(t, y, k)
        f(t + h / 2, y + h / 2 * k, out=k)
        return y + h * k

    def as_odeint(f, t, y, h):
        return rk4(lambda t, y: f(y, t), t, y, h)

    assert kutta.verify(kutta.probe(filling)).known_as == "midpoint"
    assert kutta.verify(kutta.probe(as_odeint, time_first=False)).known_as == "rk4"
    with pytest.raises(kutta.KuttaError, match="time_first=False"):
        kutta.probe(as_odeint)


@pytest.mark.parametrize("like", [None, 0.0])
def test_an_error_estimate_gives_the_embedded_order(like):
    def heun(f, t, y, h):
        k1 = f(t, y)
        k2 = f(t + h, y + h * k1)
        return y + h * (k1 + k2) / 2, numpy.linalg.norm(h * (k2 - k1) / 2)

    assert kutta.verify(kutta.probe(heun, like=like)).embedded_order == 1
    assert kutta.probe_order(heun).embedded_order == 1


def trapezoidal(f, t, y, h):
    return fsolve(lambda z: z - y - h / 2 * (f(t, y) + f(t + h, z)), y)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_an_implicit_step_gets_its_order():
    found = kutta.probe_order(trapezoidal)
    assert (found.order, found.nonautonomous_order, found.stages, found.evidence) == (2, 2, None, "approximate")
    # The rule gives 1/2 for the integral of t².
    assert (found.witnesses.order.tree, found.witnesses.order.residual) == ("[τ^2]", pytest.approx(1 / 6, rel=0.01))
    assert "Nothing below is a proof" in str(found) and not found.shows_fault
    found.assert_claims(order=2)
    with pytest.raises(AssertionError, match="order = 3 is refuted"):
        found.assert_claims(order=3)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_an_implicit_step_with_a_wrong_time_fails_its_claim():
    found = kutta.probe_order(lambda f, t, y, h: trapezoidal(lambda _, y: f(t, y), t, y, h))
    assert (found.order, found.nonautonomous_order, found.shows_fault) == (2, 1, True)
    with pytest.raises(AssertionError, match="where f depends on t"):
        found.assert_claims(order=2)


@pytest.mark.parametrize(("solver", "order"), [(Radau, 5), (DOP853, 8), (RK23, 3)])
def test_a_solver_may_shorten_the_step_by_itself(solver, order):
    def step(f, t, y, h):
        running = solver(f, t, y, t + h, first_step=h)
        running.step()
        return running.y

    assert kutta.probe_order(step).order == order


@pytest.mark.parametrize("name", ["SSP33", "DP5", "BS3"])
def test_nodepys_spare_calls_of_f_are_no_stages(name):
    method = loadRKM(name).__num__()
    found = kutta.verify(kutta.probe(method.__step__))
    assert found.known_as and found.stages == len(method) and not found.shows_fault
