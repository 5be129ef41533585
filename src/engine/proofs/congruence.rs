//! Whether a context preserves a relation: by a theorem for each of its operators, or else by a
//! search for two related processes that it tells apart.

use serde::Serialize;

use super::ProofContext;
use crate::base::budget::Limit;
use crate::engine::algebra::{Assignment, Op, Signature, Term};
use crate::engine::explore::{shallow_limit, shallowly};
use crate::engine::process::{FxIndexSet, Operator, RelabelKind};
use crate::engine::rules::for_each_combination;
use crate::language::operators::Preserves;
use crate::language::syntax::{Diagnostic, Expr, Name, Outcome, Parser, Source};
use crate::systems::equivalence::Relation;
use crate::systems::lts::Label;

const MAX_TRIES: usize = 20_000;
/// Each may have been explored for a long way.
const MAX_UNDECIDED: usize = 10;
const MAX_SPECIAL_ACTIONS: usize = 4;

/// Pairs that one relation joins and a finer one does not, the smallest first. The letters stand
/// for any actions.
#[rustfmt::skip]
const PAIRS: &[[&str; 2]] = &[
    ["a", "a . tau"], ["a", "tau . a"], ["delta", "tau . delta"], ["delta", "a"], ["a", "a + b"],
    ["delta", "a . delta"], ["a . delta", "a"], ["a . delta", "b . delta"], ["tau", "tau . tau"],
    ["a . b", "a . tau . b"], ["a", "a + a . delta"], ["tau . a", "tau . a + a"],
    ["a . delta", "a . tau^w"], ["a", "tau * a"], ["a + b", "tau . a + b"], ["a . b", "a . b + a . delta"],
    ["a", "tau . a + tau . b"], ["a . (b + c)", "a . b + a . c"], ["a . (b + c)", "a . (b + c) + a . b"],
    ["a + b", "tau . (a + b) + a"], ["a . b + a . c", "a . b + a . c + a . (b + c)"],
    ["a . (tau . b + c)", "a . (tau . b + c) + a . b"], ["a . (b . c + b . a)", "a . b . c + a . b . a"],
    ["a . (b . c + b . a)", "a . (b . c + b . a) + a . b . c"], ["a^w", "(a . a)^w"],
];

/// Why an operator preserves a relation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(tag = "kind", content = "section", rename_all = "snake_case")]
pub enum Ground {
    Book(&'static str),
    /// Every rule is a GSOS rule.
    Gsos,
    /// As `engine/eval/formats.rs` checks it.
    RootedFormat,
    /// It passes on each τ of its operands, and does nothing else with it.
    Patience,
    /// It looks at first steps alone, which the root condition matches.
    Root,
    /// No rule has a `not`, or tests an operand twice.
    Positive,
    /// Its traces follow from those of its operands.
    Traces,
}

pub enum Congruence {
    /// For each operator above a variable.
    Proved(Vec<(Op, Ground)>),
    /// Two related processes for the variable, and what the others stand for.
    Refuted {
        variable: Name,
        pair: [Term; 2],
        others: Assignment,
        sides: [Term; 2],
    },
    Open {
        operator: Op,
        tried: usize,
        limit: Option<Limit>,
    },
}

/// The theorems.
fn ground(operator: Operator, relation: Relation) -> Option<Ground> {
    use Operator::*;
    use Relation::*;
    let in_networks = matches!(operator, Merge(_))
        || operator.relabel_id().is_some_and(|id| id.kind != RelabelKind::Rename);
    let is_hide = Op::Of(operator).hidden_set().is_some();
    let is_auxiliary = matches!(operator, LeftMerge | CommunicationMerge);
    let is_patient = matches!(operator, Merge(_) | Relabel(_) | Sequence);
    let is_branching = operator.defined_id().is_some_and(|id| id.preserves == Preserves::Branching);
    Some(match relation {
        Strong | Trace if in_networks && !is_hide => Ground::Book("2.6"),
        Strong | ReadySim | ReadySimPreorder => Ground::Gsos,
        Rooted if in_networks || matches!(operator, Choice | Sequence | Iteration | Omega) => {
            Ground::Book("4.5")
        }
        Rooted if operator.is_congruence() => Ground::RootedFormat,
        Branching if in_networks => Ground::Book("3.2"),
        Branching if is_branching => Ground::Patience,
        _ if !operator.has_laws() => return None,
        Branching | Weak | RootedWeak | DivBranching | Failures if is_patient => Ground::Patience,
        RootedWeak if operator == Choice => Ground::Root,
        Sim | SimPreorder | StrongTrace => Ground::Positive,
        Trace | TracePreorder | Language if !is_auxiliary => Ground::Traces,
        _ => return None,
    })
}

/// For a relation with a root condition or its twin without: the one with, and the one without.
fn with_and_without_root(relation: Relation) -> [Relation; 2] {
    use Relation::*;
    match relation {
        Rooted | Branching => [Rooted, Branching],
        RootedWeak | Weak => [RootedWeak, Weak],
        other => [other; 2],
    }
}

/// Shows that `given` between the variables gives `wanted`, or names an operator without a theorem.
fn by_theorems(
    term: &Term,
    given: Relation,
    wanted: Relation,
    grounds: &mut FxIndexSet<(Op, Ground)>,
) -> Result<(), Option<Op>> {
    let operator = match term.op() {
        _ if term.variables().is_empty() => return Ok(()),
        Op::Of(operator) => operator,
        _ => return if given.is_as_fine_as(wanted) { Ok(()) } else { Err(None) },
    };
    let [rooted, unrooted] = with_and_without_root(wanted);
    let theorem = [wanted, rooted].into_iter().find_map(|it| Some((it, ground(operator, it)?)));
    let (relation, ground) = theorem.ok_or(Some(term.op()))?;
    grounds.insert((term.op(), ground));
    for (index, part) in term.parts().iter().enumerate() {
        // After a first step, the root condition is met.
        let is_later = index > 0 && matches!(operator, Operator::Sequence | Operator::LeftMerge);
        by_theorems(part, given, if is_later { unrooted } else { relation }, grounds)
            .map_err(|lacking| lacking.or((relation != wanted).then_some(term.op())))?;
    }
    Ok(())
}

impl ProofContext<'_> {
    pub fn congruence(&mut self, relation: Relation, written: &Expr) -> Outcome<Congruence> {
        let context = self.read(written)?.flat();
        if context.variables().is_empty() {
            return Diagnostic::new("this context has no variable")
                .at(&written.span)
                .note("`p`, `q` and `u` to `z` are variables, unless you have defined them")
                .help("write `x` where a process is to be put, as in `congruence branching x + a`")
                .fail();
        }
        let mut grounds = FxIndexSet::default();
        let Err(lacking) = by_theorems(&context, relation, relation, &mut grounds) else {
            return Ok(Congruence::Proved(grounds.into_iter().collect()));
        };
        let actions = self.telling_actions(&context)?;
        let operator = lacking.unwrap_or(context.op());
        shallowly(self.engine(), |engine| {
            ProofContext::under(engine, relation).refute(&context, &actions, operator)
        })
    }

    /// Two plain ones, and those that the context treats specially.
    fn telling_actions(&mut self, context: &Term) -> Outcome<Vec<Term>> {
        let [plain, treated] = self.sample_actions(2)?;
        let written = context
            .descendants()
            .map(Term::op)
            .filter(|&op| matches!(op, Op::Action(_)) && op != Op::TAU);
        let special = FxIndexSet::from_iter(treated.into_iter().map(Op::Action).chain(written));
        let all =
            plain.into_iter().map(Op::Action).chain(special.into_iter().take(MAX_SPECIAL_ACTIONS));
        Ok(FxIndexSet::from_iter(all).into_iter().map(Term::leaf).collect())
    }

    /// Those of [`PAIRS`] that are related, either way round, also after one action and after two.
    fn related_pairs(&mut self, actions: &[Term]) -> Outcome<Vec<[Term; 2]>> {
        let letters = ["a", "b", "c"].map(Name::new);
        let letter = &mut |it: &Expr| Ok(Term::leaf(Op::Variable(it.as_name().expect("a letter"))));
        let mut pairs = FxIndexSet::default();
        for prefix in ["", "c . ", "c . c . "] {
            for texts in PAIRS {
                let mut read = |text| {
                    Term::read(
                        &Parser::new(Source::new(&format!("{prefix}({text})"))).expression()?,
                        letter,
                    )
                };
                let forms = [read(texts[0])?, read(texts[1])?];
                for_each_combination(&[actions; 3], &mut |chosen| {
                    let chosen = Assignment(
                        letters.into_iter().zip(chosen.iter().map(|&it| it.clone())).collect(),
                    );
                    pairs.insert(forms.each_ref().map(|form| chosen.apply(form)));
                    Outcome::Ok(())
                })?;
            }
        }
        let mut related = Vec::new();
        for [left, right] in pairs.into_iter().filter(|[left, right]| left != right) {
            for pair in [[&left, &right], [&right, &left]] {
                if self.holds(pair[0], pair[1])? {
                    related.push(pair.map(Term::clone));
                    if !self.relation.is_preorder() {
                        break;
                    }
                }
            }
        }
        // Of two that are as large, the one with more different actions is easier to follow.
        let kinds = |pair: &[Term; 2]| {
            FxIndexSet::from_iter(pair.iter().flat_map(Term::descendants).map(Term::op)).len()
        };
        related.sort_by_cached_key(|pair| {
            (pair[0].size() + pair[1].size(), std::cmp::Reverse(kinds(pair)))
        });
        Ok(related)
    }

    fn refute(&mut self, context: &Term, actions: &[Term], operator: Op) -> Outcome<Congruence> {
        let variables = context.variables();
        let mut fillers =
            Vec::from_iter(actions.iter().cycle().skip(1).take(actions.len()).cloned());
        fillers.extend([Op::Delta, Op::Action(Label::TAU)].map(Term::leaf));
        let (mut tried, mut undecided) = (0, Vec::new());
        let pairs = self.related_pairs(actions).or_else(|fault| {
            undecided.push(fault.limit().ok_or(fault)?);
            Outcome::Ok(Vec::new())
        })?;
        for pair in pairs {
            for (filler, &variable) in
                fillers.iter().flat_map(|it| variables.iter().map(move |name| (it, name)))
            {
                let others = variables.iter().filter(|&&it| it != variable);
                let others = Assignment(others.map(|&name| (name, filler.clone())).collect());
                if others.0.is_empty() && *filler != fillers[0] {
                    break;
                } else if tried >= MAX_TRIES || undecided.len() >= MAX_UNDECIDED {
                    return Ok(Congruence::Open { operator, tried, limit: undecided.pop() });
                }
                self.budget().check()?;
                let filled = |it: &Term| {
                    Assignment(vec![(variable, it.clone())]).apply(&others.apply(context))
                };
                let sides = pair.each_ref().map(filled);
                match self.holds(&sides[0], &sides[1]) {
                    Ok(true) => tried += 1,
                    Ok(false) => return Ok(Congruence::Refuted { variable, pair, others, sides }),
                    Err(fault) => undecided.push(shallow_limit(fault.limit().ok_or(fault)?)),
                }
            }
        }
        Ok(Congruence::Open { operator, tried, limit: undecided.pop() })
    }
}
