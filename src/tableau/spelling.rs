//! Writes a formula as a file writes numbers.

use crate::exact::formula::{Binding, Formula};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Style {
    /// That of tableau files.
    #[default]
    Plain,
    DecimalComma,
    Latex,
    Code {
        /// The language would truncate `1/2`.
        needs_point: bool,
        /// `d0`, `_wp`, `L`
        suffix: String,
        over: &'static str,
        power: &'static str,
    },
}

impl Style {
    /// What gives a literal its type.
    pub fn suffix(literal: &str) -> String {
        let digits = literal.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        match digits.split_at_checked(1) {
            Some((mark @ ("d" | "D" | "q" | "Q"), rest)) if !rest.is_empty() => format!("{mark}0"),
            Some(("e" | "E", rest)) => {
                rest.trim_start_matches(|c: char| c.is_ascii_digit() || "+-".contains(c)).into()
            }
            _ if digits.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') => digits.into(),
            _ => String::new(),
        }
    }

    fn literal(&self, digits: &str) -> String {
        let (mantissa, exponent) =
            digits.split_once('e').map_or((digits, None), |(m, e)| (m, Some(e)));
        match self {
            Self::DecimalComma => digits.replace('.', ","),
            Self::Latex => exponent
                .map_or(digits.into(), |exponent| format!("{mantissa}\\cdot 10^{{{exponent}}}")),
            Self::Code { needs_point, suffix, .. }
                if *needs_point || digits.contains(['.', 'e']) =>
            {
                let point = if mantissa.contains('.') { "" } else { ".0" };
                match (suffix.strip_suffix('0').filter(|mark| mark.len() == 1), exponent) {
                    (Some(mark), _) => {
                        format!("{mantissa}{point}{mark}{}", exponent.unwrap_or("0"))
                    }
                    (None, Some(exponent)) => format!("{mantissa}{point}e{exponent}{suffix}"),
                    (None, None) => format!("{mantissa}{point}{suffix}"),
                }
            }
            _ => digits.into(),
        }
    }

    pub fn spell(&self, formula: &Formula) -> String {
        let at_least = |part: &Formula, binding: Binding| match part.binding() < binding {
            true => format!("({})", self.spell(part)),
            false => self.spell(part),
        };
        let (over, power) =
            if let Self::Code { over, power, .. } = self { (*over, *power) } else { ("/", "^") };
        match (formula, self) {
            (_, Self::Plain) => formula.to_string(),
            (Formula::Literal(digits), _) => self.literal(digits),
            (Formula::Sum(terms), _) => {
                Formula::spell_sum(terms, |term| at_least(term, Binding::Product))
            }
            (Formula::Product(factors), Self::Latex) if factors.len() == 2 && factors[1].0 => {
                format!("\\frac{{{}}}{{{}}}", self.spell(&factors[0].1), self.spell(&factors[1].1))
            }
            (Formula::Product(factors), _) => {
                let is_whole =
                    |x: &Formula| x.literal().is_some_and(|digits| !digits.contains(['.', 'e']));
                let over = if factors.iter().all(|(_, x)| is_whole(x)) { over } else { "/" };
                let factor = |(k, (divides, x)): (usize, &(bool, Formula))| {
                    format!(
                        "{}{}",
                        if k == 0 {
                            ""
                        } else if *divides {
                            over
                        } else {
                            "*"
                        },
                        at_least(x, Binding::Power)
                    )
                };
                factors.iter().enumerate().map(factor).collect()
            }
            (Formula::Power(base, exponent), _) => format!(
                "{}{power}{}",
                at_least(base, Binding::Atom),
                at_least(exponent, Binding::Atom)
            ),
            (Formula::Call(function, x), Self::Latex) if function.name() == "sqrt" => {
                format!("\\sqrt{{{}}}", self.spell(x))
            }
            (Formula::Call(function, x), _) => format!("{}({})", function.name(), self.spell(x)),
            _ => formula.to_string(),
        }
    }
}
