//! The syntax of one line, without the white space around it.

use crate::base::markup::{counted, grouped};

const HEADER: &str =
    "an .aut file begins with `des (INITIAL STATE, NUMBER OF TRANSITIONS, NUMBER OF STATES)`";
const TRANSITION: &str = "a transition is written `(0, \"label\", 1)`, one on a line";
/// States and transitions are counted in 32 bits.
const MAX_COUNT: u64 = u32::MAX as u64 - 1;

#[derive(Clone, Copy)]
pub struct Header {
    pub initial: u32,
    pub transition_count: usize,
    state_count: u64,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Transition<'a> {
    pub source: u32,
    /// Without its quotes.
    pub label: &'a [u8],
    pub target: u32,
}

pub fn no_header() -> String {
    format!("the header is missing: {HEADER}")
}

impl Header {
    pub fn parse(line: &[u8]) -> Result<Header, String> {
        let rest = line.strip_prefix(b"des").ok_or_else(no_header)?.trim_ascii_start();
        let malformed = || format!("the header is malformed: {HEADER}");
        let inside = rest.strip_prefix(b"(").and_then(|rest| rest.strip_suffix(b")"));
        let fields = inside.ok_or_else(malformed)?.split(|&byte| byte == b',');
        let fields = Vec::from_iter(fields.map(<[u8]>::trim_ascii));
        let &[initial, transitions, states] = fields.as_slice() else { return Err(malformed()) };
        let count = |field: &[u8], what: &str| match number(field) {
            Some(count) if count <= MAX_COUNT => Ok(count),
            Some(_) => Err(format!(
                "the header announces {} {what}, but a system can have at most {}",
                excerpt(field),
                grouped(MAX_COUNT as usize)
            )),
            None => Err(format!("`{}` in the header is no number of {what}", excerpt(field))),
        };
        let transition_count = count(transitions, "transitions")? as usize;
        let header = Header { initial: 0, transition_count, state_count: count(states, "states")? };
        Ok(Header { initial: header.state(initial, "initial state")?, ..header })
    }

    /// A label reaches from the first comma to the last, so it may hold commas and quotes.
    pub fn transition<'a>(&self, line: &'a [u8]) -> Result<Transition<'a>, String> {
        let malformed = |fault: &str| format!("{fault}: {TRANSITION}");
        let inside = match line {
            [b'(', inside @ .., b')'] => inside,
            [b'(', ..] => return Err(malformed("this line does not end with `)`")),
            _ => return Err(malformed("this line does not begin with `(`")),
        };
        let is_comma = |&byte: &u8| byte == b',';
        let commas = inside.iter().position(is_comma).zip(inside.iter().rposition(is_comma));
        let commas = commas.filter(|(first, last)| first < last);
        let (first, last) = commas.ok_or_else(|| malformed("a comma is missing"))?;
        let label = match inside[first + 1..last].trim_ascii() {
            [b'"', label @ .., b'"'] => label,
            [b'"', ..] => return Err(malformed("the label does not end with a quote")),
            [] => return Err(malformed("the label is missing")),
            label => label,
        };
        let source = self.state(inside[..first].trim_ascii(), "source")?;
        let target = self.state(inside[last + 1..].trim_ascii(), "target")?;
        Ok(Transition { source, label, target })
    }

    /// A shortcut past [`Header::transition`] for a first line that is just as tools write it.
    /// Returns the text after that line too.
    #[inline]
    pub fn regular_transition<'a>(&self, text: &'a [u8]) -> Option<(Transition<'a>, &'a [u8])> {
        let after_comma = |text: &'a [u8]| match text {
            [b',', b' ', rest @ ..] | [b',', rest @ ..] => Some(rest),
            _ => None,
        };
        let (source, rest) = self.leading_state(text.strip_prefix(b"(")?)?;
        let rest = after_comma(rest)?.strip_prefix(b"\"")?;
        let (label, rest) =
            rest.split_at(rest.iter().position(|byte| matches!(byte, b'"' | b'\n' | b'\r'))?);
        let (target, rest) = self.leading_state(after_comma(rest.strip_prefix(b"\"")?)?)?;
        let rest = rest.strip_prefix(b")\n").or_else(|| rest.strip_prefix(b")\r\n"))?;
        Some((Transition { source, label, target }, rest))
    }

    /// A state of up to eight digits, all read at once, and the text after them.
    #[inline]
    fn leading_state<'a>(&self, text: &'a [u8]) -> Option<(u32, &'a [u8])> {
        const EACH_BYTE: u64 = u64::MAX / 0xff;
        let digits = u64::from_le_bytes(*text.first_chunk()?) ^ (EACH_BYTE * u64::from(b'0'));
        let above_nine =
            (digits.wrapping_add(EACH_BYTE * (0x7f - 9)) | digits) & (EACH_BYTE * 0x80);
        let length = above_nine.trailing_zeros() / 8;
        let digits = digits.checked_shl(64 - 8 * length)?;
        let twos = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (twos * 100 + (twos >> 16)) & 0x0000_ffff_0000_ffff;
        let state = (fours * 10_000 + (fours >> 32)) as u32;
        (u64::from(state) < self.state_count).then(|| (state, &text[length as usize..]))
    }

    fn state(&self, field: &[u8], role: &str) -> Result<u32, String> {
        match number(field) {
            Some(state) if state < self.state_count => Ok(state as u32),
            _ => Err(self.why_no_state(field, role)),
        }
    }

    fn why_no_state(&self, field: &[u8], role: &str) -> String {
        let text = excerpt(field);
        if number(field).is_some() {
            let announced = counted(self.state_count as usize, "state");
            format!(
                "the {role} {text} is out of range: the header announces {announced}, numbered from 0"
            )
        } else if field.contains(&b'/') {
            format!(
                "the {role} `{text}` is probabilistic, and only plain transition systems can be read"
            )
        } else if field.is_empty() {
            format!("the {role} is missing")
        } else {
            format!("the {role} `{text}` is no state: states are numbers from 0 on")
        }
    }
}

/// One that is too large reads as the largest there is.
fn number(field: &[u8]) -> Option<u64> {
    let mut value = 0u64;
    for byte in field {
        let digit = byte.wrapping_sub(b'0');
        if digit > 9 {
            return None;
        }
        value = value.saturating_mul(10).saturating_add(u64::from(digit));
    }
    (!field.is_empty()).then_some(value)
}

/// Short and printable, whatever the file holds.
fn excerpt(field: &[u8]) -> String {
    const MAX_BYTES: usize = 40;
    let text = String::from_utf8_lossy(&field[..field.len().min(MAX_BYTES)])
        .replace(char::is_control, " ");
    if field.len() > MAX_BYTES { text + "…" } else { text }
}
