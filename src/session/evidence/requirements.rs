//! How a process is written, for the claims of exercises.

use petgraph::graphmap::DiGraphMap;

use crate::base::budget::Limit;
use crate::engine::print;
use crate::engine::process::{DELTA, FxIndexSet, Node, Operator, Term};
use crate::engine::{Engine, Env, Place, Places, operands};
use crate::language::store::{Definition, Key};
use crate::language::syntax::{Expr, ExprKind, Outcome};
use crate::session::answer::requirements::{Alternative, RequirementAnswer};
use crate::systems::lts::Frontier;

const MAX_TERMS: usize = 200_000;
const MAX_TERM_BYTES: usize = 200;

/// What `only` can allow, besides the processes of a module.
pub fn words() -> Vec<&'static str> {
    let others =
        ["tau", "delta", "when", "recursion", "lts", "automaton", "net", "program", "systems"];
    Operator::all().map(Operator::spelling).chain(others).collect()
}

pub fn only(engine: &mut Engine, allowed: &[String], process: &Expr) -> Outcome<RequirementAnswer> {
    let is_allowed =
        |word: &str| allowed.iter().any(|own| own == word || own == "delta" && word == "when");
    let mut others = Vec::from_iter(operators(engine, process)?);
    others.retain(|word| !is_allowed(word));
    Ok(RequirementAnswer::Operators { others })
}

/// Section 6.4: each alternative of each equation is `a` or `a . X`. `delta` is the choice of none.
pub fn linear(engine: &mut Engine, process: &Expr) -> Outcome<RequirementAnswer> {
    let mut names: Frontier<Term> =
        Frontier::new([engine.evaluator().process(process, &mut Env::default())?]);
    while let Some((index, name)) = names.visit() {
        admit(engine, index)?;
        let body = match engine.terms.node(name) {
            Node::Call(call) if block_word(engine, engine.terms.call(call).key).is_none() => {
                engine.semantics().unfold(name, call)?
            }
            _ => name,
        };
        for alternative in engine.terms.summands(body) {
            let node = |term| engine.terms.node(term);
            match node(alternative) {
                Node::Act(_) | Node::Delta => {}
                Node::Binary(Operator::Sequence, first, rest)
                    if matches!((node(first), node(rest)), (Node::Act(_), Node::Call(_))) =>
                {
                    names.add(rest);
                }
                _ => {
                    let equation = (body != name).then(|| print::term(engine, name));
                    let term = match engine.terms.node(alternative) {
                        Node::Call(_) => print::term(engine, alternative),
                        _ => print::unfolded(engine, alternative, MAX_TERM_BYTES),
                    };
                    let offender = Alternative { equation, term };
                    return Ok(RequirementAnswer::Linearity { offender: Some(offender) });
                }
            }
        }
    }
    Ok(RequirementAnswer::Linearity { offender: None })
}

pub fn parameterless(engine: &mut Engine, process: &Expr) -> Outcome<RequirementAnswer> {
    engine.evaluator().process(process, &mut Env::default())?;
    let has_parameters = |definition: &Definition| match definition {
        Definition::Function(clauses) | Definition::Process(clauses) => {
            clauses.iter().any(|clause| !clause.patterns.is_empty())
        }
        Definition::Block(block) => !block.parameters.is_empty(),
        Definition::Operator(operator) => operands(engine.store(), operator).contains(&false),
        Definition::Action(_) | Definition::Symbol(..) | Definition::Axiom(_) => false,
    };
    let mut used = own_definitions(engine, process);
    used.retain(|(_, definition)| has_parameters(definition));
    let names = used.iter().map(|(key, _)| key.name.to_string()).collect();
    Ok(RequirementAnswer::Parameters { names })
}

/// The user's definitions that the expression names, directly or through others.
fn own_definitions<'a>(engine: &'a Engine, root: &Expr) -> Vec<(Key, &'a Definition)> {
    let (store, is_own) = (engine.store(), |key: Key| key.scope.is_none());
    let used = store.dependencies(store.named_in(root.span.source.module, root), is_own);
    used.filter(|&key| is_own(key)).filter_map(|key| store.get(key.scope, key.name)).collect()
}

fn writes_delta(engine: &Engine, process: &Expr) -> bool {
    let definitions = own_definitions(engine, process);
    let bodies = definitions.iter().flat_map(|(_, definition)| definition.bodies());
    let mut parts = bodies.chain([process]).flat_map(Expr::descendants);
    parts.any(|part| matches!(part.kind, ExprKind::Delta))
}

/// In the term and in all equations that it leads to. A module's process counts by its name.
fn operators(engine: &mut Engine, process: &Expr) -> Outcome<FxIndexSet<String>> {
    let mut terms: Frontier<Term> =
        Frontier::new([engine.evaluator().process(process, &mut Env::default())?]);
    let is_delta_written = writes_delta(engine, process);
    let mut words = FxIndexSet::default();
    let mut graph = DiGraphMap::<Term, ()>::new();
    while let Some((index, term)) = terms.visit() {
        admit(engine, index)?;
        let (word, parts) = match engine.terms.node(term) {
            Node::Call(call) => match engine.terms.call(call).key {
                Key { scope: Some(_), name } => (name.as_str(), Vec::new()),
                key if let Some(word) = block_word(engine, key) => (word, Vec::new()),
                _ => ("", vec![engine.semantics().unfold(term, call)?]),
            },
            Node::Act(label) => (if label.is_tau() { "tau" } else { "" }, Vec::new()),
            Node::Delta => (if is_delta_written { "delta" } else { "when" }, Vec::new()),

            // A `when` that does not apply, beside an alternative that does, adds nothing.
            Node::Binary(Operator::Choice, ..) if !is_delta_written => {
                let mut parts = engine.terms.summands(term);
                if parts.len() > 1 {
                    parts.retain(|&part| part != DELTA);
                }
                ("+", parts)
            }
            _ if let Some((operator, operands)) = engine.terms.application(term) => {
                if let Some(id) = operator.defined_id() {
                    words.extend(words_of_rules(engine, engine.terms.defined(id).0.key));
                }
                (engine.terms.spelling(operator), operands.to_vec())
            }
            _ => ("systems", Vec::new()),
        };
        words.extend((!word.is_empty()).then(|| word.to_string()));
        parts.iter().for_each(|&part| _ = graph.add_edge(term, part, ()));
        terms.extend(parts);
    }
    words.extend(petgraph::algo::toposort(&graph, None).is_err().then(|| "recursion".to_string()));
    Ok(words)
}

/// What the rules of the user's own operator lead to. A process there counts by its name.
fn words_of_rules(engine: &Engine, operator: Key) -> Vec<String> {
    let (store, mut words) = (engine.store(), Vec::new());
    for key in store
        .dependencies(vec![operator], |key| key.scope.is_none())
        .filter(|key| key.scope.is_none())
    {
        let Some(written) = store.operator(None, key.name) else { continue };
        for rule in &written.rules {
            let target = Places::of(store, &rule.conclusion.target);
            let named = target
                .names
                .iter()
                .filter(|it| it.1 == Place::Process)
                .filter_map(|it| store.get(None, it.0.head()?.0));
            let named = named
                .filter(|(_, it)| !matches!(it, Definition::Action(_)))
                .map(|(key, _)| key.name.as_str());
            words.extend(target.operators.iter().copied().chain(named).map(String::from));
        }
    }
    words
}

fn block_word(engine: &Engine, key: Key) -> Option<&'static str> {
    match engine.store().get(key.scope, key.name)? {
        (_, Definition::Block(block)) => Some(block.word()),
        _ => None,
    }
}

fn admit(engine: &Engine, count: usize) -> Result<(), Limit> {
    if count > MAX_TERMS {
        return Err(Limit::Fixed { max: MAX_TERMS, unit: "terms" });
    }
    engine.budget.tick()
}
