//! Runs a cell or a click, and tells the page what comes of it.
//!
//! The trail's sessions run the notebook's statements and nothing else. Pictures are made in copies.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;
use std::time::Duration;

use serde::Serialize;

use super::cells::Cell;
use super::position::{Event, Position, copy_of};
use super::scene::{Scene, SceneMaker};
use super::shown::ShownReply;
use super::{Platform, Workbench};
use crate::language::syntax::{Diagnostic, Outcome};
use crate::session::commands::{Reply, Status};

/// Clicks are added to a line until it is this long.
const CLICK_COLUMNS: usize = 64;
/// For a cell that the user has not asked to run.
const CONFIRMING_TIME: Duration = Duration::from_millis(250);

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Ran {
    #[cfg_attr(test, ts(type = "'ok' | 'unknown' | 'false' | 'error'"))]
    status: &'static str,
    /// The walk, game or goal that the cell ends in.
    activity: Option<Scene>,
    written: Vec<String>,
    /// The replies between those that were sent and the tail.
    unshown: usize,
    tail: Vec<ShownReply>,
    /// Equal for two runs that show the same. Without it, that cannot be told.
    digest: Option<String>,
    has_quit: bool,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(untagged)]
pub enum Clicked {
    Added { code: String, ran: Ran },
    Refused { refusal: Option<ShownReply> },
}

fn last_of(cells: &[Cell]) -> Outcome<(&Cell, &[Cell])> {
    cells.split_last().ok_or_else(|| Diagnostic::new("the request names no cell").into())
}

/// Sends each reply as soon as it is there.
fn show(event: Event, number: usize, platform: Platform, scenes: Option<&mut SceneMaker>) {
    let (reply, scene, generation) = match event {
        Event::Started(place) => return platform.tell("started", place),
        Event::Loaded(reply) => (reply, None, None),
        Event::Replied(reply, session, memory) => {
            let copy = || {
                platform.tell("drawing", ());
                copy_of(session, memory).map(|(copy, _)| copy)
            };
            let scene = scenes.and_then(|scenes| scenes.of_reply(reply, copy));
            (reply, scene, Some(session.engine().generation()))
        }
    };
    let mut shown = ShownReply::of(reply, number, scene);
    shown.generation = generation;
    platform.tell("reply", shown);
}

fn digest(position: &Position) -> Option<String> {
    let replies = &position.replies;
    // The picture of a walk shows the moves in the cells above too.
    if replies.later > 0 || position.standing.is_in_activity() && !replies.begins_activity {
        return None;
    }
    let mut hasher = DefaultHasher::new();
    for reply in &replies.first {
        let shown = serde_json::to_string(&ShownReply::of(reply, position.done.len(), None)).ok();
        (shown, reply.json(), format!("{:?}", reply.picture)).hash(&mut hasher);
    }
    position.session.has_quit().hash(&mut hasher);
    Some(format!("{:x}", hasher.finish()))
}

fn has_failed(position: &Position) -> bool {
    position.done.last().is_none_or(|done| done.status == Status::Error)
}

fn refusal(position: &Position) -> Clicked {
    let shown = |reply: &Rc<Reply>| ShownReply::of(reply, position.done.len(), None);
    Clicked::Refused { refusal: position.replies.last.as_ref().map(shown) }
}

fn with_click(code: &str, statement: &str, may_join: bool) -> String {
    let code = code.trim_end();
    let line = code.rsplit('\n').next().unwrap_or_default();
    let fits = may_join && !line.contains('#') && line.len() + statement.len() < CLICK_COLUMNS;
    [code, if fits { "; " } else { "\n" }, statement].concat()
}

impl Workbench {
    /// Shows the last of the cells.
    pub(super) fn run(&mut self, cells: &[Cell], has_pictures: bool) -> Outcome<Ran> {
        let (cell, above) = last_of(cells)?;
        let Workbench { trail, scenes, platform, .. } = self;
        trail.going_on_from(above).run(cell, &mut |event| {
            show(event, cells.len(), *platform, has_pictures.then_some(scenes))
        });
        self.shadow = None;
        Ok(self.outcome(cells, has_pictures))
    }

    /// The digest of the last cell, if it is quick.
    pub(super) fn confirm(&mut self, cells: &[Cell]) -> Outcome<Option<String>> {
        let (cell, above) = last_of(cells)?;
        let position = self.trail.going_on_from(above);
        let end = (self.platform.clock)() + CONFIRMING_TIME;
        position.session.budget_mut().deadline = Some(end);
        position.run(cell, &mut |_| ());
        position.session.budget_mut().deadline = None;
        if (self.platform.clock)() > end {
            self.trail.discard_present();
            return Ok(None);
        }
        Ok(digest(position))
    }

    /// Adds a statement to the last cell, unless it is an error.
    pub(super) fn click(
        &mut self,
        cells: &[Cell],
        statement: &str,
        may_join: bool,
    ) -> Outcome<Clicked> {
        let (cell, above) = last_of(cells)?;
        let Workbench { trail, scenes, platform, shadow, .. } = self;
        let position = trail.after(cells);
        if has_failed(position) || cell.stopped.is_some() {
            return Ok(Clicked::Refused { refusal: None });
        }
        let code = with_click(&cell.code, &position.session.unmistakable(statement), may_join);
        let longer = Cell { code: code.clone(), stopped: None };
        // Even an error leaves traces, so the shadow tries first.
        let mut trial = shadow.take().filter(|it| it.is_after(cells)).or_else(|| position.copy());
        if let Some(trial) = &mut trial {
            trial.extend(&longer, &mut |_| ());
            if has_failed(trial) {
                return Ok(refusal(trial));
            }
        }
        position.extend(&longer, &mut |event| show(event, cells.len(), *platform, Some(scenes)));
        if has_failed(position) {
            return Ok(refusal(position));
        }
        let said = |position: &Position| position.replies.last.as_ref().map(|reply| reply.json());
        *shadow = trial.filter(|trial| said(trial) == said(position));
        trail.bookmark();
        Ok(Clicked::Added { code, ran: self.outcome(&[above, &[longer]].concat(), true) })
    }

    /// Makes the picture after a step of the latest walk quick to give.
    pub(super) fn anticipate(&mut self, index: usize) {
        if let Some(shadow) = &mut self.shadow {
            self.scenes.anticipate(index, &mut shadow.session);
        }
    }

    fn outcome(&mut self, cells: &[Cell], has_pictures: bool) -> Ran {
        let position = &*self.trail.after(cells);
        let (done, replies) = (&position.done[cells.len() - 1], &position.replies);
        let blame = done.cell.blame(cells.len()).filter(|_| !has_failed(position));
        let is_active = has_pictures && blame.is_none() && position.standing.is_in_activity();
        let activity = replies.last.as_ref().filter(|_| is_active).and_then(|last| {
            self.platform.tell("drawing", ());
            self.shadow = self.shadow.take().or_else(|| position.copy());
            self.scenes.of_activity(&position.standing, last, &mut self.shadow.as_mut()?.session)
        });
        let mut tail = Vec::from_iter(position.standing.reply().filter(|_| replies.later > 1));
        tail.extend(replies.last.as_ref().filter(|it| replies.later > 0 && !it.text().is_empty()));
        tail.dedup_by(|one, other| Rc::ptr_eq(one, other));
        let unshown = replies.later - tail.len();
        let tail = tail.into_iter().map(|reply| &**reply).chain(&blame);
        Ran {
            status: blame.as_ref().map_or(done.status, |blame| blame.status).word(),
            activity,
            written: position.memory.written_since(done.began),
            unshown,
            tail: tail.map(|reply| ShownReply::of(reply, cells.len(), None)).collect(),
            digest: digest(position),
            has_quit: position.session.has_quit(),
        }
    }
}
