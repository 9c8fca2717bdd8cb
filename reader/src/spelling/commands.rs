//! Commands whose definitions the document does not hold, read from how they are used.

use crate::tex::{self, pattern};
use spline_symbolic::syntax::is_known_command;

/// The command that a text starts with, as what it most likely prints, and the text after it.
fn guess(text: &str) -> Option<(String, &str)> {
    let (name, rest) = text.split_at(tex::first(text).len());
    let (groups, rest) = tex::groups(rest, 4)?;
    let printed = match groups[..] {
        [from, to, integrand, variable] if name.contains("int") => {
            format!(r"\int_{{{from}}}^{{{to}}} {integrand} d{variable} ")
        }
        [inside] if pattern!(r"^\\([oO]\w*|big[oO]h?)$").is_match(name) => format!("O({inside})"),
        [inside] if inside.contains(['+', '-']) => format!(" ({inside})"),
        [] if name.ends_with("half") => "1/2".into(),
        [] if let Some(found) = pattern!(r"^\\d(?:elta)?([xyt])n?$")
            .captures(name)
            .filter(|_| !rest.trim().is_empty()) =>
        {
            format!(r" \Delta {} ", &found[1])
        }
        [] if let Some(found) =
            pattern!(r"^\\(?:b|bf|bm|v|vec)?([A-Za-z])(?:v|vec|b)?$").captures(name) =>
        {
            format!(" {}", &found[1])
        }
        // A mark of punctuation.
        [] if rest.trim().is_empty() => String::new(),
        _ => return None,
    };
    Some((printed, rest))
}

/// The text with those commands replaced, and a sentence on each.
pub(super) fn guessed(text: &str) -> (String, Vec<String>) {
    let (mut out, mut rest, mut readings) = (String::new(), text.to_owned(), Vec::new());
    while let Some(found) = pattern!(r"\\[A-Za-z]+").find(&rest) {
        out += &rest[..found.start()];
        let name = found.as_str();
        rest = match Some(&rest[found.start()..])
            .filter(|_| !is_known_command(name))
            .and_then(guess)
        {
            Some((printed, after)) => {
                let what = match printed.trim() {
                    own if own.starts_with('(') => "a pair of brackets".into(),
                    own if own.starts_with("O(") => "O()".into(),
                    own if own.starts_with(r"\int") => "an integral".into(),
                    "" => "punctuation".into(),
                    own => format!("${own}$"),
                };
                let reading =
                    format!("The document does not define `{name}`, which is read as {what}.");
                readings.extend((!readings.contains(&reading)).then_some(reading));
                printed + after
            }
            None => {
                out += name;
                rest[found.end()..].to_owned()
            }
        };
    }
    (out + &rest, readings)
}
