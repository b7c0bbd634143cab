//! From the form in which a method is written to the matrices and weights of its conditions.
//!
//! A register of a low-storage method is a row of weights on h f(Y₁), …, h f(Yₛ). The rows r₀ = 0 to
//! rₛ₋₁ are the Butcher matrix, and rₛ is b.

use std::cmp::Ordering;

use super::array::Array;
use super::motion::Nystrom;
use super::part::{Role, Section};
use super::sheet::Sheet;
use crate::exact::scalar::Scalar;

/// Σ factorₖ·rowₖ
pub(crate) fn combination<S: Scalar>(factors: &[S], rows: &[Vec<S>], length: usize) -> Vec<S> {
    (0..length).map(|j| S::dot(factors.iter().zip(rows.iter().map(|row| &row[j])))).collect()
}

impl<S: Scalar> Sheet<S> {
    /// The Butcher tableau of a section; of a Rosenbrock method, α with the weights of the textbook.
    /// A composition is made of implicit midpoint steps. A Nyström or splitting method has A with b′.
    pub fn converted(&self, section: Section) -> Array<S> {
        let (m, given) = (self.stages(), self.array(section));
        let second = || self.rows(section.part(Role::Second)).map_or(&[][..], Vec::as_slice);
        let mut rows = vec![vec![S::zero(); m]];
        match section {
            Section::Williamson => {
                let mut q = vec![S::zero(); m];
                for i in 0..m {
                    q = q.iter().map(|x| x.times(&given.a[0][i])).collect();
                    q[i] = S::one();
                    rows.push(
                        rows[i]
                            .iter()
                            .zip(&q)
                            .map(|(r, q)| r.plus(&q.times(&given.b[i])))
                            .collect(),
                    );
                }
            }
            Section::VanDerHouwen => {
                for (i, below) in given.a[0].iter().enumerate() {
                    rows.push(
                        [&given.b[..i], std::slice::from_ref(below), &rows[0][i + 1..]].concat(),
                    );
                }
                rows.push(given.b.clone());
            }
            Section::ShuOsher => {
                for (alpha, beta) in given.a.iter().zip(second()) {
                    rows.push(
                        combination(alpha, &rows, m)
                            .iter()
                            .zip(beta)
                            .map(|(x, beta)| x.plus(beta))
                            .collect(),
                    );
                }
            }
            Section::Ketcheson => rows.extend(self.registers().into_iter().map(|(_, row)| row)),
            Section::Composition => {
                let w = &given.b;
                let entry = |i: usize, j: usize| match j.cmp(&i) {
                    Ordering::Less => w[j].clone(),
                    Ordering::Equal => w[j].over(&S::integer(2)),
                    Ordering::Greater => S::zero(),
                };
                rows = (0..=m).map(|i| (0..m).map(|j| entry(i, j)).collect()).collect();
            }
            Section::Nystrom | Section::Splitting => {
                return Nystrom::of(self)
                    .map_or(given, |x| Array { a: x.position.a, ..x.velocity });
            }
            Section::Transformed => {
                let gamma = self.gamma();
                let times_gamma = |row: &Vec<S>| combination(row, &gamma, m);
                let embedded =
                    given.embedded.as_ref().map(|(part, weights)| (*part, times_gamma(weights)));
                return Array {
                    a: given.a.iter().map(times_gamma).collect(),
                    b: times_gamma(&given.b),
                    embedded,
                    c: given.c,
                };
            }
            _ => return given,
        }
        Array { b: rows.pop().unwrap_or_default(), a: rows, ..given }
    }

    /// The register S₁ of Ketcheson's form after each stage: the weight of y in it, and its row.
    fn registers(&self) -> Vec<(S, Vec<S>)> {
        let (m, mut all) = (self.stages(), Vec::new());
        let [first, second, third, delta, beta] =
            [Role::A, Role::Second, Role::Third, Role::Delta, Role::B]
                .map(|role| self.entries_of(Section::Ketcheson.part(role)));
        // The last place holds the weight of y.
        let start: Vec<S> = (0..=m).map(|j| S::integer(u8::from(j == m))).collect();
        let mut registers = [start.clone(), vec![S::zero(); m + 1], start];
        for i in 0..m {
            registers[1] = combination(&[delta[i].clone(), S::one()], &registers, m + 1);
            let factors: Vec<S> =
                [first, second, third].iter().filter_map(|x| x.get(i).cloned()).collect();
            registers[0] = combination(&factors, &registers, m + 1);
            registers[0][i] = beta[i].clone();
            all.push((registers[0][m].clone(), registers[0][..m].to_vec()));
        }
        all
    }

    /// By how much the weight of y misses 1 after each stage, in the forms where it can.
    pub fn alpha_gaps(&self) -> Option<Vec<S>> {
        let weights: Vec<S> = match self.section() {
            Section::Ketcheson => self.registers().into_iter().map(|(weight, _)| weight).collect(),
            _ => self.rows(Section::ShuOsher.part(Role::A))?.iter().map(S::sum).collect(),
        };
        Some(weights.iter().map(|weight| weight.minus(&S::one())).collect())
    }

    /// The Γ of a Rosenbrock method. In the transformed form it is (I/γ − C)⁻¹, so Γ = γ(I + CΓ).
    pub fn gamma(&self) -> Vec<Vec<S>> {
        let second = self.rows(self.section().part(Role::Second)).cloned().unwrap_or_default();
        let Some(gamma) = self.vector(self.section().part(Role::Gamma)) else { return second };
        let mut rows = Vec::new();
        for (i, row) in second.iter().enumerate() {
            let mut sum = combination(row, &rows, second.len());
            sum[i] = S::one();
            rows.push(sum.iter().map(|x| x.times(&gamma[0])).collect());
        }
        rows
    }

    /// The Butcher tableau with the same stability function. Of a pair, that is its implicit half's.
    pub fn linearised(&self) -> Array<S> {
        match self.section() {
            Section::Explicit => self.converted(Section::Implicit),
            section @ (Section::Rosenbrock | Section::Transformed) => {
                let array = self.converted(section);
                let sum = |(alpha, gamma): (&Vec<S>, Vec<S>)| {
                    alpha.iter().zip(gamma).map(|(x, y)| x.plus(&y)).collect()
                };
                Array { a: array.a.iter().zip(self.gamma()).map(sum).collect(), c: None, ..array }
            }
            section => self.converted(section),
        }
    }

    /// A Rosenbrock method in the form of the textbook.
    pub fn textbook(&self) -> Self {
        let section = Section::Rosenbrock;
        let mut blocks = Self::butcher(&self.converted(self.section()))
            .renamed(|part| Some(section.part(part.role)));
        blocks.extend(self.renamed(|part| (part.role == Role::Dense).then_some(part)));
        blocks.push((section.part(Role::Second), self.gamma()));
        Self::new(blocks)
    }
}
