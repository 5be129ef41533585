//! The search for families that the checker accepts.
//!
//! It starts with the initial pair alone. The checker names a move that has no answer; the oracle
//! picks an answer that looks right; and the pairs that this needs are added, where possible by
//! letting a family grow. Nothing here is trusted.

mod growth;
mod plausible;
mod survey;

use rustc_hash::FxHashSet;

use super::check::{Checker, Families, overflow};
use super::substitution::samples;
use super::{Claim, Flaw, Gap, Machine, Reasoned, Shape, Substitution, Variable, if_possible};
use plausible::{Effort, Oracle};

pub use growth::Growth;
pub use survey::{Place, Survey};

const MAX_FAMILIES: usize = 200;
/// Of the members in a row that would fit a family, if only its moves could be computed.
const MAX_SETBACKS: usize = 12;
/// A member with so many more symbols than the start shows a search that is running away.
const MAX_EXCESS: usize = 48;
const MAX_VARIABLES: usize = 8;
/// The work allowed for the last check, of families that have passed one by one.
pub(super) const CHECKING: usize = 2_000_000;
/// Of the guesses for one new member.
const MAX_TRIED: usize = 16;
/// How far the oracle looks in each attempt. A later attempt avoids the guesses that failed.
const EFFORTS: [Effort; 4] = [
    Effort { horizon: 5, visits: 40 },
    Effort { horizon: 5, visits: 200 },
    Effort { horizon: 8, visits: 400 },
    Effort { horizon: 12, visits: 1_000 },
];

/// Families that the checker has accepted for this claim about `start`.
pub fn find_families(
    machine: &mut Machine,
    claim: Claim,
    start: &Shape,
    growing: &FxHashSet<Place>,
) -> Reasoned<Option<Vec<Shape>>> {
    let mut learner = Learner {
        claim,
        growing,
        oracle: Oracle::new(claim),
        effort: Effort::GLANCE,
        preference: Preference::Nearest,
        setbacks: 0,
        max_size: 2 * start.size() + MAX_EXCESS,
        banned: FxHashSet::default(),
        families: Vec::new(),
    };
    for (attempt, effort) in EFFORTS.into_iter().enumerate() {
        learner.effort = effort;
        learner.preference =
            if attempt % 2 == 0 { Preference::Nearest } else { Preference::Oldest };
        if learner.setbacks > MAX_SETBACKS
            || !learner.oracle.looks_right(machine, std::slice::from_ref(start), effort)?
        {
            break;
        }
        if let Some(Some(families)) = machine.with_most_fuel(|it| learner.learn(it, start))? {
            machine.refuel(CHECKING);
            let flaw = Checker::new(claim, &families)?.flaw(machine, start, &families)?;
            return Ok(flaw.is_none().then_some(families));
        }
    }
    Ok(None)
}

/// The same family, without the letters that other letters spell.
fn without_spare_letters(machine: &mut Machine, family: Shape) -> Reasoned<Shape> {
    for narrower in growth::with_a_letter_less(&family) {
        if Families::of([&narrower])?.contains(machine, &family)? {
            return without_spare_letters(machine, narrower);
        }
    }
    Ok(family)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Unchecked,
    /// It may pass once the others have grown.
    Postponed,
    Passed,
}

/// Which family is the first to be widened for a new member.
#[derive(Clone, Copy)]
enum Preference {
    Nearest,
    Oldest,
}

struct Learner<'a> {
    claim: Claim,
    growing: &'a FxHashSet<Place>,
    oracle: Oracle,
    effort: Effort,
    preference: Preference,
    setbacks: usize,
    max_size: usize,
    banned: FxHashSet<Shape>,
    families: Vec<(Shape, Standing)>,
}

/// A family that could take the place of another. The lesser is tried first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Guess {
    has_new_variable: bool,
    /// From the least member of the old family to the new member.
    distance: u64,
    replaces: usize,
    number: usize,
    family: Shape,
}

impl Learner<'_> {
    fn shapes(&self) -> Vec<Shape> {
        self.families.iter().map(|(family, _)| family.clone()).collect()
    }

    fn learn(&mut self, machine: &mut Machine, start: &Shape) -> Reasoned<Option<Vec<Shape>>> {
        self.families = vec![(start.clone(), Standing::Unchecked)];
        while self.claim == Claim::Rooted
            && let checker = Checker::new(self.claim, &self.shapes())?
            && let Some(flaw) = checker.flaw_in(machine, Claim::Rooted, start)?
        {
            if !matches!(flaw, Flaw::Gap(gap) if self.close(machine, &gap)?) {
                return Ok(None);
            }
        }
        let mut checker = Checker::new(self.claim, &self.shapes())?;
        while let Some((index, (family, standing))) =
            self.families.iter().cloned().enumerate().min_by_key(|(_, (_, standing))| *standing)
            && standing != Standing::Passed
        {
            match if_possible(checker.flaw_in(machine, self.claim.later(), &family))? {
                Some(None) => self.families[index].1 = Standing::Passed,
                None if standing == Standing::Unchecked => {
                    self.families[index].1 = Standing::Postponed
                }
                Some(Some(Flaw::Gap(gap))) if self.close(machine, &gap)? => {
                    checker = Checker::new(self.claim, &self.shapes())?
                }
                _ => {
                    self.banned.insert(family);
                    return Ok(None);
                }
            }
        }
        Ok(Some(self.shapes()))
    }

    /// Adds what the first likely answer needs. False if there is none.
    fn close(&mut self, machine: &mut Machine, gap: &Gap) -> Reasoned<bool> {
        let mut ways = Vec::from_iter(&gap.needs);
        ways.sort_by_key(|needs| needs.len());
        for needs in ways {
            if self.oracle.looks_right(machine, needs, self.effort)? {
                needs.iter().try_for_each(|member| self.add(machine, member))?;
                return Ok(self.families.len() <= MAX_FAMILIES
                    && self.setbacks <= MAX_SETBACKS
                    && needs.iter().all(|member| member.size() <= self.max_size));
            }
        }
        Ok(false)
    }

    fn add(&mut self, machine: &mut Machine, member: &Shape) -> Reasoned<()> {
        let mut guesses = self.guesses(machine, member)?;
        guesses.sort();
        let mut tried = FxHashSet::default();
        let setbacks = self.setbacks;
        for Guess { replaces, family, .. } in guesses {
            let wider = Families::of([&family])?;
            if tried.len() < MAX_TRIED
                && wider.contains(machine, member)?
                && wider.contains(machine, &self.families[replaces].0)?
                && tried.insert(family.clone())
                && self.is_likely(machine, &family)?
            {
                self.setbacks = 0;
                self.families[replaces] =
                    (without_spare_letters(machine, family)?, Standing::Unchecked);
                for index in (0..self.families.len()).rev().filter(|&index| index != replaces) {
                    if wider.contains(machine, &self.families[index].0)? {
                        self.families.remove(index);
                    }
                }
                return Ok(());
            }
        }
        self.setbacks = self.setbacks.min(setbacks + 1);
        self.families.push((member.clone(), Standing::Unchecked));
        Ok(())
    }

    fn guesses(&self, machine: &mut Machine, member: &Shape) -> Reasoned<Vec<Guess>> {
        let mut all = Vec::new();
        for (replaces, (family, _)) in self.families.iter().enumerate() {
            machine.spend(family.size())?;
            let variables = family.variables();
            let variable = Variable::free(variables.last().map_or(0, |last| last.id + 1), 1);
            let grown = Growth { variable, growing: self.growing }.guesses(family, member);
            let mut same = growth::lowered(family);
            for guess in &grown {
                same.extend(
                    variables.iter().flat_map(|&old| growth::as_letter_of(guess, old, variable)),
                );
            }
            let distance = match self.preference {
                Preference::Nearest => member.least_weight().abs_diff(family.least_weight()),
                Preference::Oldest => 0,
            };
            let wider = grown.into_iter().filter(|_| variables.len() < MAX_VARIABLES);
            let both = same.into_iter().map(|it| (false, it)).chain(wider.map(|it| (true, it)));
            all.extend(both.enumerate().map(|(number, (has_new_variable, family))| Guess {
                has_new_variable,
                distance,
                replaces,
                number,
                family,
            }));
        }
        all.retain(|it| {
            !self.banned.contains(&it.family) && overflow::admit_state(&it.family).is_ok()
        });
        Ok(all)
    }

    /// Whether its moves can be computed, and its small members and those of its cases look right.
    fn is_likely(&mut self, machine: &mut Machine, family: &Shape) -> Reasoned<bool> {
        let members = samples(family).into_iter().flat_map(|values| values.apply(family));
        let mut members = Vec::from_iter(members);
        if !self.oracle.looks_right(machine, &members, Effort::GLANCE)? {
            return Ok(false);
        }
        let claim = self.claim;
        let cases = machine.by_cases(family, |machine, case| claim.duties(machine, case));
        let Some(cases) = if_possible(cases)? else {
            self.setbacks += 1;
            return Ok(false);
        };
        for (case, _) in cases {
            members.push(Substitution::least(&case).apply(&case)?);
        }
        self.oracle.looks_right(machine, &members, self.effort)
    }
}
