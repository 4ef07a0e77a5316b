//! A page as it is seen: cropped, turned, and measured in points from its top left corner.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use hayro::hayro_interpret::{
    Context, Device, InterpreterCache, InterpreterSettings, TransformExt, interpret_page,
};
use hayro::hayro_syntax::page::Page;
use kurbo::{Affine, Size};

pub(super) struct PdfSheet<'a> {
    pub page: &'a Page<'a>,
    pub size: Size,
    /// From the page's own coordinates to the sheet's.
    pub transform: Affine,
    pub settings: InterpreterSettings,
    /// Set by the settings' callback when hayro cannot read a font or an image.
    fault: Arc<AtomicBool>,
}

impl<'a> PdfSheet<'a> {
    pub fn new(page: &'a Page<'a>) -> Self {
        // Pages over 200 inches long have a larger unit, which hayro does not apply.
        let unit = page.raw().get::<f64>("UserUnit").filter(|&unit| unit > 0.0).unwrap_or(1.0);
        let (width, height) = page.render_dimensions();
        let fault = Arc::new(AtomicBool::new(false));
        let flag = fault.clone();
        let warning_sink = Arc::new(move |_| flag.store(true, Ordering::Relaxed));
        let settings = InterpreterSettings { warning_sink, ..InterpreterSettings::default() };
        let size = Size::new(width.into(), height.into()) * unit;
        let transform = page.initial_transform(true).to_kurbo().then_scale(unit);
        Self { page, size, transform, settings, fault }
    }

    /// Tells a device all that is on the page.
    pub fn show(&self, device: &mut impl Device<'a>) {
        let (cache, settings) = (InterpreterCache::new(), self.settings.clone());
        let mut context =
            Context::new(self.transform, self.size.to_rect(), &cache, self.page.xref(), settings);
        interpret_page(self.page, &mut context, device);
    }

    /// Whether a font or an image could not be read since this was last asked.
    pub fn take_fault(&self) -> bool {
        self.fault.swap(false, Ordering::Relaxed)
    }
}
