//! Markdown, plain text, notebooks and reStructuredText as a script.

use crate::script::{Place, Script, lines};
use crate::tex::pattern;
use spline_symbolic::{Error, Result, Source};

type Line = (Place, String);

pub(super) fn owned_lines(name: &str, text: &str) -> Vec<Line> {
    lines(name, text)
        .map(|(place, line)| (place, line.to_owned()))
        .collect()
}

/// The cells of a line that looks like a row: with bars or tabs, or with numbers and spaces alone.
fn row(line: &str) -> Option<Vec<String>> {
    let own = |cells: &mut dyn Iterator<Item = &str>| {
        Some(cells.map(|cell| cell.trim().to_owned()).collect())
    };
    if let Some(inner) = line.trim().strip_prefix('|') {
        return own(&mut inner.strip_suffix('|').unwrap_or(inner).split('|'));
    } else if line.trim().contains('\t') {
        return own(&mut line.split('\t'));
    }
    let joined = pattern!(r"\s*(?:×|\\times|·|x)\s*10\s*\^?\{?\s*([-−–]?)\s*(\d+)\}?")
        .replace_all(line, "e$1$2");
    let is_figure = |cell: &&str| {
        pattern!(r"^[-−–—*$]*([\d./]+([eEdD][-−–+]?\d+|\([-−–]\d+\)|\^\{?[-−]?\d+\}?)?)?\$?$")
            .is_match(cell)
    };
    let cells = Vec::from_iter(joined.split_whitespace());
    (cells.len() > 1 && cells.iter().all(is_figure)).then(|| own(&mut cells.into_iter()))?
}

/// Markdown, and text as converters write it.
pub(super) fn markdown(lines: Vec<Line>) -> Script {
    let (mut script, mut fence, mut is_in_table, mut is_in_display) =
        (Script::default(), None, false, false);
    for (place, line) in lines {
        if let Some(language) = line
            .trim()
            .strip_prefix("```")
            .or(line.trim().strip_prefix("~~~"))
        {
            let is_math = fence.unwrap_or(language.trim_matches(['{', '}', ' ']) == "math");
            fence = fence.is_none().then_some(is_math);
            script.push(if is_math { "$$\n" } else { "\n" }, &place);
            continue;
        } else if fence == Some(false)
            || (is_in_table && pattern!(r"^\s*[-=+|:][-=+|: ]{3,}$").is_match(&line))
        {
            continue;
        }
        let signs = pattern!(
            r"\$\$|\\\[|\\\]|\\(begin|end)\{(equation|align|eqnarray|gather|tabular)\*?\}"
        )
        .find_iter(&line)
        .count();
        let cells = row(&line).filter(|_| !is_in_display && fence.is_none() && signs == 0);
        is_in_display = (is_in_display != (signs % 2 == 1)) && !line.trim().is_empty();
        match (is_in_table, cells.is_some()) {
            (false, true) => script.push(r"\begin{tabular}{}", &place),
            (true, false) => script.push("\\end{tabular}\n", &place),
            _ => {}
        }
        is_in_table = cells.is_some();
        let text = match (cells, line.strip_prefix('#')) {
            (Some(cells), _) => cells.join(" & ") + r" \\",
            (_, Some(heading)) => format!(r"\section{{{}}}", heading.trim_matches(['#', ' '])),
            _ => line.trim_start_matches(['>', ' ']).to_owned(),
        };
        script.push(&(text + "\n"), &place);
    }
    script.text += if is_in_table { r"\end{tabular}" } else { "" };
    script
}

/// The lines of a notebook's Markdown cells, each at the line of the file that holds it.
pub(super) fn notebook(source: &Source) -> Result<Vec<Line>> {
    let (text, name) = (source.text(), source.name());
    let broken = |cause: String| {
        Error::new(format!("`{name}` is not a notebook: {cause}"))
            .help("open it in Jupyter, and save it again")
    };
    let notebook: serde_json::Value =
        serde_json::from_str(text).map_err(|cause| broken(cause.to_string()))?;
    let cells = notebook["cells"]
        .as_array()
        // Before version 4 of the format.
        .or(notebook["worksheets"][0]["cells"].as_array())
        .ok_or_else(|| broken("it has no `cells`".into()))?;
    let (mut all, mut rest, mut place) = (Vec::new(), text, Place::start_of(name));
    for cell in cells {
        let mut advance = |part: &str| {
            let found = rest.find(part).unwrap_or(0);
            place.line += rest[..found].matches('\n').count();
            rest = &rest[rest.ceil_char_boundary(found + 1)..];
            place.clone()
        };
        let start = advance("\"source\"");
        let parts = cell["source"]
            .as_array()
            .map_or(std::slice::from_ref(&cell["source"]), Vec::as_slice);
        // A list of strings stands one on each line, unless the file was minified.
        let step = usize::from(
            cell["source"].is_array()
                && rest.split_once('"').is_some_and(|(_, after)| {
                    after
                        .split('"')
                        .next()
                        .is_some_and(|gap| gap.contains('\n'))
                }),
        );
        for (position, part) in parts
            .iter()
            .enumerate()
            .filter(|_| cell["cell_type"] == "markdown")
        {
            let place = start.at_line(start.line + step * (position + 1));
            all.extend(
                part.as_str()
                    .unwrap_or_default()
                    .lines()
                    .map(|line| (place.clone(), line.to_owned())),
            );
        }
        all.push((start, String::new()));
    }
    Ok(all)
}

/// The body of a `list-table` as rows with bars.
fn listed_rows(body: &[Line]) -> Vec<Line> {
    let mut rows: Vec<Line> = Vec::new();
    for (place, line) in body {
        let Some(cell) = pattern!(r"^\s*(\* )?-(?: (.*)|$)").captures(line) else {
            continue;
        };
        if cell.get(1).is_some() {
            rows.push((place.clone(), "|".into()));
        }
        if let Some((_, row)) = rows.last_mut() {
            *row += &format!(
                "{} |",
                with_dollars(cell.get(2).map_or("", |own| own.as_str()))
            );
        }
    }
    rows
}

fn with_dollars(line: &str) -> String {
    pattern!(r":math:`([^`]*)`")
        .replace_all(line, "$$$1$$")
        .into()
}

/// reStructuredText as Markdown, line for line.
pub(super) fn restructured(lines: Vec<Line>) -> Vec<Line> {
    let (mut all, mut lines): (Vec<Line>, _) = (Vec::new(), lines.into_iter().peekable());
    let indent = |line: &str| line.len() - line.trim_start().len();
    while let Some((place, line)) = lines.next() {
        let directive =
            pattern!(r"^\s*\.\. (math|list-table|code|code-block|sourcecode|tikz|plot|raw)::(.*)")
                .captures(&line);
        let Some(directive) = directive else {
            match all.last_mut().filter(|(_, above)| {
                !above.trim().is_empty() && pattern!(r"^([-=~^*]){4,}\s*$").is_match(&line)
            }) {
                Some((_, above)) => above.insert(0, '#'),
                None => all.push((place, with_dollars(&line))),
            }
            continue;
        };
        let mut body = vec![(place, directive[2].to_owned())];
        body.extend(std::iter::from_fn(|| {
            lines.next_if(|(_, own)| own.trim().is_empty() || indent(own) > indent(&line))
        }));
        if &directive[1] == "list-table" {
            let blank = (body[0].0.clone(), String::new());
            all.extend(listed_rows(&body[1..]).into_iter().chain([blank]));
            continue;
        }
        let option = pattern!(r"^\s*:([\w-]+):\s*(.*)");
        let label = body.iter().find_map(|(_, own)| {
            Some(format!(
                r"\label{{{}}}",
                &option.captures(own).filter(|found| &found[1] == "label")?[2]
            ))
        });
        body.retain(|(_, own)| &directive[1] == "math" && !option.is_match(own));
        // A blank line parts two formulas.
        for formula in body.split(|(_, own)| own.trim().is_empty()) {
            if let [(first, _), ..] = formula {
                all.push((
                    first.clone(),
                    "$$".to_owned() + label.as_deref().unwrap_or_default(),
                ));
                all.extend_from_slice(formula);
                all.extend(["$$", ""].map(|text| (first.clone(), text.to_owned())));
            }
        }
    }
    all
}
