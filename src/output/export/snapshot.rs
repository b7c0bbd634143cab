//! A tableau on its way to another process, with all that its findings depend on.

use std::sync::Arc;

use num_rational::BigRational;

use super::{Notation, export};
use crate::error::{Error, Result};
use crate::load::parse;
use crate::tableau::array::Entry;
use crate::tableau::concern::Concern;
use crate::tableau::origin::{Origin, Roles};
use crate::tableau::{Definition, Tableau};

/// A file has only a decimal for a float. So each entry comes with its value and bits, if it is one.
type Floats = Vec<Option<(String, u32)>>;
/// The roles, the warnings, those that are allowed, the bits that are stored, and the declared order.
type Remarks = (String, Vec<(String, String)>, Vec<String>, Option<u32>, Option<(usize, usize)>);

impl Tableau {
    /// Text for [`Tableau::from_snapshot`]. Unlike an export it keeps floats and warnings as they
    /// are. It forgets where each entry stood in a file.
    ///
    /// # Errors
    /// As [`export`].
    pub fn snapshot(&self) -> Result<String> {
        let float =
            |x: &Entry| x.value.as_rational().zip(x.bits).map(|(x, bits)| (x.to_string(), bits));
        let floats: Floats = match &self.definition {
            Definition::Collocation { nodes, .. } => nodes.iter().map(float).collect(),
            _ => self.sheet.iter().flat_map(|sheet| sheet.iter()).map(|(_, x)| float(x)).collect(),
        };
        let Origin { roles, warnings, allowed, stored_bits, declared_order, .. } = &*self.origin;
        let warnings: Vec<_> =
            warnings.iter().map(|(own, message)| (own.code(), message)).collect();
        let allowed: Vec<_> = allowed.iter().map(|own| own.code()).collect();
        let remarks = (roles.key(), warnings, allowed, stored_bits, declared_order);
        Ok(serde_json::json!([export(self, Notation::Json, None)?, floats, remarks]).to_string())
    }

    /// The tableau that [`Tableau::snapshot`] was taken of.
    ///
    /// # Errors
    /// If the text is no snapshot.
    pub fn from_snapshot(text: &str) -> Result<Self> {
        let (file, floats, remarks): (String, Floats, Remarks) = serde_json::from_str(text)
            .map_err(|_| Error::invalid("this is no snapshot of a tableau"))?;
        let (mut tableau, mut floats) = (parse(&file)?, floats.into_iter());
        let mut restored = |entry: &Entry| {
            let float = floats.next().flatten();
            match float.and_then(|(value, bits)| Some((value.parse::<BigRational>().ok()?, bits))) {
                Some((value, bits)) => {
                    Entry { value: value.into(), bits: Some(bits), ..entry.clone() }
                }
                None => entry.clone(),
            }
        };
        if let Some(sheet) = &tableau.sheet {
            tableau = tableau.with_sheet(sheet.map(&mut restored));
        } else if let Definition::Collocation { nodes, .. } = &tableau.definition {
            tableau.definition = Definition::collocation(nodes.iter().map(restored).collect());
        }
        let (roles, warnings, allowed, stored_bits, declared_order) = remarks;
        let roles = Roles::ALL.into_iter().find(|own| own.key() == roles).unwrap_or_default();
        let concern = |code: String| {
            Concern::of_code(&code)
                .ok_or_else(|| Error::invalid(format!("unknown warning `{code}`")))
        };
        let warning = |(code, message): (String, String)| Ok((concern(code)?, message));
        let allowed = allowed.into_iter().map(concern).collect::<Result<_>>()?;
        let warnings = warnings.into_iter().map(warning).collect::<Result<_>>()?;
        let origin =
            Origin { roles, warnings, allowed, stored_bits, declared_order, ..Origin::default() };
        Ok(Self { origin: Arc::new(origin), ..tableau })
    }
}
