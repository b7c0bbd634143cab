//! Which unknown belongs to which equation or constraint.

use crate::error::{Error, Result};
use crate::numeric::linear::sparse::Sparse;
use crate::numeric::number::scalar::Real;

/// The unknowns that have an equation, in increasing order.
pub(in crate::numeric) fn own_unknowns<T: Real>(
    operator: &Sparse<T>,
    constraint: &Sparse<T>,
) -> Result<Vec<usize>> {
    let (rows, unknowns, constraints) = (operator.rows(), operator.columns(), constraint.rows());
    let refuse = |cause: String| Err(Error::invalid(cause));
    if constraint.columns() != unknowns {
        let columns = constraint.columns();
        return refuse(format!(
            "the operator has {unknowns} columns, but the constraint has {columns}"
        ));
    }
    if constraints >= unknowns {
        return refuse(format!(
            "{constraints} constraints leave no equation for {unknowns} unknowns"
        ));
    }
    if let Some(i) = (0..constraints).find(|&i| constraint.row(i).is_empty()) {
        return refuse(format!("row {} of the constraint is zero", i + 1));
    }
    let equations = unknowns - constraints;
    if rows == equations {
        return Ok((0..equations).collect());
    }
    if rows != unknowns {
        return refuse(format!(
            "the operator is {rows}×{unknowns}; with {constraints} constraints it must be square \
             or have {equations} rows"
        ));
    }
    let filled: Vec<usize> = (0..rows).filter(|&i| !operator.row(i).is_empty()).collect();
    if filled.len() == equations {
        return Ok(filled);
    }
    let mut is_own = vec![true; unknowns];
    for i in 0..constraints {
        match constraint.row(i) {
            [(j, _)] if is_own[*j] => is_own[*j] = false,
            [(j, _)] => return refuse(format!("two rows of the constraint fix unknown {}", j + 1)),
            _ => {
                return refuse(format!(
                    "row {} of the constraint has several entries, so it is unclear which row of \
                     the square operator it replaces; leave those rows empty",
                    i + 1
                ));
            }
        }
    }
    Ok((0..unknowns).filter(|&j| is_own[j]).collect())
}

/// Appends one of the remaining unknowns for each constraint: if it can, one that the constraint
/// involves. A poor match costs only fill, since the elimination pivots.
pub(in crate::numeric) fn with_constraints<T: Real>(
    mut owners: Vec<usize>,
    constraint: &Sparse<T>,
) -> Vec<usize> {
    let mut is_free = vec![true; constraint.columns()];
    owners.iter().for_each(|&j| is_free[j] = false);
    let mut claim = |i: usize| {
        constraint.row(i).iter().map(|entry| entry.0).find(|&j| std::mem::take(&mut is_free[j]))
    };
    let matched: Vec<Option<usize>> = (0..constraint.rows()).map(&mut claim).collect();
    let mut spare = (0..is_free.len()).filter(|&j| is_free[j]);
    owners.extend(matched.into_iter().filter_map(|j| j.or_else(|| spare.next())));
    owners
}

/// The rows that are equations, in a matrix with a row for each equation or for each unknown.
pub(in crate::numeric) fn equation_rows(own: &[usize], rows: usize) -> Vec<usize> {
    if rows == own.len() { (0..rows).collect() } else { own.to_vec() }
}
