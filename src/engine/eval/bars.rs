//! Warns where `P | Q` can do nothing. Its writer most likely means CCS's parallel composition.

use crate::engine::process::Term;
use crate::language::syntax::{Diagnostic, Span, TokenKind, tokens};

const MAX_WATCHED: usize = 100;

/// The first term that each `|` has given, until its steps are known.
#[derive(Clone, Default)]
pub struct Bars(Vec<(Term, Span)>);

impl Bars {
    pub fn watch(&mut self, merge: Term, span: &Span) {
        if self.0.len() < MAX_WATCHED && !self.0.iter().any(|(_, other)| is_same(other, span)) {
            self.0.push((merge, span.clone()));
        }
    }

    /// `is_idle` says whether a merge has no steps though both its sides have, if that is known.
    pub fn take_warnings(&mut self, is_idle: impl Fn(Term) -> Option<bool>) -> Vec<Diagnostic> {
        let settled = self.0.extract_if(.., |(merge, _)| is_idle(*merge).is_some());
        let suspect =
            settled.filter(|(merge, span)| is_idle(*merge) == Some(true) && !is_surely_meant(span));
        suspect.map(|(_, span)| idle(&span)).collect()
    }
}

fn is_same(one: &Span, other: &Span) -> bool {
    std::rc::Rc::ptr_eq(&one.source, &other.source) && one.range() == other.range()
}

/// As in the expansion of a merge, or in the claim `a | b ~ delta`.
fn is_surely_meant(span: &Span) -> bool {
    let text = &span.source.text;
    let before = text[..span.range().start].rsplit('\n').next().unwrap_or_default();
    let after = text[span.range().end..].split('\n').next().unwrap_or_default();
    let mut next = tokens(after).into_iter().map(|token| token.kind);
    next.find(|&kind| kind != TokenKind::Symbol(")")) == Some(TokenKind::Relation)
        && next.next() == Some(TokenKind::Symbol("delta"))
        || [before, after].iter().any(|half| half.contains("||_"))
}

fn idle(span: &Span) -> Diagnostic {
    Diagnostic::new("this `|` can do nothing: the first steps of its two sides do not communicate")
        .at(span)
        .note("`|` is the communication merge, which must begin with a communication")
        .help("to run two processes side by side, as CCS's `|` does, write `||`")
}
