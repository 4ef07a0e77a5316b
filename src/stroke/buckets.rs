//! Finds the points in a rectangle, among many that do not move.

use kurbo::{Point, Rect, Vec2};

/// Points in horizontal bands, each sorted by x.
pub(super) struct Buckets {
    top: f64,
    /// The height of a band in pixels.
    band: f64,
    bands: Vec<Vec<(Point, usize)>>,
}

impl Buckets {
    /// The points must be finite. It is quickest for rectangles a few times as high as a `band`.
    pub fn new(points: impl Iterator<Item = Point> + Clone, band: f64) -> Self {
        let top = points.clone().map(|point| point.y).fold(f64::INFINITY, f64::min);
        let mut bands: Vec<Vec<(Point, usize)>> = Vec::new();
        for (index, point) in points.enumerate() {
            let row = ((point.y - top) / band) as usize;
            bands.resize(bands.len().max(row + 1), Vec::new());
            bands[row].push((point, index));
        }
        bands.iter_mut().for_each(|band| band.sort_by(|a, b| a.0.x.total_cmp(&b.0.x)));
        Self { top, band, bands }
    }

    /// The points in a rectangle and a few above and below it, each with its index.
    pub fn within(&self, rect: Rect) -> impl Iterator<Item = (Point, usize)> {
        let [first, last] = [rect.y0, rect.y1].map(|y| ((y - self.top) / self.band) as usize);
        self.bands.iter().take(last.saturating_add(1)).skip(first).flat_map(move |band| {
            let start = band.partition_point(|(point, _)| point.x < rect.x0);
            band[start..].iter().copied().take_while(move |(point, _)| point.x <= rect.x1)
        })
    }

    /// The points within a distance of another.
    pub fn around(&self, centre: Point, distance: f64) -> impl Iterator<Item = (Point, usize)> {
        let corner = Vec2::splat(distance);
        self.within(Rect::from_points(centre - corner, centre + corner))
            .filter(move |(point, _)| point.distance_squared(centre) < distance * distance)
    }
}
