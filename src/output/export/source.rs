//! Source code in five languages.

use num_rational::BigRational;

use super::rounding;
use crate::exact::decimal;
use crate::exact::formula::Formula;
use crate::output::array::with_nodes;
use crate::tableau::Tableau;
use crate::tableau::array::{Array, Entry};

/// Enough to single out a double.
const DOUBLE_DIGITS: usize = 17;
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
        "Butcher tableau of {}",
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
fn floats(tableau: &Tableau, digits: Option<usize>, suffix: &str) -> Array<String> {
    let literal = |text: &str| float(text) + suffix;
    let exact = |entry: &Entry| match (entry.formula.unsigned(), entry.value.as_rational()) {
        ((negative, Formula::Literal(text)), _) => {
            literal(&format!("{}{text}", if negative { "-" } else { "" }))
        }
        (_, Some(x)) if x.is_integer() => literal(&x.to_string()),
        (_, Some(x)) if x.numer().bits().max(x.denom().bits()) <= 53 => {
            format!("{} / {}", literal(&x.numer().to_string()), literal(&x.denom().to_string()))
        }
        _ => literal(&rounding::of_number(&entry.value, DOUBLE_DIGITS)),
    };
    match tableau.entries().filter(|_| digits.is_none()) {
        Some(entries) => with_nodes(entries).map(exact),
        None => {
            rounding::with_nodes(tableau, digits.unwrap_or(DOUBLE_DIGITS)).map(|text| literal(text))
        }
    }
}

/// The entries as fractions, if all are rational and no rounding is asked for.
fn fractions(tableau: &Tableau, digits: Option<usize>) -> Option<Array<(BigRational, Formula)>> {
    let entries = with_nodes(tableau.entries().filter(|_| digits.is_none())?);
    let values = entries
        .map(|entry| (entry.value.simplified().as_rational().cloned(), entry.formula.clone()));
    let all_rational = values.iter().all(|(_, (x, _))| x.is_some());
    all_rational
        .then(|| values.map(|(x, formula)| (x.clone().unwrap_or_default(), formula.clone())))
}

fn is_extended(digits: Option<usize>) -> bool {
    digits.is_some_and(|digits| digits > DOUBLE_DIGITS)
}

fn rows(entries: &Array<String>, open: &str, separator: &str, close: &str) -> String {
    entries.a.iter().map(|row| format!("    {open}{}{close}\n", row.join(separator))).collect()
}

fn vectors(entries: &Array<String>, line: impl Fn(&str, String) -> String) -> String {
    entries.vectors().map(|(part, vector)| line(part.key(), vector.join(", ")) + "\n").collect()
}

pub(super) fn rust(tableau: &Tableau, digits: Option<usize>) -> String {
    let (entries, m) = (floats(tableau, digits, ""), tableau.stages());
    let allow = "#[allow(clippy::excessive_precision, clippy::approx_constant)]";
    let matrix = format!(
        "{allow}\npub const A: [[f64; {m}]; {m}] = [\n{}];\n",
        rows(&entries, "[", ", ", "],")
    );
    let vectors = vectors(&entries, |name, list| {
        format!("{allow}\npub const {}: [f64; {m}] = [{list}];", name.to_uppercase())
    });
    format!("// {}\n{matrix}{vectors}", title(tableau))
}

pub(super) fn c(tableau: &Tableau, digits: Option<usize>) -> String {
    let (kind, suffix) = if is_extended(digits) { ("long double", "L") } else { ("double", "") };
    let (entries, m) = (floats(tableau, digits, suffix), tableau.stages());
    let matrix =
        format!("static const {kind} A[{m}][{m}] = {{\n{}}};\n", rows(&entries, "{", ", ", "},"));
    let vectors =
        vectors(&entries, |name, list| format!("static const {kind} {name}[{m}] = {{{list}}};"));
    format!("/* {} */\n{matrix}{vectors}", title(tableau))
}

/// Assignments, since a constructor of 1,225 entries would outrun the limit on continuation lines.
pub(super) fn fortran(tableau: &Tableau, digits: Option<usize>) -> String {
    let entries = floats(tableau, digits, "_wp");
    let names: Vec<&str> = entries.vectors().map(|(part, _)| part.key()).collect();
    let kind = if is_extended(digits) { "real128" } else { "real64" };
    let mut out = format!(
        "! {}\nmodule butcher_tableau\n",
        title(tableau).chars().take(FORTRAN_WIDTH / 2).collect::<String>()
    );
    out += &format!("  use, intrinsic :: iso_fortran_env, only: wp => {kind}\n  implicit none\n");
    out += &format!("  integer, parameter :: stages = {}\ncontains\n", tableau.stages());
    out += &format!("  pure subroutine coefficients(A, {})\n", names.join(", "));
    out += &format!(
        "    real(wp), intent(out) :: A(stages, stages), {}(stages)\n    A = 0\n",
        names.join("(stages), ")
    );
    for (position, value) in
        entries.iter().filter(|(at, value)| *value != "0.0_wp" || !at.to_string().starts_with('A'))
    {
        let line =
            format!("{} = {value}", position.to_string().replace('[', "(").replace(']', ")"));
        let pieces: Vec<_> =
            line.as_bytes().chunks(FORTRAN_WIDTH).map(String::from_utf8_lossy).collect();
        out += &format!("    {}\n", pieces.join("&\n    &"));
    }
    out + "  end subroutine coefficients\nend module butcher_tableau\n"
}

pub(super) fn julia(tableau: &Tableau, digits: Option<usize>) -> String {
    let entries = match fractions(tableau, digits) {
        // Julia widens an integer literal as far as it must.
        Some(exact) => exact.map(|(x, _)| format!("{}//{}", x.numer(), x.denom())),
        None => {
            let texts = rounding::with_nodes(tableau, digits.unwrap_or(DOUBLE_DIGITS));
            texts.map(|text| {
                if is_extended(digits) { format!("big\"{}\"", float(text)) } else { float(text) }
            })
        }
    };
    // A single entry in brackets would be a vector.
    let single = if tableau.stages() == 1 { ";;" } else { "" };
    let matrix = format!("A = [\n{}]\n", rows(&entries, "", " ", single));
    format!(
        "# {}\n{matrix}{}",
        title(tableau),
        vectors(&entries, |name, list| format!("{name} = [{list}]"))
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
    let matrix = format!("A = [\n{}]\n", rows(&entries, "[", ", ", "],"));
    format!(
        "# {}\n{import}{matrix}{}",
        title(tableau),
        vectors(&entries, |name, list| format!("{name} = [{list}]"))
    )
}
