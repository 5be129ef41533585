//! `relation`, `rounds` and `verify`: why two systems are related.

use rustc_hash::FxHashMap;

use super::claims::two_operands;
use super::reply::{Verdict, about_limit};
use super::{Deed, Reply, Session, deed};
use crate::engine::{Env, Space};
use crate::equivalence::{self, Arena, Pair, Ranking, Relation, Steps, Words};
use crate::evidence::SpaceNames;
use crate::lts::{Label, State};
use crate::markup::{Line, Style, counted};
use crate::process::{DONE, Term};
use crate::store::FxIndexMap;
use crate::syntax::{Diagnostic, Expr, Outcome, Parser, TokenKind};

/// Of a larger class, only the first states are named.
const MAX_NAMED: usize = 8;

pub fn has_classes(relation: Relation) -> bool {
    equivalence::can_verify(relation) && !relation.is_preorder()
}

/// A relation that `is_fit` accepts; strong bisimilarity if none is written.
pub fn relation_operand(parser: &mut Parser, is_fit: fn(Relation) -> bool) -> Outcome<Relation> {
    let span = parser.span();
    if parser.kind() != TokenKind::Relation
        && !(parser.kind() == TokenKind::Name && parser.is_followed_by_operand())
    {
        return Ok(Relation::Strong);
    }
    let relation = parser
        .relation()
        .map(|relation| if relation == Relation::Sim { Relation::SimPreorder } else { relation });
    relation.filter(|&relation| is_fit(relation)).ok_or_else(|| {
        let names: Vec<&str> =
            Relation::all().filter(|&relation| is_fit(relation)).map(Relation::name).collect();
        let error =
            Diagnostic::new(format!("this command has no relation `{}`", span.text())).at(&span);
        error.help(format!("choose from {}", names.join(", "))).into()
    })
}

pub fn relation(parser: &mut Parser) -> Outcome<Deed> {
    let (relation, operands) = (relation_operand(parser, has_classes)?, two_operands(parser)?);
    deed(move |session| session.relation(relation, &operands))
}

pub fn rounds(parser: &mut Parser) -> Outcome<Deed> {
    let is_fit = |relation: Relation| {
        matches!(relation, Relation::Strong | Relation::Branching | Relation::Weak)
    };
    let (relation, operands) = (relation_operand(parser, is_fit)?, two_operands(parser)?);
    deed(move |session| session.rounds(relation, &operands))
}

pub fn verify(parser: &mut Parser) -> Outcome<Deed> {
    let (relation, operands) =
        (relation_operand(parser, equivalence::can_verify)?, two_operands(parser)?);
    parser.expect("by")?;
    let pairs = parser.expression()?;
    deed(move |session| {
        session.verify(relation, &operands, &pairs).or_else(|fault| {
            Ok(Reply::judging(Verdict::Unknown, vec![about_limit(fault.limit().ok_or(fault)?)]))
        })
    })
}

fn braced(count: usize, mut name: impl FnMut(usize) -> Line) -> Line {
    let more =
        (count > MAX_NAMED).then(|| Style::Dim.of(format!("and {} more", count - MAX_NAMED)));
    text!["{", Line::join((0..count.min(MAX_NAMED)).map(&mut name).chain(more), ", "), "}"]
}

impl Session {
    pub(super) fn whole_sides(&mut self, operands: &[Expr; 2]) -> Outcome<[Space; 2]> {
        let [left, right] = self.engine.sides(operands, None, &mut Env::default())?;
        Ok([self.engine.whole(left)?, self.engine.whole(right)?])
    }

    fn relation(&mut self, relation: Relation, operands: &[Expr; 2]) -> Outcome<Reply> {
        let spaces = self.whole_sides(operands)?;
        let verdict = Verdict::of(
            self.engine.decide(relation, spaces.each_ref().map(|space| space.root))?.verdict,
        );
        let classes = equivalence::related_states(
            relation,
            &spaces[0].lts,
            &spaces[1].lts,
            &self.engine.budget,
        )?;
        let not = if verdict == Verdict::True { "" } else { "not " };
        let mut lines = vec![text!["The two are ", not, relation.adjective(), "."]];
        if !classes.is_empty() {
            lines.push(text![
                "Their states fall into ",
                classes.len(),
                if classes.len() == 1 { " class" } else { " classes" },
                ", each shown as its left and its right states:"
            ]);
        }
        for class in classes.iter().take(self.settings.max_lines) {
            let [left, right] = [0, 1].map(|side| {
                braced(class[side].len(), |index| {
                    Style::State.of(crate::evidence::name_at(
                        &mut self.engine,
                        &spaces[side],
                        class[side][index],
                    ))
                })
            });
            lines.push(text!["  ", left, "  ", Style::Code.of("with"), "  ", right]);
        }
        let unnamed = classes.len().saturating_sub(self.settings.max_lines);
        lines.extend((unnamed > 0).then(|| self.more(unnamed, classes.len())));
        Ok(Reply::judging(verdict, lines).with("classes", classes.len()))
    }

    fn rounds(&mut self, relation: Relation, operands: &[Expr; 2]) -> Outcome<Reply> {
        let (spaces, budget, most) =
            (self.whole_sides(operands)?, self.engine.budget.clone(), self.settings.max_lines);
        let arena = Arena::new(&spaces[0].lts, &spaces[1].lts, &budget)?;
        let steps = match relation {
            Relation::Strong => Steps::Strong,
            Relation::Weak => Steps::Weak,
            _ => Steps::Branching,
        };
        let ranking = Ranking::new(steps, &arena)?;
        let names = &mut SpaceNames { engine: &mut self.engine, spaces: spaces.each_ref() };
        let (mut words, states) = (
            Words::new(&arena, names),
            Vec::from_iter(arena.lts.states().filter(|&state| state != arena.sink())),
        );
        let mut lines =
            vec![text!["At first all ", counted(states.len(), "state"), " are in one class."]];
        for round in 1..=ranking.last_round() {
            budget.check()?;
            if lines.len() + 4 >= most {
                lines.push(Style::Dim.of(format!(
                    "… up to round {}; `set max_lines` shows more",
                    ranking.last_round()
                )));
                break;
            }
            let mut parts: FxIndexMap<u32, FxIndexMap<u32, Vec<State>>> = FxIndexMap::default();
            for &state in &states {
                let class = parts.entry(ranking.block_after(state, round - 1)).or_default();
                class.entry(ranking.block_after(state, round)).or_default().push(state);
            }
            let count: usize = parts.values().map(FxIndexMap::len).sum();
            if count > parts.len() {
                lines.push(text![
                    Style::Keyword.of(format!("Round {round}")),
                    " makes ",
                    count,
                    " classes; the new ones are:"
                ]);
            }
            for class in parts
                .values()
                .filter(|parts| parts.len() > 1)
                .flat_map(FxIndexMap::values)
                .take(most.saturating_sub(lines.len() + 2))
            {
                let marks = ranking.marks(&arena, class[0], round - 1)?;
                let telling = marks.iter().filter(|((from, label, to), _)| {
                    !(label.is_tau() && from == to && steps != Steps::Strong)
                });
                let moves: FxHashMap<(Label, u32), State> =
                    telling.map(|&((_, label, to), one)| ((label, to), one.to)).collect();
                let mut moves =
                    Vec::from_iter(moves.into_iter().map(|((label, _), to)| (label, to)));
                moves.sort_unstable();
                moves.dedup_by_key(|(label, to)| {
                    (*label, if round == 1 { State::INITIAL } else { *to })
                });
                let deeds = equivalence::list(moves.len(), "and", |index| match moves[index] {
                    (label, _) if label == Label::DONE || round == 1 => words.action(label),
                    (label, to) => text![words.action(label), " to the class of ", words.state(to)],
                });
                let deeds = if moves.is_empty() { text!["nothing"] } else { deeds };
                lines.push(text![
                    "  ",
                    braced(class.len(), |index| words.state(class[index])),
                    ": ",
                    deeds
                ]);
            }
        }
        let parted = ranking.rank(arena.roots);
        lines.push(match parted {
            Some(round) => text![
                "Round ",
                round as usize,
                " parts the initial states, so the two are not ",
                relation.adjective(),
                "."
            ],
            None => text![
                "No round parts the initial states, so the two are ",
                relation.adjective(),
                "."
            ],
        });
        Ok(Reply { verdict: Some(Verdict::of(Ok(parted.is_none()))), ..Reply::saying(lines) })
    }

    fn verify(&mut self, relation: Relation, operands: &[Expr; 2], given: &Expr) -> Outcome<Reply> {
        let roots = self.engine.sides(operands, None, &mut Env::default())?;
        let state = |term: Term| State(term.0);
        let mut pairs: Vec<Pair> = self
            .engine
            .state_pairs(given, roots)?
            .into_iter()
            .map(|[left, right]| (state(left), state(right)))
            .collect();
        let count = pairs.len();
        // Nobody should have to say that √ is related to itself.
        if relation != Relation::Iso
            || pairs.iter().all(|&(left, right)| left != state(DONE) && right != state(DONE))
        {
            pairs.push((state(DONE), state(DONE)));
        }
        let budget = self.engine.budget.clone();
        Ok(
            match equivalence::verify(
                relation,
                &mut self.engine,
                (state(roots[0]), state(roots[1])),
                &pairs,
                &budget,
            )? {
                Some(lines) => Reply::judging(Verdict::False, lines),
                None => {
                    let line = text![
                        "Every clause holds for the ",
                        counted(count, "pair"),
                        ", so the two are ",
                        relation.adjective(),
                        "."
                    ];
                    Reply::judging(Verdict::True, vec![line])
                }
            },
        )
    }

    /// The line under a list that was cut.
    pub(super) fn more(&self, hidden: usize, all: usize) -> Line {
        Style::Dim.of(format!(
            "… and {} more; `set max_lines {}` shows all",
            crate::markup::grouped(hidden),
            all + 10
        ))
    }
}
