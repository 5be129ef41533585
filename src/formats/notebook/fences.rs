//! Which code blocks are cells: ours, and those of MyST, Quarto and R Markdown.

/// How those three say that a cell is only shown, and that it may fail.
const SKIPPED: [&str; 4] = ["eval=false", "eval=f", "skip-execution", "execute=false"];
const FAILING: [&str; 3] = ["error=true", "error=t", "raises-exception"];
/// A cell that has a part in an exercise must be known as one, or it would be handed out.
pub const ROLES: [&str; 6] = ["given", "answers", "reference", "check", "solution", "wrong"];
/// Begins a line of options in a cell of those three.
pub const OPTION: &str = "#|";
pub const MYST: &str = "{code-cell}";

pub enum Fence {
    Cell {
        marks: Vec<String>,
        code: String,
    },
    /// A cell whose options say that it is not to be run.
    Skipped,
    Other,
}

pub fn words(info: &str) -> impl Iterator<Item = &str> {
    info.split(|it: char| it == ',' || it.is_whitespace()).filter(|word| !word.is_empty())
}

impl Fence {
    /// `info` is what follows the opening fence on its line.
    pub fn of(info: &str, content: &str) -> Fence {
        let in_braces = info.strip_prefix('{').and_then(|it| it.trim_end().strip_suffix('}'));
        let foreign = info.strip_prefix(MYST).or(in_braces);
        let mut words = words(foreign.unwrap_or(info));
        if !words.next().is_some_and(|language| language.eq_ignore_ascii_case("acp")) {
            return Fence::Other;
        }
        let mut marks = Vec::from_iter(words.map(str::to_string));
        if foreign.is_none() {
            return Fence::Cell { marks, code: content.to_string() };
        }
        let (options, code) = with_options_as_comments(content);
        let options = format!("{}\n{options}", marks.join(" ")).to_lowercase();
        let options = options.replace(" = ", "=").replace(": ", "=");
        let says = |any: &[&str]| {
            let mut words = options.split(|it: char| !it.is_alphanumeric() && !"=-".contains(it));
            words.any(|word| any.contains(&word.trim_start_matches("tags=")))
        };
        marks.extend(tags(&options).filter(|tag| ROLES.contains(tag)).map(str::to_string));
        if says(&SKIPPED) && !marks.iter().any(|mark| ROLES.contains(&mark.as_str())) {
            return Fence::Skipped;
        }
        if says(&FAILING) {
            marks.push("fails".to_string());
        }
        Fence::Cell { marks, code }
    }
}

/// The value of `tags` goes on to its closing bracket, or else to the line of the next option.
fn tags(options: &str) -> impl Iterator<Item = &str> {
    let is_value = |line: &&str| {
        line.trim_start_matches(OPTION).trim_start().starts_with("- ") || !line.contains([':', '='])
    };
    let values = options.split("tags").skip(1).filter_map(|rest| rest.strip_prefix(['=', ':']));
    let lines = values.flat_map(move |rest| {
        let mut lines = rest.split([']', ')']).next().unwrap_or_default().lines();
        lines.next().into_iter().chain(lines.take_while(is_value))
    });
    lines.flat_map(|line| line.split(|it: char| !it.is_alphanumeric() && it != '-'))
}

/// The options that a cell begins with, and the cell with each of them written as Quarto does it.
fn with_options_as_comments(content: &str) -> (String, String) {
    let lines = Vec::from_iter(content.split_inclusive('\n'));
    let is_rule = |line: &&str| line.trim() == "---";
    let count = match lines.split_first() {
        Some((first, rest)) if is_rule(first) => {
            rest.iter().position(is_rule).map_or(0, |at| at + 2)
        }
        _ => lines
            .iter()
            .take_while(|line| line.starts_with(':') || line.starts_with(OPTION))
            .count(),
    };
    let mut code = String::new();
    for line in &lines[..count] {
        code += if line.starts_with(OPTION) { "" } else { "#| " };
        code += line;
    }
    (lines[..count].concat(), code + &lines[count..].concat())
}
