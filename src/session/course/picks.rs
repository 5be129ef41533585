//! `pick(SET)` is replaced by the element that a student gets, in the text of its cell. So a variant
//! is an ordinary exercise, and nothing else needs to know of students.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::encoding::lasting_hash;
use crate::engine::{Env, print};
use crate::language::data::{Kind, Value};
use crate::language::syntax::{
    DeclarationKind, Diagnostic, Fault, Outcome, Parser, Source, Span, TokenKind, on_one_line,
    tokens,
};
use crate::session::commands::{Facet, Reply, Role, Session, Statement, Turn, Watcher};
use crate::systems::logic::is_loose;

pub const PICK: &str = "pick";
const MAX_ELEMENT_BYTES: usize = 10_000;

/// Runs the definitions of an exercise's cells, one cell after the other.
#[derive(Default)]
pub struct Picker {
    /// The exercise's title and the student's id, a line each. Without them, nothing is picked.
    seed: Option<String>,
    /// How many picks there were in the statements that define each name.
    counts: FxHashMap<String, usize>,
    keeps_definitions: bool,
    /// Those of the cell at hand.
    rewritten: Vec<(Span, String)>,
    /// The first, with whether it is in a block.
    pub fault: Option<(Fault, bool)>,
}

impl Picker {
    pub fn new(title: &str, id: &str) -> Picker {
        Picker { seed: Some(format!("{title}\n{id}\n")), ..Picker::default() }
    }

    /// The statements of the cell that have a pick, each with its new text.
    pub fn cell(
        &mut self,
        source: Source,
        keeps_definitions: bool,
        session: &mut Session,
    ) -> Vec<(Span, String)> {
        self.keeps_definitions = keeps_definitions;
        session.run_watched(Parser::new(source), self);
        std::mem::take(&mut self.rewritten)
    }

    /// The innermost pick comes first.
    fn rewrite(
        &mut self,
        mut source: Source,
        name: &str,
        session: &mut Session,
    ) -> Outcome<Source> {
        while let Some((call, set)) = first_pick(&source) {
            let count = self.counts.entry(name.to_string()).or_default();
            *count += 1;
            let number =
                mixed(&format!("{}{name}\n{count}", self.seed.as_deref().unwrap_or_default()));
            let element = element(&set, number, session).map_err(|fault| fault.or_at(&call))?;
            let (before, after) =
                (&source.text[..call.range().start], &source.text[call.range().end..]);
            let is_alone = before.trim_end().ends_with(" =") && after.is_empty();
            let text = match is_loose(&element) && !is_alone {
                true => format!("{before}({element}){after}"),
                false => format!("{before}{element}{after}"),
            };
            source = source.rewritten(&text, source.first_line);
        }
        Ok(source)
    }
}

impl Watcher for Picker {
    fn is_users(&self) -> bool {
        false
    }

    fn before(&mut self, session: &mut Session, statement: &Statement) -> Turn {
        let Statement { span, .. } = statement;
        let effects = statement.effects();
        let is_kept = self.keeps_definitions
            && (effects.role == Role::Defines || effects.changes(Facet::Settings));
        let unchanged = if is_kept { Turn::Run } else { Turn::Skip };
        if statement.is_malformed() || self.seed.is_none() || !span.text().contains(PICK) {
            return unchanged;
        }
        let source = span.source.rewritten(span.text(), span.line());
        let declaration = Parser::new(source.clone())
            .declaration()
            .ok()
            .filter(|_| statement.kind == "definition");
        let name = declaration.as_ref().and_then(|it| Some(it.defined().last()?.0.name.as_str()));
        if name == Some(PICK) {
            return unchanged;
        }
        match self.rewrite(source, name.unwrap_or_default(), session) {
            Ok(source) => {
                if source.text != span.text() {
                    self.rewritten.push((span.clone(), source.text.clone()));
                }
                if is_kept {
                    session.run_aside(source, &mut |_, _| true);
                }
            }
            Err(fault) => {
                let is_block =
                    declaration.is_some_and(|it| matches!(it.kind, DeclarationKind::Block(_)));
                self.fault.get_or_insert((fault, is_block));
            }
        }
        Turn::Skip
    }

    /// An error is reported when the variant itself is run.
    fn after(&mut self, _: &mut Session, _: Reply) -> bool {
        true
    }
}

/// Whether the code has the word other than as a call, as in `act pick` or a parameter.
pub fn has_bare_pick(code: &str) -> bool {
    tokens(code)
        .iter()
        .any(|it| &code[it.range.clone()] == PICK && !code[it.range.end..].starts_with('('))
}

/// The call that ends first, and what stands in its brackets.
fn first_pick(source: &Source) -> Option<(Span, Span)> {
    let (all, text) = (tokens(&source.text), &source.text);
    let mut open = Vec::new();
    for (at, token) in all.iter().enumerate() {
        if token.kind == TokenKind::Symbol("(") {
            open.push(at);
        } else if token.kind == TokenKind::Symbol(")")
            && let Some([.., word, bracket]) = open.pop().map(|at| &all[..=at])
            && &text[word.range.start..bracket.range.start] == PICK
        {
            let source = Rc::new(source.clone());
            let call = Span::new(&source, word.range.start..token.range.end);
            return Some((call, Span::new(&source, bracket.range.end..token.range.start)));
        }
    }
    None
}

/// As text. A sequence keeps its order. A set's numbers go by size, and all else by its text, since
/// the order of processes in a set depends on what was evaluated before.
fn element(set: &Span, number: u64, session: &mut Session) -> Outcome<String> {
    let usage = "write it as `pick(2..5)` or `pick({a . b, a + b})`";
    let Some(expr) = Parser::read(set, Parser::expression) else {
        return Diagnostic::new("`pick` takes one set or sequence").help(usage).fail();
    };
    let mut evaluator = session.engine_mut().evaluator();
    let value = evaluator.eval(&expr, &mut Env::default()).map_err(|fault| {
        fault.map_error(|error| match error.missing_name {
            true => error
                .note("a `pick` is made once, from what is defined above it; it sees no parameter"),
            false => error,
        })
    })?;
    if !value.is_collection() {
        return Diagnostic::new("`pick` takes one set or sequence").help(usage).fail();
    }
    let items = value.items();
    let Some(place) = number.checked_rem(items.len() as u64).map(|it| it as usize) else {
        return Diagnostic::new("there is nothing to pick from: this is empty")
            .at(&expr.span)
            .fail();
    };
    let mut text = |item: &Value| print::value(&mut evaluator, item, MAX_ELEMENT_BYTES);
    let element = match value.kind() {
        Some(Kind::Set) if items.iter().any(|it| !matches!(it, Value::Int(_))) => {
            let mut texts = Vec::from_iter(items.iter().map(text));
            std::mem::take(texts.select_nth_unstable(place).1)
        }
        _ => text(&items[place]),
    };
    if element.len() > MAX_ELEMENT_BYTES {
        let message = format!("what is picked here is longer than {MAX_ELEMENT_BYTES} bytes");
        return Diagnostic::new(message).help("give it a name, and pick that").fail();
    }
    Ok(on_one_line(&element, |_, _| None))
}

/// FNV-1a, and then the last step of SplitMix64. Variants that were handed out rest on this, so it
/// never changes, and no library's hash can stand in for it.
fn mixed(text: &str) -> u64 {
    let hash = lasting_hash(text.bytes());
    let hash = (hash ^ hash >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let hash = (hash ^ hash >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    hash ^ hash >> 31
}
