//! Guesses an exact number from many of its digits.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use crate::exact::ball::Ball;
use crate::exact::rational::{add, power_of_two, product, simplest_between, sub};

/// A guess is believed if it is so many bits shorter than the digits that it explains.
const SURPRISE: u64 = 64;

/// The fraction that agrees with `x` to `bits` bits, if that is no chance.
pub(crate) fn fraction(x: &Ball, bits: u32) -> Option<BigRational> {
    let (x, radius) = (x.midpoint(), power_of_two(-i64::from(bits)));
    Some(simplest_between(&sub(&x, &radius), &add(&x, &radius)))
        .filter(|guess| 2 * guess.denom().bits() + SURPRISE < u64::from(bits))
}

/// Small integers mᵢ with Σ mᵢxᵢ = 0 to `bits` bits, if that is no chance.
pub(crate) fn relation(x: &[Ball], bits: u32) -> Option<Vec<BigInt>> {
    let n = x.len();
    let row = |i: usize| {
        let unit = (0..n).map(move |j| BigInt::from(u8::from(i == j)));
        unit.chain([x[i].in_units(-i64::from(bits)).0]).collect()
    };
    let mut shortest = reduced((0..n).map(row).collect()).swap_remove(0);
    let length = shortest.iter().map(BigInt::bits).max()? * n as u64;
    shortest.pop();
    (length + SURPRISE < u64::from(bits)).then_some(shortest)
}

/// Lenstra, Lenstra and Lovász's reduction of independent vectors, in integers throughout.
fn reduced(mut basis: Vec<Vec<BigInt>>) -> Vec<Vec<BigInt>> {
    let n = basis.len();
    // d[i] is the Gram determinant of the first i vectors, and λ[i][j] = d[j + 1]·μᵢⱼ.
    let (mut d, mut lambda) = (vec![BigInt::one(); n + 1], vec![vec![BigInt::zero(); n]; n]);
    for (i, j) in (0..n).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        let inner: BigInt = basis[i].iter().zip(&basis[j]).map(|(x, y)| x * y).sum();
        let step = |u: BigInt, k: usize| (&d[k + 1] * u - &lambda[i][k] * &lambda[j][k]) / &d[k];
        let u = (0..j).fold(inner, step);
        if i == j { d[i + 1] = u } else { lambda[i][j] = u }
    }
    let mut k = 1;
    while k < n {
        for j in (0..k).rev() {
            if (&lambda[k][j] << 1_u8).abs() > d[j + 1] {
                let q = ((&lambda[k][j] << 1_u8) + &d[j + 1]).div_floor(&(&d[j + 1] << 1_u8));
                for rows in [&mut basis, &mut lambda] {
                    rows[k] =
                        rows[k].iter().zip(&rows[j]).map(|(x, y)| x - product(&q, y)).collect();
                }
                lambda[k][j] -= q * &d[j + 1];
            }
        }
        let l = lambda[k][k - 1].clone();
        let swapped = (product(&d[k - 1], &d[k + 1]) + product(&l, &l)) / &d[k];
        if &swapped * 4 >= &d[k] * 3 {
            k += 1;
            continue;
        }
        basis.swap(k, k - 1);
        lambda.swap(k, k - 1);
        lambda[k][k - 1] = std::mem::take(&mut lambda[k - 1][k - 1]);
        for row in &mut lambda[k + 1..] {
            let t = row[k].clone();
            row[k] = (product(&d[k + 1], &row[k - 1]) - product(&l, &t)) / &d[k];
            row[k - 1] = (product(&swapped, &t) + product(&l, &row[k])) / &d[k + 1];
        }
        (d[k], k) = (swapped, (k - 1).max(1));
    }
    basis
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::ball::Exact;
    use crate::exact::number::Number;
    use crate::exact::number::tower::Tower;
    use crate::exact::scalar::Scalar;

    #[test]
    fn finds_the_polynomial_of_a_sum_of_roots_and_none_of_lower_degree() {
        let mut tower = Tower::default();
        let mut root = |n: u8| tower.radical(&Number::integer(n), 2).unwrap();
        let x = root(2).plus(&root(3)).enclose(400);
        let powers: Vec<Ball> = (0..5).map(|k| x.power(k)).collect();
        let found = relation(&powers, 300).unwrap();
        let signed: Vec<BigInt> = found.iter().map(|m| m * &found[4]).collect();
        assert_eq!(signed, [1, 0, -10, 0, 1].map(BigInt::from));
        assert_eq!((relation(&powers[..4], 300), fraction(&x, 300)), (None, None));
    }
}
