//! A tableau from lists, whose entries `kutta._numbers` has brought into four plain shapes.

use kutta::{Arrays, BigRational, Coefficient, Nested};
use num_bigint::BigInt;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyList, PyString};

/// A list, a formula, a double, or (p, q, bits), where no bits mean an exact fraction.
fn nested(x: &Bound<'_, PyAny>) -> PyResult<Nested> {
    if let Ok(list) = x.cast::<PyList>() {
        return list.iter().map(|x| nested(&x)).collect::<PyResult<_>>().map(Nested::List);
    }
    Ok(Nested::Number(if x.is_instance_of::<PyString>() {
        x.extract::<String>()?.into()
    } else if x.is_instance_of::<PyFloat>() {
        x.extract::<f64>()?.into()
    } else {
        match x.extract::<(BigInt, BigInt, Option<u32>)>()? {
            (p, q, Some(bits)) => Coefficient::rounded(BigRational::new_raw(p, q), bits),
            (p, q, None) => BigRational::new_raw(p, q).into(),
        }
    }))
}

/// By their keys.
pub type Members<'py> = Vec<(String, Bound<'py, PyAny>)>;

pub fn arrays(name: String, members: Members<'_>) -> PyResult<Arrays> {
    members
        .iter()
        .try_fold(Arrays::new(name), |arrays, (key, value)| Ok(arrays.with(key, nested(value)?)))
}

/// An array on its way back.
#[derive(IntoPyObject)]
pub enum Plain {
    /// A float: its value, its bits, and its decimal.
    Float((BigRational, u32, String)),
    Formula(String),
    List(Vec<Plain>),
}

impl From<Nested> for Plain {
    fn from(nested: Nested) -> Self {
        match nested {
            Nested::List(items) => Self::List(items.into_iter().map(Self::from).collect()),
            Nested::Number(x) => match x.as_rounded() {
                Some((value, bits)) => Self::Float((value.clone(), bits, x.to_string())),
                None => Self::Formula(x.to_string()),
            },
        }
    }
}
