//! Tests an exercise itself: with its solutions and wrong attempts, with lazy answers, and with
//! small changes of its solution.

use std::time::Duration;

use rustc_hash::FxHashSet;

use super::exercise::{Exercise, GIVEN, SOLUTION, WRONG};
use super::marks::Marks;
use super::points::Points;
use super::variant::Fresh;
use crate::base::markup::{Line, Style, counted};
use crate::language::syntax::{
    Declaration, DeclarationKind, Diagnostic, Fault, Outcome, Parser, Source, TokenKind, tokens,
};
use crate::session::commands::{Session, Status, declares};
use crate::session::notebook::Code;

const IDS_TRIED: usize = 500;
const MAX_VARIANTS: usize = 100;
const MAX_MUTANTS: usize = 24;
/// Of the given processes, so many are tried as an answer.
const MAX_COPIED: usize = 4;
const MAX_NAMED: usize = 5;
const TIME_FOR_A_TRIAL: Duration = Duration::from_secs(2);
/// A changed solution is often infinite, and is then not worth a long search.
const STATES_IN_A_TRIAL: usize = 5_000;

/// An attempt that nobody has made.
struct Trial {
    /// What a teacher is shown of it.
    summary: String,
    text: String,
}

impl Exercise {
    /// The exercise loads, and its first solution gets all points.
    pub fn refuse_faults(&self, session: &mut Session, time: Option<Duration>) -> Outcome<()> {
        let Some(solution) = self.with_role(SOLUTION).next() else { return self.prepare(session) };
        let marks = self.mark(vec![solution.code_in(&self.path)], session, time)?;
        if is_flawless(&marks) {
            return Ok(());
        }
        let notes = marks.lines().iter().map(Line::to_string).collect();
        Diagnostic { notes, ..Diagnostic::new("the exercise's own solution does not pass") }.fail()
    }

    /// For `acplab test`: in each variant, each solution gets all points, and each wrong attempt
    /// fails a check. What other attempts earn is noted, and is no failure.
    pub fn test(&self, fresh: &Fresh, report: &mut Vec<Line>) -> Outcome<Status> {
        let first = self.for_student(None, fresh)?;
        let mut notes = Vec::new();
        if first.variant.is_some() {
            let tried = self.try_variants(fresh, report)?;
            notes.push(text!["tried in ", counted(tried, "variant")]);
        } else {
            first.try_attempts(fresh, report)?;
        }
        if !report.is_empty() {
            return Ok(Status::False);
        }
        notes.extend(first.unearned_points(fresh)?);
        report.extend(notes.into_iter().map(|note| text![Style::Doubt.of("note"), ": ", note]));
        Ok(Status::Ok)
    }

    /// Until one fails. Gives how many different ones were tried.
    fn try_variants(&self, fresh: &Fresh, report: &mut Vec<Line>) -> Outcome<usize> {
        let mut tried = FxHashSet::default();
        for id in 1..=IDS_TRIED {
            let which = format!("the variant of `--student {id}`");
            let placed = |fault: Fault| fault.into_diagnostic().note(format!("this is in {which}"));
            let mut exercise = self.for_student(Some(&id.to_string()), fresh).map_err(placed)?;
            let statements = exercise.variant.take().map(|it| it.statements).unwrap_or_default();
            if tried.insert(statements.clone()) {
                exercise.try_attempts(fresh, report).map_err(placed)?;
            }
            if !report.is_empty() {
                report.push(text!["This is ", which, ":"]);
                report.extend(statements.iter().map(|it| text!["    ", Style::Code.of(&it.0)]));
            }
            if !report.is_empty() || tried.len() == MAX_VARIANTS {
                break;
            }
        }
        Ok(tried.len())
    }

    fn try_attempts(&self, fresh: &Fresh, report: &mut Vec<Line>) -> Outcome<()> {
        self.prepare(&mut fresh())?;
        for cell in self.with_role(SOLUTION).chain(self.with_role(WRONG)) {
            let marks = self.mark(vec![cell.code_in(&self.path)], &mut fresh(), None)?;
            let is_rejected = marks.checks.iter().any(|mark| mark.status == Status::False);
            let fault = match cell.has(WRONG) {
                true if !is_rejected => "no check finds this attempt false",
                false if !is_flawless(&marks) => "this solution does not pass",
                _ => continue,
            };
            report.push(text![format!("{}:{}: ", self.path.display(), cell.line), fault]);
            report.extend(marks.lines());
        }
        Ok(())
    }

    fn unearned_points(&self, fresh: &Fresh) -> Outcome<Vec<Line>> {
        let solution = self.with_role(SOLUTION).next().map_or("", |cell| &cell.code);
        let mark = |text: &str, max_states: Option<usize>| {
            let mut session = fresh();
            let budget = session.budget_mut();
            budget.max_states = max_states.unwrap_or(budget.max_states);
            let attempt = Code { source: Source::new(text), must_fail: false };
            self.mark(vec![attempt], &mut session, Some(TIME_FOR_A_TRIAL))
        };
        let is_small = mark(solution, Some(STATES_IN_A_TRIAL))?.status() != Status::Unknown;
        let max_states = is_small.then_some(STATES_IN_A_TRIAL);
        let out_of: Points = self.checks.iter().map(|check| check.points).sum();
        let earns = |trial: &Trial, points: Points| {
            let share = format!(" earns {points} of {}", out_of.counted());
            text![Style::Code.of(&trial.summary), share]
        };
        let mut notes = Vec::new();
        for trial in self.lazy_answers(solution) {
            let points = mark(&trial.text, max_states)?.earned();
            if points > Points::NONE {
                notes.push(text!["a lazy answer: ", earns(&trial, points)]);
            }
        }
        let mutants = mutants(solution, &self.given_actions());
        let mut earning = Vec::new();
        for trial in &mutants {
            let points = mark(&trial.text, max_states)?.earned();
            earning.extend((points > Points::NONE).then_some((trial, points)));
        }
        earning.sort_by_cached_key(|&(_, points)| std::cmp::Reverse(points));
        for &(trial, points) in earning.iter().take(MAX_NAMED) {
            notes.push(text!["a changed solution: ", earns(trial, points)]);
        }
        if let more @ 1.. = earning.len().saturating_sub(MAX_NAMED) {
            let tried = counted(mutants.len(), "change");
            notes.push(text![more, " more of the ", tried, " tried earn as much or less"]);
        }
        Ok(notes)
    }

    fn given(&self) -> Vec<Declaration> {
        self.with_role(GIVEN).flat_map(|cell| declarations(&cell.code)).collect()
    }

    fn given_actions(&self) -> Vec<&'static str> {
        let lists = self.given().into_iter().filter_map(|declaration| match declaration.kind {
            DeclarationKind::Actions(actions) => Some(actions),
            _ => None,
        });
        lists.flatten().map(|action| action.name.as_str()).collect()
    }

    /// Nothing at all; and every answer as a process that does nothing, or as a given one.
    fn lazy_answers(&self, solution: &str) -> Vec<Trial> {
        let solved = declarations(solution);
        let definition = |name: &str, form: &str| {
            let has_name =
                |it: &&Declaration| it.defined().iter().any(|(own, _)| own.name.as_str() == name);
            let head = |count: usize| {
                let parameters = Vec::from_iter((0..count).map(|at| format!("x{at}"))).join(", ");
                if count == 0 { name.to_string() } else { format!("{name}({parameters})") }
            };
            Some(match solved.iter().find(has_name).map(|declaration| &declaration.kind) {
                Some(DeclarationKind::Let(clause)) => {
                    format!("let {} = {{}}", head(clause.patterns.len()))
                }
                Some(DeclarationKind::Equation(clause)) => {
                    form.replace('@', &head(clause.patterns.len()))
                }
                Some(DeclarationKind::Block(block)) => {
                    form.replace('@', &head(block.parameters.len()))
                }
                None if name != "comm" && solved.is_empty() => form.replace('@', name),
                _ => return None,
            })
        };
        let given = self.given();
        let copies = given.iter().filter_map(|declaration| match &declaration.kind {
            DeclarationKind::Equation(clause) if clause.patterns.is_empty() => {
                Some(clause.head.name)
            }
            DeclarationKind::Block(block) if block.parameters.is_empty() => Some(block.head.name),
            _ => None,
        });
        let idle = [
            "@ = delta",
            "@ = tau",
            "@ = tau . @",
            "lts @ { init 0 }",
            "automaton @ { init 0 }",
            "net @ { init {} }",
        ];
        let copies = copies.take(MAX_COPIED).map(|name| format!("@ = {name}"));
        let forms = idle.map(String::from).into_iter().chain(copies);
        let mut trials = vec![Trial { summary: "an empty file".to_string(), text: String::new() }];
        for form in forms {
            let parts = self.answers.iter().filter_map(|name| definition(name.as_str(), &form));
            let text = Vec::from_iter(parts).join("; ");
            if trials.iter().all(|trial| trial.text != text) {
                trials.push(Trial { summary: format!("`{text}`"), text });
            }
        }
        trials
    }
}

fn is_flawless(marks: &Marks) -> bool {
    marks.status() == Status::Ok && !marks.has_error
}

fn declarations(text: &str) -> Vec<Declaration> {
    let mut parser = Parser::new(Source::new(text));
    let mut found = Vec::new();
    while parser.next_statement() {
        if parser.at_equation() || declares(parser.text()) {
            found.extend(parser.declaration().ok());
        }
        while !parser.at_statement_end() {
            parser.advance();
        }
    }
    found
}

/// The solution with one token changed, at places spread evenly over it.
fn mutants(solution: &str, actions: &[&str]) -> Vec<Trial> {
    let replacement = |kind: TokenKind, word: &str| match kind {
        TokenKind::Symbol("+") => Some(".".to_string()),
        TokenKind::Symbol(".") => Some("+".to_string()),
        TokenKind::Symbol("||") => Some("|||".to_string()),
        TokenKind::Symbol("<") => Some("<=".to_string()),
        TokenKind::Symbol(">") => Some(">=".to_string()),
        TokenKind::Symbol("tau") => Some("delta".to_string()),
        TokenKind::Symbol("delta") => Some("tau".to_string()),
        TokenKind::Number => Some(word.parse::<u32>().ok()?.checked_add(1)?.to_string()),
        TokenKind::Name => {
            let next = actions[(actions.iter().position(|&it| it == word)? + 1) % actions.len()];
            (next != word).then(|| next.to_string())
        }
        _ => None,
    };
    let changes = Vec::from_iter(tokens(solution).into_iter().filter_map(|token| {
        Some((replacement(token.kind, &solution[token.range.clone()])?, token.range))
    }));
    let stride = changes.len().div_ceil(MAX_MUTANTS).max(1);
    let mutant = |(word, range): (String, std::ops::Range<usize>)| {
        let text = [&solution[..range.start], &word, &solution[range.end..]].concat();
        let line = text.lines().nth(solution[..range.start].matches('\n').count());
        Trial { summary: format!("`{}`", line.unwrap_or_default().trim()), text }
    };
    changes.into_iter().step_by(stride).map(mutant).collect()
}
