//! `draw`: which states and places a picture shows.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Deed, Reply, Session, deed};
use crate::engine::Env;
use crate::equivalence::{self, Relation};
use crate::evidence::SpaceNames;
use crate::markup::{counted, grouped};
use crate::net::{Bag, Net};
use crate::picture::{Arrow, Diagram, NetTransition, Panel, Picture, Place, StateNode};
use crate::print;
use crate::process::{FxIndexSet, Step, Term};
use crate::syntax::{Expr, ExprKind, Outcome, Parser};

const ARROWS_PER_STATE: usize = 5;
/// Larger systems are drawn side by side without being compared.
const MAX_COMPARED: usize = 20_000;

pub enum Subject {
    Walk,
    One(Expr),
    Two(Relation, Box<[Expr; 2]>),
}

impl Subject {
    pub fn read(parser: &mut Parser) -> Outcome<Subject> {
        if parser.at_statement_end() {
            return Ok(Subject::Walk);
        }
        let first = parser.expression()?;
        Ok(match first.kind {
            ExprKind::Related { relation, operands, within: None } => {
                Subject::Two(relation, operands)
            }
            _ if parser.eat(",") => {
                Subject::Two(Relation::Strong, Box::new([first, parser.expression()?]))
            }
            _ => Subject::One(first),
        })
    }
}

pub fn draw(parser: &mut Parser) -> Outcome<Deed> {
    let subject = Subject::read(parser)?;
    deed(move |session| {
        let picture = session.picture(&subject)?;
        let summary = picture.panels.iter().map(|panel| {
            let size = match &panel.diagram {
                Diagram::System { states, edges } => {
                    [counted(states.len(), "state"), counted(edges.len(), "transition")]
                }
                Diagram::Net { places, transitions } => {
                    [counted(places.len(), "place"), counted(transitions.len(), "transition")]
                }
            };
            text![
                "A picture of ",
                panel.caption.as_str(),
                ": ",
                panel.note.clone().unwrap_or(size.join(", ")),
                "."
            ]
        });
        let reply =
            Reply::saying(summary.chain(picture.note.iter().map(|note| text![note.as_str()])));
        Ok(Reply { picture: Some(picture), ..reply })
    })
}

/// What a panel points out.
#[derive(Default)]
struct Emphasis {
    current: Option<Term>,
    path: Vec<Step>,
    classes: FxHashMap<Term, usize>,
}

fn caption(process: &Expr) -> String {
    let text = process.span.text().split_whitespace().collect::<Vec<&str>>().join(" ");
    if text.chars().count() > 70 { text.chars().take(69).chain(['…']).collect() } else { text }
}

impl Session {
    pub(super) fn picture(&mut self, subject: &Subject) -> Outcome<Picture> {
        let panel = match subject {
            Subject::Two(relation, operands) => return self.comparison(*relation, operands),
            Subject::One(process)
                if process.span.text() != "here" || self.is_users_name("here") =>
            {
                let state = self.engine.state(process)?;
                match self.engine.net_at(state) {
                    Some(net) => self.net_panel(caption(process), &net),
                    None => self.system_panel(caption(process), state, &Emphasis::default())?,
                }
            }
            _ => {
                let walk = self.resume_walk()?;
                let emphasis = Emphasis {
                    current: Some(walk.current()),
                    path: walk.steps(),
                    ..Emphasis::default()
                };
                match self.engine.net_at(walk.current()) {
                    Some(net) => self.net_panel(caption(&walk.start), &net),
                    None => self.system_panel(caption(&walk.start), walk.states[0], &emphasis)?,
                }
            }
        };
        Ok(Picture { panels: vec![panel], note: None })
    }

    fn comparison(&mut self, relation: Relation, operands: &[Expr; 2]) -> Outcome<Picture> {
        let roots = self.engine.sides(operands, None, &mut Env::default())?;
        let spaces = [
            self.engine.explore(roots[0], MAX_COMPARED)?,
            self.engine.explore(roots[1], MAX_COMPARED)?,
        ];
        let ([left, right], budget) =
            (spaces.each_ref().map(|space| &*space.lts), self.engine.budget.clone());
        let (mut emphases, adjective) =
            ([Emphasis::default(), Emphasis::default()], relation.adjective());
        let note = match equivalence::decide(relation, left, right, &budget)? {
            Some(true)
                if super::relations::has_classes(relation)
                    && left.is_complete()
                    && right.is_complete() =>
            {
                for (number, class) in
                    equivalence::related_states(relation, left, right, &budget)?.iter().enumerate()
                {
                    for side in [0, 1] {
                        emphases[side].classes.extend(
                            class[side]
                                .iter()
                                .map(|&state| (self.engine.term_at(&spaces[side], state), number)),
                        );
                    }
                }
                format!("The two are {adjective}. States of one colour are related.")
            }
            Some(true) => format!("The two are {adjective}."),
            Some(false) => {
                let names = &mut SpaceNames { engine: &mut self.engine, spaces: spaces.each_ref() };
                for (side, path) in
                    equivalence::explain(relation, [left, right], false, names, &budget)?
                        .paths
                        .iter()
                        .enumerate()
                {
                    emphases[side].path = path
                        .iter()
                        .map(|edge| Step {
                            label: edge.label,
                            target: self.engine.term_at(&spaces[side], edge.target),
                        })
                        .collect();
                }
                format!("The two are not {adjective}. The marked steps lead to the difference.")
            }
            None => "The two are too large to be compared in a picture.".to_string(),
        };
        let panels = [0, 1]
            .into_iter()
            .map(|side| self.system_panel(caption(&operands[side]), roots[side], &emphases[side]));
        Ok(Picture { panels: panels.collect::<Outcome<_>>()?, note: Some(note) })
    }

    /// These states and the nearest after them, `most` in all; and whether that is all there is.
    fn neighbourhood(
        &mut self,
        mut states: FxIndexSet<Term>,
        most: usize,
    ) -> Outcome<(FxIndexSet<Term>, bool)> {
        let (mut index, mut is_whole) = (0, true);
        while let Some(&state) = states.get_index(index) {
            for step in self.engine.steps(state)? {
                if states.len() < most {
                    states.insert(step.target);
                }
                is_whole &= states.contains(&step.target);
            }
            index += 1;
        }
        Ok((states, is_whole))
    }

    fn system_panel(&mut self, caption: String, root: Term, emphasis: &Emphasis) -> Outcome<Panel> {
        let visited =
            Vec::from_iter([root].into_iter().chain(emphasis.path.iter().map(|step| step.target)));
        let (mut shown, mut is_whole) =
            self.neighbourhood(FxIndexSet::from_iter([root]), self.settings.max_drawn)?;
        let centre =
            if is_whole || visited.len() == 1 { "the start" } else { "the end of the path" };
        if !is_whole {
            let most = self.settings.max_nearby;
            shown = self
                .neighbourhood(visited.iter().rev().take(most / 2 + 1).copied().collect(), most)?
                .0;
        }
        let marked: FxHashSet<(Term, Step)> =
            visited.iter().copied().zip(emphasis.path.iter().copied()).collect();
        let (mut states, mut edges, most) = (
            Vec::new(),
            Vec::new(),
            shown.len().max(self.settings.max_drawn / 2) * ARROWS_PER_STATE,
        );
        for (source, &state) in shown.iter().enumerate() {
            let (steps, before, terminating) =
                (self.engine.steps(state)?, edges.len(), self.engine.is_final(state));
            for &step in &steps {
                let marked = marked.contains(&(state, step));
                if let Some(target) =
                    shown.get_index_of(&step.target).filter(|_| marked || edges.len() < most)
                {
                    let label = self.engine.actions.labels.text(step.label).to_string();
                    edges.push(Arrow {
                        source,
                        target,
                        label,
                        silent: step.label.is_tau(),
                        marked,
                    });
                }
            }
            let goes_on = edges.len() - before < steps.len();
            is_whole &= !goes_on;
            states.push(StateNode {
                name: print::state(&mut self.engine, state),
                initial: state == root,
                terminating,
                deadlock: steps.is_empty() && !terminating,
                current: emphasis.current == Some(state),
                goes_on,
                class: emphasis.classes.get(&state).copied(),
            });
        }
        let note = (!is_whole).then(|| {
            format!(
                "only the {} around {centre}; it goes on in grey",
                counted(states.len(), "state")
            )
        });
        Ok(Panel { caption, note, diagram: Diagram::System { states, edges } })
    }

    /// A large net is shown from its tokens outwards.
    fn net_panel(&self, caption: String, net: &Net) -> Panel {
        let most = self.settings.max_drawn;
        let places_of = |bag: &Bag| Vec::from_iter(bag.entries().iter().map(|&(place, _)| place));
        let ends = |index: usize| {
            [
                places_of(&net.transitions()[index].inputs),
                places_of(&net.transitions()[index].outputs),
            ]
            .concat()
        };
        let mut shown: FxIndexSet<usize> = match net.places().len() <= most {
            true => (0..net.places().len()).collect(),
            false => places_of(net.initial()).into_iter().chain([0]).take(1).collect(),
        };
        let mut boxes = FxIndexSet::default();
        loop {
            let known = boxes.len();
            for index in 0..net.transitions().len() {
                let ends = ends(index);
                let new = ends.iter().filter(|place| !shown.contains(*place)).count();
                if (new < ends.len() || ends.is_empty())
                    && shown.len() + new <= most
                    && boxes.len() < most
                {
                    shown.extend(ends);
                    boxes.insert(index);
                }
            }
            if boxes.len() == known {
                break;
            }
        }
        let cut: FxHashSet<usize> = (0..net.transitions().len())
            .filter(|index| !boxes.contains(index))
            .flat_map(ends)
            .collect();
        let tokens: FxHashMap<usize, u64> = net.initial().entries().iter().copied().collect();
        let place = |&place: &usize| Place {
            name: net.places()[place].clone(),
            tokens: tokens.get(&place).copied().unwrap_or(0),
            goes_on: cut.contains(&place),
        };
        let arcs = |bag: &Bag| {
            Vec::from_iter(
                bag.entries()
                    .iter()
                    .filter_map(|(place, weight)| Some((shown.get_index_of(place)?, *weight))),
            )
        };
        let transitions =
            boxes.iter().map(|&index| &net.transitions()[index]).map(|transition| NetTransition {
                label: self.engine.actions.labels.text(transition.label).to_string(),
                silent: transition.label.is_tau(),
                inputs: arcs(&transition.inputs),
                outputs: arcs(&transition.outputs),
            });
        let is_partial = shown.len() < net.places().len() || boxes.len() < net.transitions().len();
        let note = is_partial.then(|| {
            format!(
                "only {} of {} places and {} of {} transitions",
                shown.len(),
                grouped(net.places().len()),
                boxes.len(),
                grouped(net.transitions().len())
            )
        });
        Panel {
            caption,
            note,
            diagram: Diagram::Net {
                places: shown.iter().map(place).collect(),
                transitions: transitions.collect(),
            },
        }
    }
}
