//! The output formats, and what sets them apart.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Backend {
    Svg,
    Pdf,
    /// PDF on a page of a fixed size.
    PdfPage,
    Eps,
    /// PostScript on a page of a fixed size.
    Ps,
    Dxf,
}

impl Backend {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Pdf | Self::PdfPage => "pdf",
            Self::Eps => "eps",
            Self::Ps => "ps",
            Self::Dxf => "dxf",
        }
    }

    /// Whether the picture is placed on a given page, where otherwise it makes the page.
    pub fn has_fixed_page(self) -> bool {
        matches!(self, Self::PdfPage | Self::Ps)
    }

    /// Whether one file holds several pictures.
    pub fn has_pages(self) -> bool {
        matches!(self, Self::Pdf | Self::PdfPage | Self::Ps)
    }
}
