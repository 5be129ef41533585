//! Walking through a process, one transition at a time.

mod derivation;
mod obstacles;
mod view;

use super::{Activity, Deed, Reply, Session, deed};
use crate::data::Value;
use crate::engine::{Env, Meaning};
use crate::lts::Label;
use crate::markup::{Style, counted, grouped};
use crate::print;
use crate::process::{Step, Term};
use crate::syntax::{Diagnostic, Expr, ExprKind, Name, Outcome, Parser, Source, Span, TokenKind};

const MAX_RANDOM_STEPS: usize = 1_000_000;
/// Of the text that stands for `here` in a definition, and of a printed value.
const MAX_TEXT_BYTES: usize = 1 << 20;

#[derive(Clone)]
pub struct Walk {
    pub start: Expr,
    /// Each step by its number and action, so that it can be taken again after a definition changes.
    moves: Vec<(usize, Label)>,
    /// One more than there are moves.
    pub states: Vec<Term>,
    /// The engine's, when the states were computed.
    generation: usize,
}

impl Walk {
    pub fn current(&self) -> Term {
        self.states[self.states.len() - 1]
    }

    pub fn steps(&self) -> Vec<Step> {
        self.moves
            .iter()
            .zip(&self.states[1..])
            .map(|(&(_, label), &target)| Step { label, target })
            .collect()
    }

    fn take(&mut self, index: usize, step: Step) {
        self.moves.push((index, step.label));
        self.states.push(step.target);
    }
}

/// The index of the option that the user calls `number`.
pub fn option(number: usize, count: usize) -> Outcome<usize> {
    let help = match count {
        _ if (1..=count).contains(&number) => return Ok(number - 1),
        0 => "there is nothing to choose here; `back` goes back".to_string(),
        1 => "the only one is 1".to_string(),
        _ => format!("choose from 1 to {count}"),
    };
    Diagnostic::new(format!("there is no option {number}")).help(help).fail()
}

/// A statement that is just an expression.
pub fn expression(parser: &mut Parser) -> Outcome<Deed> {
    let is_number = parser.kind() == TokenKind::Number;
    let expr = parser.expression()?;
    deed(move |session| match (&expr.kind, &session.activity) {
        (&ExprKind::Int(number), Activity::Game(_)) if is_number => {
            session.choose_in_game(number as usize)
        }
        (&ExprKind::Int(number), Activity::Goal(_)) if is_number => {
            session.choose_in_goal(number as usize)
        }
        (&ExprKind::Int(number), Activity::Walk) if is_number => {
            session.choose_step(number as usize)
        }
        _ => session.evaluate(&expr),
    })
}

pub fn step(parser: &mut Parser) -> Outcome<Deed> {
    let start = if parser.at_statement_end() { None } else { Some(parser.expression()?) };
    deed(move |session| {
        let Some(start) = start else {
            let walk = session.resume_walk()?;
            return session.arrive(walk, 0);
        };
        let walk = session.begin_walk(&start)?;
        let [random, back, why] =
            ["random", "back", "why 1"].map(|command| Style::Code.of(command));
        Ok(session.arrive(walk, 0)?.tip(text![
            "Type a number to take that step; also ",
            back,
            ", ",
            random,
            " and ",
            why,
            "."
        ]))
    })
}

pub fn perform(parser: &mut Parser) -> Outcome<Deed> {
    let actions = parser.separated(Parser::expression)?;
    deed(move |session| {
        let mut walk = session.resume_walk()?;
        for action in &actions {
            let (index, step) = session.step_named(walk.current(), action)?;
            walk.take(index, step);
        }
        session.arrive(walk, actions.len())
    })
}

fn optional_count(parser: &mut Parser) -> Outcome<usize> {
    if parser.at_statement_end() { Ok(1) } else { parser.number("a number of steps") }
}

pub fn back(parser: &mut Parser) -> Outcome<Deed> {
    let count = optional_count(parser)?;
    deed(move |session| match session.activity {
        Activity::Game(_) => session.back_in_game(count),
        Activity::Goal(_) => session.back_in_goal(count),
        _ => {
            let mut walk = session.resume_walk()?;
            let Some(kept) = walk.moves.len().checked_sub(count) else {
                return Diagnostic::new(format!(
                    "the walk has {} to take back",
                    counted(walk.moves.len(), "step")
                ))
                .fail();
            };
            walk.moves.truncate(kept);
            walk.states.truncate(kept + 1);
            session.arrive(walk, 0)
        }
    })
}

pub fn path(_: &mut Parser) -> Outcome<Deed> {
    deed(|session| {
        let walk = session.resume_walk()?;
        let lines = session.walked(&walk, walk.moves.len());
        Ok(Reply::saying(lines).with("trace", session.trace_of(&walk)))
    })
}

pub fn random(parser: &mut Parser) -> Outcome<Deed> {
    let count = optional_count(parser)?;
    if count > MAX_RANDOM_STEPS {
        let message = format!("the limit is {} random steps at a time", grouped(MAX_RANDOM_STEPS));
        return Diagnostic::new(message).at(&parser.last_span()).fail();
    }
    deed(move |session| {
        let mut walk = session.resume_walk()?;
        let before = walk.moves.len();
        for _ in 0..count {
            session.engine.budget.tick()?;
            let steps = session.engine.steps(walk.current())?;
            if steps.is_empty() {
                break;
            }
            let index = session.settings.random.u32(..steps.len() as u32) as usize;
            walk.take(index, steps[index]);
        }
        let taken = walk.moves.len() - before;
        session.arrive(walk, taken)
    })
}

pub fn why(parser: &mut Parser) -> Outcome<Deed> {
    parser.eat("not");
    let subject = parser.expression()?;
    deed(move |session| {
        let state = session.resume_walk()?.current();
        let steps = session.engine.steps(state)?;
        let chosen = match subject.kind {
            ExprKind::Int(number) => vec![steps[option(number as usize, steps.len())?]],
            _ => {
                let wanted = session.engine.action_set(&subject, &mut Env::default())?;
                let enabled = Vec::from_iter(
                    steps
                        .into_iter()
                        .filter(|step| wanted.covers(step.label, &mut session.engine.actions)),
                );
                if enabled.is_empty() {
                    let reasons = obstacles::explain(&mut session.engine, state, &wanted)?;
                    let heading =
                        text![Style::Action.of(subject.to_string()), " cannot happen here."];
                    return Ok(Reply::saying([heading].into_iter().chain(reasons)));
                }
                enabled
            }
        };
        let mut lines = Vec::new();
        for step in chosen.into_iter().take(3) {
            derivation::draw(&mut session.engine, state, step, &mut lines)?;
        }
        Ok(Reply::saying(lines))
    })
}

impl Session {
    fn evaluate(&mut self, expr: &Expr) -> Outcome<Reply> {
        if let Some(name) = expr.as_name()
            && self.engine.meaning(None, name)? == Meaning::Unknown
            && let Some(command) = crate::syntax::closest(
                name.as_str(),
                super::COMMANDS.iter().map(|command| command.name),
            )
        {
            let error = self.engine.unknown_name(name, &expr.span, &Env::default());
            return error.help(format!("or did you mean the command `{command}`?")).fail();
        }
        let is_claim = matches!(expr.kind, ExprKind::Related { .. } | ExprKind::Satisfies { .. });
        let value = match self.engine.eval(expr, &mut Env::default()) {
            Ok(Value::Bool(truth)) if is_claim => return self.explained(expr, Ok(truth)),
            Err(fault) if is_claim && let Some(limit) = fault.limit() => {
                return self.explained(expr, Err(limit));
            }
            other => other?,
        };
        if matches!(value, Value::Process(_))
            || matches!(value.kind(), Some(crate::data::Kind::Action(_)))
        {
            let state = self.engine.state(expr)?;
            let reply = self.options(state, false)?;
            let is_short = expr.span.text().len() <= 40 && !expr.span.text().contains('\n');
            return Ok(if is_short {
                reply.tip(text![
                    Style::Code.of(format!("step {}", expr.span.text())),
                    " walks through it."
                ])
            } else {
                reply
            });
        }
        let text = print::value(
            &mut self.engine,
            &value,
            if self.is_interactive { self.settings.max_lines * 100 } else { MAX_TEXT_BYTES },
        );
        let json = match value {
            Value::Int(number) => number.into(),
            Value::Bool(truth) => truth.into(),
            _ => serde_json::Value::from(text.as_str()),
        };
        let mut reply = Reply::saying([Style::Code.of(text.as_str())]).with("value", json);
        reply.tips.extend(text.ends_with('…').then(|| {
            text!["The value is cut; a higher ", Style::Code.of("set max_lines"), " shows more."]
        }));
        Ok(reply)
    }

    pub(super) fn begin_walk(&mut self, start: &Expr) -> Outcome<Walk> {
        let start = match self.with_here_spelled_out(&start.span, &[start])? {
            Some(source) => Parser::new(source).expression()?,
            None => start.clone(),
        };
        let states = vec![self.engine.state(&start)?];
        Ok(Walk { start, moves: Vec::new(), states, generation: self.engine.generation() })
    }

    /// Takes these steps, which exist, and stands there.
    pub(super) fn follow(&mut self, mut walk: Walk, path: &[Step]) -> Outcome<Reply> {
        for &step in path {
            let index = self.engine.steps(walk.current())?.iter().position(|&other| other == step);
            walk.take(index.unwrap_or(0), step);
        }
        self.arrive(walk, path.len())
    }

    /// The walk under today's definitions, as far as its steps still exist.
    pub(super) fn resume_walk(&mut self) -> Outcome<Walk> {
        let Some(old) = self.walk.clone() else {
            return Diagnostic::new("there is no walk yet").help("start one with `step p`").fail();
        };
        // Evaluated in any case, since that tells the printer whose names to use.
        let first = self.engine.state(&old.start)?;
        if old.generation == self.engine.generation() {
            return Ok(old);
        }
        let mut walk = Walk {
            start: old.start,
            moves: Vec::new(),
            states: vec![first],
            generation: self.engine.generation(),
        };
        for &(index, label) in &old.moves {
            let steps = self.engine.steps(walk.current())?;
            let same = steps.get(index).filter(|step| step.label == label).map(|_| index);
            let Some(index) = same.or_else(|| steps.iter().position(|step| step.label == label))
            else {
                let message = format!(
                    "the definitions have changed, and only {} of the walk can still be taken",
                    counted(walk.moves.len(), "step")
                );
                self.engine.warn(Diagnostic::new(message));
                break;
            };
            walk.take(index, steps[index]);
        }
        self.walk = Some(walk.clone());
        Ok(walk)
    }

    pub(super) fn locate_here(&mut self) {
        self.engine.here = self.resume_walk().ok().map(|walk| walk.current());
    }

    /// The text with each `here` in `parts` replaced by the state that it is now, since the walk will move on.
    pub(super) fn with_here_spelled_out(
        &mut self,
        text: &Span,
        parts: &[&Expr],
    ) -> Outcome<Option<Source>> {
        let name = Name::new("here");
        let Some(state) = self
            .engine
            .here
            .filter(|_| text.text().contains("here") && !self.is_users_name("here"))
        else {
            return Ok(None);
        };
        let uses = Vec::from_iter(
            parts
                .iter()
                .flat_map(|part| part.descendants())
                .filter(|part| part.as_name() == Some(name)),
        );
        if uses.is_empty() {
            return Ok(None);
        }
        let spelled = print::exact(&mut self.engine, state, MAX_TEXT_BYTES);
        if spelled.len() > MAX_TEXT_BYTES {
            return Diagnostic::new("this state is too large to be written down")
                .at(&uses[0].span)
                .fail();
        }
        let replacements =
            Vec::from_iter(uses.iter().map(|part| (part.span.clone(), format!("({spelled})"))));
        Ok(Some(text.source.rewritten(&text.text_with(&replacements), text.line())))
    }

    fn choose_step(&mut self, number: usize) -> Outcome<Reply> {
        let mut walk = self.resume_walk()?;
        let steps = self.engine.steps(walk.current())?;
        let index = option(number, steps.len())?;
        walk.take(index, steps[index]);
        self.arrive(walk, 1)
    }

    fn step_named(&mut self, state: Term, action: &Expr) -> Outcome<(usize, Step)> {
        let steps = self.engine.steps(state)?;
        if let ExprKind::Int(number) = action.kind {
            return option(number as usize, steps.len()).map(|index| (index, steps[index]));
        }
        let wanted = self.engine.action_set(action, &mut Env::default())?;
        let mut fitting = Vec::from_iter(
            steps
                .into_iter()
                .enumerate()
                .filter(|(_, step)| wanted.covers(step.label, &mut self.engine.actions)),
        );
        if fitting
            .iter()
            .any(|(_, step)| print::action(&self.engine, step.label) == action.to_string())
        {
            fitting
                .retain(|(_, step)| print::action(&self.engine, step.label) == action.to_string());
        }
        let mut error = match fitting.as_slice() {
            [only] => return Ok(*only),
            [] => {
                let reasons = obstacles::explain(&mut self.engine, state, &wanted)?;
                Diagnostic {
                    notes: reasons.iter().map(ToString::to_string).collect(),
                    ..Diagnostic::new(format!("`{action}` cannot happen here"))
                }
            }
            _ => Diagnostic::new(format!("{} steps fit `{action}`", fitting.len()))
                .help("choose one by its number"),
        };
        for (index, step) in fitting.into_iter().take(8) {
            error.notes.push(format!(
                "{}  {} {}",
                index + 1,
                self.engine.arrow(step.label),
                print::state(&mut self.engine, step.target)
            ));
        }
        error.at(&action.span).fail()
    }

    pub(super) fn enabled_actions(&mut self) -> Vec<String> {
        let steps = self
            .resume_walk()
            .and_then(|walk| self.engine.steps(walk.current()))
            .unwrap_or_default();
        steps.iter().take(1000).map(|step| print::action(&self.engine, step.label)).collect()
    }
}
