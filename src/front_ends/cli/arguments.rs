//! The command line.

use std::path::{Path, PathBuf};

use clap::{
    Args, Command, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum, ValueHint,
};

const EXIT_STATUS: &str = "Exit status: 0 all is well; 1 an assertion is false, or recorded output differs;\n\
    2 an error in the input; 3 a limit left an assertion undecided.";

/// A prompt and notebook for learning process theory (ACP). New here? Run `acplab tutorial`.
#[derive(Parser)]
#[command(name = "acplab", version, after_help = EXIT_STATUS)]
pub struct Arguments {
    #[command(subcommand)]
    pub task: Option<Task>,
    /// Files to load before the prompt opens
    pub files: Vec<PathBuf>,
    /// Run these statements, then exit
    #[arg(short = 'e', long = "eval", value_name = "STATEMENTS", allow_hyphen_values = true)]
    pub statements: Vec<String>,
    /// Print one JSON object for each statement
    #[arg(long, global = true)]
    pub json: bool,
}

impl Arguments {
    /// A script of the user's that is called `workbench` wins over that subcommand.
    pub fn read() -> Arguments {
        if Path::new("workbench").is_file() {
            let without = Arguments::command().mut_subcommand("workbench", |it| it.name(" "));
            if let Ok(arguments) =
                without.try_get_matches().and_then(|it| Arguments::from_arg_matches(&it))
            {
                return arguments;
            }
        }
        Arguments::parse()
    }
}

/// Only with this hint does the script for bash complete a folder, or a name with a space in it.
pub fn for_completion(command: Command) -> Command {
    let as_file = |it: clap::Arg| match it.get_value_hint() {
        ValueHint::AnyPath => it.value_hint(ValueHint::FilePath),
        _ => it,
    };
    command.mut_args(as_file).mut_subcommands(for_completion)
}

#[derive(Subcommand)]
pub enum Task {
    /// Run scripts (.acp) or notebooks (.md, .ipynb) in one store; `-` is standard input
    Run {
        #[arg(required = true)]
        files: Vec<PathBuf>,
    },
    /// Replay each script and notebook in a fresh store, and compare recorded output
    Test {
        /// Record the output again
        #[arg(long)]
        update: bool,
        /// Files, or folders to search
        #[arg(required = true)]
        paths: Vec<PathBuf>,
    },
    /// Write a notebook as one self-contained HTML page, or a folder of them as a site
    Render(super::render::Arguments),
    /// Turn a notebook in Markdown into one for Jupyter, or back
    Convert(super::notebooks::Conversion),
    /// Learn acplab at the prompt, in about twenty minutes
    Tutorial,
    /// Open acplab in your browser, with pictures to click in and the manual
    Workbench(super::workbench::Arguments),
    /// List the exercises, show one, or check an attempt at it
    Exercise(super::exercises::Arguments),
    /// Grade submissions for an exercise, as a table
    Grade(super::grade::Arguments),
    /// List the built-in sessions on the book, or copy them into a folder
    Sessions(super::notebooks::Sessions),
    /// The Jupyter kernel
    #[cfg(feature = "jupyter")]
    #[command(subcommand)]
    Kernel(Kernel),
    /// Print the completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args, Clone, Copy)]
pub struct Limits {
    /// Time for one attempt
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    pub seconds: u32,
    /// Memory for one attempt
    #[arg(long, default_value_t = 512, value_parser = clap::value_parser!(u32).range(16..))]
    pub megabytes: u32,
}

#[derive(ValueEnum, Clone, Copy, PartialEq)]
pub enum Table {
    Csv,
    Json,
}

#[cfg(feature = "jupyter")]
#[derive(Subcommand)]
pub enum Kernel {
    /// Register the kernel with Jupyter
    Install {
        /// A virtual environment, or /usr/local for all users
        #[arg(long)]
        prefix: Option<PathBuf>,
    },
    /// What Jupyter runs
    Start {
        connection_file: PathBuf,
        /// `jupyter run` passes its own arguments on
        #[arg(hide = true, trailing_var_arg = true, allow_hyphen_values = true)]
        ignored: Vec<std::ffi::OsString>,
    },
}
