//! Hands the paths of a page to a writer a batch at a time, so that it never holds more than a few.

use std::io;
use std::ops::Range;

use kurbo::{BezPath, PathEl};
use rayon::prelude::*;

use crate::drawing::Shape;
use crate::outline::Filled;
use crate::output::Sink;
use crate::watch::{self, Meter};

/// The most shapes in a batch. No batch runs on past a multiple of it, so a writer may join as many.
pub(super) const RUN: usize = 256;

/// About the most path elements in a batch: half a millisecond of work, and 100 KB of SVG.
const ELEMENTS: usize = 4096;

/// Batches for each thread that are held as text at once: enough that none waits long for the last.
const WAVE: usize = 8;

/// Consecutive shapes of a page, wherever their paths are kept.
#[derive(Clone, Copy)]
pub(super) enum Paths<'a> {
    Built(&'a [Shape]),
    /// With the paint of all.
    Filled(&'a Filled, &'a Shape),
}

/// Some whole shapes, or some contours of one large shape.
pub(super) struct Batch {
    pub shapes: Range<usize>,
    /// The items of that one shape, which are whole contours.
    slice: Option<Range<usize>>,
    elements: usize,
}

/// What a batch has of one shape.
pub(super) struct Part<'a> {
    pub index: usize,
    /// The paint. Its own path is not to be read.
    pub shape: &'a Shape,
    pub path: &'a BezPath,
    /// Whether it has the shape's first contour, and its last.
    pub starts: bool,
    pub ends: bool,
}

impl<'a> Paths<'a> {
    /// The paths of some `shapes`, or the `filled` ones that the only shape is the paint of.
    pub fn new(shapes: &'a [Shape], filled: Option<&'a Filled>) -> Self {
        match (filled, shapes) {
            (Some(filled), [paint]) => Self::Filled(filled, paint),
            _ => Self::Built(shapes),
        }
    }

    /// The number of shapes.
    pub fn count(self) -> usize {
        match self {
            Self::Built(shapes) => shapes.len(),
            Self::Filled(filled, _) => filled.count(),
        }
    }

    /// The paint of a shape.
    pub fn shape(self, index: usize) -> &'a Shape {
        match self {
            Self::Built(shapes) => &shapes[index],
            Self::Filled(_, paint) => paint,
        }
    }

    /// What a shape is kept as: the elements of its path, or its contours.
    fn items(self, index: usize) -> Range<usize> {
        match self {
            Self::Built(shapes) => 0..shapes[index].path.elements().len(),
            Self::Filled(filled, _) => filled.contours(index),
        }
    }

    /// About how many elements some items make.
    fn elements(self, items: Range<usize>) -> usize {
        match self {
            Self::Built(_) => items.len(),
            Self::Filled(filled, _) => items.map(|contour| filled.size(contour)).sum(),
        }
    }

    fn starts_contour(self, index: usize, item: usize) -> bool {
        match self {
            Self::Built(shapes) => matches!(shapes[index].path.elements()[item], PathEl::MoveTo(_)),
            Self::Filled(..) => true,
        }
    }

    /// The path of some items of a shape, which is built in `room` if need be.
    fn path<'b>(self, index: usize, items: Range<usize>, room: &'b mut BezPath) -> &'b BezPath
    where
        'a: 'b,
    {
        match self {
            Self::Built(shapes) if items == self.items(index) => return &shapes[index].path,
            Self::Built(shapes) => {
                *room = shapes[index].path.elements()[items].iter().copied().collect()
            }
            Self::Filled(filled, _) => filled.build(items, room),
        }
        room
    }

    /// The batches in order. Unless it `may_cut`, each is a whole [`RUN`] of shapes.
    pub fn batches(self, may_cut: bool) -> Vec<Batch> {
        let most = if may_cut { ELEMENTS } else { usize::MAX };
        let mut batches: Vec<Batch> = Vec::new();
        for index in 0..self.count() {
            watch::check();
            let (items, shapes) = (self.items(index), index..index + 1);
            let elements = self.elements(items.clone());
            match batches.last_mut() {
                _ if elements > most => self.cut(index, &mut batches),
                Some(last) if index % RUN > 0 && last.slice.is_none() && last.elements < most => {
                    (last.shapes.end, last.elements) = (shapes.end, last.elements + elements);
                }
                _ => batches.push(Batch { shapes, slice: None, elements }),
            }
        }
        batches
    }

    /// Adds the batches of one large shape.
    fn cut(self, index: usize, batches: &mut Vec<Batch>) {
        let items = self.items(index);
        let (mut start, mut elements) = (items.start, 0);
        for end in items.start + 1..=items.end {
            elements += self.elements(end - 1..end);
            if end == items.end || elements >= ELEMENTS && self.starts_contour(index, end) {
                watch::check();
                batches.push(Batch { shapes: index..index + 1, slice: Some(start..end), elements });
                (start, elements) = (end, 0);
            }
        }
    }

    /// Calls `visit` with each part of a batch.
    pub fn each_part(self, batch: &Batch, mut visit: impl FnMut(Part)) {
        let mut room = BezPath::new();
        for index in batch.shapes.clone() {
            watch::check();
            let all = self.items(index);
            let items = batch.slice.clone().unwrap_or(all.clone());
            let (starts, ends) = (items.start == all.start, items.end == all.end);
            let path = self.path(index, items, &mut room);
            visit(Part { index, shape: self.shape(index), path, starts, ends });
        }
    }

    /// The last contour before a batch, if the shapes from the one with the index `first` have any.
    pub fn contour_before(self, batch: &Batch, first: usize) -> Option<BezPath> {
        (first..=batch.shapes.start).rev().find_map(|index| {
            let mut items = self.items(index);
            if index == batch.shapes.start {
                items.end = batch.slice.as_ref()?.start;
            }
            let start = items.clone().rfind(|&item| self.starts_contour(index, item))?;
            Some(self.path(index, start..items.end, &mut BezPath::new()).clone())
        })
    }
}

impl Batch {
    /// About how many path elements it has.
    pub fn elements(&self) -> usize {
        self.elements
    }
}

/// A file that is being written, and the progress through its paths.
pub(super) struct Stream<'a> {
    out: &'a mut Sink<'a>,
    meter: Meter,
}

impl<'a> Stream<'a> {
    pub fn new(out: &'a mut Sink<'a>, paths: Paths) -> Self {
        let elements = (0..paths.count()).map(|index| paths.elements(paths.items(index)));
        Self { out, meter: Meter::new(if Meter::is_read() { elements.sum() } else { 0 }) }
    }

    pub fn text(&mut self, text: &str) -> io::Result<()> {
        self.out.write_all(text.as_bytes())
    }

    /// Writes the `text` of each batch, which is given with its index. While some are written, the next
    /// are made in parallel.
    pub fn batches(
        &mut self,
        batches: &[Batch],
        text: impl Fn(usize, &Batch) -> String + Sync,
    ) -> io::Result<()> {
        let Self { out, meter } = self;
        let text = |index: usize| {
            meter.advance(batches[index].elements);
            text(index, &batches[index])
        };
        let mut write =
            |texts: &[String]| texts.iter().try_for_each(|text| out.write_all(text.as_bytes()));
        if batches.len() == 1 {
            return write(&[text(0)]);
        }
        let (wave, mut ready) = (WAVE * rayon::current_num_threads(), Vec::new());
        for first in (0..batches.len()).step_by(wave) {
            let next = (first..batches.len().min(first + wave)).into_par_iter().with_max_len(1);
            let written;
            (written, ready) = rayon::join(|| write(&ready), || next.map(text).collect());
            written?;
        }
        write(&ready)
    }
}
