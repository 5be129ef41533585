//! What CADP and mCRL2 mean by a label, beyond its text.

use std::borrow::Cow;

use super::CADP_TAU;

const PUNCTUATION: [char; 6] = ['(', ')', '{', '}', ',', ' '];

/// Whose conventions the labels of a file follow.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Dialect {
    /// A label is an action as it stands.
    #[default]
    Plain,
    /// `i` is silent, and `GATE !1 !TRUE` is `GATE(1, true)`.
    Cadp,
    /// The parts of a multi-action `b|a` have no order.
    Mcrl2,
}

/// A label that another tool means differently from how it was read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Foreign {
    SilentI,
    VisibleTau,
    /// Two labels that are read as one action.
    Merged([String; 2]),
    Offers(String),
    MultiAction(String),
}

impl Dialect {
    pub fn action(self, label: &str) -> Cow<'_, str> {
        match self {
            Dialect::Cadp if label == CADP_TAU => "tau".into(),
            Dialect::Cadp if let Some((gate, offers)) = gate_and_offers(label) => {
                let data: Vec<String> =
                    offers.into_iter().map(|offer| outside_quotes(offer, datum)).collect();
                format!("{gate}({})", data.join(", ")).into()
            }
            Dialect::Mcrl2 if let Some(mut parts) = multi_action(label) => {
                parts.retain(|&part| part != "tau");
                parts.sort_by_cached_key(|part| part.replace(' ', ""));
                if parts.is_empty() { "tau".into() } else { parts.join("|").into() }
            }
            _ => label.into(),
        }
    }

    pub fn foreign(self, label: &str) -> Option<Foreign> {
        match self {
            Dialect::Plain if label == CADP_TAU => Some(Foreign::SilentI),
            Dialect::Cadp if label == "tau" => Some(Foreign::VisibleTau),
            Dialect::Plain | Dialect::Mcrl2 if gate_and_offers(label).is_some() => {
                Some(Foreign::Offers(label.to_string()))
            }
            Dialect::Plain | Dialect::Cadp if multi_action(label).is_some() => {
                Some(Foreign::MultiAction(label.to_string()))
            }
            _ => None,
        }
    }
}

/// `GATE(1, true)` as CADP's `GATE !1 !TRUE`. `None` if it has no data, or would be read back as
/// another action.
pub fn with_offers(action: &str) -> Option<String> {
    let (gate, data) = action.strip_suffix(')')?.split_once('(')?;
    let offers = pieces(data, ',').into_iter().map(|it| format!(" !{}", outside_quotes(it, offer)));
    let label = gate.to_string() + &String::from_iter(offers);
    let is_read_back = Dialect::Cadp.action(&label).replace(' ', "") == action.replace(' ', "");
    (is_read_back && multi_action(action).is_none()).then_some(label)
}

/// The pieces between the separators that stand outside all brackets and quotes.
fn pieces(text: &str, separator: char) -> Vec<&str> {
    let mut depth = 0usize;
    let mut is_quoted = false;
    let mut index = 0;
    let is_separator = |character: char| {
        let rest = &text[index + character.len_utf8()..];
        let is_literal = text[..index].ends_with('\'') && rest.starts_with('\'');
        index += character.len_utf8();
        match character {
            _ if is_literal => {}
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => return character == separator && depth == 0,
        }
        false
    };
    text.split(is_separator).map(str::trim).collect()
}

fn gate_and_offers(label: &str) -> Option<(&str, Vec<&str>)> {
    let mut offers = label.contains('!').then(|| pieces(label, '!'))?;
    let gate = offers.remove(0);
    let is_gate = !gate.is_empty() && gate.chars().all(|it| it.is_alphanumeric() || it == '_');
    (is_gate && !offers.is_empty() && !offers.contains(&"")).then_some((gate, offers))
}

fn multi_action(label: &str) -> Option<Vec<&str>> {
    let parts = label.contains('|').then(|| pieces(label, '|'))?;
    (parts.len() > 1 && !parts.contains(&"")).then_some(parts)
}

/// CADP's `CONS (+1, TRUE)` as `CONS(1, true)`.
fn datum(offer: &str) -> String {
    let piece = offer.replace(" (", "(");
    let words = piece.split_inclusive(PUNCTUATION).map(|word| {
        let body = word.trim_end_matches(PUNCTUATION);
        match body {
            "TRUE" | "FALSE" => word.to_lowercase(),
            _ if body.starts_with('+') && body.parse::<i64>().is_ok() => word[1..].to_string(),
            _ => word.to_string(),
        }
    });
    words.collect()
}

/// `CONS(1, true)` as CADP's `CONS (1, TRUE)`.
fn offer(datum: &str) -> String {
    let words =
        datum.split_inclusive(PUNCTUATION).map(|word| match word.trim_end_matches(PUNCTUATION) {
            "true" | "false" => word.to_uppercase(),
            body if !body.is_empty() && word.ends_with('(') => format!("{body} ("),
            _ => word.to_string(),
        });
    words.collect()
}

/// Quoted text stays as it is.
fn outside_quotes(text: &str, respelled: fn(&str) -> String) -> String {
    let pieces = text.split('"').enumerate();
    let pieces =
        pieces.map(|(at, piece)| if at % 2 == 0 { respelled(piece) } else { piece.into() });
    pieces.collect::<Vec<String>>().join("\"")
}

/// mCRL2 ends a label at its first quote, and wants its brackets in pairs.
pub fn suits_mcrl2(label: &str) -> bool {
    let mut awaited = Vec::new();
    for character in label.chars() {
        match character {
            '"' => return false,
            '(' => awaited.push(')'),
            '[' => awaited.push(']'),
            '{' => awaited.push('}'),
            ')' | ']' | '}' if awaited.pop() != Some(character) => return false,
            _ => {}
        }
    }
    awaited.is_empty()
}
