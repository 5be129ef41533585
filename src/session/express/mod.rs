//! `linearize` (6.4) and `express` (6.3): a regular process as text that loads again.

use crate::evidence::algebra::loops;

use std::collections::BTreeMap;
use std::rc::Rc;

use super::{Deed, Reply, Session, deed};
use crate::data::{Kind, Value};
use crate::equivalence::{self, Relation};
use crate::lts::{Label, Lts, State};
use crate::print;
use crate::syntax::{Diagnostic, Expr, Name, Outcome, Parser};

const MAX_TRANSITIONS: usize = 1_000_000;

pub fn linearize(parser: &mut Parser) -> Outcome<Deed> {
    let process = parser.expression()?;
    deed(move |session| {
        let lts = session.regular_system(&process)?;
        let (stem, declarations) =
            (session.fresh_stem("X", lts.state_count()), session.declarations_for(&lts));
        let live = Vec::from_iter(lts.states().filter(|&state| !lts.is_final(state)));
        let name = |state: State| format!("{stem}{}", live.partition_point(|&other| other < state));
        let equation = |&state: &State| {
            let summands = lts.edges(state).iter().map(|edge| match lts.is_final(edge.target) {
                true => print::action(&session.engine, edge.label),
                false => format!(
                    "{} . {}",
                    print::action(&session.engine, edge.label),
                    name(edge.target)
                ),
            });
            format!("{} = {}\n", name(state), choice(summands.collect(), " + "))
        };
        Ok(Reply::code(&(declarations + &live.iter().map(equation).collect::<String>()))
            .with("name", name(State::INITIAL)))
    })
}

pub fn express(parser: &mut Parser) -> Outcome<Deed> {
    let process = parser.expression()?;
    deed(move |session| {
        let lts = session.regular_system(&process)?;
        let lts = equivalence::minimize(&lts, Relation::Strong, &session.engine.budget)?.lts;
        let (name, mut text) = (session.fresh("Expression"), session.declarations_for(&lts));
        match loops::expression(&lts, &|label: Label| print::action(&session.engine, label)) {
            Some(expression) => text += &format!("{name} = {expression}"),
            None => text += &session.with_memory(&name, &lts),
        }
        Ok(Reply::code(&text).with("name", name))
    })
}

fn choice(summands: Vec<String>, separator: &str) -> String {
    if summands.is_empty() { "delta".to_string() } else { summands.join(separator) }
}

impl Session {
    /// As an operand, so that its one final state has no transitions and is not initial.
    fn regular_system(&mut self, process: &Expr) -> Outcome<Rc<Lts>> {
        let state = self.engine.state(process)?;
        if let Some(line) = self.engine.about_pump(state)? {
            return Diagnostic::new("this process is not regular")
                .at(&process.span)
                .note(line.to_string())
                .fail();
        }
        let state = self.engine.operand(state)?;
        let lts = self.engine.whole(state)?.lts;
        if lts.transition_count() > MAX_TRANSITIONS {
            return Err(crate::budget::Limit::Fixed {
                max: MAX_TRANSITIONS,
                unit: "printed transitions",
            }
            .into());
        }
        Ok(lts)
    }

    /// Whether the name is neither defined nor that of an action in some file.
    fn is_free(&self, name: &str) -> bool {
        !self.is_users_name(name) && !self.engine.actions.labels.has_action_named(name)
    }

    fn fresh(&self, wish: &str) -> String {
        (0..)
            .map(|number| if number == 0 { wish.to_string() } else { format!("{wish}{number}") })
            .find(|name| self.is_free(name))
            .unwrap_or_default()
    }

    /// One that gives free names with all numbers below `count`.
    fn fresh_stem(&self, wish: &str, count: usize) -> String {
        let stems = (1..).map(|length| wish.repeat(length));
        stems
            .into_iter()
            .find(|stem| (0..count).all(|number| !self.is_users_name(&format!("{stem}{number}"))))
            .unwrap_or_default()
    }

    /// `act` and `data` for all that is printed without quotes, so that the text also loads on its own.
    fn declarations_for(&mut self, lts: &Lts) -> String {
        let (mut actions, mut symbols) =
            (BTreeMap::<Name, String>::new(), BTreeMap::<Name, String>::new());
        let visible = lts.labels().into_iter().filter(|label| !label.is_tau());
        let mut pending: Vec<Value> = visible
            .map(|label| self.engine.actions.read(label))
            .filter(|action| print::can_spell(&self.engine, action))
            .collect();
        while let Some(value) = pending.pop() {
            match value.kind() {
                Some(Kind::Symbol(name))
                    if matches!(
                        self.engine.store().get(None, name),
                        Some((_, crate::store::Definition::Symbol(..)))
                    ) =>
                {
                    let arguments = vec!["_"; value.items().len()].join(", ");
                    symbols.insert(
                        name,
                        if arguments.is_empty() {
                            name.to_string()
                        } else {
                            format!("{name}({arguments})")
                        },
                    );
                }
                Some(Kind::Symbol(name) | Kind::Action(name)) => {
                    _ = actions.insert(name, name.to_string())
                }
                _ => {}
            }
            pending.extend_from_slice(value.items());
        }
        let line = |(word, names): (&str, BTreeMap<Name, String>)| {
            (!names.is_empty())
                .then(|| format!("{word} {}\n", Vec::from_iter(names.into_values()).join(", ")))
        };
        [("act", actions), ("data", symbols)].into_iter().filter_map(line).collect()
    }

    /// A controller without states of its own, beside a memory that holds the number of the state.
    fn with_memory(&self, name: &str, lts: &Lts) -> String {
        let [put, take, give, get, moved, function] =
            ["put", "take", "give", "get", "moved", "memory"].map(|wish| self.fresh(wish));
        let moves = |state: State| {
            let steps = lts.edges(state).iter().map(|edge| {
                format!("{} . {put}({})", print::action(&self.engine, edge.label), edge.target.0)
            });
            choice(steps.collect(), " + ")
        };
        let live = || lts.states().filter(|&state| !lts.is_final(state));
        let body = choice(
            live().map(|state| format!("{get}({}) . ({})", state.0, moves(state))).collect(),
            "\n      + ",
        );
        let cell = |state: State| format!("{take}({0}) . {give}({0})", state.0);
        let (first, cells) = (moves(State::INITIAL), choice(live().map(cell).collect(), " + "));
        let (exit, last) = lts.finals().next().map_or(("delta".into(), "delta".into()), |state| {
            (format!("{get}({})", state.0), cell(state))
        });
        format!(
            "act {put}, {take}, {give}, {get}, {moved}\n\
             comm {function}: {put} | {take} = {moved}\n\
             comm {function}: {give} | {get} = {moved}\n\
             {name} = hide({{{moved}}}, encap({{{put}, {take}, {give}, {get}}},\n    \
             ({first}) . ((\n        {body}\n    ) * {exit})\n    \
             ||[{function}] (({cells}) * ({last}))))"
        )
    }
}
