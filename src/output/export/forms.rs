//! A method in another form: from a low-storage form to its Butcher tableau, and back if it can be.

use num_traits::Signed;

use super::rounding;
use crate::analysis::reading::written::precision;
use crate::error::{Error, ErrorKind, Result};
use crate::exact::rational::decimal;

use crate::exact::number::Number;
use crate::exact::scalar::Scalar;
use crate::exact::work;
use crate::tableau::Tableau;
use crate::tableau::array::{Array, Entry};
use crate::tableau::claims::Property;
use crate::tableau::part::{Form, Part, Position, Role, Section};
use crate::tableau::sheet::Sheet;

/// The digits that a rounded table may lose on its way into a low-storage form.
const LOST_DIGITS: i64 = 3;

type Blocks = Vec<(Role, Vec<Vec<Number>>)>;

impl Tableau {
    /// The same method in another form. A rounded table stays rounded, to as many digits.
    ///
    /// # Errors
    /// If it has no such form, with the reason.
    pub fn in_form(&self, form: Form) -> Result<Self> {
        if form == self.form() {
            return Ok(self.clone());
        }
        let section = match form {
            Form::Williamson => Section::Williamson,
            Form::VanDerHouwen => Section::VanDerHouwen,
            Form::ShuOsher => Section::ShuOsher,
            Form::Butcher => Section::Plain,
            Form::Ketcheson if self.form().is_runge_kutta() => {
                let reason =
                    "kutta does not look for Ketcheson's form, since a tableau has many or none";
                return Err(Error::new(ErrorKind::Unsupported, reason));
            }
            _ => {
                return Err(Error::invalid(format!(
                    "{} cannot be written as {}",
                    self.form().noun(),
                    form.noun()
                )));
            }
        };
        self.require_runge_kutta("this conversion")?;
        work::within(super::BUDGET, "the conversion", || self.converted(section))?.map_err(|why| {
            Error::invalid(format!("it cannot be written as {}: {why}", form.noun()))
        })
    }

    fn converted(&self, section: Section) -> std::result::Result<Self, String> {
        let explicit = self.entries().filter(|entries| entries.is_zero_from_diagonal(0));
        let (sheet, array) = self.as_sheet().zip(explicit).ok_or("it is not explicit")?;
        let digits = precision(self)
            .parts()
            .filter(|(part, _)| part.is_required())
            .map(|(_, digits)| digits as usize)
            .min();
        let array = array.values();
        let blocks = match section {
            Section::Williamson => williamson(&array),
            Section::VanDerHouwen if array.stages() == 1 => return Err("it has one stage".into()),
            Section::VanDerHouwen => vec![
                (Role::A, vec![(1..array.stages()).map(|i| array.a[i][i - 1].clone()).collect()]),
                (Role::B, vec![array.b.clone()]),
            ],
            Section::ShuOsher => shu_osher(&array),
            _ => vec![(Role::A, array.a.clone()), (Role::B, vec![array.b.clone()])],
        };
        let new =
            Sheet::new(blocks.into_iter().map(|(role, rows)| (section.part(role), rows)).collect());
        let allowed = digits.map(|digits| decimal::power_of_ten(LOST_DIGITS - digits as i64));
        let back = new.linearised();
        let differs = |(at, x): &(Position, &Number)| {
            let gap = x.minus(array.at(*at));
            !gap.is_exactly_zero()
                && allowed.as_ref().is_none_or(|allowed| gap.approximate(16).abs() > *allowed)
        };
        if let Some((at, x)) = back.iter().find(differs) {
            let shown =
                |x: &Number| if x.bits() < 64 { x.to_string() } else { rounding::of_number(x, 12) };
            return Err(format!(
                "the other entries force {at} to be {}, and it is {}",
                shown(x),
                shown(array.at(at))
            ));
        }
        let written = |x: &Number| match digits {
            Some(digits) if x.bits() > 24 => Entry::decimal(&rounding::of_number(x, digits)),
            _ => Entry::exact(x.simplified()),
        };
        let others =
            sheet.renamed(|part: Part| (!part.is_required()).then_some(section.part(part.role)));
        let mut tableau = self.with_sheet(new.map(written).with(others));
        let is_about_the_writing = |property| {
            matches!(
                property,
                Property::Form | Property::AlphaSums | Property::Digits | Property::OrderAsWritten
            )
        };
        tableau.claims.retain(|claim| !is_about_the_writing(claim.property));
        Ok(tableau)
    }
}

/// r₀ to rₛ: the rows of A, and then b.
fn registers(array: &Array<Number>) -> Vec<&Vec<Number>> {
    array.a.iter().chain([&array.b]).collect()
}

/// rᵢ − rᵢ₋₁ = Bᵢqᵢ, whose last two entries are BᵢAᵢ and Bᵢ.
fn williamson(array: &Array<Number>) -> Blocks {
    let r = registers(array);
    let b: Vec<Number> = (0..array.stages()).map(|i| r[i + 1][i].clone()).collect();
    let a = |(i, b): (usize, &Number)| match i == 0 || b.is_exactly_zero() {
        true => Number::zero(),
        false => r[i + 1][i - 1].minus(&r[i][i - 1]).over(b),
    };
    vec![(Role::A, vec![b.iter().enumerate().map(a).collect()]), (Role::B, vec![b])]
}

/// Every explicit method has many. This one takes earlier stages in place of their slopes wherever
/// it can, so that β has only its diagonal.
fn shu_osher(array: &Array<Number>) -> Blocks {
    let (r, m) = (registers(array), array.stages());
    let row = |i: usize| {
        let (mut alpha, mut beta) = (vec![Number::zero(); m], r[i].clone());
        for j in (1..i).rev().filter(|&j| !r[j][j - 1].is_exactly_zero()) {
            alpha[j] = beta[j - 1].over(&r[j][j - 1]);
            beta = beta.iter().zip(r[j]).map(|(x, y)| x.minus(&alpha[j].times(y))).collect();
        }
        alpha[0] = Number::one().minus(&Number::sum(&alpha));
        (alpha, beta)
    };
    let (alpha, beta) = (1..=m).map(row).unzip();
    vec![(Role::A, alpha), (Role::Second, beta)]
}
