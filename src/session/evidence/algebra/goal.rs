//! A proof that the student builds at the prompt, one move at a time.

use rpds::Vector;
use rustc_hash::FxHashMap;

use super::failures::Refusal;
use super::standing::{Merit, Proof, Standing, refresh};
use super::{Citations, World};
use crate::engine::algebra::recursion::{Reasons, Unmet};
use crate::engine::algebra::{Axiom, AxiomUse, Goal, Means, Move, Spot, Term};
use crate::language::store::Store;
use crate::language::syntax::{Diagnostic, Expr, Name, Outcome};
use crate::session::answer::algebra::{self as answer, Calculation, GoalMove, Objection};
use crate::systems::lts::Side;

/// An answer describes no more moves than this.
const MAX_MOVES: usize = 500;

#[derive(Clone)]
pub struct Proving {
    stage: Stage,
    /// The stage before each move.
    past: Vector<Stage>,
    /// What the numbers refer to.
    pub(super) offers: Vec<Offer>,
    name: Option<Name>,
    generation: usize,
    /// The store's, at the last move.
    version: usize,
}

#[derive(Clone)]
struct Stage {
    goal: Goal,
    /// The goals that wait for this one, each with the RSP that needs it.
    waiting: Vec<(Goal, Reasons)>,
    lemmas: Vec<Calculation>,
    merit: Merit,
    /// Once the sides of the first goal have met.
    proof: Option<Calculation>,
}

#[derive(Clone)]
pub(super) struct Offer {
    pub made: Move,
    spot: Spot,
    is_backward: bool,
}

/// A goal, with all that a move needs.
pub struct Prover<'a, 'b> {
    pub proving: &'a mut Proving,
    pub proofs: &'a mut Vec<Proof>,
    pub world: &'a mut World<'b>,
}

/// What came of `apply`.
pub enum Applied {
    Goal(Box<answer::Goal>),
    Refused(Box<Objection>),
    FitsNowhere { fits_the_other_way: bool },
}

impl Proving {
    pub fn new(name: Option<Name>, sides: &[Expr; 2], world: &mut World) -> Outcome<Proving> {
        let sides = [world.read(&sides[0])?, world.read(&sides[1])?];
        world.refuse_if_unlike_operands(sides.each_ref())?;
        let stage = Stage {
            goal: Goal::new(sides),
            waiting: Vec::new(),
            lemmas: Vec::new(),
            merit: Merit::default(),
            proof: None,
        };
        let [generation, version] = world.definitions();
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

    pub fn move_count(&self) -> usize {
        self.offers.len()
    }

    pub(super) fn sides(&self) -> [Term; 2] {
        self.stage.goal.sides().map(Term::clone)
    }
}

impl<'a, 'b> Prover<'a, 'b> {
    pub fn resume(
        proving: &'a mut Proving,
        proofs: &'a mut Vec<Proof>,
        world: &'a mut World<'b>,
    ) -> Outcome<Prover<'a, 'b>> {
        let [generation, version] = world.definitions();
        if proving.generation != generation {
            return Diagnostic::new("the definitions have changed since the goal was set")
                .help("set it again with `goal p = q`")
                .fail();
        }
        proving.version = version;
        let named = Vec::from_iter((0..proofs.len()).filter(|&at| proofs[at].name().is_some()));
        refresh(named, proofs, world)?;
        proving.stage.goal.sides().into_iter().for_each(|side| world.note_sets_of(side));
        Ok(Prover { proving, proofs, world })
    }

    pub fn choose(&mut self, index: usize) -> Outcome<answer::Goal> {
        self.make(self.proving.offers[index].made.clone(), Merit::default())
    }

    pub fn back(&mut self, count: usize) -> Outcome<answer::Goal> {
        let past = &mut self.proving.past;
        let Some(kept) = past.len().checked_sub(count) else {
            return Diagnostic::new("you have not made that many moves").fail();
        };
        if let Some(stage) = past.get(kept) {
            self.proving.stage = stage.clone();
        }
        (0..count).for_each(|_| _ = past.drop_last_mut());
        self.show()
    }

    pub fn apply(&mut self, cited: &Citations, is_backward: bool) -> Outcome<Applied> {
        let reasons = self.world.read_reasons(cited, self.proofs, self.proving.name)?;
        if reasons.axioms.contains(Axiom::Rsp) {
            self.proving.past.push_back_mut(self.proving.stage.clone());
            return Ok(match self.use_unique_solution(reasons)? {
                Some(objection) => Applied::Refused(Box::new(objection)),
                None => Applied::Goal(Box::new(self.show()?)),
            });
        }
        let mut offers = self.offers_of(&reasons, is_backward)?;
        if offers.len() > 1 {
            self.proving.offers = offers;
            let only = Some(self.world.reasons(&reasons).join(", "));
            return Ok(Applied::Goal(Box::new(answer::Goal { only, ..self.described() })));
        }
        Ok(match offers.pop() {
            Some(offer) => Applied::Goal(Box::new(self.make(offer.made, Merit::default())?)),
            None => {
                let fits_the_other_way = !self.offers_of(&reasons, !is_backward)?.is_empty();
                Applied::FitsNowhere { fits_the_other_way }
            }
        })
    }

    pub fn apply_giving(&mut self, cited: &Citations, result: &Expr) -> Outcome<Applied> {
        let reasons = self.world.read_reasons(cited, self.proofs, self.proving.name)?;
        if reasons.axioms.contains(Axiom::Rsp) {
            refresh(0..self.proofs.len(), self.proofs, self.world)?;
        }
        let after = self.world.read(result)?;
        let mut first_refusal = None;
        for (side, before) in [Side::Left, Side::Right].into_iter().zip(self.proving.sides()) {
            match self.world.check_step([&before, &after], &reasons, self.proofs)? {
                Ok(_) if side == Side::Right && before.flat() == after.flat() => {}
                Ok(accepted) => {
                    let Standing { theorem, merit } = accepted.standing;
                    let means = match accepted.derivation.filter(|_| reasons.are_plain()) {
                        Some(derivation) => Means::Axioms(derivation.steps().to_vec()),
                        None => Means::Rule(reasons, theorem),
                    };
                    let goal = self.make(Move { side, means, result: after }, merit)?;
                    return Ok(Applied::Goal(Box::new(goal)));
                }
                Err(refusal) => _ = first_refusal.get_or_insert((refusal, before)),
            }
        }
        let Some((refusal, before)) = first_refusal else {
            return Ok(Applied::FitsNowhere { fits_the_other_way: false });
        };
        Ok(Applied::Refused(Box::new(self.world.objection(
            refusal,
            [&before, &after],
            &reasons,
        )?)))
    }

    fn make(&mut self, made: Move, merit: Merit) -> Outcome<answer::Goal> {
        self.proving.past.push_back_mut(self.proving.stage.clone());
        self.advance(made, merit);
        self.show()
    }

    fn advance(&mut self, made: Move, merit: Merit) {
        let stage = &mut self.proving.stage;
        stage.merit = stage.merit.and(merit).and(Merit::of_step(&made.reasons(), self.proofs));
        stage.goal.advance(made);
        stage.proof = None;
    }

    /// Closes the goal, or sets the next equation that the solution must satisfy as a goal before it.
    fn use_unique_solution(&mut self, reasons: Reasons) -> Outcome<Option<Objection>> {
        let [left, right] = self.proving.sides();
        refresh(0..self.proofs.len(), self.proofs, self.world)?;
        match self.world.check_step([&left, &right], &reasons, self.proofs)? {
            Ok(accepted) => {
                let Standing { theorem, merit } = accepted.standing;
                let means = Means::Rule(reasons, theorem);
                self.advance(Move { side: Side::Left, means, result: right }, merit);
            }
            Err(Refusal::Unjustified(Some(Unmet::Unproved { sides, .. }))) => {
                let stage = &mut self.proving.stage;
                stage.waiting.push((std::mem::replace(&mut stage.goal, Goal::new(sides)), reasons));
            }
            Err(refusal) => {
                return self.world.objection(refusal, [&left, &right], &reasons).map(Some);
            }
        }
        Ok(None)
    }

    /// The goal as it stands. One whose sides have met is a proof from now on.
    pub fn show(&mut self) -> Outcome<answer::Goal> {
        while self.proving.stage.proof.is_none()
            && let Some((chain, theorem)) = self.proving.stage.goal.proof(self.world)?
        {
            let waiting = self.proving.stage.waiting.pop();
            let name = self.proving.name.filter(|_| waiting.is_none());
            let standing = Standing { theorem, merit: self.proving.stage.merit };
            let written = self.world.write_chain(name, &chain)?;
            self.proofs.push(Proof::new(written, standing, self.world));
            self.world.lemma_names.push(name);
            let Some((goal, reasons)) = waiting else {
                self.proving.stage.proof = Some(self.world.calculation(&chain));
                break;
            };
            self.proving.stage.lemmas.push(self.world.calculation(&chain));
            self.proving.stage.goal = goal;
            // Should RSP fail now, the goal is back as it was, and `apply RSP` says why.
            self.use_unique_solution(reasons)?;
        }
        self.proving.offers = match self.proving.stage.proof {
            Some(_) => Vec::new(),
            None => self.usual_offers()?,
        };
        Ok(self.described())
    }

    /// The axioms from left to right, and then the lemmas that have a name.
    fn usual_offers(&mut self) -> Outcome<Vec<Offer>> {
        let steps = self.proving.stage.goal.moves(None, false, self.world)?;
        let mut offers = self.offers_by_axioms(steps)?;
        let named =
            self.world.lemma_names.iter().zip(0..).filter_map(|(name, at)| Some(((*name)?, at)));
        let mut latest = Vec::from_iter(FxHashMap::from_iter(named).into_values());
        latest.sort_unstable();
        for number in latest {
            offers.extend(self.offers_of(&Reasons::lemma(number), false)?);
        }
        Ok(offers)
    }

    fn offers_by_axioms(&mut self, steps: Vec<(Side, AxiomUse)>) -> Outcome<Vec<Offer>> {
        let mut offers = Vec::new();
        for (side, step) in steps {
            let spot = if offers.len() < MAX_MOVES { step.spot(self.world)? } else { None };
            let is_backward = step.backward;
            offers.push(Offer {
                made: Move::by_axiom(side, step),
                spot: spot.unwrap_or_default(),
                is_backward,
            });
        }
        Ok(offers)
    }

    pub(super) fn offers_of(
        &mut self,
        reasons: &Reasons,
        is_backward: bool,
    ) -> Outcome<Vec<Offer>> {
        if reasons.are_plain() {
            let axiom = reasons.axioms.iter().next();
            let steps = self.proving.stage.goal.moves(axiom, is_backward, self.world)?;
            return self.offers_by_axioms(steps);
        }
        let mut checker = self.world.checker(self.proofs, reasons);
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

    fn described(&mut self) -> answer::Goal {
        let Proving { stage, offers, .. } = &*self.proving;
        let world = &mut *self.world;
        let shown = stage.goal.sides().map(|side| world.shown(side));
        let mut moves = Vec::new();
        for (Offer { made, spot, is_backward }, number) in offers.iter().take(MAX_MOVES).zip(1..) {
            let reasons = made.reasons();
            let pieces = shown[made.side as usize].pieces(spot);
            moves.push(GoalMove {
                number,
                statement: number.to_string(),
                axiom: world.reasons(&reasons).join(", "),
                equation: equation_of(&reasons, self.proofs, world),
                backward: *is_backward,
                side: made.side.word(),
                range: pieces[0].start..pieces[pieces.len() - 1].end,
                pieces,
                result: world.marked(&made.result, stage.goal.side(made.side)),
            });
        }
        let [left, right] = shown.map(|shown| shown.text);
        answer::Goal {
            left,
            right,
            history: [Side::Left, Side::Right].map(|side| world.history(&stage.goal, side)),
            moves,
            only: None,
            waiting: stage
                .waiting
                .iter()
                .map(|(goal, _)| goal.sides().map(|it| world.text(it)))
                .collect(),
            lemmas: stage.lemmas.clone(),
            proof: stage.proof.clone(),
            is_new: false,
        }
    }
}

fn equation_of(reasons: &Reasons, proofs: &[Proof], world: &mut World) -> String {
    let lemma = reasons.lemmas.first().and_then(|&lemma| proofs[lemma].theorem(world));
    match (reasons.axioms.iter().next(), lemma) {
        (Some(axiom), _) => axiom.equation().to_string(),
        (None, lemma) => lemma
            .map(|it| it.sides().each_ref().map(|side| world.text(side)).join(" = "))
            .unwrap_or_default(),
    }
}
