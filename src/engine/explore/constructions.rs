//! `graph(p)`: the constructions of chapter 4, with their fresh initial states.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::budget::deeper;
use crate::engine::print;
use crate::engine::process::{DELTA, FxIndexSet, Gamma, Node, Operator, Term};
use crate::engine::semantics::systems::NAME_LIMIT;
use crate::engine::{Explorer, Model};
use crate::language::syntax::{Fault, Outcome};
use crate::systems::lts::{Edge, Frontier, Label, Lts, State};

/// A name that is still unfolding this deep counts as recursive.
const MAX_DEPTH: usize = 2_000;

/// The states of all the operands, kept apart.
#[derive(Default)]
struct Workshop {
    edges: Vec<Vec<Edge>>,
    /// What has taken the place of a final state.
    replaced: FxHashMap<State, State>,
    unfolding: FxIndexSet<Term>,
}

struct Piece {
    initial: State,
    finals: Vec<State>,
}

enum Stop {
    Fault(Fault),
    /// This call is recursive, so the constructions do not apply and it is built by the rules.
    Recursive(Term),
}

impl<T: Into<Fault>> From<T> for Stop {
    fn from(fault: T) -> Stop {
        Stop::Fault(fault.into())
    }
}

impl Workshop {
    fn state(&mut self, edges: Vec<Edge>) -> State {
        self.edges.push(edges);
        State::at(self.edges.len() - 1)
    }

    /// A fresh state that adopts the transitions of these pieces' initial states.
    fn adopting(&mut self, pieces: &[&Piece]) -> State {
        self.state(
            pieces.iter().flat_map(|piece| &self.edges[piece.initial.index()]).copied().collect(),
        )
    }

    fn insert(&mut self, lts: &Lts) -> Piece {
        let offset = self.edges.len();
        let moved = |state: State| State::at(state.index() + offset);
        let edges = |state: State| {
            lts.edges(state)
                .iter()
                .map(|edge| Edge { label: edge.label, target: moved(edge.target) })
                .collect()
        };
        self.edges.extend(lts.states().map(edges));
        Piece { initial: moved(State::INITIAL), finals: lts.finals().map(moved).collect() }
    }

    /// The reachable part of a piece, with each label replaced by its image or blocked.
    fn extract(&self, piece: &Piece, mut image: impl FnMut(Label) -> Option<Label>) -> Lts {
        let mut states = Frontier::new([piece.initial]);
        let mut transitions = Vec::new();
        while let Some((index, state)) = states.visit() {
            for edge in &self.edges[state.index()] {
                let Some(label) = image(edge.label) else { continue };
                let target = self.replaced.get(&edge.target).copied().unwrap_or(edge.target);
                transitions.push((State::at(index), label, State::at(states.add(target))));
            }
        }
        let finals = piece.finals.iter().filter_map(|state| states.index_of(state)).map(State::at);
        Lts::from_transitions(states.count(), transitions, finals)
    }
}

impl Explorer<'_> {
    pub fn graph(&mut self, term: Term) -> Outcome<Term> {
        let mut workshop = Workshop::default();
        let piece = match self.construct(term, &mut workshop) {
            Ok(piece) => piece,
            Err(Stop::Fault(fault)) => return Err(fault),
            Err(Stop::Recursive(_)) => {
                unreachable!("a recursive call is caught where it was first unfolded")
            }
        };
        let name = format!("graph({})", print::exact(self, term, NAME_LIMIT));
        let describe =
            Rc::new(|_: &mut Explorer, state: State| print::Content::Text(state.0.to_string()));
        Ok(self.add_system(
            name,
            Model::Graph(Rc::new(workshop.extract(&piece, Some)), describe),
            false,
        ))
    }

    fn construct(&mut self, term: Term, shop: &mut Workshop) -> Result<Piece, Stop> {
        self.budget.admit(shop.edges.len())?;
        deeper(|| {
            Ok(match self.terms.node(term) {
                Node::Delta => Piece { initial: shop.state(Vec::new()), finals: Vec::new() },
                Node::Act(label) => {
                    let end = shop.state(Vec::new());
                    Piece {
                        initial: shop.state(vec![Edge { label, target: end }]),
                        finals: vec![end],
                    }
                }
                Node::Binary(Operator::Choice, ..) => {
                    let (mut first, mut operands) = (term, Vec::new());
                    while let Node::Binary(Operator::Choice, x, y) = self.terms.node(first) {
                        operands.push(y);
                        first = x;
                    }
                    let pieces = operands
                        .into_iter()
                        .chain([first])
                        .rev()
                        .map(|operand| self.construct(operand, shop));
                    let pieces: Vec<Piece> = pieces.collect::<Result<_, _>>()?;
                    let initial = shop.adopting(&pieces.iter().collect::<Vec<_>>());
                    Piece {
                        initial,
                        finals: pieces.into_iter().flat_map(|piece| piece.finals).collect(),
                    }
                }
                Node::Binary(Operator::Sequence, x, y) => {
                    let (first, then) = (self.construct(x, shop)?, self.construct(y, shop)?);
                    shop.replaced.extend(first.finals.iter().map(|&end| (end, then.initial)));
                    Piece { initial: first.initial, finals: then.finals }
                }
                Node::Binary(Operator::Iteration, x, y) => self.iteration(x, y, shop)?,
                Node::Unary(Operator::Omega, x) => self.iteration(x, DELTA, shop)?,
                Node::Binary(Operator::Merge(gamma), x, y) => {
                    let (left, right) = (self.construct(x, shop)?, self.construct(y, shop)?);
                    let product = self.graph_product(
                        gamma,
                        &shop.extract(&left, Some),
                        &shop.extract(&right, Some),
                    )?;
                    shop.insert(&product)
                }
                Node::Unary(Operator::Relabel(relabelling), x) => {
                    let (piece, relabelling) =
                        (self.construct(x, shop)?, self.terms.relabelling(relabelling).clone());
                    shop.insert(
                        &shop.extract(&piece, |label| relabelling.image(label, &mut self.actions)),
                    )
                }
                Node::Call(_) => self.construct_call(term, shop)?,
                _ => self.by_the_rules(term, shop)?,
            })
        })
    }

    fn iteration(&mut self, body: Term, exit: Term, shop: &mut Workshop) -> Result<Piece, Stop> {
        let (body, exit) = (self.construct(body, shop)?, self.construct(exit, shop)?);
        let initial = shop.adopting(&[&body, &exit]);
        shop.replaced.extend(body.finals.iter().map(|&end| (end, initial)));
        Ok(Piece { initial, finals: exit.finals })
    }

    fn construct_call(&mut self, term: Term, shop: &mut Workshop) -> Result<Piece, Stop> {
        let key_of = |term: Term| {
            if let Node::Call(call) = self.terms.node(term) {
                Some((call, self.terms.key_of(call)))
            } else {
                None
            }
        };
        let Some((call, key)) = key_of(term) else { return self.by_the_rules(term, shop) };
        if shop.unfolding.len() > MAX_DEPTH
            && let Some(&outermost) =
                shop.unfolding.iter().find(|&&outer| key_of(outer).is_some_and(|it| it.1 == key))
        {
            return Err(Stop::Recursive(outermost));
        }
        if !shop.unfolding.insert(term) {
            return Err(Stop::Recursive(term));
        }
        let body = self.semantics().normal(term).and_then(|_| self.semantics().unfold(term, call));
        let is_block = self.is_block(key);
        let piece = body.map_err(Stop::Fault).and_then(|body| {
            if is_block { self.by_the_rules(term, shop) } else { self.construct(body, shop) }
        });
        shop.unfolding.pop();
        match piece {
            Err(Stop::Recursive(culprit)) if culprit == term => self.by_the_rules(term, shop),
            other => other,
        }
    }

    /// For what chapter 4 has no construction for. A system that is a graph already keeps its final states.
    fn by_the_rules(&mut self, term: Term, shop: &mut Workshop) -> Result<Piece, Stop> {
        let (state, operand) = (self.semantics().normal(term)?, self.semantics().operand(term)?);
        let lts = self.whole(state)?.lts;
        let keeps_the_rules =
            lts.finals().all(|end| end != State::INITIAL && lts.edges(end).is_empty());
        Ok(shop.insert(&*if keeps_the_rules { lts } else { self.whole(operand)?.lts }))
    }

    fn graph_product(&mut self, gamma: Gamma, left: &Lts, right: &Lts) -> Outcome<Lts> {
        let labels = |edges: &[Edge]| edges.iter().map(|edge| edge.label).collect::<Vec<Label>>();
        let (product, _) = Lts::product(left, right, &self.budget.clone(), |(x, y), steps| {
            let ours = left.edges(x);
            let theirs = right.edges(y);
            steps.extend(ours.iter().map(|edge| (edge.label, (edge.target, y))));
            steps.extend(theirs.iter().map(|edge| (edge.label, (x, edge.target))));
            for (i, j, label) in
                self.semantics().communications(gamma, &labels(ours), &labels(theirs))?
            {
                steps.push((label, (ours[i].target, theirs[j].target)));
            }
            Outcome::Ok(())
        })?;
        Ok(product)
    }
}
