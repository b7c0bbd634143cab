//! What a method does to the stiff modes of a self-adjoint operator.

/// Present if the scheme is defined for a problem with boundary values.
#[derive(Clone, Debug)]
pub(crate) struct Modes {
    /// Whether the non-zero eigenvalues of Q have Re λ > 0.
    pub has_good_spectrum: bool,
    /// The order to which 1 − r vanishes at ∞, or the hypothesis on the negative axis that fails.
    pub damping: Result<usize, &'static str>,
    /// An ℓ whose W_ℓ sets the linear order.
    pub smooth_ell: usize,
    /// Those W_ℓ that can set a rate in the stiff modes, by increasing ℓ. There is at least one.
    pub stiff: Vec<Decay>,
}

/// W_ℓ falls like z^−`order` at ∞.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decay {
    pub ell: usize,
    pub order: usize,
}
