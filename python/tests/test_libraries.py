"""The tables that SciPy and NodePy really use, against what those libraries say of them."""

import numpy
import pytest
from nodepy import lm, lsrk, rk, tsrk
from scipy.integrate import DOP853, RK23, RK45, Radau

import kutta

SCIPY = [(RK23, "bogacki-shampine-3-2"), (RK45, "dormand-prince-5-4"), (DOP853, "dop853")]
NODEPY = {
    **rk.loadRKM("All"),
    **lsrk.load_low_storage("All"),
    **{f"SSPRK2({s})": rk.SSPRK2(s) for s in (2, 7)},
    **{f"SSPIRK3({s})": rk.SSPIRK3(s) for s in (2, 5)},
    "SSPRK3(9)": rk.SSPRK3(9),
    "SSPRKm(5)": rk.SSPRKm(5),
    "RKC2(5)": rk.RKC2(5),
    "DC(3)": rk.DC(3),
    "extrap(5)": rk.extrap(5),
    "extrap_pair(4)": rk.extrap_pair(4),
}


def nodepy_order(a, b):
    # Its default tolerance is too tight for its own Tsit5 and SSP53.
    return rk.RungeKuttaMethod(a.astype(float), b.astype(float)).order(tol=1e-9)


@pytest.mark.parametrize("solver", [RK23, RK45, DOP853])
def test_scipy_arrays_have_scipys_order(solver):
    found = kutta.verify(A=solver.A, b=solver.B, c=solver.C)
    assert (found.order, found.evidence, found.warnings) == (solver.order, "approximate", [])
    assert found.row_sums and found.digits >= 12


@pytest.mark.parametrize("solver", [RK23, RK45])
def test_scipy_error_weights_and_dense_output(solver):
    # Both use one stage more, at the new point.
    found = kutta.verify(A=[*solver.A, solver.B], b=[*solver.B, 0], b_error=-solver.E, b_dense=solver.P)
    assert found.embedded_order == solver.error_estimator_order
    assert found.dense_order == solver.P.shape[1] and found.dense_continuous


@pytest.mark.parametrize(("solver", "name"), SCIPY)
def test_a_solver_of_scipy_is_a_method(solver, name):
    for method in (solver, solver(lambda t, y: y, 0, [1.0], 1)):
        found = kutta.verify(method)
        assert (found.known_as, found.order, found.shows_fault) == (name, solver.order, False)
        assert found.embedded_order == (None if solver is DOP853 else solver.error_estimator_order)


def test_refine_keeps_scipys_dense_output_smooth():
    refined = kutta.refine(RK45, 50)
    found = kutta.verify(kutta.parse(refined.tableau.export()))
    assert "dense_smooth" in refined.proved and found.dense_smooth and found.digits >= 50 and not found.warnings


def test_a_solver_with_no_tableau_is_sent_to_the_probe():
    with pytest.raises(kutta.UnsupportedError, match="probe_order"):
        kutta.verify(Radau)


@pytest.mark.parametrize("name", ["SSP104", "SSPRK2(7)", "SSPRK3(9)", "extrap(5)"])
def test_nodepys_alpha_and_beta_are_the_same_method(name):
    method = NODEPY[name]
    found = kutta.verify(shu_osher={"alpha": method.alpha, "beta": method.beta})
    assert found.order == kutta.verify(method).order and not found.shows_fault


def test_a_wrong_weight_of_y_stays_a_suspect_though_nodepy_overrides_it():
    method = NODEPY["RKC2(5)"]
    found = kutta.verify(shu_osher={"alpha": method.alpha, "beta": method.beta})
    assert (found.warnings[0].code, found.suspects[0].entry) == ("implied-weight", "shu_osher.alpha[2,0]")


def own_step(solver):
    def step(f, t, y, h):
        running = solver(f, t, y, t + h, first_step=h, atol=1e30)
        running.step()
        return running.y

    return step


@pytest.mark.parametrize(("solver", "name"), SCIPY)
def test_probing_scipys_step_gives_its_arrays(solver, name):
    tableau = kutta.probe(own_step(solver))
    stages = solver.n_stages
    assert numpy.array_equal(numpy.array(tableau.A, float)[:stages, : solver.A.shape[1]], solver.A)
    assert tableau.b == [*solver.B, 0]
    kutta.assert_claims(tableau, strict=True, order=solver.order, known_as=name)


def test_a_slip_in_a_scipy_solver_is_named():
    class Slipped(RK45):
        A = RK45.A.copy()
        A[4, 1] = -25630 / 2187

    [suspect] = kutta.verify(kutta.probe(own_step(Slipped))).suspects
    assert suspect.entry == "A[5,2]" and float(suspect.value) == pytest.approx(-25360 / 2187, rel=1e-14)


@pytest.mark.parametrize("name", NODEPY)
def test_every_nodepy_method_has_nodepys_order(name):
    method = NODEPY[name]
    found = kutta.verify(method)
    assert found.order == nodepy_order(method.A, method.b)
    if getattr(method, "bhat", None) is not None:
        assert found.embedded_order == nodepy_order(method.A, method.bhat)
    assert not found.suspects


def test_nodepys_exact_methods_get_proofs():
    assert {kutta.verify(NODEPY[name]).evidence for name in ("GL3", "SDIRK34", "DP5", "SSPIRK3(5)")} == {"exact"}


def test_nodepys_dense_output_is_read():
    heun = NODEPY["Heun22"]
    weights = numpy.array([[0, 1, -0.5], [0, 0, 0.5]])
    assert kutta.verify(rk.ContinuousExplicitRungeKuttaMethod(heun.A, heun.b, b_dense=weights)).dense_order == 2


@pytest.mark.parametrize("method", [tsrk.loadTSRK("order4"), lm.Adams_Bashforth(2)])
def test_nodepys_other_methods_are_not_taken_for_tableaux(method):
    with pytest.raises(kutta.UnsupportedError, match="no one-step"):
        kutta.verify(method)
