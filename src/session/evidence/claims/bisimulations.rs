//! Classes, rounds and broken clauses, under the user's names.

use super::operands;
use super::sides::{Sides, deed};
use crate::engine::process::{DONE, Term};
use crate::engine::{Engine, Env, Space};
use crate::language::syntax::{Expr, Outcome};
use crate::session::answer::Verdict;
use crate::session::answer::claims::{
    Breach, Class, ClassMove, Classes, NewClass, Round, Rounds, Verified,
};
use crate::session::evidence::{named, unbounded};
use crate::systems::equivalence::{self, Arena, Method, Pair, Ranking, Relation, Steps, verify};
use crate::systems::lts::{Edge, Label, Side, State};

/// If two systems have no more states between them, all are named, so that a picture can show them.
const SMALL: usize = 300;
/// Otherwise, so many of each class are; and always so many of its moves, or of the ways to answer.
const FIRST: usize = 8;
/// The lines that `rounds` keeps free for its ending, and those that a round needs to begin.
const CLOSING_LINES: usize = 2;
const OPENING_LINES: usize = 2;

pub fn whole_sides(engine: &mut Engine, operands: &[Expr; 2]) -> Outcome<[Space; 2]> {
    let [left, right] = engine.decider().sides(operands, None, &mut Env::default())?;
    Ok([engine.explorer().whole(left)?, engine.explorer().whole(right)?])
}

/// For a relation that [`Relation::has_classes`].
pub fn classes(
    engine: &mut Engine,
    relation: Relation,
    given: &[Expr; 2],
    max_lines: usize,
) -> Outcome<Classes> {
    let [left, right] = &whole_sides(engine, given)?;
    let roots = [left.root, right.root];
    let verdict = Verdict::of(engine.decider().decide(relation, roots)?.verdict);
    let all = equivalence::related_states(relation, &left.lts, &right.lts, &engine.budget)?;
    let sides = &mut Sides { engine, spaces: [left, right] };
    let classes = all.iter().take(max_lines).map(|class| sides.class(class)).collect();
    let operands = operands(engine, given, roots);
    Ok(Classes { relation, operands, verdict, count: all.len(), classes })
}

/// The moves that `rounds` can refine by.
pub fn steps_in_rounds(relation: Relation) -> Option<Steps> {
    let Method::Bisimulation(steps) = relation.method() else { return None };
    (steps != Steps::DivBranching).then_some(steps)
}

pub fn rounds(
    engine: &mut Engine,
    relation: Relation,
    steps: Steps,
    given: &[Expr; 2],
    max_lines: usize,
) -> Outcome<Rounds> {
    let [left, right] = &whole_sides(engine, given)?;
    let budget = engine.budget.clone();
    let arena = Arena::new(&left.lts, &right.lts, &budget)?;
    let ranking = Ranking::new(steps, &arena)?;
    let mut answer = Rounds {
        relation,
        operands: operands(engine, given, [left.root, right.root]),
        states: arena.sink().index(),
        rounds: Vec::new(),
        goes_on_to: None,
        parted_in: ranking.rank(arena.roots),
    };
    let sides = &mut Sides { engine, spaces: [left, right] };
    let mut room = max_lines.saturating_sub(1 + CLOSING_LINES);
    for number in 1..=ranking.last_round() {
        budget.check()?;
        if room <= OPENING_LINES {
            answer.goes_on_to = Some(ranking.last_round());
            break;
        }
        let round = sides.round(&arena, &ranking, number, room - 1)?;
        if !round.new.is_empty() {
            room -= 1 + round.new.len();
            answer.rounds.push(round);
        }
    }
    Ok(answer)
}

impl Sides<'_> {
    fn is_small(&self) -> bool {
        self.spaces.iter().map(|space| space.lts.state_count()).sum::<usize>() <= SMALL
    }

    fn class(&mut self, members: &[Vec<State>; 2]) -> Class {
        let most = if self.is_small() { SMALL } else { FIRST };
        let [left, right] = [Side::Left, Side::Right].map(|side| {
            let first = members[side as usize].iter().take(most);
            first.map(|&state| self.own_state(side, state)).collect()
        });
        Class { left, right, counts: members.each_ref().map(Vec::len) }
    }

    fn class_in(&mut self, arena: &Arena, states: &[State]) -> Class {
        let mut members = [Vec::new(), Vec::new()];
        for (side, own) in states.iter().map(|&state| arena.locate(state)) {
            members[side as usize].push(own);
        }
        self.class(&members)
    }

    fn round(
        &mut self,
        arena: &Arena,
        ranking: &Ranking,
        number: u32,
        most: usize,
    ) -> Outcome<Round> {
        let round = ranking.round(arena, number);
        let mut new = Vec::new();
        for class in round.new_classes.iter().take(most) {
            let seen = ranking.seen_in(arena, class[0], number)?;
            let moves = seen.iter().take(FIRST).map(|&Edge { label, target }| ClassMove {
                deed: deed(self.engine, label),
                to: (number > 1 && label != Label::DONE).then(|| self.state(arena, target)),
            });
            let moves = moves.collect();
            let class = self.class_in(arena, class);
            new.push(NewClass { class, moves, move_count: seen.len() });
        }
        let count = round.new_classes.len() + round.kept_classes.len();
        let shown = if self.is_small() { count } else { 0 };
        let all = round.new_classes.iter().chain(&round.kept_classes).take(shown);
        let partition = all.map(|class| self.class_in(arena, class)).collect();
        Ok(Round { number, count, new, partition })
    }
}

/// For a relation that one [`equivalence::can_verify`].
pub fn verification(
    engine: &mut Engine,
    relation: Relation,
    operands: &[Expr; 2],
    given: &Expr,
) -> Outcome<Verified> {
    match unbounded::verification(engine, relation, operands, given)? {
        Some(Ok(finding)) => return Ok(Verified::Unbounded { finding }),
        Some(Err(breach)) => return Ok(Verified::Broken { breach }),
        None => {}
    }
    let roots = engine.decider().sides(operands, None, &mut Env::default())?;
    let mut terms = engine.explorer().state_pairs(given, roots)?;
    let count = terms.len();
    // Nobody should have to say that √ is related to itself.
    if relation.method() != Method::Isomorphism || !terms.as_flattened().contains(&DONE) {
        terms.push([DONE, DONE]);
    }
    let as_pair = |[left, right]: [Term; 2]| (State(left.0), State(right.0));
    let pairs: Vec<Pair> = terms.into_iter().map(as_pair).collect();
    let budget = engine.budget.clone();
    Ok(match verify::verify(relation, &mut engine.semantics(), as_pair(roots), &pairs, &budget)? {
        Some(found) => Verified::Broken { breach: Box::new(breach(engine, found)) },
        None => Verified::Holds { pairs: count },
    })
}

fn breach(engine: &mut Engine, found: verify::Breach) -> Breach {
    let mut names = |pair: [State; 2]| pair.map(|state| named(engine, Term(state.0)));
    match found {
        verify::Breach::NoRoots { pair } => Breach::NoRoots { pair: names(pair) },
        verify::Breach::NoBijection { pairs } => Breach::NoBijection { pairs: pairs.map(names) },
        verify::Breach::Divergence { pair, side } => Breach::Divergence { pair: names(pair), side },
        verify::Breach::Unanswered { pair, clause, side, deed: label, target, lacking, ways } => {
            let first = lacking.into_iter().take(FIRST);
            let lacking = first.map(|way| way.into_iter().map(&mut names).collect()).collect();
            let pair = names(pair);
            let (deed, target) = (deed(engine, label), named(engine, Term(target.0)));
            Breach::Unanswered { pair, clause, side, deed, target, lacking, ways }
        }
    }
}
