//! Formats of pictures that are not read: how each is known, and what converts it.

use crate::error::Error;

/// ImageMagick's command for a file of one picture.
const MAGICK: &str = "magick FILE out.png";

/// ImageMagick's command for the first picture of several, which in Photoshop's files is the whole.
const MAGICK_FIRST: &str = "magick \"FILE[0]\" out.png";

/// A format that is not read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Foreign {
    name: &'static str,
    /// A command that turns `FILE` into an image that is read.
    command: &'static str,
    /// Whether it holds outlines rather than pixels.
    pub is_drawing: bool,
}

impl Foreign {
    /// For a build without the feature that reads it.
    pub(super) const PDF: Self = Self::drawing("PDF", "pdftoppm -r 300 -png FILE out");

    const RAW: Self = Self::pixels("camera raw", "dcraw -T FILE");

    const fn pixels(name: &'static str, command: &'static str) -> Self {
        Self { name, command, is_drawing: false }
    }

    const fn drawing(name: &'static str, command: &'static str) -> Self {
        Self { name, command, is_drawing: true }
    }

    /// The format of a file that starts with `head`. `text` is that without leading blanks.
    pub(super) fn of(head: &[u8], text: &[u8]) -> Option<Self> {
        Self::of_media(head).or_else(|| Self::of_pixels(head)).or_else(|| Self::of_drawing(text))
    }

    pub fn refusal(self) -> Error {
        let Self { name, command, .. } = self;
        Error::unsupported(format!("the {name} format is not read; convert it with `{command}`"))
    }

    /// An ISO base media file, whose first box lists brands of four letters. A video has none of these.
    fn of_media(head: &[u8]) -> Option<Self> {
        let (size, rest) = head.split_first_chunk()?;
        let end = (u32::from_be_bytes(*size) as usize).min(head.len());
        let brands = head.get(8..end).filter(|_| rest.starts_with(b"ftyp"))?.as_chunks().0;
        let has = |wanted: &[&[u8; 4]]| brands.iter().any(|brand| wanted.contains(&brand));
        let heif = |name| Self::pixels(name, "heif-convert FILE out.png");
        if has(&[b"avif", b"avis"]) {
            Some(Self::pixels("AVIF", "avifdec FILE out.png"))
        } else if has(&[b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx"]) {
            Some(heif("HEIC"))
        } else if has(&[b"crx "]) {
            Some(Self::pixels("Canon CR3 raw", "dcraw_emu -T FILE"))
        } else {
            has(&[b"mif1", b"msf1"]).then(|| heif("HEIF"))
        }
    }

    fn of_pixels(head: &[u8]) -> Option<Self> {
        let at = |offset: usize, mark: &[u8]| {
            head.get(offset..).is_some_and(|rest| rest.starts_with(mark))
        };
        let signed =
            SIGNATURES.iter().find(|(offset, marks, _)| marks.iter().any(|mark| at(*offset, mark)));
        // These have too short a signature, so other fields must make sense with it.
        signed.map(|entry| entry.2).or(match head {
            // The first picture follows 6 bytes of header, and 16 for each picture.
            &[0, 0, 1 | 2, 0, count @ 1..=u8::MAX, 0, ..]
                if at(18, &(6 + 16 * u32::from(count)).to_le_bytes()) =>
            {
                Some(Self::pixels("ICO", MAGICK_FIRST))
            }
            [10, 0 | 2..=5, 0 | 1, 1 | 2 | 4 | 8, ..]
                if matches!(head.get(64..66), Some([0, 1..=4])) =>
            {
                Some(Self::pixels("PCX", MAGICK))
            }
            [1, 0xDA, 0 | 1, 1 | 2, 0, 1..=3, ..] => Some(Self::pixels("SGI", MAGICK)),
            [b'#', b'd', b'e', b'f', ..] if holds(head, b"_width ") && holds(head, b"_bits[]") => {
                Some(Self::pixels("XBM", MAGICK))
            }
            _ => None,
        })
    }

    fn of_drawing(text: &[u8]) -> Option<Self> {
        match text {
            [b'%', b'!', b'P', b'S', ..] | [0xC5, 0xD0, 0xD3, 0xC6, ..] => Some(Self::drawing(
                "PostScript (EPS)",
                "gs -dEPSCrop -r300 -sDEVICE=png16m -dGraphicsAlphaBits=4 -o out.png FILE",
            )),
            [b'<', ..] if holds(text, b"<svg") && !holds(text, b"<html") => {
                Some(Self::drawing("SVG", "rsvg-convert -z 4 -o out.png FILE"))
            }
            _ if text.starts_with(b"\xD7\xCD\xC6\x9A") || text.get(40..44) == Some(b" EMF") => {
                Some(Self::drawing("Windows metafile", "inkscape -d 300 -o out.png FILE"))
            }
            _ => None,
        }
    }
}

/// Where in a file a signature lies, its variants, and the format that has it.
const SIGNATURES: &[(usize, &[&[u8]], Foreign)] = &[
    (0, &[b"\xFF\x0A", b"\0\0\0\x0CJXL "], Foreign::pixels("JPEG XL", "djxl FILE out.png")),
    (0, &[b"\xFF\x4F\xFF\x51", b"\0\0\0\x0CjP  "], Foreign::pixels("JPEG 2000", MAGICK)),
    (0, &[b"II\xBC\x01"], Foreign::pixels("JPEG XR", "JxrDecApp -i FILE -o out.tif")),
    (0, &[b"\x97JB2\r\n\x1A\n"], Foreign::pixels("JBIG2", "jbig2dec -o out.png FILE")),
    (0, &[b"8BPS\0"], Foreign::pixels("Photoshop (PSD)", MAGICK_FIRST)),
    (0, &[b"gimp xcf "], Foreign::pixels("GIMP (XCF)", "magick FILE -flatten out.png")),
    // The name and the content of the first file in a ZIP archive.
    (
        30,
        &[b"mimetypeapplication/x-krita", b"mimetypeimage/openraster"],
        Foreign::pixels("Krita or OpenRaster", "unzip FILE mergedimage.png"),
    ),
    (0, &[b"AT&TFORM"], Foreign::pixels("DjVu", "ddjvu -format=tiff FILE out.tif")),
    (0, &[b"\x76\x2F\x31\x01"], Foreign::pixels("OpenEXR", MAGICK)),
    (0, &[b"#?RADIANCE", b"#?RGBE"], Foreign::pixels("Radiance HDR", MAGICK)),
    (0, &[b"qoif"], Foreign::pixels("QOI", MAGICK)),
    (0, &[b"DDS \x7C\0"], Foreign::pixels("DDS", MAGICK_FIRST)),
    (0, &[b"icns\0"], Foreign::pixels("ICNS", "icns2png -x FILE")),
    (0, &[b"/* XPM */"], Foreign::pixels("XPM", MAGICK)),
    (0, &[b"\x59\xA6\x6A\x95"], Foreign::pixels("Sun raster", MAGICK)),
    (0, &[b"SIMPLE  ="], Foreign::pixels("FITS", MAGICK)),
    (128, &[b"DICM"], Foreign::pixels("DICOM", MAGICK)),
    // Fujifilm, Olympus, Panasonic and Minolta.
    (
        0,
        &[b"FUJIFILMCCD-RAW", b"IIRO\x08", b"IIRS\x08", b"MMOR\0", b"IIU\0", b"\0MRM"],
        Foreign::RAW,
    ),
    // Canon's CR2 and CRW.
    (8, &[b"CR\x02\0", b"APCCDR"], Foreign::RAW),
];

fn holds(bytes: &[u8], word: &[u8]) -> bool {
    bytes.windows(word.len()).any(|window| window == word)
}
