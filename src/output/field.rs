//! Pictures of a wave field.
