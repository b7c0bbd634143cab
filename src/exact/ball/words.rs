//! Schoolbook kernels on little-endian words.
//!
//! A dot product through `BigInt` allocates for every term. These accumulate in place.

/// Adds `a · b · 2^(64·shift)` to `sum`, leaving out the word products that fall below `sum[0]`.
/// What is left out is less than `a.len() · 2¹²⁸` times the unit of the word below `sum[0]`.
#[inline]
pub(super) fn add_product(sum: &mut [u64], a: &[u64], b: &[u64], shift: i64) {
    for (i, &x) in a.iter().enumerate() {
        let place = shift + i as i64;
        let Some(b) = b.get((-place).max(0) as usize..) else { continue };
        let (low, high) = sum[place.max(0) as usize..].split_at_mut(b.len());
        let mut carry = 0;
        for (word, &y) in low.iter_mut().zip(b) {
            let wide = u128::from(x) * u128::from(y) + u128::from(*word) + u128::from(carry);
            (*word, carry) = (wide as u64, (wide >> 64) as u64);
        }
        for word in high {
            let overflow;
            (*word, overflow) = word.overflowing_add(carry);
            if !overflow {
                break;
            }
            carry = 1;
        }
    }
}

/// Replaces `a` by |a − b|, and says whether a < b. Both have the same length.
pub(super) fn absolute_difference(a: &mut [u64], b: &[u64]) -> bool {
    let negative = a.iter().rev().lt(b.iter().rev());
    let mut borrow = false;
    for (word, &other) in a.iter_mut().zip(b) {
        let (large, small) = if negative { (other, *word) } else { (*word, other) };
        let (difference, first) = large.overflowing_sub(small);
        let (difference, second) = difference.overflowing_sub(u64::from(borrow));
        (*word, borrow) = (difference, first || second);
    }
    negative
}
