//! Where a curve's own coordinates fall on a page, with y up.

use kurbo::{Affine, Point, Rect, Size};

/// A box in the points' coordinates, and its place on the page at one scale for both axes.
pub(super) struct Viewport {
    pub world: Rect,
    pub page: Rect,
    /// Page units to one of the points'.
    pub scale: f64,
}

impl Viewport {
    /// Shows all of `subject` with `margin` page units round it, on a part of the page that starts
    /// at `corner` and is between the two sizes.
    pub fn new(subject: Rect, margin: f64, corner: Point, [least, most]: [Size; 2]) -> Self {
        let room = most - Size::new(2.0 * margin, 2.0 * margin);
        let scale = (room.width / subject.width()).min(room.height / subject.height());
        let scale = if scale.is_finite() { scale } else { 1.0 };
        let size =
            (subject.size() * scale + Size::new(2.0 * margin, 2.0 * margin)).round().max(least);
        let world = Rect::from_center_size(subject.center(), size / scale);
        Self { world, page: Rect::from_origin_size(corner, size), scale }
    }

    /// The shift comes first, so that points far from the origin keep their digits.
    pub fn place(&self, point: Point) -> Point {
        let offset = (point - self.world.center()) * self.scale;
        self.page.center() + (offset.x, -offset.y)
    }

    pub fn affine(&self) -> Affine {
        Affine::scale_non_uniform(self.scale, -self.scale)
            .then_translate(self.place(Point::ZERO).to_vec2())
    }

    /// Round values from `low` to `high`, some hundred page units apart, each with its label.
    pub fn ticks(&self, low: f64, high: f64) -> Vec<(f64, String)> {
        let rough = 70.0 / self.scale;
        let power = rough.log10().floor() as i32;
        let step =
            [1.0, 2.0, 5.0, 10.0].map(|m| m * 10f64.powi(power)).into_iter().find(|&s| s >= rough);
        let step = step.unwrap_or(rough);
        let decimals = -(step * 1.01).log10().floor() as i32;
        let label = |value: f64| match decimals {
            _ if value == 0.0 => "0".into(),
            -5..=4 => format!("{value:.*}", decimals.max(0) as usize),
            _ => format!(
                "{value:.*e}",
                ((value.abs() * 1.01).log10().floor() as i32 + decimals).clamp(0, 16) as usize
            ),
        };
        let values = (0..32).map(|i| ((low / step).ceil() + f64::from(i)) * step);
        values.take_while(|&value| value <= high).map(|value| (value, label(value))).collect()
    }
}
