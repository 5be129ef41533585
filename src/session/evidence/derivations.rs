//! The derivation tree of a transition, from the rules of 6.1.

use super::tracking::TrackedState;
use crate::base::budget::deeper;
use crate::engine::print::{self, NAME_LENGTH};
use crate::engine::process::{DONE, FxIndexSet, Node, Operator, Step, Term};
use crate::engine::{Action, Engine, Inference, Premise};
use crate::language::syntax::{Name, Outcome, on_one_line};
use crate::session::answer::walks::{Component, Derivation, Rule, WalkAnswer};

const MAX_DEPTH: usize = 60;
const MAX_NODES: usize = 2_000;
/// A tree with a longer source and target, the two together, is given in outline.
const SHORT_TRANSITION: usize = 80;
/// A longer part that stands still gets a name.
const SHORT_PART: usize = 24;
/// More merges than this in a row, in which one side moves alone, are one step of an outline.
const FEW_MERGES: usize = 4;
const MOVING: &str = "…";

struct Builder<'a> {
    engine: &'a mut Engine,
    tracked: &'a TrackedState,
    is_outlined: bool,
    legend: FxIndexSet<Term>,
    nodes: usize,
}

/// A transition to derive.
#[derive(Clone, Copy)]
struct Goal {
    premise: Premise,
    /// Of its first component, while it is a network or a component of the whole.
    position: Option<usize>,
    depth: usize,
}

/// For steps of the tracked state.
pub fn derivations(
    engine: &mut Engine,
    tracked: &TrackedState,
    steps: &[Step],
) -> Outcome<WalkAnswer> {
    let source = print::unfolded(engine, tracked.state, NAME_LENGTH).chars().count();
    let targets = steps.iter().map(|step| print::term(engine, step.target).chars().count());
    let is_outlined = source + targets.max().unwrap_or(0) > SHORT_TRANSITION;
    let mut builder =
        Builder { engine, tracked, is_outlined, legend: FxIndexSet::default(), nodes: 0 };
    let position = tracked.is_network().then_some(0);
    let premises = steps.iter().map(|&step| Premise { source: tracked.state, step });
    let goals = premises.map(|premise| Goal { premise, position, depth: 0 });
    let trees = goals.map(|goal| builder.tree(goal)).collect::<Outcome<_>>()?;
    let Builder { engine, legend, .. } = builder;
    let entry =
        |(index, term)| Component { name: letter(engine, index), state: print::term(engine, term) };
    let legend = legend.into_iter().enumerate().map(entry).collect();
    Ok(WalkAnswer::Derivations { trees, legend })
}

/// The name of a part that stands still, which is none of the user's.
fn letter(engine: &Engine, index: usize) -> String {
    let numbered = (1..).map(|number| format!("P{number}"));
    let candidates = ["P", "Q", "R"].map(String::from).into_iter().chain(numbered);
    let mut free = candidates.filter(|name| engine.store().get(None, Name::new(name)).is_none());
    free.nth(index).unwrap_or_default()
}

impl Builder<'_> {
    fn tree(&mut self, goal: Goal) -> Outcome<Derivation> {
        let Premise { source, step } = goal.premise;
        let named = print::term(self.engine, source);
        let is_action = matches!(self.engine.terms.node(source), Node::Act(_));
        let unfolded = deeper(|| self.unfolded(Goal { depth: goal.depth + 1, ..goal }))?;
        if is_action || named == unfolded.source {
            return Ok(unfolded);
        }
        let target = print::term(self.engine, step.target);
        let outline = self.is_long(&named, &target).then(|| [named.clone(), MOVING.to_string()]);
        let action = unfolded.action.clone();
        let premises = vec![unfolded];
        Ok(Derivation { source: named, action, target, outline, rule: Rule::Equation, premises })
    }

    fn is_long(&self, source: &str, target: &str) -> bool {
        const SHORT_IN_OUTLINE: usize = SHORT_TRANSITION / 2;
        self.is_outlined && source.chars().count() + target.chars().count() > SHORT_IN_OUTLINE
    }

    fn unfolded(&mut self, goal: Goal) -> Outcome<Derivation> {
        let Premise { source, step } = goal.premise;
        let mut tree = Derivation {
            source: print::unfolded(self.engine, source, NAME_LENGTH),
            action: print::action(self.engine, step.label),
            target: print::term(self.engine, step.target),
            outline: None,
            rule: Rule::Cut,
            premises: Vec::new(),
        };
        self.nodes += 1;
        let has_room = goal.depth < MAX_DEPTH && self.nodes < MAX_NODES;
        let Some(inference) = self.engine.semantics().inference(source, step)?.filter(|_| has_room)
        else {
            return Ok(tree);
        };
        tree.rule = self.rule(source, &inference);
        let mut subgoals = self.subgoals(goal, &inference);
        if self.is_outlined
            && let Some((times, last)) = self.merges(goal)?
        {
            tree.rule = Rule::Merges { times };
            let whole = self.still(source, goal.position);
            tree.outline = Some([whole, MOVING.to_string()]);
            subgoals = vec![last];
        } else if self.is_long(&tree.source, &tree.target)
            || self.is_outlined && tree.rule == Rule::Given && inference.premises.is_empty()
        {
            tree.outline = Some(self.outline(goal, &inference));
        }
        tree.premises =
            subgoals.into_iter().map(|subgoal| self.tree(subgoal)).collect::<Outcome<_>>()?;
        Ok(tree)
    }

    fn rule(&self, source: Term, inference: &Inference) -> Rule {
        let action =
            |index: usize| print::action(self.engine, inference.premises[index].step.label);
        match inference.rule {
            None if matches!(self.engine.terms.node(source), Node::Act(_)) => Rule::Action,
            None => Rule::Given,
            Some(rule)
                if let Some(Operator::Defined(id)) = self.engine.terms.node(source).operator() =>
            {
                let written = &self.engine.terms.defined(id).1.written;
                Rule::Defined {
                    operator: written.head.name.to_string(),
                    number: rule.number + 1,
                    text: on_one_line(written.rules[rule.number].span.text(), |_, _| None),
                }
            }
            Some(rule) => Rule::Operator {
                rule: rule.case.name,
                caption: rule.case.caption,
                halves: (rule.action == Action::Communication).then(|| [action(0), action(1)]),
                of: matches!(rule.action, Action::Tau | Action::Renamed).then(|| action(0)),
            },
        }
    }

    /// The position of the right operand of a merge.
    fn after(&self, position: Option<usize>, left: Term) -> Option<usize> {
        position.map(|position| position + print::components(&self.engine.terms, left).len())
    }

    fn subgoals(&self, goal: Goal, inference: &Inference) -> Vec<Goal> {
        let subgoal = |(index, &premise): (usize, &Premise)| {
            let position = match self.engine.terms.node(goal.premise.source) {
                Node::Binary(Operator::Merge(_), left, _) if inference.operand(index) == 1 => {
                    self.after(goal.position, left)
                }
                Node::Binary(Operator::Merge(_), ..) | Node::Unary(Operator::Relabel(_), _) => {
                    goal.position
                }
                _ => None,
            };
            Goal { premise, position, depth: goal.depth }
        };
        inference.premises.iter().enumerate().map(subgoal).collect()
    }

    /// If many merges in a row let one side move alone: how many, and what moves in the end.
    fn merges(&mut self, mut goal: Goal) -> Outcome<Option<(usize, Goal)>> {
        let mut times = 0;
        while let Node::Binary(Operator::Merge(_), ..) = self.engine.terms.node(goal.premise.source)
            && let Some(inference) =
                self.engine.semantics().inference(goal.premise.source, goal.premise.step)?
            && inference.premises.len() == 1
        {
            goal = self.subgoals(goal, &inference)[0];
            times += 1;
        }
        Ok((times > FEW_MERGES).then_some((times, goal)))
    }

    /// A short text for a part that does not move.
    fn still(&mut self, term: Term, position: Option<usize>) -> String {
        if let Some(first) = position {
            return match print::components(&self.engine.terms, term).len() {
                0 | 1 => self.tracked.name(first).to_string(),
                2 => format!("({} || {})", self.tracked.name(first), self.tracked.name(first + 1)),
                count => format!("({} and {} more)", self.tracked.name(first), count - 1),
            };
        }
        let text = print::term(self.engine, term);
        match self.engine.terms.node(term) {
            _ if text.chars().count() > SHORT_PART => {
                letter(self.engine, self.legend.insert_full(term).0)
            }
            Node::Binary(Operator::Choice | Operator::Merge(_) | Operator::Iteration, ..) => {
                format!("({text})")
            }
            _ => text,
        }
    }

    /// The rule's own operator, around what moves.
    fn outline(&mut self, goal: Goal, inference: &Inference) -> [String; 2] {
        let Premise { source, step } = goal.premise;
        let has_ended = inference.premises.iter().all(|premise| premise.step.target == DONE);
        let symbol =
            self.engine.terms.node(source).operator().map_or(String::new(), |it| it.to_string());
        let beside =
            |still: String, whole: String| [whole.clone(), if has_ended { still } else { whole }];
        let moving = if has_ended { "√" } else { MOVING }.to_string();
        match self.engine.terms.node(source) {
            node if let Some(Operator::Defined(id)) = node.operator() => {
                let whole = Some(print::defined(self.engine, id, MOVING, SHORT_TRANSITION))
                    .filter(|it| it.chars().count() <= SHORT_PART);
                let name = self.engine.terms.spelling(Operator::Defined(id));
                [
                    whole.unwrap_or(format!("{name}({MOVING})")),
                    if step.target == DONE { "√" } else { MOVING }.to_string(),
                ]
            }
            _ if inference.premises.len() == 2 => [format!("{MOVING} {symbol} {MOVING}"), moving],
            Node::Unary(Operator::Relabel(id), _) => {
                let word = id.kind.word();
                let set =
                    Some(print::relabelling(self.engine, id)).filter(|set| set.len() <= SHORT_PART);
                let whole = format!("{word}({}, {MOVING})", set.as_deref().unwrap_or("{…}"));
                [whole, if has_ended { moving } else { format!("{word}({MOVING})") }]
            }
            Node::Binary(Operator::Merge(_), left, _) if inference.operand(0) == 1 => {
                let still = self.still(left, goal.position);
                beside(still.clone(), format!("{still} {symbol} {MOVING}"))
            }
            Node::Binary(Operator::Merge(_), left, right) => {
                let still = self.still(right, self.after(goal.position, left));
                beside(still.clone(), format!("{MOVING} {symbol} {still}"))
            }
            Node::Binary(Operator::Sequence, _, then) => {
                let still = self.still(then, None);
                beside(still.clone(), format!("{MOVING} . {still}"))
            }
            Node::At(..) | Node::Inside(..) => {
                let name = goal
                    .position
                    .map_or(String::new(), |at| format!("{}: ", self.tracked.name(at)));
                [name + &print::local(self.engine, source), print::local(self.engine, step.target)]
            }

            _ => [
                self.still(source, None),
                if step.target == DONE { moving } else { MOVING.to_string() },
            ],
        }
    }
}
