//! Trying small processes for the variables of an equation.

use super::{Op, Signature, Term};
use crate::language::syntax::{Name, Outcome};
use crate::systems::lts::Label;

pub const MAX_INSTANCES: usize = 2_000;
const MAX_SPECIAL_ACTIONS: usize = 8;

/// A process for each variable.
#[derive(Debug, Clone, Default)]
pub struct Assignment(pub Vec<(Name, Term)>);

impl Assignment {
    pub fn apply(&self, term: &Term) -> Term {
        term.substituted(&mut |op| {
            self.0.iter().find(|pair| Op::Variable(pair.0) == op).map(|pair| pair.1.clone())
        })
    }
}

pub enum Trial {
    /// The assignment is empty for a closed equation.
    Refuted(Assignment),
    /// The equation is closed and holds.
    Holds,
    /// By this many instances.
    NotRefuted(usize),
}

/// Tries at most so many.
pub fn try_instances(
    sides: [&Term; 2],
    most: usize,
    signature: &mut dyn Signature,
) -> Outcome<Trial> {
    let variables = Term::new(Op::ALT, sides.map(Term::clone)).variables();
    if variables.is_empty() {
        let holds = signature.holds(sides[0], sides[1])?;
        return Ok(if holds { Trial::Holds } else { Trial::Refuted(Assignment::default()) });
    }
    let pools = pools(sides, variables.len(), signature)?;
    let all = (0..pools[0].len() * pools.len())
        .flat_map(|total| choices(pools.len(), total, pools[0].len()));
    let mut tried = 0;
    for choice in all.take(most.min(MAX_INSTANCES)) {
        signature.budget().check()?;
        let values = pools.iter().zip(choice).map(|(pool, index)| pool[index].clone());
        let assignment = Assignment(variables.iter().copied().zip(values).collect());
        if !signature.holds(&assignment.apply(sides[0]), &assignment.apply(sides[1]))? {
            return Ok(Trial::Refuted(assignment));
        }
        tried += 1;
    }
    Ok(Trial::NotRefuted(tried))
}

/// For each variable as many processes, the plainest first: an action of its own makes the clearest example.
fn pools(
    sides: [&Term; 2],
    count: usize,
    signature: &mut dyn Signature,
) -> Outcome<Vec<Vec<Term>>> {
    let [plain, treated] = signature.sample_actions(count + 1)?;
    let written = sides.iter().flat_map(|side| side.descendants()).map(Term::op);
    let mut special: Vec<Op> = Vec::new();
    let written = written.filter(|op| matches!(op, Op::Action(_)));
    for op in treated.into_iter().map(Op::Action).chain(written) {
        if op != Op::TAU && !special.contains(&op) && special.len() < MAX_SPECIAL_ACTIONS {
            special.push(op);
        }
    }
    let action = |label: Label| Term::leaf(Op::Action(label));
    let seq = |left: &Term, right: &Term| Term::new(Op::SEQ, [left.clone(), right.clone()]);
    let alt = |left: &Term, right: &Term| Term::new(Op::ALT, [left.clone(), right.clone()]);
    let (tau, delta, extra) = (action(Label::TAU), Term::leaf(Op::Delta), action(plain[count]));
    let pool = |index: usize| {
        let own = action(plain[index]);
        let silent = seq(&tau, &own);
        let mut pool = vec![own.clone()];
        pool.extend(special.iter().copied().map(Term::leaf));
        pool.extend([seq(&own, &extra), alt(&own, &extra)]);
        pool.extend([delta.clone(), tau.clone(), extra.clone()]);
        pool.extend([seq(&own, &delta), alt(&silent, &extra), alt(&own, &tau), silent]);
        pool.extend(special.iter().map(|&op| seq(&Term::leaf(op), &own)));
        // An operator of the user's may count steps, or see a τ at any depth.
        if sides.iter().any(|side| side.has_defined_operator()) {
            let two = seq(&own, &extra);
            let branching = seq(&own, &alt(&seq(&tau, &alt(&own, &extra)), &own));
            pool.extend([seq(&own, &tau), branching, seq(&two, &seq(&two, &own))]);
        }
        pool
    };
    Ok((0..count).map(pool).collect())
}

/// The lists of `length` numbers below `bound` with this sum.
fn choices(length: usize, total: usize, bound: usize) -> Box<dyn Iterator<Item = Vec<usize>>> {
    if total == 0 {
        return Box::new(std::iter::once(vec![0; length]));
    }
    // By the last number that is not 0, so that the recursion is no deeper than the sum.
    let lasts = (0..length)
        .flat_map(move |place| (1..bound.min(total + 1)).map(move |value| (place, value)));
    Box::new(lasts.filter(move |(place, value)| total - value <= place * (bound - 1)).flat_map(
        move |(place, value)| {
            choices(place, total - value, bound).map(move |mut choice| {
                choice.push(value);
                choice.resize(length, 0);
                choice
            })
        },
    ))
}
