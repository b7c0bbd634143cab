//! The methods among the arrays of one group.

use super::choose::Chooser;
use super::forms::refusals::{low_storage, other_form};
use super::forms::{self, dense};
use super::gather::{Array, Cell, Form, Group, reach};
use super::layouts::{may_be_flat, of_whole};
use super::names::{self, Hint};
use super::scores::adds_up;
use super::table::{Line, Refusal, Table, Unused};
use super::vectors::{is_stacked, vectors};
use crate::input::source::syntax::tree::Span;
use crate::input::source::values::Cause;
use crate::input::source::values::term::{How, Term};
use crate::tableau::part::Role;

/// No scope has more methods, and each is compared with all its arrays.
const MAX_ARRAYS: usize = 2_000;

/// Each with the array that holds its matrix.
pub(super) fn methods(group: &Group) -> Vec<(&Array, Result<Table, Refusal>)> {
    let is_candidate = |array: &&Array| match &array.form {
        _ if array.is_foreign
            && group.arrays.iter().any(|own| own.is_matrix() && !own.is_foreign) =>
        {
            false
        }
        _ if array.faint_hint == Some(Hint::Other) => false,
        Form::Unknown(_)
            if array.core != "a"
                && group.arrays.iter().any(|own| own.core == "a" && own.has_numbers()) =>
        {
            false
        }
        Form::Rows(_) | Form::Grid(_) => {
            !is_stacked(array, group)
                && (array.has_numbers()
                    || array
                        .letter
                        .as_deref()
                        .is_some_and(|_| array.cells().len() <= 1 || array.core == "a"))
        }
        _ if array.cells().len() > 1 && !array.has_numbers() => false,
        Form::Vector(cells) if !array.is_foreign && !of_whole(cells).is_empty() => true,
        _ => may_be_flat(array),
    };
    let mut matrices: Vec<&Array> = group.arrays.iter().filter(is_candidate).collect();
    if let (Some(first), true) = (matrices.first(), group.arrays.len() > MAX_ARRAYS) {
        let cause = Cause::Limit("past a limit: a scope may have 2,000 arrays");
        let refusal = Refusal::new(cause.reason().into(), first.site, &[], &[]);
        return vec![(first, Err(refusal.because(cause)))];
    }
    let in_other_forms = forms::methods(group);
    let taken: Vec<Span> = in_other_forms.iter().flat_map(|(_, table)| table.sites()).collect();
    matrices.retain(|matrix| !taken.contains(&matrix.site));
    // For each array, the longest prefix and suffix that it shares with a matrix.
    let has_true_matrix = matrices.iter().any(|matrix| matrix.is_matrix());
    let claim = |array: &Array| {
        matrices
            .iter()
            .filter(|matrix| {
                !std::ptr::eq(**matrix, array)
                    && (matrix.is_matrix() || !has_true_matrix || matrix.cells().len() > 2)
            })
            .filter_map(|matrix| Some(names::kinship(&matrix.core, &array.core)?.1))
            .max()
    };
    let claims: Vec<Option<usize>> = group.arrays.iter().map(claim).collect();
    let mut found: Vec<(&Array, Result<Table, Refusal>)> = Vec::new();
    // True matrices go first: the vectors that they take are no flat matrices.
    matrices.sort_by_key(|matrix| (!matrix.is_matrix(), !matrix.is_matrix() && matrix.core != "a"));
    for matrix in matrices {
        let is_taken = |(_, method): &(&Array, Result<Table, Refusal>)| {
            method.as_ref().map_or(matrix.core.len() < 6, |table| {
                table.vectors().any(|(_, line)| line.site == matrix.site)
                    || (matrix.core.len() < 6 && table.b.name.len() < 3)
            })
        };
        if !matrix.is_matrix() && found.iter().any(is_taken) {
            continue;
        }
        let mut chooser = Chooser {
            group,
            matrix,
            vectors: vectors(group, matrix, &claims),
            needs_vectors: false,
        };
        // Beside a matrix called A, one with another name has only the vectors that share that name.
        let has_a = group.arrays.iter().any(|other| {
            other.core == "a" && (other.is_matrix() || other.is_lost()) && !other.is_foreign
        });
        let is_usual = |array: &Array| {
            array.letter.as_deref().is_some_and(|letter| {
                letter != "alpha" && !(has_a && letter.starts_with('b') && letter.len() < 5)
            }) && !is_stacked(array, group)
        };
        if !is_usual(matrix) {
            let is_second = group.arrays.iter().any(|other| {
                is_usual(other)
                    && (other.is_matrix() || (other.is_lost() && other.core == "a"))
                    && !other.is_foreign
            });
            chooser.vectors.retain(|vector| {
                !is_second
                    || names::kinship(&matrix.core, &vector.array.core)
                        .is_some_and(|(_, length)| length > 0)
            });
            chooser.needs_vectors = is_second || !names::has_vocabulary(&matrix.path);
        }
        let method = match other_form(&chooser) {
            Some(refusal) => Some(Err(refusal)),
            None => chooser.table().map(|table| table.and_then(Table::checked)),
        };
        let is_own = |table: &Table| {
            !matrix.is_foreign
                || group.arrays.iter().any(|array| {
                    array.site == table.b.site && !array.is_foreign && array.core == "b"
                })
        };
        match (low_storage(&chooser), method) {
            (Some(refusal), None | Some(Err(_))) => found.push((matrix, Err(refusal))),
            (_, Some(method))
                if method.as_ref().map_or(!matrix.is_foreign, is_own)
                    && (matrix.is_matrix()
                        || method.is_ok()
                        || matrix.letter.as_deref().is_none_or(|letter| letter != "b")) =>
            {
                found.push((matrix, method))
            }
            _ => {}
        }
    }
    // One refusal speaks for all matrices of a method in another form.
    if let Some(k) = found.iter().position(|(_, method)| {
        method.as_ref().is_err_and(|refusal| refusal.kind == crate::error::ErrorKind::Unsupported)
    }) {
        let is_part = |array: &Array| {
            array
                .letter
                .as_deref()
                .is_none_or(|letter| letter == array.core || array.core.len() < 5)
        };
        let kept = found[k].0;
        let is_converted = |array: &Array| array.core == "a" && kept.core == "alpha";
        found.retain(|(array, _)| {
            std::ptr::eq(*array, kept) || is_converted(array) || !(is_part(array) && is_part(kept))
        });
    }
    // The rows of dense output add up to b, which does not make b their nodes.
    let weights: Vec<Span> = found
        .iter()
        .filter_map(|(_, method)| {
            method.as_ref().ok().filter(|table| table.c.is_some() && table.b.site != table.a.site)
        })
        .map(|table| table.b.site)
        .collect();
    found.retain(|(_, method)| {
        !method.as_ref().is_ok_and(|table| {
            table.c.as_ref().is_some_and(|c| weights.contains(&c.site) && adds_up(&c.cells))
        })
    });
    // Of arrays with no names, only the nodes tell the matrix from dense output.
    if let Some(k) = found.iter().position(|(array, method)| {
        array.name.is_empty() && method.as_ref().is_ok_and(|table| table.c.is_some())
    }) {
        let (kept, nodes) = (
            found[k].0,
            found[k].1.as_ref().ok().and_then(|table| table.c.as_ref()).map(|c| c.site),
        );
        let has_own_nodes = |table: &Table| {
            table.c.as_ref().is_some_and(|c| {
                Some(c.site) != nodes
                    && table.rows.len() > 2
                    && table.b.site != table.a.site
                    && c.site != table.a.site
                    && adds_up(&table.b.cells)
            })
        };
        found.retain(|(array, method)| {
            std::ptr::eq(*array, kept)
                || !array.name.is_empty()
                || method.as_ref().is_ok_and(has_own_nodes)
        });
    }
    found.extend(in_other_forms.into_iter().map(|(anchor, table)| (anchor, table.checked())));
    if found.is_empty() {
        found.extend(euler(group));
    }
    for (matrix, method) in &mut found {
        method
            .iter_mut()
            .filter(|table| table.blocks.iter().all(|block| block.part.role != Role::Dense))
            .for_each(|table| dense::attach(group, matrix, table));
    }
    list_unused(group, &mut found);
    found
}

/// Forward Euler, where the matrix has no entry to assign.
fn euler(group: &Group) -> Option<(&Array, Result<Table, Refusal>)> {
    let b = group.arrays.iter().find(|array| {
        array.core == "b"
            && !array.is_joined
            && !array.is_foreign
            && matches!(array.form, Form::Entries(_))
    })?;
    let is_alone = group.arrays.iter().all(|array| {
        std::ptr::eq(array, b) || (!array.has_numbers() && !matches!(array.form, Form::Unknown(_)))
    });
    let line = |cells: Vec<Cell>, assumed: Vec<String>| Line {
        name: b.path.clone(),
        site: b.site,
        cells,
        assumed,
    };
    let cells: Vec<Cell> = b.cells().into_iter().cloned().collect();
    let a = line(Vec::new(), vec!["nothing is assigned to a matrix, so it is zero".into()]);
    (is_alone
        && cells.len() == 1
        && cells[0].near() == 1.0
        && !matches!(group.path.as_str(), "" | "self" | "this"))
    .then(|| {
        (
            b,
            Ok(Table::new(
                a,
                vec![vec![Cell::of(Term::unset(b.site))]],
                line(cells, Vec::new()),
                None,
                None,
            )),
        )
    })
}

/// Arrays that no method of the group has a use for are listed with the method before them.
fn list_unused(group: &Group, found: &mut [(&Array, Result<Table, Refusal>)]) {
    let tables = || found.iter().filter_map(|(_, method)| method.as_ref().ok());
    let reached = reach(tables().flat_map(Table::terms), |_| {});
    let roles: Vec<Span> = tables()
        .flat_map(Table::sites)
        .chain(found.iter().map(|(matrix, _)| matrix.site))
        .collect();
    let is_unused = |array: &&Array| {
        let is_constant = match array.form {
            Form::Unknown(_) => array.core == "c" && !group.path.is_empty(),
            _ if 2 * array.cells().iter().filter(|cell| cell.term.is_err()).count()
                > array.cells().len() =>
            {
                false
            }
            _ if array.is_joined => {
                array.terms().count() > 1 && array.terms().any(|term| term.integer().is_none())
            }
            _ => array.terms().any(|term| !matches!(term.unmarked().how(), How::Counted(_))),
        };
        let is_copy = array.has_numbers()
            && array.terms().all(|term| reached.contains(&term.unmarked().address()));
        is_constant && !array.is_foreign && !roles.contains(&array.site) && !is_copy
    };
    let unused: Vec<&Array> = group.arrays.iter().filter(is_unused).collect();
    let starts: Vec<Span> = tables().map(|table| table.a.site).collect();
    for array in unused {
        let owner =
            starts.iter().filter(|start| **start <= array.site).max().or(starts.iter().min());
        let tables = found.iter_mut().filter_map(|(_, method)| method.as_mut().ok());
        tables.filter(|table| Some(&table.a.site) == owner).for_each(|table| {
            table.unused.push(Unused::new(&array.path, array.site, array.terms()))
        });
    }
}
