//! A proof for any two equal regular processes whose specifications are guarded.
//!
//! 1. Expansion: each side solves a linear specification, one equation for each state.
//! 2. Clusters: if it has cycles of τ it is not guarded, so CFAR replaces each by its exits.
//! 3. Solution: the classes of branching bisimilarity give one more linear specification. For each
//!    equation of a side, take its summands with classes for names. That is the right-hand side of its
//!    own class, or τ to that class plus some of its summands, which after a step is the same by B2.
//!    So these terms solve the specification of the side.
//! 4. Conclusion: by RSP each side equals that solution.

use super::agreement::{Agreement, after_tau};
use super::classes::Classes;
use super::linear::{Identity, Linear, Summand, right_side};
use super::locals::{WithLocals, local_name};
use super::{Chain, Checker, Reasons, Theorem, Unmet};
use crate::base::budget::Limit;
use crate::engine::algebra::derivation::REJECTED;
use crate::engine::algebra::guards::Guardedness;
use crate::engine::algebra::{Axiom, Op, Signature, Term};
use crate::language::syntax::{Diagnostic, Outcome};

/// The chains are numbered through all parts, and cite each other by these numbers.
pub struct Script {
    pub parts: Vec<Part>,
    pub theorem: Theorem,
}

pub struct Part {
    pub subject: Subject,
    /// New calls, with their right-hand sides.
    pub definitions: Vec<(u32, Term)>,
    pub chains: Vec<Chain>,
}

pub enum Subject {
    Expansion(Term),
    Clusters {
        process: Term,
        count: usize,
    },
    /// The solution, and the first names of the specifications that it solves.
    Solution(Term, Vec<Term>),
    Conclusion,
}

/// A side, with the way to the first name of a guarded linear specification.
struct Linearized {
    chain: Chain,
    linear: Linear,
}

struct Prover<'a> {
    signature: &'a mut dyn Signature,
    bodies: Vec<Term>,
    parts: Vec<Part>,
}

/// Without a condition to name, a variable comes to act or the two sides are not equal.
pub fn prove(
    sides: [&Term; 2],
    signature: &mut dyn Signature,
) -> Outcome<Result<Script, Option<Unmet>>> {
    let calls: Vec<u32> = sides.into_iter().flat_map(Term::calls).collect();
    let guardedness = signature.guardedness(&calls)?;
    match guardedness {
        Guardedness::Guarded => search(sides, signature),
        // RSP may still serve on the linear specification of their first steps.
        Guardedness::ThroughOperator { may_hide: false, .. }
            if let Ok(Ok(script)) = search(sides, signature) =>
        {
            Ok(Ok(script))
        }
        _ => Ok(Err(Some(Unmet::NotGuarded(Axiom::Rsp, guardedness)))),
    }
}

fn search(
    sides: [&Term; 2],
    signature: &mut dyn Signature,
) -> Outcome<Result<Script, Option<Unmet>>> {
    let mut prover = Prover { signature, bodies: Vec::new(), parts: Vec::new() };
    let mut chain = prover.directly(sides)?;
    if chain.is_none() {
        for side in sides {
            if prover.signature.is_endless(side)? {
                return Ok(Err(Some(Unmet::NotRegular(side.clone()))));
            }
        }
        chain = prover.through_expansions(sides)?;
    }
    let Some(chain) = chain else { return Ok(Err(None)) };
    prover.add(Subject::Conclusion, Vec::new(), vec![chain]);
    match prover.with_checker(|checker, parts| checked(parts, checker))? {
        Some(theorem) if *theorem.sides() == sides.map(Term::flat) => {
            Ok(Ok(Script { parts: prover.parts, theorem }))
        }
        _ => Diagnostic::new(REJECTED).fail(),
    }
}

/// What the last chain proves, if all are correct.
fn checked(parts: &[Part], checker: &mut Checker) -> Outcome<Option<Theorem>> {
    for chain in parts.iter().flat_map(|part| &part.chains) {
        let mut theorem = Theorem::reflexive(&chain.start.flat());
        for (after, reasons) in &chain.links {
            let step = match reasons.are_plain() {
                true => Agreement::new(reasons.axioms, Vec::new())
                    .between(&[theorem.right().clone(), after.flat()], checker)?,
                false => checker.step(theorem.right(), after, reasons)?.ok().map(|it| it.theorem),
            };
            let Some(longer) = step.and_then(|step| theorem.then(&step)) else { return Ok(None) };
            theorem = longer;
        }
        checker.known.insert(checker.known.len(), theorem);
    }
    Ok(checker.known.pop_last().map(|(_, theorem)| theorem))
}

impl Prover<'_> {
    fn with_checker<T>(&mut self, work: impl FnOnce(&mut Checker, &[Part]) -> T) -> T {
        let mut signature = WithLocals::new(self.signature, &self.bodies);
        work(&mut Checker::new(&mut signature, Default::default()), &self.parts)
    }

    /// The short way: one side is a name, and the first steps of the other show that it is a solution.
    fn directly(&mut self, sides: [&Term; 2]) -> Outcome<Option<Chain>> {
        for (name, process) in [(sides[1], sides[0].flat()), (sides[0], sides[1].flat())] {
            let Op::Call(call) = name.op() else { continue };
            if self.signature.unfold(call)?.is_none_or(|body| body.calls().next().is_none()) {
                continue;
            }
            let found = self.with_checker(|checker, _| checker.evident_solution(call, &process));
            let (solution, equations) = match found {
                Ok(Some(found)) => found,
                Err(fault) if !matches!(fault.limit(), None | Some(Limit::Fixed { .. })) => {
                    return Err(fault);
                }
                // The long way unfolds only the names that come to act.
                _ => continue,
            };
            let lemma =
                |[start, end]: [Term; 2]| Chain::single(start, end, Reasons::axiom(Axiom::Hnf));
            let lemmas = equations.into_iter().map(lemma).collect();
            self.add(Subject::Solution(process, vec![name.clone()]), Vec::new(), lemmas);
            let solution = solution.into_iter().collect();
            let reasons = Reasons { solution, ..Reasons::axiom(Axiom::Rsp) };
            return Ok(Some(Chain::single(sides[0].clone(), sides[1].clone(), reasons)));
        }
        Ok(None)
    }

    fn through_expansions(&mut self, sides: [&Term; 2]) -> Outcome<Option<Chain>> {
        let Some(left) = self.linearized(sides[0])? else { return Ok(None) };
        let Some(right) = self.linearized(sides[1])? else { return Ok(None) };
        Ok(self.solved([left, right])?.map(|[mut chain, back]| {
            chain.links.extend(back.reversed().links);
            chain
        }))
    }

    fn expanded(&mut self, term: &Term, identity: Identity) -> Outcome<Option<Linear>> {
        self.with_checker(|checker, _| Linear::expanding(term, identity, checker))
    }

    /// Gives the number of its last chain.
    fn add(
        &mut self,
        subject: Subject,
        definitions: Vec<(u32, Term)>,
        chains: Vec<Chain>,
    ) -> usize {
        self.parts.push(Part { subject, definitions, chains });
        self.parts.iter().map(|part| part.chains.len()).sum::<usize>().saturating_sub(1)
    }

    /// New names for these equations, and their definitions.
    fn define(&mut self, summands: &[Vec<Summand>]) -> (Vec<Term>, Vec<(u32, Term)>) {
        let calls: Vec<u32> = (self.bodies.len()..).take(summands.len()).map(local_name).collect();
        let names: Vec<Term> = calls.iter().map(|&call| Term::leaf(Op::Call(call))).collect();
        let bodies: Vec<Term> = summands.iter().map(|own| right_side(own, &names)).collect();
        self.bodies.extend(bodies.iter().cloned());
        (names, calls.into_iter().zip(bodies).collect())
    }

    /// Adds the part in which the terms of `linear` solve a new specification. Gives that one, and
    /// the lemma that its first name equals the first term.
    fn specified(
        &mut self,
        linear: Linear,
        subject: Subject,
        mut chains: Vec<Chain>,
    ) -> (Linear, Reasons) {
        let (names, definitions) = self.define(&linear.summands);
        let fairness = (!chains.is_empty()).then_some(Axiom::Cfar);
        let axioms = [Axiom::Hnf, Axiom::Rsp].into_iter().chain(fairness).collect();
        let solution = definitions.iter().map(|it| it.0).zip(linear.terms.clone()).collect();
        let reasons = Reasons { axioms, solution, ..Reasons::default() };
        chains.push(Chain::single(linear.terms[0].clone(), names[0].clone(), reasons));
        let lemma = self.add(subject, definitions, chains);
        (Linear { terms: names, ..linear }, Reasons::lemma(lemma))
    }

    /// For a term without cycles of τ. The lemma is not needed if the user has written it linearly.
    fn expansion(&mut self, linear: Linear) -> Outcome<(Linear, Option<Reasons>)> {
        if self.with_checker(|checker, _| linear.is_as_defined(checker))? {
            return Ok((linear, None));
        }
        let subject = Subject::Expansion(linear.terms[0].clone());
        let (linear, lemma) = self.specified(linear, subject, Vec::new());
        Ok((linear, Some(lemma)))
    }

    fn linearized(&mut self, side: &Term) -> Outcome<Option<Linearized>> {
        let mut chain = Chain { start: side.clone(), links: Vec::new() };
        let Some(whole) = self.expanded(&side.flat(), Identity::AsUnfolded)? else {
            return Ok(None);
        };
        if !whole.has_cycle_of_tau() {
            let (linear, lemma) = self.expansion(whole)?;
            chain.links.extend(lemma.map(|lemma| (linear.terms[0].clone(), lemma)));
            return Ok(Some(Linearized { chain, linear }));
        }
        self.expand_under_hiding(&mut chain)?;
        let process = chain.end().flat();
        let Some(whole) = self.expanded(&process, Identity::AsWritten)? else { return Ok(None) };
        let collapsed = whole.collapsed();
        let fair = |[member, exits]: &[Term; 2]| {
            Chain::single(after_tau(member), after_tau(exits), Reasons::axiom(Axiom::Cfar))
        };
        let subject = Subject::Clusters { process, count: collapsed.clusters.len() };
        let chains = collapsed.clusters.iter().map(fair).collect();
        let (linear, lemma) = self.specified(collapsed.linear, subject, chains);
        chain.links.push((linear.terms[0].clone(), lemma));
        Ok(Some(Linearized { chain, linear }))
    }

    /// If the side is `hide(I, p)` and only that makes the cycles, `p` is expanded first, with its
    /// actions in view.
    fn expand_under_hiding(&mut self, chain: &mut Chain) -> Outcome<()> {
        let mut hidings = Vec::new();
        let hidden = |hidings: &[Op], term: &Term| {
            hidings.iter().rfold(term.clone(), |term, &hiding| Term::new(hiding, [term]))
        };
        let mut core = chain.start.flat();
        let mut links = Vec::new();
        let mut innermost = None;
        loop {
            core = match core.op() {
                op if op.hidden_set().is_some() => {
                    hidings.push(core.op());
                    innermost = Some((core.parts()[0].clone(), links.len()));
                    core.parts()[0].clone()
                }
                Op::Call(call) if let Some(body) = self.signature.unfold(call)? => {
                    links.push((hidden(&hidings, &body.flat()), Reasons::axiom(Axiom::Def)));
                    body.flat()
                }
                _ => break,
            };
        }
        let Some((core, needed)) = innermost else { return Ok(()) };
        let open = self.expanded(&core, Identity::AsUnfolded)?;
        if let Some(open) = open.filter(|open| !open.has_cycle_of_tau()) {
            chain.links.extend(links.into_iter().take(needed));
            let (linear, lemma) = self.expansion(open)?;
            chain.links.extend(lemma.map(|lemma| (hidden(&hidings, &linear.terms[0]), lemma)));
        }
        Ok(())
    }

    /// The chains from each side to a solution that they have in common.
    fn solved(&mut self, sides: [Linearized; 2]) -> Outcome<Option<[Chain; 2]>> {
        let classes = Classes::of(sides.each_ref().map(|side| &side.linear), self.signature)?;
        let smallest = [1, 0].into_iter().find(|&side| classes.are_just_those_of(side));
        let (names, definitions) = match smallest {
            Some(side) => (classes.named_after(side, &sides[side].linear.terms), Vec::new()),
            None => self.define(&classes.summands),
        };
        let solutions = [0, 1].map(|side| classes.solution(side, &sides[side].linear, &names));
        if solutions[0][0] != solutions[1][0] {
            return Ok(None);
        }
        let common = solutions[0][0].clone();
        let earlier: usize = self.parts.iter().map(|part| part.chains.len()).sum();
        let mut lemmas = Vec::new();
        let mut chains = sides.each_ref().map(|side| side.chain.clone());
        for side in (0..2).filter(|&side| sides[side].linear.terms[0] != common) {
            let own = &sides[side].linear.terms;
            let is_idle = |term: &Term| term.op() == Op::ALT;
            let idle = solutions[side].iter().any(is_idle).then_some(Axiom::B2);
            let reasons = Reasons {
                axioms: [Axiom::Def, Axiom::Rsp].into_iter().chain(idle).collect(),
                solution: own.iter().flat_map(Term::calls).zip(solutions[side].clone()).collect(),
                ..Reasons::default()
            };
            chains[side].links.push((common.clone(), Reasons::lemma(earlier + lemmas.len())));
            lemmas.push(Chain::single(own[0].clone(), common.clone(), reasons));
        }
        let solved = lemmas.iter().map(|lemma| lemma.start.clone()).collect();
        self.add(Subject::Solution(common, solved), definitions, lemmas);
        Ok(Some(chains))
    }
}
