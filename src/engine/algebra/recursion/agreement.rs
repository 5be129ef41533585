//! Comparing two terms part by part, with a lemma or rule wherever they differ. No other terms are
//! tried, so this is how the proofs that `prove` prints are checked.
//!
//! Besides A1, A2 and A5, it takes A3, A6 and B1 for granted.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lemmas::Lemmas;
use super::{Checker, Theorem, Unmet};
use crate::base::budget::{Limit, deeper};
use crate::engine::algebra::{Axiom, Axioms, Op, Term};
use crate::language::syntax::Outcome;

/// Unfolding one side and then the other could go on for ever.
const MAX_UNFOLDINGS: usize = 300;
/// In symbols compared, besides so many for each pair of symbols of the two terms.
const SPARE_WORK: usize = 5_000_000;
const WORK_FOR_A_PAIR: usize = 20;

pub type Proved = Outcome<Option<Theorem>>;

/// Returns the theorem if there is one.
macro_rules! settle {
    ($attempt:expr) => {
        if let Some(theorem) = $attempt {
            return Ok(Some(theorem));
        }
    };
}

pub struct Agreement {
    pub axioms: Axioms,
    pub lemmas: Lemmas,
    /// Whether a lemma or a rule for recursion has played a part.
    pub has_used_a_rule: bool,
    pub unmet: Option<Unmet>,
    /// A pair counts as unequal while it is being compared.
    compared: FxHashMap<[Term; 2], Option<Theorem>>,
    unfoldings: usize,
    work_left: usize,
}

impl Agreement {
    pub fn new(axioms: Axioms, lemmas: Vec<Theorem>) -> Agreement {
        Agreement {
            axioms,
            lemmas: Lemmas::new(lemmas),
            has_used_a_rule: false,
            unmet: None,
            compared: FxHashMap::default(),
            unfoldings: 0,
            work_left: 0,
        }
    }

    pub fn between(&mut self, [left, right]: &[Term; 2], checker: &mut Checker) -> Proved {
        self.compared.clear();
        self.unmet = None;
        self.unfoldings = 0;
        let pairs = left.size().saturating_mul(right.size());
        self.work_left = pairs.saturating_mul(WORK_FOR_A_PAIR).saturating_add(SPARE_WORK);
        self.equal(left, right, checker)
    }

    /// What to tell of two terms that did not agree.
    pub fn objection(
        &mut self,
        sides: &[Term; 2],
        checker: &mut Checker,
    ) -> Outcome<Option<Unmet>> {
        if let Some(unmet) = self.unmet_by_cluster(sides, checker)? {
            return Ok(Some(unmet));
        }
        let innermost = sides[0].differences(&sides[1]).pop().unwrap_or_else(|| sides.clone());
        let expanded = innermost.into_iter().find(|side| !is_written_out(side));
        let Some(term) = expanded.filter(|_| self.axioms.contains(Axiom::Hnf)) else {
            return Ok(None);
        };
        let expansion = checker.expansion(&term)?;
        Ok(expansion.map(|it| Unmet::OtherSteps { term, steps: it.right().clone() }))
    }

    fn equal(&mut self, x: &Term, y: &Term, checker: &mut Checker) -> Proved {
        if x == y {
            return Ok(Some(Theorem::reflexive(x)));
        }
        let pair = [x.clone(), y.clone()];
        if let Some(known) = self.compared.get(&pair) {
            return Ok(known.clone());
        }
        checker.signature.budget().tick()?;
        let too_much = Limit::Fixed { max: SPARE_WORK, unit: "symbols compared in a step" };
        self.work_left = self.work_left.checked_sub(x.size() + y.size()).ok_or(too_much)?;
        self.compared.insert(pair.clone(), None);
        let theorem = deeper(|| self.compare(x, y, checker))?;
        self.compared.insert(pair, theorem.clone());
        Ok(theorem)
    }

    fn compare(&mut self, x: &Term, y: &Term, checker: &mut Checker) -> Proved {
        settle!(Theorem::same_summands(x, y));
        settle!(self.by_lemma(x, y));
        settle!(self.either_way(x, y, checker, Self::by_expansion)?);
        settle!(self.either_way(x, y, checker, Self::by_definition)?);
        settle!(match (x.op(), y.op()) {
            (Op::ALT, _) | (_, Op::ALT) => self.sums(x, y, checker)?,
            (Op::SEQ, Op::SEQ) => self.sequences(x, y, checker)?,
            (own, other) if own == other => self.operands(x, y, checker)?,
            _ => None,
        });
        self.either_way(x, y, checker, Self::without_last_tau)
    }

    /// `tau . x = tau . y`, which is all that is needed once a step has been taken.
    fn equal_after_step(&mut self, x: &Term, y: &Term, checker: &mut Checker) -> Proved {
        if x != y {
            settle!(self.by_lemma(&after_tau(x), &after_tau(y)));
            settle!(self.either_way(x, y, checker, Self::by_idle_tau)?);
            settle!(self.either_way(x, y, checker, Self::by_cluster)?);
        }
        let tau = Theorem::reflexive(&Term::leaf(Op::TAU));
        Ok(self.equal(x, y, checker)?.map(|it| Theorem::sequence(&[tau, it])))
    }

    fn either_way(
        &mut self,
        x: &Term,
        y: &Term,
        checker: &mut Checker,
        rule: fn(&mut Self, &Term, &Term, &mut Checker) -> Proved,
    ) -> Proved {
        settle!(rule(self, x, y, checker)?);
        Ok(rule(self, y, x, checker)?.map(Theorem::reversed))
    }

    fn by_lemma(&mut self, x: &Term, y: &Term) -> Option<Theorem> {
        self.lemmas.instance(x, y).inspect(|_| self.has_used_a_rule = true)
    }

    fn by_expansion(&mut self, x: &Term, y: &Term, checker: &mut Checker) -> Proved {
        if !self.axioms.contains(Axiom::Hnf) || is_written_out(x) && is_written_out(y) {
            return Ok(None);
        }
        let Some(expansion) = checker.expansion(x)? else { return Ok(None) };
        let mut theorem = match (checker.unfolded(x)?, checker.unfolded(y)?) {
            (Some(own), Some(other)) => own.then(&other.reversed()),
            _ => None,
        };
        if theorem.is_none() && is_written_out(y) {
            theorem = self.onward(&expansion, y, checker)?;
        } else if let (None, Some(other)) = (&theorem, checker.expansion(y)?) {
            theorem = Theorem::same_summands(expansion.right(), other.right())
                .and_then(|same| expansion.then(&same)?.then(&other.reversed()));
        }
        Ok(theorem.inspect(|_| self.has_used_a_rule = true))
    }

    fn by_definition(&mut self, x: &Term, y: &Term, checker: &mut Checker) -> Proved {
        if !self.axioms.contains(Axiom::Def) || !matches!(x.op(), Op::Call(_)) {
            return Ok(None);
        }
        match checker.axiom(Axiom::Def, &[x])? {
            Some(body) if body.right() == y => Ok(Some(body)),
            Some(body) if !matches!(y.op(), Op::Call(_)) => self.onward(&body, y, checker),
            _ => Ok(None),
        }
    }

    fn onward(&mut self, unfolding: &Theorem, y: &Term, checker: &mut Checker) -> Proved {
        self.unfoldings += 1;
        if self.unfoldings > MAX_UNFOLDINGS {
            return Ok(None);
        }
        Ok(self.equal(unfolding.right(), y, checker)?.and_then(|rest| unfolding.then(&rest)))
    }

    /// B1.
    fn without_last_tau(&mut self, x: &Term, y: &Term, checker: &mut Checker) -> Proved {
        let [front @ .., last] = x.items(Op::SEQ) else { return Ok(None) };
        if front.is_empty() || last.op() != Op::TAU {
            return Ok(None);
        }
        let front = Term::new(Op::SEQ, front.to_vec());
        let Some(idle) = checker.axiom(Axiom::B1, &[&front])? else { return Ok(None) };
        Ok(self.equal(&front, y, checker)?.and_then(|rest| idle.then(&rest)))
    }

    /// After a step, `tau . y` is `y` by B1. By B2, so is `tau . y` plus some of the summands of `y`.
    fn by_idle_tau(&mut self, x: &Term, y: &Term, checker: &mut Checker) -> Proved {
        let tau = Term::leaf(Op::TAU);
        let silent = after_tau(y);
        if *x == silent {
            let idle = checker.axiom(Axiom::B1, &[&tau])?;
            return Ok(idle.map(|idle| Theorem::sequence(&[idle, Theorem::reflexive(y)])));
        } else if !self.axioms.contains(Axiom::B2) || !x.summands().any(|it| *it == silent) {
            return Ok(None);
        }
        let some = Term::new(Op::ALT, x.summands().filter(|it| **it != silent).cloned());
        let body = match self.axioms.contains(Axiom::Def) {
            true => checker.axiom(Axiom::Def, &[y])?,
            false => None,
        };
        let body = body.unwrap_or_else(|| Theorem::reflexive(y));
        let Some(law) = checker.axiom(Axiom::B2, &[&tau, &some, body.right()])? else {
            return Ok(None);
        };
        let prefixed = |it: Theorem| Theorem::sequence(&[Theorem::reflexive(&tau), it]);
        let repeated = Term::new(Op::ALT, [some.clone(), body.right().clone()]);
        Ok(Theorem::same_summands(body.right(), &repeated).and_then(|repeats| {
            let widened = prefixed(body.then(&repeats)?);
            let sum = Theorem::sum(&[widened.clone(), Theorem::reflexive(&some)]);
            let fitted = Theorem::same_summands(x, sum.left())?.then(&sum)?;
            prefixed(fitted).then(&law)?.then(&widened.reversed())
        }))
    }

    fn operands(&mut self, x: &Term, y: &Term, checker: &mut Checker) -> Proved {
        let mut parts = Vec::new();
        for (own, other) in x.parts().iter().zip(y.parts()) {
            let Some(part) = self.equal(own, other, checker)? else { return Ok(None) };
            parts.push(part);
        }
        Ok(Theorem::composed(x.op(), &parts))
    }

    /// Takes off the first factors, or the last.
    fn sequences(&mut self, x: &Term, y: &Term, checker: &mut Checker) -> Proved {
        let cut = |term: &Term, at: usize| {
            let (front, back) = term.parts().split_at(at);
            [front, back].map(|factors| Term::new(Op::SEQ, factors.to_vec()))
        };
        let [[x_first, x_rest], [y_first, y_rest]] = [x, y].map(|term| cut(term, 1));
        if let Some(first) = self.equal(&x_first, &y_first, checker)?
            && let Some(rest) = self.equal_after_step(&x_rest, &y_rest, checker)?
        {
            return checker.prefixed(&first, &rest);
        }
        let [[x_front, x_last], [y_front, y_last]] =
            [x, y].map(|term| cut(term, term.parts().len() - 1));
        if x_last != y_last {
            return Ok(None);
        }
        let front = self.equal(&x_front, &y_front, checker)?;
        Ok(front.map(|front| Theorem::sequence(&[front, Theorem::reflexive(&x_last)])))
    }

    /// Pairs the summands off, or else compares all that the two do not share.
    fn sums(&mut self, x: &Term, y: &Term, checker: &mut Checker) -> Proved {
        let [own, others] = [x, y].map(|term| Vec::from_iter(term.summands()));
        let [own_set, other_set] = [x, y].map(|term| FxHashSet::from_iter(term.summands()));
        let whole = |pairs: &[Theorem]| {
            let sum = Theorem::sum(pairs);
            Theorem::same_summands(x, sum.left())?
                .then(&sum)?
                .then(&Theorem::same_summands(sum.right(), y)?)
        };
        let (shared, only_own): (Vec<&Term>, Vec<&Term>) =
            own.iter().partition(|summand| other_set.contains(**summand));
        let only_others: Vec<&Term> =
            others.iter().copied().filter(|summand| !own_set.contains(summand)).collect();
        let mut pairs: Vec<Theorem> = shared.into_iter().map(Theorem::reflexive).collect();
        if let Some(found) = self.partners(&only_own, &others, checker)? {
            let taken: FxHashSet<&Term> = found.iter().map(Theorem::right).collect();
            let left: Vec<&Term> =
                only_others.iter().copied().filter(|it| !taken.contains(it)).collect();
            if let Some(more) = self.partners(&left, &own, checker)? {
                pairs.extend(found.iter().cloned().chain(more.into_iter().map(Theorem::reversed)));
                return Ok(whole(&pairs));
            }
        }
        if pairs.is_empty() {
            return Ok(None);
        }
        let [own, others] =
            [only_own, only_others].map(|it| Term::new(Op::ALT, it.into_iter().cloned()));
        let Some(rest) = self.equal(&own, &others, checker)? else { return Ok(None) };
        pairs.push(rest);
        Ok(whole(&pairs))
    }

    /// For each summand one that it equals. They tend to come in the same order.
    fn partners(
        &mut self,
        summands: &[&Term],
        candidates: &[&Term],
        checker: &mut Checker,
    ) -> Outcome<Option<Vec<Theorem>>> {
        let mut pairs = Vec::new();
        let mut next = 0;
        'summands: for summand in summands {
            for index in (next..candidates.len()).chain(0..next) {
                let actions = [summand, candidates[index]].map(|it| it.items(Op::SEQ)[0].op());
                let may_agree =
                    actions[0] == actions[1] || !actions.iter().all(|op| op.is_constant());
                if may_agree && let Some(pair) = self.equal(summand, candidates[index], checker)? {
                    pairs.push(pair);
                    next = index + 1;
                    continue 'summands;
                }
            }
            return Ok(None);
        }
        Ok(Some(pairs))
    }
}

pub fn after_tau(term: &Term) -> Term {
    Term::new(Op::SEQ, [Term::leaf(Op::TAU), term.clone()])
}

/// Whether every summand begins with an action.
pub fn is_written_out(term: &Term) -> bool {
    term.summands().all(|summand| matches!(summand.items(Op::SEQ)[0].op(), Op::Action(_)))
}
