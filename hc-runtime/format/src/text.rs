//! Reads text as editors, spreadsheets and shells save it.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// Why a file gave no text.
#[derive(Debug)]
pub enum TextError {
    /// The file could not be read.
    Io(io::Error),
    /// The file has more bytes than this limit.
    TooLarge(u64),
    /// The bytes are text in no encoding that we know.
    NotText,
}

impl fmt::Display for TextError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::TooLarge(limit) => write!(f, "the file is over the file size limit of {} MiB", limit >> 20),
            Self::NotText => f.write_str("the file is not text in UTF-8, UTF-16 or a Windows code page"),
        }
    }
}

impl std::error::Error for TextError {}

/// Reads and [`decode`]s a file of at most `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<String, TextError> {
    let mut bytes = Vec::new();
    File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes)).map_err(TextError::Io)?;
    if bytes.len() as u64 > limit {
        return Err(TextError::TooLarge(limit));
    }
    decode(&bytes)
}

/// Decodes UTF-8, UTF-16 or else Windows-1252, drops byte-order marks, and ends every line with `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, TextError> {
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => str::from_utf8(bytes).map_or_else(|_| windows_1252(bytes), str::to_owned),
    };
    if text.contains('\0') {
        return Err(TextError::NotText);
    }
    const DOS_END_OF_FILE: char = '\u{1a}';
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(DOS_END_OF_FILE);
    // The compiler runs this unoptimised, where only these two searches are fast on a start file's megabytes.
    if text.is_ascii() && !text.contains('\r') {
        return Ok(text.to_owned());
    }
    let line_ends = ["\r\r\n", "\r\n", "\r", "\u{85}", "\u{2028}", "\u{2029}"];
    Ok(line_ends.iter().fold(text.to_owned(), |text, end| text.replace(end, "\n")))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, TextError> {
    let (pairs, []) = bytes.as_chunks() else { return Err(TextError::NotText) };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().map_err(|_| TextError::NotText)
}

/// Other Windows code pages agree with this one on digits, signs, spaces and dashes.
fn windows_1252(bytes: &[u8]) -> String {
    const FROM_0X80: &str = "€\u{fffd}‚ƒ„…†‡ˆ‰Š‹Œ\u{fffd}Ž\u{fffd}\
        \u{fffd}‘’“”•–—˜™š›œ\u{fffd}žŸ";
    let unlike_latin_1 = |byte: u8| FROM_0X80.chars().nth(usize::from(byte.checked_sub(0x80)?));
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    bytes.iter().map(|&byte| unlike_latin_1(byte).unwrap_or(char::from(byte))).collect()
}

#[test]
fn every_encoding_gives_the_same_text() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for bytes in [
        "\u{feff}é –1\r\n2\r".as_bytes().to_vec(),
        b"\xe9 \x961\r\n2\n\x1a".to_vec(),
        utf16("\u{feff}é –1\n2\n", u16::to_le_bytes),
        utf16("\u{feff}é –1\r2\r", u16::to_be_bytes),
        utf16("é –1\n2\n", u16::to_le_bytes),
    ] {
        assert_eq!(decode(&bytes).unwrap(), "é –1\n2\n");
    }
    assert!(matches!(decode(b"PK\x03\x04\0\0"), Err(TextError::NotText)));
}
