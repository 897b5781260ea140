//! The main job from end to end, and its report in a browser. It installs Pythia from PyPI into `target/tmp/pythia`.

mod common;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use common::{Run, resomatch};

/// Its name shows whether a user's text stays text.
fn folder() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("report <b> 'quoted'")
}

/// The closure and the matched samples of the full process are coarse, to keep the test short.
static CHECK: LazyLock<Run> = LazyLock::new(|| {
    let coarse = ["--precision=0.01", "--shower-events=3000", "--matched-events=2000", "--judge-events=10000"];
    resomatch(["check", "--json", "--setup", "--out", folder().to_str().unwrap()].into_iter().chain(coarse))
});

fn page() -> String {
    std::fs::read_to_string(CHECK.json()["report"].as_str().unwrap()).unwrap()
}

#[test]
fn every_check_passes_or_says_why_it_was_not_run() {
    let json = CHECK.json();
    let checks = json["checks"].as_array().unwrap();
    let with = |status: &str| checks.iter().filter(|check| check["status"] == status).collect::<Vec<_>>();
    assert_eq!(with("failed"), [&serde_json::Value::Null; 0]);
    assert_eq!((CHECK.status, &json["failed"], &json["passed"]), (Some(0), &0.into(), &with("passed").len().into()));
    assert_eq!(json["not_run"], with("not_run").len());
    assert!(with("not_run").iter().all(|check| check["detail"] != ""));
    let proofs = checks.iter().find(|check| check["name"] == "symbolic proofs").unwrap();
    assert_eq!(proofs["status"], if cfg!(feature = "symbolica") { "passed" } else { "not_run" });
    assert_eq!(with("passed").iter().filter(|check| check["group"] == "matched").count(), 4);
    assert!(with("passed").iter().any(|check| check["name"] == "dijet: the judge rejects unresolved = \"keep\""));
    assert_eq!(json["errata"].as_array().unwrap().len(), 14);
}

#[test]
fn the_report_has_its_parts_in_order_and_each_figure_its_four_files() {
    let page = page();
    let places = ["verdict", "errata", "pythia", "claims", "figures", "run"]
        .map(|id| page.find(&format!("<section id=\"{id}\">")).unwrap());
    assert!(places.is_sorted());
    assert!(page.contains("report &lt;b&gt;") && !page.contains("report <b>"));
    let names: Vec<_> =
        page.split("<figure id=\"figure-").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    assert!(names.len() >= 14 && names.contains(&"matched-alpha") && names.contains(&"matched-cutoff"), "{names:?}");
    assert!(names.contains(&"judge-dijet") && names.contains(&"judge-top-pair"), "{names:?}");
    assert!(page.contains("Gluons below the cut-off") && page.contains("% in the top pair"));
    for name in names {
        for (extension, start) in [("svg", &b"<"[..]), ("pdf", b"%PDF"), ("png", b"\x89PNG"), ("json", b"{")] {
            let bytes = std::fs::read(folder().join(format!("figures/{name}.{extension}"))).unwrap();
            assert!(bytes.starts_with(start) && bytes.len() > 500, "{name}.{extension}");
        }
    }
}

#[test]
fn events_that_keep_their_unresolved_gluons_fail_and_the_terminal_has_the_errata() {
    LazyLock::force(&CHECK);
    let folder = tempfile::tempdir().unwrap();
    let coarse =
        ["--no-symbolica", "--precision=0.05", "--shower-events=1000", "--matched-events=0", "--judge-events=10000"];
    let run = resomatch(
        ["check", "--set=matching.unresolved=keep", "--out", folder.path().to_str().unwrap()].into_iter().chain(coarse),
    );
    assert_eq!(run.status, Some(1), "{}", run.errors);
    for words in
        ["FAILED  judge: dijet: an extra jet above 10 GeV", "  2.20: A minus sign is missing", "fb with CS dipoles"]
    {
        assert!(run.output.contains(words), "{words} in {}", run.output);
    }
}

#[test]
fn a_folder_that_cannot_be_made_is_refused() {
    let run = resomatch(["check", "--out", concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml/report")]);
    assert!(run.status == Some(2) && run.errors.contains("cannot create"), "{}", run.errors);
}

/// Opens every fold, waits for the fonts, and writes what it finds into the title.
const PROBE: &str = r#"<script>
document.querySelectorAll("details").forEach(fold => fold.open = true);
const all = selector => [...document.querySelectorAll(selector)];
const box = element => element.getBoundingClientRect();
Promise.allSettled([...document.fonts].map(font => font.load())).then(() => {
  document.title = JSON.stringify({
    fonts: [...document.fonts].map(font => font.status),
    requests: performance.getEntriesByType("resource").map(entry => entry.name).filter(name => !name.startsWith("data:")),
    outside: all("[src], [href]").map(e => e.getAttribute("src") ?? e.getAttribute("href")).filter(to => !/^(#|data:)/.test(to)),
    broken: all("a").map(a => a.getAttribute("href").slice(1)).filter(id => !document.getElementById(id)),
    fractions: all("mfrac").length,
    flat: all("mfrac").filter(f => box(f.children[0]).bottom > box(f.children[1]).top).length,
    malformed: all("mfrac, msub, msup, mover").filter(e => e.children.length != 2).length,
    tiny: all("figure svg").filter(svg => box(svg).width < 400 || box(svg).height < 150).length,
    overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
  });
});
</script></body>"#;

#[test]
#[ignore = "needs Chromium, on the PATH or named by the variable CHROMIUM"]
fn chromium_typesets_the_report_without_a_network() {
    // The page's own policy forbids all scripts, the probe too. Without it the browser would fetch whatever the page names.
    let page = page().lines().filter(|line| !line.contains("Content-Security-Policy")).collect::<Vec<_>>().join("\n");
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("report.html");
    std::fs::write(&path, page.replace("</body>", PROBE)).unwrap();
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
    let output = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()))
        .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"])
        .args(["--disable-component-update", "--disable-sync", "--window-size=1100,900", "--virtual-time-budget=20000"])
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", scratch.path().join("profile").display()))
        .args(["--dump-dom", &format!("file://{}", path.display())])
        .output()
        .expect("Chromium could not be started");
    let dom = String::from_utf8(output.stdout).unwrap();
    let title = dom.split("<title>").nth(1).and_then(|rest| rest.split("</title>").next()).unwrap();
    let mut found: serde_json::Value = serde_json::from_str(title).unwrap();
    assert!(found["fractions"].take().as_u64().unwrap() > 300);
    let expected = serde_json::json!({
        "fonts": ["loaded", "loaded"], "requests": [], "outside": [], "broken": [], "fractions": null, "flat": 0,
        "malformed": 0, "tiny": 0, "overflow": 0,
    });
    assert_eq!(found, expected);
}
