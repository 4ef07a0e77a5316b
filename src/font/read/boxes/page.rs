//! One picture, read as far as it can be without knowing its characters.

use std::path::PathBuf;

use kurbo::Rect;

use super::photo::Photo;
use super::surround::Surround;
use super::written::{self, Writing, Written, quarter_turns};
use super::{clean, find};
use crate::error::Result;
use crate::font::form::code::PageCode;
use crate::font::read::ReadOptions;
use crate::font::read::scans::Scan;
use crate::options::TraceOptions;

pub(super) struct Page {
    pub name: PathBuf,
    /// Whether warnings must say which picture they mean.
    pub is_one_of_many: bool,
    /// If this is our form. Its boxes are then upright and in order.
    pub code: Option<PageCode>,
    /// Each box on the page, and what was written in it. There is at least one.
    pub boxes: Vec<(Rect, Option<Written>)>,
    /// The image's pixels to one of the page's.
    pub scale: f64,
    pub surround: Surround,
    /// How its ink is fitted.
    pub fitting: TraceOptions,
    /// Whether much in its boxes was too faint or soft to be ink.
    pub has_dropped: bool,
}

impl Page {
    pub fn read(Scan { name, image }: Scan, options: &ReadOptions) -> Result<Self> {
        let photo = Photo::new(&image, options.invert == Some(true));
        drop(image);
        let (frames, code) = find::boxes(&photo, options.chars.is_some())?;
        let surround =
            if code.is_none() { Surround::of(&photo, &frames) } else { Surround::default() };
        let cuttings = clean::cuttings(&photo, &frames, code.as_ref());
        let Writing { boxes, fitting, has_dropped } =
            written::separate(&cuttings, options.threshold)?;
        let boxes = frames.iter().map(|frame| frame.rect).zip(boxes).collect();
        Ok(Self {
            name,
            is_one_of_many: false,
            code,
            boxes,
            scale: photo.scale,
            surround,
            fitting,
            has_dropped,
        })
    }

    /// The indices of the boxes in each row, after some clockwise quarter turns.
    pub fn rows(&self, quarters: usize) -> Vec<Vec<usize>> {
        let rect = |index: usize| quarter_turns(quarters).transform_rect_bbox(self.boxes[index].0);
        let mut order: Vec<usize> = (0..self.boxes.len()).collect();
        order.sort_by(|&a, &b| rect(a).center().y.total_cmp(&rect(b).center().y));
        let rows = order
            .chunk_by(|&a, &b| rect(b).center().y < rect(a).center().y + rect(a).height() / 3.0);
        let sorted = |row: &[usize]| {
            let mut row = row.to_vec();
            row.sort_by(|&a, &b| rect(a).x0.total_cmp(&rect(b).x0));
            row
        };
        rows.map(sorted).collect()
    }

    /// Turns the page clockwise, and puts its boxes in the order in which they are then read.
    pub fn turn(&mut self, quarters: usize) {
        let order = self.rows(quarters).concat();
        let turned = |index: usize| {
            let (rect, written) = &mut self.boxes[index];
            let written = written.take().map(|written| written.turned(quarters));
            (quarter_turns(quarters).transform_rect_bbox(*rect), written)
        };
        self.boxes = order.into_iter().map(turned).collect();
    }

    /// A warning about this page.
    pub fn says(&self, warning: &str) -> String {
        match self.is_one_of_many {
            true => format!("in {}, {warning}", self.name.display()),
            false => warning.into(),
        }
    }
}
