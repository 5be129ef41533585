//! Finds likely modelling slips, from the actions that the components of a network can do.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::budget::deeper;
use crate::engine::Engine;
use crate::engine::print::{self, Event};
use crate::engine::process::{FxIndexSet, Gamma, Node, Operator, Relabelling, Term};
use crate::language::data::ActionSet;
use crate::language::syntax::{Fault, Name, Outcome};
use crate::session::answer::slips::Slip;
use crate::systems::lts::{Frontier, Label};

/// A component with more states than this is not looked into, and then nothing is said.
const COMPONENT_STATES: usize = 5_000;
const MAX_COMPONENTS: usize = 200;
const MAX_SLIPS: usize = 6;
const MAX_ABSENT: usize = 8;

/// What a part of a network can do if its environment lets it.
#[derive(Default)]
struct Alphabet {
    labels: FxIndexSet<Label>,
    /// The actions that have a partner in another component.
    paired: BTreeSet<Name>,
    /// For an action, one of another component that it has a rule with, each with sample data.
    near_misses: BTreeMap<Name, [Label; 2]>,
    /// The functions under which the components run.
    functions: FxIndexSet<Gamma>,
}

struct Survey<'a> {
    engine: &'a mut Engine,
    slips: Vec<Slip>,
    components: usize,
}

/// A limit or an error on the way just ends the search.
pub fn slips(engine: &mut Engine, state: Term) -> Vec<Slip> {
    let mut survey = Survey { engine, slips: Vec::new(), components: 0 };
    if matches!(survey.engine.terms.node(state), Node::Unary(Operator::Relabel(_), _)) {
        let _ = survey.alphabet(state);
    }
    survey.slips.truncate(MAX_SLIPS);
    survey.slips
}

pub(super) fn partner_names(engine: &mut Engine, gamma: Gamma, label: Label) -> Outcome<Vec<Name>> {
    let partners = engine.semantics().partners(gamma, label)?;
    let exact = partners.exact.iter().map(|&partner| engine.actions.name(partner));
    Ok(exact.chain(partners.names.iter().copied()).collect())
}

impl Survey<'_> {
    /// `None` if it is not known in full.
    fn alphabet(&mut self, term: Term) -> Outcome<Option<Alphabet>> {
        match self.engine.terms.node(term) {
            Node::Binary(Operator::Merge(gamma), x, y) => {
                let Some(left) = deeper(|| self.alphabet(x))? else { return Ok(None) };
                let Some(right) = deeper(|| self.alphabet(y))? else { return Ok(None) };
                self.joint_alphabet(gamma, left, right).map(Some)
            }
            Node::Unary(Operator::Relabel(id), x) => {
                let Some(mut alphabet) = deeper(|| self.alphabet(x))? else { return Ok(None) };
                let relabelling = self.engine.terms.relabelling(id).clone();
                if let Relabelling::Encap(set) | Relabelling::Hide(set) = &*relabelling {
                    self.note_absent(set, id.kind.word(), &alphabet);
                }
                if let Relabelling::Encap(set) = &*relabelling {
                    self.note_unpaired(set, &alphabet)?;
                }
                let image = |&label: &Label| relabelling.image(label, &mut self.engine.actions);
                alphabet.labels = alphabet.labels.iter().filter_map(image).collect();
                Ok(Some(alphabet))
            }
            _ => {
                self.components += 1;
                if self.components > MAX_COMPONENTS {
                    return Ok(None);
                }
                let lts = match self.engine.explorer().explore(term, COMPONENT_STATES) {
                    Err(Fault::Error(_)) => return self.alphabet_before_faults(term),
                    space => space?.lts,
                };
                let labels = lts.labels().into_iter().collect();
                Ok(lts.is_complete().then(|| Alphabet { labels, ..Alphabet::default() }))
            }
        }
    }

    /// On its own, a component may come to a fault that its network never lets it reach.
    fn alphabet_before_faults(&mut self, start: Term) -> Outcome<Option<Alphabet>> {
        self.engine.note(Event::SkippedFault);
        let (mut states, mut alphabet) = (Frontier::<Term>::new([start]), Alphabet::default());
        while let Some((_, state)) = states.visit() {
            let steps = match self.engine.semantics().steps(state) {
                Err(Fault::Error(_)) => continue,
                steps => steps?,
            };
            for step in steps.iter() {
                alphabet.labels.insert(step.label);
                states.add(step.target);
            }
            if states.count() > COMPONENT_STATES {
                return Ok(None);
            }
        }
        Ok(Some(alphabet))
    }

    fn joint_alphabet(
        &mut self,
        gamma: Gamma,
        mut left: Alphabet,
        right: Alphabet,
    ) -> Outcome<Alphabet> {
        let engine = &mut *self.engine;
        let ours = Vec::from_iter(left.labels.iter().copied());
        let theirs = Vec::from_iter(right.labels);
        for (i, j, result) in engine.semantics().communications(gamma, &ours, &theirs)? {
            left.paired.extend([ours[i], theirs[j]].map(|label| engine.actions.name(label)));
            left.labels.insert(result);
        }
        let [our_samples, their_samples] = [&ours, &theirs].map(|labels| {
            let named = labels.iter().rev().map(|&label| (engine.actions.name(label), label));
            BTreeMap::from_iter(named)
        });
        for (&name, &label) in &our_samples {
            for other in partner_names(engine, gamma, label)? {
                if let Some(&partner) = their_samples.get(&other) {
                    left.near_misses.extend([(name, [label, partner]), (other, [partner, label])]);
                }
            }
        }
        left.labels.extend(theirs);
        left.paired.extend(right.paired);
        left.near_misses.extend(right.near_misses);
        left.functions.extend(right.functions.into_iter().chain([gamma]));
        Ok(left)
    }

    fn note_absent(&mut self, set: &ActionSet, operator: &'static str, alphabet: &Alphabet) {
        let mut name = |&label: &Label| self.engine.actions.name(label);
        let present: BTreeSet<Name> = alphabet.labels.iter().map(&mut name).collect();
        // A set that lists data is usually generous on purpose, so only whole names are missed.
        let listed: BTreeSet<Name> =
            set.names.iter().copied().chain(set.exact.iter().map(name)).collect();
        let absent = listed.difference(&present).take(MAX_ABSENT);
        let actions = Vec::from_iter(absent.clone().map(Name::to_string));
        if absent.into_iter().any(|&action| !self.engine.store().is_private(action)) {
            self.slips.push(Slip::Absent { operator, actions });
        } else if !actions.is_empty() {
            // The user cannot mend a module's own actions.
            self.engine.note(Event::Abbreviated);
        }
    }

    fn note_unpaired(&mut self, set: &ActionSet, alphabet: &Alphabet) -> Outcome<()> {
        let engine = &mut *self.engine;
        let mut told = alphabet.paired.clone();
        for &label in alphabet.labels.iter().filter(|_| !alphabet.functions.is_empty()) {
            let name = engine.actions.name(label);
            if label.is_tau() || !set.covers(label, &mut engine.actions) || !told.insert(name) {
                continue;
            }
            let mut wanted = Vec::new();
            for &gamma in &alphabet.functions {
                wanted.extend(partner_names(engine, gamma, label)?);
            }
            let action = name.to_string();
            self.slips.push(match (alphabet.near_misses.get(&name), wanted.first()) {
                (Some(&pair), _) => {
                    told.insert(engine.actions.name(pair[1]));
                    let [own, partner] = pair.map(|label| print::action(engine, label));
                    Slip::DataDisagree { action, own, partner }
                }
                (None, Some(partner)) => {
                    Slip::PartnerAbsent { action, partner: partner.to_string() }
                }
                (None, None) => Slip::NoRule { action },
            });
        }
        Ok(())
    }
}
