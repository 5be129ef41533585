//! Answers in words, tagged by meaning. Nothing here computes a verdict.

pub mod algebra;
pub mod claims;
mod derivations;
pub mod files;
pub mod formulas;
pub mod games;
pub mod growth;
pub mod help;
pub mod obstacles;
pub mod paths;
pub mod phrases;
pub mod pictures;
pub mod requirements;
pub mod slips;
mod store;
mod systems;
pub mod unbounded;
pub mod walks;
pub mod wording;

use serde_json::{Map, Value};

use crate::base::budget::Limit;
use crate::base::markup::{Line, Style, grouped};
use crate::session::answer::{Answer, NamedState, Verdict};

/// Goes up in a release that rewords a reply. A notebook records the one that it was made with.
pub const WORDING: u32 = 5;
/// Of a longer list of actions or states, only the beginning is shown.
const MAX_LIST: usize = 5;

const RAISES: &str = " raises it";

/// The flat JSON fields beside `answer`.
pub type Fields = Map<String, Value>;

pub trait Explain {
    fn lines(&self) -> Vec<Line>;

    /// What to try next; only for someone who is typing.
    fn tips(&self) -> Vec<Line> {
        Vec::new()
    }

    /// Whether the lines are statements, which a script must get whole.
    fn is_code(&self) -> bool {
        false
    }

    fn fields(&self) -> Fields {
        Fields::new()
    }

    /// What the lines hold whatever their states are called; see [`Gist::facts`].
    fn facts(&self) -> Vec<String> {
        let fields = self.fields();
        let texts = ["formula", "value"].iter().filter_map(|name| fields.get(*name)?.as_str());
        texts.map(str::to_string).collect()
    }

    /// `None` if the lines are as the first wording had them.
    fn gist(&self) -> Option<Gist> {
        None
    }
}

/// What a reworded reply has in common with its older wordings, besides its verdict.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Gist {
    /// The [`WORDING`] that changed the reply.
    pub since: u32,
    /// Values and actions that an older recording holds, in this order.
    pub facts: Vec<String>,
}

impl Gist {
    /// For a reply that has nothing but its verdict in common with older wordings.
    fn bare(since: u32) -> Gist {
        Gist { since, facts: Vec::new() }
    }
}

impl Answer {
    pub fn explained(&self) -> &dyn Explain {
        match self {
            Answer::Algebra(answer) => &**answer,
            Answer::Claim(answer) => &**answer,
            Answer::File(answer) => &**answer,
            Answer::Game(answer) => &**answer,
            Answer::Walk(answer) => &**answer,
            Answer::System(answer) => &**answer,
            Answer::Store(answer) => &**answer,
            Answer::Help(answer) => &**answer,
            Answer::Drawing(answer) => &**answer,
            Answer::Requirement(answer) => &**answer,
        }
    }
}

impl Verdict {
    pub fn word(self) -> Line {
        match self {
            Verdict::True => Style::Good.of("true"),
            Verdict::False => Style::Bad.of("false"),
            Verdict::Unknown => Style::Doubt.of("unknown"),
        }
    }
}

/// The members of a JSON object.
pub fn fields(object: Value) -> Fields {
    if let Value::Object(fields) = object { fields } else { Fields::new() }
}

/// The verdict leads the first line, unless that is part of a table or path.
pub fn judged(verdict: Verdict, mut lines: Vec<Line>) -> Vec<Line> {
    match lines.first_mut().filter(|first| !first.to_string().starts_with(' ')) {
        Some(first) => *first = text![verdict.word(), ": ", first.clone()],
        None => lines.insert(0, verdict.word()),
    }
    lines
}

/// That a limit was reached, and how to raise it.
pub fn about_limit(limit: Limit) -> Line {
    let Some(remedy) = limit.remedy() else { return text![limit.to_string(), "."] };
    text![limit.to_string(), "; ", code(&format!("`{remedy}`")), RAISES, "."]
}

pub fn state(state: &NamedState) -> Line {
    Style::State.of(&state.name)
}

/// `--a-->`
pub fn arrow(action: &str) -> Line {
    text!["--", Style::Action.of(action), "-->"]
}

/// `p --a--> q`
fn transition(source: &str, action: &str, target: &str) -> Line {
    text![Style::State.of(source), " ", arrow(action), " ", Style::State.of(target)]
}

fn code(text: &str) -> Line {
    Style::Code.of(text)
}

fn headed(heading: impl Into<Line>, lines: impl IntoIterator<Item = Line>) -> Vec<Line> {
    [heading.into()].into_iter().chain(lines).collect()
}

/// `x, y or z`, cut short if it is long.
pub fn list(count: usize, conjunction: &str, item: impl FnMut(usize) -> Line) -> Line {
    let shown = if count > MAX_LIST { MAX_LIST - 1 } else { count };
    let mut items: Vec<Line> = (0..shown).map(item).collect();
    items.extend((shown < count).then(|| text![count - shown, " others"]));
    match items.pop() {
        Some(last) if !items.is_empty() => {
            text![Line::join(items, ", "), " ", conjunction, " ", last]
        }
        last => last.unwrap_or_default(),
    }
}

/// The line under a list that was cut.
pub fn more(hidden: usize, all: usize) -> Line {
    Style::Dim.of(format!("… and {} more; `set max_lines {}` shows all", grouped(hidden), all + 10))
}
