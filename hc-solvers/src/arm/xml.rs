//! Reads the elements of a URDF that place its joints, and passes over the rest. Many makers' files have flaws in a mesh or in a
//! simulator's settings.

use crate::error::Error;
use quick_xml::Reader;
use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesStart, Event};

pub fn not_urdf(reason: impl ToString) -> Error {
    Error::NotUrdf { reason: reason.to_string() }
}

/// A link or a joint with its parts, or one of those.
pub struct Element {
    pub tag: String,
    pub line: usize,
    attributes: Vec<(String, String)>,
    pub parts: Vec<Element>,
}

impl Element {
    pub fn part(&self, tag: &str) -> Option<&Self> {
        self.parts.iter().find(|part| part.tag == tag)
    }

    /// # Errors
    /// If its value is still to be worked out by xacro.
    pub fn attribute(&self, name: &str) -> Result<Option<&str>, Error> {
        let value = self.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str());
        if value.is_some_and(|value| value.contains("${") || value.contains("$(")) {
            Err(Error::Xacro)
        } else {
            Ok(value)
        }
    }
}

pub struct Robot {
    pub elements: Vec<Element>,
    /// Some of xacro's tags stand between them, and may stand for further links and joints.
    pub has_macros: bool,
}

/// Only the links, and the joints with their parts.
pub fn read(text: &str) -> Result<Robot, Error> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let breaks: Vec<usize> = text.match_indices('\n').map(|(position, _)| position).collect();
    let line_at = |position: u64| 1 + breaks.partition_point(|&at| (at as u64) < position);
    let (mut robot, mut depth) = (Robot { elements: Vec::new(), has_macros: false }, 0);
    loop {
        let at_line =
            |position: u64, cause: &dyn std::fmt::Display| not_urdf(format!("line {}: {cause}", line_at(position)));
        let position = reader.buffer_position();
        let start = match reader.read_event().map_err(|cause| at_line(reader.error_position(), &cause))? {
            Event::Start(start) => start,
            Event::End(_) if depth == 1 => return Ok(robot),
            Event::End(_) => {
                depth -= 1;
                continue;
            }
            Event::Eof => return Err(not_urdf("it has no whole `robot` element")),
            _ => continue,
        };
        let tag = String::from_utf8_lossy(start.name().as_ref()).into_owned();
        let (is_macro, is_open) =
            (tag.starts_with("xacro:"), matches!((depth, tag.as_str()), (0, "robot") | (1, "joint")));
        robot.has_macros |= is_macro;
        // A file that still includes others has not been expanded at all.
        if tag == "xacro:include" || (is_macro && depth == 2) {
            return Err(Error::Xacro);
        }
        let siblings = match (depth, tag.as_str()) {
            (1, "link" | "joint") => Some(&mut robot.elements),
            (2, "origin" | "parent" | "child" | "axis" | "limit" | "mimic") => {
                robot.elements.last_mut().map(|joint| &mut joint.parts)
            }
            _ => None,
        };
        if let Some(siblings) = siblings {
            let attributes = attributes(&start).map_err(|cause| at_line(position, &cause))?;
            siblings.push(Element { tag, line: line_at(position), attributes, parts: Vec::new() });
        }
        match is_open {
            true => depth += 1,
            false => _ = reader.read_to_end(start.name()).map_err(|cause| at_line(reader.error_position(), &cause))?,
        }
    }
}

fn attributes(start: &BytesStart<'_>) -> Result<Vec<(String, String)>, quick_xml::Error> {
    let pair = |own: Attribute<'_>| {
        Ok((String::from_utf8_lossy(own.key.as_ref()).into_owned(), own.unescape_value()?.into_owned()))
    };
    start.attributes().map(|own| pair(own?)).collect()
}
