//! The methods among the arrays of one group.

use super::choose::{Chooser, Vector, adds_up, agreement, cancels};
use super::gather::{Array, Cell, Form, Group, reach};
use super::layouts::{agree, may_be_flat, of_whole, sum};
use super::names::{self, Hint};
use super::table::{Line, Refusal, Table, Unused};
use crate::input::source::syntax::tree::Span;
use crate::input::source::values::term::{How, Term};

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
        _ if names::faint_hint(&array.name) == Some(Hint::Other) => false,
        Form::Unknown(_)
            if array.core != "a"
                && group.arrays.iter().any(|own| own.core == "a" && own.has_numbers()) =>
        {
            false
        }
        Form::Rows(_) | Form::Grid(_) => {
            !is_stacked(array, group)
                && (array.has_numbers()
                    || names::matrix_letter(&array.name)
                        .is_some_and(|_| array.cells().len() <= 1 || array.core == "a"))
        }
        _ if array.cells().len() > 1 && !array.has_numbers() => false,
        Form::Vector(cells) if !array.is_foreign && !of_whole(cells).is_empty() => true,
        _ => may_be_flat(array),
    };
    let mut matrices: Vec<&Array> = group.arrays.iter().filter(is_candidate).collect();
    if let (Some(first), true) = (matrices.first(), group.arrays.len() > MAX_ARRAYS) {
        return vec![(
            first,
            Err(Refusal::new(
                "past a limit: a scope may have 2,000 arrays".into(),
                first.site,
                &[],
                &[],
            )),
        )];
    }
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
            names::matrix_letter(&array.name).is_some_and(|letter| {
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
                        || names::matrix_letter(&matrix.name)
                            .is_none_or(|letter| letter != "b")) =>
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
            names::matrix_letter(&array.name)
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
    if found.is_empty() {
        found.extend(euler(group));
    }
    list_unused(group, &mut found);
    if let [(_, Ok(x)), (_, Ok(y))] = &mut found[..] {
        x.pair_with(y);
    }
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

/// Whether it is b with b̂, in two rows or two columns.
fn is_stacked(array: &Array, group: &Group) -> bool {
    let has_matrix = |other: &Array| {
        !std::ptr::eq(other, array)
            && (other.is_matrix() || other.core == "a")
            && names::kinship(&other.core, &array.core).map_or(
                is_pair(array)
                    && (array.core.is_empty()
                        || names::hint(&array.core, "a") == Some(Hint::Weights)),
                |(hint, _)| {
                    hint == Hint::Weights
                        || (hint == Hint::Letter && other.is_matrix() && is_pair(array))
                },
            )
    };
    unstacked(array).is_some() && group.arrays.iter().any(has_matrix)
}

/// Lines that all add up to 1 are no matrix, and nor are two long ones of which one does.
fn is_pair(array: &Array) -> bool {
    unstacked(array).is_some_and(|lines| {
        lines[0].len() > 1 && lines.iter().all(|line| adds_up(line))
            || lines[0].len() > 3 && lines.iter().any(|line| adds_up(line))
    })
}

fn unstacked(array: &Array) -> Option<Vec<Vec<Cell>>> {
    let rows: Vec<Vec<Cell>> = match &array.form {
        Form::Rows(rows) => rows.clone(),
        Form::Grid(cells) if !array.is_joined => {
            let (low, high) = (
                cells.keys().map(|&(i, j)| i.min(j)).min()?.min(1),
                cells
                    .keys()
                    .map(|&(i, j)| (i, j))
                    .fold((0, 0), |x, y| (x.0.max(y.0), x.1.max(y.1))),
            );
            (high.0.max(high.1) < 300).then_some(())?;
            (low..=high.0)
                .map(|i| {
                    (low..=high.1)
                        .map(|j| {
                            cells.get(&(i, j)).cloned().unwrap_or(Cell::of(Term::unset(array.site)))
                        })
                        .collect()
                })
                .collect()
        }
        _ => return None,
    };
    let width = rows
        .iter()
        .map(Vec::len)
        .min()
        .filter(|&width| rows.iter().all(|row| row.len() == width))
        .unwrap_or(0);
    let columns: Vec<Vec<Cell>> =
        (0..width).map(|j| rows.iter().map(|row| row[j].clone()).collect()).collect();
    let sound =
        |lines: &Vec<Vec<Cell>>| lines.iter().filter(|line| adds_up(line) || cancels(line)).count();
    let fitting = [columns, rows].into_iter().filter(|lines| matches!(lines.len(), 1 | 2));
    fitting
        .max_by_key(|lines| (sound(lines), lines[0].len()))
        .filter(|lines| lines.len() == 1 || sound(lines) > 0)
}

fn vectors<'g>(group: &'g Group, matrix: &'g Array, claims: &[Option<usize>]) -> Vec<Vector<'g>> {
    let letter = names::matrix_letter(&matrix.name).unwrap_or_default();
    let mut vectors = Vec::new();
    let in_matrix = reach(matrix.terms(), |_| {});
    for (array, claim) in
        group.arrays.iter().zip(claims).filter(|(array, _)| !std::ptr::eq(*array, matrix))
    {
        let kin =
            names::kinship(&matrix.core, &array.core).filter(|(_, length)| Some(*length) == *claim);
        // A vector with a prefix or suffix belongs to the matrix that has it too.
        if kin.is_none() && *claim > Some(0) {
            continue;
        }
        let hint = kin.map(|(hint, _)| hint).or(names::hint(&array.core, &letter));
        let is_borrowed =
            array.is_foreign || (kin.is_none() && (claim.is_some() || letter.is_empty()));
        let is_ingredient = || {
            array.is_among(&in_matrix)
                || group.arrays.iter().any(|other| {
                    !std::ptr::eq(other, array)
                        && names::may_be_part(&other.name)
                        && array.is_among(&reach(other.terms(), |_| {}))
                })
        };
        if hint.is_none()
            && (!array.has_numbers()
                || array.is_foreign
                || array.is_joined
                || group.arrays.len() > 50
                || is_ingredient())
        {
            continue;
        }
        let hint = hint
            .or(names::faint_hint(&array.name)
                .map(|_| Hint::EmbeddedOrError)
                .filter(|_| names::faint_hint(&array.name) != Some(Hint::Other)))
            .or(names::faint_hint(&array.name));
        let is_faint = kin.is_none() && names::hint(&array.core, &letter).is_none();
        match (&array.form, unstacked(array)) {
            (Form::Rows(_) | Form::Grid(_), Some(lines))
                if lines.len() == 1
                    || hint == Some(Hint::Weights)
                    || (matches!(hint, None | Some(Hint::Letter)) && is_stacked(array, group)) =>
            {
                let hints = [
                    if lines.len() == 1 { hint } else { Some(Hint::Weights) },
                    Some(Hint::EmbeddedOrError),
                ];
                vectors.extend(lines.into_iter().zip(hints).map(|(cells, hint)| Vector {
                    array,
                    form: Form::Vector(cells),
                    hint,
                    is_borrowed,
                }));
            }
            (Form::Rows(_) | Form::Grid(_), _) => {}
            // b̂ may follow b in one vector.
            (Form::Vector(cells), _)
                if hint == Some(Hint::Weights)
                    && cells.len() > 3
                    && cells.len().is_multiple_of(2)
                    && cells.chunks(cells.len() / 2).all(adds_up) =>
            {
                let halves = cells.chunks(cells.len() / 2).zip([hint, Some(Hint::Embedded)]);
                vectors.extend(halves.map(|(cells, hint)| Vector {
                    array,
                    form: Form::Vector(cells.to_vec()),
                    hint,
                    is_borrowed,
                }));
            }
            (form, _) => vectors.push(Vector {
                array,
                form: form.clone(),
                hint,
                is_borrowed: is_borrowed || is_faint,
            }),
        }
    }
    // The scope's own weights go before borrowed ones, unless it has none.
    if !vectors.iter().any(|vector| vector.hint == Some(Hint::Weights) && !vector.is_borrowed)
        && !matrix.is_foreign
    {
        vectors
            .iter_mut()
            .filter(|vector| {
                vector.array.is_foreign && vector.array.core == "b" && matrix.core == "a"
            })
            .for_each(|vector| vector.is_borrowed = false);
    }
    vectors
}

/// Rosenbrock, Shu-Osher and Nyström methods have a second matrix, or other row sums.
fn other_form(chooser: &Chooser<'_>) -> Option<Refusal> {
    let (matrix, vectors) = (chooser.matrix, &chooser.vectors);
    let letter = names::matrix_letter(&matrix.name).filter(|_| {
        matrix.is_matrix() && matrix.has_numbers() || matrix.core == "a" && matrix.has_numbers()
    })?;
    let cells = |vector: &Vector<'_>| vector.array.cells().into_iter().cloned().collect::<Vec<_>>();
    let has_weights =
        vectors.iter().any(|vector| vector.hint.is_some() && vector.array.has_numbers());
    let evidence = 2 + 2 * u8::from(vectors.iter().any(|vector| adds_up(&cells(vector))));
    let refuse =
        |form: &str, why: String| Some(Refusal::unsupported(form, &why, matrix.site, evidence));
    let affix = |array: &Array, letter: &str| array.core.replacen(letter, "", 1);
    let mut second =
        chooser.group.arrays.iter().filter(|other| {
            !std::ptr::eq(*other, matrix) && other.has_numbers() && !other.is_foreign
        });
    let halves = vectors.iter().find(|vector| {
        matches!(vector.hint, Some(Hint::Weights | Hint::Embedded))
            && agree(sum(&cells(vector)), 0.5)
    });
    let squares = |vector: &&Vector<'_>| match (&matrix.form, &vector.form) {
        (Form::Rows(rows), Form::Vector(nodes)) if rows.len() > 2 => {
            let nodes: Vec<Option<Cell>> = nodes.iter().cloned().map(Some).collect();
            vector.hint == Some(Hint::Nodes)
                && agreement(rows, &nodes, |c| c * c / 2.0)
                    > agreement(rows, &nodes, |c| c).max(0.5)
        }
        _ => false,
    };
    if let Some(nodes) = vectors.iter().find(squares) {
        return refuse(
            "a Runge-Kutta-Nyström method",
            format!(
                "the rows of {} add up to half the squares of {}",
                matrix.path, nodes.array.path
            ),
        );
    }
    let has_halves = |other: &Array| {
        let is_weights = |array: &&Array| {
            names::kinship(&other.core, &array.core)
                .is_some_and(|(hint, length)| hint == Hint::Weights && length > 0)
        };
        chooser
            .group
            .arrays
            .iter()
            .filter(is_weights)
            .any(|array| agree(array.terms().map(Term::near).sum(), 0.5))
    };
    let has_alpha = letter == "a"
        && chooser.group.arrays.iter().any(|other| other.core == "alpha" && other.is_matrix());
    second.find_map(|other| {
        let is =
            |word: &str| other.core.contains(word) && affix(other, word) == affix(matrix, &letter);
        let is_alike = other.is_matrix()
            || (!matrix.is_matrix()
                && other.cells().len() == matrix.cells().len()
                && vectors.iter().any(|vector| {
                    vector.hint == Some(Hint::Weights) && cells(vector).len() != other.cells().len()
                }));
        let why = format!("{} has a second matrix, {}", matrix.path, other.path);
        match () {
            _ if !is_alike => None,
            _ if has_weights && ["gamma", "gam", "g", "c"].into_iter().any(is) && letter != "b" => {
                refuse("a Rosenbrock method", why)
            }
            _ if is("ahat")
                && !vectors
                    .iter()
                    .any(|vector| vector.hint.is_some() && adds_up(&cells(vector))) =>
            {
                refuse(
                    "probably a multistep method",
                    format!("{why}, and no weights that add up to 1"),
                )
            }
            _ if matrix.is_matrix()
                && letter.starts_with('a')
                && (is("beta") && !has_alpha || is("b"))
                && (evidence < 4 || other.cells().len() == matrix.cells().len())
                && !is_stacked(other, chooser.group) =>
            {
                refuse("a method in Shu-Osher or low-storage form", why)
            }
            _ if (halves.is_some() || has_halves(other))
                && other.core.starts_with(&matrix.core) =>
            {
                refuse(
                    "a Runge-Kutta-Nyström method",
                    format!("{why}, and weights that add up to 1/2"),
                )
            }
            _ => None,
        }
    })
}

/// Low-storage methods have vectors A and B of about one length.
fn low_storage(chooser: &Chooser<'_>) -> Option<Refusal> {
    let matrix = chooser.matrix;
    // Methods with several registers have one such vector for each, which look like rows.
    let bands = match &matrix.form {
        Form::Rows(rows)
            if rows.iter().all(|row| row.len() == rows[0].len() && row.len() > rows.len() + 1)
                || rows.len() == 1 =>
        {
            Some(rows.len())
        }
        Form::Grid(cells) if matrix.is_joined => cells
            .keys()
            .next_back()
            .filter(|(i, j)| i < j && i.checked_mul(*j) == Some(cells.len() as i64))
            .map(|(i, _)| *i as usize),
        Form::Rows(_) | Form::Grid(_) => None,
        _ => Some(1),
    };
    let bands = bands.filter(|_| {
        names::matrix_letter(&matrix.name)
            .is_some_and(|letter| letter.starts_with('a') || letter == "beta")
            && names::hint(&matrix.core, "a") != Some(Hint::Diagonal)
            && names::faint_hint(&matrix.name).is_none()
    })?;
    let count =
        |array: &Array| array.cells().len() / if std::ptr::eq(array, matrix) { bands } else { 1 };
    let is_partner = |vector: &&Vector<'_>| match matrix.core.starts_with("beta") {
        true => chooser
            .group
            .arrays
            .iter()
            .any(|array| array.core.starts_with("gamma") || array.core.starts_with("delta")),
        false => {
            matches!(vector.hint, Some(Hint::Weights)) || vector.array.core.starts_with("beta")
        }
    };
    let b = chooser
        .vectors
        .iter()
        .filter(is_partner)
        .find(|b| b.array.has_numbers() && count(b.array).abs_diff(count(matrix)) < 2)?;
    let is_fraction = |term: &Term| term.near().fract() != 0.0 && term.near().abs() < 20.0;
    let why = format!("{} and {} are vectors of about one length", matrix.path, b.array.path);
    let is_likely =
        count(matrix) > 1 && matrix.terms().any(is_fraction) && b.array.terms().any(is_fraction);
    let places = matrix.terms().map(|term| term.unmarked().span()).collect();
    is_likely.then(|| Refusal {
        places,
        ..Refusal::unsupported("probably a low-storage method", &why, matrix.site, 2)
    })
}

/// Arrays that no method of the group has a use for are listed with the method before them.
fn list_unused(group: &Group, found: &mut [(&Array, Result<Table, Refusal>)]) {
    let tables = || found.iter().filter_map(|(_, method)| method.as_ref().ok());
    let reached = reach(tables().flat_map(Table::terms), |_| {});
    let roles: Vec<Span> = tables()
        .flat_map(|table| table.vectors().map(|(_, line)| line.site))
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
