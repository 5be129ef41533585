//! The real prompt, through a pseudo-terminal.

use rexpect::session::{PtySession, spawn_command};

use crate::*;

struct Terminal(PtySession);

impl Terminal {
    fn open(home: &Path, arguments: &[&str]) -> Terminal {
        let mut command = command(home);
        command.args(arguments).env("TERM", "xterm").env("NO_COLOR", "1");
        let mut terminal = Terminal(spawn_command(command, Some(120_000)).unwrap());
        terminal.sees("acplab ");
        terminal.is_ready();
        terminal
    }

    #[track_caller]
    fn sees(&mut self, text: &str) {
        self.0.exp_string(text).unwrap();
    }

    /// The line editor switches bracketed paste on when it starts to read.
    #[track_caller]
    fn is_ready(&mut self) -> String {
        self.0.exp_string("\x1b[?2004h").unwrap()
    }

    fn presses(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    #[track_caller]
    fn enters(&mut self, keys: &str, reply: &str) {
        self.presses(&format!("{keys}\r"));
        self.sees("\x1b[?2004l");
        let shown = self.is_ready();
        assert!(shown.contains(reply), "after `{keys}`, no `{reply}` in:\n{shown}");
    }

    fn quits(mut self) {
        self.presses("\x04");
        self.0.exp_eof().unwrap();
    }
}

#[test]
fn it_completes_continues_and_takes_a_paste() {
    let home = folder(&[("unusual.acp", "let N = 41")]);
    let mut terminal = Terminal::open(home.path(), &[]);
    terminal.enters("act coin, tea", "");
    terminal.enters("Machine = coin .\r tea . Machine", "");
    terminal.enters("ste\t Mach\t", "--coin-->");
    terminal.enters("do co\t", "--tea-->");
    terminal.enters("load \"unus\t\"", "");
    terminal.enters("\x1b[200~let M = N\n  + 1\nM\x1b[201~", "42");
    terminal.enters("nothing", "unknown name");
    terminal.quits();
}

#[test]
fn ctrl_c_stops_a_computation_and_keeps_the_store() {
    let home = folder(&[]);
    let mut terminal = Terminal::open(home.path(), &[]);
    terminal.enters("act a; X(n) = if n < 900000000 then a . X(n + 1) else delta", "");
    terminal.enters("set max_states 1000000000", "");
    terminal.presses("check deadlock_free(X(0))\r");
    terminal.sees("states explored");
    terminal.presses("\x03");
    terminal.sees("unknown: interrupted");
    terminal.is_ready();
    terminal.presses("half a line\x03");
    terminal.is_ready();
    terminal.enters("check has_trace(X(0), [a, a])", "true");
    terminal.quits();
}

#[test]
fn two_prompts_keep_their_history_and_a_closed_one_can_be_recovered() {
    let home = folder(&[]);
    let [mut first, mut second] = [(); 2].map(|()| Terminal::open(home.path(), &[]));
    first.enters("100 + 11", "111");
    second.enters("let Kept = 200 + 22; Kept", "222");
    first.quits();
    second.0.process_mut().kill(rexpect::process::Signal::SIGKILL).unwrap();
    let mut third = Terminal::open(home.path(), &[]);
    third.enters("\x1b[A\x1b[A", "111");
    third.enters("recover; Kept", "222");
    third.enters("\x1b[A\x1b[A\x1b[A", "222");
    third.quits();
}

#[test]
fn every_kept_store_can_be_recovered_and_the_session_replays() {
    let home = folder(&[]);
    let mut first = Terminal::open(home.path(), &[]);
    first.enters("let A = 6; let B = 7; reset; let Later = 1", "");
    first.quits();
    let mut second = Terminal::open(home.path(), &[]);
    second.enters("let Latest = 2", "");
    second.quits();
    let mut third = Terminal::open(home.path(), &[]);
    third.enters("recover list", "3  just now        let B; let A");
    third.enters("recover 4", "there is no store 4");
    third.enters("recover 3; A * B; undo; recover; Latest; list", "42");
    third.enters("save \"s.md\"", "Saved");
    third.quits();
    assert!(!read(&home, "s.md").contains("recover"));
    acplab(home.path(), &["test", "s.md"]).ends(0, &[]);
}

#[test]
fn the_history_and_the_store_of_the_first_release_are_read() {
    let data =
        if cfg!(target_os = "macos") { "Library/Application Support" } else { ".local/share" };
    let home = folder(&[
        (&format!("{data}/acplab/history"), include_str!("../frozen/home/history")),
        (&format!("{data}/acplab/stores/1-1.acp"), include_str!("../frozen/home/store.acp")),
    ]);
    let mut terminal = Terminal::open(home.path(), &[]);
    terminal.enters("\x1b[A\x1b[A", "111");
    terminal.enters("recover; check Kept ~ (a . b)^w", "true");
    terminal.quits();
}

#[test]
fn lines_that_are_typed_ahead_all_run() {
    let home = folder(&[]);
    let mut terminal = Terminal::open(home.path(), &[]);
    terminal.presses("let N = 100\rN + 11\rN + 122\r");
    terminal.sees("111");
    terminal.sees("222");
    terminal.is_ready();
    terminal.quits();
}

#[test]
fn a_proof_is_typed_line_by_line() {
    let home = folder(&[]);
    let mut terminal = Terminal::open(home.path(), &[]);
    terminal.enters("act a, b", "");
    terminal.enters("prove (a + a) . tau . b\r = a . tau . b by A3", "in 1 step");
    terminal.enters("= b by B1", "Step 2 is not justified");
    terminal.enters("= a . b", "Step 2 is not justified");
    terminal.enters("by B1", "in 2 steps");
    terminal.quits();
}

#[test]
fn a_block_stays_open_after_a_typo() {
    let home = folder(&[]);
    let mut terminal = Terminal::open(home.path(), &[]);
    terminal.enters("act a", "");
    terminal.presses("lts L {\rinit 0\r0 --a--> 1\r1 --a--> 2)\r");
    terminal.sees("line 4:");
    terminal.enters("\x7f\x7f\r}; states(L) * 111", "333");
    terminal.enters("lts M {\rinit 0)\r0 --a--> 1\r}", "the Up key brings them back");
    terminal.quits();
}

#[test]
fn the_start_up_file_is_for_the_prompt_only() {
    let settings =
        if cfg!(target_os = "macos") { "Library/Application Support" } else { ".config" };
    let home = folder(&[(&format!("{settings}/acplab/init.acp"), "let Mine = 6 * 7")]);
    Terminal::open(home.path(), &[]).enters("Mine", "42");
    acplab(home.path(), &["-e", "Mine"]).ends(2, &["unknown name"]);
}

#[test]
fn it_works_where_nothing_can_be_kept() {
    // A file stands where each folder would be made; that stops even root.
    let home = folder(&[(".local", ""), (".cache", ""), ("Library", "")]);
    let mut terminal = Terminal::open(home.path(), &[]);
    terminal.enters("let N = 6", "not being kept for `recover`");
    terminal.enters("N * 7", "42");
    terminal.quits();
}

#[test]
fn the_tutorial_can_be_followed_to_its_end() {
    let home = folder(&[]);
    let mut terminal = Terminal::open(home.path(), &["tutorial"]);
    let tutorial = std::fs::read_to_string(root().join("sessions/tutorial.md")).unwrap();
    let answers = Vec::from_iter(
        tutorial.split("```acp expect").skip(1).map(|cell| cell.lines().nth(1).unwrap()),
    );
    for (index, answer) in answers.iter().enumerate() {
        if index == 1 {
            terminal.enters("Once = coin . tea", "Not yet.");
            terminal.enters("hint", "Three actions");
        }
        terminal.enters(
            answer,
            if index + 1 < answers.len() { "Well done." } else { "You have verified a protocol" },
        );
    }
    terminal.quits();
}

#[test]
fn a_drill_goes_on_to_the_next_one() {
    let home = folder(&[]);
    let task = acplab(home.path(), &["exercise", "drill-formula", "--student", "2"]).out;
    let second = task.lines().find(|line| line.contains("P = ")).unwrap();
    let mut terminal = Terminal::open(home.path(), &["exercise", "drill-formula", "--prompt"]);
    terminal.enters("formula Tell = true", "");
    terminal.enters("submit", "0 of 2 points");
    terminal.enters("next", second);
    terminal.enters("submit", "unknown name `Tell`");
    terminal.enters("show P", second.trim());
    terminal.quits();
}
