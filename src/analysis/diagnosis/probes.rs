//! A few conditions that a right repair must satisfy, with their residuals and rounding noise.

use std::ops::ControlFlow;

use super::trial::{Condition, Trial};
use crate::analysis::reading::perturbed::Perturbed;
use crate::analysis::trees::MAX_TREE_ORDER;
use crate::analysis::trees::sweep::{Sweep, trees_of_order};
use crate::analysis::written::tolerant_reading;
use crate::exact::ball::{Ball, Exact, Magnitude};
use crate::exact::linear::{Matrix, Vector};
use crate::exact::number::Number;
use crate::exact::rational::power_of_two;
use crate::tableau::Tableau;
use crate::tableau::array::{Array, Entry};

/// All 17 trees up to this order are probes. Beyond it, only some that fail.
const LOW_ORDER: usize = 5;
const FAILING_TREES: usize = 6;
/// A residual of this many times its noise is no rounding error.
const SIGNAL: u64 = 4;

#[derive(Clone)]
pub(super) struct Probe {
    pub condition: Condition,
    pub residual: Ball,
    /// What rounding, or else the working precision, does to the residual.
    pub noise: Magnitude,
}

impl Probe {
    pub fn signal_to_noise(&self) -> Magnitude {
        self.residual.gap().times(self.noise.reciprocal())
    }

    pub fn order(&self) -> usize {
        match &self.condition {
            Condition::Order { tree, .. } => tree.order(),
            _ => 0,
        }
    }
}

/// The table in enclosures.
pub(super) struct Bench {
    pub trial: Trial<Ball>,
    pub bits: u32,
    noisy: Trial<Perturbed>,
    values: Array<Ball>,
    /// By how much the table is taken to be worse than it prints.
    pub inflation: Magnitude,
    /// The bits that a rounded table prints.
    data_bits: Option<u32>,
}

impl Bench {
    pub fn new(tableau: &Tableau, entries: &Array<Entry>) -> Self {
        let reading = tolerant_reading(tableau);
        // Enough to recognise a fraction as long as any in the table.
        let longest =
            entries.iter().map(|(_, entry)| entry.value.bits()).max().unwrap_or(0).min(2_000);
        let bits = 224 + longest as u32;
        let perturbed = match &reading {
            Some(reading) => {
                reading.perturb(entries, bits.saturating_sub(reading.data_bits()).max(64))
            }
            None => entries.map(|entry| Perturbed::certain(entry.value.enclose(bits))),
        };
        let values = perturbed.map(|x| x.written().clone());
        Self {
            trial: Trial::new(values.clone()),
            noisy: Trial::new(perturbed),
            inflation: Magnitude::new(1, 0),
            data_bits: reading.map(|reading| reading.data_bits()),
            bits,
            values,
        }
    }

    /// A slip hides how good the rest of a table is, so the search assumes several qualities in
    /// turn, up to as good as printed. It starts halfway to a `loss` (log₁₀ of its multiple of the
    /// rounding), and else at 10 digits, since worse than that is no rounding.
    pub fn inflations(&self, loss: Option<f64>) -> Vec<Magnitude> {
        let room = loss
            .map_or(self.data_bits.map_or(0, |bits| i64::from(bits) - 33), |loss| {
                (loss * 5.0 / 3.0) as i64
            })
            .max(0);
        let mut bits = vec![room, room.min(18), room.min(9), 0];
        bits.dedup();
        bits.into_iter().map(|bits| Magnitude::new(1, bits)).collect()
    }

    pub fn enclose(&self, x: &Number) -> Ball {
        x.enclose(self.bits)
    }

    /// A small step, for difference quotients.
    pub fn nudge(&self) -> Ball {
        Ball::from_rational(&power_of_two(-40), self.bits)
    }

    /// Below this, a residual is lost in the working precision.
    pub fn floor(&self) -> Magnitude {
        Magnitude::new(1, 64 - i64::from(self.bits))
    }

    /// Below this, two values of an entry cannot be told apart.
    pub fn resolution(&self) -> Magnitude {
        self.floor().times(Magnitude::new(1, 32))
    }

    pub fn probe(&self, condition: Condition) -> Probe {
        let residual = self.noisy.residual(&condition);
        Probe {
            noise: residual.noise().times(self.inflation).max(self.floor()),
            residual: residual.written().clone(),
            condition,
        }
    }

    pub fn fails(&self, probe: &Probe) -> bool {
        probe.signal_to_noise() > Magnitude::new(SIGNAL, 0)
    }

    /// Order conditions by increasing order. `last` is the highest order at which a slip may hide.
    pub fn ladder(&self, embedded: bool, last: usize) -> Vec<Probe> {
        let probe = |tree| self.probe(Condition::Order { tree, embedded });
        let mut ladder: Vec<Probe> = (1..=LOW_ORDER).flat_map(trees_of_order).map(probe).collect();
        if ladder.iter().any(|probe| self.fails(probe)) {
            return ladder;
        }
        let values = &self.values;
        let weights =
            Vector::new(values.b_hat().filter(|_| embedded).unwrap_or_else(|| values.b.clone()));
        let mut sweep = Sweep::new(Matrix::new(values.stages(), |i, j| values.a[i][j].clone()));
        let mut harmless = Magnitude::ZERO;
        for order in LOW_ORDER + 1..=last.min(MAX_TREE_ORDER) {
            let passed = ladder.len();
            sweep.visit(&weights, order, |condition| {
                if condition.residual.gap() > harmless {
                    match probe(condition.tree()) {
                        failing if self.fails(&failing) => ladder.push(failing),
                        _ => harmless = condition.residual.size(),
                    }
                }
                if ladder.len() < passed + FAILING_TREES {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            });
            if ladder.len() > passed {
                break;
            }
        }
        ladder
    }

    /// A faint symptom cannot tell entries apart, so it waits for a pass that assumes less noise.
    pub fn is_usable(&self, symptom: &Probe) -> bool {
        self.inflation == Magnitude::new(1, 0) || symptom.signal_to_noise() > Magnitude::new(1, 10)
    }

    /// Among the failing probes of the lowest order, the one that shows the slip most clearly.
    pub fn clearest<'a>(&self, probes: &'a [Probe]) -> Option<&'a Probe> {
        let lowest = probes.iter().find(|probe| self.fails(probe))?.order();
        probes
            .iter()
            .filter(|probe| probe.order() == lowest)
            .max_by_key(|probe| probe.signal_to_noise())
    }
}
