//! The values of a free parameter at which a method has each property.
//!
//! Finitely many values cut the line into pieces on which no verdict changes. The verifier then
//! decides one fraction in each piece, and the values themselves.

mod conditions;
pub(crate) mod exploration;
mod inequalities;
mod points;

use num_traits::Zero;

use crate::analysis::decide::{Extras, decide};
use crate::analysis::findings::Findings;
use crate::analysis::order::moments::Moments;
use crate::error::{Error, Result};
use crate::exact::formula::evaluate::Scope;
use crate::exact::number::Number;
use crate::exact::number::tower::Tower;
use crate::exact::number::value::Value;
use crate::exact::polynomial::Polynomial;
use crate::exact::polynomial::varying::Varying;
use crate::exact::scalar::Scalar;
use crate::exact::work;
use crate::tableau::algebra::Algebra;
use crate::tableau::claims::Property;
use crate::tableau::parametric::{Parametric, Symbolic};
use crate::tableau::part::{Form, Section};
use crate::tableau::sheet::Sheet;
use exploration::{Cell, Exploration};
use inequalities::Inequalities;
use points::Event;

/// Word operations for all of it.
const BUDGET: u64 = 30_000_000_000;

/// Proves for which values of its parameter a method has each order, and each kind of stability.
///
/// ```
/// use kutta::{Parametric, Property};
///
/// let family = Parametric::parse("parameter = 'g'\nA = [['g'], ['1 - 2*g', 'g']]\nb = ['1/2', '1/2']")?;
/// let found = kutta::explore(&family)?;
/// assert_eq!(found.set(Property::AStable).unwrap()[0].to_string(), "[1/4, ∞)");
/// let gamma = found.set(Property::LStable).unwrap()[0].low.as_ref().unwrap().formula();
/// assert_eq!(gamma, "(2 - sqrt(2))/2");
/// assert!(kutta::verify(&family.at(&gamma)?)?.l_stable());
/// # Ok::<(), kutta::Error>(())
/// ```
///
/// # Errors
/// If the file gives a tolerance; or past the limits on degrees and on work.
pub fn explore(family: &Parametric) -> Result<Exploration> {
    if family.sample.tolerance.as_ref().is_some_and(|tolerance| !tolerance.is_zero()) {
        return Err(Error::invalid("the sets are exact, so the file cannot give a tolerance"));
    }
    work::within(BUDGET, "the exploration", || explored(family))?
}

fn explored(family: &Parametric) -> Result<Exploration> {
    let symbolic = family.symbolic()?;
    let tagged = |event: Event| move |p: Polynomial<Number>| (event, p);
    let mut cuts: Vec<_> =
        symbolic.divisors.iter().cloned().map(tagged(Event::Undefined)).collect();
    cuts.extend(conditions::of_sheet(&symbolic.sheet)?.into_iter().map(tagged(Event::Equation)));
    let inequalities = family.form().has_stability_function().then(|| {
        let (inequalities, equations) =
            of_tableau(family, &symbolic, Section::Plain, &symbolic.sheet);
        cuts.extend(equations.into_iter().map(tagged(Event::Equation)));
        cuts.extend(
            inequalities.cuts(symbolic.sheet.stages()).into_iter().map(tagged(Event::Inequality)),
        );
        inequalities
    });
    // The halves of a pair matter for their orders, and for whatever is claimed of them.
    for section in Section::HALVES.into_iter().filter(|_| family.form() == Form::Additive) {
        let half = symbolic.sheet.half(section);
        let mut all = conditions::of_sheet(&half)?;
        if family.sample.claims.iter().any(|claim| claim.section == section) {
            let (inequalities, equations) = of_tableau(family, &symbolic, section, &half);
            all.extend(equations.into_iter().chain(inequalities.cuts(half.stages())));
        }
        cuts.extend(all.into_iter().map(tagged(Event::Equation)));
    }

    let (points, samples) = points::arrange(cuts)?;
    let (name, tower) = (family.parameter(), &family.sample.scope.tower);
    let verified = |value: &Number, tower: Tower| -> Result<Findings> {
        let mut scope = Scope::on(tower);
        scope.assign(name, value.clone());
        Ok(decide(&family.member(scope)?, Extras::default()))
    };
    let mut cells = Vec::new();
    for (k, sample) in samples.into_iter().map(Number::from).enumerate() {
        let mut findings = verified(&sample, tower.clone())?;
        cells.push(Cell {
            value: Value::exact(&sample),
            findings: Some(findings.clone()),
            is_whole: true,
        });
        let Some(point) = points.get(k) else { break };
        let (value, tower) = point.number(tower, name)?;
        let by_signs = inequalities
            .as_ref()
            .filter(|_| point.event == Event::Inequality && value.as_rational().is_none());
        let findings = match by_signs {
            _ if point.event == Event::Undefined => None,
            Some(inequalities) => {
                inequalities.decide_at(&value, &mut findings);
                Some(findings)
            }
            None => Some(verified(&value, tower)?),
        };
        cells.push(Cell { value: Value::exact(&value), findings, is_whole: by_signs.is_none() });
    }
    // One member in which nothing cancels shows that N and D have no common factor.
    let poles = cells
        .iter()
        .flat_map(|cell| &cell.findings)
        .map(|x| x.stability.r.denominator.len() - 1)
        .max();
    let r = inequalities.map(|Inequalities { numerator, determinant, .. }| {
        match Some(determinant.degree()) == poles {
            true => [numerator, determinant],
            false => in_lowest_terms(numerator, determinant),
        }
    });
    Ok(Exploration { family: family.clone(), cells, r, sheet: symbolic.sheet })
}

/// What decides the stability of one tableau, and where its equations start to hold.
fn of_tableau(
    family: &Parametric,
    symbolic: &Symbolic,
    section: Section,
    sheet: &Sheet<Varying>,
) -> (Inequalities, Vec<Polynomial<Number>>) {
    let method = Algebra::entrywise(&sheet.linearised());
    let mut moments = Moments::new(&method);
    let inequalities = Inequalities::new(&mut moments);
    let (n, d) = (&inequalities.numerator, &inequalities.determinant);
    let claimed = |property| {
        family.sample.claims.iter().any(|x| (x.property, x.section) == (property, section))
    };
    let mut equations = conditions::of_tableau(&mut moments, d, claimed);
    equations.push(d.leading().numerator);
    if claimed(Property::RInfinity) {
        equations.push(n.leading().numerator);
        for (_, limit) in symbolic.limits.iter().filter(|(own, _)| *own == section) {
            let gap = n.coefficient(d.degree()).minus(&limit.times(&d.leading()));
            equations.extend([gap.numerator].into_iter().chain(limit.denominator.clone()));
        }
    }
    (inequalities, equations)
}

/// For all but finitely many values. The denominator is 1 at z = 0.
fn in_lowest_terms(n: Polynomial<Varying>, d: Polynomial<Varying>) -> [Polynomial<Varying>; 2] {
    let (mut a, mut b) = (n.clone(), d.clone());
    while !b.is_zero() {
        (a, b) = (b.clone(), a.divide(&b).1.monic());
    }
    let common = a.scaled(&a.coefficient(0).reciprocal());
    [n.divide(&common).0, d.divide(&common).0]
}
