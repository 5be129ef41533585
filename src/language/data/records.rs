//! Rows of numbers of any length, each stored once, in one flat array.
//!
//! A library table would keep each row in an allocation of its own, and need it again to grow.

const EMPTY: u64 = u64::MAX;
/// Two bits of a place are left for its users.
const MAX_WORDS: usize = 1 << 30;

/// A row is a head and a tail, and its head must determine its length. Before each row stand
/// `NOTES` numbers that say something about it. A record is known by its place in the array.
#[derive(Clone)]
pub struct Records<const NOTES: usize> {
    words: Vec<u32>,
    /// A row's hash above its place, at or after the slot that the hash gives.
    slots: Vec<u64>,
    count: usize,
}

/// Where a row that is not there belongs, until another is inserted.
pub struct Vacancy {
    slot: usize,
    hash: u32,
}

impl<const NOTES: usize> Default for Records<NOTES> {
    fn default() -> Self {
        Records { words: Vec::new(), slots: vec![EMPTY; 16], count: 0 }
    }
}

impl<const NOTES: usize> Records<NOTES> {
    pub fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub fn words(&self) -> &[u32] {
        &self.words
    }

    #[inline]
    pub fn note(&self, place: u32, index: usize) -> u32 {
        self.words[place as usize + index]
    }

    #[inline]
    pub fn set_note(&mut self, place: u32, index: usize, note: u32) {
        self.words[place as usize + index] = note;
    }

    /// The row at this place, and all that comes after it.
    #[inline]
    pub fn row(&self, place: u32) -> &[u32] {
        &self.words[place as usize + NOTES..]
    }

    #[inline]
    pub fn is_at<const HEAD: usize>(&self, place: u32, head: [u32; HEAD], tail: &[u32]) -> bool {
        let row = self.row(place);
        row[..HEAD] == head && are_equal(&row[HEAD..][..tail.len()], tail)
    }

    #[inline]
    pub fn find<const HEAD: usize>(&self, head: [u32; HEAD], tail: &[u32]) -> Result<u32, Vacancy> {
        let hash = hash(head, tail);
        let mut slot = self.slot_of(hash);
        loop {
            let entry = self.slots[slot];
            if entry == EMPTY {
                return Err(Vacancy { slot, hash });
            }
            if (entry >> 32) as u32 == hash && self.is_at(entry as u32, head, tail) {
                return Ok(entry as u32);
            }
            slot = self.after(slot);
        }
    }

    #[inline]
    pub fn insert<const HEAD: usize>(
        &mut self,
        vacancy: Vacancy,
        notes: [u32; NOTES],
        head: [u32; HEAD],
        tail: &[u32],
    ) -> u32 {
        let place = self.append(notes, head, tail);
        self.slots[vacancy.slot] = u64::from(vacancy.hash) << 32 | u64::from(place);
        self.count += 1;
        if self.count > self.slots.len() / 4 * 3 {
            self.grow();
        }
        place
    }

    /// Adds a row that [`Records::find`] will not know, with a number for [`Records::link`].
    #[inline]
    pub(super) fn append_linked(
        &mut self,
        link: u32,
        notes: [u32; NOTES],
        head: [u32; 1],
        tail: &[u32],
    ) -> u32 {
        self.words.push(link);
        self.append(notes, head, tail)
    }

    #[inline]
    pub(super) fn link(&self, place: u32) -> u32 {
        self.words[place as usize - 1]
    }

    #[inline]
    fn append<const HEAD: usize>(
        &mut self,
        notes: [u32; NOTES],
        head: [u32; HEAD],
        tail: &[u32],
    ) -> u32 {
        let place = self.words.len();
        assert!(place + NOTES + HEAD + tail.len() < MAX_WORDS, "a table holds at most 4 GB");
        self.words.extend_from_slice(&notes);
        self.words.extend_from_slice(&head);
        self.words.extend(tail.iter().copied());
        place as u32
    }

    /// Slots rise with hashes, so growing goes through both tables from left to right.
    #[inline]
    fn slot_of(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    #[inline]
    fn after(&self, slot: usize) -> usize {
        (slot + 1) & (self.slots.len() - 1)
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![EMPTY; 2 * self.slots.len()];
        let entries = std::mem::replace(&mut self.slots, larger);
        for entry in entries.into_iter().filter(|&entry| entry != EMPTY) {
            let mut slot = self.slot_of((entry >> 32) as u32);
            while self.slots[slot] != EMPTY {
                slot = self.after(slot);
            }
            self.slots[slot] = entry;
        }
    }
}

/// Rows are short, so a loop beats the call of `memcmp` that `==` makes.
#[inline]
pub fn are_equal(one: &[u32], other: &[u32]) -> bool {
    one.len() == other.len() && one.iter().zip(other).all(|(x, y)| x == y)
}

#[inline]
fn hash<const HEAD: usize>(head: [u32; HEAD], tail: &[u32]) -> u32 {
    const FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;
    let add = |hash: u64, word: u64| (hash.rotate_left(26) ^ word).wrapping_mul(FACTOR);
    // Each multiplication waits for the one before, so it takes two words.
    let (pairs, odd) = tail.as_chunks();
    let pairs = pairs.iter().map(|&[low, high]| u64::from(high) << 32 | u64::from(low));
    let hash =
        pairs.fold(head.iter().chain(odd).fold(FACTOR, |hash, &it| add(hash, it.into())), add);
    ((hash ^ hash >> 29).wrapping_mul(FACTOR) >> 32) as u32
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashMap;

    #[test]
    fn equal_rows_and_no_others_have_one_place() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut records = Records::<1>::default();
        let mut places = HashMap::new();
        // Enough rows for some to share a hash.
        for note in 0..300_000 {
            let tail = Vec::from_iter((0..rng.usize(..4)).map(|_| rng.u32(..500)));
            let head = [tail.len() as u32];
            let found = records.find(head, &tail);
            assert_eq!(found.as_ref().ok(), places.get(&tail));
            if let Err(vacancy) = found {
                let place = records.insert(vacancy, [note], head, &tail);
                assert_eq!(records.note(place, 0), note);
                places.insert(tail, place);
            }
        }
    }
}
