//! From bytes as people save them to plain text with `\n` line ends.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, ErrorKind, Result};

/// The most bytes of any file; matrices are the largest.
const MAX_BYTES: u64 = 128 << 20;

pub(crate) fn read_text(path: &Path) -> Result<String> {
    let text = match path.is_dir() {
        true => Err(Error::new(ErrorKind::Io, "this is a folder, and a file is needed here")),
        false => File::open(path).map_err(unreadable).and_then(read_from),
    };
    text.map_err(|error| error.in_file(path.display().to_string()))
}

fn unreadable(cause: std::io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot be read: {cause}"))
}

pub(crate) fn read_from(source: impl Read) -> Result<String> {
    let mut bytes = Vec::new();
    source.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(Error::limit(format!("a file may take {} MiB", MAX_BYTES >> 20)));
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"%PDF") {
        return Err(Error::invalid(
            "this is a spreadsheet, archive or PDF; save the table as CSV or plain text",
        ));
    }
    let text = decode(&bytes);
    match text.find('\0') {
        Some(offset) => {
            Err(Error::invalid("this is not text: it holds a NUL character").at(&text, offset))
        }
        None => Ok(tidy(&text)),
    }
}

fn decode(bytes: &[u8]) -> String {
    if let Some(text) = str::from_utf8(bytes).ok().filter(|text| !text.contains('\0')) {
        return text.strip_prefix('\u{feff}').unwrap_or(text).to_owned();
    }
    // Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character.
    let mostly_zero = |first: usize| {
        let zeros = bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
        4 * zeros > bytes.len()
    };
    let (encoding, mark) =
        Encoding::for_bom(bytes).unwrap_or_else(|| match (mostly_zero(0), mostly_zero(1)) {
            (false, true) => (UTF_16LE, 0),
            (true, false) => (UTF_16BE, 0),
            _ => (UTF_8, 0),
        });
    if encoding != UTF_8 {
        return encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned();
    }
    // All code pages agree on digits, so a wrong guess here can garble a title but not a number.
    // Western text has no long runs of high bytes, and Shift JIS hides backslashes in its pairs.
    let bytes = &bytes[mark..];
    if str::from_utf8(bytes).is_err()
        && bytes.windows(8).any(|run| run.iter().filter(|byte| !byte.is_ascii()).count() >= 6)
        && let Some(text) = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes)
    {
        return text.into_owned();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}

/// Undoes what editors, word processors and chat windows do to text.
pub(crate) fn tidy(text: &str) -> String {
    // Counting goes through many bytes at once, where a search for the first would not.
    let is_unusual = |byte: &u8| !(b' '..=b'~').contains(byte) && !matches!(byte, b'\n' | b'\t');
    if text.bytes().filter(is_unusual).count() == 0 && !text.contains("```") {
        return text.to_owned();
    }
    let has_straight_quotes = text.contains('"');
    let plain = |c: char| match c {
        '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{1a}' => None,
        '\r' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{3000}' => Some(' '),
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(c) - 0xfee0),
        '“' | '”' | '„' if !has_straight_quotes => Some('"'),
        _ => Some(c),
    };
    // A page break on a line of its own must not shift the numbers of the lines.
    let text = without_colours(text).replace("\r\n", "\n").replace("\n\u{c}", "\n");
    let text: String = text.chars().filter_map(plain).collect();
    if !text.contains("```") {
        return text;
    }
    text.split('\n')
        .map(|line| if line.trim_start().starts_with("```") { "" } else { line })
        .collect::<Vec<_>>()
        .join("\n")
}

/// Text that was copied from a terminal may carry its colour codes.
fn without_colours(text: &str) -> String {
    let mut pieces = text.split("\u{1b}[");
    let first = pieces.next().unwrap_or("").to_owned();
    pieces.fold(first, |text, piece| {
        let behind = piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        text + behind.strip_prefix('m').unwrap_or(piece)
    })
}
