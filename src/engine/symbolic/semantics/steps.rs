//! The steps of shapes, by the rules of the table.
//!
//! A shape that has steps is √ for all values or for none: where that depends on a variable, the
//! rules ask for cases.

use std::rc::Rc;

use super::Machine;
use crate::base::budget::{Budget, deeper};
use crate::engine::process::{FxIndexSet, Gamma, Operator, RelabelId};
use crate::engine::rules::{self, Application, Conclusion, Rules};
use crate::engine::symbolic::{
    Form, Halt, Head, Joint, Linear, Piece, Reasoned, Shape, unsupported,
};
use crate::systems::lts::Label;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Move {
    /// √ for termination.
    pub action: Shape,
    pub target: Shape,
}

type Members = [(Shape, Linear)];

/// The bag without one copy of each of these members.
fn without(gamma: Gamma, members: &Members, taken: &[usize]) -> Reasoned<Shape> {
    let mut members = members.to_vec();
    for &index in taken {
        members[index].1 = members[index].1.offset(-1)?;
    }
    Shape::bag(gamma, members)
}

fn concluded(conclusion: Conclusion<Machine>) -> Move {
    Move { action: conclusion.action, target: conclusion.target.unwrap_or_else(Shape::done) }
}

impl Machine<'_> {
    /// The steps of a whole state, with termination as one more, to √.
    pub fn moves(&mut self, state: &Shape) -> Reasoned<Rc<[Move]>> {
        let steps = self.steps(state)?;
        let is_final = match state.head() {
            Some(Head::Opaque(term)) => self.explorer.is_final(term),
            _ => state.is_done(),
        };
        if !is_final {
            return Ok(steps);
        }
        let termination = Move { action: Shape::done(), target: Shape::done() };
        Ok(steps.iter().cloned().chain([termination]).collect())
    }

    pub fn steps(&mut self, process: &Shape) -> Reasoned<Rc<[Move]>> {
        self.spend(1)?;
        if let Some(steps) = self.steps.get(process) {
            return Ok(steps.clone());
        }
        let found = deeper(|| self.derive(process))?;
        self.spend(found.iter().map(|step| step.target.size()).sum())?;
        let steps: Rc<[Move]> = FxIndexSet::from_iter(found).into_iter().collect();
        self.steps.insert(process.clone(), steps.clone());
        Ok(steps)
    }

    fn derive(&mut self, process: &Shape) -> Reasoned<Vec<Move>> {
        let (head, parts) = match process.form() {
            Form::Compound(head, parts) => (*head, parts.as_slice()),
            Form::Bag(gamma, members) => return self.merge_steps(*gamma, members),
            Form::List(Joint::Then, _) => {
                let Some([first, rest]) = process.split_first()? else { return Ok(Vec::new()) };
                return self.apply_rules(process, Operator::Sequence, &[first, rest]);
            }
            _ => return unsupported(),
        };
        match (head, parts) {
            (Head::Delta, _) => Ok(Vec::new()),
            (Head::Act, [action]) => {
                Ok(vec![Move { action: action.clone(), target: Shape::done() }])
            }
            (Head::Call(key), _) => self.calling(|machine| {
                let body = machine.unfold(key, parts)?;
                Ok(machine.steps(&body)?.to_vec())
            }),
            (Head::Operator(operator), _) => self.apply_rules(process, operator, parts),
            (Head::State(system), [value]) => self.block_steps(system, value),
            (Head::Opaque(term), _) => self.given_steps(term),
            _ => unsupported(),
        }
    }

    fn apply_rules(
        &mut self,
        whole: &Shape,
        operator: Operator,
        operands: &[Shape],
    ) -> Reasoned<Vec<Move>> {
        // The laws of shapes drop an `x'` that is √ for some values. Without them, the rules must know.
        for (index, operand) in operands.iter().enumerate() {
            if !operator.has_laws() && Rules::of(operator).acts(index) {
                for step in self.steps(operand)?.iter().filter(|step| !step.target.is_ground()) {
                    self.steps(&step.target)?;
                }
            }
        }
        let mut all = Vec::new();
        Application { operator, operands, whole, only: None }
            .apply_rules(self, &mut |it| all.push(concluded(it)))?;
        Ok(all)
    }

    /// A merge is associative and commutative, so any member or pair of members can come first.
    fn merge_steps(&mut self, gamma: Gamma, members: &Members) -> Reasoned<Vec<Move>> {
        for (_, times) in members {
            // No member is there 0 times for all values, so this holds or asks for cases.
            times.is_at_least(&1.into())?;
        }
        let mut all = Vec::new();
        for (index, (member, _)) in members.iter().enumerate() {
            let others = without(gamma, members, &[index])?;
            all.extend(self.merge_by(&[0], gamma, [member.clone(), others])?);
        }
        for (first, (member, times)) in members.iter().enumerate() {
            let is_alone = times.as_constant() == Some(1);
            for second in first + usize::from(is_alone)..members.len() {
                let steps =
                    self.merge_by(&[0, 1], gamma, [member.clone(), members[second].0.clone()])?;
                if steps.is_empty() || first == second && !times.is_at_least(&2.into())? {
                    continue;
                }
                let others = without(gamma, members, &[first, second])?;
                for Move { action, target } in steps {
                    let target =
                        Shape::application(Operator::Merge(gamma), vec![target, others.clone()])?;
                    all.push(Move { action, target });
                }
            }
        }
        Ok(all)
    }

    /// The steps of `x || y` by the rules that test just these operands.
    fn merge_by(
        &mut self,
        tested: &[usize],
        gamma: Gamma,
        operands: [Shape; 2],
    ) -> Reasoned<Vec<Move>> {
        let mut all = Vec::new();
        // No rule of the merge leads back to the whole.
        Application {
            operator: Operator::Merge(gamma),
            operands: &operands,
            whole: &operands[0],
            only: None,
        }
        .apply_rules_on(tested, self, &mut |it| all.push(concluded(it)))?;
        Ok(all)
    }

    /// With each name that could act now replaced by its right-hand side. Terms that the engine
    /// takes for one state have the same result.
    pub fn unfolded(&mut self, process: &Shape) -> Reasoned<Shape> {
        self.spend(1)?;
        match process.form() {
            Form::Compound(Head::Call(key), arguments) => self.calling(|machine| {
                let body = machine.unfold(*key, arguments)?;
                machine.unfolded(&body)
            }),
            Form::Compound(Head::Operator(operator), parts) => {
                let mut parts = parts.clone();
                for (index, part) in parts.iter_mut().enumerate() {
                    if Rules::of(*operator).acts(index) {
                        *part = deeper(|| self.unfolded(part))?;
                    }
                }
                Shape::application(*operator, parts)
            }
            Form::Compound(Head::Data(_), parts) if !parts.is_empty() => unsupported(),
            Form::Compound(..) => Ok(process.clone()),
            Form::List(Joint::Then, _) => match process.split_first()? {
                Some([first, rest]) => {
                    Shape::list(Joint::Then, [self.unfolded(&first)?, rest].map(Piece::Item))
                }
                None => Ok(process.clone()),
            },
            Form::Bag(gamma, members) => {
                let each =
                    members.iter().map(|(it, times)| Ok((self.unfolded(it)?, times.clone())));
                Shape::bag(*gamma, each.collect::<Reasoned<_>>()?)
            }
            _ => unsupported(),
        }
    }
}

impl rules::Terms for Machine<'_> {
    type Term = Shape;
    type Action = Shape;
    type Step = Move;
    type Steps = Rc<[Move]>;
    type Error = Halt;

    fn budget(&self) -> &Budget {
        &self.explorer.budget
    }

    fn steps(&mut self, process: &Shape) -> Reasoned<Rc<[Move]>> {
        Machine::steps(self, process)
    }

    fn parts(step: &Move) -> (&Shape, Option<&Shape>) {
        (&step.action, (!step.target.is_done()).then_some(&step.target))
    }

    fn compose(&mut self, operator: Operator, operands: &[Shape]) -> Reasoned<Shape> {
        Shape::application(operator, operands.to_vec())
    }

    fn tau(&mut self) -> Reasoned<Shape> {
        self.action(Label::TAU)
    }

    fn covers(&mut self, set: RelabelId, action: &Shape) -> Reasoned<bool> {
        self.is_in_set(set, action)
    }

    fn renamed(&mut self, renaming: RelabelId, action: &Shape) -> Reasoned<Shape> {
        self.new_name(renaming, action)
    }

    fn communicate(&mut self, gamma: Gamma, a: &Shape, b: &Shape) -> Reasoned<Option<Shape>> {
        self.together(gamma, [a, b])
    }
}
