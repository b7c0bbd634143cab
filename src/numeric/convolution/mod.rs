//! Runge-Kutta convolution quadrature.
