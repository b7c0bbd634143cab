//! Formulas and polynomials for the eye, and for LaTeX.

use crate::exact::formula::{Binding, Formula, Function, greek_letter};
use crate::exact::number::value::Value;
use crate::exact::scalar::Scalar;

/// `7*sqrt(6)` as `7√6`.
pub(super) fn radicals(plain: &str) -> String {
    let mut pieces = plain.split("sqrt(");
    let mut out = pieces.next().unwrap_or("").to_owned();
    for piece in pieces {
        let digits = piece.bytes().take_while(u8::is_ascii_digit).count();
        // After a division, a/b√c would be ambiguous.
        if out.strip_suffix('*').is_some_and(|before| {
            !before.trim_end_matches(|c: char| c.is_ascii_digit()).ends_with('/')
        }) {
            out.pop();
        }
        out += &match piece[digits..].strip_prefix(')') {
            Some(rest) if !rest.starts_with('^') => format!("√{}{rest}", &piece[..digits]),
            _ => format!("√({piece}"),
        };
    }
    out
}

/// As a page has it: `2z/5`, but `√6 z` and `0.5 z`, where the factors could run together.
pub(super) fn printed(formula: &Formula) -> String {
    let text = radicals(&formula.to_string());
    let mut factors = text.split('*');
    let mut out = factors.next().unwrap_or("").to_owned();
    for factor in factors {
        let before = out.trim_end_matches(|c: char| c.is_ascii_digit());
        let starts_term = before.strip_suffix('-').unwrap_or(before);
        let is_whole = before.len() < out.len()
            && (starts_term.is_empty() || starts_term.ends_with([' ', '(']));
        let is_joined = is_whole && factor.chars().take_while(|c| c.is_alphabetic()).count() == 1;
        out += if is_joined { "" } else { " " };
        out += factor;
    }
    out
}

/// Math mode, with no package.
pub(super) fn latex(formula: &Formula) -> String {
    let at_least = |part: &Formula, binding: Binding| match part.binding() < binding {
        true => format!("\\left({}\\right)", latex(part)),
        false => latex(part),
    };
    match formula {
        Formula::Literal(text) => match text.split_once('e') {
            Some((mantissa, exponent)) => format!("{mantissa}\\cdot 10^{{{exponent}}}"),
            None => text.clone(),
        },
        Formula::Name(name) => latex_name(name),
        Formula::Apply(..) => latex_name(&formula.to_string()),
        Formula::Pi => "\\pi".into(),
        Formula::Sum(terms) => Formula::spell_sum(terms, |term| at_least(term, Binding::Product)),
        Formula::Product(factors) => {
            let side = |divides: bool, in_fraction: bool| {
                match factors.iter().filter(|f| f.0 == divides).map(|f| &f.1).collect::<Vec<_>>()[..] {
                    [only] if in_fraction => latex(only),
                    ref all => all.iter().map(|f| at_least(f, Binding::Power)).collect::<Vec<_>>().join("\\cdot "),
                }
                .replace("\\cdot \\sqrt", "\\sqrt")
            };
            match factors.iter().any(|factor| factor.0) {
                true => format!("\\frac{{{}}}{{{}}}", side(false, true), side(true, true)),
                false => side(false, false),
            }
        }
        Formula::Power(base, exponent) => match &**base {
            Formula::Literal(text) if text.contains('e') => {
                format!("({})^{{{}}}", latex(base), latex(exponent))
            }
            _ => format!("{}^{{{}}}", at_least(base, Binding::Atom), latex(exponent)),
        },
        Formula::Call(Function::Sqrt, x) => format!("\\sqrt{{{}}}", latex(x)),
        Formula::Call(Function::Cbrt, x) => format!("\\sqrt[3]{{{}}}", latex(x)),
        Formula::Call(function, x) => format!("\\{}\\left({}\\right)", function.name(), latex(x)),
        Formula::RootOf(p, near) => {
            format!("\\mathrm{{root\\_of}}\\left({}, {}\\right)", latex(p), latex(near))
        }
    }
}

fn latex_name(name: &str) -> String {
    let plain = |c: char| match c {
        '_' => "\\_".to_owned(),
        _ if c.is_ascii() => c.to_string(),
        _ => format!("u{:x}", u32::from(c)),
    };
    match name.len() {
        // TeX has no \omicron.
        _ if greek_letter(name).is_some() && name != "omicron" => format!("\\{name}"),
        1 if name != "_" => name.to_owned(),
        _ => format!("\\mathit{{{}}}", name.chars().map(plain).collect::<String>()),
    }
}

/// The value as a formula; a rounded one as its decimal.
pub(super) fn formula(value: &Value) -> Formula {
    if value.is_exact() { value.number.formula() } else { Formula::decimal(&value.to_string()) }
}

/// Σ cₖ·variableᵏ, with terms such as `3*z^2/20`.
pub(super) fn polynomial(coefficients: &[Value], variable: &str) -> Formula {
    let term = |(k, c): (usize, &Value)| {
        let size = Value {
            number: if c.number.is_below_zero() { c.number.negated() } else { c.number.clone() },
            ..*c
        };
        let term = match size.as_rational() {
            Some(x) => Formula::whole(x.numer().clone()).times_power(variable, k).over(x.denom()),
            None => formula(&size).times_power(variable, k),
        };
        (c.number.is_below_zero(), term)
    };
    let terms: Vec<_> =
        coefficients.iter().enumerate().filter(|(_, c)| !c.is_zero()).map(term).collect();
    if terms.is_empty() { Formula::whole(0) } else { Formula::Sum(terms) }
}

pub(super) fn quotient(numerator: &[Value], denominator: &[Value]) -> Formula {
    let numerator = match polynomial(numerator, "z") {
        Formula::Sum(mut terms) if terms.len() == 1 && !terms[0].0 => terms.remove(0).1,
        other => other,
    };
    match denominator.len() {
        1 => numerator,
        _ => Formula::Product(vec![(false, numerator), (true, polynomial(denominator, "z"))]),
    }
}
