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
        // The words of a caption are no marks.
        let mut quotes = 0;
        marks.retain(|word| {
            let is_outside = quotes % 2 == 0;
            quotes += word.matches('"').count();
            is_outside
        });
        marks.extend(tags(&options).into_iter().filter(|it| ROLES.contains(it)).map(String::from));
        if says(&SKIPPED) && !marks.iter().any(|mark| ROLES.contains(&mark.as_str())) {
            return Fence::Skipped;
        }
        if says(&FAILING) {
            marks.push("fails".to_string());
        }
        Fence::Cell { marks, code }
    }
}

/// The value of `tags` goes on to the next option.
fn tags(options: &str) -> Vec<&str> {
    let mut tags = Vec::new();
    let mut is_in_tags = false;
    for line in options.lines() {
        let line = line.trim_start_matches(OPTION).trim_start();
        let line = line.split(" #").next().filter(|it| !it.starts_with('#')).unwrap_or_default();
        let mut value = line;
        if !line.starts_with("- ") && line.contains([':', '=']) {
            let rest = line.split_once("tags=").or(line.split_once("tags:")).map(|(_, rest)| rest);
            is_in_tags = rest.is_some();
            value = rest.unwrap_or_default();
            // R Markdown has its options on one line.
            if !value.starts_with('[') {
                value = value.split('=').next().unwrap_or_default();
            }
        }
        // A solution is held back under any option, such as `classes` or a misspelt `tags`.
        if is_in_tags || line.trim_end() == "- solution" {
            tags.extend(value.split(|it: char| !it.is_alphanumeric() && it != '-'));
        }
    }
    tags
}

/// The options that a cell begins with, and the cell with each of them written as Quarto does it.
fn with_options_as_comments(content: &str) -> (String, String) {
    let lines = Vec::from_iter(content.split_inclusive('\n'));
    let is_rule = |line: &&str| line.trim() == "---";
    let count = match lines.split_first() {
        Some((first, rest)) if is_rule(first) => {
            rest.iter().position(is_rule).map_or(0, |at| at + 2)
        }
        _ => lines.iter().take_while(|it| it.starts_with(':') || it.starts_with(OPTION)).count(),
    };
    let mut code = String::new();
    for line in &lines[..count] {
        code += if line.starts_with(OPTION) { "" } else { "#| " };
        code += line;
    }
    (lines[..count].concat(), code + &lines[count..].concat())
}
