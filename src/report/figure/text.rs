//! Typesetting: markup becomes runs of characters and rules at measured places, broken into lines where it must fit.

use super::font::{advance, ink_height};
use super::markup::{Node, parse, spell};

/// The size of a script relative to its base.
const SCRIPT: f64 = 0.72;
/// The font's radical is cut for displayed formulas, and is too tall for a label.
const RADICAL: f64 = 0.82;
/// From one baseline to the next, in em: enough for a subscript above a superscript.
pub(super) const LEADING: f64 = 1.3;
/// From the middle of a digit down to the baseline, in em.
pub(super) const MIDDLE: f64 = 0.32;

/// Characters of one size on one baseline.
#[derive(Clone, Debug)]
pub(super) struct Run {
    pub(super) text: String,
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) size: f64,
    end: f64,
}

/// The bar of an antiparticle or of a root.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub(super) x: [f64; 2],
    pub(super) y: f64,
    pub(super) thickness: f64,
}

/// One line, with its origin at the left end of the baseline.
#[derive(Clone, Debug, Default)]
pub(super) struct Text {
    pub(super) runs: Vec<Run>,
    pub(super) rules: Vec<Rule>,
    pub(super) width: f64,
}

impl Text {
    pub(super) fn new(markup: &str, size: f64) -> Self {
        Self::of(&parse(markup), size)
    }

    fn of(nodes: &[Node], size: f64) -> Self {
        let mut text = Self::default();
        text.width = text.set(nodes, 0.0, 0.0, size);
        text
    }

    /// Sets `nodes` from `x` on the baseline `y`, and returns where they end.
    fn set(&mut self, nodes: &[Node], mut x: f64, y: f64, size: f64) -> f64 {
        // The open roots: the index of the node at which each ends, and where its rule starts.
        let mut roots = Vec::new();
        let mut script_start = x;
        for (index, node) in nodes.iter().enumerate() {
            match node {
                Node::Character('√') => {
                    x = self.put('√', x, y - 0.04 * size, RADICAL * size);
                    roots.push((index + radicand_length(&nodes[index + 1..]), x));
                }
                Node::Character(character) => x = self.put(*character, x, y, size),
                Node::Sub(inner) | Node::Sup(inner) => {
                    // A subscript and a superscript of one base stand above each other.
                    if !matches!(
                        (&nodes[..index], node),
                        ([.., Node::Sub(_)], Node::Sup(_)) | ([.., Node::Sup(_)], Node::Sub(_))
                    ) {
                        script_start = x + 0.02 * size;
                    }
                    let shift = if matches!(node, Node::Sub(_)) { 0.22 } else { -0.38 };
                    x = x.max(self.set(inner, script_start, y + shift * size, SCRIPT * size) + 0.02 * size);
                }
                Node::Bar(inner) => {
                    let height = if let [Node::Character(letter)] = inner[..] { ink_height(letter) } else { 0.7 };
                    let end = self.set(inner, x, y, size);
                    let inset = 0.08 * (end - x).min(size);
                    self.rule([x + inset, end - inset], y - (height + 0.11) * size, size);
                    x = end;
                }
            }
            while let Some((_, start)) = roots.pop_if(|(last, _)| *last <= index) {
                self.rule([start, x + 0.04 * size], y - (RADICAL * ink_height('√') + 0.015) * size, size);
            }
        }
        x
    }

    fn put(&mut self, character: char, x: f64, y: f64, size: f64) -> f64 {
        let end = x + advance(character) * size;
        // Lines are broken by now, and plain spaces keep the text searchable.
        let shown = if character == '\u{a0}' { ' ' } else { character };
        match self.runs.last_mut() {
            Some(run) if (run.end, run.y, run.size) == (x, y, size) => {
                run.text.push(shown);
                run.end = end;
            }
            _ => self.runs.push(Run { text: shown.to_string(), x, y, size, end }),
        }
        end
    }

    fn rule(&mut self, x: [f64; 2], y: f64, size: f64) {
        self.rules.push(Rule { x, y, thickness: 0.05 * size });
    }
}

/// How many of the nodes after a root sign lie under it: a bracket, or a word with its scripts.
fn radicand_length(nodes: &[Node]) -> usize {
    if nodes.first() != Some(&Node::Character('(')) {
        return nodes.iter().take_while(|node| !matches!(node, Node::Character(c) if !c.is_alphanumeric())).count();
    }
    let mut depth = 0;
    let closing = nodes.iter().position(|node| {
        depth += i32::from(*node == Node::Character('(')) - i32::from(*node == Node::Character(')'));
        depth == 0
    });
    closing.map_or(nodes.len(), |index| index + 1)
}

/// Lines of text, none if the markup is empty.
#[derive(Clone, Debug, Default)]
pub(super) struct Paragraph {
    /// In markup.
    pub(super) lines: Vec<String>,
    pub(super) size: f64,
}

impl Paragraph {
    /// Breaks at spaces to stay within `width`, and shrinks the type if one word alone is wider.
    pub(super) fn new(markup: &str, size: f64, width: f64) -> Self {
        // An equation stays on one line if it can.
        let whole = Self::broken(&parse(&markup.replace(" = ", "\u{a0}=\u{a0}")), size, width);
        if whole.size < size { Self::broken(&parse(markup), size, width) } else { whole }
    }

    fn broken(nodes: &[Node], size: f64, width: f64) -> Self {
        let space = Node::Character(' ');
        let words: Vec<_> = nodes.split(|node| *node == space).filter(|word| !word.is_empty()).collect();
        let size = words.iter().map(|word| width / Text::of(word, 1.0).width).fold(size, f64::min);
        let mut lines = Vec::new();
        let mut first = 0;
        while first < words.len() {
            let line = |count: usize| words[first..first + count].join(&space);
            let fits = |count: &usize| Text::of(&line(*count), size).width <= width;
            let count = (2..=words.len() - first).take_while(fits).last().unwrap_or(1);
            lines.push(spell(&line(count)));
            first += count;
        }
        Self { lines, size }
    }

    pub(super) fn width(&self) -> f64 {
        largest(self.lines.iter().map(|line| Text::new(line, self.size).width))
    }

    pub(super) fn height(&self) -> f64 {
        self.lines.len() as f64 * LEADING * self.size
    }
}

/// Of lengths, so zero if there are none.
pub(super) fn largest(lengths: impl IntoIterator<Item = f64>) -> f64 {
    lengths.into_iter().fold(0.0, f64::max)
}
