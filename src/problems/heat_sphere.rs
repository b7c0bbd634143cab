//! The heat equation outside the unit sphere.
