//! The transition systems of a program, built as far as they are asked for.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::control::{Controls, FINISHED};
use super::machine::Machine;
use super::{Action, Effect, Program, Routine};
use crate::base::budget::{Budget, Limit};
use crate::systems::lts::{Edge, Label, Rows, State};

/// Up to so many edges are compared with each other to see whether one comes twice.
const FEW_EDGES: usize = 16;

/// A flow of control, a machine, or the two together. State 0 is initial.
///
/// Each constructor takes a function that gives the label for the text of a statement or test.
/// An error is a sentence for the user.
#[derive(Clone)]
pub struct Execution {
    program: Arc<Program>,
    /// With the routine that is run.
    flow: Option<(Controls, usize)>,
    machine: Option<Machine>,
    /// By action.
    labels: Vec<Label>,
    /// A row is a control, then a storage.
    rows: Rows,
}

impl Execution {
    /// Abstract execution: both outcomes of every test are possible.
    pub fn control_flow(program: Arc<Program>, label: impl FnMut(&str) -> Label) -> Execution {
        let main = program.routines.len() - 1;
        Execution::new(program, Some(main), None, label)
    }

    /// The abstract execution of one procedure, named in any letter case.
    pub fn procedure(
        program: Arc<Program>,
        name: &str,
        label: impl FnMut(&str) -> Label,
    ) -> Result<Execution, String> {
        let procedures = &program.routines[..program.routines.len() - 1];
        let is_named = |routine: &Routine| routine.name.to_lowercase() == name.to_lowercase();
        let Some(routine) = procedures.iter().position(is_named) else {
            let names: Vec<_> =
                procedures.iter().map(|routine| format!("`{}`", routine.name)).collect();
            let known = if names.is_empty() { "none".into() } else { names.join(", ") };
            return Err(format!("the program has no procedure `{name}`; it has {known}"));
        };
        if program.is_idle[procedures[routine].start] {
            return Err(format!(
                "the procedure `{name}` does nothing, and a process needs at least one step"
            ));
        }
        Ok(Execution::new(program, Some(routine), None, label))
    }

    pub fn on_machine(
        program: Arc<Program>,
        maxint: i64,
        label: impl FnMut(&str) -> Label,
    ) -> Result<Execution, String> {
        let (machine, main) = (Machine::new(program.clone(), maxint)?, program.routines.len() - 1);
        Ok(Execution::new(program, Some(main), Some(machine), label))
    }

    /// The machine alone: it offers every action of the program that its storage allows, but for
    /// `tau`, and never terminates.
    pub fn machine(
        program: Arc<Program>,
        maxint: i64,
        label: impl FnMut(&str) -> Label,
    ) -> Result<Execution, String> {
        let machine = Machine::new(program.clone(), maxint)?;
        Ok(Execution::new(program, None, Some(machine), label))
    }

    fn new(
        program: Arc<Program>,
        routine: Option<usize>,
        machine: Option<Machine>,
        mut label: impl FnMut(&str) -> Label,
    ) -> Execution {
        let mut row = vec![0; 1 + machine.as_ref().map_or(0, |_| program.variables.len())];
        let flow = routine.map(|routine| {
            let mut controls = Controls::new(program.clone());
            row[0] = controls.entry(program.routines[routine].start) as u64;
            (controls, routine)
        });
        let mut rows = Rows::new(row.len());
        rows.intern(&row);
        let texts = program.actions.iter().map(|action| action.text.as_str());
        let labels =
            texts.map(|text| if text == "tau" { Label::TAU } else { label(text) }).collect();
        Execution { program, flow, machine, labels, rows }
    }

    pub fn is_final(&self, state: State) -> bool {
        self.flow.is_some() && self.rows.get(state)[0] as usize == FINISHED
    }

    /// Replaces `edges` by those of `state`.
    pub fn edges(
        &mut self,
        state: State,
        budget: &Budget,
        edges: &mut Vec<Edge>,
    ) -> Result<(), Limit> {
        edges.clear();
        let mut row = SmallVec::<[u64; 16]>::from_slice(self.rows.get(state));
        for &(action, control) in self.moves(state, budget)?.iter() {
            budget.tick()?;
            row.copy_from_slice(self.rows.get(state));
            row[0] = control as u64;
            let mut reach = |row: &[u64]| {
                edges.push(Edge { label: self.labels[action], target: self.rows.intern(row) })
            };
            match &self.machine {
                Some(machine) => machine.process(action, &mut row, budget, reach)?,
                None => reach(&row),
            }
        }
        let is_repeat = |index: usize| edges[..index].contains(&edges[index]);
        if edges.len() > FEW_EDGES || (1..edges.len()).any(is_repeat) {
            let mut seen = FxHashSet::default();
            edges.retain(|&edge| seen.insert(edge));
        }
        Ok(())
    }

    /// The actions that are asked for, each with the control after it.
    fn moves(&mut self, state: State, budget: &Budget) -> Result<Arc<[(usize, usize)]>, Limit> {
        if let Some((controls, _)) = &mut self.flow {
            return controls.moves(self.rows.get(state)[0] as usize, budget);
        }
        let visible = (0..self.labels.len()).filter(|&action| !self.labels[action].is_tau());
        Ok(visible.map(|action| (action, FINISHED)).collect())
    }

    /// The program counters, then the variables: `3`, `(3, i=0, n=2, f=*)`, `(p0:3 || p1:0, t=1)`.
    pub fn describe(&self, state: State) -> String {
        let row = self.rows.get(state);
        let counters =
            self.flow.as_ref().map(|(controls, home)| controls.describe(row[0] as usize, *home));
        let Some(machine) = &self.machine else { return counters.unwrap_or_default() };
        let parts = Vec::from_iter(counters.into_iter().chain(machine.describe(&row[1..])));
        format!("({})", parts.join(", "))
    }

    /// A sentence for each statement or test that is due but that the machine cannot process.
    pub fn obstacles(&mut self, state: State, budget: &Budget) -> Result<Vec<String>, Limit> {
        let moves = self.moves(state, budget)?;
        let Some(machine) = &self.machine else { return Ok(Vec::new()) };
        let (mut sentences, mut tests) = (Vec::new(), FxHashSet::default());
        for &(action, _) in moves.iter() {
            let Action { text, effect } = &self.program.actions[action];
            // A test and its opposite fail for one reason.
            if matches!(effect, Effect::Test(expression, _) if !tests.insert(*expression)) {
                continue;
            }
            if let Err(obstacle) = machine.apply(action, &mut self.rows.get(state)[1..].to_vec()) {
                let sentence = format!("\"{text}\" {}", machine.explain(obstacle));
                if !sentences.contains(&sentence) {
                    sentences.push(sentence);
                }
            }
        }
        Ok(sentences)
    }
}
