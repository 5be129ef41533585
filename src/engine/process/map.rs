//! A map from terms to terms, as an array. Exploration makes terms in order, so this stays in the processor's cache.

use std::num::NonZeroU32;

use super::Term;

#[derive(Clone, Default)]
pub struct TermMap(Vec<Option<NonZeroU32>>);

impl TermMap {
    #[inline]
    pub fn get(&self, term: Term) -> Option<Term> {
        self.0.get(term.0 as usize).copied().flatten().map(|stored| Term(stored.get() - 1))
    }

    pub fn insert(&mut self, term: Term, value: Term) {
        let index = term.0 as usize;
        if self.0.len() <= index {
            self.0.resize(index + 1, None);
        }
        self.0[index] = NonZeroU32::new(value.0 + 1);
    }
}
