//! The scalar findings by name, and what a file may claim of each.

use std::fmt;

use super::array::Entry;
use super::part::{Form, Section};

/// What kind of value a property has.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Flag,
    Count,
    Real,
    Text,
    OneOf(&'static [&'static str]),
}

macro_rules! properties {
    ($($variant:ident $key:literal $kind:expr;)*) => {
        /// A scalar key of the `verify` JSON. `docs/verdicts.md` has the definitions.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Property { $(#[doc = concat!("`", $key, "`")] $variant,)* }

        impl Property {
            /// In the order of the JSON.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// Its name in the JSON, and in claims.
            pub fn key(self) -> &'static str {
                match self { $(Self::$variant => $key,)* }
            }

            pub(crate) fn kind(self) -> Kind {
                match self { $(Self::$variant => $kind,)* }
            }
        }
    };
}

properties! {
    Name "name" Kind::Text;
    Source "source" Kind::Text;
    Stages "stages" Kind::Count;
    Evidence "evidence" Kind::OneOf(&["exact", "approximate"]);
    Digits "digits" Kind::Count;
    RowSums "row_sums" Kind::Flag;
    Order "order" Kind::Count;
    NonautonomousOrder "nonautonomous_order" Kind::Count;
    OrderAsWritten "order_as_written" Kind::Count;
    EmbeddedOrder "embedded_order" Kind::Count;
    LinearOrder "linear_order" Kind::Count;
    StageOrder "stage_order" Kind::Count;
    WeakStageOrder "weak_stage_order" Kind::Count;
    SimplifyingB "simplifying_b" Kind::Count;
    SimplifyingC "simplifying_c" Kind::Count;
    SimplifyingD "simplifying_d" Kind::Count;
    Structure "structure" Kind::OneOf(&["explicit", "dirk", "sdirk", "esdirk", "fully-implicit"]);
    Invertible "invertible" Kind::Flag;
    StifflyAccurate "stiffly_accurate" Kind::Flag;
    RInfinity "r_infinity" Kind::Real;
    AStable "a_stable" Kind::Flag;
    LStable "l_stable" Kind::Flag;
    Assumption12 "assumption_1_2" Kind::Flag;
    Assumption13 "assumption_1_3" Kind::Flag;
    Spectrum "spectrum_in_right_half_plane" Kind::Flag;
    AlgebraicallyStable "algebraically_stable" Kind::Flag;
    Symplectic "symplectic" Kind::Flag;
    Symmetric "symmetric" Kind::Flag;
    Form "form" Kind::OneOf(&["butcher", "additive", "williamson", "van_der_houwen", "shu_osher", "rosenbrock", "nystrom", "splitting", "composition", "ketcheson"]);
    ExplicitOrder "explicit_order" Kind::Count;
    ImplicitOrder "implicit_order" Kind::Count;
    SameNodes "same_nodes" Kind::Flag;
    WOrder "w_order" Kind::Count;
    AlphaSums "alpha_sums" Kind::Flag;
    DenseOrder "dense_order" Kind::Count;
    DenseContinuous "dense_continuous" Kind::Flag;
    DenseSmooth "dense_smooth" Kind::Flag;
    KnownAs "known_as" Kind::Text;
    Closest "closest" Kind::Text;
    NystromOrder "nystrom_order" Kind::Count;
}

#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub property: Property,
    pub expected: Expected,
    /// The half of a pair that it is about, if not the whole.
    pub section: Section,
}

impl Claim {
    /// `order`, `implicit.l_stable`
    pub fn key(&self) -> String {
        self.property.key_in(self.section)
    }
}

impl Property {
    pub(crate) fn key_in(self, section: Section) -> String {
        format!("{}.{}", section.key(), self.key()).trim_start_matches('.').to_owned()
    }

    /// Whether other digits of the same method can change it.
    pub(crate) fn is_about_the_writing(self) -> bool {
        matches!(self, Self::Evidence | Self::Digits | Self::OrderAsWritten)
    }

    /// The other properties are those of one Butcher tableau.
    pub(crate) fn applies_to(self, form: Form) -> bool {
        match self {
            Self::RInfinity | Self::AStable | Self::LStable => form.has_stability_function(),
            Self::RowSums => !form.is_of_motion(),
            Self::Symmetric if form.is_of_motion() => true,
            Self::Symplectic if form.is_of_motion() => form != Form::Composition,
            Self::LinearOrder
            | Self::StageOrder
            | Self::WeakStageOrder
            | Self::SimplifyingB
            | Self::SimplifyingC
            | Self::SimplifyingD
            | Self::Structure
            | Self::Invertible
            | Self::StifflyAccurate
            | Self::Assumption12
            | Self::Assumption13
            | Self::Spectrum
            | Self::AlgebraicallyStable
            | Self::Symplectic
            | Self::Symmetric => form.is_runge_kutta(),
            _ => true,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Expected {
    Flag(bool),
    Count(usize),
    AtLeast(usize),
    Real(Entry),
    Text(String),
    /// The JSON's null: no embedded method, an unbounded r, no digits.
    Null,
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(flag) => flag.fmt(f),
            Self::Count(count) => count.fmt(f),
            Self::AtLeast(count) => write!(f, "{count}+"),
            Self::Real(entry) => entry.formula.fmt(f),
            Self::Text(text) => text.fmt(f),
            Self::Null => f.write_str("null"),
        }
    }
}
