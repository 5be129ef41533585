//! The components of a network, under names that tell them apart.

use std::rc::Rc;

use super::{NAME_LENGTH, Vocabulary};
use crate::base::budget::deeper;
use crate::engine::process::{Call, Node, Operator, Term, Terms};
use crate::language::store::Key;
use crate::language::syntax::{TokenKind, is_name, tokens};
use crate::systems::lts::State;

/// A term shares its parts, so a few equations can make more components than memory holds.
const MAX_COMPONENTS: usize = 10_000;
/// A longer term is no name for a component.
const MAX_UNNAMED: usize = 16;

/// Without the `encap`, `hide` and `rename` around it.
pub fn unwrapped(terms: &Terms, mut term: Term) -> Term {
    while let Some(inner) = terms.node(term).wrapped() {
        term = inner;
    }
    term
}

pub fn is_network(terms: &Terms, term: Term) -> bool {
    terms.node(unwrapped(terms, term)).is_merge()
}

/// The parts that are no networks, from left to right. Too many to tell apart count as one.
pub fn components(terms: &Terms, state: Term) -> Vec<Term> {
    let mut found = Vec::new();
    let mut pending = vec![state];
    while let Some(term) = pending.pop() {
        match terms.node(unwrapped(terms, term)) {
            Node::Binary(Operator::Merge(_), x, y) => pending.extend([y, x]),
            Node::Done => {}
            _ if found.len() == MAX_COMPONENTS => return vec![state],
            _ => found.push(term),
        }
    }
    found
}

/// A call, as its name and the texts of its arguments.
#[derive(Clone)]
pub struct Title {
    pub head: String,
    arguments: Vec<String>,
    /// Whether it is a module's own.
    pub is_private: bool,
}

impl Title {
    fn of(call: &str, key: Option<Key>) -> Title {
        let is_private = key.is_some_and(Key::is_private);
        let Some((head, rest)) = call.split_once('(').filter(|(head, _)| is_name(head)) else {
            return Title { head: call.to_string(), arguments: Vec::new(), is_private };
        };
        let mut arguments = Vec::new();
        let mut depth = 0;
        let mut start = 0;
        for token in tokens(rest) {
            match token.kind {
                TokenKind::Symbol("," | ")") if depth == 0 => {
                    arguments.push(rest[start..token.range.start].trim().to_string());
                    start = token.range.end;
                }
                TokenKind::Symbol("(" | "[" | "{" | "||[") => depth += 1,
                TokenKind::Symbol(")" | "]" | "}") => depth -= 1,
                _ => {}
            }
        }
        Title { head: head.to_string(), arguments, is_private }
    }

    fn label(&self) -> String {
        if self.is_private { self.head.trim_end_matches('_') } else { &self.head }.to_string()
    }
}

/// The block that a component is in, the call that it is, or the call that it ends with.
pub fn title(words: &mut dyn Vocabulary, term: Term) -> Option<Title> {
    match namesake(words, term)? {
        Node::At(system, _) | Node::Inside(system, _) => {
            Some(Title::of(words.system(system).name.as_str(), words.system(system).block_key()))
        }
        _ => call_of(words, term).map(|call| Title::of(&super::call(words, &call), Some(call.key))),
    }
}

pub fn call_of(words: &mut dyn Vocabulary, term: Term) -> Option<Rc<Call>> {
    let Node::Call(call) = namesake(words, term)? else { return None };
    Some(words.terms.call(call))
}

fn namesake(words: &mut dyn Vocabulary, mut term: Term) -> Option<Node> {
    let mut is_whole = true;
    loop {
        let node = words.terms.node(term);
        if let Node::At(..) | Node::Inside(..) = node {
            return Some(node);
        }
        let may_be_named = is_whole || !matches!(node, Node::Act(_));
        let origin = if may_be_named { words.origin(term) } else { None };
        term = match words.terms.node(origin.unwrap_or(term)) {
            call @ Node::Call(_) => return Some(call),
            Node::Unary(Operator::Relabel(_), inner) | Node::Within(_, inner) => inner,
            Node::Binary(Operator::Sequence | Operator::Choice, _, then) => {
                is_whole = false;
                then
            }
            _ => return None,
        };
    }
}

/// Of several calls of one name, only the arguments that tell them apart are kept.
pub fn labels(words: &mut dyn Vocabulary, components: &[Term]) -> Vec<String> {
    let titled = components.iter().enumerate().map(|(index, &component)| {
        title(words, component).unwrap_or_else(|| {
            let text = super::term(words, component);
            let head = if text.len() <= MAX_UNNAMED { text } else { format!("part {}", index + 1) };
            Title { head, arguments: Vec::new(), is_private: false }
        })
    });
    let titles = Vec::from_iter(titled);
    let mut labels = Vec::from_iter(titles.iter().map(Title::label));
    let mut order = Vec::from_iter(0..titles.len());
    order.sort_by_key(|&index| &titles[index].head);
    for group in order.chunk_by(|&first, &next| titles[first].head == titles[next].head) {
        let telling = telling_arguments(&Vec::from_iter(group.iter().map(|&index| &titles[index])));
        for (nth, &index) in group.iter().enumerate() {
            let kept = telling.iter().flatten().filter_map(|&at| titles[index].arguments.get(at));
            labels[index] += &match Vec::from_iter(kept.cloned()).as_slice() {
                _ if telling.is_none() => format!(" #{}", nth + 1),
                [] => String::new(),
                [tuple] if tuple.starts_with('(') => tuple.clone(),
                kept => format!("({})", kept.join(", ")),
            };
        }
    }
    labels
}

/// The first positions that make the calls different; `None` if there are none that are short.
fn telling_arguments(calls: &[&Title]) -> Option<Vec<usize>> {
    let kinds = |positions: &[usize]| {
        let kept = |call: &&Title| {
            Vec::from_iter(positions.iter().map(|&at| call.arguments.get(at).cloned()))
        };
        rustc_hash::FxHashSet::from_iter(calls.iter().map(kept)).len()
    };
    let is_short = |at: &usize| {
        calls
            .iter()
            .all(|call| call.arguments.get(*at).is_none_or(|text| text.len() <= MAX_UNNAMED))
    };
    let arity = calls.iter().map(|call| call.arguments.len()).max().unwrap_or(0);
    let mut positions = Vec::new();
    for at in (0..arity).filter(is_short) {
        if kinds(&[&positions[..], &[at]].concat()) > kinds(&positions) {
            positions.push(at);
        }
    }
    (kinds(&positions) == calls.len()).then_some(positions)
}

/// The state of a component, for a place that names the component itself.
pub fn local(words: &mut dyn Vocabulary, component: Term) -> String {
    match words.terms.node(unwrapped(&words.terms, component)) {
        Node::At(system, state) | Node::Inside(system, state) => {
            super::state_in(words, system, state)
        }
        _ if let Node::Unary(Operator::Relabel(id), inner) = words.terms.node(component)
            && words.origin(component).is_none() =>
        {
            let word = id.kind.word();
            format!("{word}(…, {})", deeper(|| local(words, inner)))
        }
        _ => super::state(words, component),
    }
}

/// A network with components that are a module's own, without the clutter of their names.
pub(super) fn tidied(words: &mut dyn Vocabulary, network: Term) -> Option<String> {
    const FEW: usize = 4;
    let parts = components(&words.terms, network);
    let is_private = |&part: &Term| match words.terms.node(part) {
        Node::Inside(system, _) => words.system(system).block_key().is_some_and(Key::is_private),
        _ => false,
    };
    if !parts.iter().any(is_private) || words.origin(network).is_some() {
        return None;
    }
    words.note(super::Event::Abbreviated);
    let labels = labels(words, &parts);
    // Of many components, those that are still in their initial states are left out.
    let has_moved =
        |&index: &usize| !matches!(words.terms.node(parts[index]), Node::Inside(_, State::INITIAL));
    let wanted =
        Vec::from_iter((0..parts.len()).filter(|index| parts.len() <= FEW || has_moved(index)));
    let mut shown = Vec::new();
    let mut length = 0;
    for index in wanted {
        let text = match words.terms.node(parts[index]) {
            Node::Inside(..) => format!("{}@{}", labels[index], local(words, parts[index])),
            _ => super::term(words, parts[index]),
        };
        length += text.len() + " || ".len();
        if length > NAME_LENGTH && !shown.is_empty() {
            break;
        }
        shown.push(text);
    }
    shown.extend((shown.len() < parts.len()).then(|| "…".to_string()));
    Some(shown.join(" || "))
}
