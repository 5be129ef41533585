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
            let error = Diagnostic::new(format!("`{}` needs something after it", self.name));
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
            "act NAME, …", "declares actions; an action can carry any data, as in a(1)",
            "act coin, tea\nMachine = coin . tea . Machine\nMachine";
        "data" Declaration definitions::declaration, Defines reads[] changes[Store],
            "data NAME = {SYMBOL, …}", "declares symbols to use as data, and names the set of them",
            "data Drink = {tea, coffee}\nact serve\nsum d in Drink: serve(d)";
        "let" Declaration definitions::declaration, Defines reads[] changes[Store],
            "let NAME = VALUE", "defines a constant or a function",
            "let N = 3\nlet next(i) = i % N + 1\nnext(3)";
        "formula" Declaration definitions::declaration, Defines reads[] changes[Store],
            "formula NAME(x, …) = F", "names a formula; a parameter can stand for data, a path or a formula",
            "act a\nformula Always(F) = [any*]F\ncheck a^w |= Always(<a>true)";
        "comm" Declaration definitions::declaration, Defines reads[] changes[Store],
            "comm s | r = c", "lets the actions s and r happen together, as the one action c",
            "act give, take, pass\ncomm give | take = pass\ngive(1) || take(1)";
        "ports" Declaration definitions::declaration, Defines reads[] changes[Store],
            "ports 1..N", "declares, for each port i, a send s_i and a receive r_i that communicate as c_i",
            "ports 1\nencap({s_1, r_1}, s_1(0) || r_1(0))";
        "lts" Declaration definitions::declaration, Defines reads[] changes[Store],
            "lts NAME { … }", "defines a process by listing its states and transitions",
            "act inc, dec\nlts Counter(k) {\n  init 0\n  i --inc--> i + 1 for i in 0..k-1\n  i + 1 --dec--> i for i in 0..k-1\n}\ntable Counter(2)";
        "automaton" Declaration definitions::declaration, Defines reads[] changes[Store],
            "automaton NAME { … }", "defines a process by states and transitions; any state may be final",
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
            "axiom NAME: p = q [for CONDITION, …]", "adds an axiom of your own, and tests it on small processes",
            "act a, b\naxiom Swap: x || y = y || x\nprove a || b = b || a by Swap";
        "use" OnThisLine definitions::use_module, Defines reads[Files] changes[Store],
            "use MODULE", "loads a module of ready-made definitions; `help modules` lists them",
            "use counters\nlist";
    }
    Walking {
        "step" Optional walk::step, Starts reads[Activity Paths] changes[Activity Paths],
            "step [p | path [N]]", "starts a walk through p; `step path` follows the path in the latest evidence",
            "act a, b, c\nstep a . b + c\n1  # takes the step with this number";
        "do" OnThisLine walk::perform, Moves reads[Activity] changes[Activity Paths],
            "do ACTION, …", "takes the steps with these actions in the walk",
            "act a, b, c\nstep a . b . c\ndo a, b";
        "back" Optional walk::back, Moves reads[Activity] changes[Activity Paths Proofs],
            "back [N]", "takes back the last N steps of a walk, or moves of a game or proof",
            "act a, b\nstep a . b\ndo a\nback";
        "path" Optional walk::path, Aside reads[Activity] changes[Paths],
            "path", "shows the steps of the walk so far",
            "act a, b\nstep a . b\ndo a, b\npath";
        "random" Optional walk::random, Moves reads[Activity] changes[Activity Paths],
            "random [N]", "takes N random steps in the walk; `set seed` changes the choices",
            "act a, b\nstep (a + b)^w\nrandom 3";
        "why" OnThisLine walk::why, Aside reads[Activity] changes[],
            "why N | ACTION | p --a--> q", "explains by the transition rules why a step can or cannot happen",
            "ports 1\nstep encap({s_1, r_1}, s_1(0) || r_1(0) + r_1(1))\nwhy 1  # the step with this number\nwhy r_1(1)  # an action that cannot happen";
    }
    Looking {
        "info" OnThisLine overview::info, Shows reads[] changes[],
            "info p", "counts the states and transitions of p, and lists its properties",
            "act a, b\ninfo a . b + a . delta";
        "table" OnThisLine overview::table, Shows reads[] changes[],
            "table p [|= F]", "lists every state of p with its transitions; with F, lists the states that satisfy F",
            "act a, b\ntable a || b\ntable a || b |= <a>true";
        "traces" OnThisLine overview::traces, Shows reads[] changes[],
            "traces p[, N]", "lists the traces of p that have at most N actions",
            "act a, b\ntraces a * b, 3";
        "language" OnThisLine overview::language, Shows reads[] changes[],
            "language p[, N]", "lists the traces of at most N actions after which p can terminate",
            "act a, b\nlanguage a * b, 3";
        "find" OnThisLine overview::find, Starts reads[] changes[Activity Paths],
            "find deadlock | done | ACTION | MARKING in p", "searches p for a shortest path to what you name, and walks along it",
            "act a, b\nfind deadlock in a . b + b . a . delta";
    }
    Claims {
        "check" MayFollow claims::check, Claims reads[] changes[Paths],
            "check CLAIM [verbose]", "says whether a claim is true, false or unknown, and shows why",
            "act a, b, c\ncheck a . (b + c) ~ a . b + a . c";
        "assert" MayFollow claims::assert, Claims reads[Proofs] changes[Paths Proofs],
            "assert CLAIM", "checks a claim, and prints nothing if it holds; otherwise it says why, and sets the exit status",
            "act a\nassert a . tau ~_rb a";
        "compare" OnThisLine claims::compare, Claims reads[] changes[Paths],
            "compare p, q [all]", "checks p and q under the usual relations; `all` checks every relation",
            "act a\ncompare tau . a, a";
        "relation" Optional relations::relation, Claims reads[] changes[],
            "relation [RELATION] p, q", "shows which states of p are related to which states of q",
            "act a\nX = a . a . X\nrelation strong X, a^w";
        "rounds" Optional relations::rounds, Claims reads[] changes[],
            "rounds [RELATION] p, q | p |= F", "shows round by round how bisimilarity is computed, or which states satisfy a fixpoint formula",
            "act a, b\nrounds strong a . a . b, a . a . a\nrounds a . a . b |= mu X: <b>true or <a>X";
        "verify" OnThisLine relations::verify, Judges reads[] changes[],
            "verify RELATION p, q by PAIRS", "checks whether your pairs of states meet the definition of the relation",
            "act a\nX = a . a . X\nY = a . Y\nverify strong X, Y by {(X, Y), (a . X, Y)}";
        "only" OnThisLine requirements::only, Judges reads[] changes[],
            "only \"OPERATOR\", … in p", "checks that p is written with no other operators than these",
            "act a, b\nX = a . X || b\nonly \".\", \"recursion\" in X";
        "linear" OnThisLine requirements::linear, Judges reads[] changes[],
            "linear X", "checks that each alternative in the equations of X is an action, an action followed by a name, or delta",
            "act a, b\nX = a . X + b\nlinear X";
        "parameterless" OnThisLine requirements::parameterless, Judges reads[] changes[],
            "parameterless X", "checks that X is defined without parameters",
            "act a\nX = a . X\nparameterless X";
        "agree" OnThisLine requirements::agree, Judges reads[] changes[],
            "agree F, G", "tests two formulas on many small systems, and shows a system on which they differ",
            "act a, b\nagree [a]false, not <a>true\nagree [a]<b>true, <a><b>true";
        "game" OnThisLine play::game, Starts reads[] changes[Activity],
            "game [RELATION] p, q | p |= F [as attacker | defender]", "starts a game against the computer, about two processes or a formula",
            "act a, b, c\ngame strong a . (b + c), a . b + a . c\nhint\n2  # makes the move with this number";
        "hint" Optional play::hint, Aside reads[Activity Proofs] changes[],
            "hint", "suggests your next move in a game, a proof or the tutorial",
            "act a, b\ngoal (a + a) . b = a . b\nhint";
    }
    Algebra {
        "axioms" Optional algebra::axioms, Shows reads[] changes[],
            "axioms [NAME, …]", "lists all axioms, or the axioms that you name",
            "axioms A4, B2";
        "normalize" OnThisLine algebra::normalize, Claims reads[] changes[],
            "normalize p [depth N] [verbose]", "rewrites p with the axioms, step by step, to eliminate operators such as ||",
            "act a, b\nnormalize a || b";
        "prove" OnThisLine algebra::prove, Judges reads[Proofs] changes[Proofs],
            "prove [NAME:] p = q [by REASON, … = …] [strictly] [part N | verbose]", "finds a proof of p = q from the axioms; with `by`, checks your own proof",
            "act a, b\nprove (a + a) . b = a . b\nprove (a + a) . b = a . b + a . b by A4 = a . b by A3";
        "proved" OnThisLine requirements::proved, Judges reads[Proofs] changes[],
            "proved p = q [strictly]", "checks that you have proved p = q yourself, with steps that you wrote",
            "act a\nprove a + a = a by A3\nproved a + a = a";
        "goal" Optional algebra::goal, Starts reads[Activity Proofs] changes[Activity Proofs],
            "goal [[NAME:] p = q]", "starts a proof in which you choose each step from a numbered list",
            "act a, b\ngoal (a + a) . b = a . b\n1  # applies the axiom with this number";
        "apply" OnThisLine algebra::apply, Moves reads[Activity Proofs] changes[Activity Proofs],
            "apply REASON [backwards] [giving p]", "rewrites the goal with an axiom, a rule or a lemma",
            "act a, b\ngoal (a + b) . a = a . a + b . a\napply A4";
        "solution" OnThisLine algebra::solution, Judges reads[] changes[],
            "solution X = p, …", "checks whether the process p solves the equation of X",
            "act a, b\nY = a + Y\nsolution Y = a + b";
        "guarded" OnThisLine algebra::guarded, Judges reads[] changes[],
            "guarded X", "checks that the equations of X are guarded; see `help recursion`",
            "act a\nX = a . X\nguarded X";
        "congruence" OnThisLine algebra::congruence, Judges reads[] changes[],
            "congruence RELATION CONTEXT", "checks whether related processes stay related when you put them for x in a term such as x + b",
            "act a, b\ncongruence branching x + b\ncongruence rooted x + b";
        "linearize" OnThisLine express::linearize, Claims reads[] changes[],
            "linearize p", "prints equations for p in which each alternative is an action, an action followed by a name, or delta",
            "act a, b\nlinearize a || b";
        "express" OnThisLine express::express, Claims reads[] changes[],
            "express p", "prints an expression that equals p and has no recursion",
            "act a, b, c\nX = a . b . X + c\nexpress X";
    }
    Files {
        "draw" Optional pictures::draw, Shows reads[Activity Paths] changes[],
            "draw [p | p, q | p ~… q | p |= F | path [N]] [as dark] [without title, legend, background]", "draws a process, or two side by side; `draw` alone shows the walk, and `draw path` a sequence chart",
            "act a, b\ndraw a . b + b\ndraw a . b + b |= <b>true";
        "export" OnThisLine export::export, Shows reads[Activity Paths Files] changes[Files],
            "export p to \"FILE\" [as cadp | dark] [without title, legend, background]", "writes p to an .svg, .html, .dot, .tex, .tikz, .aut or .pnml file; `export proof` writes the latest proof",
            "act a, b\nexport a || b to \"merge.svg\"";
        "save" OnThisLine files::save, Chore reads[Files] changes[Files],
            "save \"FILE\"", "writes your definitions to an .acp file, or the whole session to an .md or .ipynb notebook",
            "act a\nsave \"work.acp\"";
        "load" OnThisLine files::load, Defines reads[Activity Paths Proofs Files] changes[Store Settings Activity Paths Proofs Files],
            "load \"FILE\"", "runs the statements in a script or notebook",
            "act a\nsave \"work.acp\"\nreset\nload \"work.acp\"";
    }
    Store {
        "list" Optional definitions::list, Shows reads[] changes[],
            "list", "shows all your definitions",
            "act a\nX = a . X\nlist";
        "show" OnThisLine definitions::show, Shows reads[] changes[],
            "show NAME | \"OPERATOR\"", "shows the definition of a name, or the transition rules of an operator",
            "act a\nX = a . X\nshow X";
        "drop" OnThisLine definitions::drop, Defines reads[] changes[Store],
            "drop NAME, … | comm s | r", "removes definitions, or the `comm` rules for the actions s and r",
            "act a, b\ndrop b\nlist";
        "undo" Optional definitions::undo, Defines reads[Activity] changes[Store Activity Proofs],
            "undo", "takes back the last change to your definitions or to a goal",
            "let N = 1\nlet N = 2\nundo\nN";
        "reset" Optional definitions::reset, Defines reads[] changes[Store Activity],
            "reset", "removes all your definitions; `undo` brings them back",
            "act a\nreset\nlist";
        "recover" Optional files::recover, Defines reads[Activity Paths Proofs Files] changes[Store Settings Activity Paths Proofs Files],
            "recover [N | list]", "brings back the definitions from an earlier run of the prompt; `recover list` lists those runs",
            "recover";
        "set" Optional settings::set, Shows reads[] changes[Settings],
            "set [SETTING N]", "shows the settings, or changes one; `help settings` explains them",
            "set max_states 5000000\nset";
        "help" Optional help::help, Chore reads[] changes[],
            "help [TOPIC]", "explains a command, function, module, concept or axiom",
            "help relations";
        "quit" Optional help::quit, Chore reads[] changes[],
            "quit", "leaves the prompt, as Ctrl-D does",
            "quit";
    }
}
