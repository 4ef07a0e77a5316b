//! Colour tracing of pictures whose true shapes are known.

mod flat;
mod paints;
mod parts;
mod scene;
mod whole;
