//! `set`.

use super::{Deed, Reply, Session, deed};
use crate::base::budget::{Budget, MEGABYTE};
use crate::base::markup::grouped;
use crate::language::syntax::{Diagnostic, Outcome, Parser, closest};
use crate::session::answer::store::{SettingValue, StoreAnswer};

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
    pub random: fastrand::Rng,
    has_own_memory_limit: bool,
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
        }
    }
}

pub struct Setting {
    pub name: &'static str,
    pub summary: &'static str,
    range: [usize; 2],
    get: fn(&Session) -> usize,
    put: fn(&mut Session, usize),
}

pub const SETTINGS: [Setting; 6] = [
    Setting {
        name: "max_states",
        summary: "states explored of one system",
        range: [1, 4_000_000_000],
        get: |session| session.engine.budget.max_states,
        put: |session, states| {
            session.engine.budget.max_states = states;
            if !session.settings.has_own_memory_limit {
                session.engine.budget.max_memory = memory_for(states, &session.engine.budget);
            }
            // What a higher limit allowed must not pass for a result under this one.
            session.engine.forget();
        },
    },
    Setting {
        name: "max_memory",
        summary: "megabytes of memory",
        range: [16, 4_000_000],
        get: |session| session.engine.budget.max_memory / MEGABYTE,
        put: |session, megabytes| {
            let is_lower = megabytes < session.engine.budget.max_memory / MEGABYTE;
            session.engine.budget.max_memory = megabytes.saturating_mul(MEGABYTE);
            session.settings.has_own_memory_limit = true;
            if is_lower && session.engine.is_loaded() {
                session.engine.forget();
            }
            let installed =
                (session.engine.budget.gauges.memory_installed)().map(|bytes| bytes / MEGABYTE);
            if let Some(installed) = installed.filter(|&installed| installed < megabytes) {
                let warning =
                    Diagnostic::new(format!("this machine has only {} MB", grouped(installed)));
                let note = "the system may end acplab before the limit is reached";
                session.engine.warn(warning.note(note));
            }
        },
    },
    Setting {
        name: "max_lines",
        summary: "lines of one reply",
        range: [5, 10_000_000],
        get: |session| session.settings.max_lines,
        put: |session, lines| session.settings.max_lines = lines,
    },
    Setting {
        name: "max_drawn",
        summary: "states, or places, of a system that is drawn whole",
        range: [2, 500],
        get: |session| session.settings.max_drawn,
        put: |session, states| session.settings.max_drawn = states,
    },
    Setting {
        name: "max_nearby",
        summary: "states drawn of a larger system",
        range: [2, 500],
        get: |session| session.settings.max_nearby,
        put: |session, states| session.settings.max_nearby = states,
    },
    Setting {
        name: "seed",
        summary: "what `random` starts from",
        range: [0, u32::MAX as usize],
        get: |session| session.settings.seed,
        put: |session, seed| {
            session.settings.seed = seed;
            session.settings.random = fastrand::Rng::with_seed(seed as u64);
        },
    },
];

pub fn set(parser: &mut Parser) -> Outcome<Deed> {
    if parser.at_statement_end() {
        return deed(|session| {
            let value = |setting: &Setting| SettingValue {
                name: setting.name,
                value: (setting.get)(session),
                summary: setting.summary,
            };
            Ok(Reply::of(StoreAnswer::Settings { settings: SETTINGS.iter().map(value).collect() }))
        });
    }
    let word = parser.name("the name of a setting")?;
    let Some(setting) = SETTINGS.iter().find(|setting| setting.name == word.name.as_str()) else {
        let names = SETTINGS.each_ref().map(|setting| setting.name);
        let help = match closest(word.name.as_str(), names) {
            Some(other) => format!("did you mean `{other}`?"),
            None => {
                format!("the settings are {}; a constant is defined by `let`", names.join(", "))
            }
        };
        return Diagnostic::new(format!("there is no setting `{}`", word.name))
            .at(&word.span)
            .help(help)
            .fail();
    };
    parser.eat("=");
    let value = parser.expression()?;
    deed(move |session| {
        let [least, most] = setting.range;
        let number = session.engine.integer(&value, &mut Default::default())?;
        let Some(number) =
            usize::try_from(number).ok().filter(|number| (least..=most).contains(number))
        else {
            let message =
                format!("`{}` goes from {} to {}", setting.name, grouped(least), grouped(most));
            return Diagnostic::new(message).at(&value.span).fail();
        };
        (setting.put)(session, number);
        Ok(Reply::default())
    })
}
