//! Whole figures, judged by where an independent SVG reader finds their ink.

use resvg::usvg::{Group, Node, Rect};

use super::export::read_svg;
use super::*;

const COLOURS: [Colour; 5] = [Colour::Blue, Colour::Red, Colour::Green, Colour::Orange, Colour::Purple];

fn axis(label: &str, scale: Scale, range: Option<[f64; 2]>) -> Axis {
    Axis { label: label.to_owned(), scale, range }
}

fn series(label: &str, colour: Colour, line: Line, data: Data) -> Series {
    Series { label: label.to_owned(), colour, line, data }
}

fn panel(y: Axis, height: f64, series: Vec<Series>, notes: &[&str]) -> Panel {
    Panel { y, height, series, notes: notes.iter().map(|&note| note.to_owned()).collect() }
}

fn figure(name: &str, columns: usize, shared_legend: bool, plots: Vec<Plot>) -> Figure {
    let title = r"e^{+}e^{−} → μ^{+}ν_{μ} jj b\bar{b} at √s = 365 GeV".to_owned();
    Figure { name: name.to_owned(), title, caption: String::new(), columns, plots, shared_legend }
}

/// A made-up peak with nine curves and two ratio panels.
fn peak(scale: Scale) -> Plot {
    let edges: Vec<_> = (0..=30).map(|k| 158.0 + f64::from(k)).collect();
    let steps = |height: &dyn Fn(f64) -> f64, error: f64| {
        let values: Vec<_> = edges[1..].iter().map(|&m| height(m)).collect();
        let band = values.iter().filter(|_| error > 0.0).map(|y| [y * (1.0 - error), y * (1.0 + error)]).collect();
        Data::Histogram { edges: edges.clone(), values, band }
    };
    let (mut main, mut ratio) = (Vec::new(), vec![series("", Colour::Black, Line::Solid, Data::Level(1.0))]);
    for (colour, t0) in COLOURS.into_iter().zip([0.25, 0.5, 1.0]) {
        let wiggle = |m: f64| 1.0 + 0.08 * (m * t0).sin();
        for (part, line, size) in [("MC@NLO", Line::Solid, 4.0), ("S", Line::Dashed, 3.0), ("H", Line::Dotted, 0.5)] {
            let data = steps(&|m| size * wiggle(m) / (1.0 + (m - 173.0).powi(2) / 4.0), f64::from(size > 3.0) * 0.1);
            main.push(series(&format!("{part}, √t_{{0}} = {t0} GeV"), colour, line, data));
        }
        ratio.push(series("", colour, Line::Solid, steps(&wiggle, 0.04)));
    }
    let panels = vec![
        panel(axis("dσ/dm [fb/GeV]", scale, None), 1.0, main, &[]),
        panel(axis("ratio to NLO", Scale::Linear, Some([0.8, 1.2])), 0.33, ratio.clone(), &[]),
        panel(axis("ratio to √t_{0} = 0.5 GeV", Scale::Linear, None), 0.33, ratio, &["χ^{2}/n = 31.2/30"]),
    ];
    Plot { title: String::new(), x: axis(r"m_{W^{−}j_{\bar{b}}} [GeV]", Scale::Linear, None), panels }
}

fn digits(index: u8) -> Plot {
    let curve = |k: usize| {
        let loss = 0.2 * k as f64 + 0.05 * f64::from(index);
        let points =
            (0..=28).map(|n| f64::from(n) / 2.0).map(|d| [10_f64.powf(-d), 15.7 - loss * d + 0.2 * (9.0 * d).sin()]);
        let (name, line) = if k < 5 { ("stable", Line::Solid) } else { ("as printed", Line::Dashed) };
        let quantity = ["z_{PS}", "1 − z_{PS}", "p_{T}^{2}", "J_{var}", "y_{max}"][k % 5];
        series(&format!("{quantity}, {name}"), COLOURS[k % 5], line, Data::Curve(points.collect()))
    };
    let y = axis("digits kept", Scale::Linear, Some([0.0, 17.0]));
    let panels = vec![panel(y, 1.0, (0..10).map(curve).collect(), &[])];
    Plot {
        title: format!("dipole {index}, soft limit"), x: axis("1 − z_{CS}", Scale::Log, Some([1.0, 1e-14])), panels
    }
}

fn map(scale: &Scale, low: f64) -> Plot {
    let arch =
        |top: f64| (0..=400).map(|k| (f64::from(k) / 400.0).powi(3)).map(|z| [z, 4.0 * top * z * (1.0 - z)]).collect();
    let all = vec![
        series("dipole phase space", Colour::Grey, Line::Solid, Data::Region(arch(0.95))),
        series("shower", Colour::Blue, Line::Solid, Data::Region(arch(0.5))),
        series("shower", Colour::Blue, Line::Solid, Data::Curve(arch(0.5))),
        series("p_{T}^{2} = t_{0}", Colour::Red, Line::Dashed, Data::Curve(arch(0.1))),
    ];
    let [x, y] = ["1 − z", "y"].map(|label| axis(label, scale.clone(), Some([low, 1.0])));
    Plot { title: "top decay".to_owned(), x, panels: vec![panel(y, 1.0, all, &["m = 4.7 GeV"])] }
}

fn pulls(count: u8) -> Plot {
    let names = (0..count).map(|k| format!(r"t\bar{{t}} production, end {k}")).collect();
    let points =
        |phase: f64| (0..count).map(f64::from).map(|x| [x, 1.0 + 0.012 * (x + phase).sin().powi(5), 0.002]).collect();
    let all = vec![
        series("", Colour::Grey, Line::Dashed, Data::Level(1.0)),
        series("model pythia", Colour::Blue, Line::Solid, Data::Points(points(0.0))),
        series("model paper", Colour::Red, Line::Dashed, Data::Points(points(0.4))),
    ];
    let y = axis("∫ dP / expected", Scale::Linear, (count < 5).then_some([0.99, 1.01]));
    let panels = vec![panel(y, 1.0, all, &["χ² = 11.3 ± 0.2", "p ≥ 0.05"])];
    Plot { title: String::new(), x: axis("", Scale::Categories(names), None), panels }
}

fn samples() -> Vec<Figure> {
    vec![
        figure("peak", 1, false, vec![peak(Scale::Log)]),
        figure("peaks", 2, false, vec![peak(Scale::Linear), peak(Scale::Log)]),
        figure("digits", 3, true, (0..6).map(digits).collect()),
        figure("maps", 3, false, vec![map(&Scale::Linear, 0.0), map(&Scale::Log, 1e-5), map(&Scale::Log, 0.03)]),
        figure("pulls", 2, false, vec![pulls(12), pulls(4)]),
    ]
}

fn texts(group: &Group) -> Vec<(String, Rect)> {
    let of_node = |node: &Node| match node {
        Node::Group(group) => texts(group),
        Node::Text(text) => {
            let ink = text.flattened().bounding_box().transform(text.abs_transform()).unwrap();
            vec![(text.chunks().iter().map(resvg::usvg::TextChunk::text).collect(), ink)]
        }
        _ => Vec::new(),
    };
    group.children().iter().flat_map(of_node).collect()
}

#[test]
fn text_is_neither_cut_off_nor_overprinted() {
    for figure in samples() {
        let tree = read_svg(&figure.svg()).unwrap();
        let page = tree.size().to_rect(0.0, 0.0).unwrap();
        let texts = texts(tree.root());
        assert!(texts.len() > 20, "{}", figure.name);
        for (index, (text, ink)) in texts.iter().enumerate() {
            assert!(ink.left() > 0.0 && ink.top() > 0.0, "{text}");
            assert!(ink.right() < page.right() && ink.bottom() < page.bottom(), "{text}");
            // The upright boxes of slanted names overlap although the names do not.
            for (other, other_ink) in texts[..index].iter().filter(|(other, _)| !other.contains("production, end")) {
                assert!(ink.intersect(other_ink).is_none(), "{}: `{text}` meets `{other}`", figure.name);
            }
        }
    }
}

#[test]
fn text_covers_no_data() {
    for figure in samples() {
        let svg = figure.svg();
        let without_text: String = svg.lines().filter(|line| !line.starts_with("<text")).collect();
        let tree = read_svg(&without_text).unwrap();
        let size = tree.size().to_int_size();
        let mut picture = resvg::tiny_skia::Pixmap::new(size.width(), size.height()).unwrap();
        resvg::render(&tree, resvg::usvg::Transform::identity(), &mut picture.as_mut());
        for (text, ink) in texts(read_svg(&svg).unwrap().root()).iter().filter(|(text, _)| !text.contains("end")) {
            let behind = picture.clone_rect(ink.round_out().unwrap()).unwrap();
            assert!(behind.pixels().iter().all(|pixel| pixel.red() == pixel.blue()), "{}: {text}", figure.name);
        }
    }
}

#[test]
fn data_land_where_the_labels_say() {
    let point = series("", Colour::Blue, Line::Solid, Data::Points(vec![[1e-3, 40.0, 0.0]]));
    let panels = vec![panel(axis("", Scale::Linear, Some([13.0, 77.0])), 1.0, vec![point], &[])];
    let plot = Plot { title: String::new(), x: axis("", Scale::Log, Some([0.5, 2e-5])), panels };
    let tree = read_svg(&figure("point", 1, false, vec![plot]).svg()).unwrap();
    let texts = texts(tree.root());
    let ink = |label: &str| texts.iter().find(|(text, _)| text == label).unwrap().1;
    let [x, y] = [ink("10−3").left().midpoint(ink("10−3").right()), ink("40").top().midpoint(ink("40").bottom())];
    let mut pixel = resvg::tiny_skia::Pixmap::new(1, 1).unwrap();
    resvg::render(&tree, resvg::usvg::Transform::from_translate(-x, -y), &mut pixel.as_mut());
    assert_eq!(pixel.data(), [0x00, 0x72, 0xb2, 0xff]);
}

#[test]
fn users_text_stays_text() {
    let text = r#"</text><b a="1">&amp; 'x_{y}' \bar{z}"#;
    let mut figure = figure("text", 1, false, Vec::new());
    figure.title = concat!(r#"</text><b a="1">&amp; 'x\_\{y\}' \\bar\{z\}"#, "\0").into();
    let tree = read_svg(&figure.svg()).unwrap();
    assert_eq!(texts(tree.root())[0].0, text);
}

#[test]
fn degenerate_data_give_valid_figures() {
    let (nan, infinity) = (f64::NAN, f64::INFINITY);
    let pairs = [
        [0.0, 0.0],
        [1.0, 1.0],
        [1.0, 1.0 + 1e-15],
        [1.0, 1.0 + 1e-12],
        [-2.0, -1.0],
        [nan, nan],
        [-infinity, infinity],
        [f64::MIN, f64::MAX],
        [f64::MAX, f64::MAX / 2.0],
        [5e-324, 1e-320],
        [1e-300, 1e300],
    ];
    for [a, b] in pairs {
        let data = [
            Data::Curve(vec![[a, b], [b, a]]),
            Data::Curve(Vec::new()),
            Data::Histogram { edges: vec![a, b], values: vec![a, b], band: vec![[a, b]; 3] },
            Data::Histogram { edges: Vec::new(), values: vec![a], band: Vec::new() },
            Data::Bars(vec![[a, b, a, b]]),
            Data::Points(vec![[a, b, a]]),
            Data::Region(vec![[a, a], [a, b], [b, b]]),
            Data::Level(a),
        ];
        let all = data.map(|data| series("s", Colour::Black, Line::Dotted, data)).to_vec();
        let mut plots = vec![Plot { title: String::new(), x: axis("", Scale::Log, None), panels: Vec::new() }];
        for scale in [Scale::Linear, Scale::Log, Scale::Categories(Vec::new()), Scale::Categories(vec!["a".to_owned()])]
        {
            for axis in [None, Some([a, b])].map(|range| axis("x", scale.clone(), range)) {
                plots.push(Plot {
                    title: String::new(),
                    x: axis.clone(),
                    panels: vec![panel(axis, a, all.clone(), &[""])],
                });
            }
        }
        let svg = figure("degenerate", 0, false, plots).svg();
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{a}, {b}");
        assert!(read_svg(&svg).unwrap().size().width() < 1000.0, "{a}, {b}");
    }
}

#[test]
fn save_writes_three_pictures_and_the_numbers() {
    let dir = tempfile::tempdir().unwrap();
    let dir = dir.path().join("new folder");
    figure("eq-2.40", 1, false, vec![pulls(4)]).save(&dir, &serde_json::json!({ "seed": 7 })).unwrap();
    let read = |extension: &str| std::fs::read(dir.join(format!("eq-2.40.{extension}"))).unwrap();
    assert!(read("png").starts_with(b"\x89PNG"));
    assert!(read("pdf").starts_with(b"%PDF") && String::from_utf8_lossy(&read("pdf")).contains("/FontFile2"));
    assert!(String::from_utf8(read("svg")).unwrap().contains("@font-face"));
    let json: serde_json::Value = serde_json::from_slice(&read("json")).unwrap();
    assert_eq!(json["format"], "resomatch-figure");
    assert_eq!(json["version"], 1);
    assert_eq!(json["provenance"]["seed"], 7);
    assert_eq!(json["plots"][0]["panels"][0]["series"][1]["data"]["points"][0], serde_json::json!([0.0, 1.0, 0.002]));
}

#[test]
fn name_with_a_folder_is_refused() {
    let dir = tempfile::tempdir().unwrap();
    let error = figure("../up", 1, false, Vec::new()).save(dir.path(), &()).unwrap_err();
    assert_eq!(
        error.to_string(),
        format!("cannot save a figure in {}: `../up` is not a plain file name", dir.path().display())
    );
}
