//! The character sets of TeX's text fonts.

/// Codes 0 to 32 of Computer Modern's text fonts. The last is the stroke that makes an ł.
const TEXT_START: &str = "ΓΔΘΛΞΠΣΥΦΨΩﬀﬁﬂﬃﬄıȷ`´ˇ˘¯˚¸ßæœøÆŒØ\u{337}";

/// What the sets without f-ligatures have in their place, from code 11 on.
const ARROWS: &str = "↑↓'¡¿";

/// Codes 0 to 32 of the Cork encoding. The NUL marks the small zero of ‰, which Unicode lacks.
const CORK_START: &str = "`´ˆ˜¨˝˚ˇ˘¯˙¸˛‚‹›“”„«»–—\u{200C}\0ıȷﬀﬁﬂﬃﬄ␣";

/// Codes 128 to 191 of the Cork encoding.
const CORK_ACCENTED: &str = "ĂĄĆČĎĚĘĞĹĽŁŃŇŊŐŔŘŚŠŞŤŢŰŮŸŹŽŻĲİđ§ăąćčďěęğĺľłńňŋőŕřśšşťţűůÿźžżĳ¡¿£";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tex {
    /// OT1, as in cmr10.
    Text,
    /// OT1 with a pound sign for the dollar, as in cmti10.
    Italic,
    /// OT1 without ligatures, as in cmcsc10.
    Unligated,
    /// As in cmtt10: ASCII, with OT1's letters and accents before it.
    Typewriter,
    /// T1, as in the EC fonts.
    Cork,
}

impl Tex {
    /// The set with this name, in lower-case letters and digits alone.
    pub fn named(key: &str) -> Option<Self> {
        Some(match key {
            "tex" | "textext" | "ot1" => Self::Text,
            "textextitalic" => Self::Italic,
            "textextwithoutfligatures" => Self::Unligated,
            "textypewriter" | "textypewritertext" => Self::Typewriter,
            "t1" | "cork" | "extendedtexfontencodinglatin" => Self::Cork,
            _ => return None,
        })
    }

    pub fn decode(self, code: u8) -> Option<char> {
        let nth = |table: &str, first: u8| table.chars().nth(usize::from(code - first));
        Some(match (self, code) {
            (_, b'\'') => '’',
            (_, b'`') => '‘',
            (Self::Cork, 0..=32) => nth(CORK_START, 0).filter(|&c| c != '\0')?,
            (Self::Cork, 127) => '\u{AD}',
            (Self::Cork, 128..=191) => nth(CORK_ACCENTED, 128)?,
            (Self::Cork, 215) => 'Œ',
            (Self::Cork, 223) => 'ẞ',
            (Self::Cork, 247) => 'œ',
            (Self::Cork, 255) => 'ß',
            (Self::Cork, _) => code.into(),
            (_, 128..) => return None,
            (_, 127) => '¨',
            (Self::Unligated | Self::Typewriter, 11..=15) => nth(ARROWS, 11)?,
            (Self::Typewriter, 32) => '␣',
            (_, 0..=32) => nth(TEXT_START, 0)?,
            (Self::Typewriter, _) | (Self::Unligated, b'<' | b'>') => code.into(),
            (Self::Italic, b'$') => '£',
            (_, b'"') => '”',
            (_, b'<') => '¡',
            (_, b'>') => '¿',
            (_, b'\\') => '“',
            (_, b'^') => 'ˆ',
            (_, b'_') => '˙',
            (_, b'{'..=b'~') => nth("–—˝˜", b'{')?,
            _ => code.into(),
        })
    }
}
