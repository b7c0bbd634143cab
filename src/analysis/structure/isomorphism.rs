//! Whether two square arrays of labels are equal up to the order of their rows and columns.
//!
//! Vertices are told apart by what they see of the others (colour refinement), and one is guessed
//! only when that stalls. Twins are interchangeable, so only one of them is ever guessed.

use std::collections::BTreeMap;

/// Labels that may be looked at in all. Arrays that defeat refinement have to be built on purpose.
const BUDGET: usize = 100_000_000;

pub(in crate::analysis) struct OutOfWork;

struct Search<'a> {
    sides: [&'a [Vec<usize>]; 2],
    budget: usize,
}

type Colours = [Vec<usize>; 2];

/// A σ with x[i][j] = y[σi][σj] that keeps the colours.
pub(in crate::analysis) fn permutation(
    x: &[Vec<usize>],
    y: &[Vec<usize>],
    colours: Colours,
) -> Result<Option<Vec<usize>>, OutOfWork> {
    Search { sides: [x, y], budget: BUDGET }.extend(colours)
}

impl Search<'_> {
    /// `None` if the two sides come to differ in their colours.
    fn refine(&mut self, mut colours: Colours) -> Result<Option<Colours>, OutOfWork> {
        let (m, mut count) = (colours[0].len(), 0);
        loop {
            self.budget = self.budget.checked_sub(2 * m * m + 100).ok_or(OutOfWork)?;
            let mut numbers = BTreeMap::new();
            colours = [0, 1].map(|side| {
                let (labels, own) = (self.sides[side], &colours[side]);
                let colour = |i: usize| {
                    let mut seen: Vec<_> =
                        (0..m).map(|j| (i == j, labels[i][j], labels[j][i], own[j])).collect();
                    seen.sort_unstable();
                    let next = numbers.len();
                    *numbers.entry(seen).or_insert(next)
                };
                (0..m).map(colour).collect()
            });
            let mut sorted = colours.clone();
            sorted.iter_mut().for_each(|side| side.sort_unstable());
            if sorted[0] != sorted[1] {
                return Ok(None);
            } else if std::mem::replace(&mut count, numbers.len()) == count {
                return Ok(Some(colours));
            }
        }
    }

    fn are_twins(&self, k: usize, l: usize) -> bool {
        let y = self.sides[1];
        y[k][l] == y[l][k]
            && (0..y.len()).all(|j| j == k || j == l || (y[k][j] == y[l][j] && y[j][k] == y[j][l]))
    }

    fn extend(&mut self, colours: Colours) -> Result<Option<Vec<usize>>, OutOfWork> {
        let Some(colours) = self.refine(colours)? else { return Ok(None) };
        let m = colours[0].len();
        let images =
            |i: usize| (0..m).filter(|&k| colours[1][k] == colours[0][i]).collect::<Vec<_>>();
        let Some(open) = (0..m).find(|&i| images(i).len() > 1) else {
            return Ok(Some((0..m).flat_map(images).collect()));
        };
        let candidates = images(open);
        for (n, &k) in candidates.iter().enumerate() {
            if candidates[..n].iter().all(|&tried| !self.are_twins(tried, k)) {
                let mut guess = colours.clone();
                (guess[0][open], guess[1][k]) = (2 * m, 2 * m);
                if let Some(found) = self.extend(guess)? {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }
}
