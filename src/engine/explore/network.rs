//! A term of `||`, `encap`, `hide` and `rename` over components, as tables.
//!
//! Each component's steps are computed once, by the rules. An *offer* is an action of one component.
//! When an offer first occurs, it is carried up through the operators and joined with the offers
//! that wait at each `||`; this says once and for all what it becomes alone and in company.
//!
//! An operator of the user's takes part if its rules leave it as it is and have no `not`. The tables
//! then say exactly what the rules do, with τ too, so a network with one can be reduced in parts.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Halt;
use crate::engine::Explorer;
use crate::engine::process::{
    DONE, DefinedId, FxIndexSet, Gamma, Node, Operator, RelabelId, SystemId, Term,
};
use crate::engine::rules::{DefinedTerms, Rules};
use crate::engine::semantics::Steps;
use crate::engine::semantics::partners::{Partners, RuleSide};
use crate::language::data::Actions;
use crate::language::syntax::Outcome;
use crate::systems::lts::{Label, State};

/// A term with more parts than this is explored by the plain rules, which share equal parts.
const MAX_PARTS: usize = 8_192;
/// Beyond this many joins per offer, the tables cost more than they save.
const JOINS_PER_OFFER: usize = 16;
const FREE_JOINS: usize = 200_000;

/// Tests have few, so that their offers share bits too.
const OFFER_BITS: usize = if cfg!(test) { 2 } else { 64 };

/// Offers that act together, from left to right.
type Party = SmallVec<[u32; 4]>;

#[derive(Clone, Copy)]
enum Kind {
    Leaf(usize),
    Merge(Gamma),
    Relabel(RelabelId),
    Defined(DefinedId),
}

#[derive(Clone)]
struct Part {
    kind: Kind,
    /// The part above, and which of its operands this is.
    parent: Option<(usize, usize)>,
    /// For each operand of a merge, the parties that could communicate.
    waiting: [Waiting; 2],
}

#[derive(Clone, Default)]
struct Waiting {
    parties: FxHashMap<Label, Vec<Party>>,
    /// Each label with its place in the order of arrival.
    by_side: FxHashMap<RuleSide, Vec<(usize, Label)>>,
}

impl Waiting {
    /// The labels here that fit a rule with patterns together with these partners' action.
    fn mates(&self, partners: &Partners, actions: &mut Actions) -> Vec<Label> {
        let lists =
            partners.sides.iter().filter_map(|rule_side| self.by_side.get(&rule_side.opposite()));
        let mut mates: Vec<(usize, Label)> = lists.flatten().copied().collect();
        mates.retain(|(_, label)| partners.exact.binary_search(label).is_err());
        mates.sort_by_cached_key(|&(arrival, label)| {
            let name = actions.name(label);
            (partners.names.iter().position(|&other| other == name), arrival)
        });
        mates.dedup();
        mates.into_iter().map(|(_, label)| label).collect()
    }
}

#[derive(Clone)]
pub struct Offer {
    pub leaf: u32,
    /// What it is at the top when it happens alone.
    pub alone: Option<Label>,
    may_join: bool,
    /// Its bit in [`Row::offered`], which it shares only in a component with many offers.
    pub bit: u64,
    /// The communications in which it is the leftmost: the other offers, and the action at the top.
    pub leads: Vec<(Party, Label)>,
}

#[derive(Clone, Copy)]
pub struct Move {
    pub offer: u32,
    pub target: u32,
}

/// Where the moves of a component's state are.
#[derive(Clone)]
pub struct Row {
    pub alone: Range<u32>,
    /// Those of one offer stand together.
    pub joint: Range<u32>,
    /// The bits of their offers.
    pub offered: u64,
    /// The joint moves outside this range lead no communication. Of a component that can receive many
    /// values, that is mostly all but a few.
    pub leading: Range<u32>,
    /// What [`Leaf::leaders`] was when that range was found.
    leaders: u32,
}

#[derive(Clone)]
pub struct Leaf {
    part: usize,
    /// With it, a state is known by its number in that system, and else by its representative.
    system: Option<SystemId>,
    states: FxIndexSet<u32>,
    /// The state that is √, once it has been met.
    pub done: Option<u32>,
    offers: FxHashMap<Label, u32>,
    /// How many of those lead a communication.
    leaders: u32,
    pub rows: Vec<Option<Row>>,
    pub filled_rows: usize,
}

#[derive(Clone, Default)]
pub struct Network {
    /// Each comes before its operands.
    parts: Vec<Part>,
    pub leaves: Vec<Leaf>,
    pub offers: Vec<Offer>,
    /// The action at the top, and the component's next state.
    pub lone_moves: Vec<(Label, u32)>,
    pub joint_moves: Vec<Move>,
    joins: usize,
    owners: FxHashMap<Term, usize>,
    /// Whether what is left when a component has terminated might be read in two ways.
    has_lookalikes: bool,
    has_ended: bool,
    folds: bool,
    /// Whether an operator of the user's stands around it.
    pub is_filtered: bool,
}

const TERMINATED: u32 = u32::MAX;

impl Leaf {
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// The row of a state, if it is filled in and up to date.
    #[inline]
    pub fn current_row(&self, number: u32) -> Option<&Row> {
        self.rows[number as usize].as_ref().filter(|row| row.leaders == self.leaders)
    }
}

impl Network {
    pub fn of(explorer: &Explorer, root: Term) -> Option<Network> {
        let (mut network, mut pending) = (Network::default(), vec![(root, None)]);
        while let Some((term, parent)) = pending.pop() {
            let part = network.parts.len();
            let kind = match explorer.terms.node(term) {
                _ if part > MAX_PARTS => return None,
                Node::Binary(Operator::Merge(gamma), x, y) => {
                    pending.extend([(y, Some((part, 1))), (x, Some((part, 0)))]);
                    Kind::Merge(gamma)
                }
                Node::Unary(Operator::Relabel(relabelling), x) => {
                    pending.push((x, Some((part, 0))));
                    Kind::Relabel(relabelling)
                }
                node if let Some((Operator::Defined(id), operands @ (1 | 2))) =
                    node.operator().map(|it| (it, Rules::of(it).arity()))
                    && let (_, defined) = explorer.terms.defined(id)
                    && defined.is_static
                    && !defined.has_refusals()
                    && (0..operands).all(|it| Rules::of(Operator::Defined(id)).acts(it)) =>
                {
                    let operands =
                        explorer.terms.application(term)?.1.into_iter().enumerate().rev();
                    pending.extend(operands.map(|(side, operand)| (operand, Some((part, side)))));
                    Kind::Defined(id)
                }
                _ => Kind::Leaf(network.leaves.len()),
            };
            network.parts.push(Part { kind, parent, waiting: Default::default() });
            if let Kind::Leaf(leaf) = kind {
                let (system, first) = if let Node::Inside(id, state) = explorer.terms.node(term) {
                    (Some(id), state.0)
                } else {
                    (None, term.0)
                };
                network.has_lookalikes |=
                    system.is_some() && network.leaves.iter().any(|other| other.system == system);
                let (states, offers, rows) = Default::default();
                network.leaves.push(Leaf {
                    part,
                    system,
                    states,
                    done: None,
                    offers,
                    leaders: 0,
                    rows,
                    filled_rows: 0,
                });
                network.number(explorer, leaf, first);
            }
        }
        let is_worth_it = network.leaves.len() > 1
            || network.parts.len() > 1 && network.leaves[0].system.is_some();
        is_worth_it.then_some(network)
    }

    /// Whether different vectors of component states are always different terms.
    pub fn is_exact(&self) -> bool {
        !(self.folds || self.has_ended && self.has_lookalikes)
    }

    pub fn move_count(&self) -> usize {
        self.lone_moves.len() + self.joint_moves.len()
    }

    fn number(&mut self, explorer: &Explorer, index: usize, state: u32) -> u32 {
        let leaf = &mut self.leaves[index];
        let (number, is_new) = leaf.states.insert_full(state);
        if !is_new {
            return number as u32;
        }
        leaf.rows.push(None);
        if state == TERMINATED {
            (leaf.done, self.has_ended) = (Some(number as u32), true);
        } else if leaf.system.is_none() {
            let node = explorer.terms.node(Term(state));
            self.has_lookalikes |= node.is_merge()
                || node.operator().is_some_and(|it| it.defined_id().is_some())
                || node.is_relabelled()
                || matches!(node, Node::Inside(..))
                || self.owners.insert(Term(state), index).is_some();
            let parent = self.parts[leaf.part].parent.map(|(part, _)| self.parts[part].kind);
            self.folds |= node.is_relabelled() && matches!(parent, Some(Kind::Relabel(_)));
        }
        number as u32
    }

    /// Fills in the row of a component's state.
    pub fn expand(
        &mut self,
        explorer: &mut Explorer,
        index: usize,
        number: u32,
    ) -> Result<(), Halt> {
        if number == 0 {
            self.represent_first_state(explorer, index);
        }
        let leaf = &self.leaves[index];
        let steps: SmallVec<[(Label, u32); 8]> = match (leaf.states[number as usize], leaf.system) {
            (TERMINATED, _) => SmallVec::new(),
            (state, Some(id)) => {
                let edges = explorer.semantics().composed_edges(id, State(state))?;
                edges.iter().map(|&(label, to)| (label, to.map_or(TERMINATED, |to| to.0))).collect()
            }
            (term, None) => {
                let mut steps = Steps::new();
                explorer.represented_steps(Term(term), leaf.states.len(), &mut steps)?;
                let number = |target: Term| if target == DONE { TERMINATED } else { target.0 };
                steps.iter().map(|step| (step.label, number(step.target))).collect()
            }
        };
        let (first_lone, first_joint) = (self.lone_moves.len(), self.joint_moves.len());
        // The rules of the user's operator say what is left then, and that is another network.
        if steps.iter().any(|step| step.1 == TERMINATED) && self.is_under_defined(index) {
            return Err(Halt::NeedsPlainRules);
        }
        for (label, target) in steps {
            let offer = match self.leaves[index].offers.get(&label) {
                Some(&offer) => offer,
                None => self.add_offer(explorer, index, label)?,
            };
            let Offer { alone, may_join, .. } = self.offers[offer as usize];
            if alone.is_some() || may_join {
                let target = self.number(explorer, index, target);
                self.lone_moves.extend(alone.map(|label| (label, target)));
                self.joint_moves.extend(may_join.then_some(Move { offer, target }));
            }
        }
        self.joint_moves[first_joint..].sort_by_key(|step| step.offer);
        let bits =
            self.joint_moves[first_joint..].iter().map(|it| self.offers[it.offer as usize].bit);
        let row = Row {
            offered: bits.fold(0, |all, bit| all | bit),
            leading: 0..0,
            leaders: 0,
            alone: first_lone as u32..self.lone_moves.len() as u32,
            joint: first_joint as u32..self.joint_moves.len() as u32,
        };
        self.leaves[index].rows[number as usize] = Some(row);
        self.leaves[index].filled_rows += 1;
        Ok(())
    }

    /// Brings [`Row::leading`] up to date, in a row that is filled in.
    pub fn find_leaders(&mut self, leaf: usize, number: u32) {
        let Leaf { rows, leaders, .. } = &mut self.leaves[leaf];
        if let Some(row) = rows[number as usize].as_mut().filter(|row| row.leaders != *leaders) {
            let leads = |&at: &u32| {
                !self.offers[self.joint_moves[at as usize].offer as usize].leads.is_empty()
            };
            let first = row.joint.clone().find(leads).unwrap_or(row.joint.end);
            let end = (first..row.joint.end).rfind(leads).map_or(first, |last| last + 1);
            (row.leading, row.leaders) = (first..end, *leaders);
        }
    }

    fn is_under_defined(&self, leaf: usize) -> bool {
        let mut parts = std::iter::successors(Some(self.leaves[leaf].part), |&part| {
            Some(self.parts[part].parent?.0)
        });
        self.is_filtered || parts.any(|part| matches!(self.parts[part].kind, Kind::Defined(_)))
    }

    /// So that the state is recognised when the component comes back to it.
    fn represent_first_state(&mut self, explorer: &mut Explorer, index: usize) {
        let leaf = &mut self.leaves[index];
        if leaf.system.is_none() && leaf.states.len() == 1 {
            let first = explorer.representative(Term(leaf.states[0]));
            leaf.states = FxIndexSet::from_iter([first.0]);
            self.has_lookalikes |= self.owners.insert(first, index).is_some_and(|it| it != index);
        }
    }

    fn add_offer(
        &mut self,
        explorer: &mut Explorer,
        leaf: usize,
        label: Label,
    ) -> Result<u32, Halt> {
        let offer = self.offers.len() as u32;
        self.offers.push(Offer {
            leaf: leaf as u32,
            alone: None,
            may_join: false,
            bit: 1 << (self.leaves[leaf].offers.len() % OFFER_BITS),
            leads: Vec::new(),
        });
        self.leaves[leaf].offers.insert(label, offer);
        let mut rising = vec![(self.leaves[leaf].part, label, Party::from_slice(&[offer]))];
        while let Some((part, label, party)) = rising.pop() {
            // The offers that fail here may never be made at the same time; the rules will tell.
            self.rise(explorer, part, label, party, &mut rising).map_err(|halt| match halt {
                Halt::Fault(fault) if fault.limit().is_none() => Halt::NeedsPlainRules,
                halt => halt,
            })?;
            if self.joins > FREE_JOINS + JOINS_PER_OFFER * self.offers.len() {
                return Err(Halt::NeedsPlainRules);
            }
        }
        Ok(offer)
    }

    /// Carries what a party does in `part` to the top. The parties that it joins on the way go to `rising`.
    fn rise(
        &mut self,
        explorer: &mut Explorer,
        mut part: usize,
        mut label: Label,
        party: Party,
        rising: &mut Vec<(usize, Label, Party)>,
    ) -> Result<(), Halt> {
        while let Some((parent, side)) = self.parts[part].parent {
            explorer.budget.tick()?;
            part = parent;
            let gamma = match self.parts[part].kind {
                Kind::Merge(gamma) => gamma,
                Kind::Relabel(relabelling) => {
                    let Some(image) = explorer.image(relabelling, label) else {
                        return Ok(());
                    };
                    label = image;
                    continue;
                }
                Kind::Defined(id) => {
                    self.join_by_rules(explorer, id, (part, side), label, &party, rising)?;
                    match results(explorer, id, &[side], &[label])?[..] {
                        [] => return Ok(()),
                        [only] => label = only,
                        // An offer has room for one action at the top.
                        _ => return Err(Halt::NeedsPlainRules),
                    }
                    continue;
                }
                Kind::Leaf(_) => unreachable!("a component has no operands"),
            };
            let partners = explorer.semantics().partners(gamma, label)?;
            if partners.is_empty() {
                continue;
            }
            party.iter().for_each(|&offer| self.offers[offer as usize].may_join = true);
            let others = &self.parts[part].waiting[1 - side];
            let mates = others.mates(&partners, &mut explorer.actions);
            for &partner in partners.exact.iter().chain(&mates) {
                let Some(parties) = others.parties.get(&partner) else { continue };
                self.joins += parties.len();
                let Some(result) = explorer.semantics().communicate(gamma, label, partner)? else {
                    continue;
                };
                rising.extend(
                    parties.iter().map(|other| (part, result, joined(&party, side, other))),
                );
            }
            let own = &mut self.parts[part].waiting[side];
            let arrival = own.parties.len();
            let parties = own.parties.entry(label).or_default();
            for &rule_side in partners.sides.iter().filter(|_| parties.is_empty()) {
                own.by_side.entry(rule_side).or_default().push((arrival, label));
            }
            parties.push(party.clone());
        }
        let leader = &mut self.offers[party[0] as usize];
        match party.len() {
            1 => leader.alone = Some(label),
            _ => {
                self.leaves[leader.leaf as usize].leaders += u32::from(leader.leads.is_empty());
                leader.leads.push((Party::from_slice(&party[1..]), label));
            }
        }
        Ok(())
    }

    /// Joins a party with those that wait at the other side of an operator of the user's.
    fn join_by_rules(
        &mut self,
        explorer: &mut Explorer,
        id: DefinedId,
        (part, side): (usize, usize),
        label: Label,
        party: &Party,
        rising: &mut Vec<(usize, Label, Party)>,
    ) -> Outcome<()> {
        if Rules::of(Operator::Defined(id)).moving(&[0, 1]).next().is_none() {
            return Ok(());
        }
        party.iter().for_each(|&offer| self.offers[offer as usize].may_join = true);
        for (&partner, parties) in &self.parts[part].waiting[1 - side].parties {
            self.joins += parties.len();
            let actions = if side == 0 { [label, partner] } else { [partner, label] };
            for result in results(explorer, id, &[0, 1], &actions)? {
                rising
                    .extend(parties.iter().map(|other| (part, result, joined(party, side, other))));
            }
        }
        self.parts[part].waiting[side].parties.entry(label).or_default().push(party.clone());
        Ok(())
    }

    /// The term in which each component is in the state that `number_of` gives.
    pub fn term(&self, explorer: &mut Explorer, number_of: impl Fn(usize) -> u32) -> Term {
        let mut operands = vec![[DONE; 2]; self.parts.len()];
        let mut term = DONE;
        for (index, part) in self.parts.iter().enumerate().rev() {
            let [x, y] = operands[index];
            term = match part.kind {
                Kind::Merge(gamma) => explorer.terms.merge(gamma, x, y),
                Kind::Relabel(relabelling) => explorer.terms.relabel(relabelling, x),
                Kind::Defined(id) => {
                    let operator = Operator::Defined(id);
                    explorer.terms.apply(operator, &[x, y][..Rules::of(operator).arity()])
                }
                Kind::Leaf(leaf) => {
                    let Leaf { states, system, .. } = &self.leaves[leaf];
                    match (states[number_of(leaf) as usize], *system) {
                        (TERMINATED, _) => DONE,
                        (state, Some(id)) => explorer.terms.make(Node::Inside(id, State(state))),
                        (term, None) => explorer.represented(Term(term)),
                    }
                }
            };
            if let Some((parent, side)) = part.parent {
                operands[parent][side] = term;
            }
        }
        term
    }
}

/// `party` comes from this side of a merge, and `other` from the other.
fn joined(party: &Party, side: usize, other: &Party) -> Party {
    let [left, right] = if side == 0 { [party, other] } else { [other, party] };
    left.iter().chain(right).copied().collect()
}

/// What an operator of the user's makes of these actions of these operands.
fn results(
    explorer: &mut Explorer,
    id: DefinedId,
    operands: &[usize],
    actions: &[Label],
) -> Outcome<Vec<Label>> {
    let mut results = FxIndexSet::default();
    for rule in Rules::of(Operator::Defined(id)).moving(operands) {
        for instance in explorer.semantics().instances(id, rule, actions)?.iter() {
            results.insert(instance.step.as_ref().map_err(Clone::clone)?.action);
        }
    }
    Ok(results.into_iter().collect())
}
