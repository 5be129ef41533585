//! Values of one `data` set that are compared with those of another, or passed for them.
//!
//! A comparison whose sides never share a set is a slip. If they do for other arguments, the slip
//! is in a call, unless the parameter is meant to hold both: something is done with the odd value.

use rustc_hash::{FxHashMap, FxHashSet};

use super::actions::Actions;
use super::calls::Instances;
use super::reader::{Frame, Known};
use super::sorts::Meeting;
use super::{Site, Slip, site};
use crate::language::store::{FxIndexMap, Key, Store};
use crate::language::syntax::{Diagnostic, Name, Span};

const MAX_CLASHES: usize = 1_000;
/// A value is followed back through so many calls.
const MAX_CALLS: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum Test {
    Equality,
    /// `x in D` is how one tells the sets apart.
    Membership,
    /// So are equations with symbols of both.
    Pattern,
}

/// A definition's parameter, by its place, with a value of some set in it.
type Holding = (Key, usize, Key);

struct Clash {
    instance: Option<usize>,
    span: Span,
    /// The set of each, and the parameter that it comes from.
    sides: [(Key, Option<usize>); 2],
    test: Test,
}

/// An argument on the way of a value to a comparison.
struct Passing<'a> {
    instance: usize,
    callee: Name,
    /// The place and the name of the parameter.
    at: usize,
    name: Option<Name>,
    caller: Option<usize>,
    span: &'a Span,
    /// The first argument of that call.
    first: &'a Span,
    /// It has the name of another parameter.
    is_misplaced: bool,
}

#[derive(Default)]
pub struct Values {
    clashes: FxIndexMap<(Site, Option<usize>), Clash>,
    /// The comparisons that may go either way for some arguments.
    sensible: FxHashSet<Site>,
    used: FxHashSet<Holding>,
    /// Where a parameter gets such a value from.
    sources: FxHashMap<Holding, Vec<Holding>>,
    /// For a set, the numbers of the unions that have it.
    unions: FxHashMap<Key, FxHashSet<usize>>,
    union_count: usize,
}

impl Values {
    pub fn unite(&mut self, sets: impl Iterator<Item = Key>) {
        self.union_count += 1;
        sets.for_each(|set| _ = self.unions.entry(set).or_default().insert(self.union_count));
    }

    pub fn put_to_use(
        &mut self,
        instances: &Instances,
        instance: Option<usize>,
        known: &Known,
        sets: Vec<Key>,
    ) {
        if let Some((instance, at)) = instance.zip(known.parameter) {
            self.used.extend(sets.into_iter().map(|set| (instances.all[instance].key, at, set)));
        }
    }

    pub fn pass(
        &mut self,
        instances: &Instances,
        caller: Option<usize>,
        callee: Key,
        data: &[Known],
    ) {
        let Some(caller) = caller.map(|at| instances.all[at].key) else { return };
        for (to, known) in data.iter().enumerate() {
            let Some(from) = known.parameter else { continue };
            // Two arguments that are swapped by mistake come right again in the next round.
            if from == to || data.get(from).is_none_or(|other| other.parameter != Some(to)) {
                for set in known.sort.sets() {
                    self.sources.entry((callee, to, set)).or_default().push((caller, from, set));
                }
            }
        }
    }

    /// Whether the two are surely different.
    pub fn compare(
        &mut self,
        instances: &Instances,
        frame: &Frame,
        span: &Span,
        sides: [Known; 2],
        test: Test,
    ) -> bool {
        let (mut meeting, instance) = (Meeting::default(), frame.instance);
        sides[0].sort.meet(&sides[1].sort, &mut meeting);
        if meeting.is_in_doubt || meeting.clash.is_none() && !meeting.shared.is_empty() {
            self.sensible.insert(site(span));
        }
        sides
            .iter()
            .for_each(|it| self.put_to_use(instances, instance, it, meeting.shared.clone()));
        let Some(sets) = meeting.clash else { return false };
        if test == Test::Membership {
            self.put_to_use(instances, instance, &sides[0], vec![sets[0]]);
        }
        if self.clashes.len() < MAX_CLASHES {
            let sides = [0, 1].map(|it| (sets[it], sides[it].parameter));
            self.clashes.insert(
                (site(span), instance),
                Clash { instance, span: span.clone(), sides, test },
            );
        }
        !meeting.is_in_doubt
    }

    fn are_united(&self, sets: [Key; 2]) -> bool {
        let [one, other] = sets.map(|set| self.unions.get(&set));
        one.zip(other).is_some_and(|(one, other)| !one.is_disjoint(other))
    }

    pub fn slips(&mut self, instances: &Instances, actions: &Actions, store: &Store) -> Vec<Slip> {
        let mut pending =
            Vec::from_iter(self.used.iter().copied().filter(|_| !self.clashes.is_empty()));
        while let Some(holding) = pending.pop() {
            let sources = self.sources.remove(&holding).into_iter().flatten();
            pending.extend(sources.filter(|&source| self.used.insert(source)));
        }
        let owner = |instance: Option<usize>| instance.map(|at| instances.all[at].key);
        let is_used =
            |it: &Passing, set| self.used.contains(&(instances.all[it.instance].key, it.at, set));
        let (mut slips, mut told, mut excused) =
            (Vec::new(), FxHashSet::default(), FxHashSet::default());
        // A misplaced argument explains all that goes wrong between its two sets.
        let mut explained = FxIndexMap::default();
        // One that is of some use is to blame only if it spoils a second comparison.
        let mut suspects = FxHashMap::default();
        for clash in self.clashes.values() {
            let sets = clash.sides.map(|side| side.0);
            let pair = [sets[0].min(sets[1]), sets[0].max(sets[1])];
            let ways = clash.sides.map(|side| way(store, instances, clash.instance, side.1));
            let is_sensible = self.sensible.contains(&site(&clash.span));
            let is_new = owner(clash.instance).is_none_or(|key| instances.new.contains(&key));
            if self.are_united(sets) || instances.is_partial && (is_sensible || !is_new) {
                continue;
            }
            let passings = || (0..2).flat_map(|side| ways[side].iter().map(move |it| (side, it)));
            let slip_in = |(side, it): (usize, &Passing)| {
                (owner(it.caller), passed(it, [sets[side], sets[1 - side]], clash))
            };
            if !is_sensible {
                let side = usize::from(ways[0].is_empty());
                let is_of_use = ways[side].last().is_some_and(|it| is_used(it, sets[side]));
                let origin = ways[side].first().map(|it| it.span).filter(|_| !is_of_use);
                if is_of_use && clash.test == Test::Pattern {
                    continue;
                } else if let Some(culprit) = passings().find(|it| it.1.is_misplaced)
                    && (!is_used(culprit.1, sets[culprit.0])
                        || *suspects.entry(site(culprit.1.span)).or_insert(site(&clash.span))
                            != site(&clash.span))
                {
                    explained.entry(pair).or_insert_with(|| slip_in(culprit));
                } else if origin.is_none_or(|it| told.insert((site(it), pair))) {
                    // A wrong argument spoils every comparison that it comes to, so one is told.
                    slips.push((
                        pair,
                        (owner(clash.instance), compared(clash, origin.map(|it| (it, sets[side])))),
                    ));
                }
                continue;
            }
            // The calls that give a parameter another set than some other call does. The earlier
            // that other call, the more likely it is right.
            let odd = Vec::from_iter(passings().filter_map(|(side, passing)| {
                let others = &instances.by_key[&instances.all[passing.instance].key];
                let has_other_set = |&other: &usize| {
                    instances.all[other]
                        .sorts
                        .get(passing.at)
                        .is_some_and(|it| it.sets().contains(&sets[1 - side]))
                };
                let rank = others.iter().position(has_other_set)?;
                (others[rank] != passing.instance).then_some((rank, side, passing))
            }));
            let Some(&(_, side, passing)) = odd.iter().min_by_key(|it| (!it.2.is_misplaced, it.0))
            else {
                continue;
            };
            let [given, wanted] = [sets[side], sets[1 - side]];
            let is_excused = odd.iter().any(|it| it.1 == side && is_used(it.2, given))
                || actions.carry_both(sets);
            // Nothing excuses two arguments that each belong in the other's place.
            excused.insert((passing.instance, given, wanted));
            if is_excused && !excused.contains(&(passing.instance, wanted, given)) {
                continue;
            } else if passing.is_misplaced {
                explained.entry(pair).or_insert_with(|| slip_in((side, passing)));
            } else if told.insert((site(passing.first), pair)) {
                slips.push((pair, slip_in((side, passing))));
            }
        }
        slips.retain(|(pair, _)| !explained.contains_key(pair));
        explained.into_iter().chain(slips).map(|(_, slip)| slip).collect()
    }
}

/// The arguments through which a parameter has its value, from where that is written.
fn way<'a>(
    store: &Store,
    instances: &'a Instances,
    mut instance: Option<usize>,
    mut parameter: Option<usize>,
) -> Vec<Passing<'a>> {
    let mut way = Vec::new();
    while let Some((callee, at)) = instance.zip(parameter)
        && let Some(call) = &instances.all[callee].call
        && way.len() < MAX_CALLS
    {
        let (span, source) = &call.arguments[at];
        let Key { scope, name } = instances.all[callee].key;
        let names = store.parameters(scope, name).and_then(|it| it.names(call.arguments.len()));
        let names = names.unwrap_or_default();
        let namesake = names.iter().position(|it| it.is_some_and(|it| it.as_str() == span.text()));
        way.push(Passing {
            instance: callee,
            callee: name,
            at,
            name: names.get(at).copied().flatten(),
            caller: call.caller,
            span,
            first: &call.arguments[0].0,
            is_misplaced: namesake.is_some_and(|other| other != at),
        });
        (instance, parameter) = (call.caller, *source);
    }
    way.reverse();
    way
}

fn compared(clash: &Clash, origin: Option<(&Span, Key)>) -> Diagnostic {
    let [one, other] = clash.sides.map(|side| side.0.name);
    let slip = Diagnostic::new(format!("a value of `{one}` is compared with a value of `{other}`"));
    let slip = slip.at(&clash.span).note("no value is in both sets, so the two are never equal");
    match origin {
        Some((span, set)) => {
            slip.label(span, format!("the value of `{}` comes from here", set.name))
        }
        None => slip,
    }
}

fn passed(passing: &Passing, sets: [Key; 2], clash: &Clash) -> Diagnostic {
    let [given, wanted] = sets.map(|set| set.name);
    let parameter =
        passing.name.map_or(format!("parameter {}", passing.at + 1), |it| format!("`{it}`"));
    let slip = Diagnostic::new(format!("a value of `{given}` is passed for a value of `{wanted}`"));
    let slip =
        slip.label(passing.span, format!("this becomes {parameter} of `{}`", passing.callee));
    match clash.span.source.module {
        None => slip.label(&clash.span, format!("here it is compared with a value of `{wanted}`")),
        Some(_) => slip,
    }
}
