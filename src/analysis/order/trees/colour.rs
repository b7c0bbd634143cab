//! The colours of a vertex, and where each may stand.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Colour {
    #[default]
    Plain,
    /// A leaf that stands for t. It counts only where the nodes are not the row sums.
    Time,
    Explicit,
    Implicit,
    /// The matrices α, Γ and B = α + Γ of a Rosenbrock method.
    Alpha,
    Gamma,
    Sum,
    /// In a Nyström method: a leaf for the old velocity, and f as it enters a position or a velocity.
    Drift,
    Position,
    Velocity,
    /// The root in a splitting method, by its kind of flow.
    FlowA,
    FlowB,
}

impl Colour {
    /// The matrix that it brings, and that times the vector of ones.
    pub fn symbols(self) -> (&'static str, &'static str) {
        match self {
            Self::Plain | Self::FlowA | Self::FlowB => ("Q", "c"),
            Self::Drift => ("", "c"),
            Self::Position => ("A", "A1"),
            Self::Velocity => ("A′", "A′1"),
            Self::Time => ("", "ĉ"),
            Self::Explicit => ("Qₑ", "cₑ"),
            Self::Implicit => ("Qᵢ", "cᵢ"),
            Self::Alpha => ("α", "α1"),
            Self::Gamma => ("Γ", "Γ1"),
            Self::Sum => ("B", "B1"),
        }
    }

    /// What marks a vertex of a pair, and its weights.
    pub fn mark(self) -> &'static str {
        match self {
            Self::Explicit => "ₑ",
            Self::Implicit => "ᵢ",
            Self::FlowA => "ₐ",
            Self::FlowB => "ᵦ",
            Self::Position => "ᵧ",
            Self::Velocity => "ᵥ",
            _ => "",
        }
    }

    /// The name of the weights of a root, with `hat` on their letter.
    pub fn weights(self, hat: &str) -> String {
        match self {
            Self::FlowA => "a".into(),
            Self::FlowB | Self::Position => format!("b{hat}"),
            Self::Velocity => format!("b{hat}′"),
            _ => format!("b{hat}{}", self.mark()),
        }
    }

    /// The integrations that it stands for beyond the first. Each counts as a vertex.
    pub fn stem(self) -> usize {
        usize::from(self == Self::Position)
    }

    /// What a vertex with this order of its subtree adds to the density.
    pub fn factor(self, order: usize) -> u64 {
        (order - self.stem()..=order).product::<usize>() as u64
    }
}

/// A colour, and whether an only child and a child with siblings may have it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ink {
    pub colour: Colour,
    pub alone: bool,
    pub with_siblings: bool,
}

impl Ink {
    pub const PLAIN: &[Self] = &[Self::anywhere(Colour::Plain)];
    pub const ADDITIVE: &[Self] =
        &[Self::anywhere(Colour::Explicit), Self::anywhere(Colour::Implicit)];
    /// The Jacobian is f′, which has one argument.
    pub const ROSENBROCK: &[Self] =
        &[Self { alone: false, ..Self::anywhere(Colour::Alpha) }, Self::only_child(Colour::Sum)];
    pub const W: &[Self] = &[Self::anywhere(Colour::Alpha), Self::only_child(Colour::Gamma)];

    /// Only the first is used if f does not depend on the velocity.
    pub const NYSTROM: &[Self] =
        &[Self::anywhere(Colour::Position), Self::anywhere(Colour::Velocity)];

    pub const fn anywhere(colour: Colour) -> Self {
        Self { colour, alone: true, with_siblings: true }
    }

    const fn only_child(colour: Colour) -> Self {
        Self { with_siblings: false, ..Self::anywhere(colour) }
    }
}
