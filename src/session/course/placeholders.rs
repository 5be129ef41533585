//! `{{NAME}}` in an exercise's prose shows a given value.

use std::ops::Range;

use pulldown_cmark::{Event, Options, Parser, Tag};

use crate::engine::{Env, print};
use crate::language::data::{Kind, Value};
use crate::language::store::Definition;
use crate::language::syntax::{Name, Outcome, is_name, on_one_line};
use crate::session::commands::Session;

const MAX_SHOWN_BYTES: usize = 2_000;

/// Each with its name.
pub fn placeholders(text: &str) -> impl Iterator<Item = (Range<usize>, &str)> {
    text.match_indices("}}").filter_map(|(end, _)| {
        let start = text[..end].rfind("{{")?;
        let name = text[start + 2..end].trim();
        is_name(name).then_some((start..end + 2, name))
    })
}

/// `session` holds the given definitions. A name that has no value there stays as it is. So do the
/// braces of code and mathematics, unless the exercise `has_picks`.
pub fn filled(markdown: &str, has_picks: bool, session: &mut Session) -> Outcome<String> {
    let events = Parser::new_ext(markdown, Options::ENABLE_MATH | Options::ENABLE_TABLES);
    let events = Vec::from_iter(events.into_offset_iter());
    let (mut text, mut done) = (String::new(), 0);
    for (range, name) in placeholders(markdown) {
        let around = || events.iter().filter(|it| it.1.contains(&range.start)).map(|it| &it.0);
        let in_maths =
            around().any(|it| matches!(it, Event::InlineMath(_) | Event::DisplayMath(_)));
        let in_code =
            around().any(|it| matches!(it, Event::Code(_) | Event::Start(Tag::CodeBlock(_))));
        if (in_maths || in_code) && !has_picks {
            continue;
        }
        let Some((mut value, is_code)) = shown(Name::new(name), session)? else { continue };
        if around().any(|it| matches!(it, Event::Start(Tag::Table(_)))) {
            value = value.replace('|', "\\|");
        }
        if in_maths {
            value = format!("{{{}}}", value.replace('{', "\\{").replace('}', "\\}"));
        } else if is_code && !in_code {
            // Markdown would take the `*` of an iteration for emphasis.
            value = format!("`{value}`");
        }
        text += &markdown[done..range.start];
        text += &value;
        done = range.end;
    }
    Ok(text + &markdown[done..])
}

/// With whether it is more than words and numbers.
fn shown(name: Name, session: &mut Session) -> Outcome<Option<(String, bool)>> {
    let clause = match session.store().get(None, name) {
        Some((_, Definition::Function(clauses) | Definition::Process(clauses))) => {
            clauses.get(0).clone()
        }
        Some((_, Definition::Block(_))) => return Ok(Some((name.to_string(), true))),
        _ => return Ok(None),
    };
    if !clause.patterns.is_empty() {
        return Ok(None);
    } else if let Some(formula) = clause.formula() {
        return Ok(Some((on_one_line(formula.span.text(), |_, _| None), true)));
    }
    let mut evaluator = session.engine_mut().evaluator();
    let value = evaluator.eval(&clause.body, &mut Env::default())?;
    Ok(Some(match value.kind() {
        Some(Kind::Text(text)) => (text.to_string(), false),
        _ => {
            (print::value(&mut evaluator, &value, MAX_SHOWN_BYTES), !matches!(value, Value::Int(_)))
        }
    }))
}
