//! `here`. The walk moves on, so a definition gets the state written down in its place.

use crate::base::budget::deeper;
use crate::engine::process::Term;
use crate::engine::{Engine, print};
use crate::language::store::{Entry, Key};
use crate::language::syntax::{
    BlockBody, Declaration, DeclarationKind, Diagnostic, Expr, ExprKind, Name, Outcome, Parser,
    Qualifier, Source, Span, TokenKind, tokens,
};
use crate::session::commands::is_users_name;

pub const HERE: &str = "here";
const MAX_TEXT_BYTES: usize = 1 << 20;

/// The places where `here` is not a variable, and all the variables that are bound at them.
#[derive(Default)]
struct Uses {
    places: Vec<Span>,
    variables: Vec<Name>,
}

fn names_in(expr: &Expr) -> impl Iterator<Item = Name> {
    expr.descendants().filter_map(Expr::head).map(|(name, _)| name)
}

pub fn mentions_here(statement: &Span) -> bool {
    let text = statement.text();
    tokens(text).into_iter().any(|it| it.kind == TokenKind::Name && &text[it.range] == HERE)
}

impl Uses {
    fn of(parameters: &[Expr], body: &Expr) -> Uses {
        let mut uses = Uses::default();
        uses.collect(body, &mut parameters.iter().flat_map(names_in).collect());
        uses.places.sort_by_cached_key(|place| place.range().start);
        uses
    }

    fn collect(&mut self, expr: &Expr, bound: &mut Vec<Name>) {
        let here = Name::new(HERE);
        let (qualifiers, inside): (&[Qualifier], Vec<&Expr>) = match &expr.kind {
            ExprKind::Name(name) if *name == here && !bound.contains(&here) => {
                self.places.push(expr.span.clone());
                return self.variables.extend_from_slice(bound);
            }
            ExprKind::Binder(_, qualifiers, body) => (qualifiers, vec![body]),
            ExprKind::Set(items, qualifiers) | ExprKind::Sequence(items, qualifiers) => {
                (qualifiers, items.iter().collect())
            }
            _ => (&[], expr.children()),
        };
        let outer = bound.len();
        for qualifier in qualifiers {
            let (Qualifier::Generator(_, part) | Qualifier::Condition(part)) = qualifier;
            deeper(|| self.collect(part, bound));
            if let Qualifier::Generator(pattern, _) = qualifier {
                bound.extend(names_in(pattern));
            }
        }
        inside.into_iter().for_each(|part| deeper(|| self.collect(part, bound)));
        bound.truncate(outer);
    }
}

/// What `here` stands for now, if the expression uses it.
pub(super) fn here_in(engine: &mut Engine, expr: &Expr) -> Outcome<Option<Expr>> {
    let is_used = !is_users_name(engine, HERE) && !Uses::of(&[], expr).places.is_empty();
    engine.here.filter(|_| is_used).map(|state| written_down(engine, state, None)).transpose()
}

/// An expression for the state that does not rest on the definition of `changing`.
pub(super) fn written_down(
    engine: &mut Engine,
    state: Term,
    changing: Option<Name>,
) -> Outcome<Expr> {
    for write in [print::exact, print::spelled_out] {
        let text = write(engine, state, MAX_TEXT_BYTES);
        if text.len() > MAX_TEXT_BYTES {
            return Diagnostic::new("this state is too large to be written down").fail();
        }
        let Ok(expr) = Parser::new(Source::new(&text)).expression() else { continue };
        let store = engine.store();
        let is_independent = changing.is_none_or(|name| {
            store
                .dependencies(store.named_in(None, &expr), |_| true)
                .all(|key| key != Key { scope: None, name })
        });
        if is_independent && evaluates_to(engine, &expr, state) {
            return Ok(expr);
        }
    }
    let error = Diagnostic::new("this state cannot be written down");
    let Some(name) = changing else {
        return error.note("it rests on a name that one of yours hides").fail();
    };
    let note = format!("it rests on `{name}`, or on a name that one of yours hides");
    error.note(note).help("define another name").fail()
}

/// As an operand, a state of a block is another term than it is alone.
fn evaluates_to(engine: &mut Engine, expr: &Expr, state: Term) -> bool {
    engine.semantics().state(expr).is_ok_and(|found| {
        found == state || engine.semantics().operand(found).is_ok_and(|found| found == state)
    })
}

/// The declaration with the state of the walk in the place of each `here`.
pub fn with_here_spelled_out(
    engine: &mut Engine,
    declaration: Declaration,
) -> Outcome<Declaration> {
    let (head, uses) = match &declaration.kind {
        _ if engine.here.is_none() || is_users_name(engine, HERE) => return Ok(declaration),
        DeclarationKind::Let(clause) | DeclarationKind::Equation(clause) => {
            (clause.head.name, Uses::of(&clause.patterns, &clause.body))
        }
        DeclarationKind::Block(block) if let BlockBody::ComposedNet(body) = &block.body => {
            (block.head.name, Uses::of(&block.parameters, body))
        }
        _ => return Ok(declaration),
    };
    let (Some(state), Some(first)) = (engine.here, uses.places.first()) else {
        return Ok(declaration);
    };
    if head.as_str() == HERE {
        return Ok(declaration);
    }
    let written = written_down(engine, state, Some(head)).map_err(|fault| fault.or_at(first))?;
    let span = &declaration.span;
    let is_captured = names_in(&written).any(|name| uses.variables.contains(&name));
    // The names of files in it are not relative to this script.
    let is_moved = span.source.folder != written.span.source.folder
        && names_in(&written).any(|name| name.as_str() == "import");
    let text = match is_captured || is_moved {
        true => name_apart(engine, &written, span, first)?,
        false => format!("({})", written.span.text()),
    };
    let replacements = Vec::from_iter(uses.places.into_iter().map(|place| (place, text.clone())));
    Parser::new(span.source.rewritten(&span.text_with(&replacements), span.line())).declaration()
}

/// Gives the state an equation of its own, out of the reach of the statement's variables.
fn name_apart(
    engine: &mut Engine,
    state: &Expr,
    statement: &Span,
    place: &Span,
) -> Outcome<String> {
    let is_free = |name: &String| !is_users_name(engine, name) && !statement.text().contains(name);
    let name = (1..).map(|number| format!("Here{number}")).find(is_free).unwrap_or_default();
    let equation =
        Parser::new(Source::new(&format!("{name} = {}", state.span.text()))).declaration()?;
    engine.apply(Entry::Declare(equation))?;
    let why =
        format!("`here` is kept as `{name}`, since it would mean something else in this place");
    engine.warn(Diagnostic::new(why).at(place));
    Ok(name)
}
