//! The formulas of claims as MathML, which a browser typesets without scripts.

use crate::report::figure::escape;
use crate::verify::claims::syntax::{Definition, Form, Move, Operator, Statement, Term};
use crate::verify::claims::vocabulary::{Group, word};

const GREEK: [(&str, char); 25] = [
    ("eta", 'η'),
    ("theta", 'θ'),
    ("kappa", 'κ'),
    ("nu", 'ν'),
    ("xi", 'ξ'),
    ("rho", 'ρ'),
    ("psi", 'ψ'),
    ("zeta", 'ζ'),
    ("inf", '∞'),
    ("alpha", 'α'),
    ("beta", 'β'),
    ("gamma", 'γ'),
    ("delta", 'δ'),
    ("epsilon", 'ε'),
    ("lambda", 'λ'),
    ("mu", 'μ'),
    ("pi", 'π'),
    ("sigma", 'σ'),
    ("phi", 'φ'),
    ("omega", 'ω'),
    ("Gamma", 'Γ'),
    ("Delta", 'Δ'),
    ("Lambda", 'Λ'),
    ("Phi", 'Φ'),
    ("perp", '⊥'),
];

fn operator(symbol: &str) -> String {
    format!("<mo>{symbol}</mo>")
}

fn words(text: &str) -> String {
    format!("<mtext class=\"word\">{text}</mtext>")
}

fn fenced(open: &str, inner: &str, close: &str) -> String {
    format!("<mrow><mo>{open}</mo>{inner}<mo>{close}</mo></mrow>")
}

fn fraction(numerator: &str, denominator: &str) -> String {
    format!("<mfrac><mrow>{numerator}</mrow><mrow>{denominator}</mrow></mfrac>")
}

fn symbol(name: &str) -> String {
    if let Some(letter) = name.strip_suffix("bar").filter(|letter| letter.len() == 1) {
        return format!("<mover accent=\"true\"><mi>{letter}</mi><mo stretchy=\"false\">¯</mo></mover>");
    }
    if let Some(letter) = name.strip_suffix("tilde").filter(|letter| !letter.is_empty()) {
        return format!("<mover accent=\"true\">{}<mo stretchy=\"false\">˜</mo></mover>", symbol(letter));
    }
    match GREEK.iter().find(|(latin, _)| *latin == name) {
        Some((_, greek)) => format!("<mi>{greek}</mi>"),
        None => format!("<mi>{}</mi>", escape(name)),
    }
}

/// `a_b` is a with the subscript b. Before it, `tilde`, `bar`, `prime`, `PS` and `2` mark the a.
fn name(name: &str) -> String {
    if let Some(function @ ("cos" | "sin")) = name.strip_suffix("_phi") {
        return format!("<mrow><mi>{function}</mi><mspace width=\"0.15em\"/><mi>φ</mi></mrow>");
    }
    if word(name).is_some_and(|word| word.group != Group::Mathematics) {
        return format!("<mtext class=\"engine\">{name}</mtext>");
    }
    let name = if name == "t0" { "t_0" } else { name };
    let (base, subscript) = name.split_once('_').unwrap_or((name, ""));
    let marks = [("prime", "<mo>′</mo>"), ("PS", "<mi>PS</mi>"), ("2", "<mn>2</mn>")];
    let marked = marks
        .iter()
        .find_map(|(suffix, mark)| Some((base.strip_suffix(suffix).filter(|rest| !rest.is_empty())?, mark)));
    match (marked, subscript) {
        (None, "") => symbol(base),
        (None, _) => format!("<msub>{}{}</msub>", symbol(base), symbol(subscript)),
        (Some((base, mark)), "") => format!("<msup>{}{mark}</msup>", symbol(base)),
        (Some((base, mark)), _) => format!("<msubsup>{}{}{mark}</msubsup>", symbol(base), symbol(subscript)),
    }
}

/// Without its outer brackets, for places that group by themselves.
fn bare(term: &Term) -> String {
    match &term.form {
        Form::Parentheses(inner) => bare(inner),
        _ => typeset(term),
    }
}

/// In brackets, unless it is one symbol or has its own.
fn tight(term: &Term) -> String {
    match &term.form {
        Form::Name(name, _) if name != "dot" => typeset(term),
        Form::Number(_) | Form::Parentheses(_) | Form::Vector(_) | Form::Component(..) => typeset(term),
        _ => fenced("(", &typeset(term), ")"),
    }
}

/// The exponent of a symbol stands above its subscript. One that has a superscript already gets brackets.
fn power(base: &str, exponent: &str) -> String {
    match base.strip_prefix("<mrow><msub>").and_then(|rest| rest.strip_suffix("</msub></mrow>")) {
        Some(both) => format!("<msubsup>{both}{exponent}</msubsup>"),
        None if base.starts_with("<mrow><msu") => format!("<msup>{}{exponent}</msup>", fenced("(", base, ")")),
        None => format!("<msup>{base}{exponent}</msup>"),
    }
}

fn list(terms: &[Term]) -> String {
    terms.iter().map(typeset).collect::<Vec<_>>().join(&operator(","))
}

fn call(function: &str, arguments: &[Term]) -> String {
    let partial = |terms: &[Term]| {
        format!(
            "<mo rspace=\"0\">∂</mo>{}",
            if let [one] = terms { tight(one) } else { fenced("(", &list(terms), ")") }
        )
    };
    match (function, arguments) {
        (_, []) => name(function),
        ("sqrt", [x]) => format!("<msqrt>{}</msqrt>", bare(x)),
        ("abs", [x]) => fenced("|", &bare(x), "|"),
        ("dot", [p, k]) => format!("<mrow>{}<mo lspace=\"0.1em\" rspace=\"0.1em\">⋅</mo>{}</mrow>", tight(p), tight(k)),
        ("diff", [_, _]) => fraction(&partial(&arguments[..1]), &partial(&arguments[1..])),
        ("jacobian", _) if arguments.len().is_multiple_of(2) => {
            let (functions, variables) = arguments.split_at(arguments.len() / 2);
            fraction(&partial(functions), &partial(variables))
        }
        ("gamma", [x]) => format!("<mrow><mi mathvariant=\"normal\">Γ</mi>{}</mrow>", fenced("(", &bare(x), ")")),
        ("li2", [x]) => format!("<mrow><msub><mi>Li</mi><mn>2</mn></msub>{}</mrow>", fenced("(", &bare(x), ")")),
        ("plus", [f] | [f, _, _]) => format!("<msub>{}<mo>+</mo></msub>", fenced("[", &bare(f), "]")),
        ("integral", [f, x, lower, upper]) => {
            let is_sum = pieces(f).len() > 1;
            let (sign, space) =
                (format!("<msubsup><mo>∫</mo>{}{}</msubsup>", bare(lower), bare(upper)), "<mspace width=\"0.2em\"/>");
            format!(
                "<mrow>{sign}<mi mathvariant=\"normal\">d</mi>{}{space}{}</mrow>",
                typeset(x),
                if is_sum { tight(f) } else { typeset(f) }
            )
        }
        ("coefficient", [f, x, n]) => {
            format!("<mrow>{}{}</mrow>", fenced("[", &power(&tight(x), &bare(n)), "]"), tight(f))
        }
        ("at", [f, x, value]) => format!(
            "<msub>{}<mrow>{}<mo>=</mo>{}</mrow></msub>",
            fenced("[", &bare(f), "]"),
            typeset(x),
            typeset(value)
        ),
        ("cases", [condition, a, b]) => {
            let row = |value: &Term, when: String| format!("<mtr><mtd>{}</mtd><mtd>{when}</mtd></mtr>", typeset(value));
            let rows = [row(a, [words("if"), typeset(condition)].concat()), row(b, words("otherwise"))];
            format!("<mrow><mo>{{</mo><mtable>{}</mtable></mrow>", rows.concat())
        }
        _ => format!("<mrow>{}{}</mrow>", name(function), fenced("(", &list(arguments), ")")),
    }
}

/// Factors side by side. Scalar products get brackets where they would run into their neighbours.
fn factors(terms: &[&Term]) -> String {
    let is_number = |term: &Term| matches!(term.form, Form::Number(_));
    let is_crowded = terms.iter().filter(|term| !is_number(term)).count() > 1;
    let factor = |(i, term): (usize, &&Term)| {
        let gap = if i == 0 {
            ""
        } else if is_number(term) {
            "<mo>⋅</mo>"
        } else {
            "<mspace width=\"0.15em\"/>"
        };
        let needs_brackets = match &term.form {
            Form::Name(name, _) => name == "dot" && is_crowded,
            Form::Negative(_) => i > 0,
            _ => false,
        };
        format!("{gap}{}", if needs_brackets { tight(term) } else { typeset(term) })
    };
    terms.iter().enumerate().map(factor).collect()
}

/// Each division takes the factors since the one before as its numerator.
fn product(first: &Term, rest: &[(Operator, Term)]) -> String {
    let (mut done, mut run): (Vec<String>, Vec<&Term>) = (Vec::new(), vec![first]);
    for (operator, term) in rest {
        if *operator == Operator::Times {
            run.push(term);
            continue;
        }
        let numerator = match std::mem::take(&mut run)[..] {
            [] => done.pop().unwrap_or_default(),
            [one] => bare(one),
            ref several => factors(several),
        };
        done.push(fraction(&numerator, &bare(term)));
    }
    done.push(factors(&run));
    done.join("<mspace width=\"0.15em\"/>")
}

fn infix(operator_kind: Operator) -> String {
    match operator_kind {
        Operator::Iff => operator("⟺"),
        Operator::Or => words("or"),
        Operator::And => words("and"),
        Operator::Equal => operator("="),
        Operator::Less => operator("&lt;"),
        Operator::LessOrEqual => operator("≤"),
        Operator::Greater => operator("&gt;"),
        Operator::GreaterOrEqual => operator("≥"),
        Operator::Plus => "<mo form=\"infix\">+</mo>".into(),
        Operator::Minus => "<mo form=\"infix\">−</mo>".into(),
        Operator::Times => operator("⋅"),
        Operator::Over => operator("/"),
    }
}

/// A term in the pieces between which a line may break.
fn pieces(term: &Term) -> Vec<String> {
    match &term.form {
        Form::Chain(first, rest) if !matches!(rest[0].0, Operator::Times | Operator::Over) => {
            let mut all = pieces(first);
            for (operator, term) in rest {
                let mut more = pieces(term);
                more[0].insert_str(0, &infix(*operator));
                all.extend(more);
            }
            all
        }
        _ => vec![typeset(term)],
    }
}

fn typeset(term: &Term) -> String {
    let inner = match &term.form {
        Form::Number(digits) => format!("<mn>{digits}</mn>"),
        Form::Name(function, arguments) => call(function, arguments),
        Form::Vector(components) => fenced("(", &list(components), ")"),
        Form::Component(vector, index) => {
            let component = ["<mn>0</mn>", "<mi>x</mi>", "<mi>y</mi>", "<mi>z</mi>"][*index];
            format!("<msub>{}{component}</msub>", fenced("[", &bare(vector), "]"))
        }
        Form::Parentheses(inner) => fenced("(", &typeset(inner), ")"),
        Form::Negative(inner) => format!("<mo form=\"prefix\">−</mo>{}", typeset(inner)),
        Form::Not(inner) => [words("not"), tight(inner)].concat(),
        Form::Power(base, exponent) => power(&tight(base), &bare(exponent)),
        Form::Chain(first, rest) if matches!(rest[0].0, Operator::Times | Operator::Over) => product(first, rest),
        Form::Chain(..) => pieces(term).concat(),
    };
    format!("<mrow>{inner}</mrow>")
}

fn line(pieces: impl IntoIterator<Item = String>) -> String {
    let pieces = pieces.into_iter().map(|piece| format!("<math displaystyle=\"true\">{piece}</math>"));
    format!("<div class=\"formula\">{}</div>", pieces.collect::<Vec<_>>().concat())
}

pub(super) fn statement(statement: &Statement) -> String {
    let mut all = pieces(&statement.term);
    if let Some(limit) = &statement.limit {
        let path = limit.path.iter().map(|Move { variable, target, like }| {
            let scaling = like.as_ref().map(|like| [words("like"), typeset(like)].concat()).unwrap_or_default();
            format!("{}<mo>→</mo>{}{scaling}", typeset(variable), typeset(target))
        });
        all.push(format!("<mo>→</mo>{}", typeset(&limit.value)));
        all.push([words("as"), path.collect::<Vec<_>>().join(&operator(","))].concat());
    }
    all.extend(statement.provided.iter().map(|condition| [words("if"), typeset(condition)].concat()));
    line(all)
}

pub(super) fn definition(defined: &str, definition: &Definition) -> String {
    let head = name(defined);
    match definition {
        Definition::Formula { parameters, body } => {
            let parameters: Vec<_> = parameters.iter().map(|parameter| name(parameter)).collect();
            let arguments =
                if parameters.is_empty() { String::new() } else { fenced("(", &parameters.join(&operator(",")), ")") };
            line([format!("{head}{arguments}<mo>≡</mo>")].into_iter().chain(pieces(body)))
        }
        Definition::Range(lower, upper) => {
            line([format!("{}<mo>&lt;</mo>{head}<mo>&lt;</mo>{}", typeset(lower), typeset(upper))])
        }
        Definition::OnShell(None) => line([format!("{head}{}", words("any massless momentum"))]),
        Definition::OnShell(Some(mass)) => line([format!("{head}{}{}", words("any momentum of mass"), typeset(mass))]),
        Definition::Vector => line([format!("{head}{}", words("any four-vector"))]),
    }
}
