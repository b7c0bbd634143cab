//! From a method back to arrays, which show as much of its rounding as it did.

use super::arrays::{Nested, list};
use super::coefficient::Coefficient;
use crate::exact::formula::Formula;
use crate::exact::rational::decimal;
use crate::tableau::Tableau;
use crate::tableau::array::Entry;
use crate::tableau::part::{Part, Position, Role};
use crate::tableau::precision::Precision;
use crate::tableau::sheet::Sheet;

const FAMILY_DIGITS: usize = 40;
/// Constants that use each other can make a formula explode; it may have this many pieces.
const MOST_PIECES: usize = 400;

impl Tableau {
    /// Its arrays in the form that it has, and its `tolerance` if it was given one.
    ///
    /// Decimals and floats come as they were given, a formula with a rounded number in it comes as
    /// that formula, and all else as its exact value. Collocation on rounded nodes is rounded to their
    /// digits, and a family member with no closed form to 40.
    pub fn arrays(&self) -> Vec<(String, Nested)> {
        let precision = Precision::printed(self, true);
        let coefficient = |at: Position, entry: &Entry| {
            let is_plain = entry.bits.is_some() || entry.formula.literal().is_some();
            if is_plain || !precision.looks_rounded(at) {
                return Coefficient::from(entry);
            }
            let (digits, mut room) = (precision.coarsest(), MOST_PIECES);
            let formula = self.spelled_out(&entry.formula, &mut room);
            match formula.filter(|formula| self.sheet.is_some() && formula.names().is_empty()) {
                Some(formula) => formula.to_string().into(),
                None => {
                    decimal::faithful(&entry.value.approximate(8 * digits), digits as usize).into()
                }
            }
        };
        let sheet = match self.as_sheet() {
            Some(sheet) => sheet.map_placed(coefficient),
            None => Sheet::butcher(&self.enclosures(8 * FAMILY_DIGITS as u32))
                .map(|x| decimal::short(&x.midpoint(), FAMILY_DIGITS).into()),
        };
        let nested = |(part, rows): (Part, &Vec<Vec<Coefficient>>)| match part.role {
            Role::Gamma => (part.key(), Nested::Number(rows[0][0].clone())),
            _ if part.is_matrix() => {
                (part.key(), Nested::List(rows.iter().map(|row| list(row)).collect()))
            }
            _ => (part.key(), list(&rows[0])),
        };
        let tolerance =
            self.tolerance.clone().map(|x| ("tolerance".into(), Nested::Number(x.into())));
        sheet.blocks().map(nested).chain(tolerance).collect()
    }

    /// With the constants replaced by their definitions. `x` may be the variable of a root.
    fn spelled_out(&self, formula: &Formula, room: &mut usize) -> Option<Formula> {
        *room = room.checked_sub(1)?;
        let is_this =
            |own: &String| matches!(formula, Formula::Name(name) if name == own && name != "x");
        if let Some((_, meaning)) = self.scope.definitions().iter().find(|(own, _)| is_this(own)) {
            return self.spelled_out(meaning, room);
        }
        let mut copy = formula.clone();
        for part in copy.parts_mut() {
            *part = self.spelled_out(part, room)?;
        }
        Some(copy)
    }
}
