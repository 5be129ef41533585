//! The conclusion of a rule of the user's, once its data are known: an action, and a target with holes.

use smallvec::SmallVec;

use crate::base::budget::{Budget, Limit, deeper};
use crate::engine::process::{DefinedId, Term, Terms};
use crate::engine::rules::{InstanceStep, Rule, Target};
use crate::engine::{Env, Evaluator};
use crate::language::data::Value;
use crate::language::store::Key;
use crate::language::syntax::{Name, Outcome, Premise};

/// While a target is evaluated, its variables are calls of this name, which no user can spell.
const HOLE: &str = "#";
const MAX_TARGET_SIZE: usize = 2_000;

impl Evaluator<'_> {
    pub fn conclusion(
        &mut self,
        id: DefinedId,
        rule: &Rule,
        env: &mut Env,
    ) -> Outcome<InstanceStep> {
        let defined = self.terms.defined(id).1.clone();
        let written = &defined.written.rules[rule.number];
        let action = self.label(&written.conclusion.label, env)?;
        let mut step = InstanceStep { action, target: None, closed: Vec::new() };
        if written.conclusion.terminates() {
            return Ok(step);
        }
        let operands = &defined.variables[rule.number].operands;
        let successors =
            rule.premises.iter().map(|premise| match &written.premises[premise.place].0 {
                Premise::Step(step) if !premise.terminates => step.target.as_name(),
                _ => None,
            });
        let mut holes = SmallVec::<[Term; 4]>::new();
        for name in operands.iter().copied().chain(successors) {
            let number = Value::Int(holes.len() as i64);
            let hole = self.terms.calling(Key { scope: None, name: Name::new(HOLE) }, vec![number]);
            env.bindings.extend(name.map(|name| (name, Value::Process(hole))));
            holes.push(hole);
        }
        let term = self.process(&written.conclusion.target, env)?;
        let mut template = Template {
            terms: &self.terms,
            holes: &holes,
            arity: operands.len(),
            closed: Vec::new(),
            size: 0,
        };
        let open = template.open(term, &self.budget)?;
        step.target = Some(template.or_closed(open, term));
        Ok(InstanceStep { closed: template.closed, ..step })
    }
}

/// Turns a term with holes into the target of a rule.
struct Template<'a> {
    terms: &'a Terms,
    /// The operands, and then the `x'` of each premise.
    holes: &'a [Term],
    arity: usize,
    closed: Vec<Term>,
    size: usize,
}

impl Template<'_> {
    /// `None` for a term without holes.
    fn open(&mut self, term: Term, budget: &Budget) -> Result<Option<Target>, Limit> {
        budget.tick()?;
        if let Some(hole) = self.holes.iter().position(|&hole| hole == term) {
            return Ok(Some(
                hole.checked_sub(self.arity).map_or(Target::Operand(hole), Target::After),
            ));
        }
        let Some((operator, parts)) = self.terms.application(term) else { return Ok(None) };
        let open = parts
            .iter()
            .map(|&part| deeper(|| self.open(part, budget)))
            .collect::<Result<Vec<_>, _>>()?;
        if open.iter().all(Option::is_none) {
            return Ok(None);
        }
        self.size += 1;
        if self.size > MAX_TARGET_SIZE {
            return Err(Limit::Fixed {
                max: MAX_TARGET_SIZE,
                unit: "operators around the variables of a rule",
            });
        }
        let parts = open.into_iter().zip(parts).map(|(open, part)| self.or_closed(open, part));
        Ok(Some(Target::Other(operator, parts.collect())))
    }

    fn or_closed(&mut self, open: Option<Target>, term: Term) -> Target {
        open.unwrap_or_else(|| {
            self.closed.push(term);
            Target::Operand(self.arity + self.closed.len() - 1)
        })
    }
}
