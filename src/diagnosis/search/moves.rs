//! Right numbers in wrong places: two are swapped, or a run of them is shifted by one place.

use std::cmp::Reverse;

use super::probes::{Bench, Probe, SLACK};
use super::trial::Trial;
use crate::diagnosis::repair::{Change, Place, Repair};
use crate::exact::ball::rough::Rough;
use crate::exact::work;

use crate::tableau::part::Position;
use crate::tableau::sheet::Sheet;

const MOST_VERIFIED: usize = 8;
/// What floats leave of a residual that is zero, at worst.
const FLOAT_ERROR: f64 = 1e-9;

/// Each position takes the entry of the next, and the last that of the first.
type Cycle = Vec<Position>;

pub(super) fn repairs(bench: &Bench<'_>) -> Vec<Repair> {
    let (values, symptoms) = (bench.entries.map(|entry| Rough::of(&entry.value)), bench.symptoms());
    // Symptoms go first, since nearly every move fails at once on them.
    let clearest = symptoms.clearest(bench).into_iter().map(|(symptom, _)| symptom);
    let musts: Vec<&Probe> = clearest.chain(&symptoms.row_sums).collect();
    let mut scored: Vec<(usize, Cycle)> = Vec::new();
    for cycle in cycles(&values).into_iter().filter(|_| bench.health.faults() > 0) {
        work::spend(20 * values.stages().pow(2) as u64);
        let mut moved = values.clone();
        sources(&cycle).for_each(|(to, from)| *moved.at_mut(to) = *values.at(from));
        let trial = Trial::new(&moved);
        let holds = |probe: &Probe| {
            let allowed = (SLACK as f64 * 10_f64.powf(probe.noise.log10())).max(FLOAT_ERROR);
            trial.residual(&probe.condition).0.abs() <= allowed
        };
        if musts.iter().all(|probe| holds(probe)) {
            scored.push((symptoms.reach(|probe| !holds(probe)), cycle));
        }
    }
    scored.sort_by_key(|(score, cycle)| (Reverse(*score), cycle.len()));
    let best = scored.iter().take_while(|(score, _)| *score == scored[0].0).take(MOST_VERIFIED);
    let mut repairs: Vec<Repair> = Vec::new();
    for (_, cycle) in best {
        let change = |(to, from)| Change {
            place: Place::Entry(to),
            old: bench.entries.at(to).clone(),
            new: bench.entries.at(from).clone(),
        };
        let changes =
            sources(cycle).filter(|&(to, from)| values.at(to) != values.at(from)).map(change);
        repairs.extend(bench.confirmed(changes.collect(), 1).filter(Repair::is_complete));
        if bench.is_large() && !repairs.is_empty() {
            break;
        }
    }
    repairs
}

fn sources(cycle: &Cycle) -> impl Iterator<Item = (Position, Position)> {
    cycle.iter().copied().zip(cycle.iter().copied().cycle().skip(1))
}

fn cycles(values: &Sheet<Rough>) -> Vec<Cycle> {
    let positions: Vec<Position> =
        values.iter().map(|(at, _)| at).filter(|at| at.is_free()).collect();
    let differ = |x: Position, y: Position| values.at(x) != values.at(y);
    let mut all = Vec::new();
    let lines: Vec<&[Position]> =
        positions.chunk_by(|x, y| (x.part, x.row) == (y.part, y.row)).collect();
    for line in &lines {
        // An entry may belong one place past the last that is filled.
        let filled = line.iter().rposition(|&at| values.at(at).0 != 0.0).map_or(0, |last| last + 2);
        let line = &line[..filled.min(line.len())];
        for (i, j) in (0..line.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
            all.extend(differ(line[i], line[j]).then(|| vec![line[i], line[j]]));
            // A shift moves a run past a zero, or pushes its last entry round to the front.
            if j > i + 1 && differ(line[i], line[i + 1]) | differ(line[j - 1], line[j]) {
                all.extend([line[i..=j].to_vec(), line[i..=j].iter().rev().copied().collect()]);
            }
        }
    }
    let below = lines.windows(2).flat_map(|two| two[0].iter().zip(two[1]));
    all.extend(below.filter(|(x, y)| differ(**x, **y)).map(|(x, y)| vec![*x, *y]));
    all
}
