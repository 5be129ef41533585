//! Keeps a shortcut from costing an answer, or much time.
//!
//! Nobody knows in advance whether a shortcut will end before plain exploration would. So it pays for
//! its work: before each piece, plain exploration goes on for about as long. The first answer counts.
//! Work is counted, not timed, so that the same way wins on every machine.

use super::unless_halted;
use crate::base::budget::Limit;
use crate::engine::Explorer;
use crate::engine::explore::network::Network;
use crate::engine::explore::on_demand::Search;
use crate::engine::explore::{Attempt, Deepening, Halt, STAGES, Space};
use crate::engine::print::Event;
use crate::engine::process::Term;
use crate::language::syntax::{Fault, Outcome};

/// Plain exploration goes on by this part of its states at a time.
const STRIDE: usize = 16;
/// A transition of a network costs once more for each so many components.
const COMPONENTS_PER_WORK: usize = 48;

/// What a state costs in a search that builds no system, in transitions of plain exploration.
const SEARCH_WORK: usize = 10;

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

/// The way to an answer that takes no shortcut.
trait Way {
    /// Goes on, if it can towards `owed` work in all. False if that was its last turn.
    fn take_turn(&mut self, explorer: &mut Explorer, owed: usize) -> Outcome<bool>;

    /// In transitions of plain exploration.
    fn work(&self) -> usize;

    /// What has kept it from an answer so far.
    fn limit(&self) -> Option<Limit>;
}

/// A plain way while shortcuts run beside it.
struct Rival<'a> {
    way: &'a mut dyn Way,
    can_go_on: bool,
    fault: Option<Fault>,
    shortcuts_work: usize,
}

impl Rival<'_> {
    fn keep_up(&mut self, explorer: &mut Explorer, work: usize) -> Result<(), Halt> {
        self.shortcuts_work = self.shortcuts_work.saturating_add(work);
        while self.can_go_on && self.way.work() < self.shortcuts_work {
            let turn = self.way.take_turn(explorer, self.shortcuts_work);
            self.can_go_on = matches!(turn, Ok(true));
            self.fault = turn.err();
        }
        if self.has_won() { Err(Halt::NeedsPlainRules) } else { Ok(()) }
    }

    fn has_won(&self) -> bool {
        self.fault.is_some() || self.way.limit().is_none_or(Limit::ends_statement)
    }

    fn finish(&mut self, explorer: &mut Explorer) -> Outcome<()> {
        let _ = self.keep_up(explorer, usize::MAX);
        self.fault.take().map_or(Ok(()), Err)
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
    work: usize,
}

impl<T, const N: usize> Way for Plain<'_, T, N> {
    fn take_turn(&mut self, explorer: &mut Explorer, _: usize) -> Outcome<bool> {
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
        self.work = spaces.iter().zip(self.weights).map(work).sum();
        let mut stops = spaces.iter().filter_map(|space| space.stop).peekable();
        if stops.clone().any(|limit| matches!(limit, Limit::Fixed { .. })) {
            // That side is explored anew each time, so the other goes on by whole stages.
            self.search =
                explorer.deepen_between(self.search.cap, most, self.roots, self.attempt)?;
            Ok(false)
        } else if stops.peek().is_none() || stops.any(|limit| !matches!(limit, Limit::States(_))) {
            self.judge(explorer, &spaces, most)
        } else {
            Ok(true)
        }
    }

    fn work(&self) -> usize {
        self.work
    }

    fn limit(&self) -> Option<Limit> {
        self.search.answer.as_ref().err().copied()
    }
}

impl<T, const N: usize> Plain<'_, T, N> {
    fn judge(&mut self, explorer: &mut Explorer, spaces: &[Space; N], cap: usize) -> Outcome<bool> {
        let most = explorer.budget.max_states;
        self.search = Deepening { answer: explorer.answer_in(spaces, most, self.attempt)?, cap };
        Ok(cap < most && self.search.may_end_later(spaces))
    }
}

/// A search that starts again at each turn, with room for more states.
struct Retries<'a, T> {
    root: Term,
    search: &'a mut Search<'a, T>,
    answer: Outcome<T>,
    cap: usize,
}

impl<T> Way for Retries<'_, T> {
    fn take_turn(&mut self, explorer: &mut Explorer, owed: usize) -> Outcome<bool> {
        let mut budget = explorer.budget.clone();
        self.cap = (2 * self.cap).max(owed / SEARCH_WORK).min(budget.max_states);
        budget.max_states = self.cap;
        self.answer = explorer.search_vectors(self.root, self.search, &budget);
        Ok(self.cap < explorer.budget.max_states && self.limit() == Some(Limit::States(self.cap)))
    }

    fn work(&self) -> usize {
        self.cap.saturating_mul(SEARCH_WORK)
    }

    fn limit(&self) -> Option<Limit> {
        self.answer.as_ref().err()?.limit()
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
        let weight = |root| {
            Network::of(self, root).map_or(1, |it| (it.leaves.len() / COMPONENTS_PER_WORK).max(1))
        };
        let cap = search.cap;
        let mut plain = Plain { roots, weights: roots.map(weight), attempt, search, cap, work: 0 };
        // The evidence asks what the verdict has asked, and must not pay for the shortcuts again.
        let has_won_before = self.exploration.won_plainly.contains(&roots[..]);
        if let Some(answer) = self.overtake(&mut plain, has_won_before, shortcuts)? {
            return Ok(Deepening { answer: Ok(answer), cap: plain.search.cap });
        }
        if plain.search.answer.is_ok() {
            self.exploration.won_plainly.insert(roots.to_vec());
            self.note(Event::Raced);
        }
        Ok(plain.search)
    }

    /// The same for a search that builds no system. The shortcuts join in after `first` states.
    pub(super) fn race_on_demand<'a, T>(
        &mut self,
        root: Term,
        first: usize,
        search: &'a mut Search<'a, T>,
        shortcuts: impl FnOnce(&mut Explorer, &mut Pace) -> Outcome<Option<T>>,
    ) -> Outcome<T> {
        let mut plain = Retries { root, search, answer: Err(Limit::States(0).into()), cap: 0 };
        if plain.take_turn(self, first * SEARCH_WORK)?
            && let Some(answer) = self.overtake(&mut plain, false, shortcuts)?
        {
            return Ok(answer);
        }
        plain.answer
    }

    /// The answer of the shortcuts, if it comes first. Else the plain way has gone to its end.
    fn overtake<T>(
        &mut self,
        way: &mut dyn Way,
        is_plain_first: bool,
        shortcuts: impl FnOnce(&mut Explorer, &mut Pace) -> Outcome<Option<T>>,
    ) -> Outcome<Option<T>> {
        self.exploration.has_raced = true;
        let ways = self.exploration.ways;
        let mut plain = Rival { way, can_go_on: true, fault: None, shortcuts_work: 0 };
        if ways == Ways::PlainOnly || is_plain_first {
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
                return Ok(Some(answer));
            }
            plain.finish(self)?;
        }
        Ok(None)
    }
}
