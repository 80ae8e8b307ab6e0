//! Reads text as editors, spreadsheets and shells save it.

use encoding_rs::UTF_8;
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// What a reader says where a replacement character matters. In a comment or a title it does not.
pub const NOT_UTF_8: &str = "a character here is not UTF-8: save the file as UTF-8";

/// Why a file gave no text.
#[derive(Debug)]
pub enum TextError {
    /// The file could not be read.
    Io(io::Error),
    /// The file has more bytes than this limit.
    TooLarge(u64),
    /// It has a zero, as binary files do and UTF-16 without its byte-order mark.
    NotText,
}

impl fmt::Display for TextError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::TooLarge(limit) => write!(f, "the file is over the file size limit of {} MiB", limit >> 20),
            Self::NotText => f.write_str("the file is not text in UTF-8, or in UTF-16 with a byte-order mark"),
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
    const LONGEST_LINE: usize = 16 << 20;
    let (mut decoder, mut bytes, mut text) = (UTF_8.new_decoder(), Vec::new(), String::new());
    loop {
        bytes.clear();
        let is_last = input.by_ref().take(BLOCK).read_to_end(&mut bytes).map_err(TextError::Io)? == 0;
        text.reserve(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or_default());
        let _ = decoder.decode_to_string(&bytes, &mut text, is_last);
        // A `\n` may yet follow the last `\r`.
        let lines = text.trim_end_matches('\r').rfind(['\r', '\n']).map_or(0, |at| at + 1);
        let whole = text.drain(..if is_last { text.len() } else { lines });
        output.write_all(plain(whole.as_str())?.as_bytes()).map_err(TextError::Io)?;
        drop(whole);
        if is_last {
            return output.write_all(b"\n").map_err(TextError::Io);
        } else if text.len() > LONGEST_LINE {
            return Err(TextError::NotText);
        }
    }
}

/// Decodes UTF-8, or UTF-16 with its byte-order mark, and ends every line with `\n`. Any other byte becomes a replacement character.
pub fn decode(bytes: &[u8]) -> Result<String, TextError> {
    plain(&UTF_8.decode(bytes).0)
}

fn plain(text: &str) -> Result<String, TextError> {
    const DOS_END_OF_FILE: char = '\u{1a}';
    if text.contains('\0') {
        return Err(TextError::NotText);
    }
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(DOS_END_OF_FILE);
    // The compiler runs this unoptimised, where only these two searches are fast on a start file's megabytes.
    if text.is_ascii() && !text.contains('\r') {
        return Ok(text.to_owned());
    }
    let line_ends = ["\r\r\n", "\r\n", "\r", "\u{85}", "\u{2028}", "\u{2029}"];
    Ok(line_ends.iter().fold(text.to_owned(), |text, end| text.replace(end, "\n")))
}

#[test]
fn every_encoding_gives_the_same_text() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for bytes in [
        "\u{feff}é –1\r\n2\r\x1a".as_bytes().to_vec(),
        utf16("\u{feff}é –1\n2\n", u16::to_le_bytes),
        utf16("\u{feff}é –1\r2\r", u16::to_be_bytes),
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
