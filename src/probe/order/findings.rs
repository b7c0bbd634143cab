//! What a probe has seen of a stepper's order, and claims set against that.

use num_rational::BigRational;

use super::search::{Obstacle, Reach};
use crate::analysis::claims::{Answer, Checked, Outcome};
use crate::analysis::counterexample::Counterexample;
use crate::analysis::findings::Warning;
use crate::error::Result;
use crate::exact::formula::evaluate::Scope;
use crate::exact::number::value::Value;
use crate::input::claims;
use crate::tableau::claims::{Claim, Property};
use crate::tableau::part::Section;

/// The orders that [`probe_order`](crate::probe_order) has seen. They are floating-point evidence.
///
/// An order may be only a lower bound: beyond 10, or where noise hides the next condition.
/// [`ProbedOrder::answer`] tells which, and the warning `blurred` gives the cause.
#[derive(Clone, Debug)]
pub struct ProbedOrder {
    name: String,
    step: Reach,
    nonautonomous: Reach,
    embedded: Option<Reach>,
    pub(crate) tolerance: f64,
    warnings: Vec<Warning>,
    claims: Vec<Claim>,
}

impl ProbedOrder {
    /// The properties that a probe finds without a tableau, and what a report calls them.
    pub(crate) const ORDERS: [(Property, &str); 3] = [
        (Property::Order, "order"),
        (Property::NonautonomousOrder, "order on y' = f(t, y)"),
        (Property::EmbeddedOrder, "embedded order"),
    ];

    pub(super) fn new(
        step: Reach,
        nonautonomous: Reach,
        embedded: Option<Reach>,
        tolerance: f64,
        mut warnings: Vec<Warning>,
    ) -> Self {
        let reaches = [&step, &nonautonomous].into_iter().chain(&embedded);
        let blur = reaches.filter_map(|reach| reach.obstacle.as_ref()).find_map(blur);
        warnings.extend(blur.map(|message| Warning { code: "blurred", message }));
        let (name, claims) = ("probed step".into(), Vec::new());
        Self { name, step, nonautonomous, embedded, tolerance, warnings, claims }
    }

    /// With the name that reports give it.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// With the reason why the trials for a tableau failed.
    #[cfg(feature = "cli")]
    pub(crate) fn without_tableau(mut self, reason: &crate::Error) -> Self {
        self.warnings.push(Warning { code: "no-tableau", message: reason.message().into() });
        self
    }

    /// The order on y′ = f(y).
    pub fn order(&self) -> usize {
        self.step.order
    }

    /// The order on y′ = f(t, y). It is lower if a stage time is wrong.
    pub fn nonautonomous_order(&self) -> usize {
        self.nonautonomous.order
    }

    /// The order of the solution behind the error estimate, if the step returns one.
    pub fn embedded_order(&self) -> Option<usize> {
        self.embedded.as_ref().map(|reach| reach.order)
    }

    /// The digits to which the accepted conditions hold.
    pub fn digits(&self) -> u32 {
        let reaches = [&self.step, &self.nonautonomous].into_iter().chain(&self.embedded);
        let worst = reaches.fold(f64::EPSILON, |worst, reach| worst.max(reach.worst));
        -worst.log10() as u32
    }

    /// What the user should know, though it refutes no claim.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn reach(&self, property: Property) -> Option<&Reach> {
        match property {
            Property::Order => Some(&self.step),
            Property::NonautonomousOrder => Some(&self.nonautonomous),
            Property::EmbeddedOrder => self.embedded.as_ref(),
            _ => None,
        }
    }

    /// What was found for a scalar key of the JSON. Whatever needs a tableau is undecided.
    pub fn answer(&self, property: Property) -> Answer<'_> {
        match (property, self.reach(property)) {
            (_, Some(Reach { order, obstacle: Some(Obstacle::Failure(..)), .. })) => {
                Answer::Count(*order)
            }
            (_, Some(reach)) => Answer::AtLeast(reach.order),
            (Property::Name, _) => Answer::Text(&self.name),
            (Property::Evidence, _) => Answer::Text("approximate"),
            (Property::Digits, _) => Answer::Count(self.digits() as usize),
            (Property::EmbeddedOrder | Property::Source, _) => Answer::Null,
            _ => Answer::Undecided,
        }
    }

    /// The first tree whose condition fails, with Φ − 1/γ.
    pub fn witness(&self, property: Property) -> Option<Counterexample> {
        let Some(Obstacle::Failure(tree, relative)) = &self.reach(property)?.obstacle else {
            return None;
        };
        let density = tree.density();
        let residual = BigRational::from_float(*relative)? / &density;
        let value = Value { number: residual.into(), digits: Some(3) };
        let due = if tree.order() == 1 { "1".into() } else { format!("1/{density}") };
        let message = format!("for the tree {tree}, Φ − {due} ≈ {value}");
        let (tree, value) = (Some(tree.clone()), Some(value));
        Some(Counterexample { message, value, tree, ..Counterexample::default() })
    }

    /// Adds a claim such as `order=5`.
    ///
    /// # Errors
    /// As [`Tableau::expect`](crate::Tableau::expect).
    pub fn expect(mut self, claim: &str) -> Result<Self> {
        claims::add(&mut self.claims, claim, &mut Scope::default())?;
        Ok(self)
    }

    /// The claims, set against what was found.
    pub fn checked_claims(&self) -> Vec<Checked<'_>> {
        let check = |claim: &Claim| {
            let is_whole = claim.section == Section::Plain;
            let found = if is_whole { self.answer(claim.property) } else { Answer::Undecided };
            Checked::new(claim.clone(), found, Some(self.digits()))
        };
        self.claims.iter().map(check).collect()
    }

    /// Whether the stepper loses order where f depends on t, and no claim says so.
    pub(crate) fn has_wrong_times(&self) -> bool {
        let property = Property::NonautonomousOrder;
        matches!(self.answer(property), Answer::Count(order) if order < self.order())
            && self.claims.iter().all(|claim| claim.property != property)
    }

    /// The worst outcome among the claims. Wrong stage times refute, as wrong nodes do in a tableau.
    pub fn outcome(&self) -> Outcome {
        let claims = self.checked_claims().into_iter().map(|checked| checked.outcome);
        let times = self.has_wrong_times().then_some(Outcome::Refuted);
        claims.chain(times).max().unwrap_or(Outcome::Holds)
    }

    /// Whether anything points to a mistake: a refuted claim, wrong stage times, or order 0.
    pub fn shows_fault(&self) -> bool {
        let is_zero = |property| matches!(self.answer(property), Answer::Count(0));
        self.outcome() == Outcome::Refuted || Self::ORDERS.iter().any(|x| is_zero(x.0))
    }

    /// One sentence for each claim that does not hold, and one for wrong stage times.
    pub fn failures(&self) -> Vec<String> {
        let with_witness = |sentence: String, property| match self.witness(property) {
            Some(witness) => format!("{sentence} ({witness})"),
            None => sentence,
        };
        let sentence = |checked: Checked<'_>| match (&checked.found, checked.outcome) {
            (_, Outcome::Holds) => None,
            (found, Outcome::Undecided) => {
                let cause = match found {
                    Answer::AtLeast(least) => format!("the probe shows only at least {least}"),
                    _ => "that needs a tableau".into(),
                };
                Some(format!("{} = {} is undecided: {cause}", checked.key(), checked.claimed()))
            }
            _ => Some(with_witness(checked.to_string(), checked.claim.property)),
        };
        let times = self.has_wrong_times().then(|| {
            let order = self.nonautonomous_order();
            let sentence = format!("where f depends on t, the order is only {order}");
            with_witness(sentence, Property::NonautonomousOrder)
        });
        times.into_iter().chain(self.checked_claims().into_iter().filter_map(sentence)).collect()
    }
}

fn blur(obstacle: &Obstacle) -> Option<String> {
    match obstacle {
        Obstacle::Failure(..) => None,
        Obstacle::Blur(tree, [low, high]) => Some(format!(
            "the relative residual of the tree {tree} varies from {low:.1e} to {high:.1e} with the scale of the problem, so the order may be higher; tighten the inner iterations, and keep nothing from earlier steps"
        )),
        Obstacle::ShortStep(tree) => Some(format!(
            "the stepper shortens the step, so a loose iteration could explain why the tree {tree} fails, and the order may be higher; switch the control of the step off"
        )),
    }
}
