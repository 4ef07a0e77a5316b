//! The group codes and values that a DXF file is made of.

use std::fmt::{Display, Write};

use kurbo::Point;

use crate::export::text::push_number;

/// Decimals of a millimetre: fine enough to keep the direction of a short handle.
const DECIMALS: u32 = 6;

/// Handles of the objects that others refer to. The rest are numbered from `FIRST_FREE`.
pub(super) const MODEL_SPACE: u32 = 1;
const PAPER_SPACE: u32 = 2;
pub(super) const ROOT_DICTIONARY: u32 = 3;
pub(super) const GROUP_DICTIONARY: u32 = 4;
pub(super) const FIRST_FREE: u32 = 0x10;

pub(super) const SPACES: [(&str, u32); 2] =
    [("*Model_Space", MODEL_SPACE), ("*Paper_Space", PAPER_SPACE)];

/// A run of group codes and their values.
pub(super) struct TagWriter {
    pub text: String,
    pub next_handle: u32,
}

impl TagWriter {
    pub fn tag(&mut self, code: u16, value: impl Display) -> &mut Self {
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{code:3}\n{value}\n");
        self
    }

    pub fn number(&mut self, code: u16, value: f64) -> &mut Self {
        let _ = writeln!(self.text, "{code:3}");
        push_number(&mut self.text, value, DECIMALS);
        self.text.push('\n');
        self
    }

    pub fn point(&mut self, code: u16, point: Point) -> &mut Self {
        self.number(code, point.x).number(code + 10, point.y)
    }

    pub fn handle(&mut self, code: u16, handle: u32) -> &mut Self {
        self.tag(code, format_args!("{handle:X}"))
    }

    fn new_handle(&mut self) -> u32 {
        self.next_handle += 1;
        self.next_handle - 1
    }

    pub fn section(&mut self, name: &str, content: impl FnOnce(&mut Self)) {
        content(self.open(name));
        self.close();
    }

    /// Starts a section.
    pub fn open(&mut self, name: &str) -> &mut Self {
        self.tag(0, "SECTION").tag(2, name)
    }

    /// Ends a section.
    pub fn close(&mut self) {
        self.tag(0, "ENDSEC");
    }

    pub fn entity(&mut self, kind: &str, owner: u32, layer: &str) -> &mut Self {
        let handle = self.new_handle();
        self.tag(0, kind).handle(5, handle).handle(330, owner).tag(100, "AcDbEntity").tag(8, layer)
    }

    /// Writes a symbol table. `fields` adds what follows the name of the record with that index.
    pub fn table(
        &mut self,
        kind: &str,
        class: &str,
        names: &[&str],
        fields: impl Fn(&mut Self, usize),
    ) {
        let table = self.new_handle();
        self.tag(0, "TABLE").tag(2, kind).handle(5, table).handle(330, 0);
        self.tag(100, "AcDbSymbolTable").tag(70, names.len());
        if kind == "DIMSTYLE" {
            self.tag(100, "AcDbDimStyleTable");
        }
        for (index, name) in names.iter().enumerate() {
            let handle = if kind == "BLOCK_RECORD" { SPACES[index].1 } else { self.new_handle() };
            self.tag(0, kind).handle(if kind == "DIMSTYLE" { 105 } else { 5 }, handle);
            self.handle(330, table).tag(100, "AcDbSymbolTableRecord");
            self.tag(100, format_args!("AcDb{class}TableRecord")).tag(2, name);
            fields(self, index);
        }
        self.tag(0, "ENDTAB");
    }
}
