//! Reads a file piece by piece, so that its text is never all in memory.

use std::borrow::Cow;
use std::io::Read;
use std::mem::discriminant;

use rustc_hash::FxHashMap;

use super::assemble::Listing;
use super::line::{Header, Transition, no_header};
use super::{Dialect, Foreign, Imported, ReadError, Reading, Spellings};
use crate::base::budget::{Budget, Limit};
use crate::base::encoding::{decode, plain};
use crate::base::markup::{counted, grouped};
use crate::systems::lts::{Edge, Label, Labels, State};

const PIECE_BYTES: u64 = 1 << 17;
/// Ends a file from DOS.
const CTRL_Z: u8 = 0x1a;

/// The reachable part of the system in an `.aut` file.
///
/// Memory follows what the file holds, never what its header announces.
pub fn read(
    mut input: impl Read,
    labels: &mut Labels,
    Reading { dialect, termination }: Reading,
    budget: &Budget,
) -> Result<Imported, ReadError> {
    let mut reader = Reader {
        labels,
        dialect,
        termination,
        foreign: Vec::new(),
        spellings: Spellings::default(),
        known: FxHashMap::default(),
        header: None,
        line: 0,
        listing: Listing::default(),
    };
    let mut text = Vec::new();
    // Anything but ASCII waits for the end of the file, since all of it tells its encoding.
    let mut is_ascii = true;
    loop {
        budget.check()?;
        if text.len() > budget.max_memory {
            return Err(Limit::Memory(budget.max_memory).into());
        }
        let start = text.len();
        if input.by_ref().take(PIECE_BYTES).read_to_end(&mut text)? == 0 {
            break;
        }
        is_ascii &=
            text[start..].is_ascii() && memchr::memchr2(0, CTRL_Z, &text[start..]).is_none();
        if is_ascii && let Some(end) = memchr::memrchr(b'\n', &text[start..]) {
            reader.lines(&text[..=start + end], budget)?;
            text.drain(..=start + end);
            budget.report("transitions read", reader.listing.len());
        }
    }
    if !is_ascii {
        let decoded = decode(&text)
            .map_err(|error| ReadError::at(reader.line + error.line, error.message))?;
        text = decoded.split_inclusive('\n').map(plain_around_label).collect::<String>().into();
    }
    reader.lines(&text, budget)?;
    drop(text);
    reader.finish(budget)
}

/// Undoes what a word processor does to a line. A label is data and stays as it is, unless curly
/// quotes show that it has been through one.
fn plain_around_label(line: &str) -> Cow<'_, str> {
    let (Some(first), Some(last)) = (line.find(','), line.rfind(',')) else { return plain(line) };
    if line.is_ascii() || first == last || plain(line).trim_start().starts_with("des") {
        return plain(line);
    }
    let is_blank = |character: char| plain(character.encode_utf8(&mut [0; 4])).trim().is_empty();
    let label = line[first + 1..last].trim_matches(is_blank);
    if !label.starts_with('"') && plain(label).starts_with('"') {
        return plain(line);
    }
    format!("{}{label}{}", plain(&line[..=first]), plain(&line[last..])).into()
}

struct Reader<'a> {
    labels: &'a mut Labels,
    dialect: Dialect,
    termination: Option<Label>,
    foreign: Vec<Foreign>,
    spellings: Spellings,
    known: FxHashMap<Box<[u8]>, Label>,
    /// With its line.
    header: Option<(Header, usize)>,
    /// The number of lines begun.
    line: usize,
    listing: Listing,
}

impl Reader<'_> {
    /// Reads whole lines, which end in LF, CRLF or CR.
    fn lines(&mut self, mut text: &[u8], budget: &Budget) -> Result<(), ReadError> {
        while !text.is_empty() {
            budget.tick()?;
            self.line += 1;
            text = self.first_line(text).map_err(|message| ReadError::at(self.line, message))?;
        }
        Ok(())
    }

    /// Returns the other lines.
    #[inline]
    fn first_line<'t>(&mut self, text: &'t [u8]) -> Result<&'t [u8], String> {
        if let Some((header, _)) = self.header
            && let Some((transition, rest)) = header.regular_transition(text)
        {
            return self.add(header, transition).map(|()| rest);
        }
        let (line, rest) = text.split_at(memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len()));
        match (line.trim_ascii(), self.header) {
            ([], _) => {}
            (line, None) => self.header = Some((Header::parse(line)?, self.line)),
            (line, Some((header, _))) => self.add(header, header.transition(line)?)?,
        }
        Ok(rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or_default())
    }

    #[inline(always)]
    fn add(&mut self, header: Header, transition: Transition) -> Result<(), String> {
        if self.listing.len() == header.transition_count {
            let announced = counted(header.transition_count, "transition");
            return Err(format!("the header announces {announced}, but here is one more"));
        }
        let known = self.known.get(transition.label).copied();
        let label = known.unwrap_or_else(|| self.intern(transition.label));
        let source = State(transition.source);
        let target = State(transition.target);
        if Some(label) == self.termination {
            self.listing.push_termination(source, target, self.line);
        } else {
            self.listing.push(source, Edge { label, target });
        }
        Ok(())
    }

    #[cold]
    fn intern(&mut self, text: &[u8]) -> Label {
        let spelled = String::from_utf8_lossy(text);
        let label = self.labels.intern(&self.dialect.action(&spelled));
        let mut foreign = self.dialect.foreign(&spelled);
        if self.dialect == Dialect::Cadp && !label.is_tau() {
            let first = self.spellings.entry(label).or_insert(spelled.to_string());
            if first.replace(' ', "") != spelled.replace(' ', "") {
                foreign = Some(Foreign::Merged([first.clone(), spelled.to_string()]));
            }
        }
        if let Some(found) = foreign
            && self.foreign.iter().all(|other| discriminant(other) != discriminant(&found))
        {
            self.foreign.push(found);
        }
        self.known.insert(text.into(), label);
        label
    }

    fn finish(self, budget: &Budget) -> Result<Imported, ReadError> {
        let (header, line) = self.header.ok_or_else(|| ReadError::at(1, no_header()))?;
        if self.listing.len() < header.transition_count {
            let (announced, found) =
                (counted(header.transition_count, "transition"), grouped(self.listing.len()));
            let message = format!(
                "the header announces {announced}, but the file has {found}; is it cut short?"
            );
            return Err(ReadError::at(line, message));
        }
        if let Some(label) = self.termination
            && let Some((state, line)) = self.listing.goes_on_after_termination()
        {
            let (action, state) = (self.labels.text(label), state.0);
            let message = format!(
                "`{action}` cannot mean termination: it leads to state {state}, which goes on"
            );
            return Err(ReadError::at(line, message));
        }
        let (lts, numbers) = self.listing.into_reachable(State(header.initial), budget)?;
        Ok(Imported { lts, numbers, foreign: self.foreign, spellings: self.spellings })
    }
}
