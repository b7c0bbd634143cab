//! Proposes which arrays of a scope are the parts of a method.
//!
//! A proposal only picks entries that the file has, as a declaration does, so it can be printed as
//! one. It rests on shapes, names and first-order sums, and is reported as a guess.

mod assignments;
mod forms;
mod layouts;
mod methods;
mod repeats;
mod tables;
mod unread;
mod vectors;

use super::arrays::{Array, Group, groups};
use super::found::{Basis, Found, heed_other_scopes};
use super::machine::{Run, Scene};
use super::names;
use super::scopes::{address, bare_title};
use super::sums::Signs;
use super::syntax::language::Language;
use super::syntax::tree::Span;
use super::table::{Refusal, Table};
use crate::tableau::part::Section;

/// Of each scene, so many arrays are kept to say what a file with no method has.
const MOST_SEEN: usize = 20;

/// How the sound tables of a file are stored. Others of the same name are stored alike, so a slip
/// can neither hide one nor change its layout.
#[derive(Clone, PartialEq)]
struct Precedent {
    matrix: String,
    weights: String,
    section: Section,
    is_turned: bool,
    /// The nodes stand in the first column.
    is_bordered: bool,
}

impl Precedent {
    fn has_layout_of(&self, matrix: &layouts::Matrix) -> bool {
        self.is_turned == matrix.by_columns && self.is_bordered == matrix.nodes.is_some()
    }
}

/// A method, with the array that holds its matrix.
type Proposed<'g> = (&'g Array, Result<Table, Refusal>);

/// The methods of all scenes, and the constant arrays that were seen.
pub(super) fn of_scenes(
    text: &str,
    run: &Run,
    language: Language,
) -> (Vec<Found>, Vec<(String, Span)>) {
    let scenes: Vec<(&Scene, Vec<Group>)> =
        run.scenes.iter().map(|scene| (scene, groups("", &scene.bindings, language))).collect();
    let precedents = precedents(scenes.iter().flat_map(|(_, groups)| groups));
    let (mut found, mut seen) = (Vec::new(), Vec::new());
    for (scene, groups) in &scenes {
        let is_seen = |array: &&Array| {
            !array.is_foreign && (array.has_numbers() || array.is_lost() && array.may_be_part)
        };
        let arrays = groups.iter().flat_map(|group| &group.arrays).filter(is_seen);
        seen.extend(arrays.take(MOST_SEEN).map(|array| (array.path.clone(), array.site)));
        let own = of_scene(text, scene, groups, &precedents);
        found.extend(own.into_iter().map(|found| (found, scene.is_remainder)));
    }
    let mut all = repeats::without_repeats(run, found);
    all.iter_mut().for_each(|found| heed_other_scopes(text, run, &mut found.method));
    seen.sort_by_key(|(_, site)| *site);
    seen.dedup();
    (all, seen)
}

/// The most frequent ones first.
fn precedents<'g>(groups: impl Iterator<Item = &'g Group>) -> Vec<Precedent> {
    let mut counted: Vec<(Precedent, usize)> = Vec::new();
    for group in groups {
        for (matrix, method) in methods::methods(group, &[]) {
            let Ok(table) = method else { continue };
            let is_bordered = table.c.as_ref().is_some_and(|c| c.site == table.a.site);
            // An array that holds all of a method needs no usual name to be recognised.
            let is_telling = match is_bordered {
                true => table.signs >= Signs::Plausible && !matrix.name.is_empty(),
                false => table.signs == Signs::Plain && matrix.letter.is_some(),
            };
            let weights = group.arrays.iter().find(|array| array.site == table.b.site);
            let own = Precedent {
                matrix: matrix.name.clone(),
                weights: weights.unwrap_or(matrix).name.clone(),
                section: table.section,
                is_turned: table.is_turned,
                is_bordered,
            };
            match counted.iter_mut().find(|(known, _)| *known == own) {
                _ if !(table.is_confirmed && is_telling) => {}
                Some((_, count)) => *count += 1,
                None => counted.push((own, 1)),
            }
        }
    }
    counted.sort_by_key(|(known, count)| (std::cmp::Reverse(*count), known.is_turned));
    counted.into_iter().map(|(known, _)| known).collect()
}

fn of_scene(text: &str, scene: &Scene, groups: &[Group], precedents: &[Precedent]) -> Vec<Found> {
    let (mut all, title) = (Vec::new(), scene.title.quoted(text));
    for group in groups {
        let methods = methods::methods(group, precedents);
        let is_alone = methods.len() == 1;
        for (matrix, mut method) in methods {
            if let Ok(table) = &mut method {
                table.declared_order = declared_order(group).filter(|_| is_alone);
            } else if scene.is_remainder {
                continue;
            }
            let is_named = match &method {
                Ok(table) => matrix.letter.is_some() && table.b.assumed.is_empty(),
                Err(_) => !matrix.name.is_empty(),
            };
            all.push(Found {
                title: title_of(matrix, group, bare_title(&title), is_alone),
                scope: address(text, &scene.path, scene.title),
                // A helper may build the matrix far from the scope that gives it its numbers.
                site: matrix.site.max(scene.title),
                method,
                is_named,
                is_anonymous: matrix.name.is_empty(),
                anchor: matrix.site,
                is_draft: scene.is_draft,
                basis: Basis::Guess,
            });
        }
    }
    forms::pairs::join(&mut all, groups);
    // `order = 5` may stand beside the record that holds the table, or choose its branch.
    if let [Found { method: Ok(table), .. }] = &mut all[..] {
        // A number that no method of so many stages could have for its order is a mere label.
        let chosen = chosen_order(&title, scene.title);
        let beside = || groups.first().and_then(declared_order);
        table.declared_order = table
            .declared_order
            .or_else(beside)
            .or(chosen.filter(|(order, _)| *order <= 2 * table.rows.len()));
    }
    all
}

fn title_of(matrix: &Array, group: &Group, scope: &str, is_alone: bool) -> String {
    // A short name, such as `B` or `self`, says less than the scope's.
    let says_more = |name: &str| name.len() > 4 && !names::is_matrix(name) && name != "table";
    let owner = Some(group.path.as_str())
        .filter(|path| !path.is_empty() && (scope.is_empty() || says_more(path)));
    let needs_own =
        !matrix.name.is_empty() && (!is_alone || scope.is_empty() && says_more(&matrix.core));
    let own = matrix.path.trim_start_matches(&format!("{}.", group.path));
    let parts =
        [group.title.as_deref().or(owner).unwrap_or(scope), if needs_own { own } else { "" }];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(".")
}

/// `order`, or the `q` that stands with a `p`.
fn declared_order(group: &Group) -> Option<(usize, Span)> {
    let named =
        |wanted: &str| group.scalars.iter().find(|(name, ..)| name.eq_ignore_ascii_case(wanted));
    let (_, order, site) =
        named("order").or(named("p").and(named("q")).filter(|_| !group.path.is_empty()))?;
    Some((order.integer().filter(|order| (1..=30).contains(order))? as usize, *site))
}

/// The 2 of a branch `order == 2`.
fn chosen_order(condition: &str, site: Span) -> Option<(usize, Span)> {
    let (subject, order) = condition.split_once("==")?;
    bare_title(subject).eq_ignore_ascii_case("order").then_some((order.trim().parse().ok()?, site))
}
