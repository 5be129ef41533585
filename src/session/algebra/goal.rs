//! A proof that the student builds at the prompt, one axiom at a time.

use super::proofs::{about_failure, about_review, left_side};
use super::signature::{Texts, World};
use super::{axiom, calculation};
use crate::algebra::{self, Axiom, AxiomUse, Finding, Goal, Review};
use crate::engine::Env;
use crate::lts::Side;
use crate::markup::{Line, Style};
use crate::session::reply::Verdict;
use crate::session::walk::option;
use crate::session::{Activity, Deed, Reply, Session, deed};
use crate::store::Store;
use crate::syntax::{Diagnostic, Expr, Outcome, Parser};

const MAX_OPTIONS: usize = 30;

#[derive(Clone)]
pub struct Proving {
    goal: Goal,
    /// What the numbers refer to.
    options: Vec<(Side, AxiomUse)>,
    texts: Texts,
    generation: usize,
    /// The store's, at the last move.
    version: usize,
    moves: usize,
}

impl Proving {
    /// Whether a move came after the last change of the store, so that `undo` means that move.
    pub fn is_newer_than(&self, store: &Store) -> bool {
        self.moves > 0 && self.version == store.version()
    }

    fn advance(&mut self, side: Side, steps: Vec<AxiomUse>, result: algebra::Term) {
        self.goal.advance(side, steps, result);
        self.moves += 1;
    }
}

pub fn goal(parser: &mut Parser) -> Outcome<Deed> {
    if parser.at_statement_end() {
        return deed(|session| session.in_goal(|_, _| Ok(None)));
    }
    let sides = [left_side(parser)?, parser.expression()?];
    deed(move |session| {
        let world = &mut World::new(&mut session.engine);
        let goal = Goal::new(
            world.read(&sides[0], &mut Env::default())?,
            world.read(&sides[1], &mut Env::default())?,
        );
        let (texts, generation) = (std::mem::take(&mut world.texts), world.engine.generation());
        session.activity = Activity::Goal(Box::new(Proving {
            goal,
            options: Vec::new(),
            texts,
            generation,
            version: 0,
            moves: 0,
        }));
        let [apply, hint, back] =
            ["apply A4 backwards", "hint", "back"].map(|command| Style::Code.of(command));
        Ok(session.in_goal(|_, _| Ok(None))?.tip(text![
            "Type a number to rewrite; also ",
            apply,
            ", ",
            hint,
            " and ",
            back,
            "."
        ]))
    })
}

pub fn apply(parser: &mut Parser) -> Outcome<Deed> {
    let axiom = axiom(parser)?;
    let backward = parser.eat("backwards") || parser.eat("backward");
    let result = if parser.eat("giving") { Some(parser.expression()?) } else { None };
    deed(move |session| {
        session.in_goal(|proving, world| match &result {
            Some(result) => rewrite_to(result, axiom, proving, world),
            None => use_axiom(axiom, backward, proving, world),
        })
    })
}

fn use_axiom(
    axiom: Axiom,
    backward: bool,
    proving: &mut Proving,
    world: &mut World,
) -> Outcome<Option<Reply>> {
    let mut moves = proving.goal.moves(Some(axiom), backward, world)?;
    if moves.len() > 1 {
        proving.options = moves;
        let heading = text![Style::Keyword.of(axiom.to_string()), " fits in several places:"];
        return Ok(Some(Reply::saying([heading].into_iter().chain(options(proving, world)))));
    }
    let Some((side, step)) = moves.pop() else {
        let help = match proving.goal.moves(Some(axiom), !backward, world)?.is_empty() {
            true => format!("to say what it should give, write `apply {axiom} giving TERM`"),
            false => format!(
                "it does the other way: `apply {axiom}{}`",
                if backward { "" } else { " backwards" }
            ),
        };
        return Diagnostic::new(format!("{axiom} fits nowhere in the goal"))
            .note(format!("{axiom} is {}", axiom.equation()))
            .help(help)
            .fail();
    };
    proving.advance(side, vec![step.clone()], step.after);
    Ok(None)
}

fn rewrite_to(
    result: &Expr,
    axiom: Axiom,
    proving: &mut Proving,
    world: &mut World,
) -> Outcome<Option<Reply>> {
    let (after, mut failure) = (world.read(result, &mut Env::default())?, None);
    for side in [Side::Left, Side::Right] {
        let before = proving.goal.side(side).clone();
        match algebra::review(&before, &after, axiom.into(), world)? {
            Review::Valid { derivation, .. }
                if before.flat() != after.flat() || side == Side::Left =>
            {
                proving.advance(side, derivation.steps().to_vec(), after);
                return Ok(None);
            }
            review => failure = failure.or(Some((review, before))),
        }
    }
    let Some((review, before)) = failure else { return Ok(None) };
    let notes = about_review(&review, [&before, &after], axiom.into(), world)?
        .1
        .iter()
        .map(Line::to_string)
        .collect();
    Diagnostic { notes, ..Diagnostic::new(format!("{axiom} turns neither side into this")) }
        .at(&result.span)
        .fail()
}

fn reason(step: &AxiomUse) -> String {
    format!("{}{}", step.axiom, if step.backward { " backwards" } else { "" })
}

fn options(proving: &Proving, world: &World) -> Vec<Line> {
    let line = |(index, (side, step)): (usize, &(Side, AxiomUse))| {
        let (number, reason) =
            (Style::Code.of(format!("{:>3}", index + 1)), Style::Keyword.of(reason(step)));
        text![
            number,
            "  ",
            reason.padded(4),
            " on the ",
            text![side.word(), ":"].padded(7),
            step.after.show_after(&step.before, world)
        ]
    };
    let more = (proving.options.len() > MAX_OPTIONS)
        .then(|| Style::Dim.of("… and more; `apply AXIOM` shows those of one axiom"));
    proving.options.iter().enumerate().take(MAX_OPTIONS).map(line).chain(more).collect()
}

impl Session {
    pub(in crate::session) fn choose_in_goal(&mut self, number: usize) -> Outcome<Reply> {
        self.in_goal(|proving, _| {
            let (side, step) = proving.options[option(number, proving.options.len())?].clone();
            proving.advance(side, vec![step.clone()], step.after);
            Ok(None)
        })
    }

    pub(in crate::session) fn back_in_goal(&mut self, count: usize) -> Outcome<Reply> {
        self.in_goal(|proving, _| {
            proving.moves = proving
                .moves
                .checked_sub(count)
                .ok_or_else(|| Diagnostic::new("you have not made that many moves"))?;
            (0..count).for_each(|_| _ = proving.goal.undo());
            Ok(None)
        })
    }

    pub(in crate::session) fn hint_for_goal(&mut self) -> Outcome<Reply> {
        self.in_goal(|proving, world| {
            let [left, right] =
                [Side::Left, Side::Right].map(|side| proving.goal.side(side).clone());
            let finding = algebra::investigate(&left, &right, world)?;
            let Finding::Derived(derivation) = &finding else {
                return Ok(Some(Reply::saying(about_failure(&finding, [&left, &right], world)?)));
            };
            let Some((side, step)) = algebra::opening(derivation) else { return Ok(None) };
            let listed = proving
                .options
                .iter()
                .take(MAX_OPTIONS)
                .position(|(own, other)| *own == side && other.after == step.after);
            let command = listed.map_or_else(
                || format!("apply {} giving {}", step.axiom, step.after.show(world)),
                |index| (index + 1).to_string(),
            );
            let line = text![
                "Try ",
                Style::Keyword.of(reason(&step)),
                " on the ",
                side.word(),
                ": type ",
                Style::Code.of(command.as_str())
            ];
            Ok(Some(Reply::saying([line]).with("move", command)))
        })
    }

    /// Makes a move. Unless that has a reply of its own, shows the goal as it then stands.
    fn in_goal(
        &mut self,
        act: impl FnOnce(&mut Proving, &mut World) -> Outcome<Option<Reply>>,
    ) -> Outcome<Reply> {
        let Activity::Goal(proving) = &self.activity else {
            return Diagnostic::new("there is no goal yet")
                .help("set one with `goal p = q`")
                .fail();
        };
        if proving.generation != self.engine.generation() {
            return Diagnostic::new("the definitions have changed since the goal was set")
                .help("set it again with `goal p = q`")
                .fail();
        }
        let mut proving = proving.clone();
        let world =
            &mut World { engine: &mut self.engine, texts: std::mem::take(&mut proving.texts) };
        let reply = match (act(&mut proving, world)?, proving.goal.proof(world)?) {
            (Some(reply), _) => reply,
            (None, Some(derivation)) => {
                proving.options.clear();
                let lines = calculation(&derivation, false, self.settings.max_lines, world)?;
                Reply::judging(
                    Verdict::True,
                    [text!["The two sides have met. Your proof:"]]
                        .into_iter()
                        .chain(lines)
                        .collect(),
                )
            }
            (None, None) => {
                proving.options = proving.goal.moves(None, false, world)?;
                let [left, right] =
                    [Side::Left, Side::Right].map(|side| proving.goal.side(side).show(world));
                let mut lines = vec![text![Style::Keyword.of("goal  "), left, "  =  ", right]];
                lines.extend(options(&proving, world));
                lines.extend(proving.options.is_empty().then(|| {
                    Style::Dim.of(
                        "No axiom fits from left to right; try `apply AXIOM backwards`, or `hint`.",
                    )
                }));
                Reply::saying(lines)
            }
        };
        (proving.texts, proving.version) =
            (std::mem::take(&mut world.texts), world.engine.store().version());
        self.activity = Activity::Goal(proving);
        Ok(reply)
    }
}
