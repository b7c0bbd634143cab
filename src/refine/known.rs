//! The exact method of the catalogue that a rounded table is.

use crate::analysis::findings::Findings;
use crate::analysis::reading::written::tolerant_reading;
use crate::exact::number::Number;
use crate::exact::scalar::Scalar;
use crate::load::by_name;
use crate::tableau::Tableau;
use crate::tableau::array::{Array, Entry};
use crate::tableau::part::{Part, Role};
use crate::tableau::sheet::Sheet;

/// That method with the parts of `entries`, and its values to `bits` bits. The caller must still
/// compare them: the stages may stand in another order.
pub(super) fn namesake(
    findings: &Findings,
    entries: &Sheet<Entry>,
    bits: u32,
) -> Option<(Tableau, Sheet<Number>)> {
    let known =
        by_name(findings.known_as()?).ok().filter(|known| tolerant_reading(known).is_none())?;
    let values = values(&known, bits);
    let block = |(part, own): (Part, &Vec<Vec<Entry>>)| {
        let derived = || {
            let array =
                values.converted(values.sections().into_iter().find(|own| *own == part.section)?);
            let errors =
                |b_hat: Vec<Number>| array.b.iter().zip(b_hat).map(|(b, x)| b.minus(&x)).collect();
            match part.role {
                Role::C => Some(vec![array.row_sums()]),
                Role::BHat => Some(vec![array.b_hat()?]),
                Role::BError => Some(vec![errors(array.b_hat()?)]),
                _ => None,
            }
        };
        let rows = values.rows(part).cloned().or_else(derived)?;
        rows.iter().map(Vec::len).eq(own.iter().map(Vec::len)).then_some((part, rows))
    };
    let values = Sheet::new(entries.blocks().map(block).collect::<Option<_>>()?);
    let exact = match known.entries() {
        Some(_) => known.with_sheet(values.map(|x| Entry::exact(x.clone()))),
        None => known,
    };
    Some((exact, values))
}

/// Exact, or else right to `bits` bits.
pub(super) fn values(tableau: &Tableau, bits: u32) -> Sheet<Number> {
    match tableau.as_sheet() {
        Some(sheet) => sheet.map(|entry| entry.value.clone()),
        None => {
            let x = tableau.coefficients(bits);
            Sheet::butcher(
                &Array { a: x.a, b: x.b, embedded: None, c: Some(x.c) }.map(|x| x.clone().into()),
            )
        }
    }
}
