//! The steps of running terms. Stepping, derivations and exploration all use these.

pub mod gamma;
pub mod gamma_checks;
pub mod guards;
pub mod instances;
pub mod normal;
pub mod partners;
pub mod systems;
pub mod traces;
pub mod watched;

use std::hash::{BuildHasher, Hash};
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::base::budget::{Budget, Limit, deeper};
use crate::engine::process::{
    DONE, DefinedId, Gamma, Node, Operator, RelabelId, Step, Term, TermMap, Terms,
};
use crate::engine::rules::{self, Application, Communications, Instance, Rule, Wanted};
use crate::engine::{Semantics, Workspace};
use crate::language::host::Files;
use crate::language::store::Key;
use crate::language::syntax::{Fault, Outcome};
use crate::systems::lts::{Edge, Label, Lazy, State};

pub type Steps = SmallVec<[Step; 8]>;

/// A transition of an operand, on which a rule rests.
#[derive(Debug, Clone, Copy)]
pub struct Premise {
    pub source: Term,
    pub step: Step,
}

/// One use of a rule.
pub struct Inference {
    /// `None` for an action, a transition of a system that is given as a graph, and under `within`.
    pub rule: Option<&'static Rule>,
    pub premises: Vec<Premise>,
}

impl Inference {
    /// The operand that a premise is about, counted from 0.
    pub fn operand(&self, premise: usize) -> usize {
        self.rule.map_or(0, |rule| rule.premises[premise].operand)
    }
}

/// Receives each conclusion with its rule and premises.
type Conclude<'a> = dyn FnMut(Option<&'static Rule>, Step, &[(&Term, &Step)]) + 'a;

#[derive(Clone, Default)]
pub struct Cache {
    normal_forms: TermMap,
    unfoldings: normal::Unfoldings,
    /// Whether a step leads to a term that has a fault.
    has_put_off_fault: bool,
    steps: StepTable,
    instances: FxHashMap<RuleOnActions, Rc<[Instance]>>,
    gamma: gamma::Tables,
    checked_for_guards: FxHashSet<Key>,
    imports: Vec<systems::import::Import>,
}

impl Cache {
    pub fn begin_statement(&mut self) {
        self.unfoldings = Default::default();
    }

    pub fn has_stale_import(&self, files: &Files) -> bool {
        self.imports.iter().any(|import| import.is_stale(files))
    }

    /// Whether a merge has no steps though both its sides have; `None` until its steps are needed.
    pub fn is_idle(&self, merge: Term, terms: &Terms) -> Option<bool> {
        let state = self.normal_forms.get(merge).unwrap_or(merge);
        let can_act = |side: Term| {
            matches!(terms.node(side), Node::Act(_))
                || self.known_steps(side).is_some_and(|steps| !steps.is_empty())
        };
        let has_no_steps = self.known_steps(state)?.is_empty();
        Some(
            matches!(terms.node(state), Node::Binary(Operator::CommunicationMerge, x, y) if has_no_steps && can_act(x) && can_act(y)),
        )
    }

    #[inline]
    fn known_steps(&self, state: Term) -> Option<&[Step]> {
        let table = &self.steps;
        let range = table.ranges.get(state.0 as usize)?.as_ref()?;
        Some(&table.steps[range.start as usize..range.end as usize])
    }

    /// A fault may be that a communication function has no rule.
    pub fn rests_on_gamma(&self) -> bool {
        self.gamma.is_used() || self.has_put_off_fault
    }
}

#[derive(Clone, Default)]
struct StepTable {
    /// By term.
    ranges: Vec<Option<Range<u32>>>,
    steps: Vec<Step>,
}

impl Semantics<'_> {
    /// Each once, in the order of the text.
    pub fn steps(&mut self, term: Term) -> Outcome<Steps> {
        let term = self.normal(term)?;
        if let Node::Act(label) = self.terms.node(term) {
            return Ok(Steps::from_slice(&[Step { label, target: DONE }]));
        }
        if let Some(steps) = self.transitions.known_steps(term) {
            return Ok(Steps::from_slice(steps));
        }
        let index = term.0 as usize;
        self.budget.tick()?;
        let mut steps = Steps::new();
        deeper(|| self.conclude_steps(term, None, &mut |_, step, _| steps.push(step)))?;
        drop_repeats(&mut steps);
        let table = &mut self.transitions.steps;
        let start = table.steps.len() as u32;
        let end =
            u32::try_from(table.steps.len() + steps.len()).map_err(|_| TOO_MANY_TRANSITIONS)?;
        table.steps.extend_from_slice(&steps);
        if table.ranges.len() <= index {
            table.ranges.resize(index + 1, None);
        }
        table.ranges[index] = Some(start..end);
        Ok(steps)
    }

    /// The first rule that gives a state this step, if it has that step.
    pub fn inference(&mut self, state: Term, step: Step) -> Outcome<Option<Inference>> {
        let mut found = None;
        self.conclude_steps(state, Some(&step.label), &mut |rule, concluded, premises| {
            if found.is_none() && concluded == step {
                let premises = premises.iter().map(|&(&source, &step)| Premise { source, step });
                found = Some(Inference { rule, premises: premises.collect() });
            }
        })?;
        Ok(found)
    }

    /// Steps with another action than `only` may be left out.
    fn conclude_steps(
        &mut self,
        term: Term,
        only: Option<&Label>,
        conclude: &mut Conclude,
    ) -> Outcome<()> {
        let mut apply = |semantics: &mut Self, operator, operands: &[Term]| {
            let application = Application { operator, operands, whole: &term, only };
            application.apply_any_rules(semantics, &mut |it| {
                let step = Step { label: it.action, target: it.target.unwrap_or(DONE) };
                conclude(Some(it.rule), step, it.premises);
            })
        };
        match self.terms.node(term) {
            Node::Done | Node::Delta | Node::Call(_) => {}
            Node::Act(label) => conclude(None, Step { label, target: DONE }, &[]),
            Node::Unary(operator, x) => apply(self, operator, &[x])?,
            Node::Binary(Operator::Choice, ..) => {
                let summands = self.terms.summands(term);
                apply(self, Operator::Choice, &summands)?
            }
            Node::Binary(operator, x, y) => apply(self, operator, &[x, y])?,
            Node::Listed(..) => {
                if let Some((operator, operands)) = self.terms.application(term) {
                    apply(self, operator, &operands)?
                }
            }
            Node::Within(depth, x) => {
                for step in self.steps(x)? {
                    self.budget.tick()?;
                    let Some(left) = depth.checked_sub(u32::from(!step.label.is_tau())) else {
                        continue;
                    };
                    let target = match step.target {
                        DONE => DONE,
                        target => self.terms.make(Node::Within(left, target)),
                    };
                    conclude(None, Step { target, ..step }, &[(&x, &step)]);
                }
            }
            Node::At(system, state) => {
                for Edge { label, target } in self.system_edges(system, state)? {
                    let target = self.terms.make(Node::At(system, target));
                    conclude(None, Step { label, target }, &[]);
                }
            }
            Node::Inside(system, state) => {
                for (label, target) in self.composed_edges(system, state)? {
                    let target =
                        target.map_or(DONE, |it| self.terms.make(Node::Inside(system, it)));
                    conclude(None, Step { label, target }, &[]);
                }
            }
        }
        Ok(())
    }
}

impl rules::Terms for Semantics<'_> {
    type Term = Term;
    type Action = Label;
    type Step = Step;
    type Steps = Steps;
    type Error = Fault;

    fn budget(&self) -> &Budget {
        &self.budget
    }

    fn steps(&mut self, term: &Term) -> Outcome<Steps> {
        Semantics::steps(self, *term)
    }

    #[inline]
    fn parts(step: &Step) -> (&Label, Option<&Term>) {
        (&step.label, (step.target != DONE).then_some(&step.target))
    }

    #[inline]
    fn compose(&mut self, operator: Operator, operands: &[Term]) -> Outcome<Term> {
        Ok(self.terms.compose(operator, operands))
    }

    fn unguarded(&mut self, operand: &Term) -> Outcome<Term> {
        self.successor(*operand)
    }

    fn tau(&mut self) -> Outcome<Label> {
        Ok(Label::TAU)
    }

    fn covers(&mut self, set: RelabelId, action: &Label) -> Outcome<bool> {
        Ok(Workspace::covers(self, set, *action))
    }

    fn renamed(&mut self, renaming: RelabelId, action: &Label) -> Outcome<Label> {
        Ok(Workspace::renamed(self, renaming, *action))
    }

    fn communicate(&mut self, gamma: Gamma, a: &Label, b: &Label) -> Outcome<Option<Label>> {
        Semantics::communicate(self, gamma, *a, *b)
    }

    fn communications(
        &mut self,
        gamma: Gamma,
        left: &[Step],
        right: &[Step],
    ) -> Outcome<Communications<Label>> {
        let [left, right] = [left, right]
            .map(|steps| SmallVec::<[Label; 16]>::from_iter(steps.iter().map(|step| step.label)));
        Semantics::communications(self, gamma, &left, &right)
    }
}

impl rules::DefinedTerms for Semantics<'_> {
    fn instances(
        &mut self,
        id: DefinedId,
        rule: &Rule,
        actions: &[Label],
    ) -> Outcome<Rc<[Instance]>> {
        let key = (id, rule.number, SmallVec::from_slice(actions));
        if let Some(known) = self.transitions.instances.get(&key) {
            return Ok(known.clone());
        }
        let found: Rc<[Instance]> = self
            .instances_of(id, rule, actions)
            .map_err(|fault| self.in_rule(id, rule, fault))?
            .into();
        self.transitions.instances.insert(key, found.clone());
        Ok(found)
    }

    fn is_wanted(&mut self, wanted: &Wanted, action: Label) -> bool {
        wanted.covers(action, &mut self.actions)
    }

    fn closed(&mut self, term: Term) -> Outcome<Term> {
        Ok(term)
    }
}

/// An operator, the number of a rule, and the actions of its premises.
type RuleOnActions = (DefinedId, usize, SmallVec<[Label; 2]>);

pub const TOO_MANY_TRANSITIONS: Limit =
    Limit::Fixed { max: u32::MAX as usize, unit: "transitions" };

/// Keeps the first of equal items.
#[inline]
pub fn drop_repeats<A: smallvec::Array>(items: &mut SmallVec<A>)
where
    A::Item: Copy + Eq + Hash,
{
    if items.len() > 32 {
        let mut seen = FxHashSet::default();
        items.retain(|item| seen.insert(*item));
        return;
    }
    // A bit for each hash that has been met spares most of the comparisons.
    let (all, mut kept, mut met) = (items.as_mut_slice(), 0, 0u64);
    for index in 0..all.len() {
        let item = all[index];
        let bit = 1 << (FxBuildHasher.hash_one(item) % 64);
        if met & bit == 0 || !all[..kept].contains(&item) {
            all[kept] = item;
            kept += 1;
        }
        met |= bit;
    }
    items.truncate(kept);
}

/// Every term is a state of this one system; its number is the term's.
impl Lazy for Semantics<'_> {
    type Error = Fault;

    fn edges(&mut self, state: State) -> Outcome<Vec<Edge>> {
        Ok(self
            .steps(Term(state.0))?
            .iter()
            .map(|step| Edge { label: step.label, target: State(step.target.0) })
            .collect())
    }

    fn is_final(&self, state: State) -> bool {
        Workspace::is_final(self, Term(state.0))
    }
}
