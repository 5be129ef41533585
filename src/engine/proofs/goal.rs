//! A proof that the student builds at the prompt, one move at a time.

use std::rc::Rc;

use rpds::Vector;
use rustc_hash::FxHashMap;

use super::checking::Earlier;
use super::standing::{Proof, ProofEffort, Standing, refresh};
use super::{Citations, ProofContext, Proofs, Refusal};
use crate::engine::algebra::recursion::{Chain, Reasons, Theorem, Unmet};
use crate::engine::algebra::{Axiom, AxiomUse, Axioms, Goal, Means, Move, Spot, Term};
use crate::language::store::Store;
use crate::language::syntax::{Diagnostic, Expr, Name, Outcome};
use crate::systems::lts::Side;

#[derive(Clone)]
pub struct Proving {
    stage: Stage,
    /// The stage before each move.
    past: Vector<Stage>,
    /// What the numbers refer to.
    offers: Vec<Offer>,
    name: Option<Name>,
    generation: usize,
    /// The store's, at the last move.
    version: usize,
}

/// A chain, and what it proves.
type Finished = (Rc<Chain>, Theorem);

#[derive(Clone)]
struct Stage {
    goal: Goal,
    /// The goals that wait for this one, each with the RSP that needs it.
    waiting: Vec<(Goal, Reasons)>,
    lemmas: Vec<Rc<Chain>>,
    effort: ProofEffort,
    /// Once the sides of the first goal have met.
    proof: Option<Finished>,
}

#[derive(Clone)]
pub struct Offer {
    pub made: Move,
    pub spot: Spot,
    pub is_backward: bool,
}

/// A goal, with all that a move needs.
pub struct Prover<'a, 'b> {
    pub proving: &'a mut Proving,
    pub proofs: &'a mut Proofs,
    pub context: &'a mut ProofContext<'b>,
}

/// What came of `apply`.
pub enum Applied {
    Moved,
    /// These reasons fit in several places, which are now the offers.
    Ambiguous(Reasons),
    Refused(Box<(Refusal, [Term; 2], Reasons)>),
    FitsNowhere {
        fits_the_other_way: bool,
    },
}

impl Proving {
    pub fn new(
        name: Option<Name>,
        sides: &[Expr; 2],
        context: &mut ProofContext,
    ) -> Outcome<Proving> {
        let sides = [context.read(&sides[0])?, context.read(&sides[1])?];
        context.refuse_if_unlike_operands(sides.each_ref())?;
        let stage = Stage {
            goal: Goal::new(sides),
            waiting: Vec::new(),
            lemmas: Vec::new(),
            effort: ProofEffort::default(),
            proof: None,
        };
        let (generation, version) = (context.generation(), context.engine().store().version());
        Ok(Proving { stage, past: Vector::new(), offers: Vec::new(), name, generation, version })
    }

    /// Whether a move came after the last change of the store, so that `undo` means that move.
    pub fn is_newer_than(&self, store: &Store) -> bool {
        !self.past.is_empty() && self.version == store.version()
    }

    /// How many moves `back` can take back.
    pub fn moves_made(&self) -> usize {
        self.past.len()
    }

    /// The spots of the later ones are not worked out.
    pub const MAX_OFFERS_SHOWN: usize = 500;

    pub fn offers(&self) -> &[Offer] {
        &self.offers
    }

    pub fn goal(&self) -> &Goal {
        &self.stage.goal
    }

    pub fn waiting(&self) -> impl Iterator<Item = &Goal> {
        self.stage.waiting.iter().map(|(goal, _)| goal)
    }

    /// The lemmas that RSP has needed, and the proof once the sides have met.
    pub fn proved(&self) -> (&[Rc<Chain>], Option<&Finished>) {
        (&self.stage.lemmas, self.stage.proof.as_ref())
    }

    pub fn sides(&self) -> [Term; 2] {
        self.stage.goal.sides().map(Term::clone)
    }
}

impl<'a, 'b> Prover<'a, 'b> {
    pub fn resume(
        proving: &'a mut Proving,
        proofs: &'a mut Proofs,
        context: &'a mut ProofContext<'b>,
    ) -> Outcome<Prover<'a, 'b>> {
        let (generation, version) = (context.generation(), context.engine().store().version());
        if proving.generation != generation {
            return Diagnostic::new("the definitions have changed since the goal was set")
                .help("set it again with `goal p = q`")
                .fail();
        }
        proving.version = version;
        let named = Vec::from_iter((0..proofs.0.len()).filter(|&at| proofs.0[at].name().is_some()));
        refresh(named, &mut proofs.0, context)?;
        proving.stage.goal.sides().into_iter().for_each(|side| context.note_sets_of(side));
        Ok(Prover { proving, proofs, context })
    }

    pub fn choose(&mut self, index: usize) -> Outcome<()> {
        self.make(self.proving.offers[index].made.clone(), ProofEffort::default())
    }

    pub fn back(&mut self, count: usize) -> Outcome<()> {
        let past = &mut self.proving.past;
        let Some(kept) = past.len().checked_sub(count) else {
            return Diagnostic::new("you have not made that many moves").fail();
        };
        if let Some(stage) = past.get(kept) {
            self.proving.stage = stage.clone();
        }
        (0..count).for_each(|_| _ = past.drop_last_mut());
        self.settle()
    }

    pub fn apply(&mut self, cited: &Citations, is_backward: bool) -> Outcome<Applied> {
        let reasons = self.context.read_reasons(cited, &self.proofs.0, self.proving.name)?;
        if reasons.axioms.contains(Axiom::Rsp) {
            self.proving.past.push_back_mut(self.proving.stage.clone());
            let applied = self.use_unique_solution(reasons)?;
            if matches!(applied, Applied::Moved) {
                self.settle()?;
            }
            return Ok(applied);
        }
        let mut offers = self.offers_of(&reasons, is_backward)?;
        if offers.len() > 1 {
            self.proving.offers = offers;
            return Ok(Applied::Ambiguous(reasons));
        }
        let Some(offer) = offers.pop() else {
            let fits_the_other_way = !self.offers_of(&reasons, !is_backward)?.is_empty();
            return Ok(Applied::FitsNowhere { fits_the_other_way });
        };
        self.make(offer.made, ProofEffort::default())?;
        Ok(Applied::Moved)
    }

    pub fn apply_giving(&mut self, cited: &Citations, result: &Expr) -> Outcome<Applied> {
        let reasons = self.context.read_reasons(cited, &self.proofs.0, self.proving.name)?;
        if reasons.axioms.contains(Axiom::Rsp) {
            refresh(0..self.proofs.0.len(), &mut self.proofs.0, self.context)?;
        }
        let after = self.context.read(result)?;
        let mut first_refusal = None;
        for (side, before) in [Side::Left, Side::Right].into_iter().zip(self.proving.sides()) {
            match Earlier::all(&self.proofs.0).check_step(
                [&before, &after],
                &reasons,
                self.context,
            )? {
                Ok(_) if side == Side::Right && before.flat() == after.flat() => {}
                Ok(accepted) => {
                    let Standing { theorem, effort } = accepted.standing;
                    let means = match accepted.derivation.filter(|_| reasons.are_plain()) {
                        Some(derivation) => Means::Axioms(derivation.steps().to_vec()),
                        None => Means::Rule(reasons, theorem),
                    };
                    self.make(Move { side, means, result: after }, effort)?;
                    return Ok(Applied::Moved);
                }
                Err(refusal) => _ = first_refusal.get_or_insert((refusal, before)),
            }
        }
        let Some((refusal, before)) = first_refusal else {
            return Ok(Applied::FitsNowhere { fits_the_other_way: false });
        };
        Ok(Applied::Refused(Box::new((refusal, [before, after], reasons))))
    }

    fn make(&mut self, made: Move, effort: ProofEffort) -> Outcome<()> {
        self.proving.past.push_back_mut(self.proving.stage.clone());
        self.advance(made, effort);
        self.settle()
    }

    fn advance(&mut self, made: Move, effort: ProofEffort) {
        let stage = &mut self.proving.stage;
        stage.effort =
            stage.effort.and(effort).and(ProofEffort::of_step(&made.reasons(), &self.proofs.0));
        stage.goal.advance(made);
        stage.proof = None;
    }

    /// Closes the goal, or sets the next equation that the solution must satisfy as a goal before it.
    fn use_unique_solution(&mut self, reasons: Reasons) -> Outcome<Applied> {
        let [left, right] = self.proving.sides();
        refresh(0..self.proofs.0.len(), &mut self.proofs.0, self.context)?;
        match Earlier::all(&self.proofs.0).check_step([&left, &right], &reasons, self.context)? {
            Ok(accepted) => {
                let Standing { theorem, effort } = accepted.standing;
                let means = Means::Rule(reasons, theorem);
                self.advance(Move { side: Side::Left, means, result: right }, effort);
            }
            Err(Refusal::Unjustified(Some(Unmet::Unproved { sides, .. }))) => {
                let stage = &mut self.proving.stage;
                stage.waiting.push((std::mem::replace(&mut stage.goal, Goal::new(sides)), reasons));
            }
            Err(refusal) => {
                return Ok(Applied::Refused(Box::new((refusal, [left, right], reasons))));
            }
        }
        Ok(Applied::Moved)
    }

    /// Finds the offers. A goal whose sides have met is a proof from now on.
    pub fn settle(&mut self) -> Outcome<()> {
        while self.proving.stage.proof.is_none()
            && let Some((chain, theorem)) = self.proving.stage.goal.proof(self.context)?
        {
            let waiting = self.proving.stage.waiting.pop();
            let name = self.proving.name.filter(|_| waiting.is_none());
            let standing = Standing { theorem: theorem.clone(), effort: self.proving.stage.effort };
            let written = self.context.write_chain(name, &chain, &self.proofs.0)?;
            self.proofs.0.push(Proof::new(written, standing, self.context));

            let Some((goal, reasons)) = waiting else {
                self.proving.stage.proof = Some((chain.into(), theorem));
                break;
            };
            self.proving.stage.lemmas.push(chain.into());
            self.proving.stage.goal = goal;
            // Should RSP fail now, the goal is back as it was, and `apply RSP` says why.
            self.use_unique_solution(reasons)?;
        }
        self.proving.offers = match self.proving.stage.proof {
            Some(_) => Vec::new(),
            None => self.usual_offers()?,
        };
        Ok(())
    }

    /// The axioms from left to right, the lemmas that have a name, the user's axioms, and HNF for
    /// the user's operators.
    fn usual_offers(&mut self) -> Outcome<Vec<Offer>> {
        let steps = self.proving.stage.goal.moves(None, false, self.context)?;
        let mut offers = self.offers_by_axioms(steps)?;
        let named =
            self.proofs.0.iter().zip(0..).filter_map(|(proof, at)| Some((proof.name()?, at)));
        let mut latest = Vec::from_iter(FxHashMap::from_iter(named).into_values());
        latest.sort_unstable();
        for number in latest {
            offers.extend(self.offers_of(&Reasons::lemma(number), false)?);
        }
        for law in self.context.unrefuted_laws()? {
            offers
                .extend(self.offers_of(&Reasons { laws: vec![law], ..Reasons::default() }, false)?);
        }
        let sides = self.proving.sides().map(|side| side.flat());
        if sides.iter().any(Term::has_defined_operator) {
            let expansions = self.offers_of(&Axioms::from(Axiom::Hnf).into(), false)?.into_iter();
            offers.extend(
                expansions.filter(|it| sides[it.made.side as usize].at(&it.spot).op().is_defined()),
            );
        }
        Ok(offers)
    }

    fn offers_by_axioms(&mut self, steps: Vec<(Side, AxiomUse)>) -> Outcome<Vec<Offer>> {
        let mut offers = Vec::new();
        for (side, step) in steps {
            let spot = if offers.len() < Proving::MAX_OFFERS_SHOWN {
                step.spot(self.context)?
            } else {
                None
            };
            let is_backward = step.backward;
            offers.push(Offer {
                made: Move::by_axiom(side, step),
                spot: spot.unwrap_or_default(),
                is_backward,
            });
        }
        Ok(offers)
    }

    fn offers_of(&mut self, reasons: &Reasons, is_backward: bool) -> Outcome<Vec<Offer>> {
        if reasons.are_plain() {
            let axiom = reasons.axioms.iter().next();
            let steps = self.proving.stage.goal.moves(axiom, is_backward, self.context)?;
            return self.offers_by_axioms(steps);
        }
        let mut checker = Earlier::all(&self.proofs.0).checker(reasons, self.context);
        let mut offers = Vec::new();
        for (side, term) in [Side::Left, Side::Right].into_iter().zip(self.proving.sides()) {
            for rewrite in checker.rewrites(&term.flat(), reasons, is_backward)? {
                let result = rewrite.theorem.right().clone();
                let made =
                    Move { side, means: Means::Rule(reasons.clone(), rewrite.theorem), result };
                offers.push(Offer { made, spot: rewrite.spot, is_backward });
            }
        }
        Ok(offers)
    }
}
