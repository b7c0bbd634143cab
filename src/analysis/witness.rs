//! The evidence behind every "no", in a form that a reader can check.

use num_rational::BigRational;

use super::order::scheme::Equation;
use super::order::trees::colour::Colour;
use crate::exact::number::value::Value;
use crate::exact::roots::complex_roots::Disc;
use crate::exact::roots::real_roots::Bracket;
use crate::tableau::algebra::Basis;
use crate::tableau::part::Section;

/// A property holds unless there is a witness against it.
#[derive(Clone, Debug)]
pub(crate) struct Verdict(pub Option<Witness>);

impl Verdict {
    pub fn unless(fails: bool, witness: impl FnOnce() -> Witness) -> Self {
        Self(fails.then(witness))
    }

    pub fn holds(&self) -> bool {
        self.0.is_none()
    }

    pub fn and(&self, other: &Self) -> Self {
        Self(self.0.clone().or_else(|| other.0.clone()))
    }
}

/// Indices count from 0.
#[derive(Clone, Debug)]
pub(crate) enum Witness {
    /// Φ(t) less what it should be.
    Tree {
        equation: Equation,
        residual: Value,
    },
    /// Something that should be zero.
    Gap {
        subject: String,
        difference: Value,
    },
    /// A fact that needs no number.
    Said(String),
    InHalf(Section, Box<Witness>),
    /// The node minus the sum of its row.
    RowSum {
        stage: usize,
        difference: Value,
    },
    /// A component of τ_power.
    StageDefect {
        power: usize,
        basis: Basis,
        index: usize,
        value: Value,
    },
    /// The leading term of r_{ℓ,0}.
    WeakDefect {
        ell: usize,
        power: usize,
        coefficient: Value,
    },
    /// The degree of det(I − zQ).
    Singular {
        zero_row: Option<usize>,
        degree: usize,
    },
    /// A component of b minus the last row.
    LastRow {
        basis: Basis,
        index: usize,
        difference: Value,
    },
    LastNode,
    /// |r(it)|² − 1
    Growth {
        t: BigRational,
        excess: Value,
    },
    /// Absent if the roots could not be told apart; Routh's test is the proof either way.
    Pole(Option<Disc>),
    Eigenvalue(Option<Disc>),
    UnitModulus(Bracket),
    UnitModulusEverywhere,
    /// In a family, where only the verdict is computed.
    Signs,
    /// r(∞)
    Limit(Option<Value>),
    NegativeWeight {
        stage: usize,
        value: Value,
    },
    NegativeMinor {
        basis: Basis,
        indices: Vec<usize>,
        value: Value,
    },
    FormEntry {
        basis: Basis,
        i: usize,
        j: usize,
        value: Value,
    },
    NoMirror {
        stage: usize,
    },
    NodesNotMirrored,
    MirrorEntry {
        entry: (usize, usize),
        mirror: (usize, usize),
        residual: Value,
    },
    MirrorMode {
        k: usize,
        l: usize,
        residual: Value,
    },
}

impl Witness {
    /// As evidence against the pair that has this half.
    pub fn in_half(self, section: Section) -> Self {
        let colour = if section == Section::Explicit { Colour::Explicit } else { Colour::Implicit };
        match self {
            Self::Tree { equation, residual } => Self::Tree {
                equation: Equation { tree: equation.tree.painted(colour), ..equation },
                residual,
            },
            other => Self::InHalf(section, other.into()),
        }
    }
}
