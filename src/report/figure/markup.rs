//! The markup of labels and captions, which `spec` describes. Whatever is not markup is text, so parsing cannot fail.

/// Braces nested deeper than this are text, which bounds the recursion.
const MAX_DEPTH: usize = 8;
const SPECIAL: [char; 5] = ['_', '^', '{', '}', '\\'];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Node {
    Character(char),
    Sub(Vec<Node>),
    Sup(Vec<Node>),
    Bar(Vec<Node>),
}

pub(super) fn parse(mut markup: &str) -> Vec<Node> {
    parse_group(&mut markup, 0)
}

fn parse_group(rest: &mut &str, depth: usize) -> Vec<Node> {
    type Wrap = fn(Vec<Node>) -> Node;
    const GROUPS: [(&str, Wrap); 3] = [("_{", Node::Sub), ("^{", Node::Sup), ("\\bar{", Node::Bar)];
    let mut nodes = Vec::new();
    loop {
        let group = GROUPS.iter().find(|(opening, _)| depth < MAX_DEPTH && rest.starts_with(opening));
        if let Some((opening, wrap)) = group {
            *rest = &rest[opening.len()..];
            nodes.push(wrap(parse_group(rest, depth + 1)));
            continue;
        }
        let escaped = rest.strip_prefix('\\').filter(|after| after.starts_with(SPECIAL));
        let mut characters = escaped.unwrap_or(rest).chars();
        let Some(character) = characters.next() else { return nodes };
        *rest = characters.as_str();
        if character == '}' && escaped.is_none() && depth > 0 {
            return nodes;
        }
        nodes.push(Node::Character(if character.is_control() { ' ' } else { character }));
    }
}

/// The inverse of [`parse`].
pub(super) fn spell(nodes: &[Node]) -> String {
    let markup = |node: &Node| match node {
        Node::Character(character) => literal(&character.to_string()),
        Node::Sub(inner) => format!("_{{{}}}", spell(inner)),
        Node::Sup(inner) => format!("^{{{}}}", spell(inner)),
        Node::Bar(inner) => format!("\\bar{{{}}}", spell(inner)),
    };
    nodes.iter().map(markup).collect()
}

/// The markup that shows this text as it is.
pub(crate) fn literal(text: &str) -> String {
    text.chars().flat_map(|c| SPECIAL.contains(&c).then_some('\\').into_iter().chain([c])).collect()
}

/// Makes text safe as the content of an XML or HTML element, or of a quoted attribute.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        push_escaped(&mut escaped, character);
    }
    escaped
}

fn push_escaped(out: &mut String, character: char) {
    match character {
        '&' => out.push_str("&amp;"),
        '<' => out.push_str("&lt;"),
        '>' => out.push_str("&gt;"),
        '"' => out.push_str("&quot;"),
        '\'' => out.push_str("&#39;"),
        // XML has no way to write these.
        '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}' => out.push('\u{fffd}'),
        _ => out.push(character),
    }
}

pub(crate) fn markup_to_html(markup: &str) -> String {
    let mut html = String::new();
    push_html(&mut html, &parse(markup));
    html
}

fn push_html(html: &mut String, nodes: &[Node]) {
    for node in nodes {
        let (opening, inner, closing) = match node {
            Node::Character(character) => {
                push_escaped(html, *character);
                continue;
            }
            Node::Sub(inner) => ("<sub>", inner, "</sub>"),
            Node::Sup(inner) => ("<sup>", inner, "</sup>"),
            Node::Bar(inner) => ("<span style=\"text-decoration:overline\">", inner, "</span>"),
        };
        html.push_str(opening);
        push_html(html, inner);
        html.push_str(closing);
    }
}

/// The characters alone.
pub(super) fn plain(nodes: &[Node]) -> String {
    let text = |node: &Node| match node {
        Node::Character(character) => character.to_string(),
        Node::Sub(inner) | Node::Sup(inner) | Node::Bar(inner) => plain(inner),
    };
    nodes.iter().map(text).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scripts_and_bars_nest() {
        assert_eq!(
            markup_to_html(r"m_{W^{−}j_{\bar{b}}} < 2"),
            "m<sub>W<sup>−</sup>j<sub><span style=\"text-decoration:overline\">b</span></sub></sub> &lt; 2"
        );
    }

    #[test]
    fn what_is_not_markup_is_text() {
        assert_eq!(markup_to_html(r"z_ps^2 {a} \n \"), r"z_ps^2 {a} \n \");
        assert_eq!(markup_to_html("a_{b"), "a<sub>b</sub>");
        assert_eq!(markup_to_html(&"_{".repeat(100_000)).matches("<sub>").count(), MAX_DEPTH);
    }

    #[test]
    fn an_escaped_sign_stands_for_itself() {
        assert_eq!(markup_to_html(r"a\_\{b\}\^c \\bar"), r"a_{b}^c \bar");
    }
}
