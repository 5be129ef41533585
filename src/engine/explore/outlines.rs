//! The outlines of the states that are choices, each stored once.

use crate::engine::eval::compiled::Piece;
use crate::engine::process::{DONE, Term, TermMap};
use crate::language::data::{Anchored, Records};
use crate::systems::lts::Label;

/// A piece without its term is a number: one of these, or `PREFIX` plus a label.
const CHOICE: u32 = 0;
const NO_SUMMAND: u32 = 1;
const OTHER: u32 = 2;
const PREFIX: u32 = 3;
/// Which note of an outline it is.
const REPRESENTATIVE: usize = 0;

#[derive(Clone, Default)]
pub struct Outlines {
    /// A length and the pieces without their terms. Most states share theirs with many others.
    forms: Records<0>,
    /// The place of a form and the terms of the pieces, by the newest of those.
    outlines: Anchored<1>,
    /// For a term whose state is a choice, the place of the outline.
    places: TermMap,
}

/// An outline in which no call is left that could act now.
#[derive(Clone, Default)]
pub struct Written {
    form: Vec<u32>,
    terms: Vec<u32>,
}

impl Written {
    pub fn clear(&mut self) {
        self.form.clear();
        self.terms.clear();
    }

    pub fn piece_count(&self) -> usize {
        self.form.len()
    }

    #[inline]
    pub fn add(&mut self, piece: Piece) {
        self.form.push(match piece {
            Piece::Choice => CHOICE,
            Piece::Delta => NO_SUMMAND,
            Piece::Prefix(label, _) => PREFIX + label.0,
            Piece::Other(_) => OTHER,
        });
        if let Piece::Prefix(_, term) | Piece::Other(term) = piece {
            self.terms.push(term.0);
        }
    }
}

impl Outlines {
    #[inline]
    pub fn place(&self, term: Term) -> Option<u32> {
        self.places.get(term).map(|place| place.0)
    }

    #[inline]
    pub fn representative(&self, term: Term) -> Option<Term> {
        Some(Term(self.outlines.records.note(self.place(term)?, REPRESENTATIVE)))
    }

    #[inline]
    pub fn pieces(&self, place: u32) -> impl Iterator<Item = Piece> {
        let row = self.outlines.records.row(place);
        let form = self.forms.row(row[0]);
        let mut terms = row[1..].iter();
        let mut term = move || terms.next().map_or(DONE, |&term| Term(term));
        form[1..][..form[0] as usize].iter().map(move |&piece| match piece {
            CHOICE => Piece::Choice,
            NO_SUMMAND => Piece::Delta,
            OTHER => Piece::Other(term()),
            _ => Piece::Prefix(Label(piece - PREFIX), term()),
        })
    }

    /// Gives the representative of the state that `term` leads to.
    #[inline]
    pub fn insert(&mut self, term: Term, Written { form, terms }: &Written) -> Term {
        let length = [form.len() as u32];
        let found = self.forms.find(length, form);
        let form = [found.unwrap_or_else(|vacancy| self.forms.insert(vacancy, [], length, form))];
        let newest = terms.iter().max().copied();
        let (place, _) = self.outlines.intern(newest, [term.0], form, terms);
        self.places.insert(term, Term(place));
        Term(self.outlines.records.note(place, REPRESENTATIVE))
    }
}
