//! Inclusion of traces, languages, failures and ready pairs, by a breadth-first search with antichains.
//!
//! A *probe* is a state of one side with the set of states that the other side can be in after the
//! same trace. A probe is needless once the same state has been met with a subset.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::arena::{Arena, facing};
use super::moves::Steps;
use super::pairs::Favour;
use super::refine::Bisimulation;
use crate::base::budget::Limit;
use crate::systems::lts::{Edge, Label, Side, Silent, State, Subsets};

/// From so many members on, it pays to remember which sets a set is part of.
const LARGE_SET: usize = if cfg!(test) { 3 } else { 64 };

/// What is compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Observed {
    StrongTraces,
    Traces,
    /// The terminating traces alone.
    Language,
    CompletedTraces,
    Readiness,
    Failures,
    FailuresDivergences,
}

impl Observed {
    pub fn silent(self) -> Silent {
        self.steps().silent()
    }

    /// The coarsest bisimilarity that keeps it.
    pub fn bisimulation(self) -> Bisimulation {
        self.steps().bisimulation()
    }

    fn steps(self) -> Steps {
        match self {
            Observed::StrongTraces => Steps::Strong,
            Observed::Traces | Observed::Language => Steps::Branching,
            Observed::CompletedTraces
            | Observed::Readiness
            | Observed::Failures
            | Observed::FailuresDivergences => Steps::DivBranching,
        }
    }
}

/// What one side has too much of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Excess {
    /// The other side lacks the trace.
    Trace,
    /// After the trace, no stable state of the other side matches what this stable state offers.
    Offer(State),
    /// After the trace, only this side can take silent steps for ever.
    Divergence,
    /// The trace leads to the frontier.
    Unexplored,
}

/// Something that `side` can do and the other does not allow, with a shortest trace.
pub struct Difference {
    pub side: Side,
    /// It may end in [`Label::DONE`].
    pub trace: Vec<Label>,
    pub excess: Excess,
}

#[derive(Clone, Copy)]
struct Probe {
    side: Side,
    state: State,
    set: State,
    /// The probe before this one, and the label between them.
    parent: Option<(u32, Label)>,
}

struct Inclusion<'a> {
    arena: &'a Arena<'a>,
    observed: Observed,
    favour: Favour,
    subsets: Subsets<&'a Arena<'a>>,
    probes: Vec<Probe>,
    /// The sets met with a state, filed under their least member.
    met: FxHashMap<(State, Option<State>), SmallVec<[State; 2]>>,
    /// The states under which some set is filed, as a list and as a set.
    files: Vec<State>,
    is_file: FixedBitSet,
    /// Whether a large set is part of another.
    inclusions: FxHashMap<(State, State), bool>,
    /// By set: whether a member may do anything at all.
    allows_all: FxHashMap<State, bool>,
}

/// The first thing that one of `sides` can do and the other does not allow.
pub fn difference(
    observed: Observed,
    sides: &[Side],
    arena: &Arena,
    favour: Favour,
) -> Result<Option<Difference>, Limit> {
    let silent = observed.silent();
    let subsets = arena.subsets(silent);
    let (probes, met, files, inclusions, allows_all) = Default::default();
    let is_file = FixedBitSet::with_capacity(arena.lts.state_count());
    let mut search = Inclusion {
        arena,
        observed,
        favour,
        subsets,
        probes,
        met,
        files,
        is_file,
        inclusions,
        allows_all,
    };
    let nothing = search.subsets.intern([])?;
    for &side in sides {
        let (state, other) = facing(side, arena.roots);
        let set = search.subsets.intern([other])?;
        search.add(Probe { side, state, set, parent: None })?;
    }
    let mut layer_start = 0;
    while layer_start < search.probes.len() {
        // All probes of one trace length come before any longer one can make them needless.
        let mut layer_end = layer_start;
        while let Some(&probe) = search.probes.get(layer_end) {
            if let Some(excess) = search.excess(probe) {
                return Ok(Some(search.report(layer_end, None, excess)));
            }
            if silent == Silent::Skipped {
                let parent = Some((layer_end as u32, Label::TAU));
                for state in arena.targets(probe.state, Label::TAU) {
                    search.add(Probe { state, parent, ..probe })?;
                }
            }
            layer_end += 1;
        }
        for index in layer_start..layer_end {
            let probe = search.probes[index];
            let answers = search.subsets.edges(probe.set)?;
            let edges = arena.lts.edges(probe.state).iter();
            for &Edge { label, target } in edges.filter(|edge| silent.keeps(edge.label)) {
                let set = match answers.binary_search_by_key(&label, |answer| answer.label) {
                    Ok(answer) => answers[answer].target,
                    Err(_) if observed == Observed::Language && label != Label::DONE => nothing,
                    Err(_) => return Ok(Some(search.report(index, Some(label), Excess::Trace))),
                };
                let parent = Some((index as u32, label));
                search.add(Probe { state: target, set, parent, ..probe })?;
            }
        }
        layer_start = layer_end;
    }
    Ok(None)
}

impl Inclusion<'_> {
    /// Sets may be huge and few, so this does not go through one for each probe.
    fn add(&mut self, probe: Probe) -> Result<(), Limit> {
        let (arena, subsets) = (self.arena, &self.subsets);
        let members = subsets.members(probe.set);
        let is_member = |one: &State| members.binary_search(one).is_ok();
        if is_member(&probe.state) {
            return Ok(());
        }
        let files = if self.files.len() < members.len() { &self.files[..] } else { members };
        for least in files.iter().copied().map(Some).chain([None]) {
            for &set in self.met.get(&(probe.state, least)).into_iter().flatten() {
                arena.budget.tick()?;
                let is_subset = || subsets.members(set).iter().all(is_member);
                let is_needless = match subsets.members(set).len() {
                    _ if set == probe.set => true,
                    ..LARGE_SET => is_subset(),
                    _ => *self.inclusions.entry((set, probe.set)).or_insert_with(is_subset),
                };
                if is_needless {
                    return Ok(());
                }
            }
        }
        let allows_all = |&member: &State| {
            self.favour == Favour::Defender && arena.is_open(member)
                || self.observed == Observed::FailuresDivergences
                    && arena.is_on_silent_cycle(member)
        };
        if !*self.allows_all.entry(probe.set).or_insert_with(|| members.iter().any(allows_all)) {
            let least = members.first().copied();
            self.files.extend(least.filter(|least| !self.is_file.put(least.index())));
            self.met.entry((probe.state, least)).or_default().push(probe.set);
            self.probes.push(probe);
        }
        arena.budget.admit(self.probes.len() / 2)
    }

    /// What is wrong in a probe itself, apart from its next actions.
    fn excess(&self, Probe { state, set, .. }: Probe) -> Option<Excess> {
        let arena = self.arena;
        let is_stable = |state: State| !arena.is_open(state) && !arena.can(state, Label::TAU);
        let is_match = |&other: &State| {
            is_stable(other)
                && match self.observed {
                    Observed::Readiness => arena.offers(other).eq(arena.offers(state)),
                    _ => arena.offers(other).all(|label| arena.can(state, label)),
                }
        };
        if self.favour == Favour::Attacker && arena.is_open(state) {
            return Some(Excess::Unexplored);
        }
        match self.observed {
            Observed::StrongTraces | Observed::Traces | Observed::Language => None,
            Observed::FailuresDivergences if arena.is_on_silent_cycle(state) => {
                Some(Excess::Divergence)
            }
            Observed::CompletedTraces if !arena.lts.edges(state).is_empty() => None,
            Observed::CompletedTraces
            | Observed::Readiness
            | Observed::FailuresDivergences
            | Observed::Failures => {
                let rivals = self.subsets.members(set);
                (is_stable(state) && !rivals.iter().any(is_match)).then_some(Excess::Offer(state))
            }
        }
    }

    fn report(&self, index: usize, last: Option<Label>, excess: Excess) -> Difference {
        let links = std::iter::successors(self.probes[index].parent, |link| {
            self.probes[link.0 as usize].parent
        });
        let counts = |&label: &Label| self.observed.silent().keeps(label);
        let mut trace: Vec<Label> =
            last.into_iter().chain(links.map(|link| link.1)).filter(counts).collect();
        trace.reverse();
        Difference { side: self.probes[index].side, trace, excess }
    }
}
