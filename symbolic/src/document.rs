//! TOML files, read so that every value remembers where it stands.

use crate::syntax::{self, Text};
use crate::{Error, Result, Source, Span};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

const SINGLE_QUOTES: &str = r"put LaTeX in single quotes, which keep backslashes: '\theta'";

/// A table, with its keys in the order of the file.
#[derive(Clone, Debug, Default)]
pub struct Table {
    entries: Vec<Item>,
    span: Span,
}

/// A value under a key.
#[derive(Clone, Debug)]
pub struct Item {
    key: String,
    key_span: Span,
    span: Span,
    content: Content,
}

#[derive(Clone, Debug)]
enum Content {
    /// A string, or a number as it was typed: its digits say how it was rounded.
    Scalar(Text),
    List(Vec<Item>),
    Table(Table),
}

impl Table {
    /// Parses a file. Doubts about its encoding are added to `warnings`.
    pub fn parse(source: &Source, warnings: &mut Vec<Error>) -> Result<Table> {
        warnings.extend(source.encoding_warning());
        let text = source.text();
        let root =
            DeTable::parse(text).map_err(|error| syntax_error(&error, text).in_source(source))?;
        Table::convert(root.get_ref(), Span::default(), text)
            .map_err(|error| error.in_source(source))
    }

    /// The table that the options of a command spell, and a source that shows them, one on each line.
    /// Each entry is a dotted key, the flag that the user typed, and a value; a repeated key makes a list.
    pub fn from_options(options: &[(String, &str, String)]) -> (Table, Source) {
        let (mut root, mut shown) = (Table::default(), String::new());
        for (path, flag, value) in options {
            let value = Source::new("", value);
            let text = if flag.is_empty() {
                // A value without a flag is implied, and is not shown.
                Text::covering(value.text(), Span::default())
            } else {
                let start = shown.len() + flag.len() + 1;
                shown += &format!("{flag} {}\n", value.text());
                Text::at(value.text(), start)
            };
            root.insert(&path.split('.').collect::<Vec<_>>(), text);
        }
        (root, Source::new("the command line", &shown))
    }

    pub(crate) fn insert(&mut self, path: &[&str], text: Text) {
        let span = text.span();
        let [key, rest @ ..] = path else { return };
        let item = |content| Item {
            key: (*key).to_owned(),
            key_span: span,
            span,
            content,
        };
        let Some(position) = self.entries.iter().position(|item| item.key == *key) else {
            if rest.is_empty() {
                return self.entries.push(item(Content::Scalar(text)));
            }
            self.entries.push(item(Content::Table(Table::default())));
            return self.insert(path, text);
        };
        let existing = &mut self.entries[position];
        match &mut existing.content {
            Content::Table(table) => table.insert(rest, text),
            _ => {
                existing.content =
                    Content::List([existing.list(), &[item(Content::Scalar(text))]].concat())
            }
        }
    }

    fn convert(table: &DeTable<'_>, span: Span, text: &str) -> Result<Table> {
        let convert = |(key, value): (&Spanned<std::borrow::Cow<'_, str>>, _)| {
            Item::convert(key.get_ref(), key.span().into(), value, text)
        };
        let mut entries = table.iter().map(convert).collect::<Result<Vec<_>>>()?;
        entries.sort_by_key(|item| item.key_span.start);
        Ok(Table { entries, span })
    }

    /// Refuses any other key, so that a mistyped one is never ignored.
    pub fn allow(&self, keys: &[&str]) -> Result<()> {
        match self.entries.iter().find(|item| !keys.contains(&item.key())) {
            Some(item) => Err(Error::new(format!("unknown key `{}`", item.key))
                .at(item.key_span)
                .suggest(&item.key, keys)),
            None => Ok(()),
        }
    }

    /// The value under a key that may be left out.
    pub fn get(&self, key: &str) -> Option<&Item> {
        self.entries.iter().find(|item| item.key == key)
    }

    /// The value under a key that must be there.
    pub fn require(&self, key: &str) -> Result<&Item> {
        let missing = || {
            Error::new(format!("the key `{key}` is missing"))
                .at(self.span)
                .help(format!("add a line `{key} = ...`"))
        };
        self.get(key).ok_or_else(missing)
    }

    /// Reads the value under a key, if the key is there.
    pub fn read<'a, T>(
        &'a self,
        key: &str,
        read: impl FnOnce(&'a Item) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// Reads each element of the list under a key; none, if the key is not there.
    pub fn read_each<'a, T>(
        &'a self,
        key: &str,
        read: impl FnMut(&'a Item) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.get(key)
            .map_or(&[][..], Item::list)
            .iter()
            .map(read)
            .collect()
    }

    /// The entries of the table under a key; none, if the key is not there.
    pub fn section(&self, key: &str) -> Result<&[Item]> {
        Ok(self.read(key, Item::table)?.map_or(&[], Table::entries))
    }

    /// Every entry.
    pub fn entries(&self) -> &[Item] {
        &self.entries
    }

    /// The table with only some of its keys.
    #[doc(hidden)]
    pub fn only(&self, is_kept: impl Fn(&str) -> bool) -> Table {
        let mut own = self.clone();
        own.entries.retain(|item| is_kept(item.key()));
        own
    }

    /// The table's header.
    pub fn span(&self) -> Span {
        self.span
    }
}

impl Item {
    fn convert(
        key: &str,
        key_span: Span,
        value: &Spanned<DeValue<'_>>,
        text: &str,
    ) -> Result<Item> {
        let span = Span::from(value.span());
        let raw = text.get(value.span()).unwrap_or_default();
        let content = match value.get_ref() {
            DeValue::String(decoded) => Content::Scalar(locate(decoded, raw, span.start)?),
            DeValue::Array(items) => Content::List(
                items
                    .iter()
                    .map(|item| Item::convert(key, key_span, item, text))
                    .collect::<Result<_>>()?,
            ),
            DeValue::Table(table) => Content::Table(Table::convert(table, span, text)?),
            DeValue::Integer(number) if number.radix() != 10 => {
                return Err(Error::new("only decimal numbers are read")
                    .at(span)
                    .help("write this number in base 10"));
            }
            _ => Content::Scalar(Text::at(&raw.replace('_', ""), span.start)),
        };
        Ok(Item {
            key: key.to_owned(),
            key_span,
            span,
            content,
        })
    }

    /// The key that this value, or the list that holds it, stands under.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The key, for reading as a name or a formula.
    pub fn key_text(&self) -> Text {
        Text::covering(&self.key, self.key_span)
    }

    /// Where the value stands.
    pub fn span(&self) -> Span {
        self.span
    }

    /// A string or a number, for reading as a formula.
    pub fn text(&self) -> Result<&Text> {
        match &self.content {
            Content::Scalar(text) => Ok(text),
            _ => Err(self.expected("a formula, a word or a number")),
        }
    }

    /// Free text, such as a title.
    pub fn string(&self) -> Result<String> {
        Ok(crate::source::printable(self.text()?.as_str()))
    }

    /// A whole number, with or without quotes.
    pub fn integer<T: TryFrom<i64>>(&self) -> Result<T> {
        let typed = self.text()?.as_str().trim().replace('−', "-");
        let digits = typed
            .split_once('.')
            .filter(|(_, rest)| rest.bytes().all(|b| b == b'0'))
            .map_or(&*typed, |pair| pair.0);
        let number: i64 = digits
            .parse()
            .map_err(|_| self.expected("a whole number"))?;
        T::try_from(number).map_err(|_| {
            self.expected(if number < 0 {
                "a whole number from 0 up"
            } else {
                "a smaller number"
            })
        })
    }

    /// `true` or `false`, with or without quotes.
    pub fn boolean(&self) -> Result<bool> {
        self.text()?
            .as_str()
            .trim()
            .to_lowercase()
            .parse()
            .map_err(|_| self.expected("`true` or `false`"))
    }

    /// The elements of a list. Any other value counts as a list of itself.
    pub fn list(&self) -> &[Item] {
        match &self.content {
            Content::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// A table.
    pub fn table(&self) -> Result<&Table> {
        match &self.content {
            Content::Table(table) => Ok(table),
            _ => Err(self.expected("a table of keys")),
        }
    }

    fn expected(&self, kind: &str) -> Error {
        Error::new(format!("`{}` has the wrong kind of value", self.key))
            .at(self.span)
            .help(format!("give {kind}"))
    }
}

/// Maps each byte of a decoded string to its place in the file, across quotes and escapes.
fn locate(decoded: &str, raw: &str, start: usize) -> Result<Text> {
    let long = raw.len() >= 6 && (raw.starts_with("'''") || raw.starts_with("\"\"\""));
    let mut at = if long {
        3 + usize::from(raw[3..].starts_with('\n'))
    } else {
        1
    };
    if raw.starts_with('\'') || !raw.contains('\\') {
        return Ok(Text::at(decoded, start + at));
    }
    let mut places = Vec::with_capacity(decoded.len() + 1);
    for c in decoded.chars() {
        let mut rest = raw.get(at..).unwrap_or_default();
        while let Some(after) = rest
            .strip_prefix('\\')
            .filter(|after| after.starts_with(char::is_whitespace))
        {
            rest = after.trim_start_matches([' ', '\t', '\n']);
            at = raw.len() - rest.len();
        }
        places.extend(std::iter::repeat_n(start + at, c.len_utf8()));
        let Some(escape) = rest.strip_prefix('\\') else {
            at += c.len_utf8();
            continue;
        };
        let word = escape
            .split(|c: char| !c.is_ascii_alphabetic())
            .next()
            .unwrap_or_default();
        if syntax::is_latex_command(word) {
            let message = format!(
                "in double quotes, TOML reads the start of `\\{word}` as a control character"
            );
            return Err(Error::new(message)
                .at((start + at..start + at + 1 + word.len()).into())
                .help(SINGLE_QUOTES));
        }
        at += match escape.chars().next() {
            Some('x') => 4,
            Some('u') => 6,
            Some('U') => 10,
            _ => 2,
        };
    }
    places.push(start + at);
    Ok(Text::mapped(decoded, places))
}

fn syntax_error(error: &toml::de::Error, text: &str) -> Error {
    let span = Span::from(error.span().unwrap_or(0..0));
    let position = text.floor_char_boundary(span.start);
    let line = text[text[..position].rfind('\n').map_or(0, |end| end + 1)..]
        .lines()
        .next()
        .unwrap_or_default();
    let value = line.split_once('=').map_or("", |pair| pair.1.trim_start());
    let message = error.message().trim();
    let help = if message.contains("escape")
        || message.contains("unicode")
        || (line.contains('\\') && line.contains('"'))
    {
        SINGLE_QUOTES
    } else if message.contains("duplicate") {
        "give each key once; every claim starts with its own `[[claim]]` line"
    } else if message.contains("recurs") {
        "this passes the limit on nesting in a TOML file"
    } else if line.contains(['“', '”', '‘', '’']) {
        "use straight quotes, not the curly ones of a word processor"
    } else if value.starts_with("'''") && value.matches("'''").count() > 2 {
        "three primes end triple quotes: write the third derivative as `y^{(3)}`"
    } else if value.starts_with('\'') && value.matches('\'').count() > 2 {
        "a prime ends single quotes: put three quotes on each side, '''like y'[0] here'''"
    } else if !value.is_empty() && !value.starts_with(['"', '\'', '[', '{']) {
        "put a formula or a word in quotes; a number takes a decimal point, not a comma"
    } else {
        "each line is a `[table]` header, a `key = \"value\"` pair or a `#` comment"
    };
    let end = span.end.max(span.start + 1);
    Error::new(format!("this is not valid TOML: {message}"))
        .at((span.start..end).into())
        .help(help)
}
