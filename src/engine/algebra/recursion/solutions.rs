//! A step by RSP: which processes are meant for the names, and whether they solve the equations.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::agreement::Agreement;
use super::lemmas::Lemmas;
use super::steps::Attempt;
use super::theorem::seen_name;
use super::{Checker, Justified, Reasons, Theorem, Unmet};
use crate::engine::algebra::guards::Guardedness;
use crate::engine::algebra::matcher::matches;
use crate::engine::algebra::{Axiom, MAX_CALLS, Op, Term};
use crate::language::syntax::Outcome;

/// Each process equal to its name, and the known theorems that this took.
type Solved = (Vec<Theorem>, Vec<usize>);

/// Of the ways to read off the processes that were not given.
const MAX_SOLUTIONS_TRIED: usize = 16;
const MAX_MATCHES: usize = 8;

type Solution = IndexMap<u32, Term, FxBuildHasher>;

fn filled(body: &Term, solution: &Solution) -> Term {
    body.substituted(&mut |op| {
        if let Op::Call(call) = op { solution.get(&call).cloned() } else { None }
    })
}

fn is_replaced(op: Op, solution: &Solution) -> bool {
    matches!(op, Op::Call(call) if solution.contains_key(&call))
}

/// How far a solution got.
struct Shortfall {
    solved: usize,
    unmet: Unmet,
}

impl Checker<'_> {
    pub(super) fn by_unique_solution(
        &mut self,
        sides: &[Term; 2],
        reasons: &Reasons,
    ) -> Attempt<Justified> {
        let mut first_unmet = None;
        for start in self.starts(sides, reasons)? {
            match self.solved(start, reasons)? {
                Ok((theorems, lemmas)) => {
                    let known = theorems
                        .into_iter()
                        .chain(self.cited(reasons, &sides.each_ref())?)
                        .collect();
                    let theorem = Agreement::new(reasons.axioms, known).between(sides, self)?;
                    if let Some(theorem) = theorem {
                        return Ok(Ok(Justified { theorem, lemmas }));
                    }
                    first_unmet.get_or_insert(None);
                }
                Err(unmet) => _ = first_unmet.get_or_insert(Some(unmet)),
            }
        }
        Ok(Err(first_unmet.unwrap_or(Some(Unmet::NoName))))
    }

    /// Processes for the names, of which `name` gets `process`, whose first steps show that they solve
    /// the equations. With them come the equations that take HNF.
    pub(super) fn evident_solution(
        &mut self,
        name: u32,
        process: &Term,
    ) -> Outcome<Option<(Solution, Vec<[Term; 2]>)>> {
        let start = Solution::from_iter([(name, process.clone())]);
        'solutions: for solution in self.completions(start, &Reasons::axiom(Axiom::Hnf))? {
            let mut equations = Vec::new();
            for (&name, process) in &solution {
                let Some(body) = self.signature.unfold(name)? else { continue 'solutions };
                let right = filled(&body, &solution).within_limits()?;
                if seen_name(&body, |op| is_replaced(op, &solution)).is_some() {
                    continue 'solutions;
                } else if Theorem::same_summands(process, &right).is_some() {
                    continue;
                } else if !self.follows_by_first_steps(process, &right)? {
                    continue 'solutions;
                }
                equations.push([process.clone(), right]);
            }
            return Ok(Some((solution, equations)));
        }
        Ok(None)
    }

    /// What was given, with a name of one side standing for what the other has in its place.
    fn starts(&mut self, sides: &[Term; 2], reasons: &Reasons) -> Outcome<Vec<Solution>> {
        let given: Solution =
            reasons.solution.iter().map(|(name, it)| (*name, it.flat())).collect();
        let mut starts = Vec::new();
        for [left, right] in sides[0].differences(&sides[1]) {
            for (name, process) in [(&right, &left), (&left, &right)] {
                let Op::Call(call) = name.op() else { continue };
                if given.get(&call) == Some(process) {
                    return Ok(vec![given]);
                } else if let Some(body) = self.signature.unfold(call)?
                    && !given.contains_key(&call)
                {
                    let start = [(call, process.clone())].into_iter().chain(given.clone());
                    starts.push((body.calls().next().is_none(), start.collect::<Solution>()));
                }
            }
        }
        // A name that is only short for a term is least likely to be meant.
        starts.sort_by_key(|(is_abbreviation, _)| *is_abbreviation);
        let alone = (!given.is_empty()).then_some(given);
        Ok(starts.into_iter().map(|(_, start)| start).chain(alone).collect())
    }

    fn solved(&mut self, start: Solution, reasons: &Reasons) -> Outcome<Result<Solved, Unmet>> {
        let guardedness = self.signature.guardedness(&Vec::from_iter(start.keys().copied()))?;
        if guardedness != Guardedness::Guarded {
            return Ok(Err(Unmet::NotGuarded(Axiom::Rsp, guardedness)));
        }
        let mut best: Option<Shortfall> = None;
        for solution in self.completions(start, reasons)? {
            let mut lemmas = reasons.lemmas.clone();
            match self.equations(&solution, reasons, &mut lemmas)? {
                Ok(solved) => {
                    let solution = Vec::from_iter(solution);
                    if let Some(all) = Theorem::unique_solution(&solution, &solved, self.signature)?
                    {
                        return Ok(Ok((all, lemmas)));
                    }
                }
                Err(next) if best.as_ref().is_some_and(|best| best.solved >= next.solved) => {}
                Err(next) => best = Some(next),
            }
        }
        Ok(Err(best.map_or(Unmet::NoName, |best| best.unmet)))
    }

    /// Each equation holds by an earlier proof, or by the other reasons of the step.
    fn equations(
        &mut self,
        solution: &Solution,
        reasons: &Reasons,
        used: &mut Vec<usize>,
    ) -> Outcome<Result<Vec<Theorem>, Shortfall>> {
        let (numbers, theorems): (Vec<usize>, Vec<Theorem>) =
            self.known.clone().into_iter().unzip();
        let earlier = Lemmas::new(theorems);
        let mut agreement = Agreement::new(
            reasons.axioms,
            self.cited(reasons, &Vec::from_iter(solution.values()))?,
        );
        let mut solved = Vec::new();
        for (&name, process) in solution {
            let Some(body) = self.signature.unfold(name)? else {
                return Ok(Err(Shortfall { solved: solved.len(), unmet: Unmet::NoName }));
            };
            if let Some(term) = seen_name(&body, |op| is_replaced(op, solution)) {
                return Ok(Err(Shortfall {
                    solved: solved.len(),
                    unmet: Unmet::UnderOperator(term.clone()),
                }));
            }
            let sides = [process.clone(), filled(&body, solution)];
            let mut theorem = agreement.between(&sides, self)?;
            if let (None, Some((at, found))) = (&theorem, earlier.find(&sides[0], &sides[1])) {
                used.push(numbers[at]);
                theorem = Some(found);
            }
            if theorem.is_none() && sides[1].clone().within_limits().is_ok() {
                theorem = self.searched(&sides, reasons)?;
            }
            let Some(theorem) = theorem else {
                let left_out = self.left_out(&body, solution)?;
                let unmet = Unmet::Unproved { name, sides, left_out };
                return Ok(Err(Shortfall { solved: solved.len(), unmet }));
            };
            solved.push(theorem);
        }
        Ok(Ok(solved))
    }

    /// The names in this right-hand side that have an equation and no process.
    fn unassigned(&mut self, body: &Term, solution: &Solution) -> Outcome<Vec<(u32, Term)>> {
        let mut seen = FxHashSet::default();
        let mut names = Vec::new();
        for call in body.calls().filter(|call| !solution.contains_key(call) && seen.insert(*call)) {
            names.extend(self.signature.unfold(call)?.map(|body| (call, body)));
        }
        Ok(names)
    }

    fn left_out(&mut self, body: &Term, solution: &Solution) -> Outcome<Option<u32>> {
        let mut names = self.unassigned(body, solution)?.into_iter();
        Ok(names.find(|(_, body)| body.calls().next().is_some()).map(|(name, _)| name))
    }

    /// Reads off processes for the other names, from what is known to equal those that have one.
    /// A name may also stay as it is.
    fn completions(&mut self, start: Solution, reasons: &Reasons) -> Outcome<Vec<Solution>> {
        let mut complete = Vec::new();
        let mut pending = vec![(start, 0)];
        while let Some((solution, next)) =
            pending.pop().filter(|_| complete.len() < MAX_SOLUTIONS_TRIED)
        {
            self.signature.budget().admit(solution.len())?;
            let Some((&name, process)) = solution.get_index(next) else {
                complete.push(solution);
                continue;
            };
            let body = self.signature.unfold(name)?.unwrap_or_else(|| process.clone());
            let names: Vec<u32> =
                self.unassigned(&body, &solution)?.iter().map(|it| it.0).collect();
            let mut readings = Vec::new();
            if !names.is_empty() && solution.len() < MAX_CALLS {
                readings = self.readings(process, &body, &names, &solution, reasons)?;
            }
            let extended = readings.into_iter().rev().map(|values| {
                let found = names.iter().copied().zip(values);
                let found = found.filter(|(name, value)| value.op() != Op::Call(*name));
                (solution.clone().into_iter().chain(found).collect(), next + 1)
            });
            let extended: Vec<(Solution, usize)> = extended.collect();
            pending.push((solution, next + 1));
            pending.extend(extended);
        }
        Ok(complete)
    }

    /// Values for the names that make the right-hand side a form of the process, the likeliest first.
    fn readings(
        &mut self,
        process: &Term,
        body: &Term,
        names: &[u32],
        solution: &Solution,
        reasons: &Reasons,
    ) -> Outcome<Vec<Vec<Term>>> {
        let mut forms = self.cited(reasons, &[process])?;
        forms.extend(self.known.values().rev().cloned());
        if reasons.axioms.contains(Axiom::Hnf) {
            forms.extend(self.expansion(process)?);
        }
        if reasons.axioms.contains(Axiom::Def) {
            forms.extend(self.axiom(Axiom::Def, &[process])?);
        }
        forms.push(Theorem::reflexive(process));
        // The processes may mention the same names, which are no holes there.
        let hole = |index: usize| Op::Slot(usize::MAX - index);
        let holes: Vec<Op> = (0..names.len()).map(hole).collect();
        let pattern = body.substituted(&mut |op| {
            let Op::Call(call) = op else { return None };
            let index = names.iter().position(|&name| name == call);
            solution.get(&call).cloned().or(index.map(|index| Term::leaf(hole(index))))
        });
        let mut readings = Vec::new();
        for form in &forms {
            let Some(side) = form.sides().iter().position(|side| side == process) else { continue };
            for values in matches(&[[&pattern, &form.sides()[1 - side]]], &holes, MAX_MATCHES) {
                if !readings.contains(&values) {
                    readings.push(values);
                }
            }
        }
        Ok(readings)
    }
}
