use fastrand::Rng;

use super::*;
use crate::base::budget::Budget;
use crate::systems::lts::{Label, Labels, random};

fn import(bytes: &[u8], labels: &mut Labels) -> Result<Imported, ReadError> {
    let termination = Some(labels.intern(TERMINATE));
    read(bytes, labels, Reading { termination, ..Reading::default() }, &Budget::default())
}

/// The transitions, with the state numbers of the file.
fn listing(bytes: impl AsRef<[u8]>) -> Vec<String> {
    let mut labels = Labels::default();
    let imported = import(bytes.as_ref(), &mut labels).unwrap();
    let number = |state| imported.number_in_file(state);
    let show = |(source, label, target)| {
        format!("{} <{}> {}", number(source), labels.text(label), number(target))
    };
    imported.lts.transitions().map(show).collect()
}

#[track_caller]
fn assert_refused(text: &str, line: usize, cause: &str) {
    match import(text.as_bytes(), &mut Labels::default()) {
        Err(ReadError::Invalid(error)) => {
            assert!(error.line == line && error.message.contains(cause), "{error:?}")
        }
        other => panic!("{other:?}"),
    }
}

fn export(lts: &Lts, labels: &Labels, dialect: Dialect) -> Result<String, WriteError> {
    let mut bytes = Vec::new();
    write(lts, labels, dialect, &Default::default(), &mut bytes, &Budget::default())?;
    Ok(String::from_utf8(bytes).unwrap())
}

#[test]
fn layout_does_not_matter() {
    for text in [
        "des (0,2,3)\n(0,\"a\",1)\n(1,\"b\",2)\n",
        "des(0,2,3)\n(0,a,1)\n(1,b,2)",
        "\n des (0, 2, 3)   \r\n\r\n( 0 , a , 1 )\t\r\n(1, \"b\", 2)\r\n\r\n",
        "des (0,2,3)\r(1,b,2)\r(0,a,1)\r",
        "des (0,4,4)\n(0,a,1)\n(3,c,0)\n(1,b,2)\n(0,\"a\",1)\n",
    ] {
        assert_eq!(listing(text), ["0 <a> 1", "1 <b> 2"], "{text:?}");
    }
}

#[test]
fn a_label_runs_to_the_last_quote() {
    for label in ["G !f(1, 2) !3", "say \"hi\", twice", " a ", "<b>&x_1\\", "\",1)", ""] {
        let text = format!("des (0,1,2)\n(0,\"{label}\",1)\n");
        assert_eq!(listing(&text), [format!("0 <{label}> 1")]);
        let mut labels = Labels::default();
        let imported = import(text.as_bytes(), &mut labels).unwrap();
        assert_eq!(export(&imported.lts, &labels, Dialect::Plain).unwrap(), text);
    }
    assert_eq!(listing("des (0,2,2)\n(0,f(1, 2),1)\n(0,f(1,2),1)"), ["0 <f(1, 2)> 1"]);
}

#[test]
fn encodings_read_as_the_clean_file() {
    let clean = "des (0,1,2)\n(0,\"café\",1)\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{clean}").encode_utf16().flat_map(bytes).collect()
    };
    for bytes in [
        clean.into(),
        format!("\u{feff}{clean}").into(),
        clean.replace('é', "e\u{301}").replace(' ', "\u{a0}").into(),
        clean.replace("\"café\"", "“café”").into(),
        clean.chars().map(|character| character as u8).collect::<Vec<u8>>(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ] {
        assert_eq!(listing(&bytes), ["0 <café> 1"], "{bytes:?}");
    }
}

#[test]
fn pasted_characters_read_as_typed_ones() {
    assert_eq!(listing("des (0,1,2)\n(0,“ﬁn’(−1)”,1)\u{200b}"), ["0 <fin'(-1)> 1"]);
}

#[test]
fn a_label_is_data_whatever_its_typography() {
    let text =
        "des\u{a0}(0,4,2)\n(0,\u{a0}\"a–b\",1)\n(0,\"a-b\",1)\n(0,ﬁn…,1)\n(0,\"“x”\",1)\u{200b}";
    assert_eq!(listing(text), ["0 <a–b> 1", "0 <a-b> 1", "0 <ﬁn…> 1", "0 <“x”> 1"]);
}

#[test]
fn the_conventions_of_other_tools_are_read_on_request() {
    for (dialect, label, action) in [
        (Dialect::Cadp, "i", "tau"),
        (Dialect::Cadp, "GET !+1 !TRUE", "GET(1, true)"),
        (
            Dialect::Cadp,
            "PUT !CONS (-1, NIL) !\"a !TRUE\" !'!'",
            "PUT(CONS(-1, NIL), \"a !TRUE\", '!')",
        ),
        (Dialect::Mcrl2, "up(1|2)|tau|on", "on|up(1|2)"),
    ] {
        assert_eq!(dialect.action(label), action);
        assert_eq!(Dialect::Plain.action(label), label);
        assert!(dialect.foreign(label).is_none() && Dialect::Plain.foreign(label).is_some());
    }
    for label in ["send!", "f(a|b)", "f(!x)", "a || b"] {
        assert_eq!(Dialect::Plain.foreign(label), None);
    }
}

#[test]
fn a_long_file_may_leave_ascii_late() {
    let steps: String = (0..30_000).map(|state| format!("({state},a,{})\r\n", state + 1)).collect();
    let text = format!("des (0,30001,30001)\r\n{steps}(30000,\"é\",0)\r\n");
    let transitions = listing(&text);
    assert_eq!((transitions.len(), transitions[30_000].as_str()), (30_001, "30000 <é> 0"));
    assert_refused(&format!("{text}(0,a,0)"), 30_003, "one more");
}

#[test]
fn states_keep_their_numbers_however_sparse() {
    assert_eq!(listing("des (1,1,2)\n(1,a,0)"), ["1 <a> 0"]);
    assert_eq!(listing("des (0,2,3)\n(0,a,2)\n(2,b,1)"), ["0 <a> 2", "2 <b> 1"]);
    assert_eq!(listing("des (0,1,4000000000)\n(0,a,3999999999)"), ["0 <a> 3999999999"]);
    assert_eq!(
        listing("des (3999999999,2,4000000000)\n(5,b,7)\n(3999999999,a,7)"),
        ["3999999999 <a> 7"]
    );
    assert!(listing("des (3999999999,0,4000000000)").is_empty());
}

#[test]
fn repeats_among_many_edges_count_once() {
    let steps: String = (0..200).map(|index| format!("(0,a,{})\n", index % 50)).collect();
    assert_eq!(listing(format!("des (0,200,50)\n{steps}")).len(), 50);
}

#[test]
fn tau_is_silent_and_i_is_visible_but_noted() {
    for (label, is_silent) in [("tau", true), ("\"tau\"", true), ("i", false), ("\"i\"", false)] {
        let imported =
            import(format!("des (0,1,1)\n(0,{label},0)").as_bytes(), &mut Labels::default())
                .unwrap();
        assert_eq!(
            (imported.lts.labels() == [Label::TAU], imported.foreign == [Foreign::SilentI]),
            (is_silent, !is_silent)
        );
    }
}

#[test]
fn faults_are_reported_with_line_and_cause() {
    assert_refused("", 1, "header is missing");
    assert_refused("\n(0,a,1)", 2, "header is missing");
    assert_refused("des (0,1)", 1, "malformed");
    assert_refused("des (0,x,1)", 1, "no number of transitions");
    assert_refused("des (0,0,0)", 1, "initial state 0 is out of range");
    assert_refused("des (0 1/2 1,0,2)", 1, "probabilistic");
    assert_refused("des (0,1,4000000000000)\n(0,a,1)", 1, "at most");
    assert_refused("des (0,4000000000,2)\n(0,a,1)", 1, "cut short");
    assert_refused("des (0,1,2)\n(0,a,1)\n\n(1,a,0)", 4, "one more");
    assert_refused("des (0,2,3)\n(0,Terminate,1)\n(1,a,2)", 2, "goes on");
    for (line, cause) in [
        ("(0,\"a\",2)", "target 2 is out of range"),
        ("(18446744073709551616,\"a\",1)", "out of range"),
        ("(0,\"a\",1 1/2 0)", "probabilistic"),
        ("(-1,a,1)", "no state"),
        ("(0,a,)", "target is missing"),
        ("(0,,1)", "label is missing"),
        ("(0,\"a,1)", "quote"),
        ("(0,1)", "comma"),
        ("0,a,1)", "begin"),
        ("(0,\"a\",1", "end with"),
    ] {
        assert_refused(&format!("des (0,1,2)\r\n{line}\r\n"), 2, cause);
    }
}

#[test]
fn damaged_files_give_an_error_or_a_sound_system() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..5000 {
        let mut bytes =
            b"des (1,4,9)\n(0,\"a, b\",1)\n(1,tau,8)\n(8,Terminate,2)\n(1,a,0)\n".to_vec();
        for _ in 0..rng.usize(1..4) {
            let place = rng.usize(..bytes.len());
            bytes[place] = *rng.choice(b"0189(),\" \n\r\0\xff").unwrap();
        }
        if let Ok(Imported { lts, .. }) = import(&bytes, &mut Labels::default()) {
            assert_eq!(lts.reachable_from(State::INITIAL).0.state_count(), lts.state_count());
        }
    }
}

#[test]
fn the_shortcut_reads_a_line_as_the_general_parser_does() {
    let (mut rng, mut taken) = (Rng::with_seed(3), 0);
    let header = line::Header::parse(b"des (0,1,90000000)").unwrap();
    for _ in 0..20_000 {
        let mut state = || rng.u32(..) >> rng.u32(..32);
        let mut text = format!("({},\"a, b\", {})\n(0,a,0)\n", state(), state()).into_bytes();
        for _ in 0..rng.usize(..3) {
            let place = rng.usize(..text.len());
            text[place] = *rng.choice(b"09/:(),\" \n\r\xb9\xff").unwrap();
        }
        if let Some((quick, rest)) = header.regular_transition(&text) {
            let line = text[..text.len() - rest.len()].trim_ascii();
            assert!(!line.contains(&b'\n') && !line.contains(&b'\r'));
            assert_eq!(header.transition(line), Ok(quick));
            taken += 1;
        }
    }
    assert!(taken > 4000, "{taken}");
}

#[test]
fn limits_stop_reading() {
    let budget = |max_states, max_memory| {
        let mut budget = Budget::default();
        (budget.max_states, budget.max_memory) = (max_states, max_memory);
        budget
    };
    let result = read(
        b"des (0,2,3)\n(0,a,1)\n(1,a,2)".as_slice(),
        &mut Labels::default(),
        Reading::default(),
        &budget(2, 1 << 20),
    );
    assert!(matches!(result, Err(ReadError::Limit(Limit::States(2)))));
    let result =
        read(io::repeat(b'x'), &mut Labels::default(), Reading::default(), &budget(2, 1 << 20));
    assert!(matches!(result, Err(ReadError::Limit(Limit::Memory(_)))));
}

#[test]
fn export_then_import_gives_the_same_system() {
    let (mut rng, mut labels) = (Rng::with_seed(2), random::labels());
    for _ in 0..300 {
        let mut lts = random::system(&mut rng, 12);
        if rng.bool() {
            lts.set_final(State::at(rng.usize(..lts.state_count())));
        }
        let back = import(export(&lts, &labels, Dialect::Plain).unwrap().as_bytes(), &mut labels)
            .unwrap()
            .lts;
        assert!(
            back.transitions().eq(lts.transitions()) && back.finals().eq(lts.finals()),
            "{lts:?}"
        );
    }
}

#[test]
fn termination_is_a_last_action_and_tau_is_spelled_as_asked() {
    let lts = Lts::from_transitions(2, [(State(0), Label::TAU, State(1))], [State(1)]);
    let text = export(&lts, &Labels::default(), Dialect::Cadp).unwrap();
    assert_eq!(text, "des (0,2,3)\n(0,\"i\",1)\n(1,\"Terminate\",2)\n");
}

#[test]
fn what_would_be_misread_is_not_written() {
    let mut labels = Labels::default();
    let mut is_refused = |action: &str, terminates: bool, dialect: Dialect| {
        let step = (State(0), labels.intern(action), State(1));
        let lts = Lts::from_transitions(2, [step], terminates.then_some(State(1)));
        matches!(export(&lts, &labels, dialect), Err(WriteError::Invalid(_)))
    };
    assert!(
        is_refused(TERMINATE, true, Dialect::Plain)
            && !is_refused(TERMINATE, false, Dialect::Plain)
    );
    assert!(is_refused("i", false, Dialect::Cadp) && !is_refused("i", false, Dialect::Plain));
    assert!(is_refused("é", false, Dialect::Cadp) && !is_refused("é", false, Dialect::Plain));
    assert!(is_refused("a\u{2028}", false, Dialect::Plain));
    assert!(is_refused("two\nlines", false, Dialect::Plain));
    assert!(matches!(
        export(&Lts::default(), &labels, Dialect::Plain),
        Err(WriteError::Invalid(_))
    ));
}
