//! Reasons and strategies against the definitions.

use std::collections::{BTreeMap, BTreeSet};

use super::*;
use crate::systems::logic::graph::Wording;
use crate::systems::logic::{
    Evaluation, Gate, Graph, Ground, Place, Play, Reason, Solution, reason, reason_lazily,
};
use crate::systems::lts::Frontier;

pub struct Judge<'a> {
    lts: &'a Lts,
    graph: &'a Graph<'a, Action>,
    /// Of every subformula, by its address.
    meanings: BTreeMap<*const Formula<Action>, States>,
    pub verdict: bool,
    seen: &'a mut BTreeMap<&'static str, usize>,
}

impl<'a> Judge<'a> {
    /// For the verdict in the initial state. `seen` counts the kinds of ground.
    pub fn of(
        lts: &'a Lts,
        formula: &Formula<Action>,
        graph: &'a Graph<'a, Action>,
        seen: &'a mut BTreeMap<&'static str, usize>,
    ) -> Self {
        let verdict = meaning(lts, formula, &[]) & 1 == 1;
        let mut judge = Judge { lts, graph, meanings: BTreeMap::new(), verdict, seen };
        judge.learn(formula, &[]);
        judge
    }

    fn learn(&mut self, formula: &Formula<Action>, scope: &[States]) {
        let own = meaning(self.lts, formula, scope);
        self.meanings.insert(formula, own);
        match formula {
            Formula::Mu(_, body) | Formula::Nu(_, body) => {
                self.learn(body, &[scope, &[own]].concat())
            }
            Formula::And(parts) | Formula::Or(parts) => {
                parts.iter().for_each(|it| self.learn(it, scope))
            }
            Formula::Not(body)
            | Formula::Shown(_, body)
            | Formula::Diamond(_, body)
            | Formula::Box(_, body) => self.learn(body, scope),
            _ => {}
        }
    }

    fn meaning_of(&self, wording: usize) -> States {
        match self.graph.wordings[wording] {
            Wording::Constant(value) => {
                if value {
                    !0
                } else {
                    0
                }
            }
            Wording::Whole(formula) => self.meanings[&std::ptr::from_ref(formula)],
            Wording::Rest { paths, is_diamond: true, then } => {
                before(self.lts, paths, self.meaning_of(then))
            }
            Wording::Rest { paths, then, .. } => !before(self.lts, paths, !self.meaning_of(then)),
        }
    }

    /// `way` has the states from the start to the reason above.
    pub fn check(&mut self, reason: &Reason, way: &[State]) {
        let Place { gate, state } = reason.place;
        let way = &self.walked(way, &reason.lead);
        assert_eq!(way.last(), Some(&state));
        let holds = self.meaning_of(self.graph.origins[gate].wording) >> state.0 & 1 == 1;
        assert_eq!(holds, self.verdict == self.graph.is_positive(gate));
        let kind = match &reason.ground {
            Ground::Run(run) => {
                self.check(&run.then, &self.walked(way, &run.edges));
                "run"
            }
            Ground::Parts(cases) => {
                assert_eq!(cases.count, Some(self.graph.gates[gate].children().len()));
                cases.shown.iter().for_each(|case| self.check(case, way));
                "parts"
            }
            Ground::Ends(cases) => {
                let (paths, _) = self.graph.stretch(gate).unwrap();
                let is_end = |end: &State| before(self.lts, paths, 1 << end.0) >> state.0 & 1 == 1;
                assert_eq!(cases.count, Some(self.lts.states().filter(is_end).count()));
                let shown = BTreeSet::from_iter(cases.shown.iter().map(|case| case.place.state));
                assert!(shown.len() == cases.shown.len() && shown.iter().all(is_end));
                for case in &cases.shown {
                    let steps =
                        (0..).zip(&case.lead).map(|(at, it)| (State(at), it.label, State(at + 1)));
                    let line = Lts::from_transitions(case.lead.len() + 1, steps, []);
                    assert_eq!(before(&line, paths, 1 << case.lead.len()) & 1, 1);
                    self.check(case, way);
                }
                "ends"
            }
            Ground::Cycle(cycle) => {
                assert_eq!(way[way.len() - 1 - cycle.steps], state);
                assert_eq!(self.graph.gates[cycle.fixpoint].sign(), Some(!self.verdict));
                "cycle"
            }
            Ground::Constant | Ground::Termination => "leaf",
            Ground::Above => "above",
            Ground::Untold => "untold",
        };
        *self.seen.entry(kind).or_default() += 1;
    }

    fn walked(&self, way: &[State], edges: &[Edge]) -> Vec<State> {
        let mut way = way.to_vec();
        for edge in edges {
            assert!(self.lts.edges(way[way.len() - 1]).contains(edge));
            way.push(edge.target);
        }
        way
    }

    /// Whatever the loser does, the winner is never stuck, and no cycle is the loser's.
    pub fn check_strategy(&self, solution: &dyn Evaluation) {
        let gates = &self.graph.gates;
        let mut places: Frontier<Place> =
            Frontier::new([Place { gate: self.graph.root, state: State(0) }]);
        let mut links = Vec::new();
        while let Some((index, place)) = places.visit() {
            let mut hops = solution.hops(place);
            if let Gate::Done(wanted) = gates[place.gate] {
                assert_eq!(self.lts.is_final(place.state) == wanted, self.verdict);
            } else if gates[place.gate].follows_one(self.verdict) {
                hops.retain(|&hop| Some(hop) == solution.choice(place));
                assert!(!hops.is_empty());
            }
            links.extend(hops.iter().map(|hop| (index, places.add(hop.to))));
        }
        let is_losers = |index: &usize| gates[places[*index].gate].sign() == Some(self.verdict);
        for binder in (0..places.count()).filter(is_losers) {
            let is_inner = |index: usize| {
                gates[places[index].gate].sign().is_none()
                    || places[index].gate >= places[binder].gate
            };
            let mut inner: Frontier<usize> = Frontier::new([binder]);
            while let Some((_, from)) = inner.visit() {
                assert!(!links.contains(&(from, binder)));
                inner.extend(
                    links.iter().filter(|it| it.0 == from && is_inner(it.1)).map(|it| it.1),
                );
            }
        }
    }
}

#[test]
fn every_line_of_a_reason_is_true_and_its_strategy_wins() {
    let mut rng = Rng::with_seed(2);
    let budget = &Budget::default();
    let seen = &mut BTreeMap::new();
    for round in 0..3000 {
        let lts = &random_system(&mut rng);
        let formula = match round % 2 {
            0 => random_formula(&mut rng, 5, &[]),
            _ => alternating_formula(&mut rng),
        };
        let graph = &Graph::of(&formula);
        let mut judge = Judge::of(lts, &formula, graph, seen);
        let verdict = judge.verdict;
        for part in [lts, &explored_part(&mut rng, lts)] {
            let solution = Solution::with_strategy(graph, part, &matches, verdict, budget).unwrap();
            assert!(solution.verdict() == verdict || !part.is_complete());
            if solution.verdict() == verdict {
                judge.check_strategy(&solution);
            }
            if std::ptr::eq(part, lts) {
                judge.check(
                    &reason(graph, &solution, State(0), verdict, budget).unwrap(),
                    &[State(0)],
                );
            }
        }
        if formula.is_bounded() {
            let fits = |_: &OnDemand, action: &Action, label| matches(action, label);
            let found = reason_lazily(graph, &mut OnDemand(lts), State(0), &fits, budget);
            judge.check(&found.unwrap(), &[State(0)]);
        }
    }
    assert!(seen.len() == 7 && seen.values().all(|&count| count > 10), "{seen:?}");
}

#[test]
fn a_path_passes_as_a_reason_just_if_it_fits_the_formula() {
    let mut rng = Rng::with_seed(3);
    let (budget, mut passed) = (&Budget::default(), [0; 2]);
    for _ in 0..1000 {
        let Formula::Diamond(paths, _) = random_formula(&mut rng, 4, &[]) else { continue };
        let actions = Vec::from_iter((0..rng.usize(..4)).map(|_| Label(rng.u32(..3))));
        let steps = (0..).zip(&actions).map(|(at, &label)| (State(at), label, State(at + 1)));
        let line = Lts::from_transitions(actions.len() + 1, steps, []);
        let fits = before(&line, &paths, 1 << actions.len()) & 1 == 1;
        let formula = Formula::Diamond(paths, Box::new(Formula::Done));
        let graph = &Graph::of(&formula);
        let end = graph.gates.iter().position(|gate| matches!(gate, Gate::Done(_))).unwrap();
        let play = |verdict| Play { graph, verdict, actions: &actions, matches: &matches };
        assert_eq!(play(true).leads_to(end, budget), Ok(fits), "{formula:?} {actions:?}");
        // That no path leads to `done` is not shown by one path.
        assert_eq!(play(false).leads_to(end, budget), Ok(false));
        passed[usize::from(fits)] += 1;
    }
    assert!(passed.iter().all(|&count| count > 10), "{passed:?}");
}
