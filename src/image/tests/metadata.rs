//! What files say of their resolution, their pixels' shape and their alpha.

use kurbo::Vec2;

use super::{TiffFile, fixture, pixels, read};
use crate::warning::Warning;

/// A JPEG with a JFIF unit and densities, and perhaps an EXIF resolution to the inch.
fn jpeg(unit: u8, density: [u16; 2], exif: Option<u32>) -> Vec<u8> {
    let mut file = fixture("baseline.jpg");
    file[13] = unit;
    file[14..18].copy_from_slice(&density.map(u16::to_be_bytes).concat());
    if let Some(dpi) = exif {
        let block = TiffFile::single((1, 1), &[], &[(282, &[dpi])]);
        let length = (block.len() as u16 + 8).to_be_bytes();
        file.splice(20..20, [&[0xFF, 0xE1][..], &length, b"Exif\0\0", &block].concat());
    }
    file
}

/// A TGA of one grey row with these fourth bytes. Its extension area, if it has one, states a type
/// of attributes, and pixels twice as high as they are wide.
fn tga(fourth: &[u8], alpha_bits: u8, attributes: Option<u8>) -> Vec<u8> {
    let mut file = vec![0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, fourth.len() as u8, 0, 1, 0, 32];
    file.push(alpha_bits);
    file.extend(fourth.iter().flat_map(|&byte| [9, 9, 9, byte]));
    if let Some(attributes) = attributes {
        let (offset, mut area) = (file.len() as u64, [0; 495]);
        (area[0], area[1], area[474], area[476], area[494]) = (0xEF, 1, 1, 2, attributes);
        file.extend([&area[..], &offset.to_le_bytes(), b"TRUEVISION-XFILE.\0"].concat());
    }
    file
}

#[test]
fn a_default_resolution_yields_to_a_real_one_and_two_real_ones_are_a_warning() {
    for (unit, jfif, exif, expected, disagree) in [
        (1, 72, 300, 300.0, false),
        (1, 96, 300, 300.0, false),
        (1, 1, 300, 300.0, false),
        (0, 1, 300, 300.0, false),
        (2, 28, 300, 300.0, false),
        (1, 300, 72, 300.0, false),
        (2, 118, 300, 118.0 * 2.54, false),
        (1, 600, 300, 600.0, true),
    ] {
        let image = read(&jpeg(unit, [jfif; 2], Some(exif)));
        assert_eq!(image.dpi(), Some(Vec2::splat(expected)), "{jfif} and {exif}");
        assert_eq!(image.warnings == [Warning::ResolutionsDisagree], disagree);
    }
}

#[test]
fn oblong_pixels_without_a_unit_keep_their_shape() {
    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, 1, 1);
    let unit = png::Unit::Unspecified;
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: 2, yppu: 1, unit }));
    encoder.write_header().unwrap().write_image_data(&[0]).unwrap();
    let mut gif = Vec::new();
    let encoder = image::codecs::gif::GifEncoder::new(&mut gif);
    { encoder }.encode(&[0; 3], 1, 1, image::ExtendedColorType::Rgb8).unwrap();
    gif[12] = 64 / 2 - 15;
    let tiff = TiffFile::single((1, 1), &[0], &[(282, &[200]), (283, &[100]), (296, &[1])]);
    for file in [jpeg(0, [2, 1], None), jpeg(0, [2, 1], Some(72)), png, gif, tiff] {
        assert_eq!(read(&file).dpi(), Some(Vec2::new(96.0, 48.0)));
    }
    assert_eq!(read(&tga(&[255], 8, Some(3))).dpi(), Some(Vec2::new(96.0, 48.0)));
    assert_eq!(read(&jpeg(0, [300, 300], None)).dpi(), None);
}

#[test]
fn a_tga_that_declares_no_alpha_is_opaque_unless_it_plainly_has_a_mask() {
    let mask = [[0; 20], [255; 20]].concat();
    let noise: Vec<_> = (0..40u8).map(|i| i.wrapping_mul(101)).collect();
    for (fourth, alpha_bits, attributes, is_alpha) in [
        (&[0; 40][..], 0, None, false),
        (&noise, 0, None, false),
        (&[0; 40], 8, Some(0), false),
        (&mask, 8, Some(2), false),
        (&mask, 0, None, true),
        (&noise, 8, None, true),
        (&noise, 0, Some(3), true),
    ] {
        let image = read(&tga(fourth, alpha_bits, attributes));
        let alpha: Vec<_> = pixels(&image).iter().map(|pixel| pixel[3]).collect();
        assert_eq!(
            alpha,
            if is_alpha { fourth } else { &[255; 40] },
            "{alpha_bits} {attributes:?}"
        );
    }
}
