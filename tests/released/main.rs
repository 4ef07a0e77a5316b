//! Programs and scripts written for version 0.1.0 still compile, and still do what they did.
//!
//! Every public item, flag and JSON field of that version is used here, and nothing newer. A change
//! that needs an edit in this folder breaks them.

#[cfg(feature = "cli")]
mod command;
mod curve;
mod export;
mod font;
mod image;
mod inputs;
mod trace;
mod traits;

/// A value of a type that cannot be built by a literal: its default, then changed.
fn with<T: Default>(change: impl FnOnce(&mut T)) -> T {
    let mut value = T::default();
    change(&mut value);
    value
}
