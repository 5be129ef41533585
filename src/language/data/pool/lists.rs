//! Sequences, sets and tuples, built in the scratch.
//!
//! An operation gives `None` for what it leaves to the operations on values: operands of the wrong
//! kind, a result beyond the limits, and actions in sets.

use std::cmp::Ordering;

use super::{Pool, is_rich};
use crate::language::data::value::MAX_VALUE_SIZE;
use crate::language::data::word::{NESTED, SPECIAL};
use crate::language::data::{Item, Kind, Shape, Word};

/// Up to this length, looking at every item beats a search.
const SHORT: usize = 32;

impl Pool {
    /// Of a list.
    #[inline]
    pub fn items(&self, list: Word) -> &[Item] {
        let words = if list.is_in_scratch() { &self.scratch } else { self.records.words() };
        &words[list.start()..][..list.length()]
    }

    /// Of a list that has this place.
    #[inline]
    pub fn item(&self, list: Word, place: usize) -> Word {
        let words = if list.is_in_scratch() { &self.scratch } else { self.records.words() };
        self.load(words[list.start() + place])
    }

    /// Where the scratch ends.
    #[inline]
    pub fn mark(&self) -> usize {
        self.scratch.len()
    }

    /// Frees the lists that were built since a mark.
    #[inline]
    pub fn release(&mut self, mark: usize) {
        self.scratch.truncate(mark);
    }

    /// The same, but for one value.
    #[inline]
    pub fn release_but(&mut self, mark: usize, kept: Word) -> Word {
        if !kept.is_in_scratch() {
            self.scratch.truncate(mark);
            return kept;
        }
        let end = kept.start() + kept.length();
        if kept.start() <= mark + kept.length() + SHORT {
            self.scratch.truncate(end.max(mark));
            return kept;
        }
        self.scratch.copy_within(kept.start()..end, mark);
        self.scratch.truncate(mark + kept.length());
        Word::list(kept.shape(), mark, kept.length(), kept.flags()).in_scratch()
    }

    /// Gives back the memory of a scratch that is not in use.
    pub fn shrink(&mut self) {
        self.scratch.shrink_to_fit();
    }

    /// Copies a list to the end of the scratch, and gives its start there.
    #[inline]
    pub(super) fn append(&mut self, list: Word) -> usize {
        let start = self.scratch.len();
        let range = list.start()..list.start() + list.length();
        match (list.is_in_scratch(), list.length()) {
            (true, 1) => self.scratch.push(self.scratch[range.start]),
            (true, _) => self.scratch.extend_from_within(range),
            (false, _) => self.scratch.extend_from_slice(&self.records.words()[range]),
        }
        start
    }

    /// The list of the scratch from `start` on. Without the flag `NESTED` it must not be.
    #[inline]
    fn finish(&self, shape: Shape, start: usize, flags: u32) -> Option<Word> {
        let items = &self.scratch[start..];
        let mut exact = 0;
        if flags & NESTED != 0 {
            let measure = Some(self.measure(items)).filter(|it| it.is_within_limits())?;
            exact = measure.flags & (NESTED | SPECIAL);
        }
        let fits = items.len() <= MAX_VALUE_SIZE && self.scratch.len() <= u32::MAX as usize;
        fits.then(|| Word::list(shape, start, items.len(), exact).in_scratch())
    }

    #[inline]
    pub fn single(&mut self, shape: Shape, item: Item) -> Option<Word> {
        self.scratch.push(item);
        self.finish(shape, self.scratch.len() - 1, if is_rich(item) { NESTED } else { 0 })
    }

    /// Sorts the items of a set.
    pub fn list(&mut self, shape: Shape, items: &mut [Item]) -> Option<Word> {
        let start = self.scratch.len();
        let flags = if items.iter().any(|&item| is_rich(item)) { NESTED } else { 0 };
        if shape != Shape::SET {
            self.scratch.extend_from_slice(items);
            return self.finish(shape, start, flags);
        }
        // Repeats count towards the limit.
        if items.len() > MAX_VALUE_SIZE || flags != 0 && !self.measure(items).is_within_limits() {
            return None;
        }
        items.sort_unstable_by(|&one, &other| self.compare(one, other));
        self.scratch.extend(items.chunk_by(|one, other| one == other).map(|equal| equal[0]));
        self.finish(shape, start, flags)
    }

    #[inline]
    pub fn concatenate(&mut self, left: Word, right: Word) -> Option<Word> {
        if !left.is(Shape::SEQUENCE) || !right.is(Shape::SEQUENCE) {
            return None;
        }
        let is_last = left.is_in_scratch() && left.start() + left.length() == self.scratch.len();
        let start = if is_last { left.start() } else { self.append(left) };
        self.append(right);
        self.finish(Shape::SEQUENCE, start, left.flags() | right.flags())
    }

    /// Of a sequence that has this place.
    pub fn update(&mut self, sequence: Word, place: usize, item: Item) -> Option<Word> {
        let start = self.append(sequence);
        self.scratch[start + place] = item;
        self.finish(Shape::SEQUENCE, start, if is_rich(item) { NESTED } else { sequence.flags() })
    }

    pub fn range(&mut self, low: i64, high: i64) -> Option<Word> {
        if high.saturating_sub(low) >= MAX_VALUE_SIZE as i64 {
            return None;
        }
        let start = self.scratch.len();
        for number in low..=high {
            self.scratch.push(super::small_item(number)?);
        }
        self.finish(Shape::SET, start, 0)
    }

    #[inline]
    pub fn is_member(&self, word: Word, collection: Word) -> Option<bool> {
        if !collection.is_collection() || collection.is_special() || word.is_special() {
            return None;
        }
        // Whatever is in a list has been stored.
        Some(self.find(word).is_some_and(|item| self.contains(collection, item)))
    }

    #[inline]
    fn contains(&self, collection: Word, item: Item) -> bool {
        let items = self.items(collection);
        if items.len() > SHORT && collection.is(Shape::SET) {
            items.binary_search_by(|&other| self.compare(other, item)).is_ok()
        } else {
            items.contains(&item)
        }
    }

    pub fn union(&mut self, left: Word, right: Word) -> Option<Word> {
        are_plain_sets(left, right)?;
        let start = self.scratch.len();
        let mut i = 0;
        let mut j = 0;
        while let (Some(&x), Some(&y)) = (self.items(left).get(i), self.items(right).get(j)) {
            let order = self.compare(x, y);
            self.scratch.push(if order == Ordering::Greater { y } else { x });
            i += usize::from(order != Ordering::Greater);
            j += usize::from(order != Ordering::Less);
        }
        self.append(left.without(i, 0));
        self.append(right.without(j, 0));
        self.finish(Shape::SET, start, left.flags() | right.flags())
    }

    pub fn intersection(&mut self, left: Word, right: Word) -> Option<Word> {
        are_plain_sets(left, right)?;
        self.filter(left, |pool, item| pool.contains(right, item))
    }

    pub fn difference(&mut self, left: Word, right: Word) -> Option<Word> {
        are_plain_sets(left, right)?;
        let is_text = |&item: &Item| {
            item & 0b11 == 0 && matches!(self.kind(self.parts(item).0), Some(Kind::Text(_)))
        };
        if self.items(right).iter().any(is_text) {
            return None;
        }
        self.filter(left, |pool, item| !pool.contains(right, item))
    }

    fn filter(&mut self, set: Word, is_kept: impl Fn(&Pool, Item) -> bool) -> Option<Word> {
        let start = self.scratch.len();
        for place in 0..set.length() {
            let item = self.items(set)[place];
            if is_kept(self, item) {
                self.scratch.push(item);
            }
        }
        self.finish(Shape::SET, start, set.flags())
    }
}

fn are_plain_sets(left: Word, right: Word) -> Option<()> {
    [left, right].iter().all(|set| set.is(Shape::SET) && !set.is_special()).then_some(())
}
