//! The known methods in floats, and those among them that hold much the same numbers as a table.
//!
//! `build.rs` compiles `index.txt` in, so that no file of the catalogue is read before it is likely.

use super::align::{agreement, needed_stages, relative_gap};
use crate::exact::ball::rough::Rough;
use crate::input::catalogue::member_name;
use crate::tableau::array::Array;
use crate::tableau::family::Family;
use crate::tableau::family::legendre;
use crate::tableau::part::{Part, Section};
use crate::tableau::sheet::Sheet;

const MOST_CANDIDATES: usize = 8;

struct Indexed {
    name: &'static str,
    stages: usize,
    /// Empty if `rows` holds those of A in full, then b, and b̂ if there is one. Else it names the
    /// section whose required parts they are.
    section: &'static str,
    rows: &'static [f32],
}

/// By their stages.
const INDEX: &[Indexed] = include!(concat!(env!("OUT_DIR"), "/index.rs"));

impl Indexed {
    fn array(&self) -> Array<f64> {
        let mut rows = self
            .rows
            .chunks(self.stages)
            .map(|row| row.iter().map(|&x| f64::from(x)).collect::<Vec<_>>());
        let a = rows.by_ref().take(self.stages).collect();
        Array {
            a,
            b: rows.next().unwrap_or_default(),
            embedded: rows.next().map(|weights| (Part::B_HAT, weights)),
            c: None,
        }
    }
}

pub(super) fn with_stages(m: usize) -> impl Iterator<Item = (&'static str, Array<f64>)> {
    let from = INDEX[INDEX.partition_point(|known| known.stages < m)..].iter();
    from.take_while(move |known| known.stages == m)
        .filter(|known| known.section.is_empty())
        .map(|known| (known.name, known.array()))
}

pub(super) fn candidates(table: &Array<f64>) -> Vec<(String, Array<f64>)> {
    let m = table.stages();
    let in_step =
        |array: &Array<f64>| array.a.iter().flatten().chain(&array.b).copied().collect::<Vec<_>>();
    let mut sizes: Vec<f64> =
        in_step(table).into_iter().map(f64::abs).filter(|&x| x > 0.0).collect();
    sizes.sort_by(f64::total_cmp);
    let within = INDEX.partition_point(|known| 2 * known.stages < m)
        ..INDEX.partition_point(|known| known.stages <= 2 * m);
    let mut ranked: Vec<(f64, &Indexed)> = Vec::new();
    for known in INDEX[within].iter().filter(|known| known.section.is_empty()) {
        let values = known.rows[..known.stages * (known.stages + 1)].iter().map(|&x| f64::from(x));
        ranked.extend(overlap(&sizes, values).map(|score| (score, known)));
    }
    ranked.sort_by(|x, y| y.0.total_cmp(&x.0));
    let mut all: Vec<_> = ranked
        .iter()
        .take(MOST_CANDIDATES)
        .map(|(_, known)| (known.name.to_owned(), known.array()))
        .collect();
    // The members with up to three stages are in the catalogue, and larger ones are full.
    let is_full = (0..m).any(|i| table.a[i][i + 1..].iter().any(|&x| x != 0.0));
    let mut counts = vec![m, needed_stages(table).into_iter().filter(|&needed| needed).count()];
    counts.dedup();
    for stages in
        counts.into_iter().filter(|stages| is_full && (2..=Family::MAX_STAGES).contains(stages))
    {
        for &family in Family::ALL {
            let name = member_name(family, stages);
            if INDEX.iter().all(|known| known.stages != stages || known.name != name) {
                let member = member(family, stages);
                all.extend(overlap(&sizes, in_step(&member).into_iter()).map(|_| (name, member)));
            }
        }
    }
    all
}

/// The entries that define the step, in the form that the sheet has.
pub(super) fn step<T>(sheet: &Sheet<T>, rough: impl Fn(&T) -> f64) -> Vec<f64> {
    sheet.iter().filter(|(at, _)| at.part.is_required()).map(|(_, x)| rough(x)).collect()
}

/// The methods of this size that are known in this form, each with the agreement of its entries.
pub(super) fn in_form(section: Section, m: usize, step: &[f64]) -> Vec<(f64, &'static str)> {
    let tag = format!("{section:?}");
    let same = INDEX[INDEX.partition_point(|known| known.stages < m)..]
        .iter()
        .take_while(|known| known.stages == m);
    let score = |known: &Indexed| {
        step.iter().zip(known.rows).map(|(&own, &right)| agreement(own, right.into())).sum()
    };
    same.filter(|known| known.section == tag && known.rows.len() == step.len())
        .map(|known| (score(known), known.name))
        .collect()
}

/// The known numbers that occur among the sorted `sizes`, less those that do not; if a third do.
fn overlap(sizes: &[f64], known: impl Iterator<Item = f64>) -> Option<f64> {
    let (mut count, mut found) = (0.0, 0.0);
    for x in known.map(f64::abs).filter(|&x| x > 0.0) {
        let above = sizes.partition_point(|&size| size < x);
        let around = &sizes[above.saturating_sub(1)..sizes.len().min(above + 1)];
        count += 1.0;
        found += match around.iter().map(|&size| relative_gap(size, x)).fold(1.0, f64::min) {
            ..1e-4 => 1.0,
            ..5e-2 => 0.6,
            _ => 0.0,
        };
    }
    let found = f64::min(found, sizes.len() as f64);
    (3.0 * found >= count).then_some(2.0 * found - count)
}

fn member(family: Family, m: usize) -> Array<f64> {
    let (folded, sign) = legendre::reduction(family, m);
    // Pₘ − sign·Pₖ at the node sin²(t/2). Its roots lie nearly evenly in t.
    let polynomial = |t: f64| {
        let (y, mut last, mut p, mut kept) = (-t.cos(), 0.0, 1.0, 0.0);
        for l in 0..m {
            kept = if l == folded { p } else { kept };
            (last, p) = (p, ((2 * l + 1) as f64 * y * p - l as f64 * last) / (l + 1) as f64);
        }
        p - f64::from(sign) * kept
    };
    let step = std::f64::consts::PI / (4 * m) as f64;
    let root_above = |mut low: f64| {
        let is_negative = polynomial(low) < 0.0;
        ((polynomial(low + step) < 0.0) != is_negative).then(|| {
            for width in (1..40).map(|k| step / 2_f64.powi(k)) {
                low += if (polynomial(low + width) < 0.0) == is_negative { width } else { 0.0 };
            }
            (low / 2.0).sin().powi(2)
        })
    };
    let inner = (0..4 * m - 1).filter_map(|k| root_above((k as f64 + 0.5) * step));
    let end = |t: f64, node: f64| (polynomial(t).abs() < 1e-9).then_some(node);
    let nodes: Vec<Rough> = end(0.0, 0.0)
        .into_iter()
        .chain(inner)
        .chain(end(std::f64::consts::PI, 1.0))
        .map(Rough)
        .collect();
    legendre::entries(family, &nodes, Rough::of).map(|x| if x.0.abs() < 1e-12 { 0.0 } else { x.0 })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Tableau;

    /// A line for each way to compare a method: its name, then its rows without the zeros at their ends.
    fn index_of_the_catalogue() -> String {
        let mut index = String::new();
        for name in crate::catalogue() {
            let Some(sheet) = crate::load(name).unwrap().as_sheet() else { continue };
            let (sheet, m) = (sheet.map(|entry| entry.value.clone()), sheet.stages());
            let row =
                |row: &[f64]| row.iter().map(|&x| format!(" {}", x as f32)).collect::<String>();
            if sheet.form().is_runge_kutta() {
                let values = sheet.linearised().with_b_hat().map(|x| Rough::of(x).0);
                let rows = values
                    .a
                    .iter()
                    .chain([&values.b])
                    .chain(values.embedded.iter().map(|(_, row)| row));
                let short = |own: &Vec<f64>| {
                    row(&own[..own.iter().rposition(|&x| x != 0.0).map_or(0, |last| last + 1)])
                };
                index += &format!("{name} {m};{}\n", rows.map(short).collect::<Vec<_>>().join(";"));
            }
            let textbook = (sheet.section() == Section::Transformed).then(|| sheet.textbook());
            for sheet in [sheet]
                .into_iter()
                .chain(textbook)
                .filter(|sheet| sheet.section() != Section::Plain)
            {
                index += &format!(
                    "{name} {m} {:?};{}\n",
                    sheet.section(),
                    row(&step(&sheet, |x| Rough::of(x).0))
                );
            }
        }
        index
    }

    #[test]
    fn the_index_is_that_of_the_catalogue() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/diagnosis/known/index.txt");
        let (fresh, stored) = (index_of_the_catalogue(), std::fs::read_to_string(path).unwrap());
        if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
            return std::fs::write(path, fresh).unwrap();
        }
        assert!(
            stored.lines().eq(fresh.lines()),
            "run `INSTA_UPDATE=always cargo test --lib` after a change to tableaux/"
        );
    }

    #[test]
    fn members_in_floats_are_the_exact_ones() {
        for (&family, stages) in
            Family::ALL.iter().flat_map(|family| [2, 3, 4, 9, 40].map(|m| (family, m)))
        {
            let exact = Tableau::family(family, stages).unwrap().enclosures(64);
            for ((_, rough), (_, exact)) in member(family, stages).iter().zip(exact.iter()) {
                assert!(
                    (rough - Rough::of(&exact.midpoint().into()).0).abs() < 1e-10,
                    "{family:?} {stages}"
                );
            }
        }
    }
}
