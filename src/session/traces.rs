//! `traces` and `language`: the subset construction, as far as a listing needs it.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Deed, Reply, Session, deed};
use crate::data::Value;
use crate::engine::{Engine, Env};
use crate::lts::Label;
use crate::markup::{Style, counted};
use crate::print;
use crate::process::{FxIndexSet, Term};
use crate::syntax::{Outcome, Parser};

const DEFAULT_LENGTH: usize = 8;
const MAX_LENGTH: usize = 10_000;

pub fn traces(parser: &mut Parser) -> Outcome<Deed> {
    listing(parser, false)
}

pub fn language(parser: &mut Parser) -> Outcome<Deed> {
    listing(parser, true)
}

fn listing(parser: &mut Parser, must_terminate: bool) -> Outcome<Deed> {
    let process = parser.expression()?;
    let length =
        if parser.eat(",") || parser.eat("within") { Some(parser.expression()?) } else { None };
    deed(move |session| {
        let length = length
            .map(|length| session.engine.natural(&length, &mut Env::default()))
            .transpose()?;
        let state = session.engine.state(&process)?;
        session.list_traces(
            state,
            length.map(|length| (length as usize).min(MAX_LENGTH)),
            must_terminate,
        )
    })
}

struct Subsets<'a> {
    engine: &'a mut Engine,
    must_terminate: bool,
    sets: FxIndexSet<Vec<Term>>,
    edges: FxHashMap<usize, Rc<[(Label, usize)]>>,
    /// By set and number of actions: whether a trace of that length is to be listed from there.
    fruitful: FxHashMap<(usize, usize), bool>,
    members: usize,
}

impl Subsets<'_> {
    /// The set of these states and those that τ leads to.
    fn closed(&mut self, mut states: FxIndexSet<Term>) -> Outcome<usize> {
        let mut index = 0;
        while let Some(&state) = states.get_index(index) {
            self.engine.budget.admit(self.members + states.len())?;
            states.extend(
                self.engine
                    .steps(state)?
                    .iter()
                    .filter(|step| step.label.is_tau())
                    .map(|step| step.target),
            );
            index += 1;
        }
        states.sort_unstable();
        let (set, is_new) = self.sets.insert_full(states.into_iter().collect());
        self.members += if is_new { index } else { 0 };
        Ok(set)
    }

    fn edges(&mut self, set: usize) -> Outcome<Rc<[(Label, usize)]>> {
        if let Some(edges) = self.edges.get(&set) {
            return Ok(edges.clone());
        }
        let mut targets: BTreeMap<Value, (Label, FxIndexSet<Term>)> = BTreeMap::new();
        for state in self.sets[set].clone() {
            for step in self.engine.steps(state)?.into_iter().filter(|step| !step.label.is_tau()) {
                targets
                    .entry(self.engine.actions.value(step.label))
                    .or_insert((step.label, FxIndexSet::default()))
                    .1
                    .insert(step.target);
            }
        }
        let edges = targets
            .into_values()
            .map(|(label, states)| Ok((label, self.closed(states)?)))
            .collect::<Outcome<Rc<[_]>>>()?;
        self.edges.insert(set, edges.clone());
        Ok(edges)
    }

    fn terminates(&self, set: usize) -> bool {
        self.sets[set].iter().any(|&state| self.engine.is_final(state))
    }

    fn is_fruitful(&mut self, set: usize, length: usize) -> Outcome<bool> {
        if length == 0 {
            return Ok(!self.must_terminate || self.terminates(set));
        }
        if let Some(&known) = self.fruitful.get(&(set, length)) {
            return Ok(known);
        }
        self.engine.budget.admit(self.fruitful.len())?;
        let mut found = false;
        for &(_, next) in self.edges(set)?.iter() {
            found = found || crate::budget::deeper(|| self.is_fruitful(next, length - 1))?;
        }
        self.fruitful.insert((set, length), found);
        Ok(found)
    }

    /// Adds the traces of exactly this length, in order, until `found` has `most`.
    fn collect(
        &mut self,
        start: usize,
        length: usize,
        most: usize,
        found: &mut Vec<(Vec<Label>, bool)>,
    ) -> Outcome<()> {
        let mut pending = vec![(start, Vec::new())];
        while let Some((set, trace)) = pending.pop().filter(|_| found.len() < most) {
            if !self.is_fruitful(set, length - trace.len())? {
                continue;
            }
            if trace.len() == length {
                found.push((trace, self.terminates(set)));
            } else {
                pending.extend(
                    self.edges(set)?
                        .iter()
                        .rev()
                        .map(|&(label, next)| (next, [&trace[..], &[label]].concat())),
                );
            }
        }
        Ok(())
    }
}

impl Session {
    fn list_traces(
        &mut self,
        state: Term,
        length: Option<usize>,
        must_terminate: bool,
    ) -> Outcome<Reply> {
        // Without a length, a screenful is enough.
        let most = if length.is_some() {
            self.settings.max_lines
        } else {
            self.settings.max_lines * 2 / 5
        };
        let (sets, edges, fruitful) = Default::default();
        let mut subsets =
            Subsets { engine: &mut self.engine, must_terminate, sets, edges, fruitful, members: 0 };
        let (start, longest, mut found) = (
            subsets.closed(FxIndexSet::from_iter([state]))?,
            length.unwrap_or(DEFAULT_LENGTH),
            Vec::new(),
        );
        (0..=longest)
            .try_for_each(|length| subsets.collect(start, length, most + 1, &mut found))?;
        let is_cut = found.len() > most;
        found.truncate(most);
        (subsets.must_terminate, subsets.fruitful) = (false, FxHashMap::default());
        let goes_on = is_cut || subsets.is_fruitful(start, longest + 1)?;
        let line = |(trace, terminates): &(Vec<Label>, bool)| {
            let mark = if *terminates && !must_terminate {
                Style::Good.of("  terminating")
            } else {
                text![]
            };
            text![Style::Action.of(print::trace(&self.engine, trace.iter().copied())), mark]
        };
        let mut reply = Reply::saying(found.iter().map(line));
        reply.lines.push(Style::Dim.of(match (is_cut, goes_on) {
            (true, _) => {
                format!("… and more; `set max_lines {}` shows more", self.settings.max_lines * 10)
            }
            (false, true) => format!(
                "{} of up to {}; add `, {}` for longer ones",
                counted(found.len(), "trace"),
                counted(longest, "action"),
                longest + 4
            ),
            (false, false) => format!("{} in all", counted(found.len(), "trace")),
        }));
        let texts = found.iter().map(|(trace, _)| {
            Vec::from_iter(trace.iter().map(|&label| print::action(&self.engine, label)))
        });
        Ok(reply.with("traces", Vec::from_iter(texts)).with("complete", !goes_on))
    }
}
