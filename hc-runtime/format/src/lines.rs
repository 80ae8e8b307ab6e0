//! Reads a text file whose lines are each a key and a value, between a title and a checksum.

/// What is wrong with such a file, whichever kind it is.
#[derive(Clone, Copy, Debug)]
pub enum Flaw {
    OtherKind,
    NewerVersion(u32),
    CutShort,
    DamagedLine(usize),
    WrongChecksum,
}

/// The numbered lines that are still to be read, the last one first. Blank lines are left out.
pub struct Lines<'a> {
    rest: Vec<(usize, &'a str)>,
    pub version: u32,
}

impl<'a> Lines<'a> {
    pub fn after_title(text: &'a str, title: &str, newest: u32) -> Result<Self, Flaw> {
        if title.starts_with(text.trim()) {
            return Err(Flaw::CutShort);
        }
        if !text.trim_start().starts_with(title) {
            return Err(Flaw::OtherKind);
        }
        let mut rest: Vec<_> = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty()).collect();
        rest.reverse();
        let mut lines = Self { rest, version: 0 };
        match lines.field(title, |version| version.parse().ok().filter(|&version| version > 0))? {
            version if version > newest => Err(Flaw::NewerVersion(version)),
            version => Ok(Self { version, ..lines }),
        }
    }

    pub fn is_at(&self, key: &str) -> bool {
        self.rest.last().is_some_and(|(_, text)| text.starts_with(key))
    }

    /// Reads the next line, which must be `key` and then a value.
    pub fn field<T>(&mut self, key: &str, read: impl FnOnce(&str) -> Option<T>) -> Result<T, Flaw> {
        let (line, text) = self.rest.pop().ok_or(Flaw::CutShort)?;
        let is_complete_ending = text.starts_with("checksum") && text.len() >= "checksum 0123456789abcdef".len();
        let is_cut = self.rest.is_empty() && !is_complete_ending;
        let flaw = if is_cut { Flaw::CutShort } else { Flaw::DamagedLine(line) };
        text.strip_prefix(key).and_then(|value| read(value.trim_start())).ok_or(flaw)
    }

    /// Reads a line of `count` finite numbers, and appends them as little-endian f64.
    pub fn numbers(&mut self, key: &str, count: usize, bytes: &mut Vec<u8>) -> Result<(), Flaw> {
        self.field(key, |words| {
            let finite = |word: &str| word.parse::<f64>().ok().filter(|number| number.is_finite());
            let numbers: Vec<f64> = words.split_ascii_whitespace().map(finite).collect::<Option<_>>()?;
            (numbers.len() == count).then(|| bytes.extend(numbers.into_iter().flat_map(f64::to_le_bytes)))
        })
    }

    pub fn end(mut self, checksum: u64) -> Result<(), Flaw> {
        if self.field("checksum", hexadecimal)? != checksum {
            return Err(Flaw::WrongChecksum);
        }
        self.rest.pop().map_or(Ok(()), |(line, _)| Err(Flaw::DamagedLine(line)))
    }
}

pub fn hexadecimal(digits: &str) -> Option<u64> {
    u64::from_str_radix(digits, 16).ok().filter(|_| digits.len() == 16)
}

/// Writes a line that [`Lines::numbers`] reads back exactly.
pub fn write_numbers(f: &mut std::fmt::Formatter<'_>, key: &str, bytes: &[u8]) -> std::fmt::Result {
    f.write_str(key)?;
    bytes.as_chunks().0.iter().try_for_each(|&number| write!(f, " {:e}", f64::from_le_bytes(number)))?;
    writeln!(f)
}
