//! The names of the six classical families.

pub(super) mod collocation;
pub(crate) mod legendre;

use std::str::FromStr;

use crate::error::{Error, Result, unknown};

/// A family of fully implicit methods on Gauss, Radau or Lobatto nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// Collocation of order 2m.
    Gauss,
    /// Order 2m − 1, with first node 0 and D(m).
    RadauIa,
    /// Collocation of order 2m − 1, with last node 1.
    RadauIia,
    /// Collocation of order 2m − 2, with both end points.
    LobattoIiia,
    /// Lobatto nodes with D(m).
    LobattoIiib,
    /// Lobatto nodes with C(m − 1) and a constant first column.
    LobattoIiic,
}

impl Family {
    /// Every family.
    pub const ALL: &[Self] = &[
        Self::Gauss,
        Self::RadauIa,
        Self::RadauIia,
        Self::LobattoIiia,
        Self::LobattoIiib,
        Self::LobattoIiic,
    ];

    /// The most stages that [`Tableau::family`](crate::Tableau::family) accepts.
    pub const MAX_STAGES: usize = 100;

    /// The name in `family:stages`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gauss => "gauss",
            Self::RadauIa => "radau-ia",
            Self::RadauIia => "radau-iia",
            Self::LobattoIiia => "lobatto-iiia",
            Self::LobattoIiib => "lobatto-iiib",
            Self::LobattoIiic => "lobatto-iiic",
        }
    }

    /// What people call it.
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Gauss => "Gauss",
            Self::RadauIa => "Radau IA",
            Self::RadauIia => "Radau IIA",
            Self::LobattoIiia => "Lobatto IIIA",
            Self::LobattoIiib => "Lobatto IIIB",
            Self::LobattoIiic => "Lobatto IIIC",
        }
    }

    /// Who introduced it.
    pub fn source(self) -> &'static str {
        match self {
            Self::Gauss => "Kuntzmann 1961; Butcher 1964, doi:10.1090/S0025-5718-1964-0159424-9",
            Self::LobattoIiic => "Chipman 1971, doi:10.1007/BF01939406",
            Self::RadauIia => "Ehle 1969; Axelsson 1969, doi:10.1007/BF01946812",
            _ => "Ehle 1969",
        }
    }

    /// The order of the member with m stages, as the literature gives it.
    pub(crate) fn order_formula(self) -> &'static str {
        match self {
            Self::Gauss => "2m",
            Self::RadauIa | Self::RadauIia => "2m - 1",
            _ => "2m - 2",
        }
    }

    /// The fewest stages: Lobatto nodes include both end points.
    pub fn min_stages(self) -> usize {
        if self.is_lobatto() { 2 } else { 1 }
    }

    pub(super) fn is_lobatto(self) -> bool {
        matches!(self, Self::LobattoIiia | Self::LobattoIiib | Self::LobattoIiic)
    }

    pub(super) fn check_stages(self, stages: usize) -> Result<()> {
        if stages > Self::MAX_STAGES {
            Err(Error::limit(format!("a family may have {} stages", Self::MAX_STAGES)))
        } else if stages < self.min_stages() {
            Err(Error::invalid(format!(
                "the number of stages of {} is at least {}",
                self.name(),
                self.min_stages()
            )))
        } else {
            Ok(())
        }
    }
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let letters = |text: &str| text.to_lowercase().replace(['-', '_', ' '], "");
        let found = Self::ALL.iter().find(|family| letters(family.name()) == letters(name));
        let names: Vec<&str> = Self::ALL.iter().map(|family| family.name()).collect();
        found.copied().ok_or_else(|| unknown("family", name, &names))
    }
}
