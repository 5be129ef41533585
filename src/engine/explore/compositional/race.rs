//! Keeps a shortcut from costing an answer, or much time.
//!
//! Nobody knows in advance whether a shortcut will end before plain exploration would. So it pays for
//! its work: before each piece, plain exploration goes on for about as long. The first answer counts.
//! Work is counted, not timed, so that the same way wins on every machine.

use super::unless_halted;
use crate::base::budget::Limit;
use crate::engine::Explorer;
use crate::engine::explore::network::Network;
use crate::engine::explore::{Attempt, Deepening, Halt, STAGES, Space};
use crate::engine::print::Event;
use crate::engine::process::Term;
use crate::language::syntax::{Fault, Outcome};

/// Plain exploration goes on by this part of its states at a time.
const STRIDE: usize = 16;
/// A transition of a network costs once more for each so many components.
const COMPONENTS_PER_WORK: usize = 48;

/// Which ways a statement tries on a large network.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Ways {
    #[default]
    SideBySide,
    /// The same, without what earlier statements have cached.
    Afresh,
    /// These two are for when the memory does not hold both.
    PlainOnly,
    ShortcutsFirst,
}

/// Takes a shortcut's payment, in transitions of plain exploration. An error ends the shortcut.
pub struct Pace<'a>(&'a mut dyn FnMut(&mut Explorer, usize) -> Result<(), Halt>);

impl Pace<'_> {
    pub(in crate::engine::explore) fn pay(
        &mut self,
        explorer: &mut Explorer,
        work: usize,
    ) -> Result<(), Halt> {
        (self.0)(explorer, work)
    }

    /// If so, a shortcut that has ended might have succeeded with more time.
    pub fn is_overtaken(&mut self, explorer: &mut Explorer) -> bool {
        self.pay(explorer, 0).is_err()
    }

    /// Runs a shortcut with nothing beside it.
    pub(in crate::engine::explore) fn alone<T>(shortcut: impl FnOnce(&mut Pace) -> T) -> T {
        shortcut(&mut Pace(&mut |_, _| Ok(())))
    }
}

/// Plain exploration, between two of its turns.
struct Plain<'a, T, const N: usize> {
    roots: [Term; N],
    /// What a transition of each costs.
    weights: [usize; N],
    attempt: &'a mut Attempt<'a, T, N>,
    /// The latest attempt.
    search: Deepening<T>,
    /// Each root was explored up to so many states.
    cap: usize,
    can_go_on: bool,
    fault: Option<Fault>,
    own_work: usize,
    shortcuts_work: usize,
}

impl<T, const N: usize> Plain<'_, T, N> {
    fn keep_up(&mut self, explorer: &mut Explorer, work: usize) -> Result<(), Halt> {
        self.shortcuts_work = self.shortcuts_work.saturating_add(work);
        while self.can_go_on && self.own_work < self.shortcuts_work {
            if let Err(fault) = self.take_turn(explorer) {
                (self.fault, self.can_go_on) = (Some(fault), false);
            }
        }
        if self.has_won() { Err(Halt::NeedsPlainRules) } else { Ok(()) }
    }

    fn has_won(&self) -> bool {
        self.fault.is_some()
            || self.search.answer.as_ref().err().is_none_or(|limit| limit.ends_statement())
    }

    fn take_turn(&mut self, explorer: &mut Explorer) -> Outcome<()> {
        let most = explorer.budget.max_states;
        let next_stage = STAGES.into_iter().find(|&cap| cap > self.search.cap);
        let stage = next_stage.map_or(most, |stage| stage.min(most));
        // An attempt on nearly all of a system would cost as much as the one on the whole.
        let due = (stage + stage / 2).min(most);
        if self.cap >= due {
            let spaces = explorer.beginnings(self.roots, stage)?;
            return self.judge(explorer, &spaces, stage);
        }
        self.cap = (self.cap + self.cap / STRIDE + 1).min(due);
        let spaces = explorer.for_each_root(self.roots, |it, root| it.explored(root, self.cap))?;
        let work = |(space, weight): (&Space, usize)| space.lts.transition_count() * weight;
        self.own_work = spaces.iter().zip(self.weights).map(work).sum();
        let mut stops = spaces.iter().filter_map(|space| space.stop).peekable();
        if stops.clone().any(|limit| matches!(limit, Limit::Fixed { .. })) {
            // That side is explored anew each time, so the other goes on by whole stages.
            self.can_go_on = false;
            self.search =
                explorer.deepen_between(self.search.cap, most, self.roots, self.attempt)?;
        } else if stops.peek().is_none() || stops.any(|limit| !matches!(limit, Limit::States(_))) {
            self.judge(explorer, &spaces, most)?;
        }
        Ok(())
    }

    fn judge(&mut self, explorer: &mut Explorer, spaces: &[Space; N], cap: usize) -> Outcome<()> {
        let most = explorer.budget.max_states;
        self.search = Deepening { answer: explorer.answer_in(spaces, most, self.attempt)?, cap };
        self.can_go_on = cap < most && self.search.may_end_later(spaces);
        Ok(())
    }

    fn finish(&mut self, explorer: &mut Explorer) -> Outcome<()> {
        let _ = self.keep_up(explorer, usize::MAX);
        self.fault.take().map_or(Ok(()), Err)
    }
}

impl Explorer<'_> {
    /// Goes on with a `search` that is still open, while `shortcuts` look for the same answer.
    pub fn race<'a, T, const N: usize>(
        &mut self,
        roots: [Term; N],
        search: Deepening<T>,
        attempt: &'a mut Attempt<'a, T, N>,
        shortcuts: impl FnOnce(&mut Explorer, &mut Pace) -> Outcome<Option<T>>,
    ) -> Outcome<Deepening<T>> {
        self.exploration.has_raced = true;
        let (cap, ways) = (search.cap, self.exploration.ways);
        let weight = |root| {
            Network::of(self, root).map_or(1, |it| (it.leaves.len() / COMPONENTS_PER_WORK).max(1))
        };
        let mut plain = Plain {
            roots,
            weights: roots.map(weight),
            attempt,
            search,
            cap,
            can_go_on: true,
            fault: None,
            own_work: 0,
            shortcuts_work: 0,
        };
        // The evidence asks what the verdict has asked, and must not pay for the shortcuts again.
        if ways == Ways::PlainOnly || self.exploration.won_plainly.contains(&roots[..]) {
            plain.finish(self)?;
        }
        if ways != Ways::PlainOnly && !plain.has_won() {
            let found = match ways {
                Ways::ShortcutsFirst => Pace::alone(|pace| shortcuts(self, pace)),
                _ => {
                    shortcuts(self, &mut Pace(&mut |explorer, work| plain.keep_up(explorer, work)))
                }
            };
            if let Some(Some(answer)) = unless_halted(found.map_err(Halt::from))?
                && !plain.has_won()
            {
                return Ok(Deepening { answer: Ok(answer), cap: plain.search.cap });
            }
            plain.finish(self)?;
        }
        if plain.search.answer.is_ok() {
            self.exploration.won_plainly.insert(roots.to_vec());
            self.note(Event::Raced);
        }
        Ok(plain.search)
    }
}
