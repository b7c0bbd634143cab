//! The numbers that the trials on an explicit step have shown.

use std::sync::Arc;

use super::stepper::Start;
use super::trial::{Trace, Trial};
use crate::error::Result;
use crate::input::memory::arrays::Arrays;
use crate::input::memory::coefficient::Coefficient;
use crate::tableau::Tableau;
use crate::tableau::concern::Concern;
use crate::tableau::origin::Roles;

/// Everything has one entry for each call of f.
#[derive(Clone, Default)]
pub(super) struct Model {
    /// The rows of A and then b.
    pub rows: Vec<Vec<f64>>,
    pub nodes: Vec<f64>,
    /// Under the key that a tableau file has for them.
    pub embedded: Option<(&'static str, Vec<f64>)>,
    pub runs_in_singles: bool,
    pub warnings: Vec<(Concern, String)>,
}

impl Model {
    /// The first thing that the stepper did otherwise than its tableau would.
    pub fn mismatch(&self, trial: &Trial, trace: &Trace, tolerance: f64) -> Option<String> {
        let Trial { start: Start { t, y, h }, slopes } = trial;
        let largest = self.rows.iter().flatten().fold(1.0, |most: f64, x| most.max(x.abs()));
        let differs = |found: f64, due: f64, size: f64| {
            ((found - due).abs() > tolerance * size)
                .then(|| format!("is {found:?}, where {due:?} is due"))
        };
        self.rows.iter().zip(&trace.states).enumerate().find_map(|(i, (row, state))| {
            let time = self.nodes.get(i).and_then(|c| {
                let gap = differs(trace.times[i], t + h * c, t + h * largest)?;
                Some(format!("the time of call {} of f {gap}", i + 1))
            });
            let component = |(n, (&found, y)): (usize, (&f64, &f64))| {
                let due = y + h * row.iter().zip(slopes).map(|(a, k)| a * k[n]).sum::<f64>();
                let size = y.abs() + h * largest * slopes.iter().map(|k| k[n].abs()).sum::<f64>();
                Some(format!("{} {}", trace.subject(i), differs(found, due, size)?))
            };
            time.or_else(|| state.iter().zip(y).enumerate().find_map(component))
        })
    }

    /// The calls of f on whose values neither the result nor the estimate depends.
    pub fn unused_calls(&self) -> Vec<usize> {
        let calls = self.nodes.len();
        let mut users = vec![&self.rows[calls]];
        users.extend(self.embedded.as_ref().map(|(_, weights)| weights));
        let mut unused = Vec::new();
        for j in (0..calls).rev() {
            // A last call at the new y is the first stage of the next step.
            let is_handed_on = j > 0 && j + 1 == calls && self.rows[j] == self.rows[calls];
            if is_handed_on || users.iter().any(|row| row[j] != 0.0) {
                users.push(&self.rows[j]);
            } else {
                unused.insert(0, j);
            }
        }
        unused
    }

    pub fn without(&self, calls: &[usize]) -> Self {
        fn kept<T: Clone>(all: &[T], calls: &[usize]) -> Vec<T> {
            let places = (0..all.len()).filter(|j| !calls.contains(j));
            places.map(|j| all[j].clone()).collect()
        }
        Self {
            rows: kept(&self.rows, calls).iter().map(|row| kept(row, calls)).collect(),
            nodes: kept(&self.nodes, calls),
            embedded: self.embedded.as_ref().map(|(key, weights)| (*key, kept(weights, calls))),
            ..self.clone()
        }
    }

    pub fn tableau(&self) -> Result<Tableau> {
        let entry = |&x: &f64| if self.runs_in_singles { (x as f32).into() } else { x.into() };
        let entries = |row: &Vec<f64>| -> Vec<Coefficient> { row.iter().map(entry).collect() };
        let (rows, stages) = (self.rows.iter().map(entries).collect::<Vec<_>>(), self.nodes.len());
        let mut arrays = Arrays::new("probed step")
            .matrix("A", &rows[..stages])
            .vector("b", &rows[stages])
            .vector("c", &entries(&self.nodes));
        if let Some((key, weights)) = &self.embedded {
            arrays = arrays.vector(key, &entries(weights));
        }
        let mut tableau = arrays.tableau()?;
        let origin = Arc::make_mut(&mut tableau.origin);
        origin.roles = Roles::Probed;
        origin.warnings.extend(self.warnings.iter().cloned());
        Ok(tableau)
    }
}
