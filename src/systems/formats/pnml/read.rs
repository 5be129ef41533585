//! Reads PNML as the standard has it, and as editors write it.

use roxmltree::Node as Element;
use rustc_hash::{FxHashMap, FxHashSet};

use super::labels::{content, count, id, name, number, unread_label, value};
use super::xml::{self, attribute, error, is};
use super::{Imported, Read, extensions};
use crate::systems::lts::{Label, Labels};
use crate::systems::net::{Bag, Net, Transition};

#[derive(Clone, Copy)]
enum End {
    Place(usize),
    Transition(usize),
}

/// A transition's name is its action; without a name, its id is. `tau` is silent.
pub fn read(bytes: &[u8], labels: &mut Labels) -> Read<Imported> {
    let text = xml::tidy(xml::decode(bytes)?);
    let document = xml::parse(&text)?;
    let net = only_net(document.root_element())?;
    let objects = objects(net);
    let doubts = extensions::review(net, &objects)?;
    let tagged = |tag: &'static str| objects.iter().copied().filter(move |node| is(node, tag));
    let ends = ends(&objects)?;

    let mut places = Vec::new();
    let mut initial = Vec::new();
    let mut taken = FxHashSet::default();
    for (index, place) in tagged("place").enumerate() {
        let mut name = name(place)?;
        while !taken.insert(name.clone()) {
            name = format!("{name} ({})", id(place)?);
        }
        places.push(name);
        initial.push((index, count(place, &["initialMarking", "marking"])?.unwrap_or(0)));
    }

    let mut arcs = vec![(Vec::new(), Vec::new()); tagged("transition").count()];
    for arc in tagged("arc") {
        let end = |side| {
            let id = attribute(arc, side)?;
            let unknown =
                || format!("the {side} `{id}` of this arc is no place or transition of the net");
            ends.get(id).copied().ok_or_else(|| error(arc, unknown()))
        };
        let (source, target, weight) = (end("source")?, end("target")?, weight(arc)?);
        match (source, target) {
            (End::Place(place), End::Transition(index)) => arcs[index].0.push((place, weight)),
            (End::Transition(index), End::Place(place)) => arcs[index].1.push((place, weight)),
            (End::Place(_), ..) => return Err(error(arc, "this arc joins two places")),
            (End::Transition(_), ..) => return Err(error(arc, "this arc joins two transitions")),
        }
    }

    let mut transitions = Vec::new();
    for (node, (inputs, outputs)) in tagged("transition").zip(arcs) {
        transitions.push(Transition {
            inputs: inputs.into_iter().collect(),
            label: if is_silent(node) { Label::TAU } else { labels.intern(&name(node)?) },
            outputs: outputs.into_iter().collect(),
        });
    }
    Ok(Imported {
        net: Net::new(places, initial.into_iter().collect(), transitions),
        finals: final_markings(&objects, &ends)?,
        doubts,
        unread_label: objects.iter().find_map(|&object| unread_label(object)),
    })
}

/// Process-mining tools mark their silent transitions in these ways.
fn is_silent(transition: Element) -> bool {
    transition.children().any(|child| child.attribute("activity") == Some("$invisible$"))
        || value(transition, "invisible").is_some_and(|text| text == "true")
}

/// Those in a list of their own, and the one that is spread over the places.
fn final_markings(objects: &[Element], ends: &FxHashMap<&str, End>) -> Read<Vec<Bag>> {
    let tagged = |tag: &'static str| objects.iter().filter(move |node| is(node, tag));
    let entry = |entry: Element| {
        let place = attribute(entry, "idref")?;
        let Some(&End::Place(index)) = ends.get(place) else {
            return Err(error(entry, format!("`{place}` in this final marking is no place")));
        };
        Ok((index, number(&content(entry), entry, "final marking")?))
    };
    let listed = tagged("finalmarkings").flat_map(Element::children).filter(Element::is_element);
    let mut finals = listed
        .map(|marking| marking.children().filter(|it| is(it, "place")).map(entry).collect())
        .collect::<Read<Vec<Bag>>>()?;
    let mut spread = Vec::new();
    for (index, &place) in tagged("place").enumerate() {
        spread.extend(count(place, &["finalMarking"])?.map(|tokens| (index, tokens)));
    }
    if !spread.is_empty() {
        finals.push(spread.into_iter().collect());
    }
    // Editors write an empty marking where none was chosen.
    if finals.iter().any(|marking| !marking.entries().is_empty()) {
        finals.retain(|marking| !marking.entries().is_empty());
    }
    Ok(finals)
}

fn only_net<'a>(root: Element<'a, 'a>) -> Read<Element<'a, 'a>> {
    if !is(&root, "pnml") {
        let tag = root.tag_name().name();
        return Err(error(root, format!("this XML begins with <{tag}>, not with <pnml>")));
    }
    let mut nets = root.children().filter(|node| is(node, "net"));
    let net = nets.next().ok_or_else(|| error(root, "this file holds no <net>"))?;
    match nets.next() {
        Some(second) => Err(error(second, "this is a second net; keep one net in a file")),
        None => Ok(net),
    }
}

/// The net's pages and what lies on them, in the order of the file.
fn objects<'a>(net: Element<'a, 'a>) -> Vec<Element<'a, 'a>> {
    let mut objects = Vec::new();
    let mut pending = vec![net];
    while let Some(node) = pending.pop() {
        if node == net || is(&node, "page") {
            pending.extend(node.children().filter(Element::is_element).rev());
        }
        if node != net && !is(&node, "toolspecific") {
            objects.push(node);
        }
    }
    objects
}

/// The place or transition that each id stands for, references followed.
fn ends<'a>(objects: &[Element<'a, 'a>]) -> Read<FxHashMap<&'a str, End>> {
    let mut ends = FxHashMap::default();
    let mut references = indexmap::IndexMap::new();
    let mut places = 0..;
    let mut transitions = 0..;
    for &node in objects {
        let end = match node.tag_name().name() {
            "place" => places.next().map(End::Place),
            "transition" => transitions.next().map(End::Transition),
            "referencePlace" | "referenceTransition" => None,
            _ => continue,
        };
        let id = id(node)?;
        if ends.contains_key(id) || references.contains_key(id) {
            return Err(error(node, format!("the id `{id}` is used twice")));
        }
        match end {
            Some(end) => drop(ends.insert(id, end)),
            None => drop(references.insert(id, node)),
        }
    }
    for &first in references.values() {
        let mut chain = vec![first];
        let mut node = first;
        let end = loop {
            let target = attribute(node, "ref")?;
            match (ends.get(target), references.get(target)) {
                (Some(&end), _) => break end,
                (_, Some(_)) if chain.len() > references.len() => {
                    return Err(error(first, "references form a cycle"));
                }
                (_, Some(&next)) => node = next,
                _ => {
                    let message = format!("this refers to `{target}`, which is not in the net");
                    return Err(error(node, message));
                }
            }
            chain.push(node);
        };
        for node in chain {
            if is(&node, "referencePlace") != matches!(end, End::Place(_)) {
                return Err(error(node, "this reference mixes up a place and a transition"));
            }
            ends.insert(id(node)?, end);
        }
    }
    Ok(ends)
}

fn weight(arc: Element) -> Read<u64> {
    match count(arc, &["inscription", "weight"])? {
        Some(0) => Err(error(arc, "the weight of an arc is at least 1")),
        weight => Ok(weight.unwrap_or(1)),
    }
}
