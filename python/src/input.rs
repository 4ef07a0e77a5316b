//! The inputs that `punchcut/_inputs.py` hands over.

use std::path::PathBuf;

use punchcut::task::TaskInput;
use punchcut::{Error, Image, PixelBuffer, PixelLayout};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

#[derive(FromPyObject)]
pub enum PyInput {
    Path(PathBuf),
    /// A file's name and its content.
    Bytes(PathBuf, PyBackedBytes),
    /// Rows without padding, in this machine's byte order.
    Pixels {
        width: u32,
        height: u32,
        /// From 1 to 4.
        channels: usize,
        /// Bytes in a sample: 1 or 2 for a whole number, and 4 for a float.
        size: usize,
        data: PyBackedBytes,
        dpi: Option<(f64, f64)>,
    },
}

impl PyInput {
    pub fn read(self) -> Result<TaskInput, Error> {
        let (width, height, channels, size, data, dpi) = match self {
            Self::Path(path) => return Ok(TaskInput::Path(path)),
            Self::Bytes(name, data) => return Ok(TaskInput::Bytes(name, data.to_vec())),
            Self::Pixels { width, height, channels, size, data, dpi } => {
                (width, height, channels, size, data, dpi)
            }
        };
        let layout = match channels {
            1 => PixelLayout::Grey,
            2 => PixelLayout::GreyAlpha,
            3 => PixelLayout::Rgb,
            _ => PixelLayout::Rgba,
        };
        let copy = |buffer: PixelBuffer| {
            Image::from_buffer(width, height, layout, channels * width as usize, buffer)
        };
        let image = match size {
            1 => copy(PixelBuffer::U8(&data)),
            2 => copy(PixelBuffer::U16(&samples(&data, u16::from_ne_bytes))),
            _ => copy(PixelBuffer::F32(&samples(&data, f32::from_ne_bytes))),
        }?;
        Ok(TaskInput::Pixels(match dpi {
            Some((x, y)) => image.with_dpi(x, y)?,
            None => image,
        }))
    }
}

fn samples<T, const N: usize>(data: &[u8], read: fn([u8; N]) -> T) -> Vec<T> {
    data.as_chunks().0.iter().map(|&bytes| read(bytes)).collect()
}
