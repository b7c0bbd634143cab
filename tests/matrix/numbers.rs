//! The number types, against published digits and exact identities.

use kutta::numeric::{Complex, Computation, DoubleDouble, Precision, Real, Scalar};
use num_bigint::BigInt;
use num_rational::BigRational;
use proptest::prelude::*;

/// A number given as d.ddd….
fn decimal<T: Real>(text: &str) -> T {
    let places = text.split_once('.').unwrap().1.len() as u32;
    let digits: BigInt = text.replace('.', "").parse().unwrap();
    T::from_rational(&BigRational::new(digits, BigInt::from(10).pow(places)))
}

fn assert_close<S: Scalar>(got: S, expected: S, what: &str) {
    let error = ((got - &expected).abs() / expected.abs() / S::Real::epsilon()).as_f64();
    assert!(error < 64.0, "{what} is off by {error} ε in {} bits", S::Real::bits());
}

struct Functions;

impl Computation for Functions {
    type Output = u32;

    fn run<T: Real>(self) -> kutta::Result<u32> {
        let (one, two) = (T::one(), T::from_usize(2));
        for (got, digits) in [
            (T::pi(), "3.14159265358979323846264338327950288419716939937510"),
            (one.exp(), "2.71828182845904523536028747135266249775724709369995"),
            (two.sqrt(), "1.41421356237309504880168872420969807856967187537694"),
            (two.ln(), "0.69314718055994530941723212145817656807550013436025"),
            (one.sin_cos().0, "0.84147098480789650665250232163029899962256306079837"),
            (one.sin_cos().1, "0.54030230586813971740093660744297660373231042061792"),
        ] {
            assert_close(got, decimal(digits), digits);
        }
        for twelfths in (-23..24).step_by(2) {
            let z = Complex::new(
                T::from_f64(0.3),
                T::pi() * T::from_f64(twelfths.into()) / T::from_usize(12),
            );
            let w = Scalar::exp(&z);
            assert_close(w.power(12), Complex::from_real(-z.re.exp().power(12)), "(e^z)¹²");
            assert_close(Scalar::sqrt(&w).power(2), w.clone(), "(√w)²");
            assert!(Scalar::sqrt(&w).re > T::zero());
            if (-12..12).contains(&twelfths) {
                assert_close(Scalar::ln(&w), z, "ln e^z");
            }
        }
        Ok(T::bits())
    }
}

#[test]
fn elementary_functions_are_accurate_in_every_precision() {
    assert_eq!(Precision::F64.run(Functions), Ok(53));
    assert_eq!(Precision::DoubleDouble.run(Functions), Ok(105));
    #[cfg(feature = "gmp")]
    assert_eq!(Precision::Bits(160).run(Functions), Ok(160));
}

#[test]
fn precisions_are_read_from_their_names() {
    assert_eq!("double-double".parse(), Ok(Precision::DoubleDouble));
    assert_eq!("256".parse(), Ok(Precision::Bits(256)));
    for (text, cause) in [("8", "limit"), ("99999999999999", "limit"), ("quad", "f64"), ("", "f64")]
    {
        assert!(text.parse::<Precision>().unwrap_err().message().contains(cause), "{text}");
    }
}

proptest! {
    #[test]
    fn double_double_rounds_a_fraction_once(p: i64, q in 1..i64::MAX) {
        let exact = BigRational::new(p.into(), q.into());
        let (high, low) = DoubleDouble::from_rational(&exact).parts();
        let sum = BigRational::from_float(high).unwrap() + BigRational::from_float(low).unwrap();
        prop_assert!(f64::from_rational(&(sum - exact)).abs() <= high.abs() * 2f64.powi(-106));
    }
}
