//! Converts bitmap fonts to outline fonts.
