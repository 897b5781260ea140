//! Each limit of `docs/formats.md` gives a clear refusal under a cap on memory and time, and event files stream.

use std::fmt::Write as _;
use std::fs;
use std::io::Write;
use std::process::Stdio;

use super::{AMPLITUDE, ANALYSE, CARD, DERIVE, Folder, INSPECT, sample};

const MEBIBYTE: usize = 1 << 20;

fn assert_refused(command: &[&str], cases: &[(String, &str)]) {
    let folder = Folder::new();
    for (text, cause) in cases {
        folder.read(command, text).assert_refused(cause);
    }
}

/// Each level is within the limit of the TOML parser, and together they are 4900 deep.
fn deep_table() -> String {
    format!("{}1{}", format!("{{{}a=", "a.".repeat(69)).repeat(70), "}".repeat(70))
}

#[test]
fn a_file_without_end_is_refused() {
    for (command, cause) in [
        (CARD, "larger than the limit of 1 MiB"),
        (DERIVE, "larger than the limit of 1 MiB"),
        (AMPLITUDE, "larger than the limit of 64 MiB"),
        (INSPECT, "the line is longer than the limit of 1 MiB"),
        (ANALYSE, "the line is longer than the limit of 1 MiB"),
    ] {
        Folder::new().run(&[command, &["/dev/zero"]].concat()).assert_refused(cause);
    }
}

#[test]
fn a_card_beyond_a_limit_is_refused() {
    let too_deep = "`sqrt_s` has tables or lists nested deeper than the limit of 16";
    assert_refused(
        CARD,
        &[
            (format!("sqrt_s = {}", deep_table()), too_deep),
            (format!("sqrt_s = {}", "[".repeat(500_000)), "recursion depth"),
            (format!("{}a = 1", "a.".repeat(400_000)), "recursion depth"),
            (format!("{} = 1", "x".repeat(1_000_000)), "unknown key `xxx"),
            (format!("cuts = '{}'", "x".repeat(1_000_000)), "`cuts` must be"),
        ],
    );
    Folder::new().run(&["card", &format!("--set=sqrt_s={}", deep_table())]).assert_refused(too_deep);
}

#[test]
fn a_claim_file_beyond_a_limit_is_refused() {
    let head = "[[claim]]\nid = 'a'\ndipole = 'decay'\n";
    let claim = |statement: String| format!("{head}holds = ['{statement}']\n");
    let doubling = (0..60).fold("[let]\n'f0(x)' = 'x'\n".to_owned(), |mut text, i| {
        writeln!(text, "'f{}(x)' = 'f{i}(x) + f{i}(x + 1)'", i + 1).unwrap();
        text
    });
    let long_sum = format!("[let]\na = 'y{}'\n", "+z".repeat(50_000));
    let too_many_steps = "more than the limit of 1000000 steps";
    assert_refused(
        DERIVE,
        &[
            (claim(format!("y == {}y", "(".repeat(500_000))), "nested more than 40 deep"),
            (claim(format!("y == {}y", "y^".repeat(300_000))), "nested more than 40 deep"),
            (claim("coefficient(1/(1 - e), e, 13) == 1".into()), "from -12 to 12"),
            (claim("integral((1 + t + y)^100*ln(t)^6*(1 - t)^y, t, 0, 1) == 1".into()), "its limits are 200000 steps"),
            (
                claim(format!("{}sin(a*b*c*d), a, 0, 1), b, 0, 1), c, 0, 1), d, 0, 1) < 1", "integral(".repeat(4))),
                "at most 3",
            ),
            (claim("y == z^101".into()), "a power can be at most 100"),
            (claim("y == 9^9^9^9".into()), "a power can be at most 100"),
            (claim("y == 1e999999999".into()), "is not a number between 1e-1000 and 1e1000"),
            (claim(format!("y == {}", "7".repeat(1_000_000))), "a number can have at most 2000 digits"),
            (claim(format!("y -> 0 as y -> 0{}", ", y -> 0".repeat(50))), "can move at most 40 variables"),
            (format!("{}{doubling}", claim("f60(y) == 0".into())), "its limits are 200000 steps"),
            (format!("{head}holds = [{}]\n{long_sum}", "'a == a',".repeat(50_000)), too_many_steps),
            (format!("{}{doubling}", claim("0*f14(y) == 0".into()).repeat(10_000)), too_many_steps),
            (format!("{head}lhs = {}", deep_table()), "nested deeper than the limit of 16"),
            (format!("{head}{} = 1", "x".repeat(1_000_000)), "xxx...xxx"),
            (format!("{}let.{} = 1", claim("a".repeat(400_000)), "b".repeat(400_000)), "unknown name `aaa"),
        ],
    );
}

#[test]
fn a_file_of_points_beyond_a_limit_is_refused() {
    let file = |process: &str, points: &str| format!(r#"{{"process": "e+ e- > {process}", "points": [{points}0]}}"#);
    assert_refused(
        AMPLITUDE,
        &[
            (file("d d~", &"0,".repeat(31 * MEBIBYTE)), "more points than the limit of 2000000"),
            (
                file("d d~", &format!(r#"{{"momenta": [{}[]]}},"#, "[],".repeat(20 * MEBIBYTE))),
                "point 1: it is longer than the limit of 1 MiB",
            ),
            (file(&"d ".repeat(30 * MEBIBYTE), ""), "longer than the limit of 500 characters"),
            (file("d d~", &"[".repeat(MEBIBYTE)), "expected"),
        ],
    );
}

#[test]
fn an_event_file_beyond_a_limit_is_refused() {
    let text = sample("events.lhe");
    let after = |place: &str, more: String| text.replacen(place, &format!("{place}{more}"), 1);
    let filler = |mebibytes: usize| format!("#{}\n", "x".repeat(1022)).repeat(1024 * mebibytes + 1);
    let weights = (0..100_000).fold(String::new(), |mut text, i| {
        writeln!(text, "<weight id='{i}'></weight>").unwrap();
        text
    });
    assert_refused(
        INSPECT,
        &[
            (after("<event>\n", "1".repeat(MEBIBYTE)), "event 1: the line is longer than the limit of 1 MiB"),
            (after("<header>\n", filler(64)), "in the first 64 MiB, the limit"),
            (after("<resomatch_card>\n", filler(4)), "the card is longer than the limit of 4 MiB"),
            (after("<initrwgt>\n", weights), "more than 100000 named weights"),
            (after("0 0 0 0 -4 ", "99999".into()), "above the limit of 100000"),
            (after("<event>\n", "999".into()), "above the limit of 10000 particles"),
        ],
    );
}

#[test]
fn a_hepmc_file_beyond_a_limit_is_refused() {
    let text = sample("showered.hepmc");
    let swap = |from: &str, to: String| text.replacen(from, &to, 1);
    assert_refused(
        ANALYSE,
        &[
            (swap("U GEV", "x".repeat(MEBIBYTE)), "event 1: the line is longer than the limit of 1 MiB"),
            (swap("\nT ", format!("{}\nT ", "\nA a b".repeat(MEBIBYTE))), "header is longer than the limit of 4 MiB"),
            (swap("W Default", format!("W{}", " w".repeat(10_000))), "more weights than the limit of 10000"),
            (swap("\"partons\"", format!("\"{}\"", "x".repeat(5000))), "`resomatch_origin` cannot be read"),
            (swap("E 1 29 47", "E 1 29 100001".into()), "above the limit of 100000"),
            (swap(" 0e0 1 1 ", format!(" 0e0 1 {} ", u64::MAX)), "event 1: it counts 18446744073709551615 events"),
        ],
    );
}

#[test]
fn ten_times_the_events_are_read_in_the_same_memory() {
    const EVENTS: usize = 8000;
    let text = sample("events.lhe");
    let (first, end) = (text.find("<event>").unwrap(), text.find("</LesHouchesEvents>").unwrap());
    let folder = Folder::new();
    let mut command = folder.command(&["inspect", "/dev/stdin"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(&text.as_bytes()[..first]).unwrap();
    let [after_some, after_all] = [EVENTS, 9 * EVENTS].map(|events| {
        for _ in 0..events / text.matches("<event>").count() {
            input.write_all(&text.as_bytes()[first..end]).unwrap();
        }
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let kibibytes = status.split_once("RssAnon:").unwrap().1.split_whitespace().next().unwrap();
        kibibytes.parse::<usize>().unwrap() * 1024
    });
    input.write_all(&text.as_bytes()[end..]).unwrap();
    drop(input);
    let json: serde_json::Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(json["events"], 10 * EVENTS);
    // Keeping one number of each event would take twice this.
    assert!(after_all < after_some + 4 * 9 * EVENTS, "{after_some} bytes, then {after_all}");
}

#[test]
fn an_integral_or_a_series_that_is_too_hard_ends_as_undecided() {
    for statement in [
        "integral(integral(integral(sin(x/(a*b*c)), a, 0, 1), b, 0, 1), c, 0, 1) < 2",
        "coefficient(coefficient(coefficient(exp(sin(a + b*x + c)/(1 - a*b*c)), a, 12), b, 12), c, 12) == x",
    ] {
        let claim = format!("[[claim]]\nid = 'a'\nvars = {{ x = '[0, 1]' }}\nholds = ['{statement}']");
        let answer = Folder::new().read(DERIVE, claim);
        assert!(answer.status == Some(1) && answer.json["claims"][0]["verdict"] == "undecided", "{}", answer.errors);
    }
}
