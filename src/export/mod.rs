//! Writes drawings.
