//! Replies and the store, as the page is told them.

use serde::Serialize;

use super::editing::{Problem, slip_in_cell};
use super::scene::{ActivityPart, Scene, Words, words};
use crate::base::markup::{Line, Style, counted};
use crate::language::store::{Definition, Store};
use crate::language::syntax::{Look, Severity};
use crate::session::answer::paths::Path;
use crate::session::answer::{Answer, Verdict};
use crate::session::commands::Reply;
use crate::session::render::highlighted;

/// More would hold up the page; a downloaded notebook has them all.
const MAX_LINES: usize = 5_000;
const MAX_LINE_BYTES: usize = 20_000;
const MAX_LISTED: usize = 1_000;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ShownReply {
    input: String,
    #[cfg_attr(test, ts(type = "'ok' | 'unknown' | 'false' | 'error'"))]
    status: &'static str,
    verdict: Option<Verdict>,
    part: ActivityPart,
    warnings: Vec<String>,
    /// The warnings to underline, each with its cell, which is often above this one.
    slips: Vec<(usize, Problem)>,
    error: Option<String>,
    lines: Vec<Words>,
    tips: Vec<Words>,
    /// As `step path`, `step path 2` and so on count them.
    paths: Vec<Path>,
    scene: Option<Scene>,
    /// Differs for a later reply if a definition that had been used has changed in between.
    pub generation: Option<usize>,
}

pub fn all_words(lines: &[Line]) -> Vec<Words> {
    let shown = lines.iter().take(MAX_LINES).map(|line| line.clone().shortened(MAX_LINE_BYTES));
    let rest = lines.len().checked_sub(MAX_LINES).filter(|&count| count > 0).map(|count| {
        Style::Dim.of(format!("… and {}; download the notebook", counted(count, "more line")))
    });
    shown.chain(rest).map(|line| words(&line)).collect()
}

impl ShownReply {
    pub fn of(reply: &Reply, cell: usize, scene: Option<Scene>) -> ShownReply {
        let look = Look::UnderCell(cell);
        let warnings = reply.warnings.iter();
        ShownReply {
            input: reply.span.as_ref().map_or("", |span| span.text()).to_string(),
            status: reply.status.word(),
            verdict: reply.verdict,
            part: ActivityPart::of(reply),
            warnings: warnings.map(|it| it.render(Severity::Warning, look)).collect(),
            slips: reply.warnings.iter().filter_map(slip_in_cell).collect(),
            error: reply.error.as_ref().map(|it| it.render(Severity::Error, look)),
            lines: all_words(&reply.lines),
            tips: all_words(&reply.tips),
            paths: reply.answer.iter().flat_map(Answer::paths).cloned().collect(),
            scene,
            generation: None,
        }
    }
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Defined {
    name: String,
    sort: Sort,
    module: Option<String>,
    lines: Vec<Words>,
    /// The statement that walks it, if it is a process without parameters.
    walk: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
enum Sort {
    Process,
    Action,
    Data,
    Communication,
    Operator,
    Axiom,
}

pub fn store(store: &Store) -> Vec<Defined> {
    let named = store.visible().map(|(key, definition)| {
        let statements = store.statements_of(key, definition).into_iter();
        let sort = match definition {
            Definition::Action(_) => Sort::Action,
            Definition::Symbol(..) | Definition::Function(_) => Sort::Data,
            Definition::Process(_) | Definition::Block(_) => Sort::Process,
            Definition::Operator(_) => Sort::Operator,
            Definition::Axiom(_) => Sort::Axiom,
        };
        let is_plain = match definition {
            Definition::Process(clauses) => clauses.get(0).patterns.is_empty(),
            Definition::Block(block) => block.parameters.is_empty(),
            _ => false,
        };
        Defined {
            name: key.name.to_string(),
            sort,
            module: key.scope.map(|module| module.to_string()),
            lines: all_words(&Vec::from_iter(statements.flat_map(|it| highlighted(&it.text)))),
            walk: is_plain.then(|| match key.name.as_str() {
                "path" => "step (path)".to_string(),
                name => format!("step {name}"),
            }),
        }
    });
    let ports = store.ports().map(|ports| &ports.span);
    let rules = ports.chain(store.rules().all().map(|rule| &rule.span)).map(|span| Defined {
        name: span.text().to_string(),
        sort: Sort::Communication,
        module: span.source.module.map(|module| module.to_string()),
        lines: all_words(&highlighted(span.text())),
        walk: None,
    });
    named.chain(rules).take(MAX_LISTED).collect()
}
