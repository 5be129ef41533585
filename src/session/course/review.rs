//! What a report on a class needs to know of one attempt. None of it has the student's file names or
//! comments, which may say who they are.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::behaviour::{Part, fingerprint, parts};
use super::exercise::{Exercise, REFERENCE};
use super::feedback::named;
use super::marks::{Failure, Mark, Marks};
use crate::base::markup::{Line, RECORDED_WIDTH, Reading, cut};
use crate::language::store::Definition;
use crate::language::syntax::{Name, Source, TokenKind, tokens};
use crate::session::answer::requirements::RequirementAnswer;
use crate::session::commands::{Session, Status};
use crate::session::picture;
use crate::session::render::{highlighted, page};

const TIME: Duration = Duration::from_secs(1);
const MAX_EXAMPLE_BYTES: usize = 2_000;
const MAX_REASON_LINES: usize = 20;

#[derive(Default, Serialize, Deserialize)]
pub struct Review {
    /// The messages of the errors in the attempt.
    pub errors: Vec<String>,
    pub wrong: Vec<WrongAnswer>,
}

#[derive(Serialize, Deserialize)]
pub struct WrongAnswer {
    /// The place of the check that it fails.
    pub check: usize,
    pub group: GroupKey,
    /// Its beginning, by which a group's example is chosen.
    pub text: String,
    /// The answer, the counterexample and the picture as HTML; only if that was asked for.
    pub shown: String,
}

/// The same for the answers of one group.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum GroupKey {
    Behaviour(u64),
    /// Where the behaviour is too large, or is not what the check is about.
    Reason(String),
}

impl Exercise {
    /// In the session that has given these marks. The answer to the check `shown` is written out.
    pub fn review(&self, marks: &Marks, shown: Option<usize>, session: &mut Session) -> Review {
        session.budget_mut().deadline = Some(session.budget().now() + TIME);
        let mut review = Review { errors: marks.errors.clone(), wrong: Vec::new() };
        for (check, mark) in marks.checks.iter().enumerate() {
            let Some(failure) = mark.failure.as_ref().filter(|_| mark.status == Status::False)
            else {
                continue;
            };
            let (mut example, reason) = answer_and_reason(marks, mark, failure, session);
            let parts = parts(failure, session.store());
            let group = match fingerprint(&parts, session) {
                Some(behaviour) => GroupKey::Behaviour(behaviour),
                None => GroupKey::Reason(Line::join(reason.iter().cloned(), "\n").to_string()),
            };
            let mut wrong = WrongAnswer {
                check,
                group,
                text: cut(example.clone(), MAX_EXAMPLE_BYTES),
                shown: String::new(),
            };
            if shown == Some(check) {
                let given = self.variant.iter().flat_map(|it| &it.statements).filter(|it| it.1);
                example.insert_str(
                    0,
                    &String::from_iter(given.map(|it| format!("{}   # given\n", it.0))),
                );
                let reason =
                    reason.iter().flat_map(|it| it.wrapped_for(Reading::ByPeople, RECORDED_WIDTH));
                wrong.shown =
                    page::lines("input", &highlighted(cut(example, MAX_EXAMPLE_BYTES).trim_end()))
                        + &page::lines("output", &Vec::from_iter(reason.take(MAX_REASON_LINES)))
                        + &self.picture(failure, &parts, session);
            }
            review.wrong.push(wrong);
        }
        review
    }

    /// Of the system that tells two formulas apart, or else of what the check is about.
    fn picture(&self, failure: &Failure, parts: &[Part], session: &mut Session) -> String {
        let mut statements = Vec::new();
        if let Some(RequirementAnswer::Agreement(found)) = failure.requirement()
            && let Some(witness) = &found.witness
        {
            let (action, block) = (&found.further_action, witness.block());
            statements.push(format!("act {action}; {block}; draw Witness"));
        }
        statements.extend(parts.iter().filter_map(Part::drawn).map(|it| format!("draw {it}")));
        let used =
            named(&failure.claim, session.store()).into_iter().filter(|it| it.scope.is_none());
        statements.extend(used.map(|key| format!("draw {}", key.name)));
        let mut drawn = None;
        for statement in statements {
            let mut source = Source::new(&statement);
            source.module = Some(Name::new(REFERENCE));
            session.run_aside(source, &mut |_, reply| {
                drawn = reply.picture;
                true
            });
            if drawn.is_some() {
                break;
            }
        }
        drawn.as_ref().map(picture::html::walkable).unwrap_or_default()
    }
}

fn answer_and_reason(
    marks: &Marks,
    mark: &Mark,
    failure: &Failure,
    session: &Session,
) -> (String, Vec<Line>) {
    if let Some(RequirementAnswer::Proved { .. }) = failure.requirement() {
        let proof =
            marks.wrong_proofs.last().map(|(text, why)| (without_comments(text), why.clone()));
        return proof.unwrap_or((String::new(), mark.feedback.clone()));
    }
    let store = session.store();
    let used =
        store.dependencies(named(&failure.claim, store), |_| true).filter(|it| it.scope.is_none());
    let own = used.filter_map(|key| store.get(None, key.name));
    let own = own.filter(|(_, it)| !matches!(it, Definition::Action(_) | Definition::Symbol(..)));
    let statements =
        own.flat_map(|(key, definition)| store.statements_of(key, definition)).map(|it| it.text);
    let rules = store.rules().all().filter(|rule| rule.span.source.module.is_none());
    let texts = Vec::from_iter(statements.chain(rules.map(|rule| rule.span.text().to_string())));
    (without_comments(&texts.join("\n")), mark.feedback.clone())
}

fn without_comments(code: &str) -> String {
    let mut text = code.to_string();
    let comments = tokens(code).into_iter().filter(|token| token.kind == TokenKind::Comment);
    comments.rev().for_each(|comment| text.replace_range(comment.range, ""));
    Vec::from_iter(text.lines().map(str::trim_end).filter(|line| !line.is_empty())).join("\n")
}

/// An error's message without the student's words. Signs stay, since they are what the error is about.
pub fn without_quotations(message: &str) -> String {
    // A quoted text may have backticks of its own.
    let cut = message.split_once('"').map(|(before, _)| format!("{before}…`"));
    let message = cut.as_deref().unwrap_or(message);
    // A message without backticks has the names after a colon.
    if let Some((kind, _)) = message.split_once(": ").filter(|_| !message.contains('`')) {
        return format!("{kind}: …");
    }
    let pieces = message.split('`').enumerate();
    let blanked = pieces.map(|(at, piece)| {
        if at % 2 == 1 && piece.contains(char::is_alphanumeric) { "…" } else { piece }
    });
    Vec::from_iter(blanked).join("`")
}
