//! The constants that a formula may use.

use std::collections::{HashMap, HashSet};

/// A file may have thousands, and each name in each formula is looked up among them.
#[derive(Default)]
pub(crate) struct Names {
    exact: HashSet<String>,
    /// By their lower case; `None` where two differ only in case.
    alike: HashMap<String, Option<String>>,
    first: Vec<String>,
    /// If there are any, the formula is a function of time, and may use no others.
    pub(super) functions: Vec<&'static str>,
}

impl Names {
    pub fn of<'n>(names: impl IntoIterator<Item = &'n str>) -> Self {
        let mut all = Self::default();
        for name in names {
            if all.exact.insert(name.into()) {
                all.alike
                    .entry(name.to_lowercase())
                    .and_modify(|known| *known = None)
                    .or_insert(Some(name.into()));
                all.first.extend((all.first.len() < 100).then(|| name.into()));
            }
        }
        all
    }

    /// The case of the variable counts, since T is the end and t the time.
    #[cfg(feature = "numerics")]
    pub fn of_function(variable: &str, functions: impl Iterator<Item = &'static str>) -> Self {
        Self { alike: HashMap::new(), functions: functions.collect(), ..Self::of([variable]) }
    }

    pub fn contains(&self, name: &str) -> bool {
        self.exact.contains(name)
    }

    /// The constant of this name, or else the only one that differs from it in case.
    pub(super) fn find(&self, name: &str) -> Option<&String> {
        self.exact.get(name).or_else(|| self.alike.get(&name.to_lowercase())?.as_ref())
    }

    /// Enough of them to suggest one for a misspelt name.
    pub(super) fn suggestions(&self) -> Vec<&str> {
        self.first.iter().map(String::as_str).chain(self.functions.iter().copied()).collect()
    }
}
