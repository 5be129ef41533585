//! Follows the components of a network from step to step, so that each keeps its name.

use std::rc::Rc;

use rpds::{HashTrieSet, Vector};

use super::named;
use crate::base::budget::deeper;
use crate::engine::process::{Node, Operator, Step, Term};
use crate::engine::{Engine, Premise, print};
use crate::language::syntax::Outcome;
use crate::session::answer::NamedState;
use crate::session::answer::paths::{Actor, Mover, PathStep, Telling};
use crate::session::answer::walks::Component;

/// A network with a state that is longer than this is told by its changes.
const SHORT_STATE: usize = 44;

/// It is cheap to copy, so a walk keeps one for each step.
#[derive(Clone)]
pub struct TrackedState {
    pub state: Term,
    roster: Rc<Roster>,
}

#[derive(Clone)]
struct Roster {
    /// Of all components so far.
    names: Vector<String>,
    taken: HashTrieSet<String>,
    /// For each component of the state, its place among the names.
    places: Vec<usize>,
    /// Whether a component is a module's own, whose full name is clutter.
    has_private: bool,
}

impl Roster {
    fn admit(&mut self, name: String) {
        let is_taken = self.taken.contains(&name);
        let name = if is_taken { format!("{name} #{}", self.names.len() + 1) } else { name };
        self.taken.insert_mut(name.clone());
        self.names.push_back_mut(name);
    }
}

/// A step of the component at this position in the state.
struct ComponentStep {
    position: usize,
    premise: Premise,
}

impl TrackedState {
    pub fn at(engine: &mut Engine, state: Term) -> TrackedState {
        let components = print::components(&engine.terms, state);
        let names = print::labels(engine, &components);
        let is_private = |&part: &Term| print::title(engine, part).is_some_and(|it| it.is_private);
        let has_private = components.iter().any(is_private);
        let roster = Roster {
            places: (0..names.len()).collect(),
            taken: names.iter().cloned().collect(),
            names: names.into_iter().collect(),
            has_private,
        };
        TrackedState { state, roster: Rc::new(roster) }
    }

    pub fn names(&self) -> &Vector<String> {
        &self.roster.names
    }

    pub fn is_network(&self) -> bool {
        self.names().len() > 1
    }

    pub fn name(&self, position: usize) -> &str {
        self.roster.places.get(position).map_or("", |&place| &self.names()[place])
    }

    pub fn components(&self, engine: &mut Engine) -> Vec<Component> {
        let terms = print::components(&engine.terms, self.state);
        let component = |(position, term): (usize, Term)| Component {
            name: self.name(position).to_string(),
            state: print::local(engine, term),
        };
        terms.into_iter().enumerate().filter(|_| self.is_network()).map(component).collect()
    }

    /// A component that terminates leaves, and one that becomes a network gives way to its parts.
    pub fn take(&mut self, engine: &mut Engine, step: Step) -> Outcome<()> {
        engine.budget.tick()?;
        if print::components(&engine.terms, step.target).len() != self.roster.places.len() {
            for ComponentStep { position, premise } in self.parts(engine, step)?.into_iter().rev() {
                let heirs = print::components(&engine.terms, premise.step.target);
                if heirs.len() != 1 && position < self.roster.places.len() {
                    let roster = Rc::make_mut(&mut self.roster);
                    let first = roster.names.len();
                    print::labels(engine, &heirs).into_iter().for_each(|name| roster.admit(name));
                    roster.places.splice(position..=position, first..roster.names.len());
                }
            }
        }
        self.state = step.target;
        Ok(())
    }

    fn parts(&self, engine: &mut Engine, step: Step) -> Outcome<Vec<ComponentStep>> {
        let mut found = Vec::new();
        let mut pending =
            vec![ComponentStep { position: 0, premise: Premise { source: self.state, step } }];
        while let Some(part) = pending.pop() {
            let ComponentStep { position, premise: Premise { source, step } } = part;
            if !print::is_network(&engine.terms, source) {
                found.push(part);
                continue;
            }
            let Some(inference) = engine.semantics().inference(source, step)? else {
                continue;
            };
            for (index, &premise) in inference.premises.iter().enumerate().rev() {
                let skipped = match engine.terms.node(source) {
                    Node::Binary(Operator::Merge(_), left, _) if inference.operand(index) == 1 => {
                        print::components(&engine.terms, left).len()
                    }
                    _ => 0,
                };
                pending.push(ComponentStep { position: position + skipped, premise });
            }
        }
        Ok(found)
    }

    /// What a step of the present state does.
    pub fn tell(&self, engine: &mut Engine, number: usize, step: Step) -> Outcome<PathStep> {
        let mut movers = Vec::new();
        let parts = if self.is_network() { self.parts(engine, step)? } else { Vec::new() };
        for ComponentStep { position, premise } in parts {
            let actor = innermost(engine, premise)?;
            movers.push(Mover {
                component: self.roster.places.get(position).copied().unwrap_or_default(),
                name: self.name(position).to_string(),
                action: print::action(engine, premise.step.label),
                to: print::local(engine, premise.step.target),
                actor: Actor {
                    state: print::state(engine, actor.source),
                    action: print::action(engine, actor.step.label),
                },
            });
        }
        Ok(PathStep {
            number,
            action: print::action(engine, step.label),
            hidden: hidden(engine, Premise { source: self.state, step })?,
            target: named(engine, step.target),
            movers,
        })
    }

    pub fn telling<'a>(&self, mut states: impl Iterator<Item = &'a NamedState>) -> Telling {
        let is_long = |state: &NamedState| state.name.chars().count() > SHORT_STATE;
        if self.is_network() && (self.roster.has_private || states.any(is_long)) {
            Telling::Changes
        } else {
            Telling::States
        }
    }
}

fn first_premise(engine: &mut Engine, conclusion: Premise) -> Outcome<Option<Premise>> {
    let inference = engine.semantics().inference(conclusion.source, conclusion.step)?;
    Ok(inference.and_then(|it| it.premises.first().copied()))
}

fn innermost(engine: &mut Engine, premise: Premise) -> Outcome<Premise> {
    if !matches!(engine.terms.node(premise.source), Node::Unary(Operator::Relabel(_), _)) {
        return Ok(premise);
    }
    match first_premise(engine, premise)? {
        Some(inner) => deeper(|| innermost(engine, inner)),
        None => Ok(premise),
    }
}

/// The action that a silent step was before it was hidden.
fn hidden(engine: &mut Engine, mut conclusion: Premise) -> Outcome<Option<String>> {
    while conclusion.step.label.is_tau() {
        let Some(premise) = first_premise(engine, conclusion)? else { return Ok(None) };
        if !premise.step.label.is_tau() {
            return Ok(Some(print::action(engine, premise.step.label)));
        }
        conclusion = premise;
    }
    Ok(None)
}
