//! The forms in which a method can be written, their sections, and the roles of their arrays.

/// How a method is written. `docs/other-forms.md` has the definitions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Form {
    /// One Butcher tableau
    Butcher,
    /// An explicit and an implicit tableau, which make an IMEX pair
    Additive,
    /// The 2N form, with vectors A and B
    Williamson,
    /// The 2R form, with the subdiagonal a and the weights b
    VanDerHouwen,
    /// Combinations of earlier stages, with matrices alpha and beta
    ShuOsher,
    /// A Rosenbrock or W-method
    Rosenbrock,
    /// For y″ = f(t, y), or for y″ = f(t, y, y′)
    Nystrom,
    /// The flows of two parts of the right-hand side, in turn
    Splitting,
    /// Steps of any symmetric method of order 2
    Composition,
    /// Three registers, in Ketcheson's 3S* or 2S form
    Ketcheson,
}

impl Form {
    /// Its name in the JSON.
    pub fn key(self) -> &'static str {
        match self {
            Self::Butcher => "butcher",
            Self::Additive => "additive",
            Self::Williamson => "williamson",
            Self::VanDerHouwen => "van_der_houwen",
            Self::ShuOsher => "shu_osher",
            Self::Rosenbrock => "rosenbrock",
            Self::Nystrom => "nystrom",
            Self::Splitting => "splitting",
            Self::Composition => "composition",
            Self::Ketcheson => "ketcheson",
        }
    }

    /// Whether it is one Butcher tableau, as it stands or after conversion.
    pub fn is_runge_kutta(self) -> bool {
        self.has_stability_function() && self != Self::Rosenbrock
    }

    /// Whether it is a Nyström, splitting or composition method.
    pub(crate) fn is_of_motion(self) -> bool {
        matches!(self, Self::Nystrom | Self::Splitting | Self::Composition)
    }

    /// Whether a step multiplies the solution of y′ = λy by one function r(hλ).
    pub(crate) fn has_stability_function(self) -> bool {
        self != Self::Additive && !self.is_of_motion()
    }

    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Butcher => "a Butcher tableau",
            Self::Additive => "an additive pair",
            Self::Williamson => "a method in Williamson form",
            Self::VanDerHouwen => "a method in van der Houwen form",
            Self::ShuOsher => "a method in Shu-Osher form",
            Self::Rosenbrock => "a Rosenbrock method",
            Self::Nystrom => "a Nyström method",
            Self::Splitting => "a splitting method",
            Self::Composition => "a composition method",
            Self::Ketcheson => "a method in Ketcheson's form",
        }
    }
}

/// A table of a tableau file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Section {
    #[default]
    Plain,
    Explicit,
    Implicit,
    Williamson,
    VanDerHouwen,
    ShuOsher,
    Rosenbrock,
    /// The form of a Rosenbrock method that solvers use.
    Transformed,
    Ketcheson,
    Nystrom,
    Splitting,
    Composition,
}

impl Section {
    pub const HALVES: [Self; 2] = [Self::Explicit, Self::Implicit];
    pub const NAMED: [Self; 11] = [
        Self::Explicit,
        Self::Implicit,
        Self::Williamson,
        Self::VanDerHouwen,
        Self::ShuOsher,
        Self::Rosenbrock,
        Self::Transformed,
        Self::Ketcheson,
        Self::Nystrom,
        Self::Splitting,
        Self::Composition,
    ];

    pub fn form(self) -> Form {
        match self {
            Self::Plain => Form::Butcher,
            Self::Explicit | Self::Implicit => Form::Additive,
            Self::Williamson => Form::Williamson,
            Self::VanDerHouwen => Form::VanDerHouwen,
            Self::ShuOsher => Form::ShuOsher,
            Self::Rosenbrock | Self::Transformed => Form::Rosenbrock,
            Self::Ketcheson => Form::Ketcheson,
            Self::Nystrom => Form::Nystrom,
            Self::Splitting => Form::Splitting,
            Self::Composition => Form::Composition,
        }
    }

    pub fn key(self) -> &'static str {
        match self {
            Self::Plain => "",
            Self::Explicit => "explicit",
            Self::Implicit => "implicit",
            _ => self.form().key(),
        }
    }

    /// Whether its A and b are those of a Butcher tableau.
    pub fn is_butcher(self) -> bool {
        matches!(self, Self::Plain | Self::Explicit | Self::Implicit)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Role {
    /// The c of a Nyström method, which does not follow from its rows.
    Drifts,
    A,
    /// β, Γ, C, A′ or γ2
    Second,
    Third,
    Delta,
    /// The number γ.
    Gamma,
    B,
    /// The weights of the velocity.
    BPrime,
    BHat,
    /// b − b_hat
    BError,
    BPrimeHat,
    BPrimeError,
    C,
    /// A row a stage, with the coefficients of θ, θ², …
    Dense,
}
