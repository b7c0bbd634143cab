//! The parts that each form has. Readers, writers and repairs all follow this one table.

use super::form::{Role, Section};

/// One part of a form.
pub(super) struct Slot {
    pub role: Role,
    /// Its key in a tableau file.
    pub name: &'static str,
    pub is_matrix: bool,
    /// A method cannot do without it.
    pub is_needed: bool,
}

const fn vector(role: Role, name: &'static str) -> Slot {
    Slot { role, name, is_matrix: false, is_needed: true }
}

const fn matrix(role: Role, name: &'static str) -> Slot {
    Slot { is_matrix: true, ..vector(role, name) }
}

const fn optional(slot: Slot) -> Slot {
    Slot { is_needed: false, ..slot }
}

const BUTCHER: &[Slot] = &[matrix(Role::A, "A"), vector(Role::B, "b")];
const WILLIAMSON: &[Slot] = &[vector(Role::A, "A"), vector(Role::B, "B")];
const TWO_VECTORS: &[Slot] = &[vector(Role::A, "a"), vector(Role::B, "b")];
const SHU_OSHER: &[Slot] = &[matrix(Role::A, "alpha"), matrix(Role::Second, "beta")];
const ROSENBROCK: &[Slot] =
    &[matrix(Role::A, "alpha"), matrix(Role::Second, "gamma"), vector(Role::B, "b")];
const TRANSFORMED: &[Slot] = &[
    matrix(Role::A, "a"),
    matrix(Role::Second, "C"),
    vector(Role::Gamma, "gamma"),
    vector(Role::B, "m"),
    optional(vector(Role::BHat, "m_hat")),
    optional(vector(Role::BError, "m_error")),
    optional(vector(Role::C, "c")),
];
const KETCHESON: &[Slot] = &[
    vector(Role::A, "gamma1"),
    vector(Role::Second, "gamma2"),
    optional(vector(Role::Third, "gamma3")),
    vector(Role::Delta, "delta"),
    vector(Role::B, "beta"),
];
const NYSTROM: &[Slot] = &[
    vector(Role::Drifts, "c"),
    matrix(Role::A, "A"),
    optional(matrix(Role::Second, "A_prime")),
    vector(Role::B, "b"),
    vector(Role::BPrime, "b_prime"),
    optional(vector(Role::BHat, "b_hat")),
    optional(vector(Role::BError, "b_error")),
    optional(vector(Role::BPrimeHat, "b_prime_hat")),
    optional(vector(Role::BPrimeError, "b_prime_error")),
];
const COMPOSITION: &[Slot] = &[vector(Role::B, "weights")];

/// What may stand beside anything that converts to a Butcher tableau.
const EXTRAS: &[Slot] = &[
    optional(vector(Role::BHat, "b_hat")),
    optional(vector(Role::BError, "b_error")),
    optional(vector(Role::C, "c")),
    optional(matrix(Role::Dense, "b_dense")),
];

pub(super) fn slots(section: Section) -> impl Iterator<Item = &'static Slot> {
    let (own, extras): (&[Slot], &[Slot]) = match section {
        Section::Plain | Section::Explicit | Section::Implicit => (BUTCHER, EXTRAS),
        Section::Williamson => (WILLIAMSON, EXTRAS),
        Section::VanDerHouwen => (TWO_VECTORS, EXTRAS),
        Section::ShuOsher => (SHU_OSHER, EXTRAS),
        Section::Ketcheson => (KETCHESON, EXTRAS),
        Section::Rosenbrock => (ROSENBROCK, EXTRAS),
        Section::Transformed => (TRANSFORMED, &[]),
        Section::Nystrom => (NYSTROM, &[]),
        Section::Splitting => (TWO_VECTORS, &[]),
        Section::Composition => (COMPOSITION, &[]),
    };
    own.iter().chain(extras)
}
