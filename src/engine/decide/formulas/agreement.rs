//! `agree F, G`: two formulas are tried on the same small systems.

use serde::Serialize;

use super::Question;
use crate::engine::{Decider, Env, print};
use crate::language::syntax::{Modal, Outcome, on_one_line};
use crate::systems::logic::Gate;
use crate::systems::logic::samples::{Guide, Letter, Sample, Sampler, side_by_side};
use crate::systems::lts::Label;

const MOST_SYSTEMS: usize = 20_000;
const FEWEST_SYSTEMS: usize = 500;
/// The number of systems times the size of the formulas.
const WORK: usize = 2_000_000;
/// Of a state and the data of a fixpoint, in each system.
const PAIRS_IN_A_SYSTEM: usize = 200;
/// So many systems are evaluated at once.
const BATCH: usize = 500;

#[derive(Debug, Clone, Default, Serialize)]
pub struct Agreement {
    /// As they were typed.
    pub formulas: [String; 2],
    /// The actions of the systems. The last two are the further one and `tau`.
    pub actions: Vec<String>,
    /// The one of them that neither formula names.
    pub further_action: String,
    /// The systems on which both formulas have the same verdict.
    pub tried: usize,
    /// Those on which a formula has no verdict.
    pub undecided: usize,
    /// The smallest system found that satisfies one formula only.
    pub witness: Option<Witness>,
}

/// A system that satisfies one formula only. State 0 is initial.
#[derive(Debug, Clone, Serialize)]
pub struct Witness {
    pub transitions: Vec<(u8, String, u8)>,
    pub finals: Vec<u8>,
    pub satisfies_first: bool,
}

impl Witness {
    /// As a definition of `Witness`.
    pub fn block(&self) -> String {
        let finals = self.finals.iter().map(|state| format!("; final {state}"));
        let steps =
            self.transitions.iter().map(|(from, by, to)| format!("; {from} --{by}--> {to}"));
        format!("lts Witness {{ init 0{} }}", String::from_iter(finals.chain(steps)))
    }
}

/// Formulas, and the actions of the systems that they are tried on.
struct Trial {
    questions: Vec<Question>,
    /// It ends with the further action and τ.
    alphabet: Vec<Label>,
}

impl Decider<'_> {
    pub fn agreement(&mut self, formulas: &[Modal; 2]) -> Outcome<Agreement> {
        let mut trial = self.trial(formulas, Vec::new())?;
        let mut actions = Vec::from_iter(trial.alphabet.iter().map(|&it| print::action(self, it)));
        let further = actions.len() - 2;
        actions[further] = self.actions.labels.text(trial.alphabet[further]).to_string();
        let further_action = actions[further].clone();
        let formulas = formulas.each_ref().map(|it| on_one_line(it.span.text(), |_, _| None));
        let mut found = Agreement { formulas, actions, further_action, ..Agreement::default() };
        for batch in self.samples(&trial)?.chunks(BATCH) {
            let verdicts = self.verdicts(&mut trial, batch)?;
            let is_decided = |at: &usize| verdicts.iter().all(|it| it[*at].is_some());
            let agreeing = (0..batch.len()).filter(is_decided);
            found.undecided += batch.len() - agreeing.clone().count();
            found.tried += agreeing.filter(|&at| verdicts[0][at] == verdicts[1][at]).count();
            if let Some((sample, satisfies_first)) = self.shrunk(&mut trial, batch, verdicts)? {
                let action = |letter: Letter| found.actions[usize::from(letter)].clone();
                let transitions =
                    sample.transitions().map(|it| (it.0, action(it.1), it.2)).collect();
                let finals = sample.finals().collect();
                found.witness = Some(Witness { transitions, finals, satisfies_first });
                break;
            }
        }
        Ok(found)
    }

    /// The formula's verdicts on systems that depend on nothing but the actions: these, and the
    /// formula's own. Formulas that say the same have the same verdicts.
    pub fn verdicts_on_samples(
        &mut self,
        formula: &Modal,
        actions: Vec<Label>,
    ) -> Outcome<(Vec<Label>, Vec<Option<bool>>)> {
        let mut trial = self.trial(std::slice::from_ref(formula), actions)?;
        let sampler = Sampler { letters: trial.alphabet.len() as Letter, may_terminate: true };
        let samples = Vec::from_iter(sampler.mixed(FEWEST_SYSTEMS, &[], &self.budget)?);
        let verdicts = self.verdicts(&mut trial, &samples)?.concat();
        Ok((trial.alphabet, verdicts))
    }

    fn trial(&mut self, formulas: &[Modal], actions: Vec<Label>) -> Outcome<Trial> {
        let question = |formula| Question::of(&mut self.evaluator(), formula, &Env::default());
        let questions: Vec<Question> = formulas.iter().map(question).collect::<Outcome<_>>()?;
        Ok(Trial { alphabet: self.alphabet(&questions, actions)?, questions })
    }

    /// The larger the formulas, the fewer.
    fn samples(&mut self, Trial { questions, alphabet }: &Trial) -> Outcome<Vec<Sample>> {
        let graphs = Vec::from_iter(questions.iter().map(Question::graph));
        let mut guides = Vec::new();
        for (question, graph) in questions.iter().zip(&graphs) {
            let letters = (0..question.expansion.steps.len()).map(|step| {
                self.budget.tick()?;
                let fits = |at: &usize| question.allows(step, alphabet[*at], &self.actions);
                Ok((0..alphabet.len()).filter(fits).map(|at| at as Letter).collect())
            });
            guides.push(Guide { graph, letters: letters.collect::<Outcome<_>>()? });
        }
        let gates = || graphs.iter().flat_map(|graph| &graph.gates);
        let may_terminate = gates().any(|gate| matches!(gate, Gate::Done(_)));
        let count = match questions.iter().all(Question::has_few_instances) {
            true => (WORK / gates().count()).clamp(FEWEST_SYSTEMS, MOST_SYSTEMS),
            false => 2 * FEWEST_SYSTEMS,
        };
        let sampler = Sampler { letters: alphabet.len() as Letter, may_terminate };
        Ok(Vec::from_iter(sampler.mixed(count, &guides, &self.budget)?))
    }

    /// For each formula, in each system.
    fn verdicts(&mut self, trial: &mut Trial, batch: &[Sample]) -> Outcome<Vec<Vec<Option<bool>>>> {
        let lts = side_by_side(batch, &trial.alphabet);
        let pairs = batch.len() * PAIRS_IN_A_SYSTEM;
        let max_states = std::mem::replace(&mut self.budget.max_states, pairs);
        let each = |it: &mut Question| it.verdicts(&mut self.explorer(), &lts, batch.len());
        let verdicts = trial.questions.iter_mut().map(each).collect();
        self.budget.max_states = max_states;
        verdicts
    }

    /// The smallest system of these on which the formulas differ, made as small as will go; and
    /// whether it satisfies the first.
    fn shrunk(
        &mut self,
        trial: &mut Trial,
        batch: &[Sample],
        mut verdicts: Vec<Vec<Option<bool>>>,
    ) -> Outcome<Option<(Sample, bool)>> {
        let (mut batch, mut best) = (batch.to_vec(), None);
        loop {
            let judged = batch.into_iter().zip(verdicts[0].iter().zip(&verdicts[1]));
            let differing = judged.filter_map(|(sample, (&first, &second))| {
                (first? != second?).then_some((sample, first?))
            });
            let Some(smallest) = differing.min_by_key(|it| it.0.size()) else { return Ok(best) };
            batch = smallest.0.smaller();
            batch.retain(|it| it.size() < smallest.0.size());
            best = Some(smallest);
            if batch.is_empty() {
                return Ok(best);
            }
            verdicts = self.verdicts(trial, &batch)?;
        }
    }
}
