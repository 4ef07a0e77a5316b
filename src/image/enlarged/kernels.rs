//! The kernels that programs interpolate with.

use std::f64::consts::PI;

/// A kernel's weight at a distance in the original's pixels, and the distance at which it ends.
pub(super) type Kernel = (fn(f64) -> f64, f64);

/// Nearest neighbour, linear, Keys's cubic with a = −½ and −¾, Mitchell's, and Lanczos's.
pub(super) const KERNELS: [Kernel; 6] = [
    (|_| 1.0, 0.5),
    (|x| 1.0 - x, 1.0),
    (|x| cubic(x, 0.0, 0.5), 2.0),
    (|x| cubic(x, 0.0, 0.75), 2.0),
    (|x| cubic(x, 1.0 / 3.0, 1.0 / 3.0), 2.0),
    (
        |x| {
            if x == 0.0 {
                1.0
            } else {
                (PI * x).sin() * (PI * x / 3.0).sin() * 3.0 / (PI * x).powi(2)
            }
        },
        3.0,
    ),
];

/// The cubics of Mitchell and Netravali (1988), times six.
fn cubic(x: f64, b: f64, c: f64) -> f64 {
    if x < 1.0 {
        ((12.0 - 9.0 * b - 6.0 * c) * x + 12.0 * b + 6.0 * c - 18.0) * x * x + 6.0 - 2.0 * b
    } else {
        (2.0 - x).powi(2) * (2.0 * b + 6.0 * c - (b + 6.0 * c) * x)
    }
}
