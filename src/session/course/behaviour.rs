//! What a failed claim sees of an answer, as a number that answers with one behaviour share.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::exercise::REFERENCE;
use super::feedback::uses_answer;
use super::marks::Failure;
use crate::engine::process::Term;
use crate::engine::{Engine, Env, print};
use crate::language::data::{Kind, Value};
use crate::language::store::{Definition, Store};
use crate::language::syntax::{Expr, ExprKind, Name, Parser, Source};
use crate::session::answer::requirements::RequirementAnswer;
use crate::session::commands::Session;
use crate::systems::equivalence::{Relation, can_minimize, minimize};
use crate::systems::lts::{Lts, State};

const MAX_STATES: usize = 1_000;
const MAX_VALUE_BYTES: usize = 100_000;

/// Of a claim: what depends on the student's answer.
pub enum Part {
    /// A process, which counts up to this relation; or data.
    Value(Expr, Relation),
    /// With the claim that it stands in, if it does in one.
    Formula(String, Option<String>),
}

impl Part {
    /// What to write after `draw`.
    pub fn drawn(&self) -> Option<&str> {
        match self {
            Part::Value(expr, _) => Some(expr.span.text()),
            Part::Formula(_, claim) => claim.as_deref(),
        }
    }
}

/// As a check reads it. In brackets, a text may have several lines.
fn parser(text: &str) -> Parser {
    let mut source = Source::new(&format!("({text}\n)"));
    source.module = Some(Name::new(REFERENCE));
    Parser::new(source)
}

/// There are none for a claim about how an answer is written, or for a relation or proof.
pub fn parts(failure: &Failure, store: &Store) -> Vec<Part> {
    let mut found = Vec::new();
    if let Some(RequirementAnswer::Agreement(agreement)) = failure.requirement() {
        let own = agreement.formulas.iter().filter(|text| uses_answer(text, store));
        return own.map(|text| Part::Formula(text.clone(), None)).collect();
    }
    let Ok(claim) = parser(&failure.claim).expression() else { return found };
    let mut pending = vec![&claim];
    while let Some(expr) = pending.pop() {
        let is_defined = |name| store.get(Some(Name::new(REFERENCE)), name).is_some();
        match &expr.kind {
            _ if !uses_answer(expr.span.text(), store) => {}
            ExprKind::Related { relation, operands, .. } => {
                let own = operands.iter().filter(|it| uses_answer(it.span.text(), store));
                found.extend(own.map(|it| Part::Value(it.copied(), *relation)));
            }
            ExprKind::Satisfies { process, formula, .. } => {
                if uses_answer(formula.span.text(), store) {
                    let claim = format!("{} |= {}", process.span.text(), formula.span.text());
                    found.push(Part::Formula(formula.span.text().to_string(), Some(claim)));
                }
                pending.push(process);
            }
            _ if expr.head().is_some_and(|(name, _)| is_defined(name)) => {
                found.push(Part::Value(expr.copied(), Relation::Strong));
            }
            _ => pending.extend(expr.children().into_iter().rev()),
        }
    }
    found
}

/// `None` if there is no such part, or one is too large.
pub fn fingerprint(parts: &[Part], session: &mut Session) -> Option<u64> {
    let engine = session.engine_mut();
    let of = |part: &Part| match part {
        Part::Formula(text, _) => of_formula(text, engine),
        Part::Value(expr, relation) => {
            match engine.evaluator().eval(expr, &mut Env::default()).ok()? {
                value
                    if matches!(value, Value::Process(_))
                        || matches!(value.kind(), Some(Kind::Action(_))) =>
                {
                    of_process(engine.semantics().state(expr).ok()?, *relation, engine)
                }
                data => Some(hashed(print::value(&mut engine.evaluator(), &data, MAX_VALUE_BYTES))),
            }
        }
    };
    let all: Vec<u64> = parts.iter().map(of).collect::<Option<_>>()?;
    (!all.is_empty()).then(|| hashed(all))
}

fn of_process(state: Term, relation: Relation, engine: &mut Engine) -> Option<u64> {
    let space = engine.explorer().explore(state, MAX_STATES).ok().filter(|it| it.stop.is_none())?;
    let finer = relation.congruence().unwrap_or(Relation::Strong);
    let relation = if can_minimize(relation) { relation } else { finer };
    of_system(&minimize(&space.lts, relation, &engine.budget).ok()?.lts, engine)
}

/// It does not depend on the numbers of the states or of the actions.
fn of_system(lts: &Lts, engine: &Engine) -> Option<u64> {
    let mut colours = Vec::from_iter(lts.states().map(|state| u64::from(lts.is_final(state))));
    let mut count = 0;
    loop {
        engine.budget.check().ok()?;
        let colour = |state: State| {
            let edges = lts.edges(state).iter();
            let edges =
                edges.map(|it| (engine.actions.labels.text(it.label), colours[it.target.index()]));
            hashed((colours[state.index()], sorted(edges)))
        };
        colours = lts.states().map(colour).collect();
        let mut distinct = sorted(colours.iter());
        distinct.dedup();
        if std::mem::replace(&mut count, distinct.len()) == distinct.len() {
            return Some(hashed((colours[0], sorted(colours.iter()))));
        }
    }
}

fn of_formula(text: &str, engine: &mut Engine) -> Option<u64> {
    let given = engine
        .store()
        .visible()
        .filter(|(key, it)| key.scope.is_some() && matches!(it, Definition::Action(_)));
    let names = sorted(given.map(|(key, _)| key.name.as_str()));
    let actions = names.into_iter().map(|name| engine.actions.labels.intern(name)).collect();
    let (alphabet, verdicts) =
        engine.decider().verdicts_on_samples(&parser(text).formula().ok()?, actions).ok()?;
    let alphabet = Vec::from_iter(alphabet.into_iter().map(|it| engine.actions.labels.text(it)));
    (!verdicts.contains(&None)).then(|| hashed((alphabet, verdicts)))
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items
}

/// The same in each process of one program.
fn hashed(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
