//! The notions and notations that `help` explains. Numbers are sections of the book.

pub struct Concept {
    /// The words that ask for it, in lower case.
    pub words: &'static str,
    pub title: &'static str,
    pub meaning: &'static str,
    /// Runs in an empty store.
    pub example: &'static str,
}

pub const OPERATORS: &[(&str, &str)] = &[
    ("a, tau, delta", "an action, the silent step, inaction"),
    ("p + q", "choice"),
    ("p . q", "p, then q"),
    ("p * q", "p any number of times, then q"),
    ("p^w", "p for ever"),
    ("p || q", "p and q in parallel; they may communicate"),
    ("p ||[g] q, p ||| q", "the same with the rules of g, or with none"),
    ("p ||_ q, p | q", "the same, but p moves first, or both do"),
    ("encap({a}, p)", "p with a blocked"),
    ("hide({a}, p)", "p with a made silent"),
    ("rename({a -> b}, p)", "p with b in place of a"),
    ("sum d in D: p", "a choice over all d; it ends at the next +"),
    ("when c: p", "p if c holds, else delta"),
    ("par i in I: p", "a merge over all i"),
    ("seq i in I: p", "a sequence over all i"),
    ("operator f(x) { … }", "one of your own; see `help operator` and `help modules`"),
];

pub const FORMULAS: &[(&str, &str)] = &[
    ("p |= F", "the claim that p satisfies F"),
    ("true, false, done", "always, never, terminated successfully"),
    ("not F, F and G, F or G, F => G", "the usual connectives"),
    ("<R>F, [R]F", "some path R, or every path R, leads to F"),
    ("<<a>>F, [[a]]F", "the same, with any tau before and after a"),
    ("mu X: F, nu X: F", "the least and the greatest fixpoint"),
    ("nu X(k = 0): … X(k + 1)", "a fixpoint that carries data along a run"),
    ("k <= 3, val(k <= 3)", "a condition on data"),
    ("forall d in D: F, exists d in D: F", "for every value, or for some"),
    ("a(0), a(_), {a, b}, not a, any", "as R: one step; a name in a set has any data"),
    ("R . R, R + R, R*, R?", "as R: sequence, choice, repetition, option"),
    ("formula Always(F) = [any*]F", "names a formula; see `help patterns`"),
    ("tt, ff, &&, ||, !, <->F, [true*]F", "as in CAAL and mCRL2; see also `help ltl`"),
];

/// The usual temporal properties, after `use patterns`.
pub const TEMPORAL: &[(&str, &str)] = &[
    ("use patterns", "defines the names below; `help patterns` shows how"),
    ("Never(a)", "G not a: no run has an a"),
    ("Soon(b)", "F b: every run has a b"),
    ("Response(a, b)", "G (a => F b): a b follows each a"),
    ("Always(Soon(b))", "G F b: every run has a b again and again"),
    ("nu X: mu Y: [a]X and [not a]Y", "G F a, on the runs that go on for ever"),
    ("mu X: nu Y: [a]X and [not a]Y", "F G not a: every run has only finitely many a"),
    ("[(not a)* . b]false", "not b W a: no b before the first a"),
    ("[(not a)* . b]false and Soon(a)", "not b U a: the same, and an a does come"),
    ("Never(a . (not b)* . c)", "between an a and the next c, there is a b"),
    ("[any* . a][not b]false", "G (a => X b): right after an a, only b can happen"),
    ("Always(F), Possibly(F)", "CTL's AG F and EF F, for a formula F"),
    ("Inevitably(G), Until(F, G)", "CTL's AF G and A[F U G]"),
    ("Always(<any>true or done)", "no deadlock"),
    ("FairResponse(a, b), Just(a, b, …)", "Response on fair runs only; see `help fairness`"),
];

pub const CONCEPTS: &[Concept] = &[
    Concept {
        words: "bisimulation bisimilarity bisimilar bisim strong",
        title: "Strong bisimilarity, p ~ q (1.6)",
        meaning: "A bisimulation relates states so that each step of one is matched by the same \
            step of the other, into related states again. Two processes are bisimilar if \
            some bisimulation relates them. So they offer the same choices at every \
            moment, which is more than having the same traces.",
        example: "act a, b, c\ncheck a . (b + c) ~ a . b + a . c\nrelation strong a + a, a",
    },
    Concept {
        words: "branching",
        title: "Branching bisimilarity, p ~_b q (3.2)",
        meaning: "As bisimilarity, but a step may be matched after silent steps that change \
            nothing, and such a silent step need not be matched at all. A silent step that \
            gives up an option is still seen.",
        example: "act a, b\ncheck a . tau . b ~_b a . b\ncheck a + tau . b ~_b a + b",
    },
    Concept {
        words: "rooted equality",
        title: "Rooted branching bisimilarity, p ~_rb q (4.5)",
        meaning: "Branching bisimilarity in which first steps are matched exactly. It is a \
            congruence: equal parts may replace each other under every built-in operator. It is the \
            equality of the book and of `prove`.",
        example: "act a\ncheck tau . a ~_b a\ncheck tau . a ~_rb a",
    },
    Concept {
        words: "weak observational",
        title: "Weak bisimilarity, p ~_weak q",
        meaning: "A step may be matched with any silent steps before and after it, whatever \
            states these pass through. It relates a little more than branching \
            bisimilarity, and is not in the book.",
        example: "act a, b, c\ncompare a . (b + tau . c) + a . c, a . (b + tau . c)",
    },
    Concept {
        words: "rweak",
        title: "Observational congruence, p ~_rweak q",
        meaning: "Weak bisimilarity in which a first silent step is matched by at least one \
            silent step. It is the equality of Milner's CCS, and is not in the book.",
        example: "act a\ncheck tau . a + a ~_rweak tau . a\ncheck tau . a ~_rweak a",
    },
    Concept {
        words: "trace",
        title: "Traces, p ~_tr q (1.6)",
        meaning: "A trace is a sequence of visible actions that a process can do from its start. \
            Equal traces say nothing of when a choice is made, so they do not show a \
            deadlock.",
        example: "act a, b\ntraces a . b + a . delta\ncheck a . b + a . delta ~_tr a . b",
    },
    Concept {
        words: "completed",
        title: "Completed traces, p ~_completed q",
        meaning: "A trace is completed if it can end in termination or in a deadlock. The claim \
            says that p and q have the same traces, and that these can end in the same ways.",
        example: "act a, b\ncheck a . b + a . delta ~_completed a . b",
    },
    Concept {
        words: "readiness",
        title: "Readiness, p ~_readiness q",
        meaning: "A ready pair is a trace, with all the actions that a state without silent steps \
            offers after it. The claim says that p and q have the same traces and ready pairs.",
        example: "act a, b, c\ncheck a . b + a . c + a . (b + c) ~_readiness a . b + a . c",
    },
    Concept {
        words: "simulation sim readysim",
        title: "Simulation, p <=_sim q",
        meaning: "q simulates p if it can match each step of p, into a state that simulates \
            again. Simulation both ways is weaker than bisimilarity. In a ready simulation, \
            `p <=_readysim q`, the two states must also offer the same actions.",
        example: "act a, b\ncheck a . delta + a . b <=_sim a . b",
    },
    Concept {
        words: "failures refinement refusal fd",
        title: "Failures, p <=_failures q",
        meaning: "A failure is a trace, with actions that a state without silent steps refuses \
            after it. The claim says that q has every trace and failure of p: p refines q.",
        example: "act a, b, c\ncheck a . b + a . c <=_failures a . (b + c)",
    },
    Concept {
        words: "deadlock deadlocks inaction",
        title: "Deadlock (4.2)",
        meaning: "A state that can take no step, and has not terminated successfully. `delta` is \
            such a state. In a network it mostly means that the components wait for each \
            other.",
        example: "use philosophers\ncheck deadlock_free(Table(3))\nfind deadlock in Table(3)",
    },
    Concept {
        words: "termination terminate done",
        title: "Successful termination (4.2)",
        meaning: "A process that has done its last action has terminated, shown as √. Only then \
            does what follows it in a sequence begin. All relations tell it from a \
            deadlock.",
        example: "act a\ncheck a ~ a . delta\ncheck a |= <a>done",
    },
    Concept {
        words: "divergence livelock divbranching",
        title: "Divergence",
        meaning: "Silent steps for ever. Branching bisimilarity takes no notice of them, as if \
            every silent cycle is left in the end; `~_divbranching` does.",
        example: "act a, i\ncheck divergence_free(hide({i}, i * a))",
    },
    Concept {
        words: "abstraction silent hiding hidden",
        title: "Abstraction and the silent step (3.2)",
        meaning: "`hide(I, p)` turns the actions in I into `tau`, which cannot be seen, blocked \
            or communicated with. It leaves the behaviour that the users of a system see.",
        example: "act a, i\ncheck hide({i}, a . i . a) ~_rb a . a",
    },
    Concept {
        words: "communication gamma γ synchronisation synchronization handshake encapsulation",
        title: "Communication and encapsulation (2.2)",
        meaning: "The book's γ(s, r) = c is `comm s | r = c`: in a merge, s and r may happen \
            together, as c. They can still happen alone, until `encap` blocks that.",
        example: "act s, r, c\ncomm s | r = c\ns || r\nencap({s, r}, s || r)",
    },
    Concept {
        words: "merge parallel concurrency interleaving",
        title: "Merge, p || q (2.2)",
        meaning: "Both processes run, each step by one of them or, where `comm` allows it, by \
            both together. The merge terminates when both have.",
        example: "act a, b\ncheck a || b ~ a . b + b . a",
    },
    Concept {
        words: "recursion equation guardedness unguarded",
        title: "Recursion (5.4)",
        meaning: "A name may stand in its own right-hand side. If a visible action always comes \
            before it, the equation is guarded, and has exactly one solution.",
        example: "act a\nX = a . X\nguarded X\ncheck X ~ a^w",
    },
    Concept {
        words: "iteration star loop",
        title: "Iteration, p * q (4.3)",
        meaning: "p any number of times, and then q. `p^w` is p for ever.",
        example: "act a, b\nlanguage a * b, 3",
    },
    Concept {
        words: "mu nu fixpoint fixpoints μ ν",
        title: "Fixpoints, mu X: F and nu X: F",
        meaning: "X stands for the whole formula again. Under `mu` that may be used finitely \
            often, which says that something happens in the end. Under `nu` it may go on \
            for ever, which says that something always holds. `nu X(k = 0): …` carries data.",
        example: "act a, b\ncheck a * b |= mu X: <b>true or <a>X\ncheck a^w |= nu X: <a>X\n\
            check a^w |= nu X(k = 0): k < 3 and [a]X(k + 1)",
    },
    Concept {
        words: "petri nets marking token tokens place",
        title: "Petri nets (1.5)",
        meaning: "Places hold tokens, and a marking says how many. A transition can fire when \
            each of its input places has a token; it takes these, and puts one in each \
            output place.",
        example: "act fork, join\n\
            net N { init {p}; {p} --fork--> {q, r}; {q, r} --join--> {p} }\n\
            step N",
    },
    Concept {
        words: "state states transition system",
        title: "Transition systems (1.2)",
        meaning: "States, with transitions between them that are labelled by actions. Every \
            process is one. `at(L, s)` is the block L started in its state s.",
        example: "act a\nlts L { init s; s --a--> t; t --a--> t }\ncheck at(L, s) ~ at(L, t)",
    },
    Concept {
        words: "strictly strict",
        title: "Strict proofs",
        meaning: "A proof may reorder and regroup without a word. With `strictly` at its end, each \
            use of A1, A2 and A5 must be named too.",
        example: "act a, b, c\nprove (a + b) . c = a . c + b . c by A4 = b . c + a . c by A1 strictly",
    },
    Concept {
        words: "sos gsos rule rules premise premises",
        title: "Transition rules (6.1)",
        meaning: "A rule says which step an operator gives, if its operands have the steps in the \
            premises. `show \"+\"` prints the rules of an operator, and `operator` defines one.",
        example: "act tick\noperator later(x) { later(x) --tick--> x }\ntraces later(later(tick))",
    },
    Concept {
        words: "priority priorities",
        title: "Priority",
        meaning: "An action waits as long as a higher one is possible. The operator is in the \
            module `textbook`.",
        example: "use textbook\nact a, b\ntraces priority({(a, b)}, a || b)",
    },
    Concept {
        words: "state_operator lambda λ",
        title: "The state operator",
        meaning: "It runs a process in a state, which each action can read and change. None is \
            built in, since the rules say what the actions do.",
        example: "act inc, shown\n\
            operator state(n, x) {\n  \
            x --inc--> x'    =>  state(n, x) --shown(n + 1)--> state(n + 1, x')\n  \
            x --inc--> done  =>  state(n, x) --shown(n + 1)--> done\n\
            }\n\
            traces state(0, inc . inc)",
    },
    Concept {
        words: "time probability",
        title: "Time and probability",
        meaning: "Neither is built in. Let an action stand for a tick of the clock. With `sync`, \
            all parts tick together; with `priority`, time passes only when nothing else can \
            happen.",
        example: "use csp, textbook\nact tick, ring\n\
            Alarm = tick . tick . (tick * ring) . tick^w\n\
            traces priority({(tick, ring)}, sync({tick}, Alarm, tick^w)), 4",
    },
    Concept {
        words: "fairness fair justness justice just starvation liveness",
        title: "Fairness: which runs count",
        meaning: "Response(a, b) asks for a b after each a on every run, even on one where the \
            party that must do b never gets a turn. Just(a, b, [A, B, …]) leaves out the runs \
            that for ever neglect a party while it can act all the time; each party is the set \
            of its actions. FairResponse(a, b) leaves out more: it only asks that b stays \
            within reach. Try them in this order; the first that holds says the most.",
        example: "use patterns\nact ask, get, idle\nP = (ask . get)^w ||| idle^w\n\
            check P |= Response(ask, get)\ncheck P |= Just(ask, get, [{ask, get}, {idle}])\n\
            check P |= FairResponse(ask, get)",
    },
    Concept {
        words: "slips slip hollow vacuous warnings",
        title: "Slips and hollow verdicts",
        meaning: "When you first ask about a process, acplab reads all its definitions, and warns \
            of unknown names, wrong numbers of arguments, and values of the wrong data set. A \
            true formula gets a warning if it names an action that never happens, or has a \
            premise that is never met. The verdict stands, but it may say less than you mean.",
        example: "act open, sail\ndata Side = {up, down}\ndata Level = {high, low}\n\
            Lock(l) = sail . Lock() + when l == up: open . Lock()\n\
            check Lock(high) |= [any* . open . sail]false",
    },
];
