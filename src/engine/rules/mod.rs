//! The transition rules of 6.1 and 6.2. Stepping, derivations and exploration all use these.

mod bars;
pub mod gamma;
pub mod gamma_checks;
pub mod guards;
pub mod normal;
pub mod partners;

use std::ops::Range;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::base::budget::{Limit, deeper};
use crate::engine::Engine;
use crate::engine::process::{DONE, Gamma, Node, OperationId, Step, Term, TermMap};
use crate::language::syntax::{Fault, Outcome};
use crate::systems::lts::{Edge, Label, Lazy, State};

pub type Steps = SmallVec<[Step; 8]>;

/// A transition of an operand, on which a rule rests.
#[derive(Debug, Clone, Copy)]
pub struct Premise {
    pub source: Term,
    pub step: Step,
}

/// The rule that a step is concluded by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    Action,
    Choice,
    Sequence,
    IterationBody,
    IterationExit,
    MergeLeft,
    MergeRight,
    LeftMerge,
    Communication,
    Operation(OperationId),
    /// That of `within`.
    Bound,
    /// A transition of a system that is given as a graph.
    Given,
}

/// One use of a rule.
pub struct Inference {
    pub rule: Rule,
    pub premises: Vec<Premise>,
}

/// Receives each conclusion with its rule and premises.
type Conclude<'a> = dyn FnMut(Rule, Label, Term, &[Premise]) + 'a;

#[derive(Clone, Default)]
pub(super) struct Cache {
    pub normal_forms: TermMap,
    /// The calls, and sequences that begin with one, that unfold to a state.
    pub origins: normal::Origins,
    /// Whether a step leads to a term that has a fault.
    has_put_off_fault: bool,
    steps: StepTable,
    gamma: gamma::Tables,
    bars: bars::Bars,
}

impl Cache {
    pub fn note_unfolding(&mut self, call: Term, state: Term) {
        self.normal_forms.insert(call, state);
        self.origins.add(state, call);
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

impl Engine {
    /// Each once, in the order of the text.
    pub fn steps(&mut self, term: Term) -> Outcome<Steps> {
        let term = self.normal(term)?;
        if let Node::Act(label) = self.terms.node(term) {
            return Ok(Steps::from_slice(&[Step { label, target: DONE }]));
        }
        if let Some(steps) = self.known_steps(term) {
            return Ok(Steps::from_slice(steps));
        }
        let index = term.0 as usize;
        self.budget.tick()?;
        let mut steps = Steps::new();
        deeper(|| {
            self.apply_rules(term, &mut |_, label, target, _| steps.push(Step { label, target }))
        })?;
        drop_repeats(&mut steps);
        let table = &mut self.cache.rules.steps;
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

    #[inline]
    fn known_steps(&self, state: Term) -> Option<&[Step]> {
        let table = &self.cache.rules.steps;
        let range = table.ranges.get(state.0 as usize)?.as_ref()?;
        Some(&table.steps[range.start as usize..range.end as usize])
    }

    /// The first rule that gives a state this step, if it has that step.
    pub fn inference(&mut self, state: Term, step: Step) -> Outcome<Option<Inference>> {
        let mut found = None;
        self.apply_rules(state, &mut |rule, label, target, premises| {
            if found.is_none() && step == (Step { label, target }) {
                found = Some(Inference { rule, premises: premises.to_vec() });
            }
        })?;
        Ok(found)
    }

    pub fn is_final(&self, term: Term) -> bool {
        match self.terms.node(term) {
            Node::At(..) | Node::Done if !self.terms.is_normal(term) => false,
            Node::At(system, state) => self.system(system).is_final(state),
            Node::Within(_, inner) => deeper(|| self.is_final(inner)),
            node => node == Node::Done,
        }
    }

    fn apply_rules(&mut self, term: Term, conclude: &mut Conclude) -> Outcome<()> {
        match self.terms.node(term) {
            Node::Done | Node::Delta | Node::Call(_) => {}
            Node::Act(label) => conclude(Rule::Action, label, DONE, &[]),
            Node::Choice(..) => {
                for summand in self.terms.summands(term) {
                    self.lift(Rule::Choice, summand, conclude, |_, step| Ok(Some(step)))?;
                }
            }
            Node::Seq(x, y) => {
                self.lift(Rule::Sequence, x, conclude, |engine, step| engine.followed_by(step, y))?
            }
            Node::Star(x, y) => {
                self.lift(Rule::IterationBody, x, conclude, |engine, step| {
                    engine.followed_by(step, term)
                })?;
                self.lift(Rule::IterationExit, y, conclude, |_, step| Ok(Some(step)))?;
            }
            Node::Omega(x) => self.lift(Rule::IterationBody, x, conclude, |engine, step| {
                engine.followed_by(step, term)
            })?,
            Node::Merge(gamma, x, y) => {
                self.lift(Rule::MergeLeft, x, conclude, |engine, step| {
                    Ok(Some(Step { target: engine.terms.merge(gamma, step.target, y), ..step }))
                })?;
                self.lift(Rule::MergeRight, y, conclude, |engine, step| {
                    Ok(Some(Step { target: engine.terms.merge(gamma, x, step.target), ..step }))
                })?;
                self.synchronize(gamma, x, y, conclude)?;
            }
            Node::LeftMerge(x, y) => self.lift(Rule::LeftMerge, x, conclude, |engine, step| {
                let y = engine.successor(y)?;
                Ok(Some(Step {
                    target: engine.terms.merge(Gamma::DEFAULT, step.target, y),
                    ..step
                }))
            })?,
            Node::CommunicationMerge(x, y) => self.synchronize(Gamma::DEFAULT, x, y, conclude)?,
            Node::Apply(id, x) => {
                let operation = self.terms.operation(id).clone();
                self.lift(Rule::Operation(id), x, conclude, |engine, step| {
                    let image = operation.image(step.label, &mut engine.actions);
                    Ok(image
                        .map(|label| Step { label, target: engine.terms.apply(id, step.target) }))
                })?;
            }
            Node::Within(depth, x) => self.lift(Rule::Bound, x, conclude, |engine, step| {
                let left = depth.checked_sub(u32::from(!step.label.is_tau()));
                Ok(left.map(|left| match step.target {
                    DONE => step,
                    target => {
                        Step { target: engine.terms.make(Node::Within(left, target)), ..step }
                    }
                }))
            })?,
            Node::At(system, state) => {
                for Edge { label, target } in self.system_edges(system, state)? {
                    conclude(Rule::Given, label, self.terms.make(Node::At(system, target)), &[]);
                }
            }
            Node::Inside(system, state) => {
                for (label, target) in self.composed_edges(system, state)? {
                    conclude(
                        Rule::Given,
                        label,
                        target.map_or(DONE, |target| self.terms.make(Node::Inside(system, target))),
                        &[],
                    );
                }
            }
        }
        Ok(())
    }

    /// The rules with one premise: each step of `source` gives at most one of the whole.
    fn lift(
        &mut self,
        rule: Rule,
        source: Term,
        conclude: &mut Conclude,
        mut lifted: impl FnMut(&mut Engine, Step) -> Outcome<Option<Step>>,
    ) -> Outcome<()> {
        for step in self.steps(source)? {
            self.budget.tick()?;
            if let Some(Step { label, target }) = lifted(self, step)? {
                conclude(rule, label, target, &[Premise { source, step }]);
            }
        }
        Ok(())
    }

    fn followed_by(&mut self, step: Step, then: Term) -> Outcome<Option<Step>> {
        let target = if step.target == DONE {
            self.successor(then)?
        } else {
            self.terms.seq(step.target, then)
        };
        Ok(Some(Step { target, ..step }))
    }

    fn synchronize(
        &mut self,
        gamma: Gamma,
        x: Term,
        y: Term,
        conclude: &mut Conclude,
    ) -> Outcome<()> {
        let (left, right) = (self.steps(x)?, self.steps(y)?);
        let labels =
            |steps: &Steps| steps.iter().map(|step| step.label).collect::<SmallVec<[Label; 16]>>();
        for (i, j, label) in self.communications(gamma, &labels(&left), &labels(&right))? {
            self.budget.tick()?;
            let target = self.terms.merge(gamma, left[i].target, right[j].target);
            conclude(
                Rule::Communication,
                label,
                target,
                &[Premise { source: x, step: left[i] }, Premise { source: y, step: right[j] }],
            );
        }
        Ok(())
    }
}

pub const TOO_MANY_TRANSITIONS: Limit =
    Limit::Fixed { max: u32::MAX as usize, unit: "transitions" };

/// Keeps the first of equal items.
#[inline]
pub fn drop_repeats<A: smallvec::Array>(items: &mut SmallVec<A>)
where
    A::Item: Copy + Eq + std::hash::Hash,
{
    if items.len() > 32 {
        let mut seen = FxHashSet::default();
        items.retain(|item| seen.insert(*item));
        return;
    }
    let (all, mut kept) = (items.as_mut_slice(), 0);
    for index in 0..all.len() {
        let item = all[index];
        if !all[..kept].contains(&item) {
            all[kept] = item;
            kept += 1;
        }
    }
    items.truncate(kept);
}

/// Every term is a state of this one system; its number is the term's.
impl Lazy for Engine {
    type Error = Fault;

    fn edges(&mut self, state: State) -> Outcome<Vec<Edge>> {
        Ok(self
            .steps(Term(state.0))?
            .iter()
            .map(|step| Edge { label: step.label, target: State(step.target.0) })
            .collect())
    }

    fn is_final(&self, state: State) -> bool {
        Engine::is_final(self, Term(state.0))
    }
}
