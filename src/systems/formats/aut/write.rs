//! Writes a system with initial state 0 and quoted labels.

use std::io::Write;

use rustc_hash::FxHashMap;
use unicode_normalization::is_nfc;

use super::dialect::with_offers;
use super::{CADP_TAU, Dialect, Spellings, TERMINATE, WriteError};
use crate::base::budget::Budget;
use crate::systems::lts::{Labels, Lts};

const PIECE_BYTES: usize = 1 << 17;
/// All that ends a line or the text, when a file is read.
const LINE_BREAKS: [char; 7] = ['\n', '\r', '\0', '\u{b}', '\u{85}', '\u{2028}', '\u{2029}'];

/// Writes a complete system, in large pieces: `out` needs no buffer.
///
/// Each final state gets the action [`TERMINATE`], to one new state.
pub fn write(
    lts: &Lts,
    labels: &Labels,
    dialect: Dialect,
    spellings: &Spellings,
    out: &mut impl Write,
    budget: &Budget,
) -> Result<(), WriteError> {
    let final_count = lts.finals().count();
    let middles =
        middles(lts, labels, dialect, spellings, final_count > 0).map_err(WriteError::Invalid)?;
    let (transition_count, end) = (lts.transition_count() + final_count, lts.state_count());
    let mut text =
        format!("des (0,{transition_count},{})\n", end + usize::from(final_count > 0)).into_bytes();
    let (mut source_digits, mut target_digits) = (itoa::Buffer::new(), itoa::Buffer::new());
    for state in lts.states() {
        let source = source_digits.format(state.0).as_bytes();
        for edge in lts.edges(state) {
            text.push(b'(');
            text.extend_from_slice(source);
            text.extend_from_slice(middles[edge.label.index()].as_bytes());
            text.extend_from_slice(target_digits.format(edge.target.0).as_bytes());
            text.extend_from_slice(b")\n");
            if text.len() >= PIECE_BYTES {
                budget.check()?;
                out.write_all(&text)?;
                text.clear();
            }
        }
        if lts.is_final(state) {
            writeln!(text, "({},\"{TERMINATE}\",{end})", state.0)?;
        }
    }
    out.write_all(&text)?;
    Ok(out.flush()?)
}

/// What stands between source and target, for each label that occurs.
fn middles(
    lts: &Lts,
    labels: &Labels,
    dialect: Dialect,
    spellings: &Spellings,
    terminates: bool,
) -> Result<Vec<String>, String> {
    if !lts.is_complete() {
        return Err(
            "only a part of this system has been explored, and an .aut file cannot say so".into()
        );
    }
    let tau_spelling = if dialect == Dialect::Cadp { CADP_TAU } else { "tau" };
    let mut middles = Vec::new();
    let mut taken = FxHashMap::default();
    for label in lts.labels() {
        let text = if label.is_tau() { tau_spelling } else { labels.text(label) };
        if text.contains(LINE_BREAKS) {
            return Err(format!(
                "the action {text:?} cannot be written: an .aut label is text on one line"
            ));
        } else if dialect == Dialect::Cadp && !text.chars().all(|it| matches!(it, ' '..='~')) {
            return Err(format!("CADP reads ASCII only; rename the action `{text}` first"));
        } else if !is_nfc(text) {
            return Err(format!(
                "the action {text:?} would be read back with its accents joined to their letters"
            ));
        } else if text == tau_spelling && !label.is_tau() {
            return Err(format!(
                "the action `{text}` would be taken for the silent step; rename it first"
            ));
        } else if text == TERMINATE && terminates {
            return Err(format!(
                "termination is written as the action `{TERMINATE}`, which this system also has; rename that action first"
            ));
        }
        let mut written = text.to_string();
        if dialect == Dialect::Cadp {
            written =
                spellings.get(&label).cloned().or_else(|| with_offers(text)).unwrap_or(written);
            if let Some(other) = taken.insert(written.clone(), text) {
                return Err(format!(
                    "the actions `{other}` and `{text}` are both `{written}` to CADP; rename one first"
                ));
            }
        }
        middles.resize(label.index(), String::new());
        middles.push(format!(",\"{written}\","));
    }
    Ok(middles)
}
