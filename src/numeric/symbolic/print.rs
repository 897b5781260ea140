//! A program as text: in the language of claims, in LaTeX, or as a function in Rust, C or Python.

use std::collections::BTreeSet;

use rug::float::Constant;
use rug::{Float, Integer};

use super::Program;
use super::node::{Binary, Node, Unary};

/// A part that is used more than once gets a name if its text is longer than this, and any part if ten times longer.
const SHORT: usize = 60;
const GREEK: [&str; 30] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "kappa", "lambda", "mu", "nu", "xi", "rho",
    "sigma", "tau", "phi", "chi", "psi", "omega", "Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Phi",
    "Psi", "Omega",
];
/// Names that one of the three languages keeps for itself, or that the printed code needs.
const RESERVED: &str = "and as async auto await box break case char class const continue crate def default del do double \
    dyn elif else enum except exp extern false float fn for from gen global goto if impl import in int is lambda let log \
    long loop match math mod move mut not or pass pow pub raise ref return self short signed sin cos atan sqrt static struct \
    super switch trait true try type union unsigned use void where while with yield";

/// How a formula is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// As in a claim file.
    Claim,
    /// LaTeX.
    Latex,
    /// A function in Rust.
    Rust,
    /// A function in C.
    C,
    /// A function in Python.
    Python,
}

/// How tightly a text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Choice,
    Comparison,
    Sum,
    Product,
    Power,
    Whole,
}

#[derive(Clone)]
struct Text(String, Binding);

pub(crate) struct Printer<'a> {
    pub(crate) language: Language,
    /// The index and name of each variable, in the order of the function's parameters.
    pub(crate) variables: &'a [(usize, &'a str)],
}

impl Printer<'_> {
    pub(crate) fn name(&self, name: &str) -> String {
        match self.language {
            Language::Claim => name.into(),
            Language::Latex => {
                let symbol = |part: &str| match part {
                    _ if GREEK.contains(&part) => format!("\\{part}"),
                    _ if part.len() == 1 || part.starts_with(|c: char| c.is_ascii_digit()) => part.replace('_', ","),
                    _ => format!("\\mathrm{{{}}}", part.replace('_', ",")),
                };
                let name = name.replace('[', "_").replace(']', "");
                let cut = name.find(|c: char| c == '_' || c.is_ascii_digit()).filter(|&cut| cut > 0);
                cut.map_or_else(
                    || symbol(&name),
                    |cut| format!("{}_{{{}}}", symbol(&name[..cut]), symbol(name[cut..].trim_start_matches('_'))),
                )
            }
            _ if RESERVED.split_whitespace().any(|word| word == name) => format!("{name}_"),
            _ => name.replace('[', "_").replace(']', ""),
        }
    }

    fn at_least(&self, binding: Binding, Text(text, own): &Text) -> String {
        match self.language {
            _ if *own >= binding => text.clone(),
            Language::Latex => format!("\\left({text}\\right)"),
            _ => format!("({text})"),
        }
    }

    /// One of five spellings, in the order of [`Language`].
    fn spelt<T: Copy>(&self, spellings: [T; 5]) -> T {
        spellings[self.language as usize]
    }

    fn whole_number(&self, number: &rug::Integer) -> String {
        format!("{}{}", number.clone().abs(), self.spelt(["", "", ".0", ".0", ""]))
    }

    fn number(&self, number: &rug::Rational) -> Text {
        let modulus = Text(self.whole_number(number.numer()), Binding::Whole);
        let denominator = Text(self.whole_number(number.denom()), Binding::Whole);
        let modulus = if number.is_integer() { modulus } else { self.operation(Binary::Div, &modulus, &denominator) };
        if *number < 0 { Text(format!("-{}", modulus.0), Binding::Sum) } else { modulus }
    }

    fn function(&self, function: Unary, x: &Text) -> Text {
        let name = match function {
            Unary::Neg => return Text(format!("-{}", self.at_least(Binding::Product, x)), Binding::Sum),
            Unary::Not => {
                let not = self.spelt(["not ", "\\neg ", "!", "!", "not "]);
                return Text(format!("{not}{}", self.at_least(Binding::Whole, x)), Binding::Comparison);
            }
            Unary::Sqrt if self.language == Language::Latex => {
                return Text(format!("\\sqrt{{{}}}", x.0), Binding::Power);
            }
            Unary::Polygamma(order) if self.language == Language::Latex => {
                return Text(format!("\\psi^{{({order})}}\\left({}\\right)", x.0), Binding::Power);
            }
            Unary::Polygamma(order) => return Text(format!("polygamma({order}, {})", x.0), Binding::Whole),
            Unary::Sqrt => ["sqrt", "", "f64::sqrt", "sqrt", "math.sqrt"],
            Unary::Ln => ["ln", "\\ln", "f64::ln", "log", "math.log"],
            Unary::Exp => ["exp", "\\exp", "f64::exp", "exp", "math.exp"],
            Unary::Sin => ["sin", "\\sin", "f64::sin", "sin", "math.sin"],
            Unary::Cos => ["cos", "\\cos", "f64::cos", "cos", "math.cos"],
            Unary::Atan => ["atan", "\\arctan", "f64::atan", "atan", "math.atan"],
            Unary::Li2 => ["li2", "\\mathrm{Li}_2", "li2", "li2", "li2"],
            Unary::Gamma => ["gamma", "\\Gamma", "libm::tgamma", "tgamma", "math.gamma"],
        };
        let argument = self.at_least(Binding::Whole, &Text(x.0.clone(), Binding::Choice));
        Text(
            format!("{}{argument}", self.spelt(name)),
            if self.language == Language::Latex { Binding::Power } else { Binding::Whole },
        )
    }

    fn operation(&self, operator: Binary, a: &Text, b: &Text) -> Text {
        use Binding::{Choice, Comparison, Power, Product, Sum};
        let (sign, own, [left, right]) = match operator {
            Binary::Div if self.language == Language::Latex => {
                return Text(format!("\\frac{{{}}}{{{}}}", a.0, b.0), Power);
            }
            Binary::Add if b.0.starts_with('-') => (" + ", Sum, [Sum, Product]),
            Binary::Add => (" + ", Sum, [Sum, Sum]),
            Binary::Sub => (" - ", Sum, [Sum, Product]),
            Binary::Mul if self.language == Language::Latex && b.0.starts_with(|c: char| c.is_ascii_digit()) => {
                (" \\cdot ", Product, [Product, Product])
            }
            Binary::Mul => (self.spelt(["*", "\\,", " * ", " * ", " * "]), Product, [Product, Product]),
            Binary::Div => (self.spelt(["/", "", " / ", " / ", " / "]), Product, [Product, Power]),
            Binary::Less => (" < ", Comparison, [Sum, Sum]),
            Binary::And => {
                (self.spelt([" and ", " \\wedge ", " && ", " && ", " and "]), Choice, [Comparison, Comparison])
            }
            Binary::Or => (self.spelt([" or ", " \\vee ", " || ", " || ", " or "]), Choice, [Comparison, Comparison]),
        };
        Text(format!("{}{sign}{}", self.at_least(left, a), self.at_least(right, b)), own)
    }

    fn power(&self, base: &Text, exponent: u32) -> Text {
        let tight = self.at_least(Binding::Whole, base);
        match self.language {
            Language::Claim => Text(format!("{tight}^{exponent}"), Binding::Power),
            Language::Latex => Text(format!("{tight}^{{{exponent}}}"), Binding::Power),
            Language::Rust => Text(format!("f64::powi({}, {exponent})", base.0), Binding::Whole),
            Language::C => Text(format!("pow({}, {exponent})", base.0), Binding::Whole),
            Language::Python => Text(format!("{tight}**{exponent}"), Binding::Power),
        }
    }

    /// As Euler's constant or a value of zeta, which programs get as numbers.
    fn polygamma_at_one(&self, order: u32) -> Text {
        let n = order + 1;
        let value = if order == 0 { Float::with_val(64, Constant::Euler) } else { Float::with_val(64, n).zeta() };
        let constant = match (self.language, order) {
            (Language::Claim, 0) => "euler_gamma".into(),
            (Language::Latex, 0) => "\\gamma_E".into(),
            (Language::Claim, _) => format!("zeta({n})"),
            (Language::Latex, _) => format!("\\zeta_{{{n}}}"),
            _ => format!("{:?}", value.to_f64()),
        };
        let mut text = Text(constant, Binding::Whole);
        if order > 1 {
            text = self.operation(Binary::Mul, &self.number(&Integer::from(Integer::factorial(order)).into()), &text);
        }
        if order.is_multiple_of(2) { self.function(Unary::Neg, &text) } else { text }
    }

    fn modulus(&self, Text(x, _): &Text) -> Text {
        let [open, close] =
            self.spelt([["abs(", ")"], ["\\left|", "\\right|"], ["f64::abs(", ")"], ["fabs(", ")"], ["abs(", ")"]]);
        Text(format!("{open}{x}{close}"), Binding::Whole)
    }

    fn choice(&self, [condition, a, b]: [&Text; 3]) -> Text {
        let [condition, a, b] = [condition, a, b].map(|part| self.at_least(Binding::Comparison, part));
        let text = match self.language {
            Language::Claim => return Text(format!("cases({condition}, {a}, {b})"), Binding::Whole),
            Language::Latex => {
                format!("\\begin{{cases}} {a} & {condition} \\\\ {b} & \\text{{otherwise}} \\end{{cases}}")
            }
            Language::Rust => format!("if {condition} {{ {a} }} else {{ {b} }}"),
            Language::C => format!("{condition} ? {a} : {b}"),
            Language::Python => format!("{a} if {condition} else {b}"),
        };
        Text(text, Binding::Choice)
    }

    /// The named parts in order, and the text of each result.
    fn texts(&self, program: &Program) -> (Vec<(String, String)>, Vec<String>) {
        // Each step as a whole power of another.
        let powers = program.run(|node, earlier: &[(usize, u32)]| match *node {
            Node::Binary(Binary::Mul, a, b) if earlier[a].0 == earlier[b].0 => {
                (earlier[a].0, earlier[a].1.saturating_add(earlier[b].1))
            }
            _ => (earlier.len(), 1),
        });
        let is_modulus = |step: usize| matches!(program.nodes[step], Node::Select(_, a, b) if !program.can_jump(step) && program.nodes[a] == Node::Unary(Unary::Neg, b));
        let mut uses = vec![0; program.nodes.len()];
        program.results.iter().for_each(|&result| uses[result] += 1);
        for (step, node) in program.nodes.iter().enumerate().rev() {
            let (skipped, count) = (if is_modulus(step) { 2 } else { 0 }, usize::from(uses[step] > 0));
            match powers[step] {
                (base, 2..) => uses[base] += count,
                _ => node.operands().skip(skipped).for_each(|operand| uses[operand] += count),
            }
        }
        let mut named = Vec::new();
        let mut names = (1..)
            .map(|number| format!("t_{number}"))
            .filter(|name| self.variables.iter().all(|variable| variable.1 != name));
        let texts = program.run(|node, texts: &[Text]| {
            let (step, whole) = (texts.len(), |text: &str| Text(text.into(), Binding::Whole));
            let text = match *node {
                _ if uses[step] == 0 => whole(""),
                _ if powers[step].1 > 1 => self.power(&texts[powers[step].0], powers[step].1),
                Node::Number(ref number) => self.number(number),
                Node::Pi => whole(self.spelt(["pi", "\\pi", "std::f64::consts::PI", "3.141592653589793", "math.pi"])),
                Node::Variable(index) => whole(&self.name(
                    self.variables.iter().find(|variable| variable.0 == index).map_or("?", |variable| variable.1),
                )),
                Node::Truth(truth) => {
                    self.operation(Binary::Less, &self.number(&0.into()), &self.number(&u8::from(truth).into()))
                }
                Node::Unary(Unary::Polygamma(order), a) if is_one(&program.nodes[a]) => {
                    self.polygamma_at_one(order.into())
                }
                Node::Unary(function, a) => self.function(function, &texts[a]),
                Node::Binary(operator, a, b) => self.operation(operator, &texts[a], &texts[b]),
                Node::Select(_, _, x) if is_modulus(step) => self.modulus(&texts[x]),
                Node::Select(condition, a, b) => self.choice([&texts[condition], &texts[a], &texts[b]]),
                Node::Infinity { is_positive } => {
                    let infinity = whole(self.spelt(["inf", "\\infty", "f64::INFINITY", "INFINITY", "math.inf"]));
                    if is_positive { infinity } else { self.function(Unary::Neg, &infinity) }
                }
                _ => whole(self.spelt(["unknown", "\\text{unknown}", "f64::NAN", "NAN", "math.nan"])),
            };
            if text.0.len() <= if uses[step] > 1 { SHORT } else { 10 * SHORT } {
                return text;
            }
            let name = self.name(&names.next().unwrap_or_default());
            named.push((name.clone(), text.0));
            whole(&name)
        });
        (named, program.results.iter().map(|&result| texts[result].0.clone()).collect())
    }

    /// One result is a number, and four are a vector. Only a function has the name.
    pub(crate) fn print(&self, name: &str, program: &Program) -> String {
        let (named, results) = self.texts(program);
        let (count, list) = (results.len(), results.join(", "));
        let parameters = |spell: fn(String) -> String| {
            self.variables.iter().map(|variable| spell(self.name(variable.1))).collect::<Vec<_>>().join(", ")
        };
        let lines = |spell: fn(&str, &str) -> String| {
            named.iter().map(|(name, text)| spell(name, text)).collect::<Vec<_>>().concat()
        };
        let grouped = |open: &str, close: &str| if count == 1 { list.clone() } else { format!("{open}{list}{close}") };
        let (name, needs) = (self.name(name), self.needs(program));
        match self.language {
            Language::Claim => format!("{}{}", lines(|name, text| format!("{name} = {text}\n")), grouped("[", "]")),
            Language::Latex => {
                format!("{}{}", grouped("\\left(", "\\right)"), lines(|name, text| format!(",\\quad {name} = {text}")))
            }
            Language::Rust => format!(
                "{needs}fn {name}({}) -> {} {{\n{}    {}\n}}",
                parameters(|name| format!("{name}: f64")),
                if count == 1 { "f64".into() } else { format!("[f64; {count}]") },
                lines(|name, text| format!("    let {name} = {text};\n")),
                grouped("[", "]"),
            ),
            Language::C => {
                let (parameters, lines) = (
                    parameters(|name| format!("double {name}")),
                    lines(|name, text| format!("    const double {name} = {text};\n")),
                );
                if count == 1 {
                    return format!("{needs}double {name}({parameters}) {{\n{lines}    return {list};\n}}");
                }
                let stores: Vec<_> =
                    results.iter().enumerate().map(|(mu, text)| format!("    result[{mu}] = {text};\n")).collect();
                let comma = if parameters.is_empty() { "" } else { ", " };
                format!(
                    "{needs}void {name}({parameters}{comma}double result[{count}]) {{\n{lines}{}}}",
                    stores.concat()
                )
            }
            Language::Python => format!(
                "{needs}def {name}({}):\n{}    return {}",
                parameters(|name| name),
                lines(|name, text| format!("    {name} = {text}\n")),
                grouped("[", "]"),
            ),
        }
    }

    /// The lines before a function: its import, and the functions that its language lacks.
    fn needs(&self, program: &Program) -> String {
        let lacking = program.nodes.iter().filter_map(|node| match node {
            Node::Unary(Unary::Li2, _) => Some("li2(x), the dilogarithm"),
            Node::Unary(Unary::Polygamma(_), argument) if !is_one(&program.nodes[*argument]) => {
                Some("polygamma(n, x), derivative n + 1 of ln Gamma")
            }
            _ => None,
        });
        let (import, comment) =
            self.spelt([("", ""), ("", ""), ("", "//"), ("#include <math.h>\n", "//"), ("import math\n", "#")]);
        let comments =
            lacking.collect::<BTreeSet<_>>().into_iter().map(|function| format!("{comment} Needs {function}.\n"));
        [import.to_owned()].into_iter().chain(comments).collect()
    }
}

fn is_one(node: &Node) -> bool {
    matches!(node, Node::Number(number) if *number == 1)
}
