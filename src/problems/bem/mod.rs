//! Galerkin boundary elements on polygons.
