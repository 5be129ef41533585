//! A relation that the user writes with variables over `Nat` and `Seq(D)`.

use std::rc::Rc;

use super::check::Checker;
use super::search::CHECKING;
use super::semantics::Frame;
use super::substitution::{Stretch, samples};
use super::{
    Claim, Each, Flaw, Gap, Halt, Head, Joint, Linear, Machine, Obstacle, Piece, Reasoned, Shape,
    Substitution, Variable, if_possible, unsupported,
};
use crate::base::budget::deeper;
use crate::engine::eval::qualifiers::InfiniteSet;
use crate::engine::process::{Node, Operator, Term};
use crate::engine::{Explorer, Meaning, Mode, Vocabulary};
use crate::language::data::{Kind, Value};
use crate::language::store::Definition;
use crate::language::syntax::{Clause, Expr, ExprKind, Infix, Name, Qualifier, Span};

/// If the cases cannot be worked out, the numbers up to this one are still tried one by one.
const MAX_PROBE: i64 = 40;

/// The last check of a search uses what the search has worked out, which takes no more work than it.
const CHECKING_AFRESH: usize = 2 * CHECKING;

pub enum Judgement {
    Holds,
    StartMissing(Shape),
    Broken(Gap),
}

/// The body of the constant that an expression names.
fn named_body(explorer: &mut Explorer, expr: &Expr) -> Option<Rc<Clause>> {
    let Ok(Meaning::Function(key)) = explorer.evaluator().meaning_at(&expr.span, expr.as_name()?)
    else {
        return None;
    };
    let (_, Definition::Function(clauses)) = explorer.store().get(key.scope, key.name)? else {
        return None;
    };
    clauses.iter().find(|clause| clause.patterns.is_empty()).cloned()
}

/// The sets that a relation is the union of, through the names of constants.
fn united(explorer: &mut Explorer, relation: &Expr) -> Vec<Expr> {
    let mut sets = Vec::new();
    let mut seen = Vec::new();
    let mut pending = vec![relation.clone()];
    while let Some(expr) = pending.pop() {
        match &expr.kind {
            ExprKind::Chain(_, rest) if rest.iter().all(|link| link.0 == Infix::Union) => {
                pending.extend(expr.children().into_iter().rev().cloned())
            }
            ExprKind::Name(name)
                if !seen.contains(name)
                    && let Some(clause) = named_body(explorer, &expr) =>
            {
                seen.push(*name);
                pending.push(clause.body.clone());
            }
            _ => sets.push(expr),
        }
    }
    sets
}

/// Whether a variable in the relation ranges over an infinite set.
pub fn is_infinite_relation(explorer: &mut Explorer, relation: &Expr) -> bool {
    let sets = united(explorer, relation);

    sets.iter().any(|set| {
        let ExprKind::Set(_, qualifiers) = &set.kind else { return false };
        qualifiers.iter().any(|qualifier| {
            matches!(qualifier, Qualifier::Generator(pattern, set) if pattern.as_name().is_some()
                && matches!(explorer.evaluator().infinite_set(set, &|_| false), Ok(Some(_))))
        })
    })
}

pub fn judge(
    machine: &mut Machine,
    claim: Claim,
    roots: [Term; 2],
    relation: &Expr,
) -> Reasoned<Judgement> {
    let mut reader = Reader { machine, roots, families: Vec::new() };
    for set in united(&mut reader.machine.explorer, relation) {
        reader.read(&set)?;
    }
    let families = reader.families;
    let start = Shape::tuple(vec![machine.root(roots[0])?, machine.root(roots[1])?]);
    let outcome = Checker::up_to_unfolding(machine, claim, &families)
        .and_then(|checker| checker.flaw(machine, &start, &families));
    if let Err(Halt::Spent | Halt::Split(_) | Halt::Stuck(Obstacle::TooLarge)) = outcome
        && passes_as_if_found(machine, claim, &start, &families)?
    {
        return Ok(Judgement::Holds);
    }
    let obstacle = match outcome {
        Ok(None) => return Ok(Judgement::Holds),
        Ok(Some(Flaw::StartMissing { is_certain: true })) => {
            return Ok(Judgement::StartMissing(start));
        }
        Ok(Some(Flaw::Gap(gap))) if gap.is_certain => return Ok(Judgement::Broken(gap)),
        Ok(Some(_)) | Err(Halt::Split(_)) => Obstacle::Undecided,
        Err(Halt::Stuck(obstacle)) => obstacle,
        Err(halt) => return Err(halt),
    };
    let distant = match &obstacle {
        Obstacle::Distant { instances, .. } => instances.clone(),
        _ => Vec::new(),
    };
    let checker = match if_possible(Checker::up_to_unfolding(machine, claim, &families))? {
        Some(checker) => checker,
        None => Checker::without_unfolding(claim, &families)?,
    };
    for member in families.iter().flat_map(probes).chain(distant) {
        if let Some(Some(Flaw::Gap(gap))) =
            if_possible(checker.flaw_in(machine, claim.later(), &member))?
            && gap.is_certain
        {
            return Ok(Judgement::Broken(gap));
        }
    }
    Err(obstacle.into())
}

/// The check that a relation has passed if `check` shows it. It unfolds no name, so it costs less.
fn passes_as_if_found(
    machine: &mut Machine,
    claim: Claim,
    start: &Shape,
    families: &[Shape],
) -> Reasoned<bool> {
    let machine = &mut Machine::new(machine.explorer.explorer(), CHECKING_AFRESH);
    match Checker::new(claim, families).and_then(|it| it.flaw(machine, start, families)) {
        Err(stop @ Halt::Stopped(_)) => Err(stop),
        outcome => Ok(matches!(outcome, Ok(None))),
    }
}

/// Some members of a family.
fn probes(family: &Shape) -> Vec<Shape> {
    let numbers = family.variables().into_iter().filter(|variable| variable.is_number());
    let larger = numbers.flat_map(|variable| {
        let with =
            move |it| Substitution::least(family).with(variable, vec![Stretch::Letters(0, it)]);
        (3..=MAX_PROBE).map(with)
    });
    samples(family).into_iter().chain(larger).flat_map(|values| values.apply(family)).collect()
}

struct Reader<'a, 'e> {
    machine: &'a mut Machine<'e>,
    roots: [Term; 2],
    families: Vec<Shape>,
}

/// The values of a frame as one shape, so that they can be split into cases together.
fn packed(frame: &Frame) -> Shape {
    Shape::tuple(frame.bindings.iter().map(|(_, shape)| shape.clone()).collect())
}

fn unpacked(names: &[Name], values: &Shape) -> Frame {
    let bindings = names.iter().copied().zip(values.parts().iter().cloned()).collect();
    Frame { bindings, mode: Mode::Mixed }
}

fn names(frame: &Frame) -> Vec<Name> {
    frame.bindings.iter().map(|(name, _)| *name).collect()
}

impl Reader<'_, '_> {
    fn read(&mut self, set: &Expr) -> Reasoned<()> {
        let mut frames = vec![Frame { bindings: Vec::new(), mode: Mode::Mixed }];
        let ExprKind::Set(pairs, qualifiers) = &set.kind else {
            for pair in Machine::elements(&self.machine.eval(set, &frames[0])?)? {
                let pair = pair.as_item().map_or_else(unsupported, Ok)?;
                self.families.push(states(self.machine, self.roots, pair, &set.span)?);
            }
            return Ok(());
        };
        for (index, qualifier) in qualifiers.iter().enumerate() {
            let id = u8::try_from(index).or_else(|_| unsupported())?;
            let each = frames.iter().map(|frame| self.extend(frame, qualifier, id, set));
            frames = each.collect::<Reasoned<Vec<_>>>()?.concat();
        }
        for (frame, pair) in frames.iter().flat_map(|it| pairs.iter().map(move |pair| (it, pair))) {
            let cases = self.machine.by_cases(&packed(frame), |machine, values| {
                let value = machine.eval(pair, &unpacked(&names(frame), values))?;
                states(machine, self.roots, &value, &pair.span)
            });
            let cases = cases.map_err(|halt| halt.at(&pair.span))?;
            self.families.extend(cases.into_iter().map(|(_, family)| family));
        }
        Ok(())
    }

    /// The frames that meet one more qualifier of `set`. A new variable gets this `id`.
    fn extend(
        &mut self,
        frame: &Frame,
        qualifier: &Qualifier,
        id: u8,
        set: &Expr,
    ) -> Reasoned<Vec<Frame>> {
        if let Qualifier::Generator(pattern, range) = qualifier
            && let Some(name) = pattern.as_name()
            && let Some(range) = self.machine.infinite_set(range, frame)?
        {
            let mut wider = frame.clone();
            wider.bindings.push((name, self.variable(id, range, frame)?));
            return Ok(vec![wider]);
        }
        let mut inner_names = Vec::new();
        let cases = self.machine.by_cases(&packed(frame), |machine, values| {
            let outer = unpacked(&names(frame), values);
            machine.collect(std::slice::from_ref(qualifier), &[set], &outer, &mut |_, inner| {
                inner_names = names(inner);
                Ok(vec![packed(inner)])
            })
        });
        let all = cases?.into_iter().flat_map(|(_, frames)| frames);
        Ok(all.map(|values| unpacked(&inner_names, &values)).collect())
    }

    fn variable(&mut self, id: u8, range: InfiniteSet, frame: &Frame) -> Reasoned<Shape> {
        let InfiniteSet::Sequences(items) = range else {
            return Ok(Shape::number(Linear::length(Variable::free(id, 1))));
        };
        let refusal = || Obstacle::Unsupported(Some(items.span.clone()));
        if self.machine.infinite_set(items, frame)?.is_some() {
            return Err(refusal().into());
        }
        let elements = Machine::elements(&self.machine.eval(items, frame)?);
        let elements = elements.map_err(|halt| halt.at(&items.span))?;
        let letters = u8::try_from(elements.len()).map_err(|_| refusal())?;
        let image = |element: &Piece| element.as_item().map(|item| vec![item.clone()]);
        let images = elements.iter().map(image).collect::<Option<_>>().ok_or_else(refusal)?;
        Shape::list(Joint::Data, [Piece::Each(Each::new(Variable::free(id, letters), images))])
    }
}

fn states(machine: &mut Machine, roots: [Term; 2], pair: &Shape, span: &Span) -> Reasoned<Shape> {
    match (pair.head(), pair.parts()) {
        (Some(Head::Data(Kind::Tuple)), [left, right]) => {
            let left = state(machine, roots[0], left, span)?;
            Ok(Shape::tuple(vec![left, state(machine, roots[1], right, span)?]))
        }
        _ => {
            let least = Substitution::least(pair).apply(pair)?;
            let least = match least.is_value() {
                true => least.to_value()?,
                false => Value::Process(machine.term(&least)?),
            };
            let wanted = "a pair of states such as `(p, q)`";
            Err(machine.explorer.mismatch(wanted, &least, span).into())
        }
    }
}

/// The state that `value` stands for in the system that starts at `root`.
pub fn state(machine: &mut Machine, root: Term, value: &Shape, span: &Span) -> Reasoned<Shape> {
    let is_tuple = value.head() == Some(Head::Data(Kind::Tuple));
    let is_process = value.holds_process() && !is_tuple;
    match machine.explorer.terms.node(root) {
        _ if value.is_done() => Ok(value.clone()),
        // A network's states are shown without the operators around it, so they may be written so.
        Node::Unary(Operator::Relabel(relabelling), inner) => {
            let head = Head::Operator(Operator::Relabel(relabelling));
            if is_process
                && let Some(process) = if_possible(machine.as_process(value.clone()))?
                && machine.unfolded(&process)?.head() == Some(head)
            {
                return Ok(process);
            }
            Shape::compound(head, vec![deeper(|| state(machine, inner, value, span))?])
        }
        Node::Binary(Operator::Merge(gamma), x, y)
            if is_tuple && let [others @ .., last] = value.parts() =>
        {
            let first =
                if let [only] = others { only.clone() } else { Shape::tuple(others.to_vec()) };
            let first = deeper(|| state(machine, x, &first, span))?;
            let last = deeper(|| state(machine, y, last, span))?;
            Shape::application(Operator::Merge(gamma), vec![first, last])
        }
        _ if value.is_value() => {
            let term = machine.explorer.state_like(root, &value.to_value()?, span)?;
            machine.root(term)
        }
        Node::At(id, _) | Node::Inside(id, _) if machine.is_lts(id) && !is_process => {
            if value.holds_action() || value.holds_process() {
                return unsupported();
            }
            machine.block_state(id.0, value.clone())
        }
        _ => {
            if !value.holds_process() {
                // For the error that a misspelt name deserves.
                let least = Substitution::least(value).apply(value)?;
                machine.explorer.state_like(root, &least.to_value()?, span)?;
            }
            machine.as_process(value.clone())
        }
    }
}
