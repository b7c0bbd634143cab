//! The Butcher array in LaTeX.

use super::rounding;
use crate::error::printable;
use crate::exact::formula::Formula;
use crate::exact::scalar::Scalar;
use crate::output::array::with_nodes;
use crate::output::math;
use crate::tableau::Tableau;
use crate::tableau::array::{Entry, Part};

/// Comments carry the name, the source and the tolerance, which the reader picks up again.
pub(super) fn array(tableau: &Tableau, digits: Option<usize>) -> String {
    let exact = tableau.entries().filter(|_| digits.is_none());
    let formulas = match exact {
        Some(entries) => {
            let mut formulas = with_nodes(entries).map(|entry| entry.formula.clone());
            if entries.c.is_none() {
                formulas.c = Some(
                    entries.a.iter().zip(formulas.c.into_iter().flatten()).map(node).collect(),
                );
            }
            formulas
        }
        // Two digits a stage keep the first true residual of a family above the rounding.
        None => {
            let digits = digits.unwrap_or(17.max(2 * tableau.stages()));
            rounding::with_nodes(tableau, digits).map(|text| Formula::decimal(text))
        }
    };
    let mut out = format!("% name: {}\n", printable(tableau.name()));
    out.extend(tableau.source().map(|source| format!("% source: {}\n", printable(source))));
    out.extend(
        tableau
            .tolerance
            .as_ref()
            .filter(|_| digits.is_none())
            .map(|x| format!("% tolerance: {x}\n")),
    );
    let line = |first: String, entries: &[Formula]| {
        format!(
            "{first} & {} \\\\[2pt]\n",
            entries.iter().map(math::latex).collect::<Vec<_>>().join(" & ")
        )
    };
    out += &format!("\\[\n\\begin{{array}}{{c|{}}}\n", "c".repeat(formulas.stages()));
    out.extend(
        formulas
            .c
            .iter()
            .flatten()
            .zip(&formulas.a)
            .map(|(node, row)| line(math::latex(node), row)),
    );
    out += &format!("\\hline\n{}", line(String::new(), &formulas.b));
    out.extend(formulas.embedded.iter().map(|(part, weights)| {
        line(if *part == Part::BError { "\\mathrm{error}".into() } else { String::new() }, weights)
    }));
    out += "\\end{array}\n\\]\n";
    for (name, formula) in tableau.scope.definitions().iter().filter(|_| exact.is_some()) {
        out += &format!(
            "\\[ {} = {} \\]\n",
            math::latex(&Formula::Name(name.clone())),
            math::latex(formula)
        );
    }
    out
}

/// A row of decimals has a decimal for its sum, which reads better than the same as a fraction.
fn node((row, exact): (&Vec<Entry>, Formula)) -> Formula {
    let lengths = row.iter().map(|entry| entry.formula.literal().map(str::len));
    let Some(longest) = lengths.collect::<Option<Vec<_>>>().and_then(|all| all.into_iter().max())
    else {
        return exact;
    };
    let sum = Scalar::sum(row.iter().map(|entry| &entry.value));
    Formula::decimal(&rounding::of_number(&sum, 2 * longest + 40))
}
