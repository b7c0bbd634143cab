//! Methods that are no Butcher tableaux, and that fit no other reading either.

use crate::source::arrays::{Array, Cell, Form};
use crate::source::names::{self, Hint};
use crate::source::proposals::vectors::{Kindred, Vector, is_stacked};
use crate::source::sums::{Rows, Signs, adds_up, agree, agreement, is_triangular, sum};
use crate::source::table::{Refusal, numbers};

pub(super) const NYSTROM: &str = "probably a Nyström method, in a layout that kutta cannot read";
const MULTISTEP: &str = "probably a multistep method";

impl<'g> Kindred<'g> {
    /// Rosenbrock, Shu-Osher and Nyström methods have a second matrix, or other row sums.
    pub fn other_form(&self) -> Option<Refusal> {
        let matrix = self.matrix;
        let is_matrix = matrix.has_numbers() && (matrix.is_matrix() || matrix.core == "a");
        let letter = matrix.letter.as_deref().filter(|_| is_matrix)?;
        let is_second = |x: &&Array| !std::ptr::eq(*x, matrix) && x.has_numbers() && !x.is_foreign;
        let mut others = self.group.arrays.iter().filter(is_second);
        let (form, why) = self.with_squared_nodes().or_else(|| {
            others.find_map(|other| {
                let (form, more) = self.with_second_matrix(letter, other)?;
                Some((form, format!("{} has a second matrix, {}{more}", matrix.path, other.path)))
            })
        })?;
        let has_weights = self.vectors.iter().any(|vector| adds_up(&vector.array.in_line()));
        // No other subject has both a21 and c21 beside a number γ.
        let has_weights = has_weights || matrix.is_joined && self.gamma().is_some();
        let signs = if has_weights && matrix.terms().any(|x| x.integer().is_none()) {
            Signs::Plain
        } else {
            Signs::Plausible
        };
        let is_numeric =
            matrix.terms().any(|x| x.integer().is_none()) || has_weights || is_lower(matrix);
        let refusal = Refusal::unsupported(
            form,
            &why,
            matrix.site,
            if is_numeric { signs } else { Signs::Absent },
        );
        Some(Refusal { numbers: numbers(matrix.terms()), is_beyond: form == MULTISTEP, ..refusal })
    }

    fn with_squared_nodes(&self) -> Option<(&'static str, String)> {
        let Form::Rows(rows) = &self.matrix.form else { return None };
        let fits = |vector: &&Vector<'g>| {
            let Form::Vector(nodes) = &vector.form else { return false };
            let plain = agreement(rows, nodes, |c| c).max(Rows::Few);
            vector.hint == Some(Hint::Nodes) && agreement(rows, nodes, |c| c * c / 2.0) > plain
        };
        let (a, c) =
            (&self.matrix.path, self.vectors.iter().find(fits).filter(|_| rows.len() > 2)?);
        Some((NYSTROM, format!("the rows of {a} add up to half the squares of {}", c.array.path)))
    }

    /// The form, and what else shows it.
    fn with_second_matrix(
        &self,
        letter: &str,
        other: &Array,
    ) -> Option<(&'static str, &'static str)> {
        let (matrix, count) = (self.matrix, other.cells().len());
        let has = |test: &dyn Fn(&Vector<'g>) -> bool| self.vectors.iter().any(test);
        let affix = |array: &Array, letter: &str| array.core.replacen(letter, "", 1);
        let is =
            |word: &str| other.core.contains(word) && affix(other, word) == affix(matrix, letter);
        let is_packed_alike = !matrix.is_matrix()
            && count == matrix.cells().len()
            && count > 2
            && has(&|b| b.hint == Some(Hint::Weights) && b.array.cells().len() != count);
        // The C of a Rosenbrock method is triangular, unlike that of a linear system.
        ((other.is_matrix() || is_packed_alike) && (!is("c") || is_lower(other))).then_some(())?;
        // A stiffly accurate Rosenbrock method needs no weights of its own.
        let has_gamma = self.group.scalar(|name| names::plain(name) == "gamma").is_some();
        let has_vectors = has(&|x| x.hint.is_some() && x.array.has_numbers());
        let is_alpha = |x: &Array| x.core == "alpha" && x.is_matrix();
        let has_alpha = letter == "a" && self.group.arrays.iter().any(is_alpha);
        let is_half = |x: &Array| agree(sum(&x.in_line()), 0.5);
        let is_its_weights = |b: &Array| {
            let kin = names::kinship(&other.core, &b.core);
            kin.is_some_and(|kin| kin.hint == Hint::Weights && kin.shared > 0)
        };
        let has_halves =
            has(&|x| matches!(x.hint, Some(Hint::Weights | Hint::Embedded)) && is_half(x.array))
                || self.group.arrays.iter().any(|b| is_its_weights(b) && is_half(b));
        let is_beta = matrix.is_matrix()
            && letter.starts_with('a')
            && (is("beta") && !has_alpha || is("b"))
            && (count == matrix.cells().len() || !has(&|x| adds_up(&x.array.in_line())))
            && !is_stacked(other, self.group);
        let is_gamma = ["gamma", "gam", "g", "c"].into_iter().any(is) && letter != "b";
        if is_gamma && (has_vectors || has_gamma) {
            Some(("probably a Rosenbrock method, in a layout that kutta cannot read", ""))
        } else if is("ahat") && !has(&|x| x.hint.is_some() && adds_up(&x.array.in_line())) {
            Some((MULTISTEP, ", and no weights that add up to 1"))
        } else if is_beta {
            Some((
                "probably a Shu-Osher or low-storage method, in a layout that kutta cannot read",
                "",
            ))
        } else {
            let is_nystrom = has_halves && other.core.starts_with(&matrix.core) && is_lower(matrix);
            is_nystrom.then_some((NYSTROM, ", and weights that add up to 1/2"))
        }
    }

    /// Low-storage methods have vectors A and B of about one length.
    pub fn low_storage(&self) -> Option<Refusal> {
        let matrix = self.matrix;
        let is_lettered =
            matrix.letter.as_deref().is_some_and(|x| x.starts_with('a') || x == "beta")
                && names::hint(&matrix.core, "a") != Some(Hint::Diagonal)
                && matrix.faint_hint.is_none();
        let length = matrix.cells().len() / bands(matrix).filter(|_| is_lettered)?;
        let is_greek = |x: &Array| x.core.starts_with("gamma") || x.core.starts_with("delta");
        let is_partner = |b: &&Vector<'g>| match matrix.core.starts_with("beta") {
            true => self.group.arrays.iter().any(is_greek),
            false => b.hint == Some(Hint::Weights) || b.array.core.starts_with("beta"),
        };
        let is_as_long =
            |b: &&Vector<'g>| b.array.has_numbers() && b.array.cells().len().abs_diff(length) < 2;
        let b = self.vectors.iter().filter(is_partner).find(is_as_long)?.array;
        let is_coefficient =
            |cell: &&Cell| cell.near().fract().abs() > 0.0 && cell.near().abs() < 20.0;
        let is_likely =
            length > 1 && [matrix, b].iter().all(|x| x.cells().iter().any(is_coefficient));
        let why = format!("{} and {} are vectors of about one length", matrix.path, b.path);
        let form = "probably a low-storage method, in a layout that kutta cannot read";
        let places = matrix.terms().map(|term| term.unmarked().span()).collect();
        is_likely.then(|| Refusal {
            places,
            numbers: numbers(matrix.terms()),
            is_beyond: false,
            ..Refusal::unsupported(form, &why, matrix.site, Signs::Plausible)
        })
    }
}

fn is_lower(matrix: &Array) -> bool {
    let Form::Rows(rows) = &matrix.form else { return true };
    rows.len() > 1 && is_triangular(rows, 1)
}

/// Methods with several registers have one vector for each, and those look like rows.
fn bands(array: &Array) -> Option<usize> {
    match &array.form {
        Form::Rows(rows) => {
            let is_long =
                |row: &Vec<Cell>| row.len() == rows[0].len() && row.len() > rows.len() + 1;
            (rows.len() == 1 || rows.iter().all(is_long)).then_some(rows.len())
        }
        Form::Grid(cells) => {
            let &(i, j) = cells.keys().next_back().filter(|_| array.is_joined)?;
            (0 < i && i < j && i.checked_mul(j) == Some(cells.len() as i64)).then_some(i as usize)
        }
        _ => Some(1),
    }
}
