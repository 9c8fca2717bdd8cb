//! A table of errors as a paper prints it.

use super::context::Context;
use super::run::{GRID_SETTINGS, Subject};
use super::settings::Settings;
use super::words;
use spline_problem::evaluate;
use spline_symbolic::document::{Item, Table};
use spline_symbolic::syntax::{Expr, Kind, Reader};
use spline_symbolic::{Error, Result, Span};

const MAX_ENTRIES: usize = 1000;
/// What a check that allows each figure its slack assumes.
pub(super) const SLACK: &str = "Every printed number may be off by a unit in its last place.";
/// What a paper prints in an empty cell.
const BLANKS: &[&str] = &["", "-", "--", "–", "—", "−"];

/// A number and the digits that it was printed with.
#[derive(Clone)]
pub(super) struct Figure {
    pub value: f64,
    /// One unit in the last printed place: enough for rounding and for truncation.
    pub slack: f64,
    pub text: String,
}

impl Figure {
    fn read(context: &mut Context, item: &Item) -> Result<Figure> {
        let expr = context.expression(item)?;
        let (value, slack) = with_slack(&expr, &[])?;
        let text = item.string()?;
        // An error is shown in one style, however it was pasted.
        let plain = text.trim().parse::<f64>().is_ok();
        Ok(Figure {
            value,
            slack,
            text: if plain {
                text.trim().to_owned()
            } else {
                words::significant(value, 12)
            },
        })
    }
}

/// A formula's value, and how far a unit in the last place of each of its decimals can move it.
pub(super) fn with_slack(formula: &Expr, names: &[(String, f64)]) -> Result<(f64, f64)> {
    let value = evaluate(formula, names)?;
    let mut slack = 0.0;
    for position in 0.. {
        let mut moved = formula.clone();
        let Some(decimal) = moved.decimals_mut().into_iter().nth(position) else {
            break;
        };
        if let Kind::Number(number) = &mut decimal.kind {
            number.digits += 1;
        }
        slack += (evaluate(&moved, names)? - value).abs();
    }
    Ok((value, slack))
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Measure {
    Max,
    L2,
    RelativeL2,
    Error,
    RelativeError,
    MaxOverTime,
    /// No error, but the computed solution.
    Value,
    /// No error, but the exact solution.
    Exact,
}

impl Measure {
    const ALL: [Measure; 8] = [
        Measure::Max,
        Measure::L2,
        Measure::RelativeL2,
        Measure::Error,
        Measure::RelativeError,
        Measure::MaxOverTime,
        Measure::Value,
        Measure::Exact,
    ];

    /// The heading of its column.
    fn key(self) -> &'static str {
        match self {
            Measure::Max => "max",
            Measure::L2 => "l2",
            Measure::RelativeL2 => "relative_l2",
            Measure::Error => "error",
            Measure::RelativeError => "relative_error",
            Measure::MaxOverTime => "max_over_time",
            Measure::Value => "value",
            Measure::Exact => "exact",
        }
    }

    fn named(key: &str) -> Option<Measure> {
        Measure::ALL
            .into_iter()
            .find(|measure| measure.key() == key)
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Measure::Max => "maximum error",
            Measure::L2 => "L2 error",
            Measure::RelativeL2 => "relative L2 error",
            Measure::Error => "absolute error",
            Measure::RelativeError => "relative error",
            Measure::MaxOverTime => "maximum error over all times",
            Measure::Value => "computed value",
            Measure::Exact => "exact value",
        }
    }

    fn definition(self) -> &'static str {
        match self {
            Measure::Max => "max |e| over the nodes",
            Measure::L2 => "sqrt(h sum e^2) over the nodes",
            Measure::RelativeL2 => "sqrt(sum e^2 / sum y^2) over the nodes",
            Measure::Error => "|e| at the point",
            Measure::RelativeError => "|e / y| at the point",
            Measure::MaxOverTime => "max |e| over the nodes and the steps",
            Measure::Value => "the method's y at the point",
            Measure::Exact => "the true y at the point",
        }
    }

    pub(super) fn is_pointwise(self) -> bool {
        matches!(self, Measure::Error | Measure::RelativeError) || self.is_value()
    }

    pub(super) fn is_value(self) -> bool {
        matches!(self, Measure::Value | Measure::Exact)
    }
}

/// One printed error.
#[derive(Clone)]
pub(super) struct Entry {
    pub column: usize,
    pub measure: Measure,
    pub settings: Settings,
    pub figure: Figure,
    /// The order printed beside it, against the entry above.
    pub rate: Option<Figure>,
    /// Whether that is the ratio of the two errors, and not its logarithm.
    pub is_ratio: bool,
    pub span: Span,
}

impl Entry {
    /// Where an error at a point is taken.
    pub(super) fn place(&self) -> Result<f64> {
        let missing = || {
            Error::new("an error at a point needs `x`")
                .at(self.span)
                .help("give `x` a column, or use `max`")
        };
        self.settings.get("x").ok_or_else(missing)
    }
}

enum Column {
    Setting(String),
    Errors(Measure, Vec<(String, Expr)>),
    Rate { is_ratio: bool },
    Skipped,
}

#[derive(Clone)]
pub(super) struct PrintedTable {
    pub name: String,
    pub subject: Option<Subject>,
    pub entries: Vec<Entry>,
    /// The settings that have a column, from left to right.
    pub varied: Vec<String>,
    pub assumptions: Vec<String>,
    span: Span,
}

impl PrintedTable {
    pub(super) fn read(context: &mut Context, name: &Item) -> Result<PrintedTable> {
        let table = context
            .find("table", name)?
            .ok_or_else(|| context.unknown("table", name, &[]))?;
        table.allow(&["problem", "set", "columns", "rows", "assume", "like"])?;
        let like = table.read("like", |like| {
            context
                .find("table", like)?
                .ok_or_else(|| context.unknown("table", like, &[]))
        })?;
        let with = |key: &str| like.filter(|_| table.get(key).is_none()).unwrap_or(table);
        let subject = with("problem").read("problem", |_| context.problem(with("problem")))?;
        let shared = context.formulas(with("set").section("set")?, "")?;
        with("columns").require("columns")?;
        let columns = with("columns").read_each("columns", |item| {
            Column::read(context, item, subject.as_ref())
        })?;
        let mut entries = Vec::new();
        for row in with("rows").require("rows")?.list() {
            entries.extend(read_row(context, row, &columns, &shared)?);
            if entries.len() > MAX_ENTRIES {
                return Err(Error::new(format!(
                    "this passes the limit on errors in a table, which is {MAX_ENTRIES}"
                ))
                .at(row.span())
                .help("split the table"));
            }
        }
        if entries.is_empty() {
            return Err(Error::new("this table prints no error")
                .at(table.span())
                .help(format!(
                    "add a column named one of {}",
                    Measure::ALL.map(Measure::key).join(", ")
                )));
        }
        let setting = |column: Column| {
            if let Column::Setting(name) = column {
                Some(name)
            } else {
                None
            }
        };
        let varied = columns.into_iter().filter_map(setting).collect();
        Ok(PrintedTable {
            name: name.string()?,
            subject,
            entries,
            varied,
            assumptions: with("assume").read_each("assume", Item::string)?,
            span: table.span(),
        })
    }

    pub(super) fn subject(&self) -> Result<&Subject> {
        let missing = || {
            Error::new("this check needs the table's problem")
                .at(self.span)
                .help("add `problem = \"...\"` to the table")
        };
        self.subject.as_ref().ok_or_else(missing)
    }

    /// What tells an entry from the others, in words.
    pub(super) fn label(&self, entry: &Entry) -> String {
        let label = entry
            .settings
            .distinguishing(self.entries.iter().map(|other| &other.settings));
        if label.is_empty() {
            "the only row".into()
        } else {
            label
        }
    }

    /// Its problem, if it names one, and then its reading.
    pub(super) fn problem_and_reading(&self) -> Vec<String> {
        let problem = self.subject.iter().map(|own| own.description.clone());
        problem.chain(self.reading()).collect()
    }

    /// The table's own assumptions, what its columns are taken to mean, and the settings common to all.
    pub(super) fn reading(&self) -> Vec<String> {
        let used = Measure::ALL
            .into_iter()
            .filter(|&measure| self.entries.iter().any(|entry| entry.measure == measure));
        let meanings: Vec<_> = used
            .map(|measure| format!("the {} is {}", measure.name(), measure.definition()))
            .collect();
        let mut common = self.entries[0].settings.clone();
        common.0.retain(|(name, value)| {
            self.entries
                .iter()
                .all(|entry| entry.settings.get(name) == Some(*value))
        });
        let common = if common.0.is_empty() {
            String::new()
        } else {
            format!("{common} throughout; ")
        };
        [
            &[format!(
                "In \"{}\": {common}{}.",
                self.name,
                meanings.join("; ")
            )][..],
            &self.assumptions,
        ]
        .concat()
    }
}

impl Column {
    fn read(context: &mut Context, item: &Item, subject: Option<&Subject>) -> Result<Column> {
        let keys = Measure::ALL.map(Measure::key);
        if let Ok(table) = item.table() {
            return Column::with_settings(context, table, &keys);
        }
        let key = item.string()?;
        // A problem's own name comes before the headings that are common words.
        if ["ratio", "value", "exact"].contains(&key.as_str())
            && subject.is_some_and(|subject| subject.outline.settings().any(|name| name == key))
        {
            return Ok(Column::Setting(key));
        }
        match (Measure::named(&key), key.as_str()) {
            (Some(measure), _) => Ok(Column::Errors(measure, Vec::new())),
            (_, "rate" | "ratio") => Ok(Column::Rate {
                is_ratio: key == "ratio",
            }),
            _ if BLANKS.contains(&key.as_str()) => Ok(Column::Skipped),
            _ => {
                let name = Reader::name(item.text()?)?;
                let unknown = |error: Error| {
                    error.at(item.span()).suggest(
                        &name,
                        [&keys[..], &["rate", "order"], GRID_SETTINGS].concat(),
                    )
                };
                subject.map_or(Ok(()), |subject| subject.check_name(&name).map_err(unknown))?;
                Ok(Column::Setting(name))
            }
        }
    }

    fn with_settings(context: &mut Context, table: &Table, keys: &[&str]) -> Result<Column> {
        let item = table.require("measure")?;
        let key = item.string()?;
        let measure = Measure::named(&key).ok_or_else(|| {
            Error::new(format!("unknown measure `{key}`"))
                .at(item.span())
                .suggest(&key, keys)
        })?;
        Ok(Column::Errors(
            measure,
            context.formulas(table.entries(), "measure")?,
        ))
    }
}

fn read_row(
    context: &mut Context,
    row: &Item,
    columns: &[Column],
    shared: &[(String, Expr)],
) -> Result<Vec<Entry>> {
    if row.list().len() != columns.len() {
        let message = format!(
            "this row has {}, and the table has {}",
            words::count(row.list().len(), "value"),
            words::count(columns.len(), "column")
        );
        return Err(Error::new(message)
            .at(row.span())
            .help("give each row as a list, with \"-\" for an empty cell"));
    }
    let mut settings = Settings::default();
    for (column, item) in columns.iter().zip(row.list()) {
        if let Column::Setting(name) = column {
            settings.0.push((name.clone(), context.number(item)?));
        }
    }
    let mut entries: Vec<Entry> = Vec::new();
    for (index, (column, item)) in columns.iter().zip(row.list()).enumerate() {
        match column {
            _ if BLANKS.contains(&item.string()?.trim()) => {}
            Column::Setting(_) | Column::Skipped => {}
            Column::Errors(measure, own) => {
                let figure = Figure::read(context, item)?;
                if figure.value < 0.0 && !measure.is_value() {
                    return Err(Error::new("the size of an error cannot be negative")
                        .at(item.span())
                        .help("leave out the sign"));
                }
                let settings = settings.clone().completed(own)?.completed(shared)?;
                entries.push(Entry {
                    column: index,
                    measure: *measure,
                    settings,
                    figure,
                    rate: None,
                    is_ratio: false,
                    span: item.span(),
                });
            }
            Column::Rate { is_ratio } => {
                let misplaced = || {
                    Error::new("this order has no error beside it")
                        .at(item.span())
                        .help("put a `rate` column straight after its column of errors")
                };
                let entry = entries
                    .last_mut()
                    .filter(|entry| entry.column + 1 == index)
                    .ok_or_else(misplaced)?;
                (entry.rate, entry.is_ratio) = (Some(Figure::read(context, item)?), *is_ratio);
            }
        }
    }
    Ok(entries)
}
