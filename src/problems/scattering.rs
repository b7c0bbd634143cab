//! Waves at a sound-hard polygon.
