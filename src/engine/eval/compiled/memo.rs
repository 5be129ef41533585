//! Remembers the results of the calls that are worth it.
//!
//! Most calls are quicker to repeat than to look up. A call is remembered when it has taken much
//! work, not counting that of the remembered calls inside it. So a recursion such as Fibonacci's
//! takes time in proportion to its distinct calls. Each function also knows its latest call from
//! outside, since people write `gap(s)` wherever they need it, in a loop too.

use smallvec::SmallVec;

use super::ProgramId;
use crate::language::data::{Item, Pool, Records, Word};

const MAX_RESULTS: usize = 500_000;
const MUCH_WORK: u64 = 256;
/// Enough for a function whose calls turn out to repeat.
const SOME_WORK: u64 = 8;
/// After so many results for calls of some work, they must have been used as often.
const TRIAL: u32 = 2_048;
const FEW_ARGUMENTS: usize = 4;

#[derive(Clone, Default)]
pub struct Memo {
    /// A program and its arguments, after the result.
    results: Records<1>,
    /// The work of the remembered calls.
    saved: u64,
}

/// How the calls of one function are treated.
#[derive(Clone)]
pub struct Policy {
    /// Whether a call may be among the results.
    pub is_remembered: bool,
    /// The work from which a call is offered to [`Memo::remember`].
    pub threshold: u64,
    results: u32,
    hits: u32,
    /// The arguments and the result of the latest call from another program.
    latest: Option<([Word; FEW_ARGUMENTS], Word)>,
}

impl Default for Policy {
    fn default() -> Policy {
        Policy { is_remembered: false, threshold: SOME_WORK, results: 0, hits: 0, latest: None }
    }
}

impl Policy {
    #[inline]
    pub fn repeats_latest(&self, arguments: &[Word]) -> Option<Word> {
        let (latest, result) = self.latest.as_ref()?;
        latest.iter().zip(arguments).all(|(x, y)| x == y).then_some(*result)
    }

    /// Unless a word is in the scratch, where it will soon mean something else.
    #[inline]
    pub fn note_latest(&mut self, arguments: &[Word], result: Word) {
        let lasts = |word: &Word| !word.is_in_scratch();
        if arguments.len() <= FEW_ARGUMENTS && lasts(&result) && arguments.iter().all(lasts) {
            let padded = std::array::from_fn(|it| arguments.get(it).copied().unwrap_or(result));
            self.latest = Some((padded, result));
        }
    }
}

impl Memo {
    /// The part of all work that is not remembered.
    #[inline]
    pub fn work_left_of(&self, work: u64) -> u64 {
        work - self.saved
    }

    pub fn recall(
        &self,
        program: ProgramId,
        policy: &mut Policy,
        arguments: &[Word],
        values: &Pool,
    ) -> Option<Word> {
        let mut items = SmallVec::<[Item; 8]>::new();
        for &argument in arguments {
            items.push(values.find(argument)?);
        }
        let place = self.results.find([program.0], &items).ok()?;
        policy.hits = policy.hits.saturating_add(1);
        Some(values.load(self.results.note(place, 0)))
    }

    /// `call` is the arguments and the result of a call that took this much work.
    pub fn remember(
        &mut self,
        program: ProgramId,
        policy: &mut Policy,
        (arguments, result): (&[Word], Word),
        work: u64,
        values: &mut Pool,
    ) {
        if self.results.count() >= MAX_RESULTS {
            self.results = Records::default();
        }
        let items: SmallVec<[Item; 8]> = arguments.iter().map(|&it| values.store(it)).collect();
        if let Err(vacancy) = self.results.find([program.0], &items) {
            self.results.insert(vacancy, [values.store(result)], [program.0], &items);
        }
        self.saved += work;
        policy.is_remembered = true;
        policy.results = policy.results.saturating_add(1);
        if policy.threshold == SOME_WORK && policy.results >= TRIAL && policy.hits < policy.results
        {
            policy.threshold = MUCH_WORK;
            policy.is_remembered = false;
        }
    }
}
