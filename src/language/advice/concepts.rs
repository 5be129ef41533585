//! The notions and notations that `help` explains. Numbers are sections of the book.

pub struct Concept {
    /// The words that ask for it, in lower case.
    pub words: &'static str,
    pub title: &'static str,
    pub meaning: &'static str,
    /// Runs in an empty store.
    pub example: &'static str,
}

/// What to type, and what that means.
pub type Rows = &'static [(&'static str, &'static str)];

/// Each after the words that ask for it, in lower case.
pub const TABLES: &[(&str, Rows)] = &[
    ("operators sum when par seq tau delta + . * || | ||_ |||", OPERATORS),
    ("formulas caal mcrl2 forall exists any |=", FORMULAS),
    ("ltl ctl temporal", TEMPORAL),
    ("settings max_states max_memory max_lines max_drawn max_nearby seed", SETTINGS),
    ("tutorial answer again skip restart", TUTORIAL),
    ("exercise exercises submit task next drill drills", EXERCISES),
    ("workbench manual docs documentation", WORKBENCH),
];

const OPERATORS: Rows = &[
    ("a", "does the action a, and then terminates"),
    ("tau", "does the silent step, and then terminates"),
    ("delta", "does nothing, and never terminates: a deadlock"),
    ("p + q", "a choice between p and q"),
    ("p . q", "p, and then q"),
    ("p * q", "p any number of times, and then q"),
    ("p^w", "p again and again, for ever"),
    ("p || q", "the merge: p and q in parallel; they may communicate"),
    ("p ||| q", "p and q in parallel, without communication"),
    ("p ||[g] q", "a merge that uses the rules `comm g: s | r = c`"),
    ("p ||_ q", "a merge in which p takes the first step"),
    ("p | q", "a merge whose first step is a communication"),
    ("encap({a}, p)", "p with the action a blocked"),
    ("hide({a}, p)", "p with the action a turned into tau"),
    ("rename({a -> b}, p)", "p with the action a renamed to b"),
    ("sum d in D: p", "a choice of p for each d in D; p ends at the next +"),
    ("when c: p", "p if the condition c holds, and otherwise delta"),
    ("par i in I: p", "a copy of p for each i in I, all in parallel"),
    ("seq i in I: p", "a copy of p for each i in I, one after the other"),
    ("operator f(x) { … }", "defines your own; see `help operator` and `help modules`"),
];

const FORMULAS: Rows = &[
    ("p |= F", "the claim that p satisfies the formula F"),
    ("true", "holds in every state"),
    ("false", "holds in no state"),
    ("done", "holds in a state that has terminated successfully"),
    ("not F, F and G, F or G", "negation, conjunction and disjunction"),
    ("F => G", "if F holds, then G holds"),
    ("<a>F", "some step a leads to a state where F holds"),
    ("[a]F", "every step a leads to a state where F holds"),
    ("<<a>>F, [[a]]F", "like <a>F and [a]F, with silent steps around the a"),
    ("<a(_)>F", "some step a, with any one datum, leads to F"),
    ("<{a, b}>F", "some step a or b, with any data, leads to F"),
    ("<not a>F", "some step other than a leads to F"),
    ("<any>F", "some step leads to F"),
    ("<R>F, [R]F", "some path R, or every path R, leads to F"),
    ("R . S", "in < > or [ ]: a path R, and then a path S"),
    ("R + S", "in < > or [ ]: a path R or a path S"),
    ("R*", "in < > or [ ]: a path R, any number of times"),
    ("R?", "in < > or [ ]: a path R, or no step at all"),
    ("mu X: F, nu X: F", "the least and the greatest fixpoint; see `help mu`"),
    ("nu X(k = 0): … X(k + 1)", "a fixpoint with a parameter, here to count steps"),
    ("k <= 3, val(k <= 3)", "two ways to write a condition on data"),
    ("forall d in D: F", "F holds for every d in D"),
    ("exists d in D: F", "F holds for some d in D"),
    ("formula Always(F) = …", "names a formula; see `help patterns` and `help ltl`"),
    ("tt, ff, &&, ||, !", "true, false, and, or, not, as other tools write them"),
    ("<->F, [true*]F", "CAAL's way to write <any>F, and mCRL2's for [any*]F"),
];

/// The usual temporal properties, after `use patterns`.
const TEMPORAL: Rows = &[
    ("use patterns", "defines the names below; `help patterns` shows how"),
    ("Never(a)", "a never happens (LTL: G not a)"),
    ("Soon(b)", "b happens on every run (LTL: F b)"),
    ("Response(a, b)", "each a is followed by b, sooner or later (LTL: G (a => F b))"),
    ("Always(Soon(b))", "b happens again and again on every run (LTL: G F b)"),
    (
        "nu X: mu Y: [a]X and [not a]Y",
        "a happens again and again on every infinite run (LTL: G F a)",
    ),
    (
        "mu X: nu Y: [a]X and [not a]Y",
        "a happens only finitely often on every run (LTL: F G not a)",
    ),
    ("[(not a)* . b]false", "b does not happen before the first a (LTL: not b W a)"),
    (
        "[(not a)* . b]false and Soon(a)",
        "a happens, and b does not happen before it (LTL: not b U a)",
    ),
    ("Never(a . (not b)* . c)", "between an a and the next c, there is always a b"),
    ("[any* . a][not b]false", "right after an a, only b can happen (LTL: G (a => X b))"),
    ("Always(F)", "the formula F holds in every reachable state (CTL: AG F)"),
    ("Possibly(F)", "the formula F holds in some reachable state (CTL: EF F)"),
    ("Inevitably(G)", "every run reaches a state where G holds (CTL: AF G)"),
    ("Until(F, G)", "every run reaches G, and F holds until then (CTL: A[F U G])"),
    ("Always(<any>true or done)", "there is no deadlock"),
    ("FairResponse(a, b)", "each a is followed by b on fair runs; see `help fairness`"),
    ("Just(a, b, …)", "each a is followed by b on just runs; see `help fairness`"),
];

const SETTINGS: Rows = &[
    ("set", "shows the current settings"),
    ("set max_states N", "explores at most N states of one system"),
    ("set max_memory N", "uses at most N megabytes of memory"),
    ("set max_lines N", "shows at most N lines of one reply"),
    ("set max_drawn N", "draws a system whole if it has at most N states or places"),
    ("set max_nearby N", "draws N states of a system that is too large to draw whole"),
    ("set seed N", "fixes the choices of `random`; another N gives other choices"),
];

const TUTORIAL: Rows = &[
    ("acplab tutorial", "in your terminal: starts the tutorial, where you left off"),
    ("hint", "in the tutorial: gives a hint"),
    ("answer", "in the tutorial: gives a hint first, and then the answer"),
    ("again", "in the tutorial: shows the task again"),
    ("skip", "in the tutorial: shows the answer, and goes to the next task"),
    ("restart", "in the tutorial: goes back to the first task"),
];

const EXERCISES: Rows = &[
    ("acplab exercise", "in your terminal: lists the exercises"),
    ("acplab exercise NAME --prompt", "in your terminal: opens an exercise at the prompt"),
    ("task", "in an open exercise: shows the task again"),
    ("submit", "in an open exercise: checks your answer"),
    ("save \"answer.acp\"", "writes your definitions to a file that you can hand in"),
    ("save \"answer.md\"", "also writes your proofs; use it if the task asks for one"),
    ("next", "in a drill: removes your work, and gives the next question"),
    ("next 20", "in a drill: removes your work, and gives question 20"),
];

const WORKBENCH: Rows = &[
    ("acplab workbench", "in your terminal: opens the workbench, which is acplab as a web page"),
    ("acplab workbench -o FILE", "in your terminal: writes the workbench to a file"),
    ("the manual", "is in the workbench, with the tutorial and the exercises"),
];

pub const CONCEPTS: &[Concept] = &[
    Concept {
        words: "walk walks walking",
        title: "Walks",
        meaning: "In a walk you go through a process one step at a time. `step p` starts the walk, \
            and lists the steps that p can take. Type the number of a step to take it, and \
            `back` to take it back.",
        example: "act a, b\nstep a . b + b\n1\nback",
    },
    Concept {
        words: "claim claims evidence verdict",
        title: "Claims",
        meaning: "A claim is a statement that is true or false. It can compare two processes \
            (`help relations`), say that a process satisfies a formula (`help formulas`), or \
            state a property (`help functions`). `check` gives the verdict, and evidence \
            for it, such as a path to a deadlock.",
        example: "act a, b\ncheck a + b ~ b + a\ncheck a . b |= <a><b>true\ncheck deadlock_free(a . delta)",
    },
    Concept {
        words: "store definitions",
        title: "The store",
        meaning: "The store holds everything that you have defined. `list` shows the store, `drop` \
            removes a definition, and `undo` takes back the last change. `save` writes the \
            store to a file.",
        example: "act a\nX = a . X\nlist",
    },
    Concept {
        words: "lemma lemmas proof proofs by",
        title: "Proofs and lemmas",
        meaning: "A proof is a chain of equal terms. After each step, write `by` and the axioms \
            that it uses; `axioms` lists them. A lemma is a proof with a name, which later \
            proofs can cite.",
        example: "act a, b\nprove Twice: a + a = a by A3\nprove (a + a) . b = a . b by Twice",
    },
    Concept {
        words: "bisimulation bisimilarity bisimilar bisim strong",
        title: "Strong bisimilarity, p ~ q (book, 1.6)",
        meaning: "Two processes are bisimilar if each can copy every step of the other, and they \
            are then bisimilar again. A bisimulation is a set of pairs of states that shows \
            this. Bisimilar processes offer the same choices at every moment, which is more \
            than having the same traces.",
        example: "act a, b, c\ncheck a . (b + c) ~ a . b + a . c\nrelation strong a + a, a",
    },
    Concept {
        words: "branching",
        title: "Branching bisimilarity, p ~_b q (book, 3.2)",
        meaning: "Two processes are branching bisimilar if each can copy the steps of the other, \
            apart from silent steps that change nothing. Such a silent step need not be \
            copied, and may be taken before a step is copied. A silent step that gives up an \
            option does count.",
        example: "act a, b\ncheck a . tau . b ~_b a . b\ncheck a + tau . b ~_b a + b",
    },
    Concept {
        words: "rooted equality",
        title: "Rooted branching bisimilarity, p ~_rb q (book, 4.5)",
        meaning: "This is branching bisimilarity with one more demand, the root condition: a first \
            step, even tau, must be copied at once. That makes it a congruence: you may \
            replace a part by an equal part under every built-in operator. It is the \
            equality of the book and of `prove`.",
        example: "act a\ncheck tau . a ~_b a\ncheck tau . a ~_rb a",
    },
    Concept {
        words: "weak observational",
        title: "Weak bisimilarity, p ~_weak q",
        meaning: "Two processes are weakly bisimilar if each can copy the steps of the other, with \
            any silent steps before and after. The states on the way do not matter, so it \
            relates a few more processes than branching bisimilarity does. It is not in the \
            book.",
        example: "act a, b, c\ncompare a . (b + tau . c) + a . c, a . (b + tau . c)",
    },
    Concept {
        words: "rweak",
        title: "Observational congruence, p ~_rweak q",
        meaning: "This is weak bisimilarity with one more demand: a silent first step must be \
            copied by at least one silent step. It is the equality of Milner's CCS, and is \
            not in the book.",
        example: "act a\ncheck tau . a + a ~_rweak tau . a\ncheck tau . a ~_rweak a",
    },
    Concept {
        words: "trace",
        title: "Traces, p ~_tr q (book, 1.6)",
        meaning: "A trace is a sequence of visible actions that a process can do from its start. \
            Traces do not show when a choice is made. So a process that can deadlock may \
            have the same traces as one that cannot.",
        example: "act a, b\ntraces a . b + a . delta\ncheck a . b + a . delta ~_tr a . b",
    },
    Concept {
        words: "completed",
        title: "Completed traces, p ~_completed q",
        meaning: "A trace is completed if the process can terminate or deadlock after it. The \
            claim says that p and q have the same traces, can terminate after the same \
            traces, and can deadlock after the same traces.",
        example: "act a, b\ncheck a . b + a . delta ~_completed a . b",
    },
    Concept {
        words: "readiness",
        title: "Readiness, p ~_readiness q",
        meaning: "A state is stable if it has no silent step. A ready pair is a trace, together \
            with the set of all actions that a stable state offers after that trace. The \
            claim says that p and q have the same traces and the same ready pairs.",
        example: "act a, b, c\ncheck a . b + a . c + a . (b + c) ~_readiness a . b + a . c",
    },
    Concept {
        words: "simulation sim readysim",
        title: "Simulation, p <=_sim q",
        meaning: "q simulates p if q can copy every step of p, and then simulates p again. Two \
            processes can simulate each other without being bisimilar. In a ready \
            simulation, `p <=_readysim q`, the two states must also offer the same actions.",
        example: "act a, b\ncheck a . delta + a . b <=_sim a . b",
    },
    Concept {
        words: "failures refinement refusal fd",
        title: "Failures, p <=_failures q",
        meaning: "A state is stable if it has no silent step. A failure is a trace, together with \
            a set of actions that a stable state cannot do after that trace. The claim says \
            that every trace and failure of p is also one of q. Then p is said to refine q.",
        example: "act a, b, c\ncheck a . b + a . c <=_failures a . (b + c)",
    },
    Concept {
        words: "deadlock deadlocks inaction",
        title: "Deadlock (book, 4.2)",
        meaning: "A deadlock is a state that can take no step, and has not terminated \
            successfully. `delta` is such a state. When processes run in parallel, a \
            deadlock mostly means that they wait for each other.",
        example: "use philosophers\ncheck deadlock_free(Table(3))\nfind deadlock in Table(3)",
    },
    Concept {
        words: "termination terminate done",
        title: "Successful termination (book, 4.2)",
        meaning: "A process has terminated when it has done its last action. That state is shown \
            as √. In p . q, the process q begins only when p has terminated. Every relation \
            tells termination from deadlock.",
        example: "act a\ncheck a ~ a . delta\ncheck a |= <a>done",
    },
    Concept {
        words: "divergence livelock divbranching",
        title: "Divergence",
        meaning: "A process diverges if it can take silent steps for ever. Branching bisimilarity \
            ignores this, as if every cycle of silent steps is left in the end. The relation \
            `~_divbranching` does not ignore it.",
        example: "act a, i\ncheck divergence_free(hide({i}, i * a))",
    },
    Concept {
        words: "abstraction silent hiding hidden",
        title: "Abstraction and the silent step (book, 3.2)",
        meaning: "`hide(I, p)` turns the actions in the set I into `tau`, the silent step. A \
            silent step cannot be seen or blocked, and cannot communicate. Hide the inner \
            actions of a system to get the behaviour that its users see.",
        example: "act a, i\ncheck hide({i}, a . i . a) ~_rb a . a",
    },
    Concept {
        words: "communication gamma γ synchronisation synchronization handshake encapsulation",
        title: "Communication and encapsulation (book, 2.2)",
        meaning: "After `comm s | r = c`, two processes in parallel can do s and r together, as \
            the one action c. The book writes γ(s, r) = c. The actions s and r can still \
            happen alone, unless you block them with `encap`.",
        example: "act s, r, c\ncomm s | r = c\ns || r\nencap({s, r}, s || r)",
    },
    Concept {
        words: "merge parallel concurrency interleaving",
        title: "Merge, p || q (book, 2.2)",
        meaning: "In p || q, the processes p and q run in parallel. Each step is a step of p, a \
            step of q, or a communication of both that a `comm` rule allows. The merge \
            terminates when both p and q have terminated.",
        example: "act a, b\ncheck a || b ~ a . b + b . a",
    },
    Concept {
        words: "recursion equation guardedness unguarded",
        title: "Recursion (book, 5.4)",
        meaning: "An equation may use its own name, as X = a . X does. The equation is guarded if \
            a visible action always comes before the name. A guarded equation has exactly \
            one solution.",
        example: "act a\nX = a . X\nguarded X\ncheck X ~ a^w",
    },
    Concept {
        words: "iteration star loop",
        title: "Iteration, p * q (book, 4.3)",
        meaning: "`p * q` does p any number of times, and then q. `p^w` repeats p for ever.",
        example: "act a, b\nlanguage a * b, 3",
    },
    Concept {
        words: "mu nu fixpoint fixpoints μ ν",
        title: "Fixpoints, mu X: F and nu X: F",
        meaning: "Inside F, the variable X stands for the whole formula again. With `mu`, the \
            least fixpoint, you may come back to X only finitely often. Use it to say that \
            something happens in the end. With `nu`, the greatest fixpoint, you may come \
            back to X for ever. Use it to say that something always holds. A fixpoint can \
            have parameters, as in `nu X(k = 0): …`.",
        example: "act a, b\ncheck a * b |= mu X: <b>true or <a>X\ncheck a^w |= nu X: <a>X\n\
            check a^w |= nu X(k = 0): k < 3 and [a]X(k + 1)",
    },
    Concept {
        words: "petri nets marking token tokens place",
        title: "Petri nets (book, 1.5)",
        meaning: "A net has places, which hold tokens. A marking says how many tokens each place \
            holds. A transition can fire when each of its input places has a token. It takes \
            those tokens, and puts a token in each of its output places.",
        example: "act fork, join\n\
            net N { init {p}; {p} --fork--> {q, r}; {q, r} --join--> {p} }\n\
            step N",
    },
    Concept {
        words: "state states transition system",
        title: "Transition systems (book, 1.2)",
        meaning: "A transition system has states, and transitions between them. Each transition is \
            labelled with an action. Every process is a transition system, and `lts` \
            defines one directly. `at(L, s)` is the system L, started in its state s.",
        example: "act a\nlts L { init s; s --a--> t; t --a--> t }\ncheck at(L, s) ~ at(L, t)",
    },
    Concept {
        words: "strictly strict",
        title: "Strict proofs",
        meaning: "In a proof, you may reorder and regroup terms without naming the axioms A1, A2 \
            and A5. If the proof ends with `strictly`, you must name each use of these \
            axioms too.",
        example: "act a, b, c\nprove (a + b) . c = a . c + b . c by A4 = b . c + a . c by A1 strictly",
    },
    Concept {
        words: "sos gsos rule rules premise premises",
        title: "Transition rules (book, 6.1)",
        meaning: "A transition rule says which step an operator can take. Its premises, before the \
            `=>`, are the steps that the operands must be able to take. `show \"+\"` prints \
            the rules of an operator, and `operator` defines a new operator by rules.",
        example: "act tick\noperator later(x) { later(x) --tick--> x }\ntraces later(later(tick))",
    },
    Concept {
        words: "priority priorities",
        title: "Priority",
        meaning: "In `priority({(a, b)}, p)`, the action a must wait as long as b is possible. The \
            operator is in the module `textbook`.",
        example: "use textbook\nact a, b\ntraces priority({(a, b)}, a || b)",
    },
    Concept {
        words: "state_operator lambda λ",
        title: "The state operator",
        meaning: "A state operator runs a process with a memory, which each action can read and \
            change. It is not built in, because you must say what each action does to the \
            memory. Define your own by transition rules.",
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
        meaning: "acplab has neither time nor probability. To model time, let an action stand for \
            a tick of the clock. Use `sync` to make all parts tick together. Use `priority` \
            to let time pass only when nothing else can happen.",
        example: "use csp, textbook\nact tick, ring\n\
            Alarm = tick . tick . (tick * ring) . tick^w\n\
            traces priority({(tick, ring)}, sync({tick}, Alarm, tick^w)), 4",
    },
    Concept {
        words: "fairness fair justness justice just starvation liveness",
        title: "Fairness: which runs count",
        meaning: "Three formulas say that each a is followed by b. Response(a, b) asks this of \
            every run, even if the party that must do b never gets a turn. Just(a, b, [A, B, \
            …]) ignores the runs in which a party can act all the time from some point on, but \
            never does. You give each party as the set of its actions. FairResponse(a, b) ignores \
            more runs: it only asks that b can still be reached. Try the three in this order. The \
            first that holds says the most.",
        example: "use patterns\nact ask, get, idle\nP = (ask . get)^w ||| idle^w\n\
            check P |= Response(ask, get)\ncheck P |= Just(ask, get, [{ask, get}, {idle}])\n\
            check P |= FairResponse(ask, get)",
    },
    Concept {
        words: "slips slip hollow vacuous warnings",
        title: "Slips and hollow verdicts",
        meaning: "A slip is a likely mistake in a definition: an unknown name, a wrong number of \
            arguments, or a value from the wrong data set. acplab warns of slips when you \
            first ask about a process. A verdict is hollow if a formula is true only because \
            an action never happens, or a premise is never met. The verdict is right, but \
            it may say less than you mean, so you get a warning.",
        example: "act open, sail\ndata Side = {up, down}\ndata Level = {high, low}\n\
            Lock(l) = sail . Lock() + when l == up: open . Lock()\n\
            check Lock(high) |= [any* . open . sail]false",
    },
];
