//! What the editor asks while the user types. Offsets count UTF-16 units, as the editor does.
//!
//! These requests replace the session, so the page sends them to a worker of their own.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Workbench;
use super::cells::Earlier;
use crate::markup::Style;
use crate::render::highlighted;
use crate::session::scene::style_name;
use crate::session::{COMMANDS, Status};
use crate::syntax::{Diagnostic, Parser, Source, Span};

/// For the cells above, and again for the cell itself. What takes longer is checked for syntax only.
const PATIENCE: Duration = Duration::from_millis(150);
const MAX_PROBLEMS: usize = 50;

/// The cells above the one that is being edited.
#[derive(Deserialize)]
pub struct Context {
    folder: String,
    cells: Vec<Earlier>,
}

#[derive(Serialize)]
pub struct Painted {
    from: usize,
    to: usize,
    style: &'static str,
}

#[derive(Serialize)]
pub struct Completions {
    from: usize,
    options: Vec<Completion>,
}

#[derive(Serialize)]
struct Completion {
    label: String,
    detail: Option<&'static str>,
}

#[derive(Serialize)]
pub struct Problem {
    from: usize,
    to: usize,
    severity: &'static str,
    message: String,
}

fn units(text: &str) -> usize {
    text.encode_utf16().count()
}

pub fn highlight(code: &str) -> Vec<Painted> {
    let mut painted = Vec::new();
    let mut from = 0;
    for line in highlighted(code) {
        for (style, text) in line.0 {
            let to = from + units(&text);
            painted.extend((style != Style::Plain).then(|| Painted {
                from,
                to,
                style: style_name(style),
            }));
            from = to;
        }
        from += 1;
    }
    painted
}

/// Where a byte of the parsed text is in the typed one. The parser sees typographic signs
/// replaced, which keeps the lines but may change their lengths.
fn typed_offset(code: &str, span: &Span, offset: usize) -> usize {
    let (number, line_start) = span.source.line_at(offset);
    let column = span.source.text[line_start..offset].chars().count();
    let mut lines = code.split('\n');
    let above: usize = lines.by_ref().take(number - 1).map(|line| units(line) + 1).sum();
    let within: usize = lines.next().unwrap_or("").chars().take(column).map(char::len_utf16).sum();
    (above + within).min(units(code))
}

fn problem(code: &str, statement: &Span, found: &Diagnostic, severity: &'static str) -> Problem {
    let mut places = found.places.iter().map(|(span, _)| span);
    let own = places.find(|span| std::rc::Rc::ptr_eq(&span.source, &statement.source));
    let range = own.unwrap_or(statement).range();
    let said = [&found.message].into_iter().chain(&found.notes).chain(&found.helps);
    Problem {
        from: typed_offset(code, statement, range.start),
        to: typed_offset(code, statement, range.end),
        severity,
        message: Vec::from_iter(said.cloned()).join("\n"),
    }
}

impl Workbench {
    /// Gives whether there was time for all cells.
    fn enter(&mut self, context: Context) -> bool {
        let end = (self.platform.clock)() + PATIENCE;
        self.restore(context.folder, &context.cells, Some(end));
        let now = (self.platform.clock)();
        self.session.engine.budget.deadline = Some(now + PATIENCE);
        now < end
    }

    /// The lines above the cursor count too.
    fn enter_up_to(&mut self, context: Context, before: &str) {
        self.enter(context);
        self.session.run(before.rsplit_once('\n').map_or("", |(above, _)| above));
    }

    pub(super) fn complete(&mut self, context: Context, before: &str) -> Completions {
        self.enter_up_to(context, before);
        let (start, words) = self.session.completions(before);
        let option = |label: String| Completion {
            detail: COMMANDS.iter().find(|it| it.name == label).map(|command| command.summary),
            label,
        };
        Completions {
            from: units(&before[..start]),
            options: words.into_iter().map(option).collect(),
        }
    }

    pub(super) fn inspect(
        &mut self,
        context: Context,
        before: &str,
        after: &str,
    ) -> Option<String> {
        let code = format!("{before}{after}");
        self.enter(context);
        self.session.run(&code);
        self.session.inspect(&code, before.len())
    }

    /// The first syntax error, and what running the cell for a moment brings to light.
    pub(super) fn lint(&mut self, context: Context, code: &str) -> Vec<Problem> {
        let mut can_run = self.enter(context);
        let mut parser = Parser::new(Source::new(code));
        let mut problems = Vec::new();
        while problems.len() < MAX_PROBLEMS && parser.next_statement() {
            let statement = self.session.parse_statement(&mut parser);
            let is_malformed = statement.is_malformed();
            if !can_run && !is_malformed {
                continue;
            }
            let span = statement.span.clone();
            let reply = self.session.run_parsed(statement, &mut drop);
            let was_in_time = self.session.engine.budget.check().is_ok();
            if was_in_time || is_malformed {
                problems
                    .extend(reply.warnings.iter().map(|it| problem(code, &span, it, "warning")));
                problems.extend(reply.error.iter().map(|it| problem(code, &span, it, "error")));
            }
            can_run &= was_in_time && reply.status != Status::Error;
            // The parser cannot go on inside a statement that it gave up.
            if is_malformed {
                break;
            }
        }
        problems
    }
}
