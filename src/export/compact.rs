//! SVG path data in as few characters as its grammar allows.

use super::text::push_millionths;

/// Takes absolute commands in millionths, and writes each in the shorter of its two forms. Relative
/// numbers are differences of rounded ones, so they add up exactly.
#[derive(Default)]
pub(super) struct CompactPath {
    tail: Tail,
    start: [i64; 2],
    current: [i64; 2],
    /// The first handle that `S` implies.
    mirrored: [i64; 2],
    /// Room for the absolute form while the two are compared.
    other: String,
}

/// What the next characters may leave out.
#[derive(Clone, Copy, Default)]
struct Tail {
    /// The command that further numbers would repeat.
    implied: Option<char>,
    /// Whether the last number has a decimal point, so that another point starts a new one.
    has_point: bool,
}

impl CompactPath {
    /// Starts the data of another path.
    pub fn restart(&mut self) {
        *self = Self { other: std::mem::take(&mut self.other), ..Self::default() };
    }

    /// Appends a command to the `text` of those before it.
    pub fn push(&mut self, text: &mut String, command: char, numbers: &[i64]) {
        let (current, mirrored) = (self.current, self.mirrored);
        let end = numbers.last_chunk().copied().unwrap_or(self.start);
        // Also the index of the first coordinate, and its axis.
        let (command, numbers, first, axis) = match command {
            'L' if end[1] == current[1] => ('H', &numbers[..1], 0, 0),
            'L' if end[0] == current[0] => ('V', &numbers[1..], 0, 1),
            'C' if numbers[..2] == mirrored => ('S', &numbers[2..], 0, 0),
            'A' => ('A', numbers, 5, 0),
            _ => (command, numbers, 0, 0),
        };
        let relative =
            numbers.iter().enumerate().map(|(index, &number)| match index.checked_sub(first) {
                Some(index) => number.saturating_sub(current[(axis + index) % 2]),
                None => number,
            });
        let length = text.len();
        self.other.clear();
        let absolute = self.tail.write(&mut self.other, command, numbers.iter().copied());
        self.tail = self.tail.write(text, command.to_ascii_lowercase(), relative);
        if self.other.len() < text.len() - length {
            text.replace_range(length.., &self.other);
            self.tail = absolute;
        }
        (self.current, self.mirrored) = (end, end);
        match (command, numbers) {
            ('M', _) => self.start = end,
            ('C' | 'S', &[.., x, y, _, _]) => {
                self.mirrored = [(end[0], x), (end[1], y)]
                    .map(|(node, handle)| node.saturating_mul(2).saturating_sub(handle));
            }
            _ => {}
        }
    }
}

impl Tail {
    /// Appends a command, and gives the state after it.
    fn write(self, out: &mut String, command: char, numbers: impl Iterator<Item = i64>) -> Self {
        let (mut after_number, mut has_point) = (self.implied == Some(command), self.has_point);
        if !after_number {
            out.push(command);
        }
        for number in numbers {
            let at = out.len();
            push_millionths(out, number);
            let digits = at + usize::from(number < 0);
            let is_fraction = out[digits..].starts_with("0.");
            if is_fraction {
                out.remove(digits);
            }
            if after_number && number >= 0 && !(is_fraction && has_point) {
                out.insert(at, ' ');
            }
            (after_number, has_point) = (true, out[at..].contains('.'));
        }
        let implied = match command {
            'M' => Some('L'),
            'm' => Some('l'),
            'Z' | 'z' => None,
            _ => Some(command),
        };
        Self { implied, has_point }
    }
}
