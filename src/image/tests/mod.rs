//! Claims about image files and kernels, and the means to make and compare the files.

mod fax;
mod jpeg;
mod kernels;
mod metadata;
mod tiff;

use super::Image;

/// The size of the picture in `fixtures/files`.
const SIZE: (usize, usize) = (70, 44);

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/fixtures/files/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn read(bytes: &[u8]) -> Image {
    Image::from_bytes(bytes).unwrap()
}

fn pixels(image: &Image) -> Vec<[u8; 4]> {
    (0..image.height).flat_map(|y| (0..image.width).map(move |x| image.rgba(x, y))).collect()
}

/// The largest difference in any channel from the picture in `fixtures/files`.
fn error(image: &Image) -> u8 {
    assert_eq!((image.width, image.height), SIZE);
    let (own, true_pixels) = (pixels(image), pixels(&read(&fixture("picture.png"))));
    let pairs = own.as_flattened().iter().zip(true_pixels.as_flattened());
    pairs.map(|(a, b)| a.abs_diff(*b)).max().unwrap()
}

/// Levels by which JPEG may miss that picture. Red and blue stray from its grey by up to 34 levels
/// across an edge, and subsampling may lose all of that. Quality 95 rounds in steps of up to 12.
const JPEG_ERROR: u8 = 34 + 12;

/// A TIFF tag and its values, which are written as 32 bits each.
type Entry<'a> = (u16, &'a [u32]);

/// A little-endian TIFF file, in which each directory follows what it points to.
struct TiffFile(Vec<u8>);

impl TiffFile {
    fn new() -> Self {
        Self(b"II*\0\0\0\0\0".to_vec())
    }

    /// A file of one page in one strip.
    fn single(size: (usize, usize), strip: &[u8], entries: &[Entry]) -> Vec<u8> {
        let mut file = Self::new();
        file.page(size, strip, entries, 0);
        file.0
    }

    fn put(&mut self, bytes: &[u8]) -> u32 {
        self.0.extend(bytes);
        (self.0.len() - bytes.len()) as u32
    }

    /// Adds an image of one strip and makes it the first. Gives its directory's offset.
    fn page(&mut self, size: (usize, usize), strip: &[u8], entries: &[Entry], next: u32) -> u32 {
        let values = [size.0 as u32, size.1 as u32, self.put(strip), strip.len() as u32];
        let own = [256, 257, 273, 279].into_iter().zip(values.chunks(1));
        let mut entries: Vec<_> = own.chain(entries.iter().copied()).collect();
        entries.sort_unstable();
        let mut directory = (entries.len() as u16).to_le_bytes().to_vec();
        for (tag, values) in entries {
            let bytes: Vec<_> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
            let value = if let &[only] = values { only } else { self.put(&bytes) };
            let words = [u32::from(tag) | 4 << 16, values.len() as u32, value];
            directory.extend(words.map(u32::to_le_bytes).concat());
        }
        directory.extend(next.to_le_bytes());
        let offset = self.put(&directory);
        self.0[4..8].copy_from_slice(&offset.to_le_bytes());
        offset
    }
}
