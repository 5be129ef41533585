//! Linear specifications (the book's 6.4), each with the terms that solve it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clusters::count_symbols;
use super::first_steps::sum;
use super::theorem::has_cycle_of_tau;
use super::{Checker, FirstStep, Theorem};
use crate::engine::algebra::{Op, Term};
use crate::language::syntax::Outcome;
use crate::systems::lts::{Frontier, Label, Lts, State};

/// A summand: an action, and the number of the equation that follows it, if one does.
pub type Summand = (Label, Option<usize>);

#[derive(Clone, Default)]
pub struct Linear {
    /// A term for each equation. The first is the process itself.
    pub terms: Vec<Term>,
    pub summands: Vec<Vec<Summand>>,
}

/// Which terms count as one state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Identity {
    AsWritten,
    AsUnfolded,
}

/// The summands with these terms for the equations, each once.
pub fn right_side(summands: &[Summand], terms: &[Term]) -> Term {
    let step =
        |&(action, next): &Summand| FirstStep { action, rest: next.map(|it| terms[it].clone()) };
    sum(&Vec::from_iter(distinct(summands.iter().copied()).iter().map(step)))
}

pub fn distinct(summands: impl Iterator<Item = Summand>) -> Vec<Summand> {
    let mut seen = FxHashSet::default();
    summands.filter(|&summand| seen.insert(summand)).collect()
}

/// A linear specification whose silent cycles are gone.
pub struct Collapsed {
    pub linear: Linear,
    /// For each cluster, its first member and the sum of its exits.
    pub clusters: Vec<[Term; 2]>,
}

impl Linear {
    /// `None` if a variable comes to act.
    pub fn expanding(
        term: &Term,
        identity: Identity,
        checker: &mut Checker,
    ) -> Outcome<Option<Linear>> {
        let mut linear = Linear::default();
        let mut numbers = FxHashMap::default();
        let mut symbols = 0;
        let mut number = |term: &Term, linear: &mut Linear, checker: &mut Checker| {
            let unfolded = match identity {
                Identity::AsUnfolded => checker.unfolded(term)?,
                Identity::AsWritten => None,
            };
            let key = unfolded.map_or_else(|| term.clone(), |it| it.right().clone());
            let number = *numbers.entry(key).or_insert(linear.terms.len());
            if number == linear.terms.len() {
                checker.signature.budget().admit(number)?;
                count_symbols(&mut symbols, term)?;
                linear.terms.push(term.clone());
            }
            Outcome::Ok(number)
        };
        number(term, &mut linear, checker)?;
        while let Some(term) = linear.terms.get(linear.summands.len()) {
            let Some(steps) = checker.expander.first_steps(term, checker.signature)? else {
                return Ok(None);
            };
            let mut summands = Vec::new();
            for FirstStep { action, rest } in steps.iter() {
                let next = rest.as_ref().map(|rest| number(rest, &mut linear, checker));
                summands.push((*action, next.transpose()?));
            }
            linear.summands.push(distinct(summands.into_iter()));
        }
        Ok(Some(linear))
    }

    /// Whether the terms are names that have just these equations already.
    pub fn is_as_defined(&self, checker: &mut Checker) -> Outcome<bool> {
        for (term, summands) in self.terms.iter().zip(&self.summands) {
            let Op::Call(call) = term.op() else { return Ok(false) };
            let own = right_side(summands, &self.terms);
            let body = checker.signature.unfold(call)?.map(|body| body.flat());
            if body.is_none_or(|body| Theorem::same_summands(&body, &own).is_none()) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Equation `n` is state `first + n`, and termination is `end`.
    pub fn transitions(
        &self,
        first: usize,
        end: State,
    ) -> impl Iterator<Item = (State, Label, State)> {
        let state = move |equation: usize| State::at(first + equation);
        self.summands.iter().enumerate().flat_map(move |(source, summands)| {
            summands.iter().map(move |&(a, next)| (state(source), a, next.map_or(end, state)))
        })
    }

    fn lts(&self) -> Lts {
        let end = State::at(self.terms.len());
        Lts::from_transitions(self.terms.len() + 1, self.transitions(0, end), [end])
    }

    pub fn has_cycle_of_tau(&self) -> bool {
        has_cycle_of_tau(&self.lts())
    }

    /// One equation for each cluster, which sums its exits. A process that lies in one keeps an
    /// equation of its own, since its first step is not idle.
    pub fn collapsed(&self) -> Collapsed {
        let (component, count) = self.lts().components(Label::is_tau);
        let stays = |source: usize, &(action, next): &Summand| {
            action.is_tau() && next.is_some_and(|next| component[next] == component[source])
        };
        let mut exits = vec![Vec::new(); count];
        let mut is_cluster = vec![false; count];
        for (source, summands) in self.summands.iter().enumerate() {
            let own = component[source] as usize;
            exits[own].extend(summands.iter().filter(|summand| !stays(source, summand)));
            is_cluster[own] |= summands.iter().any(|summand| stays(source, summand));
        }
        let mut collapsed = Collapsed { linear: Linear::default(), clusters: Vec::new() };
        let mut first_members = FxHashMap::from_iter([(component[0], 0)]);
        let root = Some(component[0]).filter(|&own| !is_cluster[own as usize]);
        let mut equations = Frontier::<Option<u32>>::new([root]);
        while let Some((_, equation)) = equations.visit() {
            let member = equation.map_or(0, |own| first_members[&own]);
            let cluster = equation.map(|own| own as usize).filter(|&own| is_cluster[own]);
            let summands = cluster.map_or(&self.summands[member], |own| &exits[own]);
            let mut term = self.terms[member].clone();
            if cluster.is_some() {
                term = right_side(summands, &self.terms);
                collapsed.clusters.push([self.terms[member].clone(), term.clone()]);
            }
            let mut number = |next: usize| {
                first_members.entry(component[next]).or_insert(next);
                equations.add(Some(component[next]))
            };
            let numbered = summands.iter().map(|&(action, next)| (action, next.map(&mut number)));
            collapsed.linear.summands.push(distinct(numbered));
            collapsed.linear.terms.push(term);
        }
        collapsed
    }
}
