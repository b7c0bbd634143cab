//! A few conditions that a right repair must satisfy, with their residuals and rounding noise.

use std::ops::ControlFlow;

use super::knobs::{Knob, shifted};
use super::trial::{Condition, Trial};
use crate::analysis::order::scheme::{Goal, Scheme};
use crate::analysis::reading::uncertain::Uncertain;
use crate::analysis::reading::written::tolerant_reading;
use crate::diagnosis::constants::{self, Constant};
use crate::diagnosis::health::Health;
use crate::diagnosis::repair::{Change, Repair};
use crate::exact::ball::{Ball, Exact, Magnitude};
use crate::exact::formula::Formula;
use crate::exact::number::Number;
use crate::exact::rational::power_of_two;
use crate::exact::scalar::Scalar;
use crate::tableau::Tableau;
use crate::tableau::array::Entry;
use crate::tableau::claims::{Expected, Property};
use crate::tableau::part::Section;
use crate::tableau::sheet::Sheet;

/// Beyond this an analysis is costly, and the first complete repair ends a search.
pub(in crate::diagnosis) const FEW_STAGES: usize = 20;
/// All 17 trees up to this order are probes; if they have colours, up to one less. Beyond it, only some that fail.
const LOW_ORDER: usize = 5;
const FAILING_TREES: usize = 6;
/// The noise is a quarter of the most that rounding can do.
const TYPICAL: f64 = -0.6;
/// A residual of this many times its noise is no rounding error.
const SIGNAL: u64 = 4;
/// A table may be a little worse than it prints, so the noise is trusted only to this factor.
pub(super) const SLACK: u64 = 16;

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
            Condition::Order(equation) => equation.tree.order(),
            _ => 0,
        }
    }
}

/// The conditions in which a slip may show.
pub(super) struct Symptoms {
    /// With the other sums that must be right.
    pub row_sums: Vec<Probe>,
    last_row: Vec<Probe>,
    /// One for each goal.
    pub ladders: Vec<Vec<Probe>>,
    /// The last order of each ladder at which a failure is a fault.
    doubted: Vec<usize>,
}

impl Symptoms {
    /// The clearest failure of each kind, with the probes among which its siblings are.
    pub fn clearest(&self, bench: &Bench<'_>) -> Vec<(&Probe, &[Probe])> {
        let in_orders = self.ladders.iter().zip(&self.doubted).filter_map(|(ladder, &doubted)| {
            Some((bench.clearest(ladder).filter(|probe| probe.order() <= doubted)?, &ladder[..]))
        });
        let in_entries =
            bench.clearest(&self.row_sums).into_iter().chain(bench.clearest(&self.last_row));
        in_entries.map(|symptom| (symptom, &[][..])).chain(in_orders).collect()
    }

    /// The sum of the orders below the first probe of each ladder that fails.
    pub fn reach(&self, fails: impl Fn(&Probe) -> bool) -> usize {
        let reach = |ladder: &Vec<Probe>| match ladder.iter().find(|probe| fails(probe)) {
            Some(probe) => probe.order() - 1,
            None => ladder.last().map_or(0, Probe::order),
        };
        self.ladders.iter().map(reach).sum()
    }
}

/// The table in enclosures.
pub(super) struct Bench<'a> {
    pub tableau: &'a Tableau,
    pub entries: &'a Sheet<Entry>,
    pub health: &'a Health,
    pub constants: Vec<Constant>,
    pub bits: u32,
    noisy: Trial<Uncertain>,
    values: Sheet<Ball>,
    /// By how much the table is taken to be worse than it prints.
    pub inflation: Magnitude,
    /// The bits that a rounded table prints.
    data_bits: Option<u32>,
}

impl<'a> Bench<'a> {
    /// `None` unless somebody typed the entries.
    pub fn new(tableau: &'a Tableau, health: &'a Health) -> Option<Self> {
        let entries = tableau.sheet.as_deref()?;
        let reading = tolerant_reading(tableau);
        // Enough to recognise a fraction as long as any in the table.
        let longest =
            entries.iter().map(|(_, entry)| entry.value.bits()).max().unwrap_or(0).min(2_000);
        let bits = 224 + longest as u32;
        let uncertain = match &reading {
            Some(reading) => {
                reading.read(entries, bits.saturating_sub(reading.data_bits()).max(64))
            }
            None => entries.map(|entry| Uncertain::certain(entry.value.enclose(bits))),
        };
        let values = uncertain.map(|x| x.written().clone());
        Some(Self {
            tableau,
            entries,
            health,
            constants: constants::of(tableau, entries),
            noisy: Trial::new(&uncertain),
            inflation: Magnitude::new(1, 0),
            data_bits: reading.map(|reading| reading.data_bits()),
            bits,
            values,
        })
    }

    pub fn is_large(&self) -> bool {
        self.entries.stages() > FEW_STAGES
    }

    /// The repair, if the full analysis finds the tableau better for it.
    pub fn confirmed(&self, changes: Vec<Change>, distance: usize) -> Option<Repair> {
        Repair::new(self.tableau, changes, distance)
            .filter(|repair| repair.health.improves_on(self.health))
    }

    /// The residual of any condition after `shift` is added to the knob.
    pub fn turned(&self, knob: &Knob, shift: &Ball) -> impl Fn(&Probe) -> Ball + use<> {
        let values = match knob {
            Knob::Entries(places) => shifted(&self.values, places, shift),
            Knob::Constant(constant) => {
                let value =
                    Formula::fraction(&self.enclose(&constant.entry.value).plus(shift).midpoint());
                let changed = constant.set_to(&value, &self.tableau.scope, self.entries);
                changed.map_or(self.values.clone(), |(_, entries)| {
                    entries.map(|entry| self.enclose(&entry.value))
                })
            }
        };
        let trial = Trial::new(&values);
        move |probe| trial.residual(&probe.condition)
    }

    pub fn symptoms(&self) -> Symptoms {
        let (health, halves, stages) =
            (self.health, &self.noisy.scheme.halves, 0..self.entries.stages());
        let claimed = |property, flag| {
            self.tableau.claims.iter().any(|c| {
                c.property == property && matches!(c.expected, Expected::Flag(own) if own == flag)
            })
        };
        let (mut sums, mut last_row) = (Vec::new(), Vec::new());
        for (k, half) in halves.iter().enumerate() {
            let has_nodes = half.array.c.is_some() && !claimed(Property::RowSums, false);
            sums.extend(stages.clone().filter(|_| has_nodes).map(|i| Condition::RowSum(k, i)));
            let is_continuous = half.dense.is_some() && claimed(Property::DenseContinuous, true);
            sums.extend(
                stages.clone().filter(|_| is_continuous).map(|j| Condition::Continuity(k, j)),
            );
            let is_stiff = k + 1 == halves.len() && health.fails(Property::StifflyAccurate);
            last_row.extend(
                stages.clone().filter(|_| is_stiff).map(|j| self.probe(Condition::LastRow(k, j))),
            );
        }
        let has_alpha = matches!(self.entries.section(), Section::ShuOsher | Section::Ketcheson)
            && !claimed(Property::AlphaSums, false);
        sums.extend(stages.clone().filter(|_| has_alpha).map(Condition::AlphaSum));
        sums.extend(
            stages
                .filter(|_| halves.len() > 1 && claimed(Property::SameNodes, true))
                .map(Condition::SameNode),
        );
        let mut row_sums: Vec<Probe> =
            sums.into_iter().map(|condition| self.probe(condition)).collect();
        // A Nyström method need not have its usual sums, so they count only where one alone fails.
        let usual = (0..self.noisy.row_gaps.len()).map(|k| self.probe(Condition::UsualSum(k)));
        let usual: Vec<Probe> = usual.collect();
        if usual.len() > 2 && usual.iter().filter(|probe| self.fails(probe)).count() == 1 {
            row_sums.extend(usual);
        }
        // A failing row sum places the slip, and spares the sweep through the high orders.
        let is_open = self.clearest(&row_sums).is_none() || health.faults() > 0;
        let goals = Goal::ALL.into_iter().filter(|&goal| health.order_of(goal).is_some());
        let doubted = |goal| health.doubted_order(goal).filter(|_| is_open).unwrap_or(0);
        Symptoms {
            row_sums,
            last_row,
            ladders: goals.clone().map(|goal| self.ladder(goal, doubted(goal))).collect(),
            doubted: goals.map(doubted).collect(),
        }
    }

    /// A slip hides how good the rest of a table is, so the search assumes several qualities in
    /// turn, up to as good as printed. It starts halfway to a loss of precision, if that is all
    /// that fails, and else at 10 digits, since worse than that is no rounding.
    pub fn inflations(&self) -> Vec<Magnitude> {
        let room = self
            .health
            .loss
            .filter(|_| self.health.faults() == 0)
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

    fn probe(&self, condition: Condition) -> Probe {
        let residual = self.noisy.residual(&condition);
        Probe {
            noise: Magnitude::from_log10(residual.reach().by_rounding + TYPICAL)
                .times(self.inflation)
                .max(self.floor()),
            residual: residual.written().clone(),
            condition,
        }
    }

    pub fn fails(&self, probe: &Probe) -> bool {
        probe.signal_to_noise() > Magnitude::new(SIGNAL, 0)
    }

    /// Order conditions by increasing order. `last` is the highest order at which a slip may hide.
    fn ladder(&self, goal: Goal, last: usize) -> Vec<Probe> {
        let (scheme, mut ladder) = (Scheme::new(&self.values), Vec::new());
        let low = LOW_ORDER - usize::from(scheme.is_coloured(goal));
        let mut harmless = Magnitude::ZERO;
        for order in 1..=last.clamp(low, scheme.last_order(goal)) {
            if order > low && ladder.iter().any(|probe| self.fails(probe)) {
                break;
            }
            let passed = ladder.len();
            scheme.visit(goal, order, |residual, equation| {
                if order <= low || residual.gap() > harmless {
                    match self.probe(Condition::Order(equation())) {
                        probe if order <= low || self.fails(&probe) => ladder.push(probe),
                        _ => harmless = residual.size(),
                    }
                }
                if order <= low || ladder.len() < passed + FAILING_TREES {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            });
        }
        ladder
    }

    /// A faint symptom cannot tell entries apart, so it waits for a pass that assumes less noise.
    pub fn is_usable(&self, symptom: &Probe) -> bool {
        self.inflation == Magnitude::new(1, 0) || symptom.signal_to_noise() > Magnitude::new(1, 10)
    }

    /// Among the failing probes of the lowest order, the one that shows the slip most clearly.
    fn clearest<'p>(&self, probes: &'p [Probe]) -> Option<&'p Probe> {
        let lowest = probes.iter().find(|probe| self.fails(probe))?.order();
        probes
            .iter()
            .filter(|probe| probe.order() == lowest)
            .max_by_key(|probe| probe.signal_to_noise())
    }
}
