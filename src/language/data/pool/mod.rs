//! Values as numbers: each is stored once, so that a state is a short row of items.
//!
//! A list that is still being worked on lies in the scratch, which is freed like a stack. Only its
//! items are stored, so what a function builds and throws away leaves little behind.

mod convert;
mod lists;

use std::cell::RefCell;
use std::cmp::Ordering;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::records::{Records, are_equal};
use super::value::{MAX_VALUE_DEPTH, MAX_VALUE_SIZE};
use super::word::{FALSE, NESTED, SPECIAL, TRUE, WHOLE};
use super::{Item, Kind, ProcessId, Shape, Word};
use crate::base::budget::deeper;

/// A record is its size, its traits, its shape, its length, and then its items.
const HEADER: usize = 4;
const HOLDS_PROCESS: u32 = 1;
const DEPTH_SHIFT: u32 = 8;
/// Set in the item of a record that is no plain atom.
const RICH: u32 = 0b10;
/// A larger number is no anchor, since the array of anchors would be mostly empty.
const MAX_ANCHOR: u32 = 1 << 22;

#[derive(Clone)]
pub struct Pool {
    records: Records<2>,
    /// By shape, from the first that has a name.
    kinds: IndexSet<Kind, FxBuildHasher>,
    scratch: Vec<Item>,
    large: RefCell<convert::Large>,
}

/// What a list of items amounts to, counted as [`super::Value`] counts.
#[derive(Clone, Copy, Default)]
struct Measure {
    size: u32,
    depth: u32,
    flags: u32,
}

impl Measure {
    fn is_within_limits(self) -> bool {
        self.size as usize <= MAX_VALUE_SIZE && self.depth as usize <= MAX_VALUE_DEPTH
    }
}

impl Default for Pool {
    fn default() -> Pool {
        let mut pool = Pool {
            records: Records::default(),
            kinds: IndexSet::default(),
            scratch: Vec::new(),
            large: RefCell::default(),
        };
        let truths = [0, 1].map(|truth| pool.record(Shape::TRUTH, &[truth]));
        assert_eq!(truths, [FALSE, TRUE]);
        pool
    }
}

#[inline]
fn is_number(item: Item) -> bool {
    item & 1 == 1
}

#[inline]
fn is_rich(item: Item) -> bool {
    item & 0b11 == RICH
}

#[inline]
fn small_item(number: i64) -> Option<Item> {
    let item = (number as i32) << 1 | 1;
    (i64::from(item >> 1) == number).then_some(item as u32)
}

fn halves(number: i64) -> [u32; 2] {
    [number as u32, (number >> 32) as u32]
}

impl Pool {
    pub fn shape(&mut self, kind: Kind) -> Shape {
        match kind {
            Kind::Sequence => Shape::SEQUENCE,
            Kind::Set => Shape::SET,
            Kind::Tuple => Shape::TUPLE,
            _ => Shape(Shape::FIRST_NAMED + self.kinds.insert_full(kind).0 as u32),
        }
    }

    fn kind(&self, shape: Shape) -> Option<Kind> {
        match shape {
            Shape::SEQUENCE => Some(Kind::Sequence),
            Shape::SET => Some(Kind::Set),
            Shape::TUPLE => Some(Kind::Tuple),
            Shape(named) => Some(self.kinds[named.checked_sub(Shape::FIRST_NAMED)? as usize]),
        }
    }

    /// For [`super::Anchored`]: it rises with the newest record or the greatest number.
    #[inline]
    pub fn anchor(items: &[Item]) -> Option<u32> {
        let anchor = |&item: &Item| match is_number(item) {
            true => Some(item >> 1).filter(|&number| number < MAX_ANCHOR),
            false => Some((item >> 2) / HEADER as u32),
        };
        items.iter().filter_map(anchor).max()
    }

    pub fn is_action(&self, shape: Shape) -> bool {
        matches!(self.kind(shape), Some(Kind::Action(_)))
    }

    /// The shape and the items of an item that is no small number.
    #[inline]
    fn parts(&self, item: Item) -> (Shape, &[Item]) {
        let row = self.records.row(item >> 2);
        (Shape(row[0]), &row[2..][..row[1] as usize])
    }

    #[inline]
    pub fn load(&self, item: Item) -> Word {
        match item & 0b11 {
            0 => Word::stored(item, 0),
            RICH => self.load_rich(item),
            _ => Word::small(item as i32 >> 1),
        }
    }

    #[inline]
    fn load_rich(&self, item: Item) -> Word {
        let place = (item >> 2) as usize;
        let header = &self.records.words()[place..place + HEADER];
        let flags = header[1] & (NESTED | SPECIAL);
        match Shape(header[2]) {
            shape @ (Shape::SEQUENCE | Shape::SET | Shape::TUPLE) => {
                Word::list(shape, place + HEADER, header[3] as usize, flags | WHOLE)
            }
            Shape::PROCESS => Word::process(ProcessId(self.parts(item).1[0])),
            Shape::NUMBER if let Some(word) = self.number(item).and_then(Word::number) => word,
            _ => Word::stored(item, flags),
        }
    }

    fn number(&self, item: Item) -> Option<i64> {
        if is_number(item) {
            return Some(i64::from(item as i32 >> 1));
        }
        let (Shape::NUMBER, &[low, high]) = self.parts(item) else { return None };
        Some(i64::from(low) | i64::from(high) << 32)
    }

    /// Whether this is a number that is too large for a word.
    pub fn is_huge(&self, word: Word) -> bool {
        word.as_stored().is_some_and(|item| self.parts(item).0 == Shape::NUMBER)
    }

    #[inline]
    pub fn store(&mut self, word: Word) -> Item {
        if word.is_at_hand()
            && let Some(item) = self.find(word)
        {
            return item;
        }
        self.store_as_record(word)
    }

    /// The item of a word, if it has been stored.
    #[inline]
    pub fn find(&self, word: Word) -> Option<Item> {
        let rich = |place: u32| place << 2 | RICH;
        if let Some(number) = word.as_number() {
            let large = || self.records.find([Shape::NUMBER.0, 2], &halves(number)).ok().map(rich);
            small_item(number).or_else(large)
        } else if let Some(ProcessId(term)) = word.as_process() {
            self.records.find([Shape::PROCESS.0, 1], &[term]).ok().map(rich)
        } else if !word.is_list() {
            word.as_stored()
        } else if word.flags() & WHOLE != 0 {
            Some(rich((word.start() - HEADER) as u32))
        } else {
            let head = [word.shape().0, word.length() as u32];
            self.records.find(head, self.items(word)).ok().map(rich)
        }
    }

    fn store_as_record(&mut self, word: Word) -> Item {
        if let Some(number) = word.as_number() {
            return self.record(Shape::NUMBER, &halves(number));
        }
        if let Some(ProcessId(term)) = word.as_process() {
            return self.record(Shape::PROCESS, &[term]);
        }
        let mark = self.scratch.len();
        let start = if word.is_in_scratch() { word.start() } else { self.append(word) };
        let scratch = std::mem::take(&mut self.scratch);
        let item = self.record(word.shape(), &scratch[start..][..word.length()]);
        self.scratch = scratch;
        self.scratch.truncate(mark);
        item
    }

    fn record(&mut self, shape: Shape, items: &[Item]) -> Item {
        let head = [shape.0, items.len() as u32];
        let place = self.records.find(head, items).unwrap_or_else(|vacancy| {
            let Measure { size, depth, flags } = match shape {
                Shape::STAR | Shape::TRUTH | Shape::NUMBER => Measure::default(),
                Shape::PROCESS => Measure { flags: SPECIAL | HOLDS_PROCESS, ..Measure::default() },
                _ => self.measure(items),
            };
            let flags = if self.is_action(shape) { flags | SPECIAL } else { flags };
            self.records.insert(vacancy, [size, depth << DEPTH_SHIFT | flags], head, items)
        });
        let is_plain = match shape {
            Shape::STAR | Shape::TRUTH => true,
            Shape(named) => {
                named >= Shape::FIRST_NAMED && items.is_empty() && !self.is_action(shape)
            }
        };
        place << 2 | if is_plain { 0 } else { RICH }
    }

    fn measure(&self, items: &[Item]) -> Measure {
        let mut measure = Measure { size: items.len() as u32, depth: 0, flags: 0 };
        for &item in items.iter().filter(|&&item| !is_number(item)) {
            let traits = self.records.note(item >> 2, 1);
            measure.size = measure.size.saturating_add(self.records.note(item >> 2, 0));
            measure.depth = measure.depth.max(traits >> DEPTH_SHIFT);
            measure.flags |= traits & (SPECIAL | HOLDS_PROCESS);
            measure.flags |= if is_rich(item) { NESTED } else { 0 };
        }
        Measure { depth: measure.depth + 1, ..measure }
    }

    /// A symbol or an action with these items. `None` where [`super::Value::compound`] fails, and
    /// for an action with a process.
    pub fn named(&mut self, shape: Shape, items: &[Item]) -> Option<Word> {
        let is_action = self.is_action(shape);
        let spread = match *items {
            [only] if is_action && is_rich(only) && self.parts(only).0 == Shape::TUPLE => {
                Some(self.parts(only).1.to_vec())
            }
            _ => None,
        };
        let items = spread.as_deref().unwrap_or(items);
        let measure = self.measure(items);
        if !measure.is_within_limits() || is_action && measure.flags & HOLDS_PROCESS != 0 {
            return None;
        }
        let item = self.record(shape, items);
        Some(self.load(item))
    }

    /// The shape of a word that is neither a list, a number nor a process, and its items as a tuple.
    #[inline]
    pub fn unpack(&self, word: Word) -> Option<(Shape, Word)> {
        let item = word.as_stored()?;
        let (shape, items) = self.parts(item);
        let start = (item >> 2) as usize + HEADER;
        Some((shape, Word::list(Shape::TUPLE, start, items.len(), word.flags())))
    }

    /// As `==` on values.
    #[inline]
    pub fn are_same(&self, one: Word, other: Word) -> bool {
        one == other
            || one.is_list()
                && other.is(one.shape())
                && one.length() == other.length()
                && are_equal(self.items(one), self.items(other))
    }

    /// The order of values.
    #[inline]
    fn compare(&self, one: Item, other: Item) -> Ordering {
        if is_number(one & other) || one == other {
            (one as i32).cmp(&(other as i32))
        } else {
            self.compare_records(one, other)
        }
    }

    fn compare_records(&self, one: Item, other: Item) -> Ordering {
        let head = |item: Item| match self.number(item) {
            Some(number) => (2, number, None),
            None => match self.parts(item) {
                (Shape::STAR, _) => (0, 0, None),
                (Shape::TRUTH, truth) => (1, i64::from(truth[0]), None),
                (Shape::PROCESS, term) => (4, i64::from(term[0]), None),
                (shape, _) => (3, 0, Some(shape.0)),
            },
        };
        let kind = |(rank, number, shape): (u8, i64, Option<u32>)| {
            (rank, number, shape.and_then(|shape| self.kind(Shape(shape))))
        };
        let heads = [one, other].map(head);
        if heads[0] != heads[1] {
            return kind(heads[0]).cmp(&kind(heads[1]));
        }
        let [ours, theirs] = [one, other].map(|item| self.parts(item).1);
        match ours.iter().zip(theirs).find(|(x, y)| x != y) {
            Some((&x, &y)) if is_rich(x) => deeper(|| self.compare(x, y)),
            Some((&x, &y)) => self.compare(x, y),
            None => ours.len().cmp(&theirs.len()),
        }
    }
}
