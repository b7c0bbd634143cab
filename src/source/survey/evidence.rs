//! What a scope must show before its signs can be plain. This follows `Signs::of`.

use super::shape::{Callees, STEP, Shape};
use crate::source::names;

#[derive(Clone, Copy, Default)]
pub(super) struct Evidence {
    has_matrix: bool,
    /// One has a usual name too.
    has_named_matrix: bool,
    /// Vectors with the letters b and c, which to Fehlberg are the matrix and the weights.
    has_b: bool,
    has_c: bool,
    /// Some array holds one.
    has_fraction: bool,
    /// Some array may hold weights, by its sum or by its name.
    has_weights: bool,
    /// The results in sums that were given to the same function again, and the step size in any such sum.
    pub stages: Callees,
    /// Some number is no whole one.
    pub has_factor: bool,
}

impl Evidence {
    /// A function may have weights for a matrix that stands outside it.
    pub fn inner(self) -> Self {
        let has_matrix = self.has_named_matrix;
        Self { has_matrix, has_named_matrix: has_matrix, ..Self::default() }
    }

    pub fn shows_table(self) -> bool {
        (self.has_matrix || self.has_b && self.has_c) && self.has_fraction && self.has_weights
    }

    /// A step size with no usual name needs the sums of a method of order 2, and so a fraction.
    pub fn shows_step(self) -> bool {
        self.stages & STEP != 0 || self.stages != 0 && self.has_factor
    }

    pub fn add_arrays_of(&mut self, other: Self) {
        self.has_matrix |= other.has_matrix;
        self.has_fraction |= other.has_fraction;
        self.has_weights |= other.has_weights;
    }

    pub fn see(&mut self, shape: Shape) {
        self.has_matrix |= shape.is_known && shape.nesting > 1;
        self.has_fraction |= shape.has_fraction && shape.nesting > 0;
        self.has_factor |= shape.has_fraction;
    }

    /// For a value that has just been made or changed.
    pub fn see_new(&mut self, shape: Shape) -> Shape {
        self.has_weights |= shape.has_fraction && shape.may_add_up();
        shape
    }

    /// Numbered scalars join up to arrays, and a vector may hold a matrix if its name says so.
    pub fn see_named(&mut self, name: &str, shape: Shape) {
        self.see(shape);
        let digits = name.matches(char::is_numeric).count();
        let is_array = shape.nesting > 0;
        if !shape.is_known || !is_array && digits == 0 || self.shows_table() {
            return;
        }
        let is_entry = names::may_be_entry(name);
        let letter = names::matrix_letter(name).filter(|_| is_array);
        let is_b = letter.as_deref() == Some("b") && shape.nesting == 1;
        self.has_named_matrix |= !is_b && letter.is_some() || is_entry && (is_array || digits > 1);
        self.has_matrix |=
            self.has_named_matrix || digits > 1 || is_array && name.ends_with(['a', 'A']);
        self.has_b |= is_b;
        self.has_c |= shape.may_add_up() && names::core(name) == "c";
        self.has_fraction |= digits > 0 && shape.has_fraction;
        self.has_weights |= match is_array {
            true => (shape.has_fraction || shape.may_add_up()) && names::may_hold_weights(name),
            false => is_entry || shape.has_fraction && digits == 1 && self.has_matrix,
        };
    }
}
