//! Opacity and gradients in PDF: graphics states, shading patterns and soft masks.
//!
//! A shading has no opacity. Where that of the stops varies, a second shading in grey is a
//! luminosity mask over the first.

use kurbo::Affine;
use pdf_writer::types::{FunctionShadingType, MaskType};
use pdf_writer::writers::Resources;
use pdf_writer::{Chunk, Name, Rect, Ref};

use super::gradient;
use super::page::bounds;
use crate::drawing::{Gradient, GradientKind, Paint, Shape, Stop};

/// The offset by which stops at one place are parted, as PDF's bounds must rise. It is a hundred
/// steps of single precision, and a tenth of a pixel on the longest ramps.
const LEAST_STEP: f64 = 1e-5;

/// Pixels by which a mask reaches past its shapes, so that it does not cut their soft edges.
const MASK_MARGIN: f64 = 8.0;

/// The patterns and graphics states of one page. Each is named after its object's number.
pub(super) struct PagePaints<'a> {
    file: &'a mut Chunk,
    next: &'a mut Ref,
    /// From pixels to the page's own space, in which a pattern lies whatever the current transform.
    to_points: Affine,
    patterns: Vec<Ref>,
    /// Each state, with its opacity if that is all it sets.
    states: Vec<(Ref, Option<f64>)>,
}

/// The objects that a page's content names.
pub(super) struct Used {
    patterns: Vec<Ref>,
    states: Vec<Ref>,
}

impl<'a> PagePaints<'a> {
    pub fn new(file: &'a mut Chunk, next: &'a mut Ref, to_points: Affine) -> Self {
        Self { file, next, to_points, patterns: Vec::new(), states: Vec::new() }
    }

    /// The operators that set the opacity and any gradient of shapes that are painted alike.
    pub fn select(&mut self, shapes: &[Shape]) -> String {
        let Some(gradient) = &shapes[0].gradient else { return self.constant(shapes[0].opacity) };
        let stops = spanning(gradient);
        let opacity = match stops[0].opacity {
            first if stops.iter().all(|stop| stop.opacity == first) => self.constant(first),
            _ => self.masked(gradient, &stops, shapes),
        };
        let rgb = |Stop { color, .. }: &Stop| [color.r, color.g, color.b].map(|v| v as f32 / 255.0);
        let shading = self.shading(gradient.kind, &stops, rgb);
        let pattern = self.next.bump();
        let matrix = single(self.to_points * gradient.transform);
        self.file.shading_pattern(pattern).shading_ref(shading).matrix(matrix);
        self.patterns.push(pattern);
        match shapes[0].paint {
            Paint::Fill => format!("{opacity}/Pattern cs /{} scn\n", name(pattern)),
            Paint::Stroke { .. } => format!("{opacity}/Pattern CS /{} SCN\n", name(pattern)),
        }
    }

    pub fn finish(self) -> Used {
        Used { patterns: self.patterns, states: self.states.iter().map(|state| state.0).collect() }
    }

    fn constant(&mut self, opacity: f64) -> String {
        if opacity == 1.0 {
            return String::new();
        }
        let known = self.states.iter().find(|state| state.1 == Some(opacity)).map(|state| state.0);
        let state = known.unwrap_or_else(|| {
            let (state, alpha) = (self.next.bump(), opacity as f32);
            self.file.ext_graphics(state).non_stroking_alpha(alpha).stroking_alpha(alpha);
            self.states.push((state, Some(opacity)));
            state
        });
        format!("/{} gs\n", name(state))
    }

    /// A mask lies in the space that is current when it is set, which is the pixels'.
    fn masked(&mut self, gradient: &Gradient, stops: &[Stop], shapes: &[Shape]) -> String {
        let shading = self.shading(gradient.kind, stops, |stop| [stop.opacity as f32]);
        let (mask, state) = (self.next.bump(), self.next.bump());
        let [a, b, c, d, e, f] = single(gradient.transform);
        let content = format!("{a} {b} {c} {d} {e} {f} cm /Opacity sh");
        let area = bounds(shapes).unwrap_or_default().inflate(MASK_MARGIN, MASK_MARGIN);
        let mut form = self.file.form_xobject(mask, content.as_bytes());
        form.bbox(Rect::new(area.x0 as f32, area.y0 as f32, area.x1 as f32, area.y1 as f32));
        form.group().transparency().color_space().device_gray();
        form.resources().shadings().pair(Name(b"Opacity"), shading);
        drop(form);
        self.file.ext_graphics(state).soft_mask().subtype(MaskType::Luminosity).group(mask);
        self.states.push((state, None));
        format!("/{} gs\n", name(state))
    }

    /// A shading in the gradient's unit space, in grey or RGB as `value` has one channel or three.
    fn shading<const N: usize>(
        &mut self,
        kind: GradientKind,
        stops: &[Stop],
        value: impl Fn(&Stop) -> [f32; N],
    ) -> Ref {
        let ramp = |ends: &[Stop]| {
            let id = self.next.bump();
            let mut ramp = self.file.exponential_function(id);
            ramp.domain([0.0, 1.0]).c0(value(&ends[0])).c1(value(&ends[1])).n(1.0);
            id
        };
        let ramps: Vec<Ref> = stops.windows(2).map(ramp).collect();
        let mut function = ramps[0];
        if ramps.len() > 1 {
            function = self.next.bump();
            let mut whole = self.file.stitching_function(function);
            whole.domain([0.0, 1.0]).functions(ramps.iter().copied());
            whole.bounds(stops[1..ramps.len()].iter().map(|stop| stop.offset as f32));
            whole.encode(ramps.iter().flat_map(|_| [0.0, 1.0]));
        }
        let (kind, coords): (_, &[f32]) = match kind {
            GradientKind::Linear => (FunctionShadingType::Axial, &[0.0, 0.0, 1.0, 0.0]),
            GradientKind::Radial => (FunctionShadingType::Radial, &[0.0, 0.0, 0.0, 0.0, 0.0, 1.0]),
        };
        let id = self.next.bump();
        let mut shading = self.file.function_shading(id);
        shading.shading_type(kind).coords(coords.iter().copied());
        shading.function(function).extend([true, true]);
        let space = shading.color_space();
        if N == 1 {
            space.device_gray()
        } else {
            space.device_rgb()
        }
        id
    }
}

impl Used {
    /// Whether anything on the page is partly transparent.
    pub fn has_transparency(&self) -> bool {
        !self.states.is_empty()
    }

    /// Names the objects in the page's resources.
    pub fn list(&self, mut resources: Resources) {
        for (kind, objects) in [("Pattern", &self.patterns), ("ExtGState", &self.states)] {
            if !objects.is_empty() {
                let mut names = resources.insert(Name(kind.as_bytes())).dict();
                for &object in objects {
                    names.pair(Name(name(object).as_bytes()), object);
                }
            }
        }
    }
}

fn name(object: Ref) -> String {
    format!("R{}", object.get())
}

fn single(transform: Affine) -> [f32; 6] {
    transform.as_coeffs().map(|value| value as f32)
}

/// The stops with one at 0 and one at 1, and no two at one offset.
fn spanning(gradient: &Gradient) -> Vec<Stop> {
    let mut stops: Vec<Stop> = gradient::stops(gradient).collect();
    let (first, last) = (stops[0], stops[stops.len() - 1]);
    stops.splice(..0, (first.offset > 0.0).then_some(Stop { offset: 0.0, ..first }));
    stops.extend((last.offset < 1.0).then_some(Stop { offset: 1.0, ..last }));
    if stops.windows(2).any(|pair| pair[1].offset - pair[0].offset < LEAST_STEP) {
        let length = 1.0 + (stops.len() - 1) as f64 * LEAST_STEP;
        for (index, stop) in stops.iter_mut().enumerate() {
            stop.offset = (stop.offset + index as f64 * LEAST_STEP) / length;
        }
    }
    stops
}
