//! `only` and `proved`: claims about how an answer is written, for exercises.

use petgraph::graphmap::DiGraphMap;

use super::reply::{Verdict, about_limit};
use super::{Deed, Reply, Session, deed};
use crate::budget::Limit;
use crate::engine::Env;
use crate::markup::{Line, Style};
use crate::process::{FxIndexSet, Gamma, Node, Term};
use crate::store::Definition;
use crate::syntax::{Diagnostic, Outcome, Parser, Span};

const MAX_TERMS: usize = 200_000;
/// A step may use the axioms that it cites any number of times, so one that cites all would prove anything.
const MAX_AXIOMS_IN_A_STEP: usize = 3;

const WORDS: [&str; 19] = [
    "+",
    ".",
    "*",
    "^w",
    "||",
    "|||",
    "||_",
    "|",
    "encap",
    "hide",
    "rename",
    "tau",
    "delta",
    "recursion",
    "lts",
    "automaton",
    "net",
    "program",
    "systems",
];

pub fn only(parser: &mut Parser) -> Outcome<Deed> {
    let allowed: Vec<(String, Span)> =
        parser.separated(|parser| parser.quoted("an operator in double quotes"))?;
    if let Some((word, span)) = allowed
        .iter()
        .find(|(word, _)| !WORDS.contains(&word.as_str()) && !word.starts_with(char::is_uppercase))
    {
        let help =
            format!("choose from {}, and the names of a module's processes", WORDS.join(" "));
        return Diagnostic::new(format!("`{word}` is no operator")).at(span).help(help).fail();
    }
    parser.expect("in")?;
    let process = parser.expression()?;
    deed(move |session| {
        let term = session.engine.process(&process, &mut Env::default())?;
        let used = match session.operators_in(term) {
            Err(fault) => {
                return Ok(Reply::judging(
                    Verdict::Unknown,
                    vec![about_limit(fault.limit().ok_or(fault)?)],
                ));
            }
            Ok(used) => used,
        };
        let others = Vec::from_iter(
            used.into_iter()
                .filter(|word| allowed.iter().all(|(own, _)| own != word))
                .map(|word| Style::Code.of(format!("`{word}`"))),
        );
        Ok(match others.is_empty() {
            true => Reply::judging(Verdict::True, Vec::new()),
            false => Reply::judging(
                Verdict::False,
                vec![text!["It also uses ", Line::join(others, ", "), "."]],
            ),
        })
    })
}

pub fn proved(parser: &mut Parser) -> Outcome<Deed> {
    let sides = [super::algebra::left_side(parser)?, parser.expression()?];
    deed(move |session| {
        Ok(match session.proofs_of(&sides)?.iter().map(|proof| proof.widest_step).min() {
            Some(..=MAX_AXIOMS_IN_A_STEP) => Reply::judging(Verdict::True, Vec::new()),
            Some(_) => Reply::judging(
                Verdict::False,
                vec![text![
                    "A step of the proof cites more than ",
                    MAX_AXIOMS_IN_A_STEP,
                    " axioms; split it."
                ]],
            ),
            None => Reply::judging(
                Verdict::False,
                vec![text![
                    "No correct chain ",
                    Style::Code.of("prove p = … by AXIOM = …"),
                    " leads from one side to the other."
                ]],
            ),
        })
    })
}

impl Session {
    /// In the term and in all equations that it leads to. A module's process counts by its name.
    fn operators_in(&mut self, root: Term) -> Outcome<FxIndexSet<String>> {
        let (mut words, mut terms, mut graph) =
            (FxIndexSet::default(), FxIndexSet::from_iter([root]), DiGraphMap::<Term, ()>::new());
        let mut index = 0;
        while let Some(&term) = terms.get_index(index) {
            if index > MAX_TERMS {
                return Err(Limit::Fixed { max: MAX_TERMS, unit: "terms" }.into());
            }
            self.engine.budget.tick()?;
            let (word, parts) = match self.engine.terms.node(term) {
                Node::Call(call) => {
                    let key = self.engine.terms.call(call).key;
                    match self.engine.store().get(key.scope, key.name) {
                        _ if key.scope.is_some() => (key.name.as_str(), Vec::new()),
                        Some((_, Definition::Block(block))) => (block.word(), Vec::new()),
                        _ => ("", vec![self.engine.unfold(term, call)?]),
                    }
                }
                Node::Act(label) => (if label.is_tau() { "tau" } else { "" }, Vec::new()),
                Node::Delta => ("delta", Vec::new()),
                Node::Choice(x, y) => ("+", vec![x, y]),
                Node::Seq(x, y) => (".", vec![x, y]),
                Node::Star(x, y) => ("*", vec![x, y]),
                Node::Omega(x) => ("^w", vec![x]),
                Node::Merge(gamma, x, y) => {
                    (if gamma == Gamma::NONE { "|||" } else { "||" }, vec![x, y])
                }
                Node::LeftMerge(x, y) => ("||_", vec![x, y]),
                Node::CommunicationMerge(x, y) => ("|", vec![x, y]),
                Node::Apply(id, x) => (self.engine.terms.operation(id).word(), vec![x]),
                Node::Done | Node::At(..) | Node::Inside(..) | Node::Within(..) => {
                    ("systems", Vec::new())
                }
            };
            words.extend((!word.is_empty()).then(|| word.to_string()));
            parts.iter().for_each(|&part| _ = graph.add_edge(term, part, ()));
            terms.extend(parts);
            index += 1;
        }
        words.extend(
            petgraph::algo::toposort(&graph, None).is_err().then(|| "recursion".to_string()),
        );
        Ok(words)
    }
}
