//! Writes small PDF files, sound or not.

use std::io::Write;

/// The scan's size in pixels.
pub const SCAN: (usize, usize) = (120, 60);

/// A page that the scan fills at 144 dpi.
pub const PAGE: &str = "/MediaBox [0 0 60 30]";

/// Draws the scan over that page.
pub const PLACED: &str = "q 60 0 0 30 0 0 cm /Scan Do Q";

pub const GREY: &str = "/ColorSpace /DeviceGray /BitsPerComponent 8";

/// The scan shows one bar, which is off both its axes.
fn is_ink(x: usize, y: usize) -> bool {
    (16..56).contains(&x) && (8..24).contains(&y)
}

/// The scan's pixels, with these bytes for each of ink and of paper.
pub fn samples(ink: &[u8], paper: &[u8]) -> Vec<u8> {
    let pixel = |i: usize| if is_ink(i % SCAN.0, i / SCAN.0) { ink } else { paper };
    (0..SCAN.0 * SCAN.1).flat_map(pixel).copied().collect()
}

/// The scan's pixels, with a clear bit for ink.
pub fn bits() -> Vec<u8> {
    samples(&[0], &[1])
        .chunks(8)
        .map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit))
        .collect()
}

/// The scan in the fax coding of Group 4.
pub fn fax() -> Vec<u8> {
    let mut encoder = fax::encoder::Encoder::new(fax::VecWriter::new());
    for y in 0..SCAN.1 {
        let color = |x| if is_ink(x, y) { fax::Color::Black } else { fax::Color::White };
        encoder.encode_line((0..SCAN.0).map(color), SCAN.0 as _).unwrap();
    }
    encoder.finish().unwrap().finish()
}

/// The scan in JBIG2: the page's size, and one generic region in the fax coding (T.88, 7.4.6).
pub fn jbig2() -> Vec<u8> {
    let area = [SCAN.0 as u32, SCAN.1 as u32, 0, 0].map(u32::to_be_bytes).concat();
    let segment = |number: u8, kind: u8, data: &[u8]| {
        [&[0, 0, 0, number, kind, 0, 1][..], &(data.len() as u32).to_be_bytes(), data].concat()
    };
    let (page, region) = ([&area[..], &[0; 3]].concat(), [&area[..], &[0, 1], &fax()].concat());
    [segment(0, 48, &page), segment(1, 38, &region)].concat()
}

pub fn jpeg() -> Vec<u8> {
    let mut file = Vec::new();
    let (pixels, grey) = (samples(&[0], &[255]), image::ExtendedColorType::L8);
    let mut encoder = image::codecs::jpeg::JpegEncoder::new_with_quality(&mut file, 95);
    encoder.encode(&pixels, SCAN.0 as u32, SCAN.1 as u32, grey).unwrap();
    file
}

pub fn deflated(data: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(data).unwrap();
    packer.finish().unwrap()
}

pub fn stream(entries: &str, data: &[u8]) -> Vec<u8> {
    let start = format!("<< {entries} /Length {} >>\nstream\n", data.len());
    [start.as_bytes(), data, b"\nendstream"].concat()
}

/// An image of the scan's size.
pub fn image(entries: &str, data: &[u8]) -> Vec<u8> {
    stream(&format!("/Subtype /Image /Width {} /Height {} {entries}", SCAN.0, SCAN.1), data)
}

pub fn grey_scan() -> Vec<u8> {
    image(GREY, &samples(&[0], &[255]))
}

/// A file with some pages, each of its entries and its content. They can draw `/Scan`, `/Form` with
/// the content `form`, the standard font `/Sans`, and the font `/Rare`, which is not embedded.
pub fn document(pages: &[(&str, &str)], scan: &[u8], form: &str) -> Vec<u8> {
    let kids: Vec<_> = (0..pages.len()).map(|page| format!("{} 0 R", 5 + 2 * page)).collect();
    let font = |name| format!("<< /Type /Font /Subtype /Type1 /BaseFont /{name} >>");
    let tree = format!(
        "<< /Type /Pages /Count {} /Kids [{}] /Resources << /XObject << /Scan 3 0 R /Form 4 0 R >> \
         /Font << /Sans {} /Rare {} >> >> >>",
        pages.len(),
        kids.join(" "),
        font("Helvetica"),
        font("Quirk"),
    );
    let mut objects = vec![
        b"<< /Type /Catalog /Pages 2 0 R >>".to_vec(),
        tree.into_bytes(),
        scan.to_vec(),
        stream("/Subtype /Form /BBox [0 0 60 30]", form.as_bytes()),
    ];
    for (entries, content) in pages {
        let next = objects.len() + 2;
        objects
            .push(format!("<< /Type /Page /Parent 2 0 R /Contents {next} 0 R {entries} >>").into());
        objects.push(stream("", content.as_bytes()));
    }
    let size = objects.len() + 1;
    let (mut file, mut table) =
        (b"%PDF-1.7\n".to_vec(), format!("xref\n0 {size}\n0000000000 65535 f \n"));
    for (object, number) in objects.iter().zip(1..) {
        table += &format!("{:010} 00000 n \n", file.len());
        file.extend([format!("{number} 0 obj\n").as_bytes(), object, b"\nendobj\n"].concat());
    }
    table +=
        &format!("trailer\n<< /Size {size} /Root 1 0 R >>\nstartxref\n{}\n%%EOF\n", file.len());
    [file, table.into_bytes()].concat()
}

/// A file of one page that is this image.
pub fn scanned(scan: &[u8]) -> Vec<u8> {
    document(&[(PAGE, PLACED)], scan, "")
}

/// A file of one page that can draw the grey scan, directly or as `/Form`.
pub fn page(entries: &str, content: &str) -> Vec<u8> {
    document(&[(entries, content)], &grey_scan(), PLACED)
}
