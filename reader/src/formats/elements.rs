//! HTML or XML as a tree of elements.

use crate::tex::pattern;
use html5gum::{DefaultEmitter, Token, Tokenizer};
use std::collections::BTreeMap;

/// Elements below this depth are merged into their parent, so that no walk overflows the stack.
const MOST_DEPTH: usize = 200;
const VOID: &[&str] = &[
    "br", "hr", "img", "meta", "link", "input", "col", "wbr", "source", "base",
];

/// An element, or with no name a text.
#[derive(Default)]
pub(super) struct Node {
    pub name: String,
    pub attributes: BTreeMap<String, String>,
    pub children: Vec<Node>,
    pub text: String,
    pub line: usize,
}

impl Node {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.get(name).map(String::as_str)
    }

    pub fn text(&self) -> String {
        self.children
            .iter()
            .fold(self.text.clone(), |text, child| text + &child.text())
    }

    pub fn find(&self, is_wanted: &dyn Fn(&Node) -> bool) -> Option<&Node> {
        Some(self)
            .filter(|own| is_wanted(own))
            .or_else(|| self.children.iter().find_map(|child| child.find(is_wanted)))
    }

    pub fn has_class(&self, name: &str) -> bool {
        self.attribute("class")
            .is_some_and(|all| all.split(' ').any(|own| own == name))
    }
}

pub(super) fn tree(text: &str) -> Node {
    // HTML has no CDATA, so it is escaped first.
    let text = pattern!(r"(?s)<!\[CDATA\[(.*?)\]\]>")
        .replace_all(text, |found: &regex_lite::Captures| {
            found[1].replace('&', "&amp;").replace('<', "&lt;")
        });
    let breaks = Vec::from_iter(text.match_indices('\n').map(|(at, _)| at));
    let line = |offset: usize| breaks.partition_point(|at| *at < offset) + 1;
    let string = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let local = |bytes: &[u8]| {
        string(bytes)
            .rsplit(':')
            .next()
            .unwrap_or_default()
            .to_owned()
    };
    let (mut open, mut emitter) = (
        vec![Node::default()],
        DefaultEmitter::<usize>::new_with_span(),
    );
    emitter.naively_switch_states(!text.contains("</article-meta>"));
    for token in Tokenizer::new_with_emitter(&*text, emitter).flatten() {
        let depth = open.len();
        match token {
            Token::StartTag(tag) if depth < MOST_DEPTH => {
                let name = local(&tag.name);
                // These need no end tag.
                let ended: &[&str] = match &*name {
                    "td" | "th" => &["td", "th"],
                    "tr" => &["td", "th", "tr"],
                    "p" | "li" => &[&name],
                    _ => &[],
                };
                let kept = depth - open_among(&open, ended);
                close(&mut open, kept);
                let (is_whole, depth) = (tag.self_closing || VOID.contains(&&*name), open.len());
                let attributes = tag
                    .attributes
                    .iter()
                    .map(|(key, value)| (string(key), string(value)))
                    .collect();
                open.push(Node {
                    name,
                    attributes,
                    line: line(tag.span.start),
                    ..Node::default()
                });
                close(&mut open, depth + usize::from(!is_whole));
            }
            Token::EndTag(tag) => {
                let name = local(&tag.name);
                let own = open
                    .iter()
                    .rposition(|node| node.name == name)
                    .filter(|own| *own > 0);
                close(&mut open, own.unwrap_or(depth));
            }
            Token::String(own) => open[depth - 1].children.push(Node {
                text: string(&own),
                line: line(own.span.start),
                ..Node::default()
            }),
            _ => {}
        }
    }
    close(&mut open, 1);
    open.swap_remove(0)
}

fn close(open: &mut Vec<Node>, depth: usize) {
    while open.len() > depth
        && let Some(node) = open.pop()
    {
        open.last_mut()
            .expect("the root stays open")
            .children
            .push(node);
    }
}

/// How many of the innermost open elements have one of some names.
fn open_among(open: &[Node], names: &[&str]) -> usize {
    open.iter()
        .rev()
        .take_while(|node| names.contains(&&*node.name))
        .count()
}
