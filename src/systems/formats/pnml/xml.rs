//! From bytes to an XML tree.

use encoding_rs::Encoding;
use roxmltree::{Document, Error, Node as Element, ParsingOptions};

use crate::base::encoding;
use crate::systems::formats::FormatError;

/// The XML parser recurses once for each level.
const MAX_DEPTH: usize = 200;

/// The text, in the encoding that the XML declaration names, unless the bytes are plainly Unicode:
/// editors save in another encoding and leave the declaration as it was.
pub fn decode(bytes: &[u8]) -> Result<String, FormatError> {
    let Some(name) = declared_encoding(bytes) else { return encoding::decode(bytes) };
    let error = |message| FormatError { line: 1, message };
    let encoding = Encoding::for_label_no_replacement(name.as_bytes()).ok_or_else(|| {
        error(format!("the encoding `{name}` is unknown; save the file as UTF-8"))
    })?;
    let is_unicode = encoding.output_encoding() == encoding_rs::UTF_8;
    if is_unicode || (encoding.is_ascii_compatible() && str::from_utf8(bytes).is_ok()) {
        return encoding::decode(bytes);
    }
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    let text =
        text.ok_or_else(|| error(format!("the file is not in {name}, as this line says it is")))?;
    encoding::decode(text.as_bytes())
}

fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    let declaration =
        bytes.trim_ascii_start().strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    str::from_utf8(declaration).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)
}

/// Blank lines before the declaration, which XML forbids, are moved behind it.
pub fn tidy(text: String) -> String {
    let body = text.trim_start();
    match body.find("?>") {
        Some(end) if body.len() < text.len() && body.starts_with("<?xml") => {
            [&body[..end + 2], &text[..text.len() - body.len()], &body[end + 2..]].concat()
        }
        _ => text,
    }
}

pub fn parse(text: &str) -> Result<Document<'_>, FormatError> {
    check_nesting(text)?;
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    crate::base::budget::on_new_stack(16 << 20, || Document::parse_with_options(text, options))
        .map_err(|error| match error {
            _ if !text.trim_start().starts_with('<') => {
                error_at(text, 0, "this is not XML, so it is no PNML file")
            }
            Error::UnexpectedEndOfStream | Error::UnclosedRootNode | Error::NoRootNode => {
                error_at(text, text.trim_end().len(), "the file ends before its XML is complete")
            }
            _ => FormatError {
                line: error.pos().row as usize,
                message: format!("this is not well-formed XML: {error}"),
            },
        })
}

fn check_nesting(text: &str) -> Result<(), FormatError> {
    let (mut depth, mut offset) = (0usize, 0);
    while let Some(start) = text[offset..].find('<').map(|found| offset + found) {
        let rest = &text[start..];
        let skipped = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")]
            .into_iter()
            .find(|row| rest.starts_with(row.0));
        offset = start + 1;
        if let Some((open, close)) = skipped {
            offset =
                rest[open.len()..].find(close).map_or(text.len(), |end| start + open.len() + end);
        } else if rest.starts_with("<!ENTITY") {
            return Err(error_at(text, start, "XML entities are not read; write their text out"));
        } else if rest.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !is_empty_element(&rest[1..]) {
            depth += 1;
            if depth > MAX_DEPTH {
                let message = format!("elements are nested more than {MAX_DEPTH} deep");
                return Err(error_at(text, start, message));
            }
        }
    }
    Ok(())
}

fn is_empty_element(tag: &str) -> bool {
    let mut quote = None;
    for (index, byte) in tag.bytes().enumerate() {
        match (byte, quote) {
            (b'<', _) => break,
            (b'>', None) => return tag[..index].ends_with('/'),
            (b'"' | b'\'', None) => quote = Some(byte),
            _ if quote == Some(byte) => quote = None,
            _ => {}
        }
    }
    false
}

fn error_at(text: &str, offset: usize, message: impl Into<String>) -> FormatError {
    FormatError { line: text[..offset].matches('\n').count() + 1, message: message.into() }
}

pub fn error(element: Element, message: impl Into<String>) -> FormatError {
    error_at(element.document().input_text(), element.range().start, message)
}

pub fn attribute<'a>(element: Element<'a, '_>, name: &str) -> Result<&'a str, FormatError> {
    let missing =
        || error(element, format!("this <{}> has no `{name}`", element.tag_name().name()));
    element.attribute(name).map(str::trim).ok_or_else(missing)
}

pub fn child<'a, 'input>(element: Element<'a, 'input>, tag: &str) -> Option<Element<'a, 'input>> {
    element.children().find(|child| is(child, tag))
}

pub fn is(element: &Element, tag: &str) -> bool {
    element.tag_name().name() == tag
}
