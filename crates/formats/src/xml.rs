//! One pass over XML. Entities that a file defines are never expanded, and nothing is fetched.

use std::path::Path;

use quick_xml::escape::{resolve_xml_entity, unescape};
use quick_xml::events::{BytesRef, BytesStart, Event};

use crate::InputError;

/// As for JSON.
const DEEPEST: usize = 128;

pub(crate) struct Element {
    /// With no prefix.
    pub(crate) name: String,
    pub(crate) line: u64,
    attributes: Vec<(String, String)>,
    text: String,
}

impl Element {
    pub(crate) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    /// Its own, without that of the elements in it.
    pub(crate) fn text(&self) -> &str {
        self.text.trim()
    }
}

/// Calls `visit` as each element ends, with the elements around it, outermost first.
pub(crate) fn walk(
    path: &Path,
    text: &str,
    mut visit: impl FnMut(&Element, &[Element]) -> Result<(), InputError>,
) -> Result<(), InputError> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().allow_dangling_amp = true;
    let mut open: Vec<Element> = Vec::new();
    let mut line = 1;
    loop {
        let start = reader.buffer_position() as usize;
        let event = reader.read_event().map_err(|cause| {
            InputError::at(path, line, format_args!("this is not well-formed XML: {cause}"))
        })?;
        let mut add = |part: &str| open.last_mut().map(|element| element.text += part);
        match event {
            Event::Text(part) => drop(add(&part)),
            Event::CData(part) => drop(add(&part)),
            Event::GeneralRef(reference) => drop(add(&resolved(&reference))),
            Event::Start(_) if open.len() == DEEPEST => {
                let cause = format_args!("elements nest deeper than the limit of {DEEPEST}");
                return Err(InputError::at(path, line, cause));
            }
            Event::Start(tag) => open.push(element(&tag, line)),
            Event::End(_) => open.pop().map_or(Ok(()), |element| visit(&element, &open))?,
            Event::Eof => break,
            _ => {}
        }
        let read =
            text.as_bytes().get(start..reader.buffer_position() as usize).unwrap_or_default();
        line += read.iter().filter(|&&byte| byte == b'\n').count() as u64;
    }
    open.last().map_or(Ok(()), |Element { name, line, .. }| {
        Err(InputError::at(
            path,
            *line,
            format_args!("<{name:.40}> never ends; is the file cut short?"),
        ))
    })
}

fn element(tag: &BytesStart<'_>, line: u64) -> Element {
    let mut attributes = tag.attributes();
    // Looking for repeats would cost the square of their number.
    attributes.with_checks(false);
    let attributes = attributes.map_while(Result::ok).take(32).map(|attribute| {
        let value =
            unescape(&attribute.value).map_or_else(|_| attribute.value.to_string(), String::from);
        (attribute.key.local_name().into_inner().to_owned(), value)
    });
    let name = tag.local_name().into_inner().to_owned();
    Element { name, line, attributes: attributes.collect(), text: String::new() }
}

/// A character, or one of the five predefined entities. Any other stays as it is written.
fn resolved(reference: &BytesRef<'_>) -> String {
    let character = reference.resolve_char_ref().ok().flatten().map(String::from);
    let predefined = || resolve_xml_entity(reference).map(String::from);
    character.or_else(predefined).unwrap_or_else(|| format!("&{};", &**reference))
}
