//! What a diagnosis adds to the findings.

use crate::tableau::part::Position;

/// An entry or a constant that is probably wrong, with a repair that has been verified.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Suspect {
    /// Counted from 1: `A[6,3]`, `b[2]`, `b_hat[7]`, `c[12]`; or the name of a constant.
    pub entry: String,
    /// What the file calls it, such as `a63` or `B->A[5][2]`.
    pub name: String,
    /// Its line in the file.
    pub line: Option<usize>,
    /// What the file has there.
    pub written: String,
    /// What it should have, in the same style.
    pub suggestion: String,
    /// The suggestion as a formula of tableau files.
    pub value: String,
    /// What holds after the repair.
    pub effect: String,
    /// Suspects with the same number make one repair, and were verified together. The likeliest
    /// repair is number 1; any other does equally well.
    pub repair: usize,
    /// The entry, or all that use the constant.
    pub(crate) positions: Vec<Position>,
}

/// The known method that a table is, or nearly is.
#[derive(Clone, Debug)]
pub struct Likeness {
    /// A name of the catalogue, or `family:stages`.
    pub name: String,
    /// What people call it.
    pub title: String,
    /// Its authors.
    pub source: Option<String>,
    /// It is that method, as far as its digits go.
    pub is_equal: bool,
    /// It lacks a property of that method. With very few digits, both may be true.
    pub is_near_miss: bool,
    /// The digits that agree, unless all do.
    pub digits: Option<u32>,
    /// An entry that is further from that method's than its digits explain, and the digits that agree.
    pub(crate) stray: Option<(Position, u32)>,
    /// What it does otherwise without being another method.
    pub variations: Vec<&'static str>,
}
