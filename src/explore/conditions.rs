//! The values at which an equation starts to hold.
//!
//! Conditions that are not all identities hold only at their common roots. So an order, or any other
//! count, differs from its usual value only at the common roots of the first conditions that can fail.

use std::ops::ControlFlow;

use crate::analysis::order::forms::{end_gaps, node_gaps};
use crate::analysis::order::moments::Moments;
use crate::analysis::order::scheme::{Goal, Scheme};
use crate::analysis::order::simplifying::column_defect;
use crate::analysis::rates::modes::decays;
use crate::analysis::stability::quadratic;
use crate::error::{Error, Result};
use crate::exact::number::Number;
use crate::exact::polynomial::Polynomial;
use crate::exact::polynomial::varying::Varying;
use crate::exact::scalar::Scalar;

use crate::tableau::claims::Property;
use crate::tableau::motion::Nystrom;
use crate::tableau::part::Form;
use crate::tableau::sheet::Sheet;

type Whole = Polynomial<Number>;

/// Takes `x` into the polynomial of the common roots, and breaks when none are left.
fn join(common: &mut Option<Whole>, x: &Varying) -> ControlFlow<()> {
    if !x.is_plain_zero() {
        *common =
            Some(common.as_ref().map_or_else(|| x.numerator.clone(), |p| p.gcd(&x.numerator)));
    }
    if common.as_ref().is_some_and(|p| p.degree() == 0) {
        ControlFlow::Break(())
    } else {
        ControlFlow::Continue(())
    }
}

/// `None` if all are identically zero.
fn common_roots(all: impl IntoIterator<Item = Varying>) -> Option<Whole> {
    let mut common = None;
    let _ = all.into_iter().try_for_each(|x| join(&mut common, &x));
    common
}

/// For the orders of any form, and for the sums that it must have.
pub(super) fn of_sheet(sheet: &Sheet<Varying>) -> Result<Vec<Whole>> {
    let (scheme, mut cuts) = (Scheme::new(sheet), Vec::new());
    for goal in Goal::ALL.into_iter().filter(|&goal| scheme.has(goal)) {
        let at_order = |order| {
            let mut common = None;
            scheme.visit(goal, order, |residual, _| join(&mut common, &residual));
            common
        };
        let last = scheme.last_order(goal);
        let too_high = || Error::limit(format!("a family's order must be below {last}"));
        cuts.push((1..=last).find_map(at_order).ok_or_else(too_high)?);
    }
    cuts.extend(sheet.alpha_gaps().and_then(common_roots));
    let nystrom = Nystrom::of(sheet).filter(|_| sheet.form() == Form::Nystrom);
    cuts.extend(nystrom.and_then(|method| common_roots(method.symplectic_gaps().map(|gap| gap.1))));
    cuts.extend(common_roots(node_gaps(&scheme)));
    for half in &scheme.halves {
        let nodes = half.array.c.iter().flatten().zip(half.array.row_sums());
        cuts.extend(common_roots(nodes.map(|(node, sum)| node.minus(&sum))));
        cuts.extend(common_roots(end_gaps(half)));
    }
    Ok(cuts)
}

/// For the counts of one Butcher tableau and its Lemma 4.1 table, and for what is `claimed` besides.
pub(super) fn of_tableau(
    moments: &mut Moments<'_, Varying>,
    determinant: &Polynomial<Varying>,
    claimed: impl Fn(Property) -> bool,
) -> Vec<Whole> {
    let (method, m, mut cuts) = (moments.method, moments.method.stages(), Vec::new());
    let mut first = |conditions: &mut dyn FnMut(usize) -> Vec<Varying>| {
        let found = (1..=2 * m + 2).find_map(|k| Some((k, common_roots(conditions(k))?)));
        found.map_or(0, |(k, common)| {
            cuts.push(common);
            k - 1
        })
    };
    let quadrature_order = first(&mut |k| vec![moments.residual(0, k - 1)]);
    let linear_order = first(&mut |k| (0..k).map(|l| moments.residual(k - 1 - l, l)).collect());
    first(&mut |k| moments.stage_defect(k).to_vec());
    if claimed(Property::SimplifyingD) {
        first(&mut |k| column_defect(moments, k).to_vec());
    }
    let mut weak_stage_order = quadrature_order;
    for ell in 1..=quadrature_order {
        // bᵀQʲτ_ℓ, and by Cayley and Hamilton a multiple of bᵀQ⁻¹τ_ℓ.
        let term = |j| moments.get(j, ell).minus(&moments.get(j + 1, ell - 1).times_integer(ell));
        let terms: Vec<Varying> = (0..=m).map(term).collect();
        if let Some(common) = common_roots(terms.clone()) {
            weak_stage_order = weak_stage_order.min(ell - 1);
            cuts.push(common);
        }
        if ell <= linear_order {
            let inverse =
                Varying::dot(determinant.coefficients().iter().zip(terms[..m].iter().rev()));
            let leading = |terms: &[Varying]| terms.iter().find(|x| !x.is_plain_zero()).cloned();
            let leading = [leading(&[inverse]), leading(&terms), leading(&terms[1..])];
            cuts.extend(leading.into_iter().flatten().map(|x| x.numerator));
        }
    }
    let last_row = common_roots((0..m).map(|j| method.b.get(j).minus(&method.q.get(m - 1, j))));
    let least = usize::from(last_row.is_none());
    if determinant.degree() >= (m - least).max(1) {
        // Where a W_ℓ falls faster than it usually does, a sharp rate may change.
        let ells = weak_stage_order + 1..=quadrature_order + 1;
        let leading = decays(moments, determinant, ells, least, Scalar::is_plain_zero);
        cuts.extend(leading.into_iter().map(|(_, x)| x.numerator));
    }
    if determinant.degree() + 1 == m {
        // A row of zeros is an explicit first stage.
        cuts.extend((0..m).filter_map(|i| common_roots((0..m).map(|j| method.q.get(i, j)))));
    }
    cuts.extend(last_row);
    let places = || (0..m).flat_map(|i| (0..m).map(move |j| (i, j)));
    if claimed(Property::Symplectic) {
        cuts.extend(common_roots(places().map(|(i, j)| quadratic::entry(method, i, j))));
    }
    if claimed(Property::Structure) {
        let q = |i, j| method.q.get(i, j);
        cuts.extend(
            places().flat_map(|(i, j)| [q(i, j), q(i, i).minus(&q(j, j))]).map(|x| x.numerator),
        );
    }
    cuts
}
