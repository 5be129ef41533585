//! The one table of commands. Dispatch, help, completion and the reference page all read it.

use super::*;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Definitions,
    Walking,
    Looking,
    Claims,
    Algebra,
    Files,
    Store,
}

impl Sort {
    pub const ALL: [(Sort, &'static str); 7] = [
        (Sort::Definitions, "Definitions"),
        (Sort::Walking, "Walking"),
        (Sort::Looking, "The whole system"),
        (Sort::Claims, "Claims"),
        (Sort::Algebra, "Axioms and equations"),
        (Sort::Files, "Pictures and files"),
        (Sort::Store, "The store and the prompt"),
    ];
}

pub struct Command {
    pub name: &'static str,
    pub sort: Sort,
    pub usage: &'static str,
    pub summary: &'static str,
    /// Runs in an empty store.
    pub example: &'static str,
    parse: fn(&mut Parser) -> Outcome<Deed>,
}

impl Command {
    /// Reads what follows the command's name.
    pub(super) fn read(&self, parser: &mut Parser) -> Outcome<Deed> {
        let usage = format!("it is written `{}`; `help {}` has an example", self.usage, self.name);
        let operands = self.usage[self.name.len()..].trim_start();
        let may_go_on = matches!(self.name, "assert" | "check") && !parser.at(";");
        if parser.at_statement_end()
            && !operands.is_empty()
            && !operands.starts_with('[') | operands.ends_with('q')
            && !may_go_on
        {
            return Diagnostic::new(format!("`{}` needs more", self.name))
                .at(&parser.last_span())
                .help(usage)
                .fail();
        }
        let parsed = (self.parse)(parser).and_then(|deed| parser.end_statement().map(|()| deed));
        parsed.map_err(|fault| match fault.into_diagnostic() {
            error if error.helps.is_empty() && !error.incomplete => error.help(usage).into(),
            error => error.into(),
        })
    }
}

pub fn named(word: &str) -> Option<&'static Command> {
    COMMANDS.iter().find(|command| command.name == if word == "exit" { "quit" } else { word })
}

macro_rules! commands {
    ($($sort:ident { $($name:literal $parse:path, $usage:literal, $summary:literal, $example:literal;)+ })+) => {
        pub const COMMANDS: &[Command] = &[$($(Command {
            name: $name, sort: Sort::$sort, usage: $usage, summary: $summary, example: $example, parse: $parse,
        },)+)+];
    };
}

commands! {
    Definitions {
        "act" definitions::declaration, "act NAME, …", "declares actions; each takes any data",
            "act coin, tea\nMachine = coin . tea . Machine\nMachine";
        "data" definitions::declaration, "data NAME = {SYMBOL, …}", "declares symbols, and the set of them",
            "data Drink = {tea, coffee}\nact serve\nsum d in Drink: serve(d)";
        "let" definitions::declaration, "let NAME = VALUE", "defines a constant or a function",
            "let N = 3\nlet next(i) = i % N + 1\nnext(3)";
        "comm" definitions::declaration, "comm s | r = c", "lets two actions happen together, as a third",
            "act give, take, pass\ncomm give | take = pass\ngive(1) || take(1)";
        "ports" definitions::declaration, "ports 1..N", "declares s_i, r_i and c_i, with s_i(d) | r_i(d) = c_i(d)",
            "ports 1\nencap({s_1, r_1}, s_1(0) || r_1(0))";
        "lts" definitions::declaration, "lts NAME { … }", "defines a process by its states and transitions",
            "act inc, dec\nlts Counter(k) {\n  init 0\n  i --inc--> i + 1 for i in 0..k-1\n  i + 1 --dec--> i for i in 0..k-1\n}\ntable Counter(2)";
        "automaton" definitions::declaration, "automaton NAME { … }", "the same, but any state may be final",
            "act a\nautomaton Even { init 0; final 0; 0 --a--> 1; 1 --a--> 0 }\nlanguage Even, 4";
        "net" definitions::declaration, "net NAME { … }", "defines a Petri net",
            "act fork, join\nnet N { init {p}; {p} --fork--> {q, r}; {q, r} --join--> {p} }\ntable N";
        "program" definitions::declaration, "program NAME { … }", "defines a process by a PASCAL program",
            "program P { PROGRAM p; VAR n: integer; BEGIN read(n); write(n) END }\ntable P";
        "use" definitions::use_module, "use MODULE", "brings in a module of the prelude",
            "use counters\nlist";
    }
    Walking {
        "step" walk::step, "step [p]", "starts a walk in p; then a number takes that step",
            "act a, b, c\nstep a . b + c\n1";
        "do" walk::perform, "do ACTION, …", "takes the steps with these actions",
            "act a, b, c\nstep a . b . c\ndo a, b";
        "back" walk::back, "back [N]", "takes back steps, or moves in a game or proof",
            "act a, b\nstep a . b\ndo a\nback";
        "path" walk::path, "path", "shows the walk so far",
            "act a, b\nstep a . b\ndo a, b\npath";
        "random" walk::random, "random [N]", "takes N steps at random; `set seed` varies them",
            "act a, b\nstep (a + b)^w\nrandom 3";
        "why" walk::why, "why N | ACTION", "derives step N from the rules, or says what stops an action",
            "ports 1\nstep encap({s_1, r_1}, s_1(0) || r_1(0) + r_1(1))\nwhy 1\nwhy r_1(1)";
    }
    Looking {
        "info" overview::info, "info p", "counts and classifies the states of p",
            "act a, b\ninfo a . b + a . delta";
        "table" overview::table, "table p", "lists every state with its transitions",
            "act a, b\ntable a || b";
        "traces" traces::traces, "traces p[, N]", "lists the traces of up to N actions",
            "act a, b\ntraces a * b, 3";
        "language" traces::language, "language p[, N]", "lists the terminating traces of up to N actions",
            "act a, b\nlanguage a * b, 3";
        "find" overview::find, "find deadlock | done | ACTION in p", "walks a shortest path to it",
            "act a, b\nfind deadlock in a . b + b . a . delta";
    }
    Claims {
        "check" claims::check, "check CLAIM", "answers true, false or unknown, with evidence",
            "act a, b, c\ncheck a . (b + c) ~ a . b + a . c";
        "assert" claims::assert, "assert CLAIM", "is quiet if the claim holds, and else sets the exit status",
            "act a\nassert a . tau ~_rb a";
        "compare" claims::compare, "compare p, q", "decides every relation at once",
            "act a\ncompare tau . a, a";
        "relation" relations::relation, "relation [RELATION] p, q", "shows which states are related, in classes",
            "act a\nX = a . a . X\nrelation strong X, a^w";
        "rounds" relations::rounds, "rounds [RELATION] p, q", "shows how the classes are split, round by round",
            "act a, b\nrounds strong a . a . b, a . a . a";
        "verify" relations::verify, "verify RELATION p, q by PAIRS", "checks your own relation against the definition",
            "act a\nX = a . a . X\nY = a . Y\nverify strong X, Y by {(X, Y), (a . X, Y)}";
        "only" requirements::only, "only \"OPERATOR\", … in p", "checks that p is written with these operators alone",
            "act a, b\nX = a . X || b\nonly \".\", \"recursion\" in X";
        "game" play::game, "game RELATION p, q [as attacker | defender]", "plays the bisimulation game against the machine",
            "act a, b, c\ngame strong a . (b + c), a . b + a . c\nhint\n2";
        "hint" play::hint, "hint", "suggests a move in a game or proof",
            "act a, b\ngoal (a + a) . b = a . b\nhint";
    }
    Algebra {
        "axioms" algebra::axioms, "axioms [NAME, …]", "lists the axioms",
            "axioms A4, B2";
        "normalize" algebra::normalize, "normalize p [depth N] [verbose]", "eliminates operators, axiom by axiom",
            "act a, b\nnormalize a || b";
        "prove" algebra::prove, "prove p = q [by AXIOM, … = …]", "finds a derivation, or checks yours",
            "act a, b\nprove (a + a) . b = a . b\nprove (a + a) . b = a . b + a . b by A4 = a . b by A3";
        "proved" requirements::proved, "proved p = q", "checks that a chain of yours has proved this equation",
            "act a\nprove a + a = a by A3\nproved a + a = a";
        "goal" algebra::goal, "goal [p = q]", "starts a proof of your own; then a number applies an axiom",
            "act a, b\ngoal (a + a) . b = a . b\n1";
        "apply" algebra::apply, "apply AXIOM [backwards] [giving p]", "uses an axiom on the goal",
            "act a, b\ngoal (a + b) . a = a . a + b . a\napply A4";
        "solution" algebra::solution, "solution X = p, …", "checks whether processes solve the equations of these names",
            "act a, b\nY = a + Y\nsolution Y = a + b";
        "guarded" algebra::guarded, "guarded X", "says whether the equations of X are guarded",
            "act a\nX = a . X\nguarded X";
        "linearize" express::linearize, "linearize p", "prints a linear specification of p",
            "act a, b\nlinearize a || b";
        "express" express::express, "express p", "prints an expression for p without recursion",
            "act a, b, c\nX = a . b . X + c\nexpress X";
    }
    Files {
        "draw" pictures::draw, "draw [p | p, q | p ~… q]", "draws the walk, a system, or two side by side",
            "act a, b\ndraw a . b + b";
        "export" export::export, "export p to \"FILE\" [as cadp]", "writes .svg, .html, .dot, .tex, .tikz, .aut or .pnml",
            "act a, b\nexport a || b to \"merge.svg\"";
        "save" files::save, "save \"FILE\"", "writes the store to .acp, or this session to .md",
            "act a\nsave \"work.acp\"";
        "load" files::load, "load \"FILE\"", "runs a script or notebook",
            "act a\nsave \"work.acp\"\nreset\nload \"work.acp\"";
    }
    Store {
        "list" definitions::list, "list", "shows all your definitions",
            "act a\nX = a . X\nlist";
        "show" definitions::show, "show NAME", "shows one definition",
            "act a\nX = a . X\nshow X";
        "drop" definitions::drop, "drop NAME, … | comm s | r", "removes definitions, or the rules for two actions",
            "act a, b\ndrop b\nlist";
        "undo" definitions::undo, "undo", "takes back the last change",
            "let N = 1\nlet N = 2\nundo\nN";
        "reset" definitions::reset, "reset", "empties the store; `undo` brings it back",
            "act a\nreset\nlist";
        "recover" files::recover, "recover", "loads the definitions of the previous prompt",
            "recover";
        "set" settings::set, "set [SETTING N]", "shows the settings, or changes one",
            "set max_states 5000000\nset";
        "help" help::help, "help [TOPIC]", "explains a command, function, module or topic",
            "help relations";
        "quit" help::quit, "quit", "leaves; so does Ctrl-D",
            "quit";
    }
}
