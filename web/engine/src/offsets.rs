//! The engine counts bytes of UTF-8 within a resource; the editor counts units of UTF-16 in a file.

pub struct Offsets {
    line_starts: Vec<usize>,
    /// Where each character beyond ASCII ends, with how many more bytes than units lie before that.
    surpluses: Vec<(usize, usize)>,
}

impl Offsets {
    /// The editor's lines all end in a line feed alone, so it does not count a carriage return before one.
    pub fn new(text: &str) -> Self {
        let breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        let is_uncounted = |at: usize| text[at..].starts_with("\r\n");
        let wide = text.char_indices().filter(|&(at, c)| !c.is_ascii() || is_uncounted(at));
        let surpluses = wide.scan(0, |surplus, (at, c)| {
            *surplus += if c == '\r' { 1 } else { c.len_utf8() - c.len_utf16() };
            Some((at + c.len_utf8(), *surplus))
        });
        // The engine counts from after a byte-order mark, which pasted text may have.
        let start = text.len() - text.strip_prefix('\u{FEFF}').unwrap_or(text).len();
        Self {
            line_starts: [start].into_iter().chain(breaks).collect(),
            surpluses: surpluses.collect(),
        }
    }

    /// Of a byte of the resource that begins on `line`, from 1.
    pub fn units(&self, line: usize, byte: usize) -> usize {
        let byte = self.line_starts.get(line.saturating_sub(1)).unwrap_or(&0) + byte;
        let before = &self.surpluses[..self.surpluses.partition_point(|(end, _)| *end <= byte)];
        byte - before.last().map_or(0, |(_, surplus)| *surplus)
    }
}

/// The byte, as the engine counts, that so many of the editor's units come to.
pub fn byte_at(text: &str, units: usize) -> usize {
    let mut passed = 0;
    let before = text.chars().take_while(|c| {
        passed += c.len_utf16();
        passed <= units
    });
    let mark = if text.starts_with('\u{FEFF}') { '\u{FEFF}'.len_utf8() } else { 0 };
    before.map(char::len_utf8).sum::<usize>().saturating_sub(mark)
}
