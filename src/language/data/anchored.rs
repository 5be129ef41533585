//! Records that are found through an *anchor*: a number that follows from the row, such as its
//! newest part.
//!
//! A hash sends each search to a random place in memory, and a large exploration mostly waits for
//! that. It meets anchors roughly in order, so an array by anchor stays in the processor's cache.

use super::Records;

/// More rows than this with one anchor go by their hash.
const MAX_CHAIN: usize = 6;
const END: u32 = (1 << 30) - 1;
/// Set at the start of a chain that is full.
const CROWDED: u32 = 1 << 31;

#[derive(Clone, Default)]
pub struct Anchored<const NOTES: usize> {
    pub records: Records<NOTES>,
    /// By anchor: its latest row, which links to the one before.
    chains: Vec<u32>,
}

impl<const NOTES: usize> Anchored<NOTES> {
    /// The place of a row, and whether it is new. Then it has these notes.
    #[inline]
    pub fn intern(
        &mut self,
        anchor: Option<u32>,
        notes: [u32; NOTES],
        head: [u32; 1],
        tail: &[u32],
    ) -> (u32, bool) {
        let anchor = anchor.map(|anchor| anchor as usize);
        let chain = anchor.map_or(END | CROWDED, |it| self.chains.get(it).map_or(END, |&it| it));
        let mut vacancy = None;
        if chain & CROWDED != 0 {
            match self.records.find(head, tail) {
                Ok(place) => return (place, false),
                Err(found) => vacancy = Some(found),
            }
        }
        let mut place = chain & !CROWDED;
        let mut length = 1;
        while place != END {
            if self.records.is_at(place, head, tail) {
                return (place, false);
            }
            place = self.records.link(place);
            length += 1;
        }
        if let Some(vacancy) = vacancy {
            return (self.records.insert(vacancy, notes, head, tail), true);
        }
        let place = self.records.append_linked(chain, notes, head, tail);
        let anchor = anchor.expect("a row without an anchor goes by its hash");
        if self.chains.len() <= anchor {
            self.chains.resize(anchor + 1, END);
        }
        self.chains[anchor] = if length == MAX_CHAIN { place | CROWDED } else { place };
        (place, true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashMap;

    #[test]
    fn equal_rows_and_no_others_have_one_place() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut table = Anchored::<1>::default();
        let mut known = HashMap::new();
        for note in 0..20_000 {
            // Small anchors are crowded, and large ones are not.
            let bound = rng.u32(1..3_000);
            let tail = Vec::from_iter((0..rng.usize(..3)).map(|_| rng.u32(..bound) / 2));
            let anchor = tail.iter().max().copied().filter(|anchor| anchor % 7 != 0);
            let (place, is_new) = table.intern(anchor, [note], [tail.len() as u32], &tail);
            assert_eq!(is_new, !known.contains_key(&tail));
            let first = *known.entry(tail).or_insert((place, note));
            assert_eq!((place, table.records.note(place, 0)), first);
        }
    }
}
