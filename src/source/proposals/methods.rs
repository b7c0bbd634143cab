//! The methods among the arrays of one group.

use super::forms::{self, dense};
use super::layouts::{bordered, may_be_flat};
use super::vectors::{Kindred, is_stacked};
use super::{Precedent, Proposed};
use crate::error::ErrorKind;
use crate::source::arrays::{Array, Cell, Form, Group, reach};
use crate::source::names::{self, Hint};
use crate::source::sums::{Rows, Signs, adds_up, agreement, is_triangular};
use crate::source::syntax::tree::Span;
use crate::source::table::{Line, Refusal, Table, Unused};
use crate::source::values::Cause;
use crate::source::values::term::How;
use crate::tableau::part::Role;

/// No scope has more methods, and each is compared with all its arrays.
const MAX_ARRAYS: usize = 2_000;

pub(super) fn methods<'g>(group: &'g Group, precedents: &'g [Precedent]) -> Vec<Proposed<'g>> {
    let mut matrices: Vec<&Array> =
        group.arrays.iter().filter(|x| may_be_matrix(x, group)).collect();
    if let (Some(first), true) = (matrices.first(), group.arrays.len() > MAX_ARRAYS) {
        let cause = Cause::Limit("past a limit: a scope may have 2,000 arrays");
        let refusal = Refusal::new(cause.reason().into(), first.site, &[], &[]);
        return vec![(first, Err(refusal.because(cause)))];
    }
    let in_other_forms = forms::methods(group, precedents);
    let sites =
        |(anchor, method): &Proposed<'_>| method.as_ref().map_or(vec![anchor.site], Table::sites);
    let taken: Vec<Span> = in_other_forms.iter().flat_map(sites).collect();
    matrices.retain(|matrix| !taken.contains(&matrix.site));
    let claims: Vec<_> = group.arrays.iter().map(|array| claim(array, &matrices)).collect();
    // True matrices go first: the vectors that they take are no flat matrices.
    matrices.sort_by_key(|matrix| (!matrix.is_matrix(), !matrix.is_matrix() && matrix.core != "a"));
    let mut found: Vec<Proposed<'g>> = Vec::new();
    for matrix in matrices {
        if matrix.is_matrix() || !found.iter().any(|(_, method)| has_place_for(method, matrix)) {
            let precedent = precedents.iter().find(|known| known.matrix == matrix.name);
            let kindred = Kindred::new(group, matrix, &claims, precedent);
            found.extend(method(behind_usual_names(kindred)).map(|method| (matrix, method)));
        }
    }
    keep_one_of_another_form(&mut found);
    drop_dense_output(&mut found);
    found.extend(
        in_other_forms.into_iter().map(|(anchor, table)| (anchor, table.and_then(Table::checked))),
    );
    if found.is_empty() {
        found.extend(euler(group));
    }
    for (matrix, table) in
        found.iter_mut().filter_map(|(x, method)| Some((x, method.as_mut().ok()?)))
    {
        if table.blocks.iter().all(|block| block.part.role != Role::Dense) {
            dense::attach(group, matrix, table);
        }
    }
    list_unused(group, &mut found);
    found
}

fn may_be_matrix(array: &Array, group: &Group) -> bool {
    let has = |test: fn(&Array) -> bool| group.arrays.iter().any(test);
    match &array.form {
        _ if array.is_foreign && has(|own| own.is_matrix() && !own.is_foreign) => false,
        _ if array.faint_hint == Some(Hint::Other) => false,
        Form::Unknown(_) if array.core != "a" && has(|x| x.core == "a" && x.has_numbers()) => false,
        Form::Rows(_) | Form::Grid(_) => {
            let may_be_zero =
                array.cells().len() <= 1 || array.core == "a" && array.letter.is_some();
            !is_stacked(array, group) && (array.has_numbers() || may_be_zero)
        }
        _ if array.cells().len() > 1 && !array.has_numbers() => false,
        Form::Vector(cells) if !array.is_foreign && !bordered(cells).is_empty() => true,
        _ => may_be_flat(array),
    }
}

/// The longest prefix and suffix that an array shares with a matrix.
fn claim(array: &Array, matrices: &[&Array]) -> Option<usize> {
    let has_true_matrix = matrices.iter().any(|matrix| matrix.is_matrix());
    let counts =
        |matrix: &&&Array| matrix.is_matrix() || !has_true_matrix || matrix.cells().len() > 2;
    let others = matrices.iter().filter(|matrix| !std::ptr::eq(**matrix, array)).filter(counts);
    others.filter_map(|matrix| Some(names::kinship(&matrix.core, &array.core)?.shared)).max()
}

/// Whether a vector belongs to this method, by its role or by having no prefix of its own.
fn has_place_for(method: &Result<Table, Refusal>, vector: &Array) -> bool {
    let is_letter = vector.core.len() <= "alpha".len();
    method.as_ref().map_or(is_letter, |table| {
        table.sites().contains(&vector.site) || is_letter && table.b.name.len() < 3
    })
}

/// Beside a matrix called A, one with another name has only the vectors that share that name; and
/// the nodes, if it may be the implicit half of a pair.
fn behind_usual_names(mut kindred: Kindred<'_>) -> Kindred<'_> {
    let Kindred { group, matrix, .. } = kindred;
    let own = || group.arrays.iter().filter(|array| !array.is_foreign);
    let has_a = own().any(|array| array.core == "a" && (array.is_matrix() || array.is_lost()));
    let is_usual = |array: &Array| match array.letter.as_deref() {
        None | Some("alpha") => false,
        Some("b" | "bij" | "bt" | "beta") if has_a => false,
        _ => !is_stacked(array, group),
    };
    if is_usual(matrix) {
        return kindred;
    }
    let is_second = own().any(|x| (x.is_matrix() || x.is_lost() && x.core == "a") && is_usual(x));
    let are_its_nodes = |c: &Array| {
        let Form::Rows(rows) = &matrix.form else { return false };
        let is_half = is_triangular(rows, 1) && !is_triangular(rows, 0);
        is_half && agreement(rows, &c.in_line(), |c| c) >= Rows::Most
    };
    kindred.vectors.retain(|vector| {
        let kin = names::kinship(&matrix.core, &vector.array.core);
        !is_second
            || kin.is_some_and(|kin| kin.shared > 0)
            || vector.hint == Some(Hint::Nodes) && are_its_nodes(vector.array)
    });
    kindred.may_stand_alone = !is_second && crate::input::vocabulary::has_vocabulary(&matrix.path);
    kindred
}

fn method(kindred: Kindred<'_>) -> Option<Result<Table, Refusal>> {
    let Kindred { group, matrix, .. } = kindred;
    let checked = || {
        kindred.table().map(|table| {
            table.and_then(|table| kindred.checked(table)).and_then(forms::motion::unless_nystrom)
        })
    };
    match kindred.other_form().map(Err).or_else(checked) {
        // Bands of a method with several registers may pass for the rows of a small matrix.
        Some(Ok(table))
            if !table.is_confirmed && matrix.is_matrix() && kindred.low_storage().is_some() =>
        {
            kindred.low_storage().map(Err)
        }
        Some(Ok(table)) => {
            // A matrix from the scope around makes a new method only with new weights.
            let is_new = |b: &Array| b.site == table.b.site && !b.is_foreign && b.core == "b";
            let fits = table.is_confirmed || matrix.core == "a";
            (!matrix.is_foreign || fits && group.arrays.iter().any(is_new)).then_some(Ok(table))
        }
        refused => {
            let may_be_matrix =
                !matrix.is_foreign && (matrix.is_matrix() || !matrix.has_letter("b"));
            kindred.low_storage().map(Err).or(refused.filter(|_| may_be_matrix))
        }
    }
}

/// One refusal speaks for all matrices of a method in another form.
fn keep_one_of_another_form(found: &mut Vec<Proposed<'_>>) {
    let is_other = |method: &Result<Table, Refusal>| {
        method.as_ref().is_err_and(|x| x.kind == ErrorKind::Unsupported)
    };
    let Some(&(kept, _)) = found.iter().find(|(_, method)| is_other(method)) else { return };
    let has_no_prefix = |array: &Array| {
        array.letter.as_deref().is_none_or(|letter| letter == array.core || array.core.len() < 5)
    };
    let is_converted = |array: &Array| array.core == "a" && kept.core == "alpha";
    found.retain(|(array, _)| {
        std::ptr::eq(*array, kept)
            || is_converted(array)
            || !(has_no_prefix(array) && has_no_prefix(kept))
    });
}

/// Matrices of dense output look like tables: their rows add up to b, or they end in it.
fn drop_dense_output(found: &mut Vec<Proposed<'_>>) {
    let tables =
        || found.iter().filter_map(|(array, method)| Some((*array, method.as_ref().ok()?)));
    let with_nodes =
        || tables().filter_map(|(array, table)| Some((array, table, table.c.as_ref()?)));
    let own_weights = with_nodes().filter(|(_, table, _)| table.b.site != table.a.site);
    let weights: Vec<Span> = own_weights.map(|(_, table, _)| table.b.site).collect();
    let has_weights_for_nodes = |table: &Table| {
        table.c.as_ref().is_some_and(|c| weights.contains(&c.site) && adds_up(&c.cells))
    };
    // Of arrays with no names, only the nodes tell the matrix from dense output.
    let first = with_nodes()
        .find(|(array, table, _)| array.name.is_empty() && !has_weights_for_nodes(table));
    let first = first.map(|(array, _, c)| (array, c.site));
    let has_own_nodes = |table: &Table, taken: Span| {
        table.c.as_ref().is_some_and(|c| ![taken, table.a.site].contains(&c.site))
            && table.rows.len() > 2
            && table.b.site != table.a.site
            && adds_up(&table.b.cells)
    };
    found.retain(|(array, method)| match first {
        _ if method.as_ref().is_ok_and(has_weights_for_nodes) => false,
        Some((kept, nodes)) if array.name.is_empty() && !std::ptr::eq(*array, kept) => {
            method.as_ref().is_ok_and(|table| has_own_nodes(table, nodes))
        }
        _ => true,
    });
}

/// Forward Euler, where the matrix has no entry to assign.
fn euler(group: &Group) -> Option<Proposed<'_>> {
    let is_weights = |x: &&Array| x.core == "b" && !x.is_joined && !x.is_foreign;
    let b = group.arrays.iter().filter(is_weights).find(|b| matches!(b.form, Form::Entries(_)))?;
    let is_idle = |array: &Array| !array.has_numbers() && !matches!(array.form, Form::Unknown(_));
    let is_alone = group.arrays.iter().all(|array| std::ptr::eq(array, b) || is_idle(array));
    let is_record = !matches!(group.path.as_str(), "" | "self" | "this");
    matches!(b.cells()[..], [only] if is_alone && is_record && only.near() == 1.0).then_some(())?;
    let weights =
        Line { name: b.path.clone(), site: b.site, cells: b.in_line(), assumed: Vec::new() };
    let assumed = vec!["nothing is assigned to a matrix, so it is zero".into()];
    let a = Line { cells: Vec::new(), assumed, ..weights.clone() };
    let table = Table::new(a, vec![vec![Cell::unset(b.site)]], weights, None, None);
    Some((b, Ok(Table { signs: Signs::Plausible, ..table })))
}

/// Arrays that no method of the group has a use for are listed with the method before them.
fn list_unused(group: &Group, found: &mut [Proposed<'_>]) {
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
