//! An exercise is a notebook whose cells have roles.
//!
//! The given definitions and the reference each have a scope of their own, as a module has. The
//! student's scope sees the first only, and they see nothing of the student's but the answers. So no
//! definition in a submission can change what a check means.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::marks::{Mark, Marks};
use super::submission;
use crate::formats::notebook::{self, Cell, Code};
use crate::markup::{Line, Style, counted};
use crate::session::{Reply, Session, Status};
use crate::store::Entry;
use crate::syntax::{Diagnostic, Name, Outcome, Parser, Source, TokenKind, tokens};

const GIVEN: &str = "given";
const REFERENCE: &str = "reference";
const ROLES: [&str; 6] = [GIVEN, "answers", REFERENCE, "check", "solution", "wrong"];

pub struct Exercise {
    path: PathBuf,
    cells: Vec<Cell>,
    answers: Vec<Name>,
    checks: Vec<Check>,
    /// The notebook as a student may see it.
    pub handout: String,
}

struct Check {
    cell: usize,
    title: String,
    /// What the teacher says when it fails.
    advice: Vec<String>,
    points: u32,
}

impl Check {
    /// Its first comment is its title, and the others are advice.
    fn read(index: usize, cell: &Cell) -> Outcome<Check> {
        let mut comments = cell
            .code
            .lines()
            .filter_map(|line| Some(line.trim().strip_prefix('#')?.trim().to_string()));
        let fault = |what: &str| Diagnostic::new(format!("the check on line {} {what}", cell.line));
        let points = cell
            .value("points")
            .map_or(Ok(1), str::parse::<u16>)
            .map_err(|_| fault("needs a whole number after `points=`"))?;
        let mut statements =
            cell.code.lines().map(str::trim_start).filter(|line| !line.starts_with('#'));
        if !statements.any(|line| line.starts_with("assert")) {
            return fault("has no `assert`, so it cannot fail").fail();
        }
        Ok(Check {
            cell: index,
            title: comments.next().unwrap_or(format!("the check on line {}", cell.line)),
            advice: comments.collect(),
            points: points.into(),
        })
    }
}

impl Exercise {
    pub fn is_among(cells: &[Cell]) -> bool {
        cells.iter().any(|cell| cell.has("check"))
    }

    pub fn read(text: &str, path: &Path) -> Outcome<Exercise> {
        let cells = notebook::cells(text);
        if !Exercise::is_among(&cells) {
            return Diagnostic::new(format!(
                "`{}` is no exercise: it has no `acp check` cell",
                path.display()
            ))
            .fail();
        }
        if let Some(cell) = cells.iter().find(|cell| !ROLES.iter().any(|role| cell.has(role))) {
            let error = Diagnostic::new(format!(
                "{}, line {}: this cell has no role",
                path.display(),
                cell.line
            ));
            return error.help(format!("after `acp`, write one of {}", ROLES.join(", "))).fail();
        }
        let listed = cells
            .iter()
            .filter(|cell| cell.has("answers"))
            .flat_map(|cell| cell.code.split(|it: char| it == ',' || it.is_whitespace()));
        let answers = listed.filter(|name| !name.is_empty()).map(Name::new).collect();
        let checks = cells
            .iter()
            .enumerate()
            .filter(|(_, cell)| cell.has("check"))
            .map(|(index, cell)| Check::read(index, cell));
        let mut exercise = Exercise {
            path: path.to_path_buf(),
            checks: checks.collect::<Outcome<_>>()?,
            answers,
            cells,
            handout: String::new(),
        };
        exercise.handout = exercise.handout(text);
        Ok(exercise)
    }

    /// The checks appear by their titles. Nothing after the first solution or wrong attempt appears at all.
    fn handout(&self, text: &str) -> String {
        let end = self
            .cells
            .iter()
            .find(|cell| cell.has("solution") || cell.has("wrong"))
            .map_or(text.len(), |cell| cell.range.start);
        let (mut handout, mut copied) = (String::new(), 0);
        for (index, cell) in self
            .cells
            .iter()
            .enumerate()
            .filter(|(_, cell)| cell.range.start < end && !cell.has(GIVEN))
        {
            handout += text[copied..cell.range.start].trim_end();
            if let Some(check) = self.checks.iter().find(|check| check.cell == index) {
                let gap = if handout.ends_with(')') { "\n" } else { "\n\n" };
                handout += &format!(
                    "{gap}- {} ({})",
                    check.title,
                    counted(check.points as usize, "point")
                );
            } else if cell.has("answers") {
                handout += &format!("\n\nDefine: `{}`", cell.code.trim());
            }
            copied = cell.end();
        }
        let rest = text[copied.min(end)..end].trim_end();
        // A heading that is left at the end is that of the solution.
        handout
            + rest
                .rsplit_once("\n#")
                .filter(|(_, heading)| !heading.contains('\n'))
                .map_or(rest, |(before, _)| before)
            + "\n"
    }

    pub fn check_titles(&self) -> impl Iterator<Item = &str> {
        self.checks.iter().map(|check| check.title.as_str())
    }

    fn source(&self, cell: &Cell, scope: &str) -> Source {
        let mut source = cell.code_in(&self.path).source;
        source.module = Some(Name::new(scope));
        source
    }

    fn with_role(&self, role: &str) -> impl Iterator<Item = &Cell> {
        self.cells.iter().filter(move |cell| cell.has(role))
    }

    fn define(&self, scope: &str, session: &mut Session) -> Outcome<()> {
        for cell in self.with_role(scope) {
            let mut error = None;
            session.run_source(self.source(cell, scope), &mut |reply| {
                error = error.take().or(reply.error)
            });
            error.map_or(Ok(()), Diagnostic::fail)?;
        }
        Ok(())
    }

    fn prepare(&self, session: &mut Session) -> Outcome<()> {
        for user in [None, Some(Name::new(REFERENCE))] {
            session.engine.apply(Entry::Use { user, module: Name::new(GIVEN) })?;
        }
        self.answers.iter().try_for_each(|&name| session.engine.apply(Entry::Answer(name)))?;
        self.define(GIVEN, session)?;
        self.define(REFERENCE, session)?;
        self.checks.iter().try_for_each(|check| {
            session.refuse_bad_syntax(self.source(&self.cells[check.cell], REFERENCE))
        })
    }

    /// The exercise loads, and its solutions get all points.
    pub fn refuse_faults(&self, session: &mut Session) -> Outcome<()> {
        let Some(solution) = self.with_role("solution").next() else {
            return self.prepare(session);
        };
        let marks = self.mark(vec![solution.code_in(&self.path)], session, None)?;
        let notes = marks.lines().iter().map(Line::to_string).collect();
        if marks.status() == Status::Ok {
            Ok(())
        } else {
            Diagnostic { notes, ..Diagnostic::new("the exercise's own solution does not pass") }
                .fail()
        }
    }

    /// A fault is the exercise's; those of the attempt are in the marks.
    pub fn mark(
        &self,
        attempt: Vec<Code>,
        session: &mut Session,
        time: Option<Duration>,
    ) -> Outcome<Marks> {
        self.prepare(session)?;
        let now = session.engine.budget.gauges.clock;
        let end = time.map(|time| now() + time);
        // What loops takes its share of the time, and leaves the rest to the other checks.
        let share = |parts: usize| end.map(|end| now() + end.saturating_sub(now()) / parts as u32);
        session.engine.files = crate::host::Files::sealed();
        session.engine.budget.deadline = share(2);
        let given = Vec::from_iter(self.with_role(GIVEN).map(|cell| cell.code.as_str())).concat();
        let mut marks = submission::take_in(attempt, &given, &self.answers, session);
        for (index, check) in self.checks.iter().enumerate() {
            session.engine.budget.deadline = share(self.checks.len() - index);
            marks.checks.push(self.run_check(check, session));
        }
        Ok(marks)
    }

    fn run_check(&self, check: &Check, session: &mut Session) -> Mark {
        let mut mark = Mark {
            title: check.title.clone(),
            points: check.points,
            status: Status::Ok,
            feedback: Vec::new(),
        };
        let mut parser = Parser::new(self.source(&self.cells[check.cell], REFERENCE));
        while mark.status < Status::False && parser.next_statement() {
            let reply = session.run_statement(&mut parser, &mut drop);
            if reply.status > mark.status {
                (mark.status, mark.feedback) = (reply.status, self.feedback(&reply, session));
            }
        }
        mark.feedback.extend(
            check
                .advice
                .iter()
                .filter(|_| mark.status == Status::False)
                .map(|line| text![line.as_str()]),
        );
        mark
    }

    /// The evidence, without the states and definitions of the reference.
    fn feedback(&self, reply: &Reply, session: &Session) -> Vec<Line> {
        if let Some(error) = &reply.error {
            let is_own = error.places.iter().all(|(span, _)| span.source.module.is_none());
            let text = if is_own {
                reply.diagnostics(crate::syntax::Look::Plain)
            } else {
                error.message.clone()
            };
            return text.lines().map(Line::from).collect();
        }
        let claim = reply.span.as_ref().map_or("", |span| span.text());
        let names = tokens(claim)
            .into_iter()
            .filter(|token| token.kind == TokenKind::Name)
            .map(|token| Name::new(&claim[token.range]));
        let (mut is_secret, mut is_left) = (false, false);
        for (key, _) in
            names.filter_map(|name| session.engine.store().get(Some(Name::new(REFERENCE)), name))
        {
            is_left |= !is_secret && key.scope.is_none();
            is_secret |= key.scope == Some(Name::new(REFERENCE));
        }
        if !is_secret {
            return reply.lines.iter().skip(1).cloned().collect();
        }
        let field = |name: &str| reply.data.get(name).and_then(|value| value.as_str());
        let [left, right] = if is_left {
            ["your process", "the reference"]
        } else {
            ["the reference", "your process"]
        };
        let mut lines =
            Vec::from_iter(field("limit").map(|limit| text!["Undecided: ", limit, "."]));
        if let Some(trace) = reply
            .data
            .get("trace")
            .and_then(|trace| trace.as_array())
            .filter(|_| field("formula").is_none())
        {
            let (has, lacks) =
                if field("side") == Some("left") { (left, right) } else { (right, left) };
            let trace = Style::Action.of(format!(
                "[{}]",
                Vec::from_iter(trace.iter().filter_map(|action| action.as_str())).join(", ")
            ));
            let ending =
                if reply.data["terminates"] == true { " and then termination" } else { "" };
            lines.push(text![
                "At ",
                trace,
                ending,
                ", ",
                has,
                " can do something that ",
                lacks,
                " does not allow."
            ]);
        }
        lines.extend(field("formula").map(|formula| {
            text!["This holds of ", left, " but not of ", right, ": ", Style::Code.of(formula)]
        }));
        lines
    }

    /// For a submission that gave no marks of its own.
    pub fn unmarked(&self, status: Status, why: &str) -> Marks {
        let mark = |check: &Check| Mark {
            title: check.title.clone(),
            points: check.points,
            status,
            feedback: Vec::new(),
        };
        Marks {
            notes: vec![text![why]],
            has_error: status == Status::Error,
            checks: self.checks.iter().map(mark).collect(),
        }
    }

    /// For `acplab test`: each solution gets all points, and each wrong attempt fails a check.
    pub fn test(&self, fresh: &dyn Fn() -> Session, report: &mut Vec<Line>) -> Outcome<Status> {
        self.prepare(&mut fresh())?;
        for cell in self.with_role("solution").chain(self.with_role("wrong")) {
            let marks = self.mark(vec![cell.code_in(&self.path)], &mut fresh(), None)?;
            let is_rejected = marks.checks.iter().any(|mark| mark.status == Status::False);
            if if cell.has("wrong") { !is_rejected } else { marks.status() != Status::Ok } {
                let fault = if cell.has("wrong") {
                    "no check finds this attempt false"
                } else {
                    "this solution does not pass"
                };
                report.push(text![format!("{}:{}: ", self.path.display(), cell.line), fault]);
                report.extend(marks.lines());
            }
        }
        Ok(if report.is_empty() { Status::Ok } else { Status::False })
    }
}
