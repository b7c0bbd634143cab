"""The sharp rates against a computation, mode by mode, that knows nothing of the formula."""

from fractions import Fraction

import mpmath
import pytest
import sympy

import kutta

SIGMAS = {"integrated": -1, "step": 0, "energy": 0.5, "graph_norm": 1}
COARSE, FINE = 24, 32


def error_of_mode(a, b, k, rate):
    """The largest error up to t = 1 on y' = −rate·(y − eᵗ) + eᵗ, which starts with none."""
    ones, z = mpmath.ones(len(b), 1), -k * rate
    exact = (a * ones * k).apply(mpmath.exp)
    inverse = (mpmath.eye(len(b)) - z * a) ** -1
    # What the solution leaves over in the stage equations, and in the step.
    stage_defects, defect = exact - ones - k * a * exact, mpmath.expm1(k) - k * (b.T * exact)[0]
    local, r = defect + z * (b.T * inverse * stage_defects)[0], 1 + z * (b.T * inverse * ones)[0]
    steps = int(1 / k)
    return max(abs(local * (mpmath.exp(n * k) - r**n) / (mpmath.exp(k) - r)) for n in (1, steps - 1, steps))


def errors(name, halvings):
    """For the modes λ = 2ʲ, far beyond any that could set a rate."""
    tableau = kutta.load(name)
    a, b = (mpmath.matrix(sympy.Matrix(part).evalf(150).tolist()) for part in (tableau.A, tableau.b))
    k = mpmath.mpf(2) ** -halvings
    return {2**j: error_of_mode(a, b, k, 2**j) for j in range(0, 3 * halvings, 2)}


@pytest.mark.parametrize(
    "name",
    "implicit-euler implicit-midpoint trapezoidal tr-bdf2 gauss-2 gauss-3 radau-ia-2 radau-iia-3 lobatto-iiia-3 "
    "lobatto-iiia-4 lobatto-iiic-3 crouzeix-2 crouzeix-3 sdirk4 qin-zhang-2 esdirk436l2sa".split(),
)
def test_the_formula_gives_the_rate_of_the_worst_mode(name):
    with mpmath.workdps(150):
        coarse, fine = errors(name, COARSE), errors(name, FINE)
        for mu in (Fraction(1, 4), Fraction(3, 4)):
            predicted = kutta.rates(name, mu).self_adjoint
            for norm, sigma in SIGMAS.items():
                sizes = [[e * mpmath.mpf(rate) ** (sigma - float(mu)) for rate, e in x.items()] for x in (coarse, fine)]
                if predicted[norm] is None:
                    # The error grows with λ, so it has no such norm.
                    assert sizes[1][-1] > sizes[1][-2]
                else:
                    observed = mpmath.log(max(sizes[0]) / max(sizes[1]), 2) / (FINE - COARSE)
                    assert observed == pytest.approx(float(predicted[norm]), abs=0.03), (mu, norm)


def test_python_chooses_as_the_command_does():
    chosen = kutta.catalogue("l_stable=true,structure=dirk|sdirk|esdirk,self_adjoint.step>=4", sort="stages")
    assert chosen[0] == "wso-dirk-6-4-3" and all(kutta.rates(name).self_adjoint.step >= 4 for name in chosen)
    with pytest.raises(kutta.KuttaError, match="did you mean `l_stable`"):
        kutta.catalogue("lstable=true")
