//! Measures acplab beside whichever peers are on PATH.
//! `docs/performance.md` describes the method.

mod compare;
mod explore;
mod formulas;
mod growth;
mod long;
mod models;
mod prompt;
mod reduce;
mod run;
mod shortcuts;
mod table;
mod teaching;
mod worst;

use std::error::Error;
use std::process::ExitCode;

use run::Lab;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;
type Section = fn(&Lab) -> Outcome;

const SECTIONS: [(&str, Section); 12] = [
    ("explore", explore::networks),
    ("data", explore::data),
    ("operators", explore::own_operators),
    ("reduce", reduce::section),
    ("formulas", formulas::section),
    ("compare", compare::section),
    ("shortcuts", shortcuts::section),
    ("growth", growth::section),
    ("worst", worst::section),
    ("long", long::section),
    ("prompt", prompt::section),
    ("teaching", teaching::section),
];

fn main() -> ExitCode {
    let (flags, chosen): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|word| word.starts_with('-'));
    // `cargo test --all-targets` runs this program too, without the flag.
    if flags.iter().any(|flag| flag == "--bench")
        && let Err(error) = run_sections(&chosen)
    {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn run_sections(chosen: &[String]) -> Outcome {
    let names = SECTIONS.map(|(name, _)| name);
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(&name.as_str())) {
        return Err(
            format!("there is no section `{unknown}`; choose from {}", names.join(", ")).into()
        );
    }
    let lab = Lab::new()?;
    let is_chosen = |name: &str| chosen.is_empty() || chosen.iter().any(|other| other == name);
    SECTIONS.iter().filter(|(name, _)| is_chosen(name)).try_for_each(|(_, section)| section(&lab))
}
