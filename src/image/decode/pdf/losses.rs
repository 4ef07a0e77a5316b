//! What a page calls for and its file lacks. hayro skips or replaces these in silence.

use std::collections::HashSet;

use hayro::hayro_syntax::content::TypedIter;
use hayro::hayro_syntax::content::ops::TypedInstruction;
use hayro::hayro_syntax::object::{Array, Dict, Name, Stream};
use hayro::hayro_syntax::page::{Page, Resources};

/// How the names start of the fonts that every reader has, and that a file need not embed.
const STANDARD_FONTS: [&str; 6] =
    ["Arial", "Courier", "Helvetica", "Symbol", "Times", "ZapfDingbats"];

#[derive(Default)]
pub(super) struct Losses {
    /// Whether some of its content, or an image or a form that it draws, is missing or unreadable.
    pub objects: bool,
    /// Whether it selects a font that is neither embedded nor standard.
    pub fonts: bool,
}

impl Losses {
    pub fn of(page: &Page) -> Self {
        let objects = match page.raw().get::<Array>("Contents") {
            Some(parts) => parts.iter::<Stream>().count() < parts.raw_iter().count(),
            None => page.raw().get_ref("Contents").is_some() && page.page_stream().is_none(),
        };
        let (mut losses, mut seen) = (Self { objects, fonts: false }, HashSet::new());
        let mut forms = losses.check(page.typed_operations(), page.resources());
        while let Some((form, inherited)) = forms.pop() {
            if seen.insert(form.obj_id()) {
                let resources = form.dict().get("Resources").map_or(inherited, Resources::new);
                match form.decoded_data() {
                    Ok(content) => forms.extend(losses.check(TypedIter::new(&content), &resources)),
                    Err(_) => losses.objects = true,
                }
            }
        }
        losses
    }

    /// Goes through some content. Gives the forms that it draws, with the resources that they inherit.
    fn check<'a>(
        &mut self,
        mut content: TypedIter,
        resources: &Resources<'a>,
    ) -> Vec<(Stream<'a>, Resources<'a>)> {
        let (mut forms, mut objects, mut fonts) = (Vec::new(), HashSet::new(), HashSet::new());
        while let Some(operation) = content.next() {
            match operation {
                TypedInstruction::XObject(name) if objects.insert(name.0.to_vec()) => {
                    let object = resources.get_x_object(name.0);
                    let has = |key| object.as_ref().is_some_and(|one| one.dict().contains_key(key));
                    let is_form = has("BBox");
                    self.objects |= !(has("Subtype") && (is_form || has("Width") && has("Height")));
                    forms.extend(object.filter(|_| is_form).map(|form| (form, resources.clone())));
                }
                TypedInstruction::TextFont(name) if fonts.insert(name.0.to_vec()) => {
                    self.fonts |= !resources.get_font(name.0).is_some_and(is_at_hand);
                }
                _ => {}
            }
        }
        forms
    }
}

fn is_at_hand(font: Dict) -> bool {
    let descendant = font.get::<Array>("DescendantFonts").and_then(|fonts| fonts.iter().next());
    let font: Dict = descendant.unwrap_or(font);
    let descriptor = font.get::<Dict>("FontDescriptor").unwrap_or_default();
    let is_standard =
        |name: Name| STANDARD_FONTS.iter().any(|start| name.as_str().starts_with(start));
    ["FontFile", "FontFile2", "FontFile3"].iter().any(|key| descriptor.contains_key(key))
        || font.contains_key("CharProcs")
        || font.get("BaseFont").is_some_and(is_standard)
}
