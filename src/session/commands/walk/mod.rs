//! Walking through a process, one transition at a time.

mod here;
mod why;

pub use here::mentions_here;
pub use why::why;

use rpds::Vector;

use super::{Activity, Deed, Reply, Session, deed};
use crate::base::markup::{counted, grouped};
use crate::engine::print;
use crate::engine::process::{Step, Term};
use crate::engine::{Engine, Env};
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Outcome, Parser};
use crate::session::answer::paths::Path;
use crate::session::answer::walks::{Occasion, WalkAnswer};
use crate::session::evidence::claims::without_depth;
use crate::session::evidence::{self, Route};
use crate::session::explain;

const MAX_RANDOM_STEPS: usize = 1_000_000;
const MAX_CANDIDATES_SHOWN: usize = 8;
const MAX_COMPLETIONS: usize = 1_000;

#[derive(Clone)]
pub struct Walk {
    pub start: Expr,
    /// What the user called the process. For a path of evidence, `start` is its unfolded term.
    pub caption: String,
    /// What `here` stood for in `start`.
    here: Option<Expr>,
    pub route: Route,
    /// Which option each step was, so that it can be taken again after a definition changes.
    options: Vector<usize>,
    /// The engine's, when the states were computed.
    generation: usize,
}

/// The paths that the latest evidence has shown, unless the walk has moved since.
#[derive(Clone, Default)]
pub struct ShownPaths {
    paths: Vec<ShownPath>,
    generation: usize,
}

#[derive(Clone)]
pub struct ShownPath {
    pub path: Path,
    /// What the question called its process.
    caption: String,
}

impl Walk {
    pub fn root(&self) -> Term {
        self.route.cast_after(0).state
    }

    pub fn current(&self) -> Term {
        self.route.cast().state
    }

    pub fn steps(&self) -> Vec<Step> {
        self.route.steps_from(0)
    }

    /// One more than there are steps.
    pub fn states(&self) -> Vec<Term> {
        (0..=self.route.length()).map(|count| self.route.cast_after(count).state).collect()
    }

    fn take(&mut self, engine: &mut Engine, index: usize, step: Step) -> Outcome<()> {
        self.route.take(engine, step)?;
        self.options.push_back_mut(index);
        Ok(())
    }
}

/// The index of the option that the user calls `number`.
pub fn option(number: usize, count: usize) -> Outcome<usize> {
    let help = match count {
        _ if (1..=count).contains(&number) => return Ok(number - 1),
        0 => "there is nothing to choose here; `back` goes back".to_string(),
        1 => "the only one is 1".to_string(),
        _ => format!("choose from 1 to {count}"),
    };
    Diagnostic::new(format!("there is no option {number}")).help(help).fail()
}

pub fn step(parser: &mut Parser) -> Outcome<Deed> {
    if parser.at_statement_end() {
        return deed(|session| {
            let walk = session.resume_walk()?;
            session.arrive(walk, 0, Occasion::Asked)
        });
    }
    let start = parser.expression()?;
    let is_path = start.as_name().is_some_and(|name| name.as_str() == "path");
    let number = if is_path && !parser.at_statement_end() {
        Some(parser.number("the number of a path")?)
    } else {
        None
    };
    deed(move |session| {
        if is_path && (number.is_some() || !session.is_users_name("path")) {
            return session.adopt_path(number.unwrap_or(1));
        }
        let walk = session.begin_walk(&start)?;
        session.arrive(walk, 0, Occasion::Started)
    })
}

pub fn perform(parser: &mut Parser) -> Outcome<Deed> {
    let actions = parser.separated(Parser::expression)?;
    deed(move |session| {
        let mut walk = session.resume_walk()?;
        for action in &actions {
            let (index, step) = session.step_named(walk.current(), action)?;
            walk.take(&mut session.engine, index, step)?;
        }
        session.arrive(walk, actions.len(), Occasion::Moved)
    })
}

fn optional_count(parser: &mut Parser) -> Outcome<usize> {
    if parser.at_statement_end() { Ok(1) } else { parser.number("a number of steps") }
}

pub fn back(parser: &mut Parser) -> Outcome<Deed> {
    let count = optional_count(parser)?;
    deed(move |session| match session.activity {
        Activity::Game(_) => session.back_in_game(count),
        Activity::Goal(_) => session.back_in_goal(count),
        Activity::Walk | Activity::Nothing => {
            let mut walk = session.resume_walk()?;
            if count > walk.route.length() {
                let taken = counted(walk.route.length(), "step");
                return Diagnostic::new(format!("the walk has {taken} to take back")).fail();
            }
            for _ in 0..count {
                walk.route.take_back();
                walk.options.drop_last_mut();
            }
            session.arrive(walk, 0, Occasion::Moved)
        }
    })
}

pub fn path(_: &mut Parser) -> Outcome<Deed> {
    deed(|session| {
        let route = session.resume_walk()?.route;
        let path = route.path(&mut session.engine, route.length(), session.settings.max_lines)?;
        session.shown_paths = ShownPaths::default();
        Ok(Reply::of(WalkAnswer::Path { path, trace: route.trace() }))
    })
}

pub fn random(parser: &mut Parser) -> Outcome<Deed> {
    let count = optional_count(parser)?;
    if count > MAX_RANDOM_STEPS {
        let message = format!("the limit is {} random steps at a time", grouped(MAX_RANDOM_STEPS));
        return Diagnostic::new(message).at(&parser.last_span()).fail();
    }
    deed(move |session| {
        let mut walk = session.resume_walk()?;
        let before = walk.route.length();
        for _ in 0..count {
            session.engine.budget.tick()?;
            let steps = session.engine.steps(walk.current())?;
            if steps.is_empty() {
                break;
            }
            let index = session.settings.random.u32(..steps.len() as u32) as usize;
            walk.take(&mut session.engine, index, steps[index])?;
        }
        let taken = walk.route.length() - before;
        session.arrive(walk, taken, Occasion::Moved)
    })
}

impl Session {
    /// Makes this the walk, and shows its last `taken` steps and what comes next.
    fn arrive(&mut self, walk: Walk, taken: usize, occasion: Occasion) -> Outcome<Reply> {
        let walked =
            walk.route.walked(&mut self.engine, taken, occasion, self.settings.max_lines)?;
        if !matches!(walked.occasion, Occasion::Adopted { .. }) {
            self.shown_paths = ShownPaths::default();
        }
        self.walk = Some(walk);
        self.activity = Activity::Walk;
        Ok(Reply::of(WalkAnswer::Walk(walked)))
    }

    /// Earlier questions may have filled the memory with actions. A game needs all of its own.
    pub(super) fn drop_unused_labels(&mut self) {
        if matches!(self.activity, Activity::Game(_)) {
            return;
        }
        let old = self.engine.forget_labels();
        if let Some(walk) = &mut self.walk {
            walk.route.relabel(|label| self.engine.actions.labels.intern(old.labels.text(label)));
        }
    }

    pub(super) fn begin_walk(&mut self, start: &Expr) -> Outcome<Walk> {
        let here = self.here_in(start)?;
        let state = self.engine.state(start)?;
        Ok(Walk {
            start: start.clone(),
            caption: start.span.text().to_string(),
            here,
            route: Route::at(&mut self.engine, state),
            options: Vector::new(),
            generation: self.engine.generation(),
        })
    }

    /// Takes these steps, each checked by the rules, and stands there.
    pub(super) fn follow(
        &mut self,
        mut walk: Walk,
        path: &[Step],
        occasion: Occasion,
    ) -> Outcome<Reply> {
        for &step in path {
            let index = self.engine.steps(walk.current())?.iter().position(|&other| other == step);
            let index =
                index.ok_or_else(|| Diagnostic::new("this path cannot be walked step by step"))?;
            walk.take(&mut self.engine, index, step)?;
        }
        self.arrive(walk, path.len(), occasion)
    }

    pub(super) fn remember_paths(&mut self, paths: Vec<&Path>) {
        if !paths.is_empty() {
            let shown = |path: &Path| {
                let start = without_depth(&self.engine, path.start.term);
                let caption = self.engine.as_asked(start).unwrap_or(&path.start.name).to_string();
                ShownPath { path: path.clone(), caption }
            };
            let paths = paths.into_iter().map(shown).collect();
            self.shown_paths = ShownPaths { paths, generation: self.engine.generation() };
        }
    }

    /// The first path of the latest evidence, or the walk if that has moved since.
    pub(crate) fn last_path(&mut self) -> Outcome<Path> {
        if let Some(shown) = self.shown_paths.paths.first() {
            return Ok(shown.path.clone());
        }
        let walk = self.resume_walk()?;
        evidence::path(&mut self.engine, walk.root(), &walk.steps(), None)
    }

    /// The path of the latest evidence that the user calls `path number`.
    pub(super) fn shown_path(&self, number: usize) -> Outcome<&ShownPath> {
        let paths = &self.shown_paths.paths;
        if paths.is_empty() {
            return Diagnostic::new("no evidence has shown a path since the walk last moved")
                .help("a failed check has one, such as `check deadlock_free(p)`")
                .fail();
        }
        Ok(&paths[option(number, paths.len())?])
    }

    fn adopt_path(&mut self, number: usize) -> Outcome<Reply> {
        let ShownPaths { paths, generation } = &self.shown_paths;
        if !paths.is_empty() && *generation != self.engine.generation() {
            let error = Diagnostic::new("the definitions have changed since that path was found");
            return error.help("repeat the `check`").fail();
        }
        let ShownPath { path, caption } = self.shown_path(number)?.clone();
        let start = without_depth(&self.engine, path.start.term);
        let steps = Vec::from_iter(
            path.whole
                .iter()
                .map(|step| Step { target: without_depth(&self.engine, step.target), ..*step }),
        );
        let walk = Walk {
            start: self.written_down(start, None)?,
            caption,
            here: None,
            route: Route::at(&mut self.engine, start),
            options: Vector::new(),
            generation: self.engine.generation(),
        };
        self.follow(walk, &steps, Occasion::Adopted { loop_start: path.loop_start })
    }

    /// The walk under today's definitions, as far as its steps still exist.
    pub(super) fn resume_walk(&mut self) -> Outcome<Walk> {
        let Some(old) = self.walk.clone() else {
            return Diagnostic::new("there is no walk yet").help("start one with `step p`").fail();
        };
        // Evaluated in any case, since that tells the printer whose names to use.
        let then = old.here.as_ref().map(|here| self.engine.state(here)).transpose()?;
        let now = std::mem::replace(&mut self.engine.here, then);
        let first = self.engine.state(&old.start);
        self.engine.here = now;
        let first = first?;
        let generation = self.engine.generation();
        if old.generation == generation {
            return Ok(old);
        }
        let (route, options) = (Route::at(&mut self.engine, first), Vector::new());
        let mut walk = Walk { route, options, generation, ..old.clone() };
        for (&index, Step { label, .. }) in old.options.iter().zip(old.steps()) {
            let steps = self.engine.steps(walk.current())?;
            let same = steps.get(index).filter(|step| step.label == label).map(|_| index);
            let Some(index) = same.or_else(|| steps.iter().position(|step| step.label == label))
            else {
                let kept = counted(walk.route.length(), "step");
                let message = format!(
                    "the definitions have changed, and only {kept} of the walk can still be taken"
                );
                self.engine.warn(Diagnostic::new(message));
                break;
            };
            walk.take(&mut self.engine, index, steps[index])?;
        }
        self.walk = Some(walk.clone());
        Ok(walk)
    }

    pub(super) fn choose_step(&mut self, number: usize) -> Outcome<Reply> {
        let mut walk = self.resume_walk()?;
        let steps = self.engine.steps(walk.current())?;
        let index = option(number, steps.len())?;
        walk.take(&mut self.engine, index, steps[index])?;
        self.arrive(walk, 1, Occasion::Moved)
    }

    fn step_named(&mut self, state: Term, action: &Expr) -> Outcome<(usize, Step)> {
        let steps = self.engine.steps(state)?;
        if let ExprKind::Int(number) = action.kind {
            return option(number as usize, steps.len()).map(|index| (index, steps[index]));
        }
        let wanted = self.engine.action_set(action, &mut Env::default())?;
        let covered = steps
            .into_iter()
            .enumerate()
            .filter(|(_, step)| wanted.covers(step.label, &mut self.engine.actions));
        let mut fitting = Vec::from_iter(covered);
        let is_exact = |(_, step): &(usize, Step)| {
            print::action(&self.engine, step.label) == action.to_string()
        };
        if fitting.iter().any(is_exact) {
            fitting.retain(is_exact);
        }
        let mut error = match fitting.as_slice() {
            [only] => return Ok(*only),
            [] => {
                let obstacle =
                    evidence::obstacle(&mut self.engine, state, &wanted, action.to_string())?;
                let notes = explain::obstacles::reasons(&obstacle)
                    .iter()
                    .map(ToString::to_string)
                    .collect();
                Diagnostic { notes, ..Diagnostic::new(format!("`{action}` cannot happen here")) }
            }
            _ => Diagnostic::new(format!("{} steps fit `{action}`", fitting.len()))
                .help("choose one by its number"),
        };
        for (index, step) in fitting.into_iter().take(MAX_CANDIDATES_SHOWN) {
            let arrow = explain::arrow(&print::action(&self.engine, step.label));
            let target = print::state(&mut self.engine, step.target);
            error.notes.push(format!("{}  {arrow} {target}", index + 1));
        }
        error.at(&action.span).fail()
    }

    pub(super) fn enabled_actions(&mut self) -> Vec<String> {
        let steps = self
            .resume_walk()
            .and_then(|walk| self.engine.steps(walk.current()))
            .unwrap_or_default();
        steps
            .iter()
            .take(MAX_COMPLETIONS)
            .map(|step| print::action(&self.engine, step.label))
            .collect()
    }
}
