//! Formulas in MathML, which browsers typeset with no script and no download.

use crate::exact::formula::{Binding, Formula, Function, greek_letter};
use crate::output::escape;

pub(super) fn math(formula: &Formula) -> String {
    format!("<math>{}</math>", element(formula))
}

/// A sum in one element a term, so that a long polynomial can run over several lines.
pub(super) fn breakable(formula: &Formula) -> String {
    let Formula::Sum(terms) = formula else { return math(formula) };
    terms.iter().enumerate().map(|term| format!("<math>{}</math> ", signed(term))).collect()
}

fn signed((k, (minus, term)): (usize, &(bool, Formula))) -> String {
    let sign = match (k, minus) {
        (0, false) => "",
        (0, true) => "<mo>−</mo>",
        (_, false) => "<mo form=\"infix\">+</mo>",
        (_, true) => "<mo form=\"infix\">−</mo>",
    };
    format!("{sign}{}", at_least(term, Binding::Product))
}

fn bracketed(inner: &str) -> String {
    format!("<mrow><mo>(</mo>{inner}<mo>)</mo></mrow>")
}

fn at_least(formula: &Formula, binding: Binding) -> String {
    if formula.binding() < binding { bracketed(&element(formula)) } else { element(formula) }
}

/// A dot stands only where two numbers would run together.
fn product(factors: &[&Formula], in_fraction: bool) -> String {
    if let ([only], true) = (factors, in_fraction) {
        return element(only);
    }
    let factor = |(k, factor): (usize, &&Formula)| {
        let starts_with_digit = factor.to_string().starts_with(|c: char| c.is_ascii_digit());
        format!(
            "{}{}",
            if k > 0 && starts_with_digit { "<mo>·</mo>" } else { "" },
            at_least(factor, Binding::Power)
        )
    };
    format!("<mrow>{}</mrow>", factors.iter().enumerate().map(factor).collect::<String>())
}

fn element(formula: &Formula) -> String {
    match formula {
        Formula::Apply(..) => format!("<mtext>{}</mtext>", super::xml(&formula.to_string())),
        Formula::Literal(text) => match text.split_once('e') {
            Some((mantissa, power)) => {
                format!(
                    "<mrow><mn>{mantissa}</mn><mo>·</mo><msup><mn>10</mn><mn>{}</mn></msup></mrow>",
                    power.replace('-', "−")
                )
            }
            None => format!("<mn>{text}</mn>"),
        },
        Formula::Name(name) => format!(
            "<mi>{}</mi>",
            greek_letter(name).map_or_else(|| escape::xml(name), String::from)
        ),
        Formula::Pi => "<mi>π</mi>".into(),
        Formula::Sum(terms) => {
            format!("<mrow>{}</mrow>", terms.iter().enumerate().map(signed).collect::<String>())
        }
        Formula::Product(factors) => {
            let side = |divides: bool| {
                factors.iter().filter(|f| f.0 == divides).map(|f| &f.1).collect::<Vec<_>>()
            };
            match side(true).is_empty() {
                true => product(&side(false), false),
                false => format!(
                    "<mfrac>{}{}</mfrac>",
                    product(&side(false), true),
                    product(&side(true), true)
                ),
            }
        }
        Formula::Power(base, exponent) => {
            format!("<msup>{}{}</msup>", at_least(base, Binding::Atom), element(exponent))
        }
        Formula::Call(Function::Sqrt, x) => format!("<msqrt>{}</msqrt>", element(x)),
        Formula::Call(Function::Cbrt, x) => format!("<mroot>{}<mn>3</mn></mroot>", element(x)),
        Formula::Call(function, x) => {
            format!("<mrow><mi>{}</mi>{}</mrow>", function.name(), bracketed(&element(x)))
        }
        Formula::RootOf(p, near) => {
            format!(
                "<mrow><mtext>the root of&#160;</mtext>{}<mtext>&#160;near&#160;</mtext>{}</mrow>",
                element(p),
                element(near)
            )
        }
    }
}
