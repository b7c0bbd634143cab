//! A = LDU for a sparse matrix, real or complex. If it is symmetric, L is Uᵀ and is not stored.

use super::assembly::Assembly;
use super::elimination::{Front, Pivoting};
use super::memory::footprint;
use super::sparse::Sparse;
use super::supernodes::Supernodes;
use super::triangle::{Extent, Triangle};
use crate::numeric::number::scalar::{Real, Scalar};

/// A pivot may stay in its front, and so keep the fill low, while it has this share of the largest
/// entry of its row.
const PIVOT_THRESHOLD: f64 = 0.01;

#[derive(Clone, Debug)]
pub(in crate::numeric) struct Factors<S> {
    /// The equation and the unknown of each pivot, and its reciprocal.
    rows: Vec<u32>,
    columns: Vec<u32>,
    inverses: Vec<S>,
    upper: Triangle<S>,
    /// Lᵀ.
    lower: Option<Triangle<S>>,
    /// Each fixed unknown, with the reciprocal of its entry.
    fixed: Vec<(usize, S)>,
    /// The columns of the fixed unknowns, as equation, unknown and entry.
    couplings: Vec<(usize, usize, S)>,
    /// The memory that they take.
    pub bytes: usize,
}

pub(super) enum Failure {
    NoPivot,
    /// More bytes than it was given.
    Needs(usize),
}

/// For each pivot of the plan, the weight of its column and the round-off of its row.
///
/// Each column is weighted so that it leads some row. Otherwise an unknown in small units would lead
/// all rows that it enters, and each of those would wait for the front of that unknown.
fn equilibration<S: Scalar>(matrix: &Sparse<S>, shape: &Supernodes) -> [Vec<f64>; 2] {
    let row = |&i: &usize| {
        matrix.row(i).iter().filter_map(|(j, x)| Some((shape.place[*j]?, x.magnitude())))
    };
    let mut shares = vec![f64::MIN_POSITIVE; shape.order.len()];
    for i in &shape.order {
        let largest = row(i).map(|(_, size)| size).fold(0.0, f64::max);
        row(i).for_each(|(j, size)| shares[j] = shares[j].max(size / largest));
    }
    let weights: Vec<f64> = shares.into_iter().map(f64::recip).collect();
    let epsilon = S::Real::epsilon().as_f64();
    let round_off = |i| epsilon * row(i).map(|(j, size)| size * weights[j]).sum::<f64>();
    let round_off = shape.order.iter().map(round_off).collect();
    [weights, round_off]
}

impl<S: Scalar> Factors<S> {
    /// The bytes of factors whose U has this extent.
    pub(super) fn foreseen(unknowns: usize, extent: Extent, is_symmetric: bool) -> usize {
        let triangles =
            extent.bytes(footprint::<S>()).saturating_mul(if is_symmetric { 1 } else { 2 });
        triangles.saturating_add(unknowns * (footprint::<S>() + 2 * size_of::<u32>()))
    }

    /// In so many `bytes` at most. U has the extent `planned` unless pivots are delayed.
    pub(super) fn new(
        matrix: &Sparse<S>,
        shape: &Supernodes,
        planned: Extent,
        is_symmetric: bool,
        bytes: usize,
    ) -> Result<Self, Failure> {
        let diagonal: Vec<f64> =
            shape.order.iter().map(|&i| matrix.entry(i, i).magnitude()).collect();
        let scales = (!is_symmetric).then(|| equilibration(matrix, shape));
        let pivoting = match &scales {
            Some([weights, round_off]) => {
                Pivoting::InRows { share: PIVOT_THRESHOLD, weights, round_off }
            }
            None => Pivoting::Symmetric(&diagonal),
        };
        let mut factors = Self::of_fixed(matrix, shape, planned, is_symmetric)?;
        let (mut assembly, mut extent) =
            (Assembly::new(matrix, shape, is_symmetric), Extent::default());
        for (at, block) in shape.blocks.iter().enumerate() {
            let (ready, size) = assembly.size(block);
            let needed = factors.bytes + (size * size + assembly.held) * footprint::<S>();
            if needed > bytes {
                return Err(Failure::Needs(needed));
            }
            let mut front = assembly.front(block);
            // A last front has all its columns ready, so it leaves nothing.
            let done = front.eliminate(ready, pivoting).ok_or(Failure::NoPivot)?;
            factors.push(&front, done);
            extent.add(done, size);
            factors.bytes = Self::foreseen(matrix.rows(), extent, is_symmetric);
            assembly.leave(at, front, done, ready);
        }
        factors.upper.relabel(&relabelled(&mut factors.columns, shape));
        let places = relabelled(&mut factors.rows, shape);
        factors.lower.iter_mut().for_each(|lower| lower.relabel(&places));
        Ok(factors)
    }

    /// With the fixed unknowns eliminated, and room for the others.
    fn of_fixed(
        matrix: &Sparse<S>,
        shape: &Supernodes,
        planned: Extent,
        is_symmetric: bool,
    ) -> Result<Self, Failure> {
        let is_fixed = |i: usize| shape.place[i].is_none();
        let fixed = (0..matrix.rows()).filter(|&i| is_fixed(i)).map(|i| {
            let entry = Some(matrix.entry(i, i)).filter(|x| !x.is_zero());
            Ok((i, S::one() / entry.ok_or(Failure::NoPivot)?))
        });
        let couplings = matrix.entries().filter(|&(i, j, _)| !is_fixed(i) && is_fixed(j));
        Ok(Self {
            rows: Vec::with_capacity(shape.order.len()),
            columns: Vec::with_capacity(shape.order.len()),
            inverses: Vec::with_capacity(shape.order.len()),
            upper: Triangle::with_capacity(planned),
            lower: (!is_symmetric).then(|| Triangle::with_capacity(planned)),
            fixed: fixed.collect::<Result<_, _>>()?,
            couplings: couplings.map(|(i, j, x)| (i, j, x.clone())).collect(),
            bytes: 0,
        })
    }

    /// Takes the first rows and columns of a front that has been eliminated.
    fn push(&mut self, front: &Front<S>, done: usize) {
        let first = self.inverses.len();
        self.rows.extend(front.rows[..done].iter().map(|&label| label as u32));
        self.columns.extend(front.columns[..done].iter().map(|&label| label as u32));
        self.inverses.extend((0..done).map(|k| S::one() / &front.row(k)[k]));
        self.upper.push(done, &front.columns, |k, j| front.row(k)[j].clone());
        if let Some(lower) = &mut self.lower {
            let inverses = &self.inverses[first..];
            lower.push(done, &front.rows, |k, i| front.row(i)[k].clone() * &inverses[k]);
        }
    }

    /// L⁻¹y in the order of the pivots.
    fn forward<const N: usize>(&self, y: [&[S]; N]) -> Vec<[S; N]> {
        let mut x: Vec<[S; N]> =
            self.rows.iter().map(|&i| y.map(|y| y[i as usize].clone())).collect();
        self.lower.as_ref().unwrap_or(&self.upper).forward(&mut x);
        x
    }

    /// Overwrites each y with the solution of Ax = y, in one pass through the factors.
    pub fn solve<const N: usize>(&self, mut y: [&mut [S]; N]) {
        for y in &mut y {
            self.fixed.iter().for_each(|(i, inverse)| y[*i] *= inverse);
            for (i, j, entry) in &self.couplings {
                let known = y[*j].clone();
                y[*i].sub_product(entry, &known);
            }
        }
        let mut x = self.forward(y.each_ref().map(|y| &**y));
        for (values, inverse) in x.iter_mut().zip(&self.inverses) {
            values.iter_mut().for_each(|value| *value *= inverse);
        }
        self.upper.backward(&mut x);
        for (&j, values) in self.columns.iter().zip(x) {
            y.iter_mut().zip(values).for_each(|(y, value)| y[j as usize] = value);
        }
    }

    /// Whether A was factored as a symmetric matrix, and is positive definite.
    pub fn is_definite(&self) -> bool {
        let mut inverses = self.inverses.iter().chain(self.fixed.iter().map(|fixed| &fixed.1));
        self.lower.is_none() && inverses.all(|x| x.real_part().as_f64() > 0.0)
    }

    /// fᵀA⁻¹f of a definite A, for N vectors in one pass through half of the factors.
    pub fn inverse_forms<const N: usize>(&self, f: [&[S]; N]) -> [S; N] {
        let fixed = self.fixed.iter().map(|(i, inverse)| (f.map(|f| f[*i].clone()), inverse));
        let mut sums = f.map(|_| S::zero());
        for (values, inverse) in self.forward(f).into_iter().zip(&self.inverses).chain(fixed) {
            (0..N).for_each(|n| sums[n].add_product(&(values[n].clone() * inverse), &values[n]));
        }
        sums
    }
}

/// Turns the labels of the pivots into unknowns, and returns the place of each label among them.
fn relabelled(labels: &mut [u32], shape: &Supernodes) -> Vec<u32> {
    let mut places = vec![0; labels.len()];
    for (place, label) in labels.iter_mut().enumerate() {
        places[*label as usize] = place as u32;
        *label = shape.order[*label as usize] as u32;
    }
    places
}
