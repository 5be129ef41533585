//! What editors add to place/transition nets. What is known to change the token game is refused,
//! what is known not to is passed over, and all else is reported.

use roxmltree::Node as Element;
use rustc_hash::FxHashSet;

use super::labels::{content, id, value};
use super::xml::{error, is};
use super::{ONLY_PLAIN, Read};
use crate::systems::formats::FormatError;

const COLOURED_TYPES: [&str; 5] = ["symmetric", "highlevel", "hlpn", "colo", "snnet"];
const OTHER_TYPES: [&str; 4] = ["yawl", "refnet", "bpmn", "epc"];
const PLAIN_TYPES: [&str; 7] =
    ["ptnet", "p/t net", "coremodel", "basicpnml", "epnml", "placetransition", "workflow"];
const COLOURED_TAGS: [&str; 4] = ["hlinitialMarking", "hlinscription", "condition", "namedsort"];
const OTHER_ARCS: [&str; 4] = ["inhibitorArc", "inputArc", "outputArc", "transportArc"];
const PLAIN_ARC_KINDS: [&str; 6] = ["normal", "regular", "ordinary", "input", "output", ""];
const OTHER_ARC_KINDS: [&str; 5] = ["reset", "test", "read", "flush", "transport"];
const PLAIN_TRANSITION_KINDS: [&str; 5] = ["and", "normal", "regular", "ordinary", ""];
/// Of PIPE and GreatSPN, and ProM's distribution.
const IMMEDIATE: [&str; 2] = ["imm", "immediate"];

const MAX_DOUBTS: usize = 10;

/// In lower case: labels that are read or checked, or that bear on nothing but looks and time.
#[rustfmt::skip]
const KNOWN: &[&str] = &[
    "id", "ref", "source", "target", "type", "name", "initialmarking", "marking", "finalmarking",
    "inscription", "weight", "capacity", "priority", "guard", "timed", "invisible", "arctype",
    "kind", "page", "place", "transition", "arc", "referenceplace", "referencetransition",
    "finalmarkings", "toolspecific", "graphics", "description", "comment", "note", "labels", "label",
    "text", "orientation", "angle", "arcpath", "tagged", "rate", "infiniteserver", "token",
    "tokenclass", "active", "displayname", "positionx", "positiony", "nameoffsetx", "nameoffsety",
    "markingoffsetx", "markingoffsety",
];

/// Refuses a net that is more than a place/transition net. Gives what it passes over in doubt.
pub fn review(net: Element, objects: &[Element]) -> Read<Vec<FormatError>> {
    let mut doubts = Vec::from_iter(doubt_about_type(net)?);
    let transitions = Vec::from_iter(objects.iter().copied().filter(|it| is(it, "transition")));
    let names = transitions.iter().filter_map(|transition| transition.attribute("id")).collect();
    for &object in objects {
        refuse_other_nets(object, &names)?;
        match object.tag_name().name() {
            "place" => refuse_capacity(object)?,
            "transition" => refuse_conditions(object)?,
            "arc" => refuse_special_arc(object)?,
            _ => {}
        }
    }
    refuse_priorities(&transitions)?;
    let mut unknown: Vec<&str> = Vec::new();
    for &object in objects {
        let mut parts = vec![(object, object.tag_name().name())];
        if ["place", "transition", "arc"].iter().any(|tag| is(&object, tag)) {
            let labels = object.children().filter(Element::is_element);
            parts.extend(labels.map(|label| (label, label.tag_name().name())));
            let own = object.attributes().filter(|attribute| attribute.namespace().is_none());
            parts.extend(own.map(|attribute| (object, attribute.name())));
        }
        for (element, name) in parts {
            if !KNOWN.contains(&name.to_lowercase().as_str())
                && !unknown.contains(&name)
                && unknown.len() < MAX_DOUBTS
            {
                unknown.push(name);
                let message =
                    format!("`{name}` is not part of a place/transition net, and is not read");
                doubts.push(error(element, message));
            }
        }
    }
    Ok(doubts)
}

fn refuse(element: Element, what: impl AsRef<str>) -> Read<()> {
    Err(error(element, format!("{}; {ONLY_PLAIN}", what.as_ref())))
}

fn doubt_about_type(net: Element) -> Read<Option<FormatError>> {
    let kind = net.attribute("type").unwrap_or("").trim();
    let last = kind.trim_end_matches('/').rsplit('/').next().unwrap_or(kind);
    let says = |text: &str, words: &[&str]| words.iter().any(|it| text.to_lowercase().contains(it));
    if says(last, &COLOURED_TYPES) {
        refuse(net, format!("this is a coloured net ({last})"))?;
    } else if says(last, &OTHER_TYPES) {
        refuse(net, format!("this net is of the type `{kind}`"))?;
    }
    let message = format!("the type `{kind}` is unknown; it is read as a place/transition net");
    Ok((!kind.is_empty() && !says(kind, &PLAIN_TYPES)).then(|| error(net, message)))
}

fn refuse_other_nets(object: Element, transitions: &FxHashSet<&str>) -> Read<()> {
    let tag = object.tag_name().name();
    let is_among = |element: &Element, tags: &[&str]| tags.iter().any(|tag| is(element, tag));
    if tag == "page" {
        return match object.attribute("id") {
            Some(page) if transitions.contains(page) => {
                refuse(object, format!("this page is the subprocess of transition `{page}`"))
            }
            _ => Ok(()),
        };
    }
    let is_node = |part: Element| {
        is_among(&part, &["place", "transition", "arc"])
            && !part.ancestors().any(|outer| is(&outer, "toolspecific"))
    };
    if let Some(part) = object.descendants().find(|part| is_among(part, &COLOURED_TAGS)) {
        refuse(part, format!("<{}> belongs to a coloured net", part.tag_name().name()))
    } else if OTHER_ARCS.contains(&tag) {
        refuse(object, format!("<{tag}> is not an ordinary arc"))
    } else if tag == "net" || tag != "finalmarkings" && object.descendants().skip(1).any(is_node) {
        refuse(object, format!("this <{tag}> holds a subprocess"))
    } else {
        Ok(())
    }
}

/// A label of the object itself, or one of that name or key among its tool-specific data.
fn property(object: Element, name: &str) -> Option<String> {
    value(object, name).or_else(|| {
        tool_data(object).find_map(|part| match part.attribute(name) {
            Some(text) => Some(text.to_string()),
            None => (is(&part, name) || part.attribute("key") == Some(name)).then(|| content(part)),
        })
    })
}

fn tool_data<'a, 'input>(object: Element<'a, 'input>) -> impl Iterator<Item = Element<'a, 'input>> {
    let sections = object.children().filter(|child| is(child, "toolspecific"));
    sections.flat_map(|section| section.descendants()).filter(Element::is_element)
}

fn refuse_capacity(place: Element) -> Read<()> {
    let is_unlimited = |text: &str| ["", "0", "-1", "inf", "infinity"].contains(&text);
    if property(place, "capacity").is_some_and(|text| !is_unlimited(&text.to_lowercase())) {
        return refuse(place, format!("place `{}` has a capacity", id(place)?));
    }
    // SNAKES gives every place a type, which is empty for plain tokens.
    match value(place, "type").filter(|kind| !kind.is_empty()) {
        Some(kind) if !["channel", "normal", "regular", "ordinary"].contains(&kind.as_str()) => {
            refuse(place, format!("place `{}` is of the type `{kind}`", id(place)?))
        }
        _ => Ok(()),
    }
}

fn refuse_conditions(transition: Element) -> Read<()> {
    let name = id(transition)?;
    let kind = value(transition, "type").unwrap_or_default();
    let lower = kind.to_lowercase();
    let is_timing = ["exp", "det", "timed"].iter().chain(&IMMEDIATE).any(|word| lower == *word);
    // A guard may be a tree of elements, with its text anywhere in it or nowhere.
    let guard = transition.children().find(|child| is(child, "guard"));
    let guard_text = guard.map(|guard| {
        let texts = guard.descendants().filter(Element::is_text).filter_map(|part| part.text());
        let is_tree = guard.descendants().any(|part| is(&part, "structure"));
        texts.map(str::trim).chain(is_tree.then_some("…")).collect::<String>()
    });
    let guard_text = guard_text.filter(|text| !text.is_empty()).or(property(transition, "guard"));
    if guard_text.is_some_and(|text| !["", "true"].contains(&text.to_lowercase().as_str())) {
        refuse(transition, format!("transition `{name}` has a guard"))
    } else if property(transition, "subprocess").is_some_and(|text| text == "true") {
        refuse(transition, format!("transition `{name}` stands for a subprocess"))
    } else if !is_timing && !PLAIN_TRANSITION_KINDS.contains(&lower.as_str()) {
        refuse(transition, format!("transition `{name}` is of the type `{kind}`"))
    } else {
        Ok(())
    }
}

fn refuse_special_arc(arc: Element) -> Read<()> {
    let tags = ["type", "arctype", "kind"];
    let labelled = tags.into_iter().filter_map(|tag| value(arc, tag));
    let declared =
        labelled.chain(tags.iter().filter_map(|&tag| arc.attribute(tag).map(Into::into)));
    let mut special = declared.filter(|kind| !PLAIN_ARC_KINDS.contains(&&*kind.to_lowercase()));
    let hinted = tool_data(arc).flat_map(|part| {
        let text = content(part);
        let tag = (text != "false").then(|| part.tag_name().name().to_string());
        let attributes = part.attributes().filter(|it| !["tool", "version"].contains(&it.name()));
        let words = attributes.map(|it| if it.value() == "true" { it.name() } else { it.value() });
        words.map(String::from).chain([text]).chain(tag).collect::<Vec<String>>()
    });
    let mut hinted = hinted.map(|word| word.to_lowercase()).filter(|word| {
        word.starts_with("inhibit") || OTHER_ARC_KINDS.contains(&word.trim_end_matches("arc"))
    });
    let Some(kind) = special.next().or_else(|| hinted.next()) else { return Ok(()) };
    if kind.to_lowercase().contains("inhibit") {
        return refuse(arc, "this is an inhibitor arc");
    }
    refuse(arc, format!("this is a `{kind}` arc"))
}

/// An immediate transition goes before a timed one, which is a priority too.
fn refuse_priorities(transitions: &[Element]) -> Read<()> {
    let is_immediate = |transition: Element| {
        let kinds = ["type", "distributionType"].map(|name| property(transition, name));
        property(transition, "timed").is_some_and(|timed| timed == "false")
            || kinds.iter().flatten().any(|kind| IMMEDIATE.contains(&&*kind.to_lowercase()))
    };
    let Some((&first, others)) = transitions.split_first() else { return Ok(()) };
    for &other in others {
        if is_immediate(other) != is_immediate(first) {
            return refuse(other, "some transitions are immediate, and go before the timed ones");
        } else if property(other, "priority") != property(first, "priority") {
            return refuse(other, "the transitions have different priorities");
        }
    }
    Ok(())
}
