//! The convergence rates that the paper's theorems predict, and those that go beyond it.

pub(crate) mod decay;
pub(crate) mod modes;
pub(crate) mod sharp;

use num_rational::BigRational;

use super::findings::Findings;
use crate::exact::rational::ratio;
use sharp::Cause;

const NO_SCHEME: &str =
    "Q is singular, and the method is no stiffly accurate one with just an explicit first stage";
const INCONSISTENT: &str = "the method is not consistent: its order is 0";
const NOT_STIFFLY_ACCURATE: &str = "the method is not stiffly accurate";
const HIDDEN_POLE: &str = "Q has an eigenvalue with real part ≤ 0 (a hidden pole)";

/// A rate and the theorem behind it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// The exponent of the step size, or the hypothesis that fails.
    pub rate: Result<BigRational, String>,
    /// The paper's result, by its LaTeX label; or `self-adjoint` for a sharp rate.
    pub theorem: &'static str,
    /// Whether it goes beyond the paper, as [`Rates::refined`] and [`Rates::self_adjoint`] do.
    pub refined: bool,
    /// What sets a sharp rate. A mere bound has no cause.
    pub cause: Option<Cause>,
}

impl Prediction {
    /// Its theorem, for a reader who holds the printed paper.
    pub(crate) fn in_words(&self) -> &'static str {
        match self.theorem {
            "prop:AMP1" => "Alonso-Mallo and Palencia's bound",
            "prop:AMP2" => "Alonso-Mallo and Palencia's improved bound",
            "Theorem 3.1" => "Theorem 3.1, on integrals",
            "Theorem 3.2" => "Theorem 3.2, on derivatives",
            "Theorem 3.3" => "Theorem 3.3, on the graph norm",
            HEAT => "the theorem on the heat equation",
            SCATTERING => "the proposition on waves",
            sharp::LABEL => "the modes of a self-adjoint operator",
            other => other,
        }
    }
}

/// An error of the abstract problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// Of u at the step points.
    Step,
    /// Of its discrete antiderivative.
    Integrated,
    /// Of its discrete derivative.
    Derivative,
    /// Of A⋆u.
    GraphNorm,
    /// Of (−A)^½u, if A is self-adjoint. For heat that is the error in H¹.
    Energy,
}

impl Quantity {
    pub(crate) const ALL: [Self; 5] =
        [Self::Step, Self::Integrated, Self::Derivative, Self::GraphNorm, Self::Energy];
    pub(crate) const OF_PAPER: [Self; 4] =
        [Self::Step, Self::Integrated, Self::Derivative, Self::GraphNorm];
    /// From the weakest norm to the strongest.
    pub(crate) const NORMS: [Self; 4] =
        [Self::Integrated, Self::Step, Self::Energy, Self::GraphNorm];

    pub(crate) fn key(self) -> &'static str {
        ["step", "integrated", "derivative", "graph_norm", "energy"][self as usize]
    }
}

/// Every rate that is known for a method. The fields are the paper's, in which α is 1 under
/// Assumption 1.3, and else 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rates {
    /// min(q + μ + α, p)
    pub step: Prediction,
    /// min(q + μ + 1 + α, p)
    pub integrated: Prediction,
    /// min(q + μ, p) − 1 + α
    pub derivative: Prediction,
    /// min(q + μ, p) − 1 + α
    pub graph_norm: Prediction,
    /// The heat equation in L²: min(q + α + 1/4, p).
    pub heat_l2: Prediction,
    /// The heat equation in H¹.
    pub heat_h1: Prediction,
    /// The density of the heat equation's single layer.
    pub heat_density: Prediction,
    /// Scattering in L²: min(q + 3/2 + α, p).
    pub scattering_l2: Prediction,
    /// Scattering in H¹, and its trace: min(q + 1/2 + α, p).
    pub scattering_h1: Prediction,
    refined: [Prediction; 5],
    self_adjoint: [Prediction; 5],
    pub(crate) mu: BigRational,
}

impl Rates {
    /// The rates for a solution in the interpolation space of order `mu` ≥ 0.
    pub fn new(findings: &Findings, mu: &BigRational) -> Self {
        let theory = Theory::new(findings, findings.stage_order(), findings.order(), false);
        let beyond =
            Theory::new(findings, findings.weak_stage_order(), findings.linear_order(), true);
        let [step, integrated, derivative, graph_norm, _] = theory.abstract_rates(mu);
        let (q, alpha, whole) = (&theory.q, &theory.alpha, |n: i32| ratio(n, 1));
        // The tables of the heat theorem differ for q < p − 1, q = p − 1 and q = p.
        let heat = |loss: BigRational, gain_below_p: BigRational, loss_at_p: BigRational| {
            let rate = match (
                findings.order() - findings.stage_order().min(findings.order()),
                findings.assumption_1_3(),
            ) {
                (0, _) => q + (alpha - whole(1)) * loss_at_p,
                (1, true) => q + gain_below_p,
                _ => q + alpha - loss,
            };
            theory.stiff(rate, HEAT)
        };
        Self {
            step,
            integrated,
            derivative,
            graph_norm,
            heat_l2: theory.capped(ratio(1, 4), HEAT),
            heat_h1: heat(ratio(1, 4), ratio(5, 8), ratio(1, 2)),
            heat_density: heat(ratio(1, 2), ratio(7, 16), ratio(3, 4)),
            scattering_l2: theory.capped(ratio(3, 2), SCATTERING),
            scattering_h1: theory.capped(ratio(1, 2), SCATTERING),
            refined: beyond.abstract_rates(mu),
            self_adjoint: Quantity::ALL.map(|quantity| sharp::prediction(findings, mu, quantity)),
            mu: mu.clone(),
        }
    }

    pub(crate) fn of_paper(&self, quantity: Quantity) -> &Prediction {
        let all = [&self.step, &self.integrated, &self.derivative, &self.graph_norm];
        all.get(quantity as usize).copied().unwrap_or(self.refined(quantity))
    }

    /// The bound with the weak stage order for q and the linear order for p, also for a stiffly
    /// accurate method with an explicit first stage. The paper's proofs give it, but it does not state it.
    pub fn refined(&self, quantity: Quantity) -> &Prediction {
        &self.refined[quantity as usize]
    }

    /// The true rate if the generator is self-adjoint, as for heat. It goes beyond the paper.
    ///
    /// ```
    /// let findings = kutta::verify(&kutta::load("kvaerno-5-4")?)?;
    /// let rates = kutta::Rates::new(&findings, &kutta::rational("1/4")?);
    /// assert_eq!(rates.self_adjoint(kutta::Quantity::Step).rate, Ok(kutta::rational("13/4")?));
    /// # Ok::<(), kutta::Error>(())
    /// ```
    pub fn self_adjoint(&self, quantity: Quantity) -> &Prediction {
        &self.self_adjoint[quantity as usize]
    }

    /// The best bound for any generator: the refined one where it says more, and else the paper's.
    pub fn best(&self, quantity: Quantity) -> &Prediction {
        let (refined, plain) = (self.refined(quantity), self.of_paper(quantity));
        if refined.rate.as_ref().ok() > plain.rate.as_ref().ok() { refined } else { plain }
    }

    /// What holds for any generator.
    pub(crate) fn bounds(mut self) -> Self {
        self.self_adjoint.clone_from(&self.refined);
        self
    }
}

const HEAT: &str = "thm:convergence_heat";
const SCATTERING: &str = "prop:convergence_rates_dirichlet";

struct Theory<'a> {
    findings: &'a Findings,
    q: BigRational,
    p: BigRational,
    alpha: BigRational,
    refined: bool,
}

impl<'a> Theory<'a> {
    fn new(findings: &'a Findings, q: usize, p: usize, refined: bool) -> Self {
        let alpha = ratio(u8::from(findings.assumption_1_3()), 1);
        Self { findings, q: ratio(q, 1), p: ratio(p, 1), alpha, refined }
    }

    fn abstract_rates(&self, mu: &BigRational) -> [Prediction; 5] {
        let step = if self.findings.assumption_1_3() { "prop:AMP2" } else { "prop:AMP1" };
        let differentiated = (&self.q + mu).min(self.p.clone()) - ratio(1, 1) + &self.alpha;
        [
            self.capped(mu.clone(), step),
            self.capped(mu + ratio(1, 1), "Theorem 3.1"),
            self.stiff(differentiated.clone(), "Theorem 3.2"),
            self.stiff(differentiated, "Theorem 3.3"),
            self.prediction(Err("the paper has no bound in the energy norm".into()), ""),
        ]
    }

    fn prediction(&self, rate: Result<BigRational, String>, theorem: &'static str) -> Prediction {
        Prediction { rate, theorem, refined: self.refined, cause: None }
    }

    /// min(q + gain + α, p)
    fn capped(&self, gain: BigRational, theorem: &'static str) -> Prediction {
        let rate = (&self.q + gain + &self.alpha).min(self.p.clone());
        self.prediction(self.hypotheses().map(|()| rate), theorem)
    }

    fn stiff(&self, rate: BigRational, theorem: &'static str) -> Prediction {
        let rate = self.hypotheses().and_then(|()| match self.findings.stiffly_accurate() {
            true => Ok(rate),
            false => Err(NOT_STIFFLY_ACCURATE.into()),
        });
        self.prediction(rate, theorem)
    }

    fn hypotheses(&self) -> Result<(), String> {
        let findings = self.findings;
        findings
            .tableau
            .require_runge_kutta("the theorem")
            .map_err(|error| error.message().to_owned())?;
        // An explicit first stage is the last one of the step before, so its error lies in dom A.
        // The proofs then go through with the rest of Q.
        let rest = findings.modes.as_ref().filter(|_| self.refined);
        let checks = [
            (findings.invertible() || rest.is_some(), "Assumption 1.2 fails: Q is singular"),
            (findings.a_stable(), "Assumption 1.2 fails: the method is not A-stable"),
            (findings.modes.as_ref().is_some_and(|modes| modes.has_good_spectrum), HIDDEN_POLE),
            (findings.order() > 0, INCONSISTENT),
            (findings.order_is_decided(), "the order is undecided"),
        ];
        checks.iter().find(|(holds, _)| !holds).map_or(Ok(()), |(_, reason)| Err((*reason).into()))
    }
}
