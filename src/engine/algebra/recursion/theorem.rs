//! The checker on which every proof with recursion rests: the rules that make a [`Theorem`].

use rustc_hash::{FxHashMap, FxHashSet};

use super::first_steps::{Expander, sum};
use crate::engine::algebra::axiom_use::Binding;
use crate::engine::algebra::guards::Guardedness;
use crate::engine::algebra::spot::Spot;
use crate::engine::algebra::{Assignment, Axiom, Axioms, Derivation, Op, Signature, Term};
use crate::language::operators::{Operator, RelabelId};
use crate::language::syntax::{Name, Outcome};
use crate::systems::lts::{Label, Lts, State};

/// Two flat terms that are rooted branching bisimilar, whatever their variables stand for, if its
/// assumptions hold.
///
/// A rule takes only theorems that exist already, so no proof can lean on itself.
#[derive(Debug, Clone)]
pub struct Theorem([Term; 2], Grounds);

#[derive(Debug, Clone, Default)]
struct Grounds {
    /// Without this, the two are even strongly bisimilar, and may replace each other under any operator.
    needs_tau_laws: bool,
    /// The axioms of the user's.
    assumptions: Vec<Name>,
}

impl Grounds {
    const OF_TAU_LAWS: Grounds = Grounds { needs_tau_laws: true, assumptions: Vec::new() };

    fn of_axioms(axioms: Axioms) -> Grounds {
        Grounds { needs_tau_laws: axioms.has_tau_law(), ..Grounds::default() }
    }

    fn with<'a>(mut self, theorems: impl IntoIterator<Item = &'a Theorem>) -> Grounds {
        for Theorem(_, other) in theorems {
            self.needs_tau_laws |= other.needs_tau_laws;
            for name in &other.assumptions {
                if !self.assumptions.contains(name) {
                    self.assumptions.push(*name);
                }
            }
        }
        self
    }
}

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

    pub fn assumptions(&self) -> &[Name] {
        &self.1.assumptions
    }

    pub fn reflexive(term: &Term) -> Theorem {
        Theorem([term.clone(), term.clone()], Grounds::default())
    }

    /// An equation of an axiom of the user's.
    pub fn assumed(axiom: Name, sides: &[Term; 2], is_strong: bool) -> Theorem {
        Theorem(
            sides.each_ref().map(Term::flat),
            Grounds { needs_tau_laws: !is_strong, assumptions: vec![axiom] },
        )
    }

    pub fn reversed(self) -> Theorem {
        let [left, right] = self.0;
        Theorem([right, left], self.1)
    }

    pub fn then(&self, next: &Theorem) -> Option<Theorem> {
        (self.right() == next.left()).then(|| {
            Theorem([self.left().clone(), next.right().clone()], self.1.clone().with([next]))
        })
    }

    /// An operator on equal operands, unless it may tell them apart.
    pub fn composed(op: Op, parts: &[Theorem]) -> Option<Theorem> {
        Some(Theorem::under(op, parts)).filter(|whole| !(op.sees_tau() && whole.1.needs_tau_laws))
    }

    pub fn sum(parts: &[Theorem]) -> Theorem {
        Theorem::under(Op::ALT, parts)
    }

    pub fn sequence(parts: &[Theorem]) -> Theorem {
        Theorem::under(Op::SEQ, parts)
    }

    fn under(op: Op, parts: &[Theorem]) -> Theorem {
        Theorem(
            [0, 1].map(|side| Term::new(op, parts.iter().map(|part| part.0[side].clone()))),
            Grounds::default().with(parts),
        )
    }

    /// The same as [`Theorem::composed`], at any depth.
    pub fn inside(&self, context: &Term, spot: &Spot) -> Option<Theorem> {
        (!(self.1.needs_tau_laws && context.sees_tau_at(spot))).then(|| {
            Theorem(self.0.each_ref().map(|side| context.replaced(spot, side)), self.1.clone())
        })
    }

    /// If `a . x` and `a . y` are strongly bisimilar, so are `x` and `y`.
    pub fn after_action(&self) -> Option<Theorem> {
        let [(a, x), (b, y)] = [self.left().split_action()?, self.right().split_action()?];
        (a == b && !self.1.needs_tau_laws).then(|| Theorem([x, y], self.1.clone()))
    }

    pub fn instance(&self, assignment: &Assignment) -> Theorem {
        Theorem(self.0.each_ref().map(|side| assignment.apply(side)), self.1.clone())
    }

    pub fn derived(derivation: &Derivation) -> Theorem {
        let axioms = derivation.steps().iter().map(|step| step.axiom).collect();
        Theorem(derivation.ends().each_ref().map(Term::flat), Grounds::of_axioms(axioms))
    }

    pub fn axiom(
        axiom: Axiom,
        binding: &Binding,
        signature: &mut dyn Signature,
    ) -> Outcome<Option<Theorem>> {
        Ok(binding
            .instance(axiom, signature)?
            .map(|sides| Theorem(sides.map(|side| side.flat()), Grounds::of_axioms(axiom.into()))))
    }

    /// A3 and A6: repeats and δ do not count in a choice.
    pub fn same_summands(left: &Term, right: &Term) -> Option<Theorem> {
        let [own, other] = [left, right].map(|side| FxHashSet::from_iter(side.summands()));
        (own == other).then(|| Theorem([left.clone(), right.clone()], Grounds::default()))
    }

    /// HNF.
    pub fn expansion(
        term: &Term,
        expander: &mut Expander,
        signature: &mut dyn Signature,
    ) -> Outcome<Option<Theorem>> {
        Ok(expander
            .first_steps(term, signature)?
            .map(|steps| Theorem([term.clone(), sum(&steps)], Grounds::default())))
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
        let (mut theorems, grounds) = (Vec::new(), Grounds::OF_TAU_LAWS.with(solved));
        for ((name, process), equation) in solution.iter().zip(solved) {
            let Some(body) = signature.unfold(*name)? else { return Ok(None) };
            let filled = body.substituted(&mut |op| processes.get(&op).copied().cloned());
            if equation.left() != process
                || *equation.right() != filled
                || seen_name(&body, |op| processes.contains_key(&op)).is_some()
            {
                return Ok(None);
            }
            theorems.push(Theorem([process.clone(), Term::leaf(Op::Call(*name))], grounds.clone()));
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

/// An operator of the user's with one of these names under it. RSP puts no process for a name there:
/// the operator may tell the two apart.
pub fn seen_name(body: &Term, is_replaced: impl Fn(Op) -> bool) -> Option<&Term> {
    body.descendants()
        .find(|part| part.op().is_defined() && part.descendants().any(|it| is_replaced(it.op())))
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
        let grounds = Grounds::OF_TAU_LAWS.with(equations);
        equations
            .iter()
            .map(|it| Theorem([after_tau(it.left()), exits.clone()], grounds.clone()))
            .collect()
    }
}

pub fn has_cycle_of_tau(lts: &Lts) -> bool {
    let (component, _) = lts.components(Label::is_tau);
    lts.transitions().any(|(source, action, target)| {
        action.is_tau() && component[source.index()] == component[target.index()]
    })
}
