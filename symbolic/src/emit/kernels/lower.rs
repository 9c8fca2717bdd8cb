//! From exact rows to a kernel.

use super::layout::layout;
use super::plan::{
    Action, Edges, EndRow, EndTerm, Entry, Kernel, Matrix, Node, Product, Scalar, Signed, Sum,
    Sweep, Tap, Weight,
};
use super::rows::{Job, Operand, Request, Row, Rows, Term, overreaching};
use super::unfit;
use crate::Result;
use crate::algebra::Value;
use crate::emit::names::alphabetical;
use crate::emit::weights::{Number, Weights};

/// A line with more terms is summed by a loop, which keeps the code short.
const MOST_WRITTEN_OUT: usize = 64;

/// How far a window reaches from the point of the result along one axis.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub low: i64,
    pub high: i64,
}

struct Lowering<'a> {
    rows: &'a Rows,
    windows: Vec<Window>,
    numbers: &'a mut Weights,
    label: &'a str,
    weights: Vec<Weight>,
}

/// `label` names a weight in messages.
pub(super) fn kernel(request: Request, numbers: &mut Weights, label: &str) -> Result<Kernel> {
    let Request {
        name,
        summary,
        job,
        mut rows,
    } = request;
    if rows
        .interior
        .iter()
        .all(|term| !matches!(term.operand, Operand::Input(_)))
    {
        return Err(unfit(
            "it reads no known value",
            "relate the result to other values",
        ));
    }
    let windows = windows(&rows, job)?;
    if let (Job::Solve(Edges::Kept), [window]) = (job, &windows[..]) {
        rows.ends[0].resize(-window.low as usize, Row::new());
        rows.ends[1].resize(window.high as usize, Row::new());
    }
    let warnings = numbers.warnings.len();
    let mut lowering = Lowering {
        rows: &rows,
        windows,
        numbers,
        label,
        weights: Vec::new(),
    };
    let (action, fewest) = (lowering.action(job)?, lowering.fewest(job));
    let scalars = lowering.scalars();
    let mut doc = vec![summary];
    doc.extend(layout(&rows, job, &lowering.windows, &scalars));
    if job != Job::Sum(Edges::Dropped) && fewest.iter().any(|least| *least > 1) {
        let least = Vec::from_iter(fewest.iter().map(usize::to_string));
        doc.push(format!("It needs at least {} nodes.", least.join(" by ")));
    }
    let missed = lowering.numbers.warnings[warnings..].iter();
    doc.extend(missed.map(|warning| format!("Take care: {}.", warning.message())));
    let inputs = rows.inputs.iter().filter(|_| job != Job::Bands);
    Ok(Kernel {
        name,
        doc,
        axes: rows.axes.clone(),
        inputs: inputs.map(|input| input.name.clone()).collect(),
        scalars,
        weights: lowering.weights,
        fewest,
        is_plain: matches!(job, Job::Sum(_)),
        action,
    })
}

fn windows(rows: &Rows, job: Job) -> Result<Vec<Window>> {
    let along = |axis: usize| {
        let terms = rows.interior.iter().filter(|term| !term.is_constant());
        let own_node = (job != Job::Sum(Edges::Dropped)).then_some(0);
        let offsets = terms.map(|term| term.offsets[axis]).chain(own_node);
        Window {
            low: offsets.clone().min().unwrap_or(0),
            high: offsets.max().unwrap_or(0),
        }
    };
    let mut windows = Vec::from_iter((0..rows.axes.len()).map(along));
    let [left, right] = rows.ends.each_ref().map(|end| end.len() as i64);
    if let [window] = &mut windows[..] {
        if (1..-window.low).contains(&left) || (1..window.high).contains(&right) {
            return Err(overreaching());
        }
        window.low = if left > 0 { -left } else { window.low };
        window.high = if right > 0 { right } else { window.high };
    }
    Ok(windows)
}

/// Turns `-w (a - b)` into `w (b - a)`.
fn lead_with_plus(product: &mut Product) {
    if product.factor.negated && product.taps.iter().any(|tap| tap.negated) {
        product.factor.negated = false;
        product.taps.iter_mut().for_each(|tap| tap.negated ^= true);
        product.taps.sort_by_key(|tap| tap.negated);
    }
}

impl Window {
    fn width(self) -> usize {
        (self.high - self.low + 1) as usize
    }
}

impl Lowering<'_> {
    fn action(&mut self, job: Job) -> Result<Action> {
        let (Job::Sum(edges) | Job::Solve(edges)) = job else {
            let has_constants = self.rows.all().flatten().any(Term::is_constant);
            return Ok(Action::Bands {
                a: self.matrix(Term::is_unknown)?,
                b: self.matrix(|term| matches!(term.operand, Operand::Input(_)))?,
                c: has_constants
                    .then(|| self.matrix(Term::is_constant))
                    .transpose()?,
            });
        };
        let is_implicit = matches!(job, Job::Solve(_)) && !self.rows.is_explicit();
        if is_implicit && self.rows.axes.len() > 1 {
            return Err(unfit(
                "it is implicit in more than one dimension",
                "split it into steps along each axis, or give its weights to a sparse solver",
            ));
        }
        Ok(Action::Compute {
            sweep: self.sweep()?,
            edges,
            ends: self.end_rows()?,
            matrix: is_implicit
                .then(|| self.matrix(Term::is_unknown))
                .transpose()?,
        })
    }

    /// Powers of the steps stay outside the measured functions, and so does a product of parameters.
    fn weight(&mut self, term: &Term) -> Result<Weight> {
        let single_power = |value: &Value, name: &str| {
            let mut powers = value.by_powers(name)?;
            powers.pop().filter(|_| powers.is_empty())
        };
        let (mut rest, mut powers) = (term.weight.clone(), Vec::new());
        let names = alphabetical(rest.parameters());
        let is_product = names.iter().all(|name| single_power(&rest, name).is_some());
        for name in names
            .iter()
            .filter(|name| is_product || self.rows.steps.contains(name))
        {
            if let Some((power, factor)) = single_power(&rest, name) {
                powers.push((Scalar::Symbol(name.clone()), power));
                rest = factor;
            }
        }
        let mut numbers = vec![self.numbers.number(&rest, self.label)?];
        if let Operand::Constant { factor, datum } = &term.operand {
            if *factor != Value::one() {
                numbers.push(self.numbers.number(factor, self.label)?);
            }
            powers.extend(datum.clone().map(|datum| (datum, 1)));
        }
        Ok(Weight { numbers, powers })
    }

    fn signed(&mut self, term: &Term) -> Result<Signed> {
        let mut own = self.weight(term)?;
        let negated = match own.numbers[0] {
            Number::Constant(number) => number < 0.0,
            Number::Call(call) => call.negated,
        };
        own.numbers[0] = own.numbers[0].negated_if(negated);
        let known = self.weights.iter().position(|weight| *weight == own);
        let weight = known.unwrap_or(self.weights.len());
        self.weights.extend(known.is_none().then_some(own));
        Ok(Signed { weight, negated })
    }

    fn sweep(&mut self) -> Result<Sweep> {
        let rows = self.rows;
        let known = rows.interior.iter().filter(|term| !term.is_unknown());
        let terms = Vec::from_iter(known.filter(|term| !term.weight.is_zero()));
        let is_dense = rows.axes.len() == 1
            && terms.len() > MOST_WRITTEN_OUT
            && !terms.iter().any(|term| term.is_constant());
        let sum = if is_dense {
            self.dense(&terms)?
        } else {
            self.products(&terms)?
        };
        Ok(Sweep {
            lead: Vec::from_iter(self.windows.iter().map(|own| (-own.low).max(0) as usize)),
            width: self.windows.iter().map(|own| own.width()).collect(),
            input_count: rows.inputs.len(),
            weight_count: self.weights.len(),
            sum,
        })
    }

    fn dense(&mut self, terms: &[&Term]) -> Result<Sum> {
        let (window, zero) = (self.windows[0], || Weight {
            numbers: vec![Number::Constant(0.0)],
            powers: Vec::new(),
        });
        self.weights
            .resize_with(self.rows.inputs.len() * window.width(), zero);
        for term in terms {
            if let Operand::Input(input) = term.operand {
                let place = input * window.width() + (term.offsets[0] - window.low) as usize;
                self.weights[place] = self.weight(term)?;
            }
        }
        Ok(Sum::Dense)
    }

    /// Equal or opposite weights share one multiplication.
    fn products(&mut self, terms: &[&Term]) -> Result<Sum> {
        let mut products: Vec<Product> = Vec::new();
        for term in terms {
            let factor = self.signed(term)?;
            let Operand::Input(input) = term.operand else {
                let taps = Vec::new();
                products.push(Product { factor, taps });
                continue;
            };
            let offsets = term.offsets.iter().zip(&self.windows);
            let place = offsets.map(|(offset, window)| (offset - window.low) as usize);
            let mut tap = Tap {
                input,
                place: place.collect(),
                negated: false,
            };
            let is_alike =
                |own: &&mut Product| own.factor.weight == factor.weight && !own.taps.is_empty();
            match products.iter_mut().find(is_alike) {
                Some(product) => {
                    tap.negated = product.factor.negated != factor.negated;
                    product.taps.push(tap);
                }
                None => products.push(Product {
                    factor,
                    taps: vec![tap],
                }),
            }
        }
        products.iter_mut().for_each(lead_with_plus);
        Ok(Sum::Products(products))
    }

    fn end_rows(&mut self) -> Result<Vec<EndRow>> {
        let (rows, mut ends) = (self.rows, Vec::new());
        for (end, inwards) in rows.ends.iter().zip([1, -1]) {
            let node = |depth: i64| match inwards {
                1 => Node::Left(depth as usize),
                _ => Node::Right(depth as usize),
            };
            for (depth, row) in (0..).zip(end).filter(|(_, row)| !row.is_empty()) {
                let mut terms = Vec::new();
                for term in row.iter().filter(|term| !term.is_unknown()) {
                    let value = match term.operand {
                        Operand::Input(input) => {
                            Some((input, node(depth + inwards * term.offsets[0])))
                        }
                        _ => None,
                    };
                    let factor = self.signed(term)?;
                    terms.push(EndTerm { factor, value });
                }
                let node = node(depth);
                ends.push(EndRow { node, terms });
            }
        }
        Ok(ends)
    }

    fn matrix(&mut self, is_wanted: fn(&Term) -> bool) -> Result<Matrix> {
        let (all, identity, mut rows) = (self.rows, vec![Term::own_unknown()], Vec::new());
        for row in all.all() {
            let mut entries = Vec::new();
            let row = if row.is_empty() { &identity } else { row };
            for term in row.iter().filter(|term| is_wanted(term)) {
                entries.push(Entry {
                    offset: if term.is_constant() {
                        0
                    } else {
                        term.offsets[0]
                    },
                    factor: self.signed(term)?,
                });
            }
            rows.push(entries);
        }
        let [left, right] = all.ends.each_ref().map(Vec::len);
        Ok(Matrix { left, right, rows })
    }

    fn fewest(&self, job: Job) -> Vec<usize> {
        let mut longest = 0;
        for (end, inwards) in self.rows.ends.iter().zip([1, -1]) {
            for (depth, row) in (0..).zip(end) {
                for term in row.iter().filter(|term| !term.is_constant()) {
                    longest = longest.max((depth + inwards * term.offsets[0] + 1) as usize);
                }
            }
        }
        let along = |window: &Window| match job {
            Job::Sum(Edges::Periodic) | Job::Solve(Edges::Periodic) => 1,
            _ => window.width().max(longest),
        };
        self.windows.iter().map(along).collect()
    }

    /// The steps, the other parameters in alphabetical order, and the given values.
    fn scalars(&self) -> Vec<Scalar> {
        let mut names = Vec::new();
        for weight in &self.weights {
            names.extend(self.numbers.parameters(&weight.numbers));
            for (scalar, _) in &weight.powers {
                if let Scalar::Symbol(name) = scalar {
                    names.push(name.clone());
                }
            }
        }
        let (mut names, steps) = (alphabetical(names), &self.rows.steps);
        names.sort_by_key(|name| {
            steps
                .iter()
                .position(|step| step == name)
                .unwrap_or(steps.len())
        });
        let symbols = names.into_iter().map(Scalar::Symbol);
        let used = || self.weights.iter().flat_map(|weight| &weight.powers);
        let data = self
            .rows
            .data
            .iter()
            .filter(|datum| used().any(|(scalar, _)| scalar == *datum));
        symbols.chain(data.cloned()).collect()
    }
}
