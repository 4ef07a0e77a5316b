//! What a trace guessed or left out.

use std::fmt;

/// Something that was guessed or left out. It prints as a line that names the command's option
/// which changes it; [`TraceOptions`](crate::TraceOptions) has the same options.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Warning {
    /// The drawing is empty.
    NothingTraced,
    /// The image was enlarged, or is very soft or frayed, and was traced at the resolution that it really has.
    Reduced,
    /// A sheet was found on a table, and only the sheet was traced.
    SheetFound,
    /// Ink of several colours was traced as one.
    ColorsFlattened,
    /// Pale lines across the page were taken for ruling.
    RulingDropped,
    /// A chequered ground was taken for transparency.
    ChequerDropped,
    /// Much that stood out from the paper was taken for show-through, stains, dirt or surroundings.
    MarksDropped,
    /// The drawing looked freehand, or most of its tips round, so all were rounded.
    EndsRounded,
    /// All or part of the image is painted or photographic, and was drawn as a poster.
    Poster,
    /// Shading was drawn in flat colours.
    ShadingFlattened,
    /// Partly transparent areas were made opaque or clear.
    OpacityFlattened,
    /// A colour of the palette was not found, so no shape has it.
    ColorUnused,
    /// No one colour lies along most of the frame, so no ground was dropped.
    NoBackground,
    /// Partly transparent shapes were written to EPS or DXF, which have no opacity.
    OpacityUnsupported,
    /// The image is small and its pixels look placed one by one, but it was traced as smooth shapes.
    PixelArt,
    /// Part of the file's data is damaged or missing, and the pixels there were filled in.
    Damaged,
    /// The file states two resolutions, and one was chosen.
    ResolutionsDisagree,
    /// A page of a PDF file is not one scanned image, so it was drawn at a resolution that nobody chose.
    PageDrawn,
    /// A font or an image on a page of a PDF file is missing or unreadable, and was replaced or left out.
    PageIncomplete,
    /// The command shrank the shapes by an offset, and the narrowest of them are gone.
    ShapesVanished,
    /// The command grew the shapes by an offset, and the narrowest of their holes are gone.
    HolesClosed,
    /// Most of the ink is the dots of a dither or a halftone, each of which became a contour.
    Dithered,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NothingTraced => {
                "nothing was traced; --faint keep or --threshold finds fainter ink"
            }
            Self::Reduced => {
                "enlarged, blurred or frayed, so traced at its true resolution; --full-size follows every pixel"
            }
            Self::SheetFound => {
                "traced only the sheet of paper in it; --paper a4 (or its size) gives the true size, \
                 and --paper none traces the whole image"
            }
            Self::ColorsFlattened => "several colours were traced as one; --colors auto keeps them",
            Self::RulingDropped => "ruled lines were dropped; --faint keep keeps them",
            Self::ChequerDropped => "a chequered background was dropped; --faint keep keeps it",
            Self::MarksDropped => "faint, soft or stray marks were dropped; --faint keep keeps them",
            Self::EndsRounded => {
                "the strokes look drawn with round ends, so all were rounded; --ends sharp keeps corners"
            }
            Self::Poster => {
                "painted or photographic parts were drawn as a poster; --colors N sets how many colours it has"
            }
            Self::ShadingFlattened => {
                "shading was drawn in flat colours; --colors auto keeps gradients in a stacked SVG or PDF"
            }
            Self::OpacityFlattened => {
                "partly transparent areas were made opaque or clear; --colors auto keeps their opacity"
            }
            Self::ColorUnused => "a colour given to --palette is nearest to nothing in the image",
            Self::NoBackground => {
                "no one colour lies along most of the frame, so --drop-background dropped nothing"
            }
            Self::OpacityUnsupported => {
                "partly transparent shapes were made opaque, as EPS and DXF have no opacity; SVG and PDF keep it"
            }
            Self::PixelArt => "this looks like pixel art or a code; --fit pixel keeps every square",
            Self::Damaged => {
                "part of its data is damaged or missing, and was filled in; check the result, or leave that part out with --region"
            }
            Self::ResolutionsDisagree => {
                "its JFIF header and its Exif data state different resolutions, and the header's was taken; --dpi sets another"
            }
            Self::PageDrawn => {
                "the page is not one scanned image, so it was drawn at 300 dpi; --dpi sets another resolution"
            }
            Self::PageIncomplete => {
                "a font or an image on the page is missing or unreadable, and was replaced or left out; `pdftoppm -r 300 -png` may draw it"
            }
            Self::ShapesVanished => "shapes narrower than twice the offset are gone; a smaller --offset keeps them",
            Self::HolesClosed => "holes narrower than twice the offset are closed; a smaller --offset keeps them",
            Self::Dithered => {
                "mostly dither or halftone, so every dot became a contour; --despeckle AREA drops the small ones"
            }
        })
    }
}
