//! Boilerplate that the real number types share.

/// The part of `Scalar` that is the same for all real types.
macro_rules! real_scalar_items {
    () => {
        type Real = Self;

        #[inline]
        fn from_real(x: Self) -> Self {
            x
        }

        #[inline]
        fn real_part(&self) -> Self {
            Clone::clone(self)
        }

        #[inline]
        fn conjugate(&self) -> Self {
            Clone::clone(self)
        }

        #[inline]
        fn times(&self, factor: &Self) -> Self {
            Clone::clone(self) * factor
        }

        #[inline]
        fn magnitude(&self) -> f64 {
            f64::abs(self.as_f64())
        }
    };
}
pub(in crate::numeric) use real_scalar_items;

/// Derives every form of the arithmetic operators from `x op= &y`, and [`num_traits::Num`] with them.
macro_rules! arithmetic_from_assignment {
    ($real:ty) => {
        arithmetic_from_assignment!($real: Add add AddAssign add_assign);
        arithmetic_from_assignment!($real: Sub sub SubAssign sub_assign);
        arithmetic_from_assignment!($real: Mul mul MulAssign mul_assign);
        arithmetic_from_assignment!($real: Div div DivAssign div_assign);
        arithmetic_from_assignment!($real: Rem rem RemAssign rem_assign);

        impl num_traits::One for $real {
            #[inline]
            fn one() -> Self {
                Self::from_f64(1.0)
            }
        }

        impl num_traits::Num for $real {
            type FromStrRadixErr = num_rational::ParseRatioError;

            /// Reads a fraction `p/q`.
            fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
                BigRational::from_str_radix(text, radix).map(|x| Self::from_rational(&x))
            }
        }
    };
    ($real:ty: $Op:ident $op:ident $Assign:ident $assign:ident) => {
        impl std::ops::$Assign for $real {
            #[inline]
            fn $assign(&mut self, other: Self) {
                self.$assign(&other);
            }
        }

        impl std::ops::$Op<&Self> for $real {
            type Output = Self;

            #[inline]
            fn $op(mut self, other: &Self) -> Self {
                self.$assign(other);
                self
            }
        }

        impl std::ops::$Op for $real {
            type Output = Self;

            #[inline]
            fn $op(mut self, other: Self) -> Self {
                self.$assign(&other);
                self
            }
        }
    };
}
pub(in crate::numeric) use arithmetic_from_assignment;
