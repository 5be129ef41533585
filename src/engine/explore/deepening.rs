//! Explores in stages, and tries to answer after each.
//!
//! A stage sees just the states that it would have found by itself, so a verdict does not depend on
//! how far earlier questions have explored. Systems that are known whole are tried first, to save time.

use super::{STAGES, Space};
use crate::base::budget::Limit;
use crate::engine::Explorer;
use crate::engine::process::Term;
use crate::language::syntax::Outcome;

/// Gives `None` if the answer depends on what was not explored.
pub(in crate::engine) type Attempt<'a, T, const N: usize> =
    dyn FnMut(&mut Explorer, &[Space; N]) -> Outcome<Option<T>> + 'a;

pub struct Deepening<T> {
    pub answer: Result<T, Limit>,
    /// The number of states at which the answer came; [`Explorer::beginnings`] takes it.
    pub cap: usize,
}

impl<T> Deepening<T> {
    /// Whether more states than these could give an answer.
    pub(super) fn may_end_later(&self, spaces: &[Space]) -> bool {
        matches!(self.answer, Err(Limit::States(_) | Limit::Fixed { .. }))
            && spaces.iter().any(|space| matches!(space.stop, Some(Limit::States(_))))
    }
}

impl Explorer<'_> {
    /// Explores further and further until `attempt` has an answer, which it must have for complete systems.
    pub fn deepen<T, const N: usize>(
        &mut self,
        roots: [Term; N],
        mut attempt: impl FnMut(&mut Explorer, &[Space; N]) -> Outcome<Option<T>>,
    ) -> Outcome<Deepening<T>> {
        let search = self.deepen_between(0, usize::MAX, roots, &mut attempt)?;
        let answer = search.answer.map_err(|limit| self.unless_endless(limit, &roots));
        Ok(Deepening { answer, cap: search.cap })
    }

    pub fn deepen_between<T, const N: usize>(
        &mut self,
        above: usize,
        most: usize,
        roots: [Term; N],
        attempt: &mut Attempt<T, N>,
    ) -> Outcome<Deepening<T>> {
        let most = most.min(self.budget.max_states);
        let mut search = Deepening { answer: Err(Limit::States(most)), cap: most };
        let mut has_tried_whole = false;
        for cap in STAGES.into_iter().filter(|&cap| above < cap && cap < most).chain([most]) {
            let known = self.for_each_root(roots, |explorer, root| explorer.explored(root, cap))?;
            // The last stage would come to the same whole systems.
            let is_whole = |space: &Space| {
                space.stop.is_none() && space.lts.state_count() <= self.budget.max_states
            };
            if known.iter().all(is_whole)
                && known.iter().any(|space| space.is_beyond(cap))
                && !std::mem::replace(&mut has_tried_whole, true)
                && let Ok(answer) = self.answer_in(&known, most, attempt)?
            {
                return Ok(Deepening { answer: Ok(answer), cap: usize::MAX });
            }
            let spaces = known.map(|space| space.beginning(cap));
            search = Deepening { answer: self.answer_in(&spaces, most, attempt)?, cap };
            if !search.may_end_later(&spaces) {
                break;
            }
        }
        Ok(search)
    }

    /// What the stage with this cap sees.
    pub fn beginnings<const N: usize>(
        &mut self,
        roots: [Term; N],
        cap: usize,
    ) -> Outcome<[Space; N]> {
        let cap = cap.min(self.budget.max_states);
        self.for_each_root(roots, |explorer, root| Ok(explorer.explored(root, cap)?.beginning(cap)))
    }

    pub(super) fn for_each_root<const N: usize>(
        &mut self,
        roots: [Term; N],
        mut explore: impl FnMut(&mut Explorer, Term) -> Outcome<Space>,
    ) -> Outcome<[Space; N]> {
        let spaces = roots.iter().map(|&root| explore(self, root)).collect::<Outcome<Vec<_>>>()?;
        Ok(spaces.try_into().unwrap_or_else(|_| unreachable!("there is a space for each root")))
    }

    /// The inner `Err` is the limit that leaves it open; that of states is told as `most`.
    pub(super) fn answer_in<T, const N: usize>(
        &mut self,
        spaces: &[Space; N],
        most: usize,
        attempt: &mut Attempt<T, N>,
    ) -> Outcome<Result<T, Limit>> {
        let mut stops = spaces.iter().filter_map(|space| space.stop);
        let limit = stops.find(|limit| !matches!(limit, Limit::States(_)));
        Ok(match attempt(self, spaces) {
            Ok(answer) => answer.ok_or(limit.unwrap_or(Limit::States(most))),
            Err(fault) => Err(fault.limit().ok_or(fault)?),
        })
    }
}
