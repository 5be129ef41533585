//! `set`.

use super::{Job, Reply, Session, did_you_mean, job};
use crate::base::budget::{Budget, MEGABYTE};
use crate::base::markup::grouped;
use crate::engine::Engine;
use crate::language::syntax::{Diagnostic, Outcome, Parser};
use crate::session::answer::store::{SettingValue, StoreAnswer};
use crate::session::evidence::pictures::Room;

/// Unless it is set, the memory limit allows this many bytes for each state that is allowed.
const BYTES_PER_STATE: usize = 256;

/// The memory limit that goes with a limit of states. It leaves a quarter of the machine free.
fn memory_for(states: usize, budget: &Budget) -> usize {
    let available = (budget.gauges.memory_installed)().map_or(usize::MAX, |bytes| bytes / 4 * 3);
    let wanted = states.saturating_mul(BYTES_PER_STATE).max(Budget::default().max_memory);
    wanted.min(available) / MEGABYTE * MEGABYTE
}

#[derive(Clone)]
pub struct Settings {
    pub max_lines: usize,
    pub max_drawn: usize,
    pub max_nearby: usize,
    seed: usize,
    random: fastrand::Rng,
    has_own_memory_limit: bool,
    /// Someone is typing: even listings of code are cut when they are long.
    pub is_interactive: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            max_lines: 100,
            max_drawn: 80,
            max_nearby: 20,
            seed: 0,
            random: fastrand::Rng::with_seed(0),
            has_own_memory_limit: false,
            is_interactive: false,
        }
    }
}

impl Settings {
    pub fn page(&self) -> Room {
        Room::Page { whole: self.max_drawn, nearby: self.max_nearby }
    }

    pub fn random_below(&mut self, count: usize) -> usize {
        self.random.u32(..count as u32) as usize
    }
}

pub struct Setting {
    pub name: &'static str,
    pub summary: &'static str,
    range: [usize; 2],
    get: fn(&Settings, &Budget) -> usize,
    put: fn(&mut Settings, &mut Engine, usize),
}

pub const SETTINGS: [Setting; 6] = [
    Setting {
        name: "max_states",
        summary: "states explored of one system",
        range: [1, 4_000_000_000],
        get: |_, budget| budget.max_states,
        put: |settings, engine, states| {
            engine.budget.max_states = states;
            if !settings.has_own_memory_limit {
                engine.budget.max_memory = memory_for(states, &engine.budget);
            }
            // What a higher limit allowed must not pass for a result under this one.
            engine.forget();
        },
    },
    Setting {
        name: "max_memory",
        summary: "megabytes of memory",
        range: [16, 4_000_000],
        get: |_, budget| budget.max_memory / MEGABYTE,
        put: |settings, engine, megabytes| {
            let is_lower = megabytes < engine.budget.max_memory / MEGABYTE;
            engine.budget.max_memory = megabytes.saturating_mul(MEGABYTE);
            settings.has_own_memory_limit = true;
            if is_lower && engine.is_loaded() {
                engine.forget();
            }
            let installed = (engine.budget.gauges.memory_installed)().map(|bytes| bytes / MEGABYTE);
            if let Some(installed) = installed.filter(|&installed| installed < megabytes) {
                let warning =
                    Diagnostic::new(format!("this machine has only {} MB", grouped(installed)));
                let note = "the system may end acplab before the limit is reached";
                engine.warn(warning.note(note));
            }
        },
    },
    Setting {
        name: "max_lines",
        summary: "lines of one reply",
        range: [5, 10_000_000],
        get: |settings, _| settings.max_lines,
        put: |settings, _, lines| settings.max_lines = lines,
    },
    Setting {
        name: "max_drawn",
        summary: "states, or places, of a system that is drawn whole",
        range: [2, 500],
        get: |settings, _| settings.max_drawn,
        put: |settings, _, states| settings.max_drawn = states,
    },
    Setting {
        name: "max_nearby",
        summary: "states drawn of a larger system",
        range: [2, 500],
        get: |settings, _| settings.max_nearby,
        put: |settings, _, states| settings.max_nearby = states,
    },
    Setting {
        name: "seed",
        summary: "what `random` starts from",
        range: [0, u32::MAX as usize],
        get: |settings, _| settings.seed,
        put: |settings, _, seed| {
            settings.seed = seed;
            settings.random = fastrand::Rng::with_seed(seed as u64);
        },
    },
];

pub fn set(parser: &mut Parser) -> Outcome<Job> {
    if parser.at_statement_end() {
        return job(|Session { engine, settings, .. }| {
            let value = |setting: &Setting| SettingValue {
                name: setting.name,
                value: (setting.get)(settings, &engine.budget),
                summary: setting.summary,
            };
            Ok(Reply::of(StoreAnswer::Settings { settings: SETTINGS.iter().map(value).collect() }))
        });
    }
    let word = parser.name("the name of a setting")?;
    let Some(setting) = SETTINGS.iter().find(|setting| setting.name == word.name.as_str()) else {
        let names = SETTINGS.each_ref().map(|setting| setting.name);
        let all = names.join(", ");
        let help = did_you_mean(word.name.as_str(), names)
            .unwrap_or(format!("the settings are {all}; a constant is defined by `let`"));
        let error = Diagnostic::new(format!("there is no setting `{}`", word.name));
        return error.at(&word.span).help(help).fail();
    };
    parser.eat("=");
    let value = parser.expression()?;
    job(move |Session { engine, settings, .. }| {
        let [least, most] = setting.range;
        let number = engine.evaluator().integer(&value, &mut Default::default())?;
        let allowed = usize::try_from(number).ok().filter(|it| (least..=most).contains(it));
        let Some(number) = allowed else {
            let message =
                format!("`{}` goes from {} to {}", setting.name, grouped(least), grouped(most));
            return Diagnostic::new(message).at(&value.span).fail();
        };
        (setting.put)(settings, engine, number);
        Ok(Reply::default())
    })
}
