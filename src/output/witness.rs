//! Each witness as a sentence.

use std::fmt;

use num_rational::BigRational;
use num_traits::Signed;

use crate::analysis::order::scheme::{Equation, Weights};
use crate::analysis::order::trees::colour::Colour;
use crate::analysis::witness::Witness;
use crate::exact::number::value::Value;
use crate::exact::rational;
use crate::exact::rational::decimal::{self, Direction};
use crate::exact::roots::complex_roots::Disc;
use crate::exact::roots::real_roots::Bracket;
use crate::tableau::algebra::Basis;

const SHOWN_DIGITS: usize = 12;

/// `= x` for a single point, and else the two ends, rounded outwards.
fn enclosure(bracket: &Bracket) -> String {
    if bracket.is_point() {
        return format!("= {}", bracket.low);
    }
    let [low, high] = outward(bracket);
    format!("in [{low}, {high}]")
}

pub(super) fn outward(bracket: &Bracket) -> [String; 2] {
    [(&bracket.low, Direction::Down), (&bracket.high, Direction::Up)]
        .map(|(x, direction)| decimal::trimmed(&decimal::directed(x, SHOWN_DIGITS, direction)))
}

/// Real part, imaginary part, and a radius that covers their rounding too.
pub(super) fn rounded_disc(disc: &Disc) -> [String; 3] {
    let size = disc.re.abs().max(disc.im.abs());
    let unit = decimal::power_of_ten(decimal::exponent(&size) + 1 - SHOWN_DIGITS as i64);
    let part = |x: &BigRational| {
        decimal::short(&rational::mul(&(x / &unit).round(), &unit), SHOWN_DIGITS + 1)
    };
    // Both parts move by at most half a unit, and the disc is far smaller than the rest of one.
    [part(&disc.re), part(&disc.im), decimal::short(&unit, 1)]
}

fn located(disc: &Disc) -> String {
    match rounded_disc(disc) {
        [re, im, radius] if im == "0" => format!("within {radius} of {re}"),
        [re, im, radius] if im.starts_with('-') => {
            format!("within {radius} of {re} - {}i", &im[1..])
        }
        [re, im, radius] => format!("within {radius} of {re} + {im}i"),
    }
}

fn coordinate(basis: Basis, index: usize) -> String {
    match basis {
        Basis::Stages => (index + 1).to_string(),
        Basis::Legendre => format!("P_{index}(c)"),
    }
}

fn in_left_half_plane(
    f: &mut fmt::Formatter<'_>,
    subject: &str,
    disc: Option<&Disc>,
) -> fmt::Result {
    match disc {
        Some(disc) => write!(f, "{subject} with real part ≤ 0, {}", located(disc)),
        None => write!(f, "{subject} with real part ≤ 0, by Routh's test"),
    }
}

fn write_condition(
    f: &mut fmt::Formatter<'_>,
    equation: &Equation,
    residual: &Value,
) -> fmt::Result {
    let (tree, root) = (&equation.tree, equation.tree.colour());
    let target = match tree.density().to_string() {
        _ if equation.must_vanish() => String::new(),
        density if density == "1" => " − 1".into(),
        density if density.len() > 20 => " − 1/γ".into(),
        density => format!(" − 1/{density}"),
    };
    let result = match root {
        Colour::Position => "in the position, ",
        Colour::Velocity => "in the velocity, ",
        _ => "",
    };
    let name = if tree.order() <= 24 { format!("tree {tree}: ") } else { String::new() };
    let (weights, power) = match equation.weights {
        Weights::Step => (root.weights(""), String::new()),
        Weights::Embedded => (root.weights("\u{302}"), String::new()),
        Weights::Power(k) => {
            (format!("d{}", root.mark()), format!(", where d holds the coefficients of θ^{k}"))
        }
    };
    let (vector, residual) = (tree.vector_formula(), residual.equation());
    write!(f, "{result}{name}{weights}ᵀ{vector}{target} {residual}{power}")
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tree { equation, residual } => write_condition(f, equation, residual),
            Self::Said(fact) => f.write_str(fact),
            Self::Gap { subject, difference } => write!(f, "{subject} {}", difference.equation()),
            Self::InHalf(section, witness) => write!(f, "in the {} half, {witness}", section.key()),
            Self::RowSum { stage, difference } => {
                write!(f, "c[{0}] − (sum of row {0}) {1}", stage + 1, difference.equation())
            }
            Self::StageDefect { power, basis, index, value } => {
                let lower = if *power == 2 { "c".into() } else { format!("c^{}", power - 1) };
                let place = if *basis == Basis::Stages { "at stage" } else { "along" };
                write!(
                    f,
                    "c^{power} − {power}Q{lower} {} {place} {}",
                    value.equation(),
                    coordinate(*basis, *index)
                )
            }
            Self::WeakDefect { ell, power, coefficient } => {
                write!(
                    f,
                    "the coefficient of z^{power} in r_{{{ell},0}} {}",
                    coefficient.equation()
                )
            }
            Self::Singular { zero_row: Some(row), .. } => write!(f, "row {} of Q is zero", row + 1),
            Self::Singular { degree, .. } => {
                write!(f, "det Q = 0: det(I − zQ) has only degree {degree}")
            }
            Self::LastRow { basis: Basis::Stages, index, difference } => {
                write!(f, "b − (last row of Q) {} in column {}", difference.equation(), index + 1)
            }
            Self::LastRow { index, difference, .. } => {
                write!(f, "(b − last row of Q)·P_{index}(c) {}", difference.equation())
            }
            Self::LastNode => {
                f.write_str("the last row of Q sums to a node below 1, and b sums to 1")
            }
            Self::Growth { t, excess } => {
                write!(f, "|r(it)|² − 1 {} > 0 at t = {t}", excess.equation())
            }
            Self::Pole(disc) => in_left_half_plane(f, "r has a pole", disc.as_ref()),
            Self::Eigenvalue(disc) => in_left_half_plane(f, "Q has an eigenvalue", disc.as_ref()),
            Self::UnitModulus(t) => write!(f, "|r(it)| = 1 at t {}", enclosure(t)),
            Self::UnitModulusEverywhere => f.write_str("|r(it)| = 1 for every t, since E ≡ 0"),
            Self::Signs => f.write_str("by the signs of polynomials in the parameter"),
            Self::Limit(Some(limit)) => write!(f, "r(∞) {}", limit.equation()),
            Self::Limit(None) => f.write_str("r is unbounded"),
            Self::NegativeWeight { stage, value } => {
                write!(f, "b[{}] {} < 0", stage + 1, value.equation())
            }
            Self::NegativeMinor { basis, indices, value } => {
                match &indices.iter().map(|&i| coordinate(*basis, i)).collect::<Vec<_>>()[..] {
                    [i] => write!(f, "M[{i},{i}] {} < 0", value.equation()),
                    all => write!(
                        f,
                        "the principal minor of M on {{{}}} {} < 0",
                        all.join(", "),
                        value.equation()
                    ),
                }
            }
            Self::FormEntry { basis, i, j, value } => {
                write!(
                    f,
                    "M[{},{}] {}",
                    coordinate(*basis, *i),
                    coordinate(*basis, *j),
                    value.equation()
                )
            }
            Self::NoMirror { stage } => {
                let i = stage + 1;
                write!(
                    f,
                    "no stage k has c[k] = Σb − c[{i}] and b[k] = b[{i}] = A[k,k] + A[{i},{i}]"
                )
            }
            Self::NodesNotMirrored => f.write_str("the nodes do not pair off as c and 1 − c"),
            Self::MirrorEntry { entry: (i, j), mirror: (k, l), residual } => {
                let [i, j, k, l] = [i, j, k, l].map(|index| index + 1);
                write!(
                    f,
                    "A[{i},{j}] + A[{k},{l}] − b[{j}] {}, and no other pairing fits",
                    residual.equation()
                )
            }
            Self::MirrorMode { k, l, residual } => {
                write!(f, "(Q + mirrored Q − 1bᵀ)·P_{l}(c) {} along P_{k}(c)", residual.equation())
            }
        }
    }
}
