//! The verdicts on Nyström, splitting and composition methods.

pub(crate) mod oscillator;
mod symmetry;

use super::findings::{Findings, Particulars};
use super::order::Orders;
use super::order::forms::order;
use super::order::scheme::{Goal, Scheme};
use super::reading::{Reading, Slack};
use super::witness::{Verdict, Witness};
use crate::exact::scalar::Scalar;
use crate::tableau::claims::Property;
use crate::tableau::concern::Concern;
use crate::tableau::motion::{Nystrom, flows};
use crate::tableau::part::{Form, Role, Section};
use crate::tableau::sheet::Sheet;

/// `blank` has none of the properties that belong to a Butcher tableau.
pub(super) fn decide<R: Reading>(
    reading: &R,
    sheet: &Sheet<R::Scalar>,
    blank: Findings,
) -> Findings {
    let (scheme, nystrom) = (Scheme::new(sheet), Nystrom::of(sheet));
    // The order conditions go first: they show a tolerant reading how good the table is.
    let orders = |goal: Goal| {
        let (classical, trees_checked) = order(reading, &scheme, goal, None);
        Orders { classical, trees_checked, ..blank.orders.clone() }
    };
    let step = orders(Goal::Step);
    let [embedded, as_nystrom] =
        [Goal::Embedded, Goal::Nystrom].map(|goal| scheme.has(goal).then(|| orders(goal)));
    let symmetric = reading.about(Property::Symmetric, || match (sheet.form(), &nystrom) {
        (Form::Nystrom, Some(method)) => symmetry::of_nystrom(reading, method),
        (Form::Splitting, _) => Some(symmetry::of_flows(reading, &flows(sheet))),
        _ => Some(symmetry::of_steps(reading, sheet.entries_of(sheet.section().part(Role::B)))),
    });
    let symplectic = match (sheet.form(), &nystrom) {
        (Form::Nystrom, Some(method)) => {
            reading.about(Property::Symplectic, || symplectic(reading, method))
        }
        // Each flow of a Hamiltonian field is.
        (Form::Splitting, _) => Verdict(None),
        _ => blank.symplectic.clone(),
    };
    let particulars = Particulars {
        nystrom_order: as_nystrom.map(|orders| orders.classical),
        oscillator: nystrom
            .map(|method| reading.aside(|| oscillator::Margins::new(reading, &method))),
        ..Particulars::default()
    };
    let mut findings =
        Findings { orders: step, embedded, symmetric, symplectic, particulars, ..blank };
    if let Some(own) = findings.nystrom_order() {
        let other = reading.aside(|| exchanged_order(reading, sheet));
        if other > own {
            let message = format!(
                "with a as the drift and b as the kick the order is {own}; with the two exchanged it is {other}"
            );
            findings.warn(Concern::DriftAndKick, message);
        }
    }
    findings
}

/// The order of a splitting method in which b drifts and a kicks.
fn exchanged_order<R: Reading>(reading: &R, sheet: &Sheet<R::Scalar>) -> usize {
    let [a, b] = [Role::A, Role::B].map(|role| Section::Splitting.part(role));
    let zero = [R::Scalar::zero()];
    let drifts = [&zero[..], sheet.entries_of(b), &zero].concat();
    let exchanged = Sheet::new(vec![(a, vec![drifts]), (b, vec![sheet.entries_of(a).to_vec()])]);
    order(reading, &Scheme::new(&exchanged), Goal::Nystrom, None).0.value
}

fn symplectic<R: Reading>(reading: &R, method: &Nystrom<R::Scalar>) -> Verdict {
    let fails = |(_, gap): &(_, R::Scalar)| !reading.vanishes(gap, Slack::Order(2));
    Verdict(reading.attempt(|| method.symplectic_gaps().find(fails)).map(|((i, j), gap)| {
        let subject = match (i + 1, j + 1) {
            (i, j) if i == j => format!("b[{i}] − b′[{i}](1 − c[{i}])"),
            (i, j) => format!("b′[{i}](b[{j}] − A[{i},{j}]) − b′[{j}](b[{i}] − A[{j},{i}])"),
        };
        Witness::Gap { subject, difference: reading.value(&gap) }
    }))
}
