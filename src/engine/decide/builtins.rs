//! What expressions ask about whole systems: claims, figures, and systems that are made of others.

use std::rc::Rc;

use crate::base::budget::Limit;
use crate::engine::eval::SystemQuestion;
use crate::engine::print::{self, Content};
use crate::engine::process::Term;
use crate::engine::semantics::systems::{Describe, NAME_LIMIT};
use crate::engine::{Builtin, Decider, Env, Explorer, Model};
use crate::language::data::{Kind, Value};
use crate::language::syntax::{Diagnostic, Expr, Name, Outcome, closest};
use crate::systems::equivalence::{self, Relation, can_minimize};
use crate::systems::lts::{Lts, State};

const MAX_NESTED_SYSTEMS: usize = 500;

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

impl Decider<'_> {
    /// What an expression asks. The depth to which such questions depend on one another is bounded.
    pub fn answer(&mut self, question: SystemQuestion, env: &mut Env) -> Outcome<Value> {
        if self.decisions.open_questions >= MAX_NESTED_SYSTEMS {
            let unit = "nested operators on whole systems";
            return Err(Limit::Fixed { max: MAX_NESTED_SYSTEMS, unit }.into());
        }
        self.decisions.open_questions += 1;
        let answer = match question {
            SystemQuestion::Claim(claim) => self.claim(claim, env).map(Value::Bool),
            SystemQuestion::Builtin(builtin, arguments) => self.builtin(builtin, arguments, env),
        };
        self.decisions.open_questions -= 1;
        answer
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &[Expr], env: &mut Env) -> Outcome<Value> {
        use Builtin::*;
        match builtin {
            Has(_) | Regular | HasTrace | Accepts => {
                self.property(builtin, arguments, env).map(Value::Bool)
            }
            Net(property) => self.net_property(property, &arguments[0], env).map(Value::Bool),
            States | Transitions | Actions => self.figure(builtin, &arguments[0], env),
            _ => self.whole_system(builtin, arguments, env).map(Value::Process),
        }
    }

    pub(super) fn once(
        &mut self,
        recipe: Recipe,
        build: impl FnOnce(&mut Decider) -> Outcome<Term>,
    ) -> Outcome<Term> {
        if let Some(&term) = self.decisions.built.get(&recipe) {
            return Ok(term);
        }
        let term = build(self)?;
        self.decisions.built.insert(recipe, term);
        Ok(term)
    }

    fn whole_system(
        &mut self,
        builtin: Builtin,
        arguments: &[Expr],
        env: &mut Env,
    ) -> Outcome<Term> {
        if builtin == Builtin::Import {
            return self.semantics().import(arguments, env);
        }
        let term = self.evaluator().process(&arguments[0], env)?;
        let start =
            self.semantics().normal(term).map_err(|fault| fault.or_at(&arguments[0].span))?;
        match builtin {
            Builtin::Minimize => {
                let relation = minimizing_relation(&arguments[1])?;
                self.once(Recipe::Minimize(start, relation), |it| it.minimize(start, relation))
            }
            Builtin::Determinize => {
                self.once(Recipe::Determinize(start), |it| it.determinize(start))
            }
            Builtin::Graph => self.once(Recipe::Graph(term), |it| it.explorer().graph(term)),
            Builtin::After => {
                let trace = self.evaluator().trace(&arguments[1], env)?;
                self.semantics().after(start, &trace)
            }
            Builtin::At => self.explorer().at(start, arguments, env),
            _ => self.run_program(builtin, start, arguments, env),
        }
    }

    fn minimize(&mut self, start: Term, relation: Relation) -> Outcome<Term> {
        let space = self.explorer().whole_up_to(start, relation)?;
        let reduced = equivalence::minimize(&space.lts, relation, &self.budget)?;
        let name =
            format!("minimize({}, {})", print::exact(self, start, NAME_LIMIT), relation.name());
        let describe = move |explorer: &mut Explorer, state: State| {
            Content::State(explorer.term_at(&space, reduced.representative[state.index()]))
        };
        Ok(self.derived_system(start, name, reduced.lts, Rc::new(describe)))
    }

    fn determinize(&mut self, start: Term) -> Outcome<Term> {
        let space = self.explorer().whole(start)?;
        let (lts, subsets) = equivalence::determinize(&space.lts, &self.budget)?;
        let name = format!("determinize({})", print::exact(self, start, NAME_LIMIT));
        let describe = move |explorer: &mut Explorer, state: State| {
            let members = subsets[state.index()].iter();
            Content::States(members.map(|&member| explorer.term_at(&space, member)).collect())
        };
        Ok(self.derived_system(start, name, lts, Rc::new(describe)))
    }

    fn derived_system(&mut self, from: Term, name: String, lts: Lts, describe: Describe) -> Term {
        let is_automaton = self.system_at(from).is_some_and(|(system, _)| system.is_automaton);
        self.add_system(name, Model::Graph(Rc::new(lts), describe), is_automaton)
    }

    fn figure(&mut self, builtin: Builtin, process: &Expr, env: &mut Env) -> Outcome<Value> {
        let state = self.semantics().state_in(process, env)?;
        let lts = self.explorer().whole(state)?.lts;
        Ok(match builtin {
            Builtin::States => Value::Int(lts.state_count() as i64),
            Builtin::Transitions => Value::Int(lts.transition_count() as i64),
            _ => {
                let visible = lts.labels().into_iter().filter(|label| !label.is_tau());
                let actions = visible.map(|label| self.actions.value(label));
                Value::compound(Kind::Set, actions.collect())?
            }
        })
    }
}

fn minimizing_relation(argument: &Expr) -> Outcome<Relation> {
    let name = argument.as_name().map_or("", Name::as_str);
    if let Some(relation) = Relation::equivalence_named(name).filter(|&it| can_minimize(it)) {
        return Ok(relation);
    }
    let names = Vec::from_iter(Relation::all().filter(|&it| can_minimize(it)).map(Relation::name));
    let help = match closest(name, names.iter().copied()) {
        Some(other) => format!("did you mean `{other}`?"),
        None => format!("choose from {}", names.join(", ")),
    };
    let message = format!("`minimize` has no relation `{}`", argument.span.text());
    Diagnostic::new(message).at(&argument.span).help(help).fail()
}
