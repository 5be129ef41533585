//! The steps of sequential processes, without building their states as terms.
//!
//! To the rules, `P(3)` is the same state as its right-hand side: a choice of many terms that are
//! never needed again. Here such a state is stored as its outline, which determines the term, and
//! is *represented* by the first term that led to it, mostly a call. Any other state represents
//! itself. So two representatives are equal exactly if their states are, and steps come in the
//! order of the rules. Whatever fails on the way is left to the rules, which then give the error.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::outlines::{Outlines, Written};
use crate::base::budget::Budget;
use crate::engine::Explorer;
use crate::engine::eval::compiled::{MAX_PIECES, Piece};
use crate::engine::process::{CallId, DELTA, DONE, Node, Operator, Step, Term};
use crate::engine::semantics::{Steps, drop_repeats};
use crate::language::syntax::Outcome;

/// So many states of a system or a component go through the rules, which name all their parts.
pub const FEW_STATES: usize = if cfg!(test) { 3 } else { 1_000 };
/// More calls without a step than this are left to the rules, which see where that ends.
const MAX_INNER_CALLS: usize = 64;

#[derive(Clone, Default)]
pub struct Choices {
    outlines: Outlines,
    /// Calls that lead to a state, besides one of the same name that represents it.
    other_names: FxHashMap<Term, SmallVec<[Term; 2]>>,
    /// The choices with too many pieces. They represent themselves.
    oversized: FxHashSet<Term>,
    /// By term: the calls that have been a summand of another.
    inner_calls: FixedBitSet,
    spare: Written,
}

impl Explorer<'_> {
    /// Replaces `steps` by those of a representative, to representatives. `known` counts the
    /// states that the caller has met.
    #[inline]
    pub(super) fn represented_steps(
        &mut self,
        state: Term,
        known: usize,
        steps: &mut Steps,
    ) -> Outcome<()> {
        steps.clear();
        if known <= FEW_STATES || !self.may_compile() {
            return self.add_steps_by_the_rules(state, steps);
        }
        let Some(place) = self.exploration.choices.outlines.place(state) else {
            self.add_steps_of_summand(state, steps)?;
            drop_repeats(steps);
            return Ok(());
        };
        let pieces = self.exploration.choices.outlines.pieces(place);
        let summands: SmallVec<[Piece; 16]> =
            pieces.filter(|piece| !matches!(piece, Piece::Choice | Piece::Delta)).collect();
        for &summand in &summands {
            match summand {
                Piece::Prefix(label, then) => {
                    steps.push(Step { label, target: self.state_after(then)? })
                }
                Piece::Other(term) => self.add_steps_of_summand(term, steps)?,
                Piece::Choice | Piece::Delta => {}
            }
        }
        drop_repeats(steps);
        Ok(())
    }

    #[inline]
    fn outline(&mut self) -> &mut Vec<Piece> {
        self.evaluator().into_outline()
    }

    fn add_steps_by_the_rules(&mut self, term: Term, steps: &mut Steps) -> Outcome<()> {
        for step in self.semantics().steps(term)? {
            steps.push(Step { target: self.representative(step.target), ..step });
        }
        Ok(())
    }

    fn add_steps_of_summand(&mut self, term: Term, steps: &mut Steps) -> Outcome<()> {
        let (Node::Binary(Operator::Sequence, first, then), true) =
            (self.terms.node(term), self.terms.is_normal(term))
        else {
            return self.add_steps_by_the_rules(term, steps);
        };
        for step in self.semantics().steps(first)? {
            let target = match step.target {
                DONE => self.state_after(then)?,
                rest => self.terms.seq(rest, then),
            };
            steps.push(Step { target, ..step });
        }
        Ok(())
    }

    /// Of a state, or of a term whose fault waits.
    pub(super) fn representative(&mut self, state: Term) -> Term {
        let choices = &self.exploration.choices;
        let is_choice = matches!(self.terms.node(state), Node::Binary(Operator::Choice, ..));
        if !is_choice || !self.terms.is_normal(state) || !self.may_compile() {
            return state;
        }
        if let Some(known) =
            choices.outlines.representative(state).or(choices.oversized.get(&state).copied())
        {
            return known;
        }
        let start = self.outline().len();
        self.outline().push(Piece::Other(state));
        self.represent_outline(state, start).unwrap_or_else(|| {
            self.exploration.choices.oversized.insert(state);
            state
        })
    }

    /// The representative of `Semantics::successor`.
    #[inline]
    fn state_after(&mut self, term: Term) -> Outcome<Term> {
        match self.exploration.choices.outlines.representative(term) {
            Some(known) => Ok(known),
            None => self.new_state_after(term),
        }
    }

    fn new_state_after(&mut self, term: Term) -> Outcome<Term> {
        self.budget.tick()?;
        let is_new = !self.terms.is_normal(term) && self.semantics().known_state(term).is_none();
        let start = self.outline().len();
        let has_outline = match self.terms.node(term) {
            Node::Call(call) if is_new => {
                self.add_outline_of(call)? && !self.took_lone_summand(term, start)
            }
            Node::Binary(Operator::Choice, ..) if is_new => {
                self.outline().push(Piece::Other(term));
                true
            }
            _ => false,
        };
        if has_outline && let Some(known) = self.represent_outline(term, start) {
            return Ok(known);
        }
        let state = self.semantics().successor(term)?;
        Ok(self.representative(state))
    }

    #[inline]
    fn add_outline_of(&mut self, call: CallId) -> Outcome<bool> {
        let start = self.outline().len();
        let outcome = self.evaluator().compiled_outline(call);
        if !matches!(outcome, Ok(true)) {
            self.outline().truncate(start);
        }
        outcome
    }

    /// If the outline of a call is no choice, tells the rules what it unfolds to.
    #[inline]
    fn took_lone_summand(&mut self, call: Term, start: usize) -> bool {
        let [piece] = self.outline()[start..] else { return false };
        let body = match piece {
            Piece::Delta => DELTA,
            Piece::Prefix(label, then) => {
                let action = self.terms.make(Node::Act(label));
                self.terms.seq(action, then)
            }
            Piece::Other(body) => match self.terms.node(body) {
                Node::Call(_) | Node::Binary(Operator::Choice, ..) => return false,
                _ => body,
            },
            Piece::Choice => return false,
        };
        self.outline().truncate(start);
        if let Ok(state) = self.semantics().normal(body) {
            self.semantics().note_unfolding(call, state);
        }
        true
    }

    /// Takes the machine's outline from `start` on, which is that of `term`. `None` if that turns out
    /// to be no choice, too large, or at fault.
    #[inline]
    fn represent_outline(&mut self, term: Term, start: usize) -> Option<Term> {
        let mut written = std::mem::take(&mut self.exploration.choices.spare);
        written.clear();
        let is_choice = self.write_out(start, &mut written).is_some() && written.piece_count() > 1;
        self.outline().truncate(start);
        let terms = &self.workspace.terms;
        let choices = &mut self.exploration.choices;
        let known = is_choice.then(|| choices.outlines.insert(term, &written));
        choices.spare = written;
        if let Some(known) = known.filter(|&known| known != term)
            && let Node::Call(call) = terms.node(term)
            && !matches!(terms.node(known), Node::Call(other) if terms.key_of(other) == terms.key_of(call))
        {
            let names = choices.other_names.entry(known).or_default();
            names.extend((names.len() < names.inline_size()).then_some(term));
        }
        known
    }

    /// The machine's outline serves as the stack of the pieces that are yet to be written.
    #[inline]
    fn write_out(&mut self, start: usize, written: &mut Written) -> Option<()> {
        let mut inner_calls = 0;
        self.outline()[start..].reverse();
        while self.outline().len() > start && written.piece_count() <= MAX_PIECES {
            let piece = self.outline().pop()?;
            let Piece::Other(term) = piece else {
                written.add(piece);
                continue;
            };
            let end = self.outline().len();
            let (choices, terms) = (&mut self.exploration.choices, &self.workspace.terms);
            if let Some(place) = choices.outlines.place(term) {
                choices.outlines.pieces(place).for_each(|piece| written.add(piece));
                continue;
            }
            let next = match terms.node(term) {
                Node::Delta => Piece::Delta,
                Node::Binary(Operator::Choice, x, y) => {
                    self.outline().extend([Piece::Choice, Piece::Other(y)]);
                    Piece::Other(x)
                }
                Node::Binary(Operator::Sequence, first, then)
                    if let Node::Act(label) = terms.node(first) =>
                {
                    Piece::Prefix(label, then)
                }
                // A call that is a summand twice is likely to be one often; the rules remember it.
                Node::Call(call) if !choices.inner_calls.contains(term.0 as usize) => {
                    choices.inner_calls.grow_and_insert(term.0 as usize);
                    inner_calls += 1;
                    if inner_calls <= MAX_INNER_CALLS && self.add_outline_of(call).ok()? {
                        self.outline()[end..].reverse();
                        continue;
                    }
                    piece
                }
                _ => match self.semantics().operand(term).ok()? {
                    state if state != term => Piece::Other(state),
                    _ => {
                        written.add(piece);
                        continue;
                    }
                },
            };
            self.outline().push(next);
        }
        (written.piece_count() <= MAX_PIECES).then_some(())
    }

    /// The state that a representative stands for.
    pub(super) fn represented(&mut self, representative: Term) -> Term {
        let choices = &self.exploration.choices;
        if choices.outlines.place(representative).is_none() {
            return representative;
        }
        let names = choices.other_names.get(&representative).cloned().unwrap_or_default();
        if names.is_empty() && self.terms.is_normal(representative) {
            return representative;
        }
        // This work has been done once, so it ends; and it is asked for after a limit was reached.
        let mut unlimited = Budget::default();
        unlimited.max_states = self.budget.max_states;
        let budget = std::mem::replace(&mut self.budget, unlimited);
        let state = self.semantics().normal(representative);
        names.into_iter().for_each(|name| _ = self.semantics().normal(name));
        self.budget = budget;
        state.unwrap_or(representative)
    }
}
