//! States that are rows of words, numbered as they are met.
//!
//! Exploring a large system mostly waits for this table. It is no library table because those cannot
//! look up several rows at once, and hold two tables while they grow.

use std::hint::black_box;

use super::State;

const EMPTY: u32 = u32::MAX;
const FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;
/// A new table is filled with so many rows at a time, whose slots are fetched side by side.
const BATCH: usize = 32;

/// Distinct rows of one width, in one flat array.
#[derive(Clone)]
pub struct Rows {
    width: usize,
    count: usize,
    words: Vec<u64>,
    /// A row's number, at or after the place that its hash gives. The bits that no number needs hold
    /// the rest of the hash.
    slots: Vec<u32>,
}

impl Rows {
    pub fn new(width: usize) -> Rows {
        Rows { width, count: 0, words: Vec::new(), slots: vec![EMPTY; 16] }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub fn get(&self, state: State) -> &[u64] {
        &self.words[state.index() * self.width..][..self.width]
    }

    /// Brings the slots of these rows into the cache side by side, which beats waiting for each in turn.
    #[inline]
    pub fn prepare<'a>(&self, rows: impl Iterator<Item = &'a [u64]>) {
        black_box(rows.fold(0, |seen, row| seen ^ self.slots[self.place(row).0]));
    }

    #[inline(always)]
    pub fn intern(&mut self, row: &[u64]) -> State {
        let (mut place, tag) = self.place(row);
        while self.slots[place] != EMPTY {
            let (number, width) = ((self.slots[place] ^ tag) as usize, row.len());
            // Rows are short, so a loop beats the call of `memcmp` that `==` makes.
            if number < self.count && self.words[number * width..][..width].iter().eq(row) {
                return State::at(number);
            }
            place = self.after(place);
        }
        self.slots[place] = tag | self.count as u32;
        self.words.extend_from_slice(row);
        self.count += 1;
        if self.count > self.slots.len() / 4 * 3 {
            self.fill_slots(2 * self.slots.len());
        }
        State::at(self.count - 1)
    }

    /// Gives each row a new form of this width, in place. `convert` gets the old form and zeros, and
    /// must keep the rows distinct.
    pub fn rewrite(&mut self, width: usize, mut convert: impl FnMut(&[u64], &mut [u64])) {
        let mut row = vec![0; width];
        self.words.resize(self.count * width.max(self.width), 0);
        for nth in 0..self.count {
            // No row is overwritten before it is read.
            let index = if width > self.width { self.count - 1 - nth } else { nth };
            row.fill(0);
            convert(self.get(State::at(index)), &mut row);
            self.words[index * width..][..width].copy_from_slice(&row);
        }
        self.words.truncate(self.count * width);
        self.width = width;
        self.fill_slots(self.slots.len());
    }

    /// Where a search for the row begins, and the rest of its hash, in the high bits.
    #[inline]
    fn place(&self, row: &[u64]) -> (usize, u32) {
        let scaled = hash(row) * self.slots.len() as u64;
        ((scaled >> 32) as usize, scaled as u32)
    }

    #[inline]
    fn after(&self, place: usize) -> usize {
        (place + 1) & (self.slots.len() - 1)
    }

    /// The table is made from the rows, so that no old one has to be kept beside it.
    #[cold]
    fn fill_slots(&mut self, length: usize) {
        self.slots.clear();
        self.slots.resize(length, EMPTY);
        let mut places = Vec::with_capacity(BATCH);
        for first in (0..self.count).step_by(BATCH) {
            let numbers = first..self.count.min(first + BATCH);
            places.extend(numbers.clone().map(|number| self.place(self.get(State::at(number)))));
            black_box(places.iter().fold(0, |seen, &(place, _)| seen ^ self.slots[place]));
            for (number, (mut place, tag)) in numbers.zip(places.drain(..)) {
                while self.slots[place] != EMPTY {
                    place = self.after(place);
                }
                self.slots[place] = tag | number as u32;
            }
        }
    }
}

/// Below 2³².
#[inline]
fn hash(row: &[u64]) -> u64 {
    row.iter().fold(FACTOR, |hash, &word| stir(hash ^ word)).wrapping_mul(FACTOR) >> 32
}

/// A product of 128 bits would do more, but WebAssembly has no instruction for it.
#[inline]
fn stir(value: u64) -> u64 {
    let product = value.wrapping_mul(FACTOR);
    product ^ product >> 32
}

#[cfg(test)]
mod tests {
    use super::*;
    use indexmap::IndexSet;

    #[test]
    fn rows_are_numbered_as_a_set_numbers_them() {
        // Enough rows for some to share a hash.
        let mut rng = fastrand::Rng::with_seed(1);
        let mut rows = Rows::new(2);
        let mut set = IndexSet::new();
        for _ in 0..300_000 {
            let row = [rng.u64(..1000) << 40, rng.u64(..1000)];
            let state = rows.intern(&row);
            assert_eq!((state.index(), rows.get(state)), (set.insert_full(row).0, &row[..]));
        }
        assert_eq!(rows.count(), set.len());
        rows.rewrite(3, |old, new| new[1..].copy_from_slice(old));
        rows.rewrite(1, |old, new| new[0] = old[0] | old[1] | old[2]);
        for (index, [high, low]) in set.iter().enumerate() {
            assert_eq!(rows.intern(&[high | low]).index(), index);
        }
    }
}
