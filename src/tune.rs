//! Constants that can be overridden while they are being measured.

macro_rules! t {
    ($name:literal, $default:expr) => {{
        static V: std::sync::LazyLock<f64> = std::sync::LazyLock::new(|| {
            std::env::var(concat!("T_", $name)).map_or($default, |v| v.parse().unwrap())
        });
        *V
    }};
}
pub(crate) use t;
pub(crate) fn count(_: usize, _: usize) {}
