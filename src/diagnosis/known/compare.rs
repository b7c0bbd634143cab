//! Sets each entry of a table beside that of a known method.

use super::align::{Alignment, variant};
use super::pairs::{self, NONE, Pair, Printed, printed};
use crate::analysis::reading::tolerant::CLEAR;
use crate::exact::number::Number;
use crate::exact::scalar::Scalar;
use crate::tableau::Tableau;
use crate::tableau::claims::{Expected, Property};
use crate::tableau::part::{Part, Position, Role, Section};
use crate::tableau::sheet::Sheet;

const OWN_STAGES: &str = "with stages that the step does not need";
const OWN_WEIGHTS: &str = "with other embedded weights";
const OWN_DENSE: &str = "with other dense output";

/// Which entries go together.
#[derive(Clone, Copy)]
pub(super) enum Match<'a> {
    /// As Butcher tableaux.
    Stages(&'a Alignment),
    /// Place by place, in this form.
    Parts(Section),
}

/// Entries that belong to the method together or not at all.
pub(super) struct Line {
    pub pairs: Vec<Pair>,
    /// For a line that the step does not need: what to say if it is the table's own.
    pub if_own: Option<&'static str>,
}

pub(super) struct Comparison<'a> {
    pub tableau: &'a Tableau,
    pub known: &'a Tableau,
    pub by: Match<'a>,
    /// The step comes first.
    pub lines: Vec<Line>,
    pub variations: Vec<&'static str>,
}

fn disowns_nodes(tableau: &Tableau) -> bool {
    tableau
        .claims
        .iter()
        .any(|c| c.property == Property::RowSums && matches!(c.expected, Expected::Flag(false)))
}

fn as_copy(tableau: &Tableau, known: &Tableau, section: Section) -> Option<Sheet<Printed>> {
    let (own, right) = tableau.sheet.as_ref().zip(known.sheet.as_ref())?;
    let is_same =
        own.iter().map(|(at, x)| (at, &x.formula)).eq(right.iter().map(|(at, x)| (at, &x.formula)));
    let is_copy = is_same
        && own.section() == section
        && tableau.scope.definitions() == known.scope.definitions();
    is_copy.then(|| own.map(Printed::literal))
}

fn sum(row: &[Printed]) -> Printed {
    Printed::sum(&row.iter().map(|x| (false, x)).collect::<Vec<_>>())
}

/// x − y, or y − x.
fn difference(x: &[Printed], y: &[Printed], negated: bool) -> Vec<Printed> {
    x.iter().zip(y).map(|(x, y)| Printed::sum(&[(negated, x), (!negated, y)])).collect()
}

impl<'a> Comparison<'a> {
    /// If the table's row sums hold, only the nodes of rows that differ are looked at.
    pub fn new(
        tableau: &'a Tableau,
        known: &'a Tableau,
        by: Match<'a>,
        sums_hold: bool,
    ) -> Option<Self> {
        let section = if let Match::Parts(section) = by { section } else { Section::Plain };
        // A copy, letter for letter, needs no look at its digits.
        let copy = as_copy(tableau, known, section);
        let sums_hold = sums_hold || copy.is_some();
        let (own, right) = match copy {
            Some(copy) => (copy.clone(), copy),
            None => (printed(tableau, section)?, printed(known, section)?),
        };
        let mut all = Self {
            tableau,
            known,
            by,
            lines: vec![Line { pairs: Vec::new(), if_own: None }],
            variations: Vec::new(),
        };
        match by {
            Match::Stages(alignment) => all.add_stages(&own, &right, alignment, sums_hold)?,
            Match::Parts(_) => all.add_parts(&own, &right, sums_hold),
        }
        let is_in_order =
            !matches!(by, Match::Stages(alignment) if alignment.is_permuted(own.stages()));
        for (part, rows) in own.blocks().filter(|(part, _)| part.role == Role::Dense && is_in_order)
        {
            if right
                .rows(part)
                .is_some_and(|right| (right.len(), right[0].len()) == (rows.len(), rows[0].len()))
            {
                let pairs = own
                    .iter()
                    .filter(|(at, _)| at.part == part)
                    .map(|(at, x)| Pair::new(at, x, right.at(at)));
                all.lines.push(Line { pairs: pairs.collect(), if_own: Some(OWN_DENSE) });
            }
        }
        let noise = pairs::noise(&all.lines[0].pairs);
        for pair in all.lines.iter_mut().flat_map(|line| &mut line.pairs) {
            pair.allowed = pair.allowed.max(noise + pair.scale());
        }
        Some(all)
    }

    fn add_parts(&mut self, own: &Sheet<Printed>, right: &Sheet<Printed>, sums_hold: bool) {
        let step = own.iter().filter(|(at, _)| at.part.is_required());
        self.lines[0].pairs.extend(step.map(|(at, x)| Pair::new(at, x, right.at(at))));
        let may_be_wrong =
            !disowns_nodes(self.tableau) && (!sums_hold || self.pairs().any(Pair::differs));
        let line = |part: Part, values: &[Printed]| -> Vec<Pair> {
            let pair = |(column, right)| {
                Pair::new(
                    Position::vector(part, column),
                    own.at(Position::vector(part, column)),
                    right,
                )
            };
            values.iter().enumerate().map(pair).collect()
        };
        for section in own.sections() {
            if may_be_wrong && own.vector(section.part(Role::C)).is_some() {
                let sums = right.map(|x| x.entry.value.clone()).converted(section).row_sums();
                let nodes: Vec<Printed> = sums
                    .into_iter()
                    .map(|x| Printed::made_of(x, right.iter().map(|(_, x)| x)))
                    .collect();
                self.lines[0].pairs.extend(line(section.part(Role::C), &nodes));
            }
            let b = right.vector(section.part(Role::B));
            let options = match (own.embedded(section), right.embedded(section)) {
                (Some((part, _)), Some((known, weights))) => {
                    let other = b.map(|b| difference(b, weights, false));
                    let same = if part == known { Some(weights.clone()) } else { other };
                    let negated = same
                        .iter()
                        .filter(|_| part == Part::B_ERROR)
                        .map(|errors| errors.iter().map(|x| Printed::sum(&[(true, x)])).collect());
                    same.iter()
                        .cloned()
                        .chain(negated)
                        .map(|values: Vec<Printed>| line(section.part(part.role), &values))
                        .collect()
                }
                (own, right) => {
                    self.note_embedded(own.is_some(), right.is_some());
                    Vec::new()
                }
            };
            let best = options
                .into_iter()
                .min_by_key(|pairs| pairs.iter().filter(|pair| pair.differs()).count());
            self.lines.extend(best.map(|pairs| Line { pairs, if_own: Some(OWN_WEIGHTS) }));
        }
        self.add_velocity_weights(own, right);
    }

    /// The embedded weights of the velocity go with those of the position, if both tables give them alike.
    fn add_velocity_weights(&mut self, own: &Sheet<Printed>, right: &Sheet<Printed>) {
        let is_shared = |at: &Position| {
            matches!(at.part.role, Role::BPrimeHat | Role::BPrimeError)
                && right.rows(at.part).is_some()
        };
        let pairs = own.iter().filter(|(at, _)| is_shared(at));
        if let [_, embedded] = &mut self.lines[..] {
            embedded.pairs.extend(pairs.map(|(at, x)| Pair::new(at, x, right.at(at))));
        }
    }

    fn note_embedded(&mut self, in_table: bool, in_known: bool) {
        self.variations.extend((in_table && !in_known).then_some("with embedded weights added"));
        self.variations.extend(
            (!in_table && in_known && !self.is_exchanged())
                .then_some("without its embedded weights"),
        );
    }

    fn add_stages(
        &mut self,
        own: &Sheet<Printed>,
        stated: &Sheet<Printed>,
        alignment: &Alignment,
        sums_hold: bool,
    ) -> Option<()> {
        let (zero, mut stated) = (Printed::exact(Number::zero()), stated.array(Section::Plain));
        if let Some((part @ Part::B_ERROR, errors)) = &mut stated.embedded {
            (*part, *errors) = (Part::B_HAT, difference(&stated.b, errors, false));
        }
        let right = variant(&stated, alignment.is_exchanged, &zero);
        let (m, n, stages) = (own.stages(), right.stages(), &alignment.stages);
        let pair = |at: Position, right: &Printed| Pair::new(at, own.at(at), right);
        // `None` if the line uses a stage that the table lacks.
        let line = |part: Part, row: usize, right: &[Printed]| {
            let at = |j: usize| right.get(stages[j]).unwrap_or(&zero);
            let is_whole = (m..stages.len()).all(|j| at(j).entry.value.is_plain_zero());
            is_whole.then(|| {
                (0..m)
                    .map(|column| pair(Position { part, row, column }, at(column)))
                    .collect::<Vec<_>>()
            })
        };
        let usual_node =
            |i: usize| stated.c.as_ref().filter(|_| disowns_nodes(self.known))?.get(stages[i]);
        let is_usual = |i: usize| {
            usual_node(i).is_some_and(|node| !pair(Position::vector(Part::C, i), node).differs())
        };
        let has_nodes =
            own.vector(Part::C).is_some() && !disowns_nodes(self.tableau) && !(0..m).all(is_usual);

        self.variations
            .extend(alignment.is_exchanged.then_some("stepping with its embedded weights"));
        self.variations
            .extend(alignment.is_permuted(m).then_some("with its stages in another order"));
        self.lines[0].pairs = line(Part::B, 0, &right.b)?;
        for (i, &k) in stages[..m].iter().enumerate() {
            let pairs = right.a.get(k).and_then(|row| {
                let mut pairs = line(Part::A, i, row)?;
                let may_be_wrong = !sums_hold || pairs.iter().any(Pair::differs);
                pairs.extend(
                    (has_nodes && may_be_wrong)
                        .then(|| pair(Position::vector(Part::C, i), &sum(row))),
                );
                Some(pairs)
            });
            match (pairs, alignment.needed.get(k)) {
                (pairs, Some(true)) => self.lines[0].pairs.extend(pairs?),
                (Some(pairs), _) => {
                    let is_added = k + 1 == n && !pairs.iter().any(Pair::differs);
                    self.variations
                        .extend(is_added.then_some("with a first-same-as-last stage added"));
                    self.lines.push(Line { pairs, if_own: Some(OWN_STAGES) });
                }
                (None, _) => self.variations.push(OWN_STAGES),
            }
        }
        self.variations.extend(
            stages[m..]
                .iter()
                .any(|&k| k + 1 < n)
                .then_some("without a stage that the step does not need"),
        );
        match (own.embedded(Section::Plain), &right.embedded) {
            (Some((part, _)), Some((_, weights))) => {
                let errors = (part == Part::B_ERROR)
                    .then(|| difference(&right.b, weights, alignment.is_negated));
                match line(part, 0, errors.as_ref().unwrap_or(weights)) {
                    Some(pairs) => self.lines.push(Line { pairs, if_own: Some(OWN_WEIGHTS) }),
                    None => self.variations.push(OWN_WEIGHTS),
                }
            }
            (own, right) => self.note_embedded(own.is_some(), right.is_some()),
        }
        Some(())
    }

    pub fn is_exchanged(&self) -> bool {
        matches!(self.by, Match::Stages(alignment) if alignment.is_exchanged)
    }

    /// Whether the entries that it looks at are those of the file.
    pub fn is_as_written(&self) -> bool {
        let section = if let Match::Parts(section) = self.by { section } else { Section::Plain };
        self.tableau.sheet.as_ref().is_some_and(|sheet| sheet.section() == section)
    }

    pub fn pairs(&self) -> impl Iterator<Item = &Pair> {
        self.lines.iter().flat_map(|line| &line.pairs)
    }

    pub fn rounded_entries(&self) -> usize {
        self.pairs().filter(|pair| pair.looks_rounded).count()
    }

    /// The entry that is faintly but clearly off where the others are right, and its right decimals.
    pub fn stray(&self) -> Option<(Position, u32)> {
        let mut off = self.pairs().filter(|pair| pair.is_rounded && pair.gap > pair.unit + 0.5);
        let only = off.next().filter(|pair| pair.is_faint() && pair.gap > pair.unit + CLEAR)?;
        // A node follows its row.
        off.all(|pair| pair.at.part.role == Role::C).then_some((only.at, -only.gap as u32))
    }

    /// To how many digits the entries of the step agree; `None` if they are equal.
    pub fn agreed_digits(&self) -> Option<u32> {
        let step = self.lines[0].pairs.iter().filter(|pair| pair.at.part.is_required());
        let worst = step.map(|pair| pair.gap - pair.scale()).fold(NONE, f64::max);
        (worst > NONE).then_some(-worst as u32)
    }
}
