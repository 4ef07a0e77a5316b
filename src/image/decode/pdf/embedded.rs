//! The one image of a page, with its own pixels, as it is seen there.

use hayro::hayro_interpret::{Image as Embedded, ImageData, LumaData};
use kurbo::{Affine, Vec2};

use super::sheet::PdfSheet;
use super::stream;
use super::survey::{ImagePlace, PageSurvey};
use crate::error::{ErrorKind, Result};
use crate::image::decode::{ReadOptions, corrupt, dpi, jpeg};
use crate::image::{BLACK, Bits, Image, Pixels, Region, WHITE};
use crate::numeric::units::POINTS_PER_INCH;
use crate::warning::Warning;

/// The JPEG markers of Exif data, of a comment, of a baseline header, and of the coded pixels.
const EXIF: u8 = 0xE1;
const COMMENT: u8 = 0xFE;
const BASELINE: u8 = 0xC0;
const START_OF_SCAN: u8 = 0xDA;

/// `None` if the page has to be drawn after all.
pub(super) fn read(
    sheet: &PdfSheet,
    place: ImagePlace,
    options: &ReadOptions,
) -> Result<Option<Image>> {
    let mut found = None;
    // hayro lends an image only for the length of a call, so the page is gone through again.
    PageSurvey::of(sheet, &mut |index, embedded| {
        if index != place.index {
            return Ok(());
        }
        // Only a fault in this image matters, and none in the fonts of text that is not seen.
        sheet.take_fault();
        let Some(mut image) = decode(embedded)? else { return Ok(()) };
        image.warnings.extend(sheet.take_fault().then_some(Warning::PageIncomplete));
        options.admit(image.width().into(), image.height().into())?;
        let across = f64::from(embedded.width()) / image.width as f64;
        let down = f64::from(embedded.height()) / image.height as f64;
        let transform = place.transform * Affine::scale_non_uniform(across, down);
        found = as_seen(image, ImagePlace { transform, ..place });
        Ok(())
    })?;
    Ok(found)
}

/// Gives an image its resolution, cuts off what does not show, and turns it upright.
fn as_seen(mut image: Image, ImagePlace { transform, visible, .. }: ImagePlace) -> Option<Image> {
    let [a, b, c, d, ..] = transform.as_coeffs();
    let pixel = Vec2::new(a.hypot(b), c.hypot(d));
    image.dpi = Some(dpi(1.0 / pixel.x, 1.0 / pixel.y, POINTS_PER_INCH)?);
    let part = transform.inverse().transform_rect_bbox(visible).round();
    let [x, y, width, height] = [part.x0, part.y0, part.width(), part.height()].map(|px| px as u32);
    if width < image.width() || height < image.height() {
        image = image.cropped(Region { x, y, width, height })?;
    }
    // Exif's orientations, by whether rows and columns run backwards on the sheet.
    let orientation = match a.abs() > b.abs() {
        true => [[1, 4], [2, 3]][usize::from(a < 0.0)][usize::from(d < 0.0)],
        false => [[5, 6], [8, 7]][usize::from(b < 0.0)][usize::from(c < 0.0)],
    };
    Some(image.upright(orientation))
}

/// `None` for an image that is painted with a pattern, or whose mask has other pixels.
fn decode(embedded: &Embedded) -> Result<Option<Image>> {
    if let Some(image) = plain_jpeg(embedded)? {
        return Ok(Some(image));
    }
    let mut image = Err(corrupt("PDF", "the page's image cannot be decoded"));
    match embedded {
        Embedded::Stencil(stencil) => stencil.with_stencil(
            |mask, paint| {
                image = Ok(stream::color(paint).map(|ink| stencilled(mask, ink, embedded)));
            },
            None,
        ),
        Embedded::Raster(raster) => {
            raster.with_rgba(|colors, alpha| image = Ok(colored(colors, alpha, embedded)), None);
        }
    }
    image
}

/// Reads a JPEG as a file of its own is read, since hayro does not say when one is damaged.
fn plain_jpeg(embedded: &Embedded) -> Result<Option<Image>> {
    if !stream::is_plain_jpeg(embedded) {
        return Ok(None);
    }
    let mut file = stream::of(embedded).raw_data().trim_ascii_start().to_vec();
    if !file.starts_with(&[0xFF, 0xD8]) {
        return Ok(None);
    }
    let mut at = 2;
    while let Some([0xFF, marker @ ..=0xFE, high, low, data @ ..]) = file.get_mut(at..) {
        match (*marker, data) {
            (START_OF_SCAN, _) => break,
            // The page alone says which way is up.
            (EXIF, _) => *marker = COMMENT,
            // A sheet feeder writes the header before it knows the height.
            (BASELINE, [_, high @ 0, low @ 0, ..]) => {
                [.., *high, *low] = embedded.height().to_be_bytes()
            }
            _ => {}
        }
        at += 2 + usize::from(u16::from_be_bytes([*high, *low]));
    }
    // A header that claims too many pixels is left to hayro, which goes by the size stated for it.
    let max_pixels = u64::from(embedded.width()) * u64::from(embedded.height());
    match jpeg::decode(&file, &ReadOptions { max_pixels, ..ReadOptions::default() }) {
        Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
        image => image.map(Some),
    }
}

fn stencilled(mut mask: LumaData, ink: [u8; 4], embedded: &Embedded) -> Image {
    let (width, height) = (mask.width as usize, full_height(embedded, mask.scale_factors));
    let warnings = complete(&mut mask.data, (width, height), 0, embedded);
    let bits = Bits::from_bytes(width, height, &mask.data, |level| level > 0);
    Image { warnings, ..Image::new(width, height, Pixels::Bilevel(bits, [WHITE, ink])) }
}

fn colored(colors: ImageData, alpha: Option<LumaData>, embedded: &Embedded) -> Option<Image> {
    let (width, height) = (colors.width() as usize, full_height(embedded, colors.scale_factors()));
    let (mut data, channels) = match colors {
        ImageData::Luma(grey) => (grey.data, 1),
        ImageData::Rgb(rgb) => (rgb.data, 3),
    };
    let warnings = complete(&mut data, (channels * width, height), u8::MAX, embedded);
    let pixels = if channels == 1 { Pixels::Grey(data) } else { Pixels::Rgb(data) };
    let mut image = Image::new(width, height, pixels);
    if let Some(alpha) = alpha.filter(|alpha| alpha.data.iter().any(|&level| level < u8::MAX)) {
        if (alpha.width, alpha.height) != (image.width(), image.height()) {
            return None;
        }
        image = Image::from_colors(width, height, |x, y| {
            let [r, g, b, _] = image.rgba(x, y);
            [r, g, b, alpha.data[y * width + x]]
        });
    }
    if stream::is_bilevel(stream::of(embedded)) {
        image = packed(&image).unwrap_or(image);
    }
    Some(Image { warnings, ..image })
}

/// The rows that a decoded image should have, given the size of its pixels in the stated ones.
fn full_height(embedded: &Embedded, scale: (f32, f32)) -> usize {
    (embedded.height() as f32 / scale.1).round() as usize
}

/// Fills the rows that an image's data lacks with `blank`, and warns if there are any.
fn complete(
    data: &mut Vec<u8>,
    (row, rows): (usize, usize),
    blank: u8,
    embedded: &Embedded,
) -> Vec<Warning> {
    if let Some(found) = stream::bilevel_rows(stream::of(embedded)) {
        data.truncate(row * found);
    }
    let is_short = data.len() < row * rows;
    data.resize(row * rows, blank);
    Vec::from_iter(is_short.then_some(Warning::Damaged))
}

/// An image with a bit for each pixel, unless it has more than two colours.
fn packed(image: &Image) -> Option<Image> {
    let (width, height, ground) = (image.width, image.height, image.rgba(0, 0));
    let mut colors = (0..height).flat_map(|y| (0..width).map(move |x| image.rgba(x, y)));
    let opposite = if ground == BLACK { WHITE } else { BLACK };
    let figure = colors.find(|&color| color != ground).unwrap_or(opposite);
    let indices = image
        .plane(|color| u8::from(color != ground) + u8::from(color != ground && color != figure));
    (!indices.data.contains(&2)).then(|| {
        let bits = Bits::from_bytes(width, height, &indices.data, |index| index == 1);
        Image::new(width, height, Pixels::Bilevel(bits, [ground, figure]))
    })
}
