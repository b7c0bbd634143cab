//! Error tables and their plots.
