//! The walk, and the paths of evidence that can become the walk.

use rpds::Vector;

use super::here::{HERE, here_in, mentions_here, written_down};
use super::option;
use crate::base::markup::counted;
use crate::engine::Engine;
use crate::engine::process::{Step, Term};
use crate::language::syntax::{Diagnostic, Expr, Outcome, Span};
use crate::session::answer::paths::Path;
use crate::session::commands::is_users_name;
use crate::session::evidence::claims::without_depth;
use crate::session::evidence::{self, Route};

#[derive(Clone)]
pub struct Walk {
    start: Expr,
    /// What the user called the process. For a path of evidence, `start` is its unfolded term.
    caption: String,
    /// What `here` stood for in `start`.
    here: Option<Expr>,
    route: Route,
    /// Which option each step was, so that it can be taken again after a definition changes.
    options: Vector<usize>,
    /// The engine's, when the states were computed.
    generation: usize,
}

impl Walk {
    pub fn begin(engine: &mut Engine, start: &Expr) -> Outcome<Walk> {
        let here = here_in(engine, start)?;
        let state = engine.semantics().state(start)?;
        Ok(Walk { here, ..Walk::at(engine, state, start.clone(), start.span.text()) })
    }

    fn at(engine: &mut Engine, state: Term, start: Expr, caption: &str) -> Walk {
        let (route, options) = (Route::at(engine, state), Vector::new());
        let (caption, generation) = (caption.to_string(), engine.generation());
        Walk { start, caption, here: None, route, options, generation }
    }

    pub fn caption(&self) -> &str {
        &self.caption
    }

    pub fn is_renamed(&self) -> bool {
        self.caption != self.start.span.text()
    }

    pub fn route(&self) -> &Route {
        &self.route
    }

    pub fn root(&self) -> Term {
        self.route.tracked_after(0).state
    }

    pub fn current(&self) -> Term {
        self.route.tracked().state
    }

    pub fn steps(&self) -> Vec<Step> {
        self.route.steps_from(0)
    }

    /// One more than there are steps.
    pub fn states(&self) -> Vec<Term> {
        (0..=self.route.length()).map(|count| self.route.tracked_after(count).state).collect()
    }

    pub fn take(&mut self, engine: &mut Engine, index: usize, step: Step) -> Outcome<()> {
        self.route.take(engine, step)?;
        self.options.push_back_mut(index);
        Ok(())
    }

    pub fn take_back(&mut self, count: usize) {
        for _ in 0..count {
            self.route.take_back();
            self.options.drop_last_mut();
        }
    }

    /// Takes these steps, each checked by the rules.
    pub fn follow(&mut self, engine: &mut Engine, path: &[Step]) -> Outcome<()> {
        for &step in path {
            let index =
                engine.semantics().steps(self.current())?.iter().position(|&other| other == step);
            let index =
                index.ok_or_else(|| Diagnostic::new("this path cannot be walked step by step"))?;
            self.take(engine, index, step)?;
        }
        Ok(())
    }
}

#[derive(Clone, Default)]
pub struct Walker {
    walk: Option<Walk>,
    /// The paths that the latest evidence has shown, unless the walk has moved since; each with
    /// what the question called its process.
    paths: Vec<(Path, String)>,
    /// The engine's, when the paths were found.
    generation: usize,
}

impl Walker {
    pub fn has_walk(&self) -> bool {
        self.walk.is_some()
    }

    pub fn stand_at(&mut self, walk: Walk) {
        self.walk = Some(walk);
    }

    pub fn end_walk(&mut self) {
        self.walk = None;
    }

    /// The walk under today's definitions, as far as its steps still exist.
    pub fn resume(&mut self, engine: &mut Engine) -> Outcome<Walk> {
        let Some(old) = self.walk.clone() else {
            return Diagnostic::new("there is no walk yet").help("start one with `step p`").fail();
        };
        // Evaluated in any case, since that tells the printer whose names to use.
        let then = old.here.as_ref().map(|here| engine.semantics().state(here)).transpose()?;
        let now = std::mem::replace(&mut engine.here, then);
        let first = engine.semantics().state(&old.start);
        engine.here = now;
        let first = first?;
        let generation = engine.generation();
        if old.generation == generation {
            return Ok(old);
        }
        let (route, options) = (Route::at(engine, first), Vector::new());
        let mut walk = Walk { route, options, generation, ..old.clone() };
        for (&index, Step { label, .. }) in old.options.iter().zip(old.steps()) {
            let steps = engine.semantics().steps(walk.current())?;
            let same = steps.get(index).filter(|step| step.label == label).map(|_| index);
            let Some(index) = same.or_else(|| steps.iter().position(|step| step.label == label))
            else {
                let kept = counted(walk.route.length(), "step");
                let message = format!(
                    "the definitions have changed, and only {kept} of the walk can still be taken"
                );
                engine.warn(Diagnostic::new(message));
                break;
            };
            walk.take(engine, index, steps[index])?;
        }
        self.walk = Some(walk.clone());
        Ok(walk)
    }

    /// Tells the engine where the walk stands, if the statement may ask.
    pub fn locate_here(&mut self, engine: &mut Engine, statement: &Span) {
        if self.walk.is_some() && mentions_here(statement) && !is_users_name(engine, HERE) {
            engine.here = self.resume(engine).ok().map(|walk| walk.current());
        }
    }

    /// Drops all labels but those of the walk.
    pub fn drop_other_labels(&mut self, engine: &mut Engine) {
        let old = engine.forget_labels();
        if let Some(walk) = &mut self.walk {
            walk.route.relabel(|label| engine.actions.labels.intern(old.labels.text(label)));
        }
    }

    pub fn remember_paths(&mut self, engine: &Engine, paths: Vec<&Path>) {
        if !paths.is_empty() {
            self.generation = engine.generation();
            self.paths = Vec::from_iter(paths.into_iter().map(|path| {
                let asked = engine.as_asked(without_depth(engine, path.start.term));
                (path.clone(), asked.unwrap_or(&path.start.name).to_string())
            }));
        }
    }

    pub fn forget_paths(&mut self) {
        self.paths.clear();
    }

    /// The first path of the latest evidence, or the walk if that has moved since.
    pub fn last_path(&mut self, engine: &mut Engine) -> Outcome<Path> {
        if let Some((path, _)) = self.paths.first() {
            return Ok(path.clone());
        }
        let walk = self.resume(engine)?;
        evidence::path(engine, walk.root(), &walk.steps(), None)
    }

    /// The path of the latest evidence that the user calls `path number`.
    pub fn shown_path(&self, number: usize) -> Outcome<&Path> {
        if self.paths.is_empty() {
            return Diagnostic::new("no evidence has shown a path since the walk last moved")
                .help("a check that fails often shows a path; try `check deadlock_free(p)`")
                .fail();
        }
        Ok(&self.paths[option(number, self.paths.len())?].0)
    }

    /// A walk along that path, and where its loop starts.
    pub fn along_path(&self, engine: &mut Engine, number: usize) -> Outcome<(Walk, Option<usize>)> {
        if !self.paths.is_empty() && self.generation != engine.generation() {
            let error = Diagnostic::new("the definitions have changed since that path was found");
            return error.help("repeat the `check`").fail();
        }
        let path = self.shown_path(number)?;
        let mut steps = path.whole.clone();
        steps.iter_mut().for_each(|step| step.target = without_depth(engine, step.target));
        let root = without_depth(engine, path.start.term);
        let start = written_down(engine, root, None)?;
        let mut walk = Walk::at(engine, root, start, &self.paths[number - 1].1);
        walk.follow(engine, &steps)?;
        Ok((walk, path.loop_start))
    }
}
