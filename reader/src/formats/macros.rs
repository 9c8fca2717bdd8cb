//! A document's own macros, and those of the package `physics`, written out.

use crate::script::{Place, Script};
use crate::tex::{self, pattern};
use spline_symbolic::{Error, Result};
use std::collections::HashMap;

const MOST_DEPTH: usize = 40;
/// The most text that all macros together may give.
const MOST_TEXT: usize = 16 << 20;

/// Commands of common packages. A document's own definition replaces them.
const PRELUDE: &str = r"\newcommand\order[1]{O(#1)}\newcommand\abs[1]{|#1|}\newcommand\norm[1]{\|#1\|}\newcommand\amp{&}\newcommand\qand{\quad}\newcommand\qq[1]{\text{#1}}
\newcommand\dd{d}\newcommand\ud{d}\newcommand\dif{d}\newcommand\ensuremath[1]{#1}\newcommand\xspace{}\newcommand\num[1]{#1}\newcommand\nicefrac[2]{\frac{#1}{#2}}
\newcommand\sfrac[2]{\frac{#1}{#2}}\newcommand\boxed[1]{#1}\newcommand\textcolor[2]{#2}\newcommand\color[1]{}\newcommand\coloneqq{:=}
\newcommand\qty{}\newcommand\eval[1]{#1|}\newcommand\half{\frac{1}{2}}\newcommand\d{d}\newcommand\lbrack{[}\newcommand\rbrack{]}
\newcommand\Dx{\Delta x}\newcommand\Dy{\Delta y}\newcommand\Dt{\Delta t}";

/// Commands whose meaning the reader knows better than a style file's definition would tell it.
const KEPT: &[&str] = &[
    r"\begin",
    r"\end",
    r"\section",
    r"\subsection",
    r"\caption",
    r"\label",
    r"\title",
    r"\frac",
    r"\\",
    r"\[",
    r"\]",
];

#[derive(Clone)]
struct Macro {
    count: usize,
    /// The first argument, if that is optional.
    default: Option<String>,
    body: String,
}

#[derive(Default)]
struct Macros {
    known: HashMap<String, Macro>,
    written: usize,
}

pub(super) fn expanded(script: &Script) -> Result<Script> {
    let (mut macros, mut out, mut rest) = (Macros::default(), Script::default(), &script.text[..]);
    let mut prelude = PRELUDE;
    while let Some(after) = macros.define(prelude.trim_start()) {
        prelude = after;
    }
    while !rest.is_empty() {
        let (place, mut text) = (script.place(script.text.len() - rest.len()), String::new());
        rest = macros
            .step(rest, 0, &mut text)
            .map_err(|name| runaway(&name, place))?;
        out.push(&text, place);
    }
    Ok(out)
}

fn runaway(name: &str, place: &Place) -> Error {
    let (file, line) = (&place.file, place.line);
    Error::new(format!("{file}:{line}: `{name}` passes the limit on macros, which is {MOST_DEPTH} deep and 16 MiB of text"))
        .help("see whether it calls itself; TeX's conditionals are not followed")
}

/// `\dv[2]{y}{x}` and `\pdv{u}{x}{y}`, whose number of arguments varies.
fn derivative<'a>(sign: &str, text: &'a str) -> Option<(String, &'a str)> {
    let (power, rest) = tex::bracketed(text, '[').map_or((String::new(), text), |(power, rest)| {
        (format!("^{{{power}}}"), rest)
    });
    let (parts, rest) = tex::groups(rest, 3)?;
    let written = match parts[..] {
        [by] => format!(r"\frac{{{sign}{power}}}{{{sign} {by}{power}}}"),
        [of, by] => format!(r"\frac{{{sign}{power} {of}}}{{{sign} {by}{power}}}"),
        [of, by, then] => format!(r"\frac{{{sign}^2 {of}}}{{{sign} {by} {sign} {then}}}"),
        _ => return None,
    };
    Some((written, rest))
}

impl Macros {
    /// Takes a definition, if the text starts with one.
    fn define<'a>(&mut self, text: &'a str) -> Option<&'a str> {
        let (command, mut own) = (
            tex::first(text),
            Macro {
                count: 0,
                default: None,
                body: String::new(),
            },
        );
        let is_def = matches!(command, r"\def" | r"\gdef");
        (is_def
            || pattern!(
                r"^\\((re)?newcommand|providecommand|DeclareMathOperator|DeclareRobustCommand)$"
            )
            .is_match(command))
        .then_some(())?;
        let (name, mut rest) = tex::argument(text[command.len()..].trim_start_matches('*'))?;
        if is_def {
            let parameters = &rest[..rest.find('{')?];
            pattern!(r"^\s*(#\d)*\s*$")
                .is_match(parameters)
                .then_some(())?;
            (own.count, rest) = (parameters.matches('#').count(), &rest[parameters.len()..]);
        } else if let Some((count, after)) = tex::bracketed(rest.trim_start(), '[') {
            (own.count, rest) = (
                count.trim().parse().ok().filter(|count| *count <= 9)?,
                after,
            );
            if let Some((default, after)) = tex::bracketed(rest.trim_start(), '[') {
                (own.default, rest) = (Some(default.to_owned()), after);
            }
        }
        let (body, rest) = tex::argument(rest)?;
        own.body = match command {
            r"\DeclareMathOperator" => format!(r"\operatorname{{{body}}}"),
            _ => body.to_owned(),
        };
        // What needs TeX's conditionals, its internals or an older meaning of the name stays as it is called.
        let is_program = pattern!(r"\\(if|let\b|expandafter|csname|old|orig)|@").is_match(body);
        if !is_program && !KEPT.contains(&name.trim()) {
            self.known.insert(name.trim().to_owned(), own);
        }
        Some(rest)
    }

    /// What the call that a text starts with stands for, and the text after it.
    fn call<'a>(&self, text: &'a str) -> Option<(String, &'a str)> {
        let (name, mut rest) = text.split_at(tex::first(text).len());
        let Some(own) = self.known.get(name) else {
            return match name {
                r"\dv" | r"\odv" => derivative("d", rest),
                r"\pdv" => derivative(r"\partial", rest),
                _ => None,
            };
        };
        let mut arguments = Vec::new();
        for position in 0..own.count {
            let (argument, after) = match own.default.as_deref().filter(|_| position == 0) {
                Some(default) => tex::bracketed(rest, '[').unwrap_or((default, rest)),
                None => tex::argument(rest)?,
            };
            arguments.push(argument);
            rest = after;
        }
        let (mut body, mut parts) = (String::new(), own.body.split('#'));
        body += parts.next()?;
        for part in parts {
            let position = part.get(..1).and_then(|digit| digit.parse::<usize>().ok());
            match position.and_then(|position| arguments.get(position.checked_sub(1)?)) {
                Some(argument) => [argument, &part[1..]]
                    .into_iter()
                    .for_each(|text| append(&mut body, text)),
                None => body += part,
            }
            if body.len() > MOST_TEXT {
                break;
            }
        }
        Some((body, rest))
    }

    /// Writes out one token or call. It fails with the name of a macro that does not end.
    fn step<'a>(
        &mut self,
        text: &'a str,
        depth: usize,
        out: &mut String,
    ) -> std::result::Result<&'a str, String> {
        let name = tex::first(text);
        if name.starts_with('\\')
            && let Some(rest) = self.define(text)
        {
            return Ok(rest);
        }
        let Some((body, rest)) = name.starts_with('\\').then(|| self.call(text)).flatten() else {
            *out += name;
            return Ok(&text[name.len()..]);
        };
        self.written += body.len() + 1;
        if depth > MOST_DEPTH || self.written > MOST_TEXT {
            return Err(name.to_owned());
        }
        // The spaces keep a command from running into the letter beside it.
        *out += if body.starts_with(char::is_alphabetic) {
            " "
        } else {
            ""
        };
        let mut inner = &body[..];
        while !inner.is_empty() {
            inner = self.step(inner, depth + 1, out)?;
        }
        *out += if rest.starts_with(char::is_alphabetic) {
            " "
        } else {
            ""
        };
        Ok(rest)
    }
}

fn append(text: &mut String, more: &str) {
    let runs_on = text.ends_with(char::is_alphabetic) && more.starts_with(char::is_alphabetic);
    *text += if runs_on { " " } else { "" };
    *text += more;
}
