//! Processes that are given as graphs: blocks, files, and the results of operators on whole systems.

pub mod blocks;
pub mod graph;
pub mod import;
pub mod nets;
pub mod programs;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::budget::Limit;
use crate::engine::eval::builtins::Builtin;
use crate::engine::print;
use crate::engine::print::Content;
use crate::engine::process::{Node, SystemId, Term};
use crate::engine::{Engine, Env, Mode};
use crate::language::data::{Kind, Value};
use crate::language::syntax::{Diagnostic, Expr, Name, Outcome, closest};
use crate::systems::equivalence::{self, Relation};
use crate::systems::lts::{Edge, Label, Lts, State};
use crate::systems::net::Markings;
use crate::systems::program::{Execution, Program};
use blocks::BlockSystem;

const MAX_NESTED_SYSTEMS: usize = 500;
pub const NAME_LIMIT: usize = 100_000;

#[derive(Default)]
pub(super) struct Cache {
    all: Vec<Rc<System>>,
    built: FxHashMap<Recipe, Term>,
}

/// A system is numbered as it is explored, so two copies of an engine cannot share it.
impl Clone for Cache {
    fn clone(&self) -> Cache {
        let all = self.all.iter().map(|system| Rc::new(System::clone(system))).collect();
        Cache { all, built: self.built.clone() }
    }
}

#[derive(Clone)]
pub struct System {
    /// An expression for it.
    pub name: String,
    pub model: Model,
    /// An automaton can be composed only if it keeps the rules of an `lts`.
    pub is_automaton: bool,
}

pub type Describe = Rc<dyn Fn(&mut Engine, State) -> Content>;

#[derive(Clone)]
pub enum Model {
    Block(BlockSystem),
    Net(RefCell<Markings>),
    Program(Box<RefCell<Execution>>, Arc<Program>),
    /// Complete, and all of it reachable.
    Graph(Rc<Lts>, Describe),
}

/// How a system was made, so that it is made once.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Recipe {
    Minimize(Term, Relation),
    Determinize(Term),
    Graph(Term),
    Execute(Term, i64),
    Procedure(Term, Name),
    Machine(Term, i64, Name),
}

impl System {
    pub fn is_final(&self, state: State) -> bool {
        match &self.model {
            Model::Block(block) => block.is_final(state),
            Model::Net(_) => false,
            Model::Program(execution, _) => execution.borrow().is_final(state),
            Model::Graph(lts, _) => lts.is_final(state),
        }
    }

    pub fn final_state_with_edges(&self) -> Option<State> {
        match &self.model {
            Model::Block(block) => block.final_state_with_edges(),
            Model::Graph(lts, _) => lts.finals().find(|&state| !lts.edges(state).is_empty()),
            Model::Net(_) | Model::Program(..) => None,
        }
    }
}

impl Engine {
    pub fn system(&self, id: SystemId) -> &Rc<System> {
        &self.cache.systems.all[id.0 as usize]
    }

    /// The system that a state is in, if it is in one on its own.
    pub fn system_at(&self, term: Term) -> Option<(Rc<System>, State)> {
        let (Node::At(id, state) | Node::Inside(id, state)) = self.terms.node(term) else {
            return None;
        };
        Some((self.system(id).clone(), state))
    }

    /// Gives its initial state.
    pub(super) fn add_system(&mut self, name: String, model: Model, is_automaton: bool) -> Term {
        self.cache.systems.all.push(Rc::new(System { name, model, is_automaton }));
        self.terms.make(Node::At(SystemId(self.cache.systems.all.len() as u32 - 1), State::INITIAL))
    }

    pub(super) fn system_edges(&mut self, id: SystemId, state: State) -> Outcome<Vec<Edge>> {
        let mut edges = Vec::new();
        self.fill_edges(&self.system(id).clone(), state, &mut edges)?;
        Ok(edges)
    }

    #[inline]
    pub(super) fn fill_edges(
        &mut self,
        system: &System,
        state: State,
        edges: &mut Vec<Edge>,
    ) -> Outcome<()> {
        match &system.model {
            Model::Block(block) => self.block_edges(block, state, edges)?,
            Model::Net(markings) => markings.borrow_mut().edges(state, &self.budget, edges)?,
            Model::Program(execution, _) => {
                execution.borrow_mut().edges(state, &self.budget, edges)?
            }
            Model::Graph(lts, _) => lts.edges(state).clone_into(edges),
        }
        Ok(())
    }

    /// As an operand; a target of `None` is √.
    ///
    /// Reduction can leave a final state with transitions, or an initial one that is final. Then
    /// termination becomes a step of its own, which keeps the traces and the language.
    pub fn composed_edges(
        &mut self,
        id: SystemId,
        state: State,
    ) -> Outcome<Vec<(Label, Option<State>)>> {
        let (system, mut composed) = (self.system(id).clone(), Vec::new());
        composed.extend(
            (state == State::INITIAL && system.is_final(state)).then_some((Label::TAU, None)),
        );
        for Edge { label, target } in self.system_edges(id, state)? {
            let is_final = system.is_final(target);
            let goes_on = !is_final || !self.system_edges(id, target)?.is_empty();
            if is_final && goes_on && system.is_automaton {
                return self.not_composable(id, "a final state has transitions", target).fail();
            }
            composed.extend(is_final.then_some((label, None)));
            composed.extend(goes_on.then_some((label, Some(target))));
        }
        Ok(composed)
    }

    pub(super) fn composable(&mut self, id: SystemId, state: State) -> Outcome<Term> {
        let system = self.system(id).clone();
        if system.is_final(state) && (system.is_automaton || state != State::INITIAL) {
            return self.not_composable(id, "it starts in a final state", state).fail();
        }
        match system.is_automaton.then(|| system.final_state_with_edges()).flatten() {
            Some(culprit) => {
                self.not_composable(id, "a final state has transitions", culprit).fail()
            }
            None => Ok(self.terms.make(Node::Inside(id, state))),
        }
    }

    fn not_composable(&mut self, id: SystemId, why: &str, state: State) -> Diagnostic {
        let state = print::state_in(self, id, state);
        Diagnostic::new(format!(
            "`{}` cannot be composed: {why}, `{state}`",
            print::system(self, id)
        ))
        .note("the operators need processes that take a step before they terminate, and none after")
    }

    fn at(&mut self, start: Term, arguments: &[Expr], env: &mut Env) -> Outcome<Term> {
        let Node::At(id, _) = self.terms.node(start) else {
            return Err(self.mismatch(
                "a block or another whole system",
                &Value::Process(start),
                &arguments[0].span,
            ));
        };
        let address = match self.marking_address(start, &arguments[1], env)? {
            Some(address) => address,
            None => {
                self.state_value(&arguments[1], &mut Env::new(env.bindings.clone(), Mode::Open))?
            }
        };
        self.state_at(start, id, &address, &arguments[1].span)
    }

    /// The state with this address in the system `id`, which starts at `start`.
    pub(super) fn state_at(
        &mut self,
        start: Term,
        id: SystemId,
        address: &Value,
        span: &crate::language::syntax::Span,
    ) -> Outcome<Term> {
        let system = self.system(id).clone();
        let found = match (&system.model, address, address.kind()) {
            (Model::Block(block), ..) => self.block_state(block, address)?,
            (Model::Graph(lts, _), &Value::Int(number), _) => {
                lts.states().find(|state| i64::from(state.0) == number)
            }
            (Model::Net(_) | Model::Program(..), _, Some(Kind::Text(text))) => {
                let search = self.deepen([start], |engine, [space]| {
                    let state = space.lts.states().find(|&state| {
                        let term = engine.term_at(space, state);
                        print::state(engine, term) == text.as_str()
                    });
                    Ok((state.is_some() || space.stop.is_none())
                        .then(|| state.map(|state| engine.term_at(space, state))))
                });
                search?.answer?.and_then(|term| self.system_at(term)).map(|(_, state)| state)
            }
            _ => None,
        };
        match found {
            Some(state) => Ok(self.terms.make(Node::At(id, state))),
            None => {
                Diagnostic::new(format!("`{}` has no state `{address}`", print::system(self, id)))
                    .at(span)
                    .fail()
            }
        }
    }

    /// Bounds how deeply questions about whole systems can depend on one another.
    pub(super) fn on_whole_systems<T>(
        &mut self,
        work: impl FnOnce(&mut Engine) -> Outcome<T>,
    ) -> Outcome<T> {
        if self.statement.nested_systems >= MAX_NESTED_SYSTEMS {
            return Err(Limit::Fixed {
                max: MAX_NESTED_SYSTEMS,
                unit: "nested operators on whole systems",
            }
            .into());
        }
        self.statement.nested_systems += 1;
        let result = work(self);
        self.statement.nested_systems -= 1;
        result
    }

    pub fn once(
        &mut self,
        recipe: Recipe,
        build: impl FnOnce(&mut Engine) -> Outcome<Term>,
    ) -> Outcome<Term> {
        if let Some(&term) = self.cache.systems.built.get(&recipe) {
            return Ok(term);
        }
        let term = build(self)?;
        self.cache.systems.built.insert(recipe, term);
        Ok(term)
    }

    pub(super) fn whole_system(
        &mut self,
        builtin: Builtin,
        arguments: &[Expr],
        env: &mut Env,
    ) -> Outcome<Term> {
        if builtin == Builtin::Import {
            return self.import(arguments, env);
        }
        let term = self.process(&arguments[0], env)?;
        let start = self.normal(term).map_err(|fault| fault.or_at(&arguments[0].span))?;
        match builtin {
            Builtin::Minimize => {
                let relation = minimizing_relation(&arguments[1])?;
                self.once(Recipe::Minimize(start, relation), |engine| {
                    engine.minimize(start, relation)
                })
            }
            Builtin::Determinize => {
                self.once(Recipe::Determinize(start), |engine| engine.determinize(start))
            }
            Builtin::Graph => self.once(Recipe::Graph(term), |engine| engine.graph(term)),
            Builtin::After => {
                let trace = self.trace(&arguments[1], env)?;
                self.after(start, &trace)
            }
            Builtin::At => self.at(start, arguments, env),
            _ => self.run_program(builtin, start, arguments, env),
        }
    }

    fn minimize(&mut self, start: Term, relation: Relation) -> Outcome<Term> {
        let space = self.whole_up_to(start, relation)?;
        let reduced = equivalence::minimize(&space.lts, relation, &self.budget)?;
        let name =
            format!("minimize({}, {})", print::exact(self, start, NAME_LIMIT), relation.name());
        let describe = move |engine: &mut Engine, state: State| {
            Content::State(engine.term_at(&space, reduced.representative[state.index()]))
        };
        Ok(self.derived_system(start, name, reduced.lts, Rc::new(describe)))
    }

    fn determinize(&mut self, start: Term) -> Outcome<Term> {
        let space = self.whole(start)?;
        let (lts, subsets) = equivalence::determinize(&space.lts, &self.budget)?;
        let name = format!("determinize({})", print::exact(self, start, NAME_LIMIT));
        let describe = move |engine: &mut Engine, state: State| {
            let members = subsets[state.index()].iter();
            Content::States(members.map(|&member| engine.term_at(&space, member)).collect())
        };
        Ok(self.derived_system(start, name, lts, Rc::new(describe)))
    }

    fn derived_system(&mut self, from: Term, name: String, lts: Lts, describe: Describe) -> Term {
        let is_automaton = self.system_at(from).is_some_and(|(system, _)| system.is_automaton);
        self.add_system(name, Model::Graph(Rc::new(lts), describe), is_automaton)
    }
}

fn minimizing_relation(argument: &Expr) -> Outcome<Relation> {
    let name = argument.as_name().map_or("", Name::as_str);
    Relation::equivalence_named(name)
        .filter(|&relation| equivalence::can_minimize(relation))
        .ok_or_else(|| {
            let names: Vec<&str> = Relation::all()
                .filter(|&relation| equivalence::can_minimize(relation))
                .map(Relation::name)
                .collect();
            let help = match closest(name, names.iter().copied()) {
                Some(other) => format!("did you mean `{other}`?"),
                None => format!("choose from {}", names.join(", ")),
            };
            Diagnostic::new(format!("`minimize` has no relation `{}`", argument.span.text()))
                .at(&argument.span)
                .help(help)
                .into()
        })
}
