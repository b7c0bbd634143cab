//! The choice of number type at run time.

use std::fmt;
use std::str::FromStr;

use super::double_double::DoubleDouble;
use super::scalar::Real;
use crate::error::{Error, Result};

/// The fewest and the most bits of [`Precision::Bits`].
const BITS: std::ops::RangeInclusive<u32> = 53..=4096;

/// The floating-point numbers that a computation uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precision {
    /// Hardware numbers: 53 bits.
    #[default]
    F64,
    /// [`DoubleDouble`]: 105 bits.
    DoubleDouble,
    /// From 53 to 4096 bits, through MPFR. Needs the feature `gmp`.
    Bits(u32),
}

/// Work that is written once for every [`Real`], and run by [`Precision::run`].
pub trait Computation: Send {
    /// The result, which cannot depend on the number type.
    type Output: Send;

    /// Does the work with numbers of type `T`.
    ///
    /// # Errors
    /// As the implementation sees fit; [`Precision::run`] passes them on.
    fn run<T: Real>(self) -> Result<Self::Output>;
}

impl Precision {
    /// The bits in the significand.
    pub fn bits(self) -> u32 {
        match self {
            Self::F64 => f64::bits(),
            Self::DoubleDouble => DoubleDouble::bits(),
            Self::Bits(bits) => bits,
        }
    }

    /// Runs a computation in this precision.
    ///
    /// # Errors
    /// Those of the computation; and for [`Self::Bits`], if the number is out of range or the
    /// feature `gmp` is off.
    pub fn run<C: Computation>(self, computation: C) -> Result<C::Output> {
        match self {
            Self::F64 => computation.run::<f64>(),
            Self::DoubleDouble => computation.run::<DoubleDouble>(),
            Self::Bits(bits) if !BITS.contains(&bits) => Err(out_of_range()),
            #[cfg(feature = "gmp")]
            Self::Bits(bits) => {
                use super::big_float::{BigFloat, with_bits};
                with_bits(bits, || computation.run::<BigFloat>())?
            }
            #[cfg(not(feature = "gmp"))]
            Self::Bits(bits) => Err(Error::invalid(format!(
                "a precision of {bits} bits needs the feature `gmp`: install m4 and a C compiler, \
                 then build kutta with `--features gmp`; `--precision double-double` gives 105 \
                 bits in this build"
            ))),
        }
    }
}

fn out_of_range() -> Error {
    Error::limit(format!("the precision must be from {} to {} bits", BITS.start(), BITS.end()))
}

impl FromStr for Precision {
    type Err = Error;

    /// Reads `f64`, `double-double` or a number of bits.
    fn from_str(text: &str) -> Result<Self> {
        match text.to_ascii_lowercase().as_str() {
            "f64" | "double" => Ok(Self::F64),
            "double-double" | "dd" => Ok(Self::DoubleDouble),
            digits if !digits.is_empty() && digits.bytes().all(|c| c.is_ascii_digit()) => {
                let bits = digits.parse().ok().filter(|bits| BITS.contains(bits));
                bits.map(Self::Bits).ok_or_else(out_of_range)
            }
            _ => Err(Error::invalid("the precision is `f64`, `double-double` or a number of bits")),
        }
    }
}

impl fmt::Display for Precision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::F64 => f.write_str("f64"),
            Self::DoubleDouble => f.write_str("double-double"),
            Self::Bits(bits) => write!(f, "{bits} bits"),
        }
    }
}
