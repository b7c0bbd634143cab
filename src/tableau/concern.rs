//! What a warning on a method can be about.

macro_rules! concerns {
    ($($variant:ident = $code:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Concern {
            $($variant,)*
        }

        impl Concern {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// Its name in reports and declarations.
            pub fn code(self) -> &'static str {
                match self {
                    $(Self::$variant => $code,)*
                }
            }
        }
    };
}

concerns! {
    AmbiguousName = "ambiguous-name",
    AmbiguousRepair = "ambiguous-repair",
    AssumedWeights = "assumed-weights",
    BelowDeclaredOrder = "below-declared-order",
    BlindEstimate = "blind-estimate",
    DoublePrecision = "double-precision",
    DriftAndKick = "drift-and-kick",
    ErrorWeights = "error-weights",
    FewDigits = "few-digits",
    HiddenPole = "hidden-pole",
    ImpliedWeight = "implied-weight",
    IntegerDivision = "integer-division",
    LinearOrderOnly = "linear-order-only",
    LooksRounded = "looks-rounded",
    NearMiss = "near-miss",
    PrecisionLoss = "precision-loss",
    RolesInDoubt = "roles-in-doubt",
    SearchStopped = "search-stopped",
    SinglePrecision = "single-precision",
    Transposed = "transposed",
    UnreadEstimate = "unread-estimate",
    UnusedAllow = "unused-allow",
    UnusedArray = "unused-array",
    UnusedCall = "unused-call",
    WeightsSwapped = "weights-swapped",
}

impl Concern {
    pub fn of_code(code: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|concern| concern.code() == code)
    }

    /// Whether it points to a mistake, and not merely to a limit of findings with these digits.
    pub fn is_fault(self, digits: Option<u32>) -> bool {
        match self {
            // Digits that no double holds are lost on no solver.
            Self::PrecisionLoss => digits < Some(f64::DIGITS),
            Self::RolesInDoubt
            | Self::NearMiss
            | Self::IntegerDivision
            | Self::SinglePrecision
            | Self::BelowDeclaredOrder
            | Self::WeightsSwapped
            | Self::ErrorWeights
            | Self::Transposed => true,
            _ => false,
        }
    }
}
