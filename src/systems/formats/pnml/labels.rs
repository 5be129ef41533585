//! What the labels of a PNML object say, in the forms that editors write.

use roxmltree::{NS_XML_URI, Node as Element};

use super::xml::{attribute, child, error, is};
use super::{ONLY_PLAIN, Read};
use crate::systems::formats::FormatError;

/// The most tokens in a marking, and the greatest weight of an arc.
const MAX_COUNT: u64 = u32::MAX as u64;

pub fn id<'a>(element: Element<'a, '_>) -> Read<&'a str> {
    attribute(element, "id")
}

/// Tina numbers its nodes, and has their meaning in a `label`. What other editors mean by a label
/// is not known, so there it only replaces a name such as `t3`.
pub fn name(element: Element) -> Read<String> {
    let name = value(element, "name").filter(|name| !name.is_empty());
    let name = name.map_or_else(|| id(element).map(String::from), Ok)?;
    let Some(label) = label(element) else { return Ok(name) };
    let is_tinas =
        |it: Element| is(&it, "net") && it.attribute("type").unwrap_or("").contains("/tina/");
    let is_number = name.trim_start_matches(['p', 'P', 't', 'T']).parse::<u64>().is_ok();
    let is_replaced = is_number || name == id(element)? || element.ancestors().any(is_tinas);
    Ok(if is_replaced { label } else { name })
}

fn label(element: Element) -> Option<String> {
    value(element, "label").filter(|label| !label.is_empty())
}

/// About the label of a place, transition or arc, unless that is its name.
pub fn unread_label(element: Element) -> Option<FormatError> {
    let label = label(element)?;
    let message = match element.tag_name().name() {
        "arc" => format!("the `label` of an arc, here `{label}`, is not read"),
        kind @ ("place" | "transition") => {
            let name = name(element).ok().filter(|name| *name != label)?;
            format!("this {kind} is called by its name `{name}`, not by its `label` `{label}`")
        }
        _ => return None,
    };
    Some(error(element, message))
}

/// In any of the forms `<tag><text>`, `<tag><value>`, `<tag value="…">`, `<tag>` and `tag="…"`.
pub fn value(element: Element, tag: &str) -> Option<String> {
    match child(element, tag) {
        Some(label) => Some(content(label)),
        None => element.attribute(tag).map(|text| text.trim().into()),
    }
}

pub fn content(label: Element) -> String {
    let holder = child(label, "text").or_else(|| child(label, "value")).unwrap_or(label);
    let text: String =
        holder.children().filter(Element::is_text).filter_map(|part| part.text()).collect();
    if holder.attribute((NS_XML_URI, "space")) == Some("preserve") {
        return text;
    }
    let lines = label.attribute("value").unwrap_or(&text).lines().map(str::trim);
    lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
}

/// The number in the first of these labels that the element has.
pub fn count(element: Element, tags: &[&str]) -> Read<Option<u64>> {
    let Some((tag, text)) = tags.iter().find_map(|tag| Some((tag, value(element, tag)?))) else {
        return Ok(None);
    };
    match child(element, tag) {
        Some(label) if text.is_empty() => structured_count(label, tag),
        None if text.is_empty() => Ok(None),
        label => number(&text, label.unwrap_or(element), tag).map(Some),
    }
}

pub fn number(text: &str, place: Element, what: &str) -> Read<u64> {
    // PIPE puts the class of the tokens before their number.
    let message = match text.strip_prefix("Default,").unwrap_or(text).trim().parse() {
        Ok(count) if count <= MAX_COUNT => return Ok(count),
        _ if text.matches(',').count() > 2 => format!("`{text}` are coloured tokens; {ONLY_PLAIN}"),
        _ => format!("the {what} `{text}` is not a whole number from 0 to {MAX_COUNT}"),
    };
    Err(error(place, message))
}

/// Plain tokens as SNAKES writes them: `<token/>`, alone or in a multiset. `None` if the label is
/// empty.
fn structured_count(label: Element, what: &str) -> Read<Option<u64>> {
    let mut total = None;
    let mut pending = vec![(label, 1u64)];
    while let Some((element, times)) = pending.pop() {
        for part in element.children().filter(Element::is_element) {
            match part.tag_name().name() {
                "graphics" | "toolspecific" | "multiplicity" => {}
                "token"
                    if !part.children().any(|it| it.is_element()) && content(part).is_empty() =>
                {
                    total = Some(times.saturating_add(total.unwrap_or(0)));
                }
                "item" => {
                    let each = count(part, &["multiplicity"])?.unwrap_or(1);
                    pending.push((part, times.saturating_mul(each)));
                }
                "multiset" | "multiarc" | "value" | "text" if content(part).is_empty() => {
                    total = total.or(is(&part, "multiset").then_some(0));
                    pending.push((part, times));
                }
                tag => {
                    let message = format!("this {what} holds a <{tag}>, not plain tokens");
                    return Err(error(part, format!("{message}; {ONLY_PLAIN}")));
                }
            }
        }
    }
    total.map(|total| number(&total.to_string(), label, what)).transpose()
}
