//! Reads PNML as the standard has it, and as editors write it.

use roxmltree::{NS_XML_URI, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use super::xml;
use crate::formats::FormatError;
use crate::lts::{Label, Labels};
use crate::net::{Net, Transition};

/// The most tokens in an initial marking, and the greatest weight of an arc.
const MAX_COUNT: u64 = u32::MAX as u64;
const ONLY_PLAIN: &str = "only place/transition nets are read";
const COLOURED_TYPES: [&str; 5] = ["symmetric", "highlevel", "hlpn", "colo", "snnet"];
const COLOURED_TAGS: [&str; 4] = ["hlinitialMarking", "hlinscription", "condition", "namedsort"];

type Read<T> = Result<T, FormatError>;

#[derive(Clone, Copy)]
enum End {
    Place(usize),
    Transition(usize),
}

/// A transition's name is its action; without a name, its id is. `tau` is silent.
pub fn read(bytes: &[u8], labels: &mut Labels) -> Read<Net> {
    let text = xml::tidy(xml::decode(bytes)?);
    let document = xml::parse(&text)?;
    let objects = objects(only_net(document.root_element())?)?;
    let tagged = |tag: &'static str| objects.iter().copied().filter(move |node| is(node, tag));
    let ends = ends(&objects)?;

    let (mut places, mut initial, mut taken) = (Vec::new(), Vec::new(), FxHashSet::default());
    for (index, place) in tagged("place").enumerate() {
        if count(place, "capacity", "capacity")?.is_some_and(|capacity| capacity > 0) {
            return Err(error(
                place,
                format!("place `{}` has a capacity; {ONLY_PLAIN}", id(place)?),
            ));
        }
        let mut name = name(place)?;
        while !taken.insert(name.clone()) {
            name = format!("{name} ({})", id(place)?);
        }
        places.push(name);
        initial.push((index, count(place, "initialMarking", "initialMarking")?.unwrap_or(0)));
    }

    let mut arcs = vec![(Vec::new(), Vec::new()); tagged("transition").count()];
    for arc in tagged("arc") {
        let end = |side| {
            let id = attribute(arc, side)?;
            let unknown = || {
                error(
                    arc,
                    format!("the {side} `{id}` of this arc is no place or transition of the net"),
                )
            };
            ends.get(id).copied().ok_or_else(unknown)
        };
        match (end("source")?, end("target")?, weight(arc)?) {
            (End::Place(place), End::Transition(index), weight) => {
                arcs[index].0.push((place, weight))
            }
            (End::Transition(index), End::Place(place), weight) => {
                arcs[index].1.push((place, weight))
            }
            (End::Place(_), ..) => return Err(error(arc, "this arc joins two places")),
            (End::Transition(_), ..) => return Err(error(arc, "this arc joins two transitions")),
        }
    }

    let (mut transitions, mut usual_priority) = (Vec::new(), None);
    for (node, (inputs, outputs)) in tagged("transition").zip(arcs) {
        let priority = value(node, "priority");
        if *usual_priority.get_or_insert_with(|| priority.clone()) != priority {
            return Err(error(
                node,
                format!("the transitions have different priorities; {ONLY_PLAIN}"),
            ));
        }
        // Process-mining tools mark their silent transitions in this way.
        let is_silent =
            node.children().any(|child| child.attribute("activity") == Some("$invisible$"));
        let label = if is_silent { Label::TAU } else { labels.intern(&name(node)?) };
        transitions.push(Transition {
            inputs: inputs.into_iter().collect(),
            label,
            outputs: outputs.into_iter().collect(),
        });
    }
    Ok(Net::new(places, initial.into_iter().collect(), transitions))
}

fn only_net<'a>(root: Node<'a, 'a>) -> Read<Node<'a, 'a>> {
    if !is(&root, "pnml") {
        return Err(error(
            root,
            format!("this XML begins with <{}>, not with <pnml>", root.tag_name().name()),
        ));
    }
    let mut nets = root.children().filter(|node| is(node, "net"));
    let net = nets.next().ok_or_else(|| error(root, "this file holds no <net>"))?;
    if let Some(second) = nets.next() {
        return Err(error(second, "this is a second net; keep one net in a file"));
    }
    let kind = net.attribute("type").unwrap_or("").rsplit('/').next().unwrap_or("");
    if COLOURED_TYPES.iter().any(|word| kind.to_lowercase().contains(word)) {
        return Err(error(net, format!("this is a coloured net ({kind}); {ONLY_PLAIN}")));
    }
    Ok(net)
}

/// What lies on the net's pages, in the order of the file.
fn objects<'a>(net: Node<'a, 'a>) -> Read<Vec<Node<'a, 'a>>> {
    let (mut objects, mut pending) = (Vec::new(), vec![net]);
    while let Some(node) = pending.pop() {
        if node == net || is(&node, "page") {
            pending.extend(node.children().filter(Node::is_element).rev());
        } else if !is(&node, "toolspecific") {
            if let Some(part) =
                node.descendants().find(|part| COLOURED_TAGS.iter().any(|tag| is(part, tag)))
            {
                let tag = part.tag_name().name();
                return Err(error(
                    part,
                    format!("<{tag}> belongs to a coloured net; {ONLY_PLAIN}"),
                ));
            } else if ["inhibitorArc", "inputArc", "outputArc", "transportArc"]
                .iter()
                .any(|tag| is(&node, tag))
            {
                return Err(error(
                    node,
                    format!("<{}> is not an ordinary arc; {ONLY_PLAIN}", node.tag_name().name()),
                ));
            }
            objects.push(node);
        }
    }
    Ok(objects)
}

/// The place or transition that each id stands for, references followed.
fn ends<'a>(objects: &[Node<'a, 'a>]) -> Read<FxHashMap<&'a str, End>> {
    let (mut ends, mut references) = (FxHashMap::default(), indexmap::IndexMap::new());
    let (mut places, mut transitions) = (0.., 0..);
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
        let (mut chain, mut node) = (vec![first], first);
        let end = loop {
            let target = attribute(node, "ref")?;
            match (ends.get(target), references.get(target)) {
                (Some(&end), _) => break end,
                (_, Some(_)) if chain.len() > references.len() => {
                    return Err(error(first, "references form a cycle"));
                }
                (_, Some(&next)) => node = next,
                _ => {
                    return Err(error(
                        node,
                        format!("this refers to `{target}`, which is not in the net"),
                    ));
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

fn weight(arc: Node) -> Read<u64> {
    for kind in ["type", "arctype", "kind"].into_iter().filter_map(|tag| value(arc, tag)) {
        if !["normal", "regular", "ordinary", "input", "output", ""]
            .contains(&kind.to_lowercase().as_str())
        {
            let kind = if kind.to_lowercase().contains("inhibit") {
                "an inhibitor arc"
            } else {
                &format!("a `{kind}` arc")
            };
            return Err(error(arc, format!("this is {kind}; {ONLY_PLAIN}")));
        }
    }
    let mut extras = arc
        .children()
        .filter(|child| is(child, "toolspecific"))
        .flat_map(|child| child.descendants());
    let says_inhibitor = |text: &str| text.trim().to_lowercase().starts_with("inhibit");
    if extras.any(|node| {
        node.text().is_some_and(says_inhibitor)
            || node.attributes().any(|attribute| says_inhibitor(attribute.value()))
    }) {
        return Err(error(arc, format!("this is an inhibitor arc; {ONLY_PLAIN}")));
    }
    match count(arc, "inscription", "weight")? {
        Some(0) => Err(error(arc, "the weight of an arc is at least 1")),
        weight => Ok(weight.unwrap_or(1)),
    }
}

/// The number in the label `tag`, or else in `other`.
fn count(node: Node, tag: &str, other: &str) -> Read<Option<u64>> {
    let Some(text) =
        value(node, tag).or_else(|| value(node, other)).filter(|text| !text.is_empty())
    else {
        return Ok(None);
    };
    let place = child(node, tag).unwrap_or(node);
    // PIPE puts the class of the tokens before their number.
    match text.strip_prefix("Default,").unwrap_or(&text).trim().parse() {
        Ok(count) if count <= MAX_COUNT => Ok(Some(count)),
        _ if text.matches(',').count() > 2 => {
            Err(error(place, format!("`{text}` are coloured tokens; {ONLY_PLAIN}")))
        }
        _ => Err(error(
            place,
            format!("the {tag} `{text}` is not a whole number from 0 to {MAX_COUNT}"),
        )),
    }
}

/// What a label says, in any of the forms `<tag><text>`, `<tag><value>`, `<tag value="…">`, `<tag>` and `tag="…"`.
fn value(node: Node, tag: &str) -> Option<String> {
    let Some(label) = child(node, tag) else {
        return node.attribute(tag).map(|text| text.trim().into());
    };
    let holder = child(label, "text").or_else(|| child(label, "value")).unwrap_or(label);
    let text: String =
        holder.children().filter(Node::is_text).filter_map(|part| part.text()).collect();
    Some(match holder.attribute((NS_XML_URI, "space")) {
        Some("preserve") => text,
        _ => {
            let lines = label.attribute("value").unwrap_or(&text).lines().map(str::trim);
            lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
        }
    })
}

fn name(node: Node) -> Read<String> {
    value(node, "name")
        .filter(|name| !name.is_empty())
        .map_or_else(|| id(node).map(String::from), Ok)
}

fn id<'a>(node: Node<'a, '_>) -> Read<&'a str> {
    attribute(node, "id")
}

fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Read<&'a str> {
    let missing = || error(node, format!("this <{}> has no `{name}`", node.tag_name().name()));
    node.attribute(name).map(str::trim).ok_or_else(missing)
}

fn child<'a, 'input>(node: Node<'a, 'input>, tag: &str) -> Option<Node<'a, 'input>> {
    node.children().find(|child| is(child, tag))
}

fn is(node: &Node, tag: &str) -> bool {
    node.tag_name().name() == tag
}

fn error(node: Node, message: impl Into<String>) -> FormatError {
    xml::error_at(node.document().input_text(), node.range().start, message)
}
