//! A goal as it stands, with the moves on offer.

use std::rc::Rc;

use super::Narrator;
use crate::engine::algebra::recursion::{Chain, Reasons};
use crate::engine::proofs::{Offer, ProofContext, Proofs, Prover, Proving};
use crate::language::syntax::Outcome;
use crate::session::answer::algebra::{Calculation, Goal, GoalMove};
use crate::systems::lts::Side;

impl<'a, 'b> Narrator<'a, 'b> {
    /// With the names of the lemmas that the goal may cite.
    pub fn of_goal(
        context: &'a mut ProofContext<'b>,
        proofs: &Proofs,
        max_lines: usize,
    ) -> Narrator<'a, 'b> {
        Narrator { lemma_names: proofs.names(), ..Narrator::new(context, max_lines) }
    }
}

/// What is kept of a goal between its replies.
#[derive(Clone, Default)]
pub struct Telling {
    pub max_lines: usize,
    /// Each lemma and proof, as it was shown when its sides met.
    told: rpds::List<(Rc<Chain>, Calculation)>,
}

/// `only` are the reasons that the offers are limited to.
pub fn described(
    prover: &mut Prover,
    only: Option<&Reasons>,
    telling: &mut Telling,
) -> Outcome<Goal> {
    let (max_lines, told) = (telling.max_lines, &mut telling.told);
    let (proving, proofs) = (&*prover.proving, &*prover.proofs);
    let narrator = &mut Narrator::of_goal(prover.context, proofs, max_lines);
    let goal = proving.goal();
    let shown = goal.sides().map(|side| narrator.context.shown(side));
    let mut moves = Vec::new();
    let offers = proving.offers().iter().take(Proving::MAX_OFFERS_SHOWN);
    for (Offer { made, spot, is_backward }, number) in offers.zip(1..) {
        let reasons = made.reasons();
        let pieces = shown[made.side as usize].pieces(spot);
        moves.push(GoalMove {
            number,
            statement: number.to_string(),
            axiom: narrator.reasons(&reasons).join(", "),
            equation: equation_of(&reasons, proofs, narrator),
            backward: *is_backward,
            side: made.side.word(),
            range: pieces[0].start..pieces[pieces.len() - 1].end,
            pieces,
            result: narrator.marked(&made.result, goal.side(made.side)),
        });
    }
    let [left, right] = shown.map(|shown| shown.text);
    let (lemmas, finished) = proving.proved();
    let mut tell = |chain: &Rc<Chain>| {
        if let Some((_, text)) = told.iter().find(|(known, _)| Rc::ptr_eq(known, chain)) {
            return text.clone();
        }
        let text = narrator.calculation(chain);
        told.push_front_mut((chain.clone(), text.clone()));
        text
    };
    let (lemmas, proof) =
        (lemmas.iter().map(&mut tell).collect(), finished.map(|(chain, _)| tell(chain)));
    let assumed = match finished {
        Some((_, theorem)) => narrator.assumed(theorem)?,
        None => Vec::new(),
    };
    let waiting = proving.waiting().map(|goal| goal.sides());
    Ok(Goal {
        left,
        right,
        history: [Side::Left, Side::Right].map(|side| narrator.history(goal, side)),
        moves,
        only: only.map(|reasons| narrator.reasons(reasons).join(", ")),
        waiting: waiting.map(|sides| sides.map(|side| narrator.context.text(side))).collect(),
        lemmas,
        proof,
        assumed,
        is_new: false,
    })
}

fn equation_of(reasons: &Reasons, proofs: &Proofs, narrator: &mut Narrator) -> String {
    let context = &mut *narrator.context;
    let lemma = reasons.lemmas.first().and_then(|&lemma| proofs.theorem(lemma, context));
    match (reasons.axioms.iter().next(), lemma) {
        (Some(axiom), _) => axiom.equation().to_string(),
        (None, Some(lemma)) => lemma.sides().each_ref().map(|it| context.text(it)).join(" = "),
        (None, None) => reasons
            .laws
            .first()
            .and_then(|&law| context.law(law).ok()?)
            .map_or(String::new(), |law| super::equation_of(&law)),
    }
}
