//! Prepares a URDF's text for its parser.
//!
//! That refuses a whole file for a flaw in a mesh or a simulator's settings, which many makers' files have. And it skips elements that it
//! does not know, so a xacro macro could hide a joint's origin without a sign.

use crate::error::Error;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, Writer};

/// XML may be in UTF-16, and then begins with a mark. Of any other encoding, ASCII has all that a chain needs.
pub fn decode(bytes: &[u8]) -> String {
    let wide = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&rest.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    match bytes {
        [0xff, 0xfe, rest @ ..] => wide(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => wide(rest, u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    }
}

pub fn not_urdf(reason: impl ToString) -> Error {
    Error::NotUrdf { reason: reason.to_string() }
}

/// Only the links' names, and what places and limits the joints.
pub fn kinematics(text: &str) -> Result<String, Error> {
    let (mut reader, mut writer) = (Reader::from_str(text), Writer::new(Vec::new()));
    reader.config_mut().expand_empty_elements = true;
    let at_line = |position: u64, cause: quick_xml::Error| {
        let before = text.bytes().take(position as usize).filter(|&byte| byte == b'\n');
        not_urdf(format!("line {}: {cause}", before.count() + 1))
    };
    let mut open: Vec<BytesStart<'_>> = Vec::new();
    loop {
        let event = match reader.read_event().map_err(|cause| at_line(reader.error_position(), cause))? {
            Event::Start(element) if is_kept(&element, &open)? => {
                open.push(element.clone());
                Event::Start(with_velocity(element))
            }
            Event::Start(element) => {
                reader.read_to_end(element.name()).map_err(|cause| at_line(reader.error_position(), cause))?;
                continue;
            }
            Event::End(end) => Event::End(end),
            Event::Eof => return Err(not_urdf("it has no whole `robot` element")),
            _ => continue,
        };
        let is_last = matches!(event, Event::End(_)) && open.pop().is_some() && open.is_empty();
        writer.write_event(event).map_err(not_urdf)?;
        if is_last {
            return String::from_utf8(writer.into_inner()).map_err(not_urdf);
        }
    }
}

fn is_kept(element: &BytesStart<'_>, open: &[BytesStart<'_>]) -> Result<bool, Error> {
    let wanted: &[&str] = match open {
        [] => &["robot"],
        [_] => &["link", "joint"],
        [_, parent] if parent.name().as_ref() == b"joint" => &["origin", "parent", "child", "axis", "limit", "mimic"],
        _ => return Ok(false),
    };
    let (name, whole) = (element.name(), String::from_utf8_lossy(element));
    let is_wanted = wanted.iter().any(|wanted| wanted.as_bytes() == name.as_ref());
    if whole.starts_with("xacro:") || (is_wanted && (whole.contains("${") || whole.contains("$("))) {
        return Err(Error::Xacro);
    }
    Ok(is_wanted)
}

/// The parser wants a limit's speed, which an arm does not use.
fn with_velocity(mut element: BytesStart<'_>) -> BytesStart<'_> {
    if element.name().as_ref() == b"limit" && matches!(element.try_get_attribute("velocity"), Ok(None)) {
        element.push_attribute(("velocity", "0"));
    }
    element
}
