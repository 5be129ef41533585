use super::{read, write};
use crate::systems::lts::{Labels, random};
use crate::systems::net::tests::random_net;
use crate::systems::net::{Bag, Net, Transition};

const NODES: &str = r#"<place id="p"/><transition id="t"/>"#;

fn file(objects: &str) -> String {
    format!("<pnml>\n<net id='n'>\n<page id='top'>\n{objects}</page></net></pnml>")
}

fn summary(bytes: &[u8]) -> String {
    let mut labels = Labels::default();
    let net = read(bytes, &mut labels).unwrap().net;
    let rule = |rule: &Transition| {
        format!(
            "; {} {} {}",
            net.describe(&rule.inputs),
            labels.text(rule.label),
            net.describe(&rule.outputs)
        )
    };
    net.describe(net.initial()) + &net.transitions().iter().map(rule).collect::<String>()
}

#[test]
fn pages_references_and_weights_are_read() {
    let text = file(
        r#"<arc id="a" source="far" target="t"><inscription><text>2</text></inscription></arc>
        <place id="coins"><initialMarking><graphics/><text> 5 </text></initialMarking></place>
        <toolspecific tool="x"><place id="ghost"/></toolspecific>
        <page id="inner"><referencePlace id="far" ref="near"/><referencePlace id="near" ref="coins"/>
          <place id="p1"><name><text>cups</text></name></place><place id="p2"><name><text>cups</text></name></place>
          <transition id="t"><name><text>buy<!-- note --></text></name></transition><transition id="drink"/>
          <referenceTransition id="u" ref="t"/>
          <arc id="b" source="u" target="p1"/><arc id="c" source="t" target="p1"/><arc id="d" source="p2" target="drink"/>
        </page>"#,
    );
    assert_eq!(
        summary(text.as_bytes()),
        "{5 × coins}; {2 × coins} buy {2 × cups}; {cups (p2)} drink {}"
    );
}

#[test]
fn the_dialects_of_editors_are_read() {
    let pipe = r#"<place id="P0"><initialMarking><value>Default,3</value></initialMarking>
        <capacity><value>0</value></capacity></place><transition id="T0"><name><value>go</value></name></transition>
        <arc id="a" source="P0" target="T0"><inscription><value>Default,2</value></inscription><type value="normal"/></arc>"#;
    assert_eq!(summary(file(pipe).as_bytes()), "{3 × P0}; {2 × P0} go {}");
    let mined = r#"<place id="p" initialMarking="1"/><arc id="a" source="p" target="t"/>
        <transition id="t"><name><text>skip</text></name><toolspecific activity="$invisible$"/></transition>
        <finalmarkings><marking><place idref="p"><text>1</text></place></marking></finalmarkings>"#;
    assert_eq!(summary(file(mined).as_bytes()), "{p}; {p} tau {}");
}

#[test]
fn plain_tokens_are_counted_in_any_structure() {
    let text = file(
        "<place id='p'><type domain='universal'/><initialMarking><multiset><item><value><token/></value>
        <multiplicity>3</multiplicity></item></multiset></initialMarking></place>
        <place id='q'><marking><value>1</value></marking></place><transition id='t' guard='true'/>
        <arc source='p' target='t'><inscription><multiarc><value><token/></value><value><token/></value>
        </multiarc></inscription></arc>",
    );
    assert_eq!(summary(text.as_bytes()), "{3 × p, q}; {2 × p} t {}");
}

#[test]
fn what_is_unknown_is_reported_once() {
    let text =
        file("<place id='p'><delay/></place>\n<place id='q' age='2'><delay/></place><clock/>")
            .replace("id='n'", "type='timed'");
    let doubts = read(text.as_bytes(), &mut Labels::default()).unwrap().doubts;
    let named = doubts.iter().map(|doubt| (doubt.line, doubt.message.split('`').nth(1).unwrap()));
    assert_eq!(Vec::from_iter(named), [(2, "timed"), (4, "delay"), (5, "age"), (5, "clock")]);
}

#[test]
fn declared_encodings_are_read() {
    for (encoding, name) in [("ISO-8859-1", "café"), ("KOI8-R", "чай"), ("Shift_JIS", "お茶")]
    {
        let text = format!(
            "\n<?xml version='1.0' encoding='{encoding}'?>{}",
            file(&format!("<transition id='{name}'/>"))
        );
        let declared =
            encoding_rs::Encoding::for_label(encoding.as_bytes()).unwrap().encode(&text).0;
        let wide: Vec<u8> =
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [&declared, text.as_bytes(), &wide] {
            assert_eq!(summary(bytes), format!("{{}}; {{}} {name} {{}}"));
        }
    }
}

#[test]
fn what_cannot_be_read_is_refused_by_name_and_line() {
    let arc = |rest: &str| file(&format!("{NODES}\n<arc id='a' source='p' target='t'{rest}</arc>"));
    for (text, line, words) in [
        (arc("><type value='inhibitor'/>"), 5, "inhibitor arc"),
        (arc(" type='tapnInhibitor'>"), 5, "inhibitor arc"),
        (arc("><toolspecific><kind>inhibitor</kind></toolspecific>"), 5, "inhibitor arc"),
        (arc("><arctype><text>reset</text></arctype>"), 5, "`reset` arc"),
        (arc("><toolspecific tool='x' type='test'/>"), 5, "`test` arc"),
        (arc("><inscription><test><value><token/></value></test></inscription>"), 5, "<test>"),
        (arc("><inscription><variable>x</variable></inscription>"), 5, "<variable>"),
        (file("<place id='p'><initialMarking><structure/></initialMarking></place>"), 4, "plain"),
        (file("<transition id='t' guard='x > 1'/>"), 4, "guard"),
        (
            file("<transition id='t'><guard><expression>x</expression></guard></transition>"),
            4,
            "guard",
        ),
        (file("<transition id='t'><type><text>XOR</text></type></transition>"), 4, "`XOR`"),
        (
            file("<transition id='t' timed='true'/>\n<transition id='u' timed='false'/>"),
            5,
            "immediate",
        ),
        (file("<transition id='t'/>\n<page id='t'/>"), 5, "subprocess"),
        (file("<page id='sub'><net><place id='p'/></net></page>"), 4, "subprocess"),
        (
            file("<finalmarkings><marking><place idref='q'/></marking></finalmarkings>"),
            4,
            "no place",
        ),
        ("<pnml>\n<net type='http://se.compute.dtu.dk/mbse/yawl'/></pnml>".into(), 2, "yawl"),
        (arc("><hlinscription/>"), 5, "coloured net"),
        (arc("><inscription><text>0</text></inscription>"), 5, "at least 1"),
        (arc(">\n<inscription><text>-1</text></inscription>"), 6, "`-1` is not a whole number"),
        (file(&format!("{NODES}<arc source='p' target='q'/>")), 4, "target `q`"),
        (file(&format!("{NODES}<arc source='p' target='p'/>")), 4, "two places"),
        (file(&format!("{NODES}\n<place id='t'/>")), 5, "used twice"),
        (file("<place id='p'><capacity><value>2</value></capacity></place>"), 4, "capacity"),
        (file("<referencePlace id='a' ref='b'/><referencePlace id='b' ref='a'/>"), 4, "cycle"),
        (file("<place/>"), 4, "has no `id`"),
        (file("<place id='p'>"), 4, "not well-formed"),
        (file(&"<page>".repeat(100_000)), 4, "nested"),
        (
            "<pnml>\n<net type='http://www.pnml.org/version-2009/grammar/symmetricnet'/></pnml>"
                .into(),
            2,
            "coloured",
        ),
        ("<pnml><net/>\n<net/></pnml>".into(), 2, "second net"),
        ("<pnml>\n<net>".into(), 2, "ends before"),
        ("<!DOCTYPE pnml [\n<!ENTITY a 'b'>]><pnml/>".into(), 2, "entities"),
        ("des (0, 0, 1)".into(), 1, "not XML"),
    ] {
        let error = read(text.as_bytes(), &mut Labels::default()).unwrap_err();
        assert!(error.line == line && error.message.contains(words), "{words}: {error:?}");
    }
}

#[test]
fn a_written_net_is_read_back_the_same() {
    let (mut rng, mut labels) = (fastrand::Rng::with_seed(1), random::labels());
    let mut nets: Vec<Net> = (0..100).map(|_| random_net(&mut rng, 6)).collect();
    for text in ["<b>&x_1\\", " padded ", "two\nlines\r", "\"]]>'", "e\u{301}\u{2028}"] {
        let transition = Transition {
            inputs: Bag::default(),
            label: labels.intern(text),
            outputs: Bag::default(),
        };
        nets.push(Net::new(vec![text.into()], Bag::default(), [transition]));
    }
    for net in nets {
        let back = read(write(&net, &labels).unwrap().as_bytes(), &mut labels).unwrap();
        assert_eq!((back.net, back.doubts), (net, Vec::new()));
    }
    assert!(write(&Net::new(vec!["bell\u{7}".into()], Bag::default(), []), &labels).is_err());
}

#[test]
fn a_label_names_a_node_of_tinas_or_one_that_has_only_a_number() {
    let text = file(
        "<place id='p'><name><text>p0</text></name><label><text>idle</text></label></place>
        <transition id='t'><name><text>pay</text></name><label><text>coin</text></label></transition>
        <arc id='a' source='p' target='t'/>",
    );
    let unread = |text: &str| read(text.as_bytes(), &mut Labels::default()).unwrap().unread_label;
    assert_eq!(summary(text.as_bytes()), "{}; {idle} pay {}");
    assert!(unread(&text).is_some_and(|it| it.line == 5 && it.message.contains("`label` `coin`")));
    let tinas = text.replace("id='n'", "id='n' type='http://www.laas.fr/tina/tpn'");
    assert_eq!(summary(tinas.as_bytes()), "{}; {idle} coin {}");
    assert!(unread(&tinas).is_none());
}
