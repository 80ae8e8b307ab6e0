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
    read_until(File::open(path).map_err(TextError::Io)?, limit, None)
}

/// The same from any input. That may be longer if it has the words `end` within the limit, and is then cut there.
pub fn read_until(input: impl Read, limit: u64, end: Option<&str>) -> Result<String, TextError> {
    let mut bytes = Vec::new();
    input.take(limit + 1).read_to_end(&mut bytes).map_err(TextError::Io)?;
    if bytes.len() as u64 <= limit {
        return decode(&bytes);
    }
    let start = |end| Some(decode(&bytes[..limit as usize]).ok()?.split_once(end)?.0.to_owned());
    end.and_then(start).ok_or(TextError::TooLarge(limit))
}

/// Decodes an input of any length, some lines at a time. The last line ends with `\n` too.
pub fn copy(mut input: impl Read, output: &mut impl io::Write) -> Result<(), TextError> {
    const BLOCK: u64 = 1 << 16;
    /// An input with no line end in so many bytes is no table.
    const LONGEST_LINE: u64 = 16 << 20;
    let (mut bytes, mut lead) = (Vec::new(), None::<&[u8]>);
    loop {
        let is_last = input.by_ref().take(BLOCK).read_to_end(&mut bytes).map_err(TextError::Io)? == 0;
        // Each part starts with a line end of the file's own kind, from which `decode` tells the encoding.
        let end = *lead.get_or_insert_with(|| {
            utf16_order(&bytes).map_or(b"\n", |unit| if unit([1, 0]) == 1 { b"\n\0" } else { b"\0\n" })
        });
        let is_end =
            |unit: &[u8]| unit.iter().zip(end).all(|(&own, &of_end)| own == of_end || (own, of_end) == (b'\r', b'\n'));
        let units = || bytes.chunks_exact(end.len());
        let cut = units()
            .zip(units().skip(1))
            .rposition(|(own, next)| is_end(own) && !is_end(next))
            .map_or(0, |at| (at + 1) * end.len());
        let part: Vec<u8> = end.iter().copied().chain(bytes.drain(..if is_last { bytes.len() } else { cut })).collect();
        output
            .write_all(decode(&part)?[1..].trim_start_matches('\u{feff}').trim_start_matches("ï»¿").as_bytes())
            .map_err(TextError::Io)?;
        if is_last {
            return output.write_all(b"\n").map_err(TextError::Io);
        } else if bytes.len() as u64 > LONGEST_LINE {
            return Err(TextError::NotText);
        }
    }
}

fn utf16_order(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    match bytes {
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

/// Decodes UTF-8, UTF-16 or else Windows-1252, drops byte-order marks, and ends every line with `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, TextError> {
    let text = match utf16_order(bytes) {
        Some(unit) => utf16(bytes, unit)?,
        None => str::from_utf8(bytes).map_or_else(|_| windows_1252(bytes), str::to_owned),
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

#[test]
fn a_long_input_is_decoded_in_parts_as_it_is_whole() {
    let text = format!("\u{feff}{}last", "é,–1\r\n\u{a0a}2\r".repeat(20_000));
    let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for bytes in [text.as_bytes().to_vec(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
        let mut copied = Vec::new();
        copy(&bytes[..], &mut copied).unwrap();
        assert!(copied == (decode(&bytes).unwrap() + "\n").as_bytes());
    }
}
