//! Enclosed vectors in block fixed point, for the inner loop of the sweep through all trees.
//!
//! All entries of a vector share one exponent, and their digits have 56 bits. So a dot product
//! adds digit products into 128-bit sums with no carry, no sign test and no allocation.

use std::cell::OnceCell;
use std::ops::Range;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::{Ball, Magnitude};
use crate::exact::scalar::Scalar;
use crate::exact::work;

const BITS: u32 = 56;
const MASK: i128 = (1 << BITS) - 1;
/// With 256 stages, more digits could overflow the sums; with fewer than 3, the product of two
/// radii would exceed a unit.
const LEAST_WIDTH: usize = 3;
const MOST_WIDTH: usize = 64;
/// A radius has at most this many bits, or the enclosure is given up.
const RADIUS_BITS: u32 = 60;

/// Each entry takes `width` + 1 words: digits of weight 2^(exponent − 56), 2^(exponent − 112), …,
/// of which only the first is signed, and then a radius in units of the last.
#[derive(Clone)]
pub(crate) struct Packed {
    words: Vec<i64>,
    width: usize,
    /// `None` once a radius has outgrown its word.
    exponent: Option<i64>,
    /// Its own part of every rough dot product; see [`add_paired_products`].
    pairing: OnceCell<Vec<i128>>,
}

/// What is known of a number that should be zero.
pub(crate) struct Residual {
    pub size: Magnitude,
    pub may_be_zero: bool,
}

impl Packed {
    /// Keeps `bits` below the largest entry, and room for the radii to grow.
    pub fn new(entries: &[Ball], bits: u32) -> Self {
        let width =
            ((bits + RADIUS_BITS + 12).div_ceil(BITS) as usize).clamp(LEAST_WIDTH, MOST_WIDTH);
        let sizes = entries.iter().filter(|x| !x.is_plain_zero()).map(|x| x.size().bits());
        let exponent = sizes.max().unwrap_or(0);
        let (mut words, mut enclosed) = (Vec::with_capacity(entries.len() * (width + 1)), true);
        for entry in entries {
            if entry.is_plain_zero() {
                words.extend((0..=width).map(|_| 0));
                continue;
            }
            let (whole, radius): (BigInt, BigInt) =
                entry.in_units(exponent - i64::from(BITS) * width as i64);
            let digit = |k: usize| &whole >> (BITS as usize * (width - 1 - k));
            words.push(digit(0).to_i64().unwrap_or(0));
            words.extend((1..width).map(|k| (digit(k) & BigInt::from(MASK)).to_i64().unwrap_or(0)));
            enclosed &= radius.bits() <= u64::from(RADIUS_BITS);
            words.push(radius.to_i64().filter(|_| enclosed).unwrap_or(0));
        }
        Self { words, width, exponent: enclosed.then_some(exponent), pairing: OnceCell::new() }
    }

    /// The entrywise product.
    pub fn times(&self, other: &Self) -> Self {
        let mut sums = vec![0; self.words.len()];
        work::spend((self.words.len() * self.width) as u64);
        unrolled(
            self.width,
            #[inline(always)]
            |width| {
                for (sum, (a, b)) in
                    sums.chunks_exact_mut(width + 1).zip(pairs(width, &self.words, &other.words))
                {
                    add_enclosed(sum, a, b);
                }
            },
        );
        self.normalised(other, sums)
    }

    /// The square matrix whose rows follow each other in `self`, times `x`. Row i has its
    /// non-zero entries within `spans[i]`.
    pub fn apply(&self, spans: &[Range<usize>], x: &Self) -> Self {
        let (stride, mut sums) = (self.width + 1, vec![0; x.words.len()]);
        for ((sum, row), span) in
            sums.chunks_exact_mut(stride).zip(self.words.chunks_exact(x.words.len())).zip(spans)
        {
            let span = span.start * stride..span.end * stride;
            add_products(sum, &row[span.clone()], &x.words[span]);
        }
        self.normalised(x, sums)
    }

    /// Carries the sums of a product with `other`, and shifts the largest to the top.
    fn normalised(&self, other: &Self, mut sums: Vec<i128>) -> Self {
        let (width, mut words) = (self.width, vec![0; sums.len()]);
        let (shift, enclosed) = unrolled(
            width,
            #[inline(always)]
            |width| {
                let tops = sums
                    .chunks_exact_mut(width + 1)
                    .map(|sum| carry(&mut sum[..width]).unsigned_abs());
                let shift = (128 - tops.max().unwrap_or(0).leading_zeros()).saturating_sub(BITS);
                let mut enclosed = true;
                for (entry, sum) in
                    words.chunks_exact_mut(width + 1).zip(sums.chunks_exact(width + 1))
                {
                    let mut rest = 0;
                    for k in 0..width {
                        let window = (rest << BITS) + sum[k];
                        (entry[k], rest) = ((window >> shift) as i64, window & ((1 << shift) - 1));
                    }
                    let radius = if sum[width] == 0 { 0 } else { (sum[width] >> shift) + 2 };
                    enclosed &= radius >> RADIUS_BITS == 0;
                    entry[width] = if enclosed { radius as i64 } else { 0 };
                }
                (shift, enclosed)
            },
        );
        let exponent = self.exponent.zip(other.exponent).filter(|_| enclosed);
        Self {
            words,
            width,
            exponent: exponent.map(|(a, b)| a + b + i64::from(shift) - i64::from(BITS)),
            pairing: OnceCell::new(),
        }
    }

    /// `factor`·(self · other) − 1, for a factor below 2⁴⁵.
    pub fn residual(&self, other: &Self, factor: u64) -> Residual {
        self.residual_by(other, factor, self.width, |sums| {
            add_products(sums, &self.words, &other.words)
        })
    }

    /// The same without the last digit, which is there for the radii to grow in: at a third of the cost.
    pub fn rough_residual(&self, other: &Self, factor: u64) -> Residual {
        let dot = |sums: &mut [i128]| {
            let (error, digits) = sums.split_last_mut().expect("a width is positive");
            for (sum, (own, others)) in
                digits.iter_mut().zip(self.pairing().iter().zip(other.pairing()))
            {
                *sum = own.wrapping_add(*others).wrapping_neg();
            }
            add_paired_products(digits, &self.words, &other.words);
            // The digit that is left out, with any radius, is within this many units of the one before.
            let (radius, width) = ((1 << (RADIUS_BITS - BITS)) + 1, digits.len() + 1);
            *error = ((self.words.len() / (width + 1) * (2 * radius + width + 1)) as i128) << BITS;
        };
        unrolled(
            self.width,
            #[inline(always)]
            |width| self.residual_by(other, factor, width - 1, dot),
        )
    }

    fn pairing(&self) -> &[i128] {
        self.pairing.get_or_init(|| {
            let mut sums = vec![0; self.width - 1];
            add_paired_products(&mut sums, &self.words, &vec![0; self.words.len()]);
            sums
        })
    }

    #[inline(always)]
    fn residual_by(
        &self,
        other: &Self,
        factor: u64,
        width: usize,
        dot: impl FnOnce(&mut [i128]),
    ) -> Residual {
        let unknown = Residual { size: Magnitude::INFINITE, may_be_zero: true };
        let Some(exponent) = self.exponent.zip(other.exponent).map(|(a, b)| a + b) else {
            return unknown;
        };
        // Digit k has the weight 2^(exponent − 56k), and the radius follows in units of the last.
        let (length, mut short, mut long) = (width + 2, [0; 10], Vec::new());
        let storage = short.get_mut(..=length).unwrap_or_else(|| {
            long.resize(length + 1, 0);
            &mut long
        });
        dot(&mut storage[2..=length]);
        let (radius, digits) = (storage[length], &mut storage[..length]);
        carry(digits);
        for digit in &mut *digits {
            *digit = product(*digit as i64, factor as i64);
        }
        let place = (exponent.max(0) as u64).div_ceil(BITS.into()) as usize;
        if place >= length || exponent < -60 || factor >> 45 != 0 {
            return unknown;
        }
        digits[place] -= 1 << (i64::from(BITS) * place as i64 - exponent);
        let (mut leading, mut used) = (0_i128, 0);
        while used < length && leading.unsigned_abs() >> 70 == 0 {
            (leading, used) = ((leading << BITS) + digits[used], used + 1);
        }
        let unit = |count: usize| exponent - i64::from(BITS) * (count as i64 - 1);
        // The digits that were not reached are below 2¹⁰² each, and so below 2⁴⁷ units together.
        let tail = Magnitude::new(u64::from(used < length) << 47, unit(used));
        let blur = wide(radius, unit(length)).times(Magnitude::new(factor, 0)).plus(tail);
        let size = wide(leading, unit(used));
        Residual { size: size.plus(blur), may_be_zero: size <= blur.plus(blur) }
    }
}

/// An upper bound on |x|·2^exponent.
fn wide(x: i128, exponent: i64) -> Magnitude {
    let shift = 66_u32.saturating_sub(x.unsigned_abs().leading_zeros());
    Magnitude::new(
        (x.unsigned_abs() >> shift) as u64 + u64::from(shift > 0),
        exponent + i64::from(shift),
    )
}

/// Leaves 56 bits in every digit but the first, and returns that.
#[inline(always)]
fn carry(digits: &mut [i128]) -> i128 {
    for k in (1..digits.len()).rev() {
        digits[k - 1] += digits[k] >> BITS;
        digits[k] &= MASK;
    }
    digits[0]
}

/// Gives `kernel` the width as a constant where it is small, so that its loops unroll.
#[inline(always)]
fn unrolled<T>(width: usize, mut kernel: impl FnMut(usize) -> T) -> T {
    match width {
        3 => kernel(3),
        4 => kernel(4),
        5 => kernel(5),
        6 => kernel(6),
        7 => kernel(7),
        _ => kernel(width),
    }
}

#[inline(always)]
fn pairs<'a>(
    width: usize,
    a: &'a [i64],
    b: &'a [i64],
) -> impl Iterator<Item = (&'a [i64], &'a [i64])> {
    a.chunks_exact(width + 1).zip(b.chunks_exact(width + 1))
}

/// Adds Σ aᵢbᵢ over the entries of `a` and `b` to the digit sums, and its error to the last sum.
fn add_products(sums: &mut [i128], a: &[i64], b: &[i64]) {
    work::spend((a.len() * sums.len() / 2) as u64);
    unrolled(
        sums.len() - 1,
        #[inline(always)]
        |width| {
            let sums = &mut sums[..width + 1];
            for (a, b) in pairs(width, a, b) {
                add_enclosed(sums, a, b);
            }
        },
    );
}

/// Adds (a₀ + b₁)(a₁ + b₀) + (a₂ + b₃)(a₃ + b₂) + …, for entries that have one digit more than `sums`.
///
/// That is Σ aᵢbᵢ in half the multiplications (Winograd, 1968), but for the terms a₀a₁ + … and
/// b₀b₁ + …, which each vector computes once. A last entry with no partner is multiplied as usual.
#[inline(never)]
fn add_paired_products(sums: &mut [i128], a: &[i64], b: &[i64]) {
    work::spend((a.len() * sums.len() / 4) as u64);
    unrolled(
        sums.len() + 1,
        #[inline(always)]
        |width| {
            let (sums, next) = (&mut sums[..width - 1], width + 1);
            let (a, b) = (a.chunks_exact(2 * next), b.chunks_exact(2 * next));
            for (a, b) in pairs(width, a.remainder(), b.remainder()) {
                add_digits(sums, |i| a[i], |j| b[j]);
            }
            for (a, b) in a.zip(b) {
                let first = |i: usize| a[i].wrapping_add(b[next + i]);
                add_digits(sums, first, |j| a[next + j].wrapping_add(b[j]));
            }
        },
    );
}

/// Adds the product of two entries, and its error to the last sum.
#[inline(always)]
fn add_enclosed(sums: &mut [i128], a: &[i64], b: &[i64]) {
    let width = sums.len() - 1;
    if a.iter().fold(0, |any, word| any | word) != 0 {
        add_digits(&mut sums[..width], |i| a[i], |j| b[j]);
        // Both radii, their product, and the digit products that are left out.
        let error = product(a[0].abs() + 1, b[width]) + product(b[0].abs() + 1, a[width]);
        sums[width] += error + ((width as i128 + 1) << BITS);
    }
}

/// Adds the digit products of two entries, down to the last of `sums`.
#[inline(always)]
fn add_digits(sums: &mut [i128], a: impl Fn(usize) -> i64, b: impl Fn(usize) -> i64) {
    let width = sums.len();
    for i in 0..width {
        for j in 0..width - i {
            sums[i + j] = sums[i + j].wrapping_add(product(a(i), b(j)));
        }
    }
}

#[inline(always)]
fn product(x: i64, y: i64) -> i128 {
    i128::from(x).wrapping_mul(y.into())
}
