//! Ink to ordered sub-pixel samples.
