//! The checker on which every proof with recursion rests: the rules that make a [`Theorem`].

use rustc_hash::{FxHashMap, FxHashSet};

use super::first_steps::{Expander, sum};
use crate::engine::algebra::axiom_use::Binding;
use crate::engine::algebra::guards::Guardedness;
use crate::engine::algebra::spot::Spot;
use crate::engine::algebra::{Assignment, Axiom, Derivation, Op, Signature, Term};
use crate::language::operators::{Operator, RelabelId};
use crate::language::syntax::Outcome;
use crate::systems::lts::{Label, Lts, State};

/// Two flat terms that are rooted branching bisimilar, whatever their variables stand for.
///
/// A rule takes only theorems that exist already, so no proof can lean on itself.
#[derive(Debug, Clone)]
pub struct Theorem([Term; 2]);

impl Theorem {
    pub fn sides(&self) -> &[Term; 2] {
        &self.0
    }

    pub fn left(&self) -> &Term {
        &self.0[0]
    }

    pub fn right(&self) -> &Term {
        &self.0[1]
    }

    pub fn reflexive(term: &Term) -> Theorem {
        Theorem([term.clone(), term.clone()])
    }

    pub fn reversed(self) -> Theorem {
        let [left, right] = self.0;
        Theorem([right, left])
    }

    pub fn then(&self, next: &Theorem) -> Option<Theorem> {
        (self.right() == next.left()).then(|| Theorem([self.left().clone(), next.right().clone()]))
    }

    /// An operator on equal operands.
    pub fn composed(op: Op, parts: &[Theorem]) -> Theorem {
        Theorem([0, 1].map(|side| Term::new(op, parts.iter().map(|part| part.0[side].clone()))))
    }

    pub fn inside(&self, context: &Term, spot: &Spot) -> Theorem {
        Theorem(self.0.each_ref().map(|side| context.replaced(spot, side)))
    }

    pub fn instance(&self, assignment: &Assignment) -> Theorem {
        Theorem(self.0.each_ref().map(|side| assignment.apply(side)))
    }

    pub fn derived(derivation: &Derivation) -> Theorem {
        Theorem(derivation.ends().each_ref().map(Term::flat))
    }

    pub fn axiom(
        axiom: Axiom,
        binding: &Binding,
        signature: &mut dyn Signature,
    ) -> Outcome<Option<Theorem>> {
        Ok(binding.instance(axiom, signature)?.map(|sides| Theorem(sides.map(|side| side.flat()))))
    }

    /// A3 and A6: repeats and δ do not count in a choice.
    pub fn same_summands(left: &Term, right: &Term) -> Option<Theorem> {
        let [own, other] = [left, right].map(|side| FxHashSet::from_iter(side.summands()));
        (own == other).then(|| Theorem([left.clone(), right.clone()]))
    }

    /// HNF.
    pub fn expansion(
        term: &Term,
        expander: &mut Expander,
        signature: &mut dyn Signature,
    ) -> Outcome<Option<Theorem>> {
        Ok(expander.first_steps(term, signature)?.map(|steps| Theorem([term.clone(), sum(&steps)])))
    }

    /// RSP: if the processes solve the equations of their names, and those are guarded, each equals
    /// its name. `solved` has each equation with the processes filled in, in the order of `solution`.
    /// A name that is not among them stands for itself.
    pub fn unique_solution(
        solution: &[(u32, Term)],
        solved: &[Theorem],
        signature: &mut dyn Signature,
    ) -> Outcome<Option<Vec<Theorem>>> {
        let names: Vec<u32> = solution.iter().map(|(name, _)| *name).collect();
        let processes: FxHashMap<Op, &Term> =
            solution.iter().map(|(name, process)| (Op::Call(*name), process)).collect();
        if processes.len() != names.len()
            || solved.len() != names.len()
            || signature.guardedness(&names)? != Guardedness::Guarded
        {
            return Ok(None);
        }
        let mut theorems = Vec::new();
        for ((name, process), equation) in solution.iter().zip(solved) {
            let Some(body) = signature.unfold(*name)? else { return Ok(None) };
            let filled = body.substituted(&mut |op| processes.get(&op).copied().cloned());
            if equation.left() != process || *equation.right() != filled {
                return Ok(None);
            }
            theorems.push(Theorem([process.clone(), Term::leaf(Op::Call(*name))]));
        }
        Ok(Some(theorems))
    }

    /// CFAR: if the members can all reach each other by silent first steps, `tau . x = tau . y` for
    /// each member `x`, where `y` sums all their other first steps.
    pub fn fair(
        members: &[Term],
        expander: &mut Expander,
        signature: &mut dyn Signature,
    ) -> Outcome<Option<Vec<Theorem>>> {
        let calls: Vec<u32> = members.iter().flat_map(Term::calls).collect();
        let mut equations = Vec::new();
        for member in members {
            equations.extend(Theorem::expansion(member, expander, signature)?);
        }
        if equations.len() < members.len() || signature.guardedness(&calls)? != Guardedness::Guarded
        {
            return Ok(None);
        }
        let cluster = Cluster::of(&equations, &mut Label::is_tau);
        Ok(cluster.is_connected().then(|| cluster.theorems(&equations, Term::clone)))
    }

    /// KFAR and CFAR from equations `x = a . x' + … + y`, whose left sides can all reach each other by
    /// actions that are hidden or τ: `tau . hide(I, x) = tau . hide(I, sum of the other summands)`.
    ///
    /// Unlike first steps, equations need not determine `x`: `x = tau . x` holds of every `tau . p`.
    /// So no cycle may consist of τ alone.
    pub fn fair_under_hiding(
        equations: &[Theorem],
        set: RelabelId,
        signature: &mut dyn Signature,
    ) -> Option<Vec<Theorem>> {
        let cluster =
            Cluster::of(equations, &mut |action| action.is_tau() || signature.covers(set, action));
        let hidden = |term: &Term| Term::new(Op::Of(Operator::Relabel(set)), [term.clone()]);
        (cluster.is_connected() && !cluster.has_cycle_of_tau())
            .then(|| cluster.theorems(equations, hidden))
    }
}

/// The summands of some equations, sorted into those that stay among their left sides and the exits.
pub struct Cluster {
    /// State `n` is the left side of equation `n`.
    pub inside: Lts,
    exits: Vec<Term>,
}

impl Cluster {
    pub fn of(equations: &[Theorem], is_internal: &mut dyn FnMut(Label) -> bool) -> Cluster {
        let members: FxHashMap<&Term, usize> =
            equations.iter().map(Theorem::left).zip(0..).collect();
        let mut inside = Vec::new();
        let mut exits = Vec::new();
        let mut seen = FxHashSet::default();
        for (source, equation) in equations.iter().enumerate() {
            for summand in equation.right().summands() {
                let internal = summand.split_action().filter(|(action, _)| is_internal(*action));
                match internal.and_then(|(action, rest)| Some((action, *members.get(&rest)?))) {
                    Some((action, target)) => {
                        inside.push((State::at(source), action, State::at(target)));
                    }
                    None => exits.extend(seen.insert(summand).then(|| summand.clone())),
                }
            }
        }
        Cluster { inside: Lts::from_transitions(equations.len(), inside, []), exits }
    }

    fn is_connected(&self) -> bool {
        self.inside.components(|_| true).1 == 1
    }

    pub fn has_cycle_of_tau(&self) -> bool {
        has_cycle_of_tau(&self.inside)
    }

    fn theorems(&self, equations: &[Theorem], wrapped: impl Fn(&Term) -> Term) -> Vec<Theorem> {
        let after_tau = |term: &Term| Term::new(Op::SEQ, [Term::leaf(Op::TAU), wrapped(term)]);
        let exits = after_tau(&Term::new(Op::ALT, self.exits.clone()));
        equations.iter().map(|it| Theorem([after_tau(it.left()), exits.clone()])).collect()
    }
}

pub fn has_cycle_of_tau(lts: &Lts) -> bool {
    let (component, _) = lts.components(Label::is_tau);
    lts.transitions().any(|(source, action, target)| {
        action.is_tau() && component[source.index()] == component[target.index()]
    })
}
