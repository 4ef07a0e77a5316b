//! Goes through a page without drawing it, to find whether all that shows is one image.

use std::collections::HashSet;
use std::panic::resume_unwind;

use hayro::hayro_interpret::font::{Glyph, GlyphRun};
use hayro::hayro_interpret::pattern::Pattern;
use hayro::hayro_interpret::{
    BlendMode, CacheKey, ClipPath, Device, DrawMode, DrawProps, Image, ImageDrawProps, Paint,
    SoftMask,
};
use kurbo::{Affine, BezPath, Rect, Shape, Size};

use super::sheet::PdfSheet;
use super::stream;
use crate::error::{Error, Result};
use crate::image::WHITE;
use crate::limits::MAX_PAGE_STEPS;
use crate::watch;

/// Pixels by which an image may lean over its whole length and still count as square to the page.
const MOST_LEAN: f64 = 0.5;

/// Points by which marks may overhang the image that hides them: writers round to whole points.
const OVERHANG: f64 = 1.0;

/// The share of its bounding box that a clipping path fills if it is a rectangle, but for rounding.
const RECTANGULAR: f64 = 1.0 - 1e-6;

/// Called with each image on the page and its index. An error ends the survey.
type Visitor<'v> = &'v mut dyn FnMut(usize, &Image) -> Result<()>;

/// What a page shows.
#[derive(Default)]
pub(super) struct PageSurvey {
    /// The image, if nothing else shows and it lies square to the page.
    pub scan: Option<ImagePlace>,
    /// How many images are drawn.
    pub images: usize,
    /// The side in points of the largest pixel of any of them.
    pub coarsest: f64,
    /// Whether any text is not marked as invisible.
    pub has_text: bool,
    /// The bounds of all that shows.
    painted: Option<Rect>,
}

/// Where an image lies.
#[derive(Clone, Copy)]
pub(super) struct ImagePlace {
    /// Its place among the images that are drawn.
    pub index: usize,
    /// From its pixels to the sheet.
    pub transform: Affine,
    /// The part of the sheet in which it shows.
    pub visible: Rect,
}

impl PageSurvey {
    pub fn of(sheet: &PdfSheet, visitor: Visitor) -> Result<Self> {
        let mut device = Surveyor {
            survey: Self::default(),
            visitor,
            visited: Ok(()),
            sheet: sheet.size.to_rect(),
            clips: Vec::new(),
            groups: Vec::new(),
            entered: HashSet::new(),
            steps: 0,
        };
        sheet.show(&mut device);
        device.visited.map(|()| device.survey)
    }

    pub fn is_blank(&self) -> bool {
        self.painted.is_none()
    }
}

struct Surveyor<'v> {
    survey: PageSurvey,
    visitor: Visitor<'v>,
    visited: Result<()>,
    sheet: Rect,
    /// For each clip in force, the bounds of what shows through it and those before it, and whether
    /// it fills its own bounds.
    clips: Vec<(Rect, bool)>,
    /// For each open group, pattern, mask or glyph, whether an image in it shows as it is.
    groups: Vec<bool>,
    /// The patterns and masks whose own content has been gone through.
    entered: HashSet<u128>,
    steps: usize,
}

impl<'a> Surveyor<'_> {
    fn step(&mut self) {
        watch::check();
        self.steps += 1;
        if self.steps > MAX_PAGE_STEPS {
            // A device has no other way to stop the interpreter.
            resume_unwind(Box::new(Error::limit(format!(
                "the page is over the limit of {MAX_PAGE_STEPS} paths, glyphs, images and clips; \
                 draw it with `pdftoppm -r 300 -png FILE out`"
            ))));
        }
    }

    fn clipped(&self, bounds: Rect) -> Rect {
        bounds.intersect(self.clips.last().map_or(self.sheet, |clip| clip.0))
    }

    /// Notes that something lies within some bounds.
    fn mark(&mut self, bounds: Rect) {
        self.survey.scan = None;
        self.survey.painted = Some(self.survey.painted.map_or(bounds, |all| all.union(bounds)));
    }

    /// Notes a path or a glyph, unless it cannot be seen.
    fn paint(&mut self, bounds: Rect, props: &DrawProps<'a>) {
        self.step();
        let bounds = self.clipped(props.transform.transform_rect_bbox(bounds));
        let color = stream::color(&props.paint);
        let is_unseen = |color: [u8; 4]| color[3] == 0 || color == WHITE && self.survey.is_blank();
        if bounds.is_zero_area() || color.is_some_and(is_unseen) {
            return;
        }
        if let Paint::Pattern(pattern) = &props.paint
            && let Pattern::Tiling(tiling) = &**pattern
        {
            self.enter(&**tiling, |device| _ = tiling.interpret(device, Affine::IDENTITY));
        }
        self.enter_mask(props.soft_mask.as_ref());
        self.mark(bounds);
    }

    /// Goes once through content that the renderer will interpret, so that it keeps to the limits too.
    fn enter(&mut self, content: &impl CacheKey, interpret: impl FnOnce(&mut Self)) {
        if self.entered.insert(content.cache_key()) {
            self.groups.push(false);
            interpret(self);
            self.groups.pop();
        }
    }

    fn enter_mask(&mut self, mask: Option<&SoftMask<'a>>) {
        if let Some(mask) = mask {
            self.enter(mask, |device| mask.interpret(device));
        }
    }
}

impl<'a> Device<'a> for Surveyor<'_> {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        let reach = match mode {
            DrawMode::Invisible => return,
            DrawMode::Fill(_) => 0.0,
            // A stroke of no width is drawn as a hairline.
            DrawMode::Stroke(pen) | DrawMode::FillAndStroke(_, pen) => {
                pen.line_width.max(f32::EPSILON)
            }
        };
        self.paint(path.control_box().inflate(reach.into(), reach.into()), &props);
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        if matches!(mode, DrawMode::Invisible) {
            return;
        }
        self.survey.has_text = true;
        for glyph in run.glyphs() {
            match &**glyph {
                Glyph::Outline(outline) => {
                    let bounds = outline.outline().control_box();
                    self.paint(glyph.transform().transform_rect_bbox(bounds), &props);
                }
                Glyph::Type3(content) => {
                    self.step();
                    self.groups.push(false);
                    content.interpret(self, props.transform, glyph.transform(), &props.paint);
                    self.groups.pop();
                }
            }
        }
    }

    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        self.step();
        let (index, transform) = (self.survey.images, props.transform);
        self.survey.images += 1;
        if self.visited.is_ok() {
            self.visited = (self.visitor)(index, &image);
        }
        let size = Size::new(image.width().into(), image.height().into());
        let visible = self.clipped(transform.transform_rect_bbox(size.to_rect()));
        if visible.is_zero_area() {
            return;
        }
        // Some scanners put the words that they recognised under the image.
        let hides = |marks| {
            !stream::is_masked(&image) && visible.inflate(OVERHANG, OVERHANG).contains_rect(marks)
        };
        let is_scan = self.survey.painted.is_none_or(hides)
            && self.clips.iter().all(|clip| clip.1)
            && self.groups.iter().all(|&is_plain| is_plain)
            && is_square(transform, size);
        self.mark(visible);
        self.survey.scan = is_scan.then_some(ImagePlace { index, transform, visible });
        self.survey.coarsest = self.survey.coarsest.max(transform.spectral_norm());
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        self.step();
        let bounds = clip.path.bounding_box();
        let filled = clip.path.area().abs() / bounds.area();
        self.clips
            .push((self.clipped(bounds), (RECTANGULAR..=1.0 / RECTANGULAR).contains(&filled)));
    }

    fn pop_clip(&mut self) {
        self.clips.pop();
    }

    fn push_transparency_group(
        &mut self,
        opacity: f32,
        mask: Option<SoftMask<'a>>,
        blend: BlendMode,
        _: bool,
        _: bool,
    ) {
        self.enter_mask(mask.as_ref());
        self.groups.push(opacity >= 1.0 && mask.is_none() && blend == BlendMode::Normal);
    }

    fn pop_transparency_group(&mut self) {
        self.groups.pop();
    }
}

/// Whether the rows and columns of an image of some size run along the sides of the sheet.
fn is_square(transform: Affine, size: Size) -> bool {
    let [a, b, c, d, ..] = transform.as_coeffs().map(f64::abs);
    let fits = |a: f64, b: f64, c: f64, d: f64| {
        b * size.width < MOST_LEAN * d && c * size.height < MOST_LEAN * a
    };
    fits(a, b, c, d) || fits(b, a, d, c)
}
