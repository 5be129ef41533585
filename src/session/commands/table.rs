//! The one table of commands. Dispatch, help, completion, grading and the page all read it.

use super::*;
use crate::language::syntax::Diagnostic;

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

/// What must come after a command's name.
#[derive(Clone, Copy)]
enum Operands {
    Optional,
    OnThisLine,
    /// They are needed, and may begin on the next line.
    MayFollow,
    /// The name is the first word of a declaration, which is read whole.
    Declaration,
}

pub struct Command {
    pub name: &'static str,
    pub sort: Sort,
    pub usage: &'static str,
    pub summary: &'static str,
    /// Runs in an empty store.
    pub example: &'static str,
    pub effects: Effects,
    operands: Operands,
    parse: fn(&mut Parser) -> Outcome<Job>,
}

impl Command {
    /// Reads what follows the command's name.
    pub(super) fn read(&self, parser: &mut Parser) -> Outcome<Job> {
        let usage = format!("it is written `{}`; `help {}` has an example", self.usage, self.name);
        let is_lacking = match self.operands {
            Operands::Optional => false,
            Operands::OnThisLine | Operands::Declaration => parser.at_statement_end(),
            Operands::MayFollow => parser.at(";"),
        };
        if is_lacking {
            let error = Diagnostic::new(format!("`{}` needs more", self.name));
            return error.at(&parser.last_span()).help(usage).fail();
        }
        let parsed = (self.parse)(parser).and_then(|job| parser.end_statement().map(|()| job));
        parsed.map_err(|fault| match fault.into_diagnostic() {
            error if error.helps.is_empty() && !error.incomplete => error.help(usage).into(),
            error => error.into(),
        })
    }
}

pub fn named(word: &str) -> Option<&'static Command> {
    COMMANDS.iter().find(|command| command.name == if word == "exit" { "quit" } else { word })
}

pub fn declares(word: &str) -> bool {
    named(word).is_some_and(|command| matches!(command.operands, Operands::Declaration))
}

macro_rules! commands {
    ($($sort:ident { $($name:literal $operands:ident $parse:path,
        $role:ident reads[$($read:ident)*] changes[$($changed:ident)*], $usage:literal, $summary:literal, $example:literal;)+ })+) => {
        pub const COMMANDS: &[Command] = &[$($(Command {
            name: $name, operands: Operands::$operands, sort: Sort::$sort, usage: $usage, summary: $summary, example: $example, parse: $parse,
            effects: Effects { role: Role::$role, reads: &[$(Facet::$read),*], changes: &[$(Facet::$changed),*] },
        },)+)+];
    };
}

commands! {
    Definitions {
        "act" Declaration definitions::declaration, Defines reads[] changes[Store],
            "act NAME, …", "declares actions; each takes any data",
            "act coin, tea\nMachine = coin . tea . Machine\nMachine";
        "data" Declaration definitions::declaration, Defines reads[] changes[Store],
            "data NAME = {SYMBOL, …}", "declares symbols, and the set of them",
            "data Drink = {tea, coffee}\nact serve\nsum d in Drink: serve(d)";
        "let" Declaration definitions::declaration, Defines reads[] changes[Store],
            "let NAME = VALUE", "defines a constant or a function",
            "let N = 3\nlet next(i) = i % N + 1\nnext(3)";
        "formula" Declaration definitions::declaration, Defines reads[] changes[Store],
            "formula NAME(x, …) = F", "names a formula; its parameters take data, paths and formulas",
            "act a\nformula Always(F) = [any*]F\ncheck a^w |= Always(<a>true)";
        "comm" Declaration definitions::declaration, Defines reads[] changes[Store],
            "comm s | r = c", "lets two actions happen together, as a third",
            "act give, take, pass\ncomm give | take = pass\ngive(1) || take(1)";
        "ports" Declaration definitions::declaration, Defines reads[] changes[Store],
            "ports 1..N", "declares s_i, r_i and c_i, with s_i(d) | r_i(d) = c_i(d)",
            "ports 1\nencap({s_1, r_1}, s_1(0) || r_1(0))";
        "lts" Declaration definitions::declaration, Defines reads[] changes[Store],
            "lts NAME { … }", "defines a process by its states and transitions",
            "act inc, dec\nlts Counter(k) {\n  init 0\n  i --inc--> i + 1 for i in 0..k-1\n  i + 1 --dec--> i for i in 0..k-1\n}\ntable Counter(2)";
        "automaton" Declaration definitions::declaration, Defines reads[] changes[Store],
            "automaton NAME { … }", "the same, but any state may be final",
            "act a\nautomaton Even { init 0; final 0; 0 --a--> 1; 1 --a--> 0 }\nlanguage Even, 4";
        "net" Declaration definitions::declaration, Defines reads[] changes[Store],
            "net NAME { … }", "defines a Petri net",
            "act fork, join\nnet N { init {p}; {p} --fork--> {q, r}; {q, r} --join--> {p} }\ntable N";
        "program" Declaration definitions::declaration, Defines reads[] changes[Store],
            "program NAME { … }", "defines a process by a PASCAL program",
            "program P { PROGRAM p; VAR n: integer; BEGIN read(n); write(n) END }\ntable P";
        "operator" Declaration definitions::declaration, Defines reads[] changes[Store],
            "operator NAME(x, …) { RULES }", "defines an operator by transition rules",
            "act a, b, tick\noperator slow(x) {\n  x --a--> x'    =>  slow(x) --a--> tick . slow(x')\n  x --a--> done  =>  slow(x) --a--> tick\n}\ntraces slow(a . b)";
        "axiom" Declaration definitions::declaration, Defines reads[] changes[Store],
            "axiom NAME: p = q [for CONDITION, …]", "assumes a law, and tries it on small processes",
            "act a, b\naxiom Swap: x || y = y || x\nprove a || b = b || a by Swap";
        "use" OnThisLine definitions::use_module, Defines reads[Files] changes[Store],
            "use MODULE", "brings in a module of the prelude",
            "use counters\nlist";
    }
    Walking {
        "step" Optional walk::step, Starts reads[Activity Paths] changes[Activity Paths],
            "step [p | path [N]]", "starts a walk in p, or along the last evidence",
            "act a, b, c\nstep a . b + c\n1";
        "do" OnThisLine walk::perform, Moves reads[Activity] changes[Activity Paths],
            "do ACTION, …", "takes the steps with these actions",
            "act a, b, c\nstep a . b . c\ndo a, b";
        "back" Optional walk::back, Moves reads[Activity] changes[Activity Paths Proofs],
            "back [N]", "takes back steps, or moves in a game or proof",
            "act a, b\nstep a . b\ndo a\nback";
        "path" Optional walk::path, Aside reads[Activity] changes[Paths],
            "path", "shows the walk so far",
            "act a, b\nstep a . b\ndo a, b\npath";
        "random" Optional walk::random, Moves reads[Activity] changes[Activity Paths],
            "random [N]", "takes N steps at random; `set seed` varies them",
            "act a, b\nstep (a + b)^w\nrandom 3";
        "why" OnThisLine walk::why, Aside reads[Activity] changes[],
            "why N | ACTION | p --a--> q", "derives a step from the rules, or says what stops it",
            "ports 1\nstep encap({s_1, r_1}, s_1(0) || r_1(0) + r_1(1))\nwhy 1\nwhy r_1(1)";
    }
    Looking {
        "info" OnThisLine overview::info, Shows reads[] changes[],
            "info p", "counts and classifies the states of p",
            "act a, b\ninfo a . b + a . delta";
        "table" OnThisLine overview::table, Shows reads[] changes[],
            "table p [|= F]", "lists every state with its transitions, or those that satisfy F",
            "act a, b\ntable a || b\ntable a || b |= <a>true";
        "traces" OnThisLine overview::traces, Shows reads[] changes[],
            "traces p[, N]", "lists the traces of up to N actions",
            "act a, b\ntraces a * b, 3";
        "language" OnThisLine overview::language, Shows reads[] changes[],
            "language p[, N]", "lists the terminating traces of up to N actions",
            "act a, b\nlanguage a * b, 3";
        "find" OnThisLine overview::find, Starts reads[] changes[Activity Paths],
            "find deadlock | done | ACTION | MARKING in p", "walks a shortest path to it",
            "act a, b\nfind deadlock in a . b + b . a . delta";
    }
    Claims {
        "check" MayFollow claims::check, Claims reads[] changes[Paths],
            "check CLAIM [verbose]", "answers true, false or unknown, with evidence",
            "act a, b, c\ncheck a . (b + c) ~ a . b + a . c";
        "assert" MayFollow claims::assert, Claims reads[Proofs] changes[Paths Proofs],
            "assert CLAIM", "is quiet if the claim holds, and else sets the exit status",
            "act a\nassert a . tau ~_rb a";
        "compare" OnThisLine claims::compare, Claims reads[] changes[Paths],
            "compare p, q [all]", "decides the usual relations at once, or all of them",
            "act a\ncompare tau . a, a";
        "relation" Optional relations::relation, Claims reads[] changes[],
            "relation [RELATION] p, q", "shows which states are related, in classes",
            "act a\nX = a . a . X\nrelation strong X, a^w";
        "rounds" Optional relations::rounds, Claims reads[] changes[],
            "rounds [RELATION] p, q | p |= F", "shows how classes are split, or a fixpoint is found, round by round",
            "act a, b\nrounds strong a . a . b, a . a . a\nrounds a . a . b |= mu X: <b>true or <a>X";
        "verify" OnThisLine relations::verify, Judges reads[] changes[],
            "verify RELATION p, q by PAIRS", "checks your own relation against the definition",
            "act a\nX = a . a . X\nY = a . Y\nverify strong X, Y by {(X, Y), (a . X, Y)}";
        "only" OnThisLine requirements::only, Judges reads[] changes[],
            "only \"OPERATOR\", … in p", "checks that p is written with these operators alone",
            "act a, b\nX = a . X || b\nonly \".\", \"recursion\" in X";
        "linear" OnThisLine requirements::linear, Judges reads[] changes[],
            "linear X", "checks that each alternative in the equations of X is a or a . Y",
            "act a, b\nX = a . X + b\nlinear X";
        "parameterless" OnThisLine requirements::parameterless, Judges reads[] changes[],
            "parameterless X", "checks that X is defined without parameters",
            "act a\nX = a . X\nparameterless X";
        "agree" OnThisLine requirements::agree, Judges reads[] changes[],
            "agree F, G", "tries two formulas on many small systems, and shows one where they differ",
            "act a, b\nagree [a]false, not <a>true\nagree [a]<b>true, <a><b>true";
        "game" OnThisLine play::game, Starts reads[] changes[Activity],
            "game [RELATION] p, q | p |= F [as attacker | defender]", "plays a bisimulation or a formula against the computer",
            "act a, b, c\ngame strong a . (b + c), a . b + a . c\nhint\n2";
        "hint" Optional play::hint, Aside reads[Activity Proofs] changes[],
            "hint", "suggests a move in a game or proof",
            "act a, b\ngoal (a + a) . b = a . b\nhint";
    }
    Algebra {
        "axioms" Optional algebra::axioms, Shows reads[] changes[],
            "axioms [NAME, …]", "lists the axioms",
            "axioms A4, B2";
        "normalize" OnThisLine algebra::normalize, Claims reads[] changes[],
            "normalize p [depth N] [verbose]", "eliminates operators, axiom by axiom",
            "act a, b\nnormalize a || b";
        "prove" OnThisLine algebra::prove, Judges reads[Proofs] changes[Proofs],
            "prove [NAME:] p = q [by REASON, … = …] [strictly] [part N | verbose]", "finds a derivation, or checks yours",
            "act a, b\nprove (a + a) . b = a . b\nprove (a + a) . b = a . b + a . b by A4 = a . b by A3";
        "proved" OnThisLine requirements::proved, Judges reads[Proofs] changes[],
            "proved p = q [strictly]", "checks that a chain of yours has proved this equation",
            "act a\nprove a + a = a by A3\nproved a + a = a";
        "goal" Optional algebra::goal, Starts reads[Activity Proofs] changes[Activity Proofs],
            "goal [[NAME:] p = q]", "starts a proof of your own; then a number applies an axiom",
            "act a, b\ngoal (a + a) . b = a . b\n1";
        "apply" OnThisLine algebra::apply, Moves reads[Activity Proofs] changes[Activity Proofs],
            "apply REASON [backwards] [giving p]", "uses an axiom, rule or lemma on the goal",
            "act a, b\ngoal (a + b) . a = a . a + b . a\napply A4";
        "solution" OnThisLine algebra::solution, Judges reads[] changes[],
            "solution X = p, …", "checks whether processes solve the equations of these names",
            "act a, b\nY = a + Y\nsolution Y = a + b";
        "guarded" OnThisLine algebra::guarded, Judges reads[] changes[],
            "guarded X", "says whether the equations of X are guarded",
            "act a\nX = a . X\nguarded X";
        "congruence" OnThisLine algebra::congruence, Judges reads[] changes[],
            "congruence RELATION CONTEXT", "says whether a term with variables preserves a relation",
            "act a, b\ncongruence branching x + b\ncongruence rooted x + b";
        "linearize" OnThisLine express::linearize, Claims reads[] changes[],
            "linearize p", "prints a linear specification of p",
            "act a, b\nlinearize a || b";
        "express" OnThisLine express::express, Claims reads[] changes[],
            "express p", "prints an expression for p without recursion",
            "act a, b, c\nX = a . b . X + c\nexpress X";
    }
    Files {
        "draw" Optional pictures::draw, Shows reads[Activity Paths] changes[],
            "draw [p | p, q | p ~… q | p |= F | path [N]] [as dark] [without title, legend, background]", "draws the walk, a system, two side by side, or a sequence chart",
            "act a, b\ndraw a . b + b\ndraw a . b + b |= <b>true";
        "export" OnThisLine export::export, Shows reads[Activity Paths Files] changes[Files],
            "export p to \"FILE\" [as cadp | dark] [without title, legend, background]", "writes .svg, .html, .dot, .tex, .tikz, .aut or .pnml; p may be `proof`",
            "act a, b\nexport a || b to \"merge.svg\"";
        "save" OnThisLine files::save, Chore reads[Files] changes[Files],
            "save \"FILE\"", "writes the store to .acp, or this session to .md or .ipynb",
            "act a\nsave \"work.acp\"";
        "load" OnThisLine files::load, Defines reads[Activity Paths Proofs Files] changes[Store Settings Activity Paths Proofs Files],
            "load \"FILE\"", "runs a script or notebook",
            "act a\nsave \"work.acp\"\nreset\nload \"work.acp\"";
    }
    Store {
        "list" Optional definitions::list, Shows reads[] changes[],
            "list", "shows all your definitions",
            "act a\nX = a . X\nlist";
        "show" OnThisLine definitions::show, Shows reads[] changes[],
            "show NAME | \"OPERATOR\"", "shows one definition, or the rules of an operator",
            "act a\nX = a . X\nshow X";
        "drop" OnThisLine definitions::drop, Defines reads[] changes[Store],
            "drop NAME, … | comm s | r", "removes definitions, or the rules for two actions",
            "act a, b\ndrop b\nlist";
        "undo" Optional definitions::undo, Defines reads[Activity] changes[Store Activity Proofs],
            "undo", "takes back the last change",
            "let N = 1\nlet N = 2\nundo\nN";
        "reset" Optional definitions::reset, Defines reads[] changes[Store Activity],
            "reset", "empties the store; `undo` brings it back",
            "act a\nreset\nlist";
        "recover" Optional files::recover, Defines reads[Activity Paths Proofs Files] changes[Store Settings Activity Paths Proofs Files],
            "recover [N | list]", "loads the definitions of an earlier prompt, or lists those kept",
            "recover";
        "set" Optional settings::set, Shows reads[] changes[Settings],
            "set [SETTING N]", "shows the settings, or changes one",
            "set max_states 5000000\nset";
        "help" Optional help::help, Chore reads[] changes[],
            "help [TOPIC]", "explains a command, function, module, concept or axiom",
            "help relations";
        "quit" Optional help::quit, Chore reads[] changes[],
            "quit", "leaves; so does Ctrl-D",
            "quit";
    }
}
