//! The pixels that are traced: the part of the image that was asked for, seen square on, at the
//! resolution that it really has.

use std::borrow::Cow;

use imageproc::geometric_transformations::Projection;
use kurbo::{Affine, Point, Rect, Vec2};

use super::sheet::Sheet;
use super::{Hints, Paper, blocks};
use crate::error::{Error, Result};
use crate::image::{Image, Region};
use crate::warning::Warning;

/// A phone's focal length over its picture's diagonal: 26 mm on film of 43 mm.
pub(crate) const FOCAL_LENGTH: f64 = 0.6;

pub(crate) struct View<'a> {
    /// What the drawing's coordinates refer to: the image, or with a paper size its sheet.
    pub page: Cow<'a, Image>,
    /// The pixels to trace, if they are not the page's.
    part: Option<Image>,
    /// From their coordinates to the page's.
    pub placement: Affine,
    /// The part of the page that was asked for.
    pub bounds: Rect,
    /// Whether the pixels were recovered from an enlargement by interpolation, and so are not exact.
    pub is_estimated: bool,
    pub warnings: Vec<Warning>,
}

impl<'a> View<'a> {
    pub fn of(image: &'a Image, hints: Hints) -> Result<Self> {
        let (page, placement) = (Cow::Borrowed(image), Affine::IDENTITY);
        let mut view = Self {
            page,
            part: None,
            placement,
            bounds: Rect::ZERO,
            is_estimated: false,
            warnings: Vec::new(),
        };
        if let Some(region) = hints.region {
            view.crop(region)?;
        }
        if let Paper::Size(a, b) = hints.paper {
            view.rectify(a.min(b), a.max(b))?;
        }
        view.bounds = view.frame();
        if !hints.full_size && hints.range.is_none() && !matches!(hints.paper, Paper::Size(..)) {
            view.undo_enlargement();
        }
        Ok(view)
    }

    pub fn pixels(&self) -> &Image {
        self.part.as_ref().unwrap_or(&self.page)
    }

    /// Where the pixels lie on the page.
    pub fn frame(&self) -> Rect {
        let (width, height) = (self.pixels().width as f64, self.pixels().height as f64);
        self.placement.transform_rect_bbox(Rect::new(0.0, 0.0, width, height))
    }

    fn crop(&mut self, region: Region) -> Result<()> {
        let (Region { x, y, .. }, image) = (region, self.pixels());
        self.part = Some(image.cropped(region).ok_or_else(|| {
            let (width, height) = (image.width, image.height);
            Error::option(format!(
                "the region starts at {x},{y}, outside the image of {width} x {height} pixels"
            ))
        })?);
        self.placement *= Affine::translate((f64::from(x), f64::from(y)));
        Ok(())
    }

    /// Makes the page the sheet, whose sides are given in millimetres.
    fn rectify(&mut self, short: f64, long: f64) -> Result<()> {
        let image = self.pixels();
        let none = |cause: &str| Error::input(format!("no sheet of paper was found{cause}"));
        let sheet = Sheet::find(image, true).ok_or_else(|| {
            none("; --paper needs one that lies on a darker or coloured surface. For a flat scan, use --dpi or --width")
        })?;
        let cut_off = || none(" whole; --paper needs all four of its sides in the picture");
        let corners = sheet.corners().ok_or_else(cut_off)?;
        let whole = Vec2::new(self.page.width as f64, self.page.height as f64);
        let is_wide =
            aspect(corners.map(|at| self.placement * at - whole / 2.0), whole.hypot()) > 1.0;
        let millimetres = if is_wide { Vec2::new(long, short) } else { Vec2::new(short, long) };
        // As many pixels as the sheet has in the photograph, so that none of its detail is lost.
        let area = (corners[2] - corners[0]).cross(corners[3] - corners[1]).abs() / 2.0;
        let area = area.min(2.0 * whole.x * whole.y);
        let size = (millimetres * (area / (short * long)).sqrt()).ceil();
        let from = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)];
        let to = corners.map(|at| ((at.x / whole.x) as f32, (at.y / whole.y) as f32));
        // Solved between unit squares, as imageproc's projections have single precision.
        let source = Projection::scale(whole.x as f32, whole.y as f32)
            * Projection::from_control_points(from, to).ok_or_else(cut_off)?
            * Projection::scale(1.0 / size.x as f32, 1.0 / size.y as f32);
        let mut page = image.warped(size.x as usize, size.y as usize, source);
        page.dpi = Some(Vec2::new(size.x / millimetres.x, size.y / millimetres.y) * 25.4);
        let margin = (1.5 * sheet.margin).min(size.x.min(size.y) / 4.0) as u32;
        let (width, height) = (page.width() - 2 * margin, page.height() - 2 * margin);
        (self.page, self.part, self.placement) = (Cow::Owned(page), None, Affine::IDENTITY);
        self.crop(Region { x: margin, y: margin, width, height })
    }

    fn undo_enlargement(&mut self) {
        let Some(original) = self.pixels().original() else { return };
        let (mut image, mut placement) = (original.image, original.placement);
        if let Some(blocks) = blocks::doubled(&image, original.is_repeated) {
            if original.is_repeated {
                return;
            }
            (image, placement) = (blocks, placement * Affine::scale(0.5));
        }
        (self.part, self.placement) = (Some(image), self.placement * placement);
        self.is_estimated = !original.is_repeated;
        self.warnings.push(Warning::Reduced);
    }
}

/// The width over the height of a rectangle that a camera sees with these corners, measured from
/// the middle of its picture.
fn aspect(corners: [Point; 4], diagonal: f64) -> f64 {
    let [a, b, c, d] =
        corners.map(|at| nalgebra::Vector3::new(at.x, at.y, FOCAL_LENGTH * diagonal));
    // Each corner lies on its ray at the distance that makes opposite sides parallel.
    let distance =
        |own: nalgebra::Vector3<f64>, other| a.cross(&c).dot(other) / own.cross(&c).dot(other);
    (b * distance(b, &d) - a).norm() / (d * distance(d, &b) - a).norm()
}
