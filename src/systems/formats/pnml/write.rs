//! Writes a net in the standard's grammar for place/transition nets.

use unicode_normalization::is_nfc;

use crate::systems::lts::{Labels, Lts, State};
use crate::systems::net::{Bag, Net, Transition};

const GRAMMAR: &str = "http://www.pnml.org/version-2009/grammar";
/// Editors want a position for each node, so places and transitions go in alternate rows of a grid.
const COLUMNS: usize = 10;
const SPACING: usize = 100;

/// The net with a place for each state, and one token. `None` if the system can terminate.
pub fn state_machine(lts: &Lts) -> Option<Net> {
    let token = |state: State| Bag::from_iter([(state.index(), 1)]);
    let places = lts.states().map(|state| format!("s{}", state.0));
    let transitions = lts.transitions().map(|(source, label, target)| Transition {
        inputs: token(source),
        label,
        outputs: token(target),
    });
    let never_terminates = lts.finals().next().is_none();
    never_terminates.then(|| Net::new(places.collect(), token(State::INITIAL), transitions))
}

/// The error names a text that XML cannot hold.
pub fn write(net: &Net, labels: &Labels) -> Result<String, String> {
    let mut lines = Vec::new();
    let mut initial = net.initial().entries().iter().peekable();
    for (index, place) in net.places().iter().enumerate() {
        let tokens = initial.next_if(|entry| entry.0 == index);
        let marking = tokens.map_or(String::new(), |entry| number("initialMarking", entry.1));
        let (name, position) = (name(place)?, position(index, 1));
        lines.push(format!("<place id=\"p{index}\">{name}{position}{marking}</place>"));
    }
    for (index, transition) in net.transitions().iter().enumerate() {
        let (name, position) = (name(labels.text(transition.label))?, position(index, 2));
        lines.push(format!("<transition id=\"t{index}\">{name}{position}</transition>"));
    }
    for (index, transition) in net.transitions().iter().enumerate() {
        let [inputs, outputs] = [&transition.inputs, &transition.outputs].map(Bag::entries);
        let inputs = inputs.iter().map(|arc| (format!("p{}", arc.0), format!("t{index}"), arc.1));
        let outputs = outputs.iter().map(|arc| (format!("t{index}"), format!("p{}", arc.0), arc.1));
        for (source, target, weight) in inputs.chain(outputs) {
            let weight = if weight == 1 { String::new() } else { number("inscription", weight) };
            lines.push(format!("<arc id=\"{source}-{target}\" source=\"{source}\" target=\"{target}\">{weight}</arc>"));
        }
    }
    let body: String = lines.iter().map(|line| format!("      {line}\n")).collect();
    Ok(format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<pnml xmlns="{GRAMMAR}/pnml">
  <net id="net" type="{GRAMMAR}/ptnet">
    <page id="page">
{body}    </page>
  </net>
</pnml>
"#
    ))
}

fn number(tag: &str, count: u64) -> String {
    format!("<{tag}><text>{count}</text></{tag}>")
}

fn position(index: usize, first_row: usize) -> String {
    let (x, y) = ((index % COLUMNS + 1) * SPACING, (index / COLUMNS * 2 + first_row) * SPACING);
    format!("<graphics><position x=\"{x}\" y=\"{y}\"/></graphics>")
}

fn name(text: &str) -> Result<String, String> {
    let mut escaped = String::new();
    let is_composed = is_nfc(text);
    for character in text.chars() {
        match character {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '\0'..='\u{8}' | '\u{b}' | '\u{c}' | '\u{e}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => {
                return Err(format!("the name {text:?} has a character that XML cannot hold"));
            }
            ' '..='~' => escaped.push(character),
            _ if is_composed && !character.is_whitespace() => escaped.push(character),
            // A reader would change these, were they written as they are.
            _ => escaped.push_str(&format!("&#{};", u32::from(character))),
        }
    }
    let space =
        if text.trim() != text || text.contains('\n') { " xml:space=\"preserve\"" } else { "" };
    Ok(format!("<name><text{space}>{escaped}</text></name>"))
}
