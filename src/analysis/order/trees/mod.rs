//! Rooted trees and their order conditions γ(t)·Φ(t) = 1 (Butcher, Numerical Methods for ODEs, §31).

pub(crate) mod colour;
pub(crate) mod space;
pub(crate) mod sweep;
pub(crate) mod tree;

/// Trees are generated up to this order; there are 376,464 of them.
pub(crate) const MAX_TREE_ORDER: usize = 16;
/// For a pair, which has 114,208 conditions up to this order, and for a W-method.
pub(crate) const MAX_COLOURED_ORDER: usize = 9;
/// For a Nyström method whose f depends on the velocity. Its conditions quadruple with each order.
pub(crate) const MAX_VELOCITY_ORDER: usize = 13;
