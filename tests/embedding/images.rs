//! Images from buffers and from the `image` crate.

use image::DynamicImage;
use punchcut::export::{self, ExportOptions, Format};
use punchcut::kurbo::{Rect, Shape};
use punchcut::{
    Color, ErrorKind, Image, Mode, Palette, PixelBuffer, PixelLayout, TraceOptions, trace,
};

use crate::{block, levels};

const INK: [u32; 4] = [10, 8, 30, 20];

fn assert_shows_the_block(image: &Image, options: &TraceOptions) {
    let drawing = trace(image, options).unwrap();
    let [shape] = &drawing.shapes[..] else { panic!("{} shapes", drawing.shapes.len()) };
    let Rect { x0, y0, x1, y1 } = shape.path.bounding_box();
    for (found, drawn) in [x0, y0, x1, y1].into_iter().zip(INK) {
        assert!((found - f64::from(drawn)).abs() < 0.05, "{found} is not {drawn}");
    }
}

#[test]
fn the_padding_of_a_row_is_no_ink_and_the_last_row_needs_none() {
    let mut padded: Vec<u8> =
        levels(40, 30, INK).chunks(40).flat_map(|row| [row, &[0; 8]].concat()).collect();
    padded.truncate(padded.len() - 8);
    let image =
        Image::from_buffer(40, 30, PixelLayout::Grey, 48, PixelBuffer::U8(&padded)).unwrap();
    assert_shows_the_block(&image, &TraceOptions::default());
}

#[test]
fn blue_comes_first_in_bgr() {
    let pixel = |level: &u8| if *level == 0 { [200, 60, 20, 255] } else { [255; 4] };
    for (layout, channels) in [(PixelLayout::Bgr, 3), (PixelLayout::Bgra, 4)] {
        let samples: Vec<u8> = levels(40, 30, INK)
            .iter()
            .flat_map(|level| pixel(level).into_iter().take(channels))
            .collect();
        let image =
            Image::from_buffer(40, 30, layout, 40 * channels, PixelBuffer::U8(&samples)).unwrap();
        let mut options = TraceOptions::default();
        options.mode = Mode::Color(Palette::Auto);
        let top = trace(&image, &options).unwrap().shapes.pop().unwrap();
        assert_eq!(top.color, Color { r: 20, g: 60, b: 200 });
    }
}

#[test]
fn a_range_is_in_the_units_of_a_deep_buffer() {
    let heights: Vec<u16> =
        levels(40, 30, INK).iter().map(|&level| if level == 0 { 1200 } else { 1000 }).collect();
    let floats: Vec<f32> = heights.iter().map(|&height| height.into()).collect();
    let mut options = TraceOptions::default();
    options.range = Some((1100.0, 1300.0));
    for buffer in [PixelBuffer::U16(&heights), PixelBuffer::F32(&floats)] {
        assert_shows_the_block(
            &Image::from_buffer(40, 30, PixelLayout::Grey, 40, buffer).unwrap(),
            &options,
        );
    }
}

#[test]
fn every_type_of_dynamic_image_shows_the_same_shape() {
    let grey = DynamicImage::from(image::GrayImage::from_raw(40, 30, levels(40, 30, INK)).unwrap());
    let all: [DynamicImage; 10] = [
        grey.to_luma8().into(),
        grey.to_luma_alpha8().into(),
        grey.to_rgb8().into(),
        grey.to_rgba8().into(),
        grey.to_luma16().into(),
        grey.to_luma_alpha16().into(),
        grey.to_rgb16().into(),
        grey.to_rgba16().into(),
        grey.to_rgb32f().into(),
        grey.to_rgba32f().into(),
    ];
    for image in &all {
        assert_shows_the_block(&image.try_into().unwrap(), &TraceOptions::default());
    }
}

#[test]
fn a_resolution_gives_the_true_size() {
    let image = block(40, 30, INK).with_dpi(254.0, 127.0).unwrap();
    let drawing = trace(&image, &TraceOptions::default()).unwrap();
    let svg = String::from_utf8(
        export::to_bytes(&drawing, Format::Svg, &ExportOptions::default()).unwrap(),
    )
    .unwrap();
    assert!(svg.contains(r#"width="4mm" height="6mm""#), "{svg}");
    for dpi in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(
            block(40, 30, INK).with_dpi(dpi, 96.0).unwrap_err().kind(),
            ErrorKind::InvalidOption
        );
    }
}

#[test]
fn a_buffer_that_cannot_be_the_image_is_refused() {
    let grey = |width, height, stride, buffer| {
        Image::from_buffer(width, height, PixelLayout::Grey, stride, buffer)
            .unwrap_err()
            .to_string()
    };
    assert!(grey(0, 2, 0, PixelBuffer::U8(&[])).contains("no pixels"));
    assert!(grey(3, 2, 2, PixelBuffer::U8(&[0; 9])).contains("the stride is 2"));
    assert!(grey(3, 2, 4, PixelBuffer::U8(&[0; 6])).contains("take 7 samples, but there are 6"));
    assert!(grey(3, 3, usize::MAX, PixelBuffer::U8(&[0; 6])).contains("but there are 6"));
    assert!(grey(2, 2, 2, PixelBuffer::F32(&[0.0, 0.0, f32::NAN, 0.0])).contains("pixel (0, 1)"));
}
