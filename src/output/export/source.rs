//! Source code in five languages.

use num_rational::BigRational;

use super::rounding::{self, DOUBLE_DIGITS, MANY_DIGITS};
use crate::exact::formula::Formula;
use crate::exact::rational::decimal;
use crate::output::array::with_nodes;
use crate::tableau::Tableau;
use crate::tableau::array::Entry;
use crate::tableau::part::{Form, Part, Role};
use crate::tableau::sheet::Sheet;

/// Free-form Fortran allows 132 characters a line.
const FORTRAN_WIDTH: usize = 120;

/// A one-line title that cannot leave a comment in any of the languages.
fn title(tableau: &Tableau) -> String {
    let text = tableau
        .source()
        .map_or(tableau.name().to_owned(), |source| format!("{} ({source})", tableau.name()));
    // `\` continues a C comment, `??/` spells it, and `coding:` or `coding=` steers Python.
    let is_safe = |c: char| c.is_alphanumeric() || " .,;()[]+-/'_<>".contains(c);
    format!(
        "{} of {}",
        if tableau.form() == Form::Butcher {
            "Butcher tableau"
        } else {
            "Runge-Kutta coefficients"
        },
        text.chars().map(|c| if is_safe(c) { c } else { ' ' }).collect::<String>()
    )
}

/// A decimal that every language takes for a float.
fn float(text: &str) -> String {
    let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    format!("{mantissa}{}{exponent}", if mantissa.contains('.') { "" } else { ".0" })
}

/// The entries as floating-point expressions. A quotient of integers that a double holds exactly
/// is rounded once, by the compiler; decimals of the file keep all their digits.
fn floats(tableau: &Tableau, digits: Option<usize>, suffix: &str) -> Sheet<String> {
    let literal = |text: &str| float(text) + suffix;
    let exact = |entry: &Entry| match (entry.formula.unsigned(), entry.value.as_rational()) {
        ((negative, Formula::Literal(text)), _) => {
            literal(&format!("{}{text}", if negative { "-" } else { "" }))
        }
        (_, Some(x)) if x.is_integer() => literal(&x.to_string()),
        (_, Some(x)) if x.numer().bits().max(x.denom().bits()) <= 53 => {
            format!("{} / {}", literal(&x.numer().to_string()), literal(&x.denom().to_string()))
        }
        _ => literal(&rounding::for_double(&rounding::of_number(&entry.value, MANY_DIGITS))),
    };
    match with_nodes(tableau).filter(|_| digits.is_none()) {
        Some(entries) => entries.map(exact),
        None => rounding::for_code(tableau, digits).map(|text| literal(text)),
    }
}

/// The entries as fractions, if all are rational and no rounding is asked for.
fn fractions(tableau: &Tableau, digits: Option<usize>) -> Option<Sheet<(BigRational, Formula)>> {
    let entries = with_nodes(tableau).filter(|_| digits.is_none())?;
    let values = entries
        .map(|entry| (entry.value.simplified().as_rational().cloned(), entry.formula.clone()));
    let all_rational = values.iter().all(|(_, (x, _))| x.is_some());
    all_rational
        .then(|| values.map(|(x, formula)| (x.clone().unwrap_or_default(), formula.clone())))
}

fn is_extended(digits: Option<usize>) -> bool {
    digits.is_some_and(|digits| digits > DOUBLE_DIGITS)
}

/// Each part on lines of its own. `declare` gets its name, its sizes and its value; `matrix` says
/// what opens a row, parts its entries and closes it.
fn parts(
    entries: &Sheet<String>,
    brackets: [&str; 2],
    matrix: [&str; 3],
    declare: impl Fn(String, &[usize], String) -> String,
) -> String {
    let ([open, close], [start, separator, end]) = (brackets, matrix);
    let part = |(part, rows): (Part, &Vec<Vec<String>>)| {
        let value = match part.role {
            Role::Gamma => rows[0][0].clone(),
            _ if part.is_matrix() => {
                // In Julia, one column in brackets would be a vector.
                let end =
                    if end.is_empty() && rows.len() * rows[0].len() == 1 { ";;" } else { end };
                let rows: String = rows
                    .iter()
                    .map(|row| format!("    {start}{}{end}\n", row.join(separator)))
                    .collect();
                format!("{open}\n{rows}{close}")
            }
            _ => format!("{open}{}{close}", rows[0].join(", ")),
        };
        declare(part.identifier(), &sizes(part, rows), value) + "\n"
    };
    entries.blocks().map(part).collect()
}

fn sizes(part: Part, rows: &[Vec<String>]) -> Vec<usize> {
    indices(part, [rows.len(), rows[0].len()])
}

/// Of a row and a column, what a matrix, a vector or a number has.
fn indices(part: Part, both: [usize; 2]) -> Vec<usize> {
    both[if part.is_matrix() { 0 } else { 1 + usize::from(part.role == Role::Gamma) }..].to_vec()
}

pub(super) fn rust(tableau: &Tableau, digits: Option<usize>) -> String {
    let allow = "#[allow(clippy::excessive_precision, clippy::approx_constant)]";
    let declare = |name: String, sizes: &[usize], value| {
        let kind =
            sizes.iter().rev().fold("f64".to_owned(), |inner, size| format!("[{inner}; {size}]"));
        format!("{allow}\npub const {}: {kind} = {value};", name.to_uppercase())
    };
    format!(
        "// {}\n{}",
        title(tableau),
        parts(&floats(tableau, digits, ""), ["[", "]"], ["[", ", ", "],"], declare)
    )
}

pub(super) fn c(tableau: &Tableau, digits: Option<usize>) -> String {
    let (kind, suffix) = if is_extended(digits) { ("long double", "L") } else { ("double", "") };
    let declare = |name, sizes: &[usize], value| {
        format!(
            "static const {kind} {name}{} = {value};",
            sizes.iter().map(|size| format!("[{size}]")).collect::<String>()
        )
    };
    format!(
        "/* {} */\n{}",
        title(tableau),
        parts(&floats(tableau, digits, suffix), ["{", "}"], ["{", ", ", "},"], declare)
    )
}

/// Assignments, since a constructor of 1,225 entries would outrun the limit on continuation lines.
pub(super) fn fortran(tableau: &Tableau, digits: Option<usize>) -> String {
    let (entries, m) = (floats(tableau, digits, "_wp"), tableau.stages());
    let statement = |line: String| {
        let pieces: Vec<_> =
            line.as_bytes().chunks(FORTRAN_WIDTH).map(String::from_utf8_lossy).collect();
        format!("    {}\n", pieces.join("&\n    &"))
    };
    let indexed = |part: Part, indices: Vec<String>| match indices.is_empty() {
        true => part.identifier(),
        false => format!("{}({})", part.identifier(), indices.join(",")),
    };
    let size = |size: &usize| if *size == m { "stages".into() } else { size.to_string() };
    let names: Vec<String> = entries.blocks().map(|(part, _)| part.identifier()).collect();
    let shapes: Vec<String> = entries
        .blocks()
        .map(|(part, rows)| {
            indexed(part, sizes(part, rows).iter().map(size).collect()).replace(',', ", ")
        })
        .collect();
    let kind = if is_extended(digits) { "real128" } else { "real64" };
    let mut out = format!(
        "! {}\nmodule butcher_tableau\n",
        title(tableau).chars().take(FORTRAN_WIDTH / 2).collect::<String>()
    );
    out += &format!("  use, intrinsic :: iso_fortran_env, only: wp => {kind}\n  implicit none\n");
    out += &format!("  integer, parameter :: stages = {m}\ncontains\n");
    // Four to a line keep the longest names within the width.
    let listed = |items: &[String]| {
        items.chunks(4).map(|some| some.join(", ")).collect::<Vec<_>>().join(", &\n      ")
    };
    out += &format!("  pure subroutine coefficients({})\n", listed(&names));
    out.extend(
        shapes
            .chunks(if entries.is_plain() { 4 } else { 2 })
            .map(|some| format!("    real(wp), intent(out) :: {}\n", some.join(", "))),
    );
    out.extend(
        entries
            .blocks()
            .filter(|(part, _)| part.is_matrix())
            .map(|(part, _)| format!("    {} = 0\n", part.identifier())),
    );
    for (at, value) in
        entries.iter().filter(|(at, value)| *value != "0.0_wp" || !at.part.is_matrix())
    {
        let indices =
            indices(at.part, [at.row + 1, at.column + 1]).into_iter().map(|k| k.to_string());
        out += &statement(format!("{} = {value}", indexed(at.part, indices.collect())));
    }
    out + "  end subroutine coefficients\nend module butcher_tableau\n"
}

pub(super) fn julia(tableau: &Tableau, digits: Option<usize>) -> String {
    let entries = match fractions(tableau, digits) {
        // Julia widens an integer literal as far as it must.
        Some(exact) => exact.map(|(x, _)| format!("{}//{}", x.numer(), x.denom())),
        None => {
            let texts = rounding::for_code(tableau, digits);
            texts.map(|text| {
                if is_extended(digits) { format!("big\"{}\"", float(text)) } else { float(text) }
            })
        }
    };
    format!(
        "# {}\n{}",
        title(tableau),
        parts(&entries, ["[", "]"], ["", " ", ""], |name, _, value| format!("{name} = {value}"))
    )
}

pub(super) fn python(tableau: &Tableau, digits: Option<usize>) -> String {
    let fraction = |(x, formula): &(BigRational, Formula)| match formula.unsigned().1 {
        Formula::Literal(text) if decimal::significant_digits(text) > 1 && !x.is_integer() => {
            format!("Fraction(\"{formula}\")")
        }
        _ if x.is_integer() => format!("Fraction({x})"),
        _ => format!("Fraction({}, {})", x.numer(), x.denom()),
    };
    let (import, entries) = match fractions(tableau, digits) {
        Some(exact) => ("from fractions import Fraction\n\n", exact.map(fraction)),
        None if is_extended(digits) => (
            "from decimal import Decimal\n\n",
            floats(tableau, digits, "").map(|x| format!("Decimal(\"{x}\")")),
        ),
        None => ("", floats(tableau, digits, "")),
    };
    format!(
        "# {}\n{import}{}",
        title(tableau),
        parts(&entries, ["[", "]"], ["[", ", ", "],"], |name, _, value| format!(
            "{name} = {value}"
        ))
    )
}
