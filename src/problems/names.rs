//! The list of built-in problems.

/// The name and a one-line description of each built-in problem.
pub const MODEL_PROBLEMS: &[(&str, &str)] = &[
    ("heat-dirichlet", "1-D heat equation with moving boundary values (μ = 1/4)"),
    ("heat-neumann", "1-D heat equation with a moving boundary flux (μ = 3/4)"),
    ("wave", "1-D wave equation as a first-order system (μ = 1/2)"),
    ("heat-sphere", "single-layer heat equation on the unit sphere, by convolution quadrature"),
    ("scattering", "2-D sound-hard scattering, by boundary elements and convolution quadrature"),
];
