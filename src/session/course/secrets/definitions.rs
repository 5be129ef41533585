//! Footnotes and the addresses of reference links, which stand apart from the text that uses them.

use std::ops::Range;

use pulldown_cmark::{Event, Parser, Tag};
use rustc_hash::FxHashMap;

use crate::session::notebook::around;
use crate::session::render::notes::OPTIONS;

pub struct Definition {
    pub range: Range<usize>,
    /// By text outside the cuts, or by a footnote that is.
    pub is_used: bool,
}

/// Those that anything refers to, in order. The cuts are in order too, and do not overlap.
pub fn definitions(text: &str, cuts: &[Range<usize>]) -> Vec<Definition> {
    let mut events = Parser::new_ext(text, OPTIONS).into_offset_iter();
    let mut ranges =
        Vec::from_iter(events.reference_definitions().iter().map(|it| it.1.span.clone()));
    let mut footnotes = FxHashMap::default();
    let mut mentions = Vec::new();
    // The place of each use, and that of its definition.
    let mut uses = Vec::new();
    while let Some((event, range)) = events.next() {
        match event {
            Event::Start(Tag::FootnoteDefinition(name)) => {
                footnotes.entry(name.to_lowercase()).or_insert(range.start);
                ranges.push(range);
            }
            Event::FootnoteReference(name) => mentions.push((range.start, name.to_lowercase())),
            Event::Start(Tag::Link { id, .. } | Tag::Image { id, .. }) => {
                let definition = events.reference_definitions().get(&id);
                uses.extend(definition.map(|it| (range.start, it.span.start)));
            }
            _ => {}
        }
    }
    uses.extend(mentions.iter().filter_map(|(at, name)| Some((*at, *footnotes.get(name)?))));
    uses.sort_unstable();
    ranges.sort_by_cached_key(|range| range.start);
    // A link's address that stands in a footnote goes with the footnote.
    ranges.dedup_by(|inner, outer| inner.start < outer.end);
    let is_shown = |at: usize| around(cuts, at).or(around(&ranges, at)).is_none();
    let mut pending = Vec::from_iter(uses.iter().filter(|(at, _)| is_shown(*at)));
    let mut is_used = vec![None; ranges.len()];
    let place = |target: usize| ranges.partition_point(|range| range.end <= target);
    uses.iter().for_each(|&(_, target)| is_used[place(target)] = Some(false));
    while let Some(&(_, target)) = pending.pop() {
        if is_used[place(target)].replace(true) == Some(false) {
            let range = &ranges[place(target)];
            let later = &uses[uses.partition_point(|(at, _)| *at < range.start)..];
            pending.extend(later.iter().take_while(|(at, _)| *at < range.end));
        }
    }
    let all = ranges.into_iter().zip(is_used);
    all.filter_map(|(range, is_used)| Some(Definition { range, is_used: is_used? })).collect()
}
