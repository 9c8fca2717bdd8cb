//! The equation, its interval and its data.

use crate::checks;
use crate::error::{Result, require};
use crate::vector::even_nodes;
use std::sync::Arc;

type Curve = Arc<dyn Fn(f64) -> f64 + Send + Sync>;

/// Called as `sampler(t, y, out)`: writes a function's values at time `t` on a fixed set of nodes,
/// where the solution is `y`, to `out`.
pub type Sampler<'a> = Box<dyn FnMut(f64, &[f64], &mut [f64]) + 'a>;

/// A function of `(y, x, t)` that is evaluated on a whole grid at once.
///
/// Every `Fn(y, x, t) -> f64` is one. Implement it yourself to compute the parts that depend on x
/// alone once for each grid, and those that depend on t alone once for each call.
pub trait GridFunction: Send + Sync {
    /// Prepares evaluation at `nodes`.
    fn on_grid<'a>(&'a self, nodes: &[f64]) -> Sampler<'a>;
}

impl<F: Fn(f64, f64, f64) -> f64 + Send + Sync> GridFunction for F {
    fn on_grid<'a>(&'a self, nodes: &[f64]) -> Sampler<'a> {
        let nodes = nodes.to_vec();
        Box::new(move |t, y, out| {
            for ((out, &y), &x) in out.iter_mut().zip(y).zip(&nodes) {
                *out = self(y, x, t);
            }
        })
    }
}

/// The boundary data at one end, as functions of time. The default is y = y_xx = 0.
#[derive(Clone)]
pub struct End {
    pub(crate) value: Curve,
    /// y_x if the end is clamped, y_xx if it is simply supported.
    pub(crate) derivative: Curve,
    pub(crate) clamped: bool,
}

impl Default for End {
    fn default() -> Self {
        Self::value(|_| 0.0)
    }
}

impl End {
    /// Prescribes y. A fourth-order problem also gets y_xx = 0 here unless told otherwise.
    pub fn value(value: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self {
            value: Arc::new(value),
            derivative: Arc::new(|_| 0.0),
            clamped: false,
        }
    }

    /// Also prescribes y_xx, for a fourth-order problem.
    pub fn simply_supported(self, y_xx: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self {
            derivative: Arc::new(y_xx),
            clamped: false,
            ..self
        }
    }

    /// Also prescribes y_x, for a fourth-order problem.
    pub fn clamped(self, y_x: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self {
            derivative: Arc::new(y_x),
            clamped: true,
            ..self
        }
    }
}

/// `D_t^order y + a y_xxxx + b y_xx + c y + g(y, x, t) = f(x, t)`, with its data.
///
/// Whatever is not set is zero, on 0 <= x <= 1 and 0 <= t <= 1. With a = b = 0 each node carries an
/// ordinary fractional equation, and the ends are ignored.
#[derive(Clone)]
pub struct Problem {
    pub(crate) order: f64,
    pub(crate) y_xxxx: f64,
    pub(crate) y_xx: f64,
    pub(crate) linear: f64,
    pub(crate) reaction: Option<Arc<dyn GridFunction>>,
    pub(crate) forcing: Option<Arc<dyn GridFunction>>,
    pub(crate) domain: [f64; 2],
    pub(crate) end_time: f64,
    pub(crate) initial: Curve,
    pub(crate) initial_velocity: Option<Curve>,
    pub(crate) ends: [End; 2],
    /// The same problem in the general form, if it was given in that too.
    pub(crate) general: Option<Arc<crate::general::Problem>>,
    /// Whether only that form describes it.
    pub(crate) is_general: bool,
}

impl Problem {
    /// Starts a problem whose Caputo derivative has this order, in (0, 2].
    pub fn new(order: f64) -> Self {
        Self {
            order,
            y_xxxx: 0.0,
            y_xx: 0.0,
            linear: 0.0,
            reaction: None,
            forcing: None,
            domain: [0.0, 1.0],
            end_time: 1.0,
            initial: Arc::new(|_| 0.0),
            initial_velocity: None,
            ends: Default::default(),
            general: None,
            is_general: false,
        }
    }

    /// Adds its general form, to which the best method turns where equal steps fail. With `alone`, it has no other.
    #[doc(hidden)]
    pub fn with_general(self, general: Arc<crate::general::Problem>, alone: bool) -> Self {
        Self {
            general: Some(general),
            is_general: alone,
            ..self
        }
    }

    /// Sets a, the coefficient of y_xxxx. It may not be negative.
    pub fn y_xxxx(self, a: f64) -> Self {
        Self { y_xxxx: a, ..self }
    }

    /// Sets b, the coefficient of y_xx on the left side. Diffusion is b < 0.
    pub fn y_xx(self, b: f64) -> Self {
        Self { y_xx: b, ..self }
    }

    /// Sets c, the coefficient of y. Unlike the reaction term, it is implicit in every method.
    pub fn linear(self, c: f64) -> Self {
        Self { linear: c, ..self }
    }

    /// Sets the reaction term g(y, x, t).
    pub fn reaction(self, g: impl Fn(f64, f64, f64) -> f64 + Send + Sync + 'static) -> Self {
        self.reaction_on_grid(g)
    }

    /// Sets a reaction term that is evaluated a grid at a time.
    pub fn reaction_on_grid(self, g: impl GridFunction + 'static) -> Self {
        Self {
            reaction: Some(Arc::new(g)),
            ..self
        }
    }

    /// Sets the forcing f(x, t). It is never evaluated at t = 0, so it may be singular there.
    pub fn forcing(self, f: impl Fn(f64, f64) -> f64 + Send + Sync + 'static) -> Self {
        self.forcing_on_grid(move |_: f64, x: f64, t: f64| f(x, t))
    }

    /// Sets a forcing that is evaluated a grid at a time. It must not depend on y.
    pub fn forcing_on_grid(self, f: impl GridFunction + 'static) -> Self {
        Self {
            forcing: Some(Arc::new(f)),
            ..self
        }
    }

    /// Sets the interval in space.
    pub fn domain(self, left: f64, right: f64) -> Self {
        Self {
            domain: [left, right],
            ..self
        }
    }

    /// Sets the time to solve to, from t = 0.
    pub fn end_time(self, end_time: f64) -> Self {
        Self { end_time, ..self }
    }

    /// Sets y(x, 0).
    pub fn initial(self, y: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self {
            initial: Arc::new(y),
            ..self
        }
    }

    /// Sets y_t(x, 0), which an order above 1 needs and a lower one ignores.
    pub fn initial_velocity(self, y_t: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self {
            initial_velocity: Some(Arc::new(y_t)),
            ..self
        }
    }

    /// Sets the boundary data.
    pub fn ends(self, left: End, right: End) -> Self {
        Self {
            ends: [left, right],
            ..self
        }
    }

    /// The highest space derivative in the equation: 4, 2 or 0.
    #[doc(hidden)]
    pub fn space_derivative(&self) -> u32 {
        match (self.y_xxxx != 0.0, self.y_xx != 0.0) {
            (true, _) => 4,
            (false, true) => 2,
            (false, false) => 0,
        }
    }

    /// The coefficient of the highest space derivative, or 1 if there is none.
    pub(crate) fn leading_coefficient(&self) -> f64 {
        match self.space_derivative() {
            4 => self.y_xxxx,
            2 => self.y_xx,
            _ => 1.0,
        }
    }

    /// The nodes of a uniform grid, ending exactly on the interval's ends.
    pub(crate) fn nodes(&self, cells: usize) -> Vec<f64> {
        even_nodes(self.domain, cells)
    }

    /// Checks that the problem is complete and well posed.
    pub fn check(&self) -> Result<()> {
        if let Some(general) = self.general.as_ref().filter(|_| self.is_general) {
            return general.check();
        }
        let Self {
            order,
            y_xxxx,
            y_xx,
            linear,
            ..
        } = *self;
        require(order > 0.0 && order <= 2.0, "order", || {
            format!("the order is {order}; it must be above 0 and at most 2")
        })?;
        checks::domain(self.domain)?;
        checks::end_time(self.end_time)?;
        require((y_xxxx + y_xx + linear).is_finite(), "equation", || {
            "a coefficient of the equation is not a finite number".into()
        })?;
        require(y_xxxx >= 0.0, "equation", || {
            format!(
                "the problem is ill-posed: beside Dt(y), y_xxxx has the coefficient {y_xxxx}, so short waves grow without bound; it must be positive, as in Dt(y) + y_xxxx = f"
            )
        })?;
        require(y_xxxx > 0.0 || y_xx <= 0.0, "equation", || {
            format!(
                "the problem is ill-posed: beside Dt(y), y_xx has the coefficient +{y_xx}, so short waves grow without bound; it must be negative, as in Dt(y) - y_xx = f"
            )
        })?;
        checks::velocity(order, self.initial_velocity.is_some())?;
        require(
            y_xxxx > 0.0 || self.ends.iter().all(|end| !end.clamped),
            "ends",
            || "only an equation with y_xxxx can have a clamped end; prescribe y alone".into(),
        )
    }
}
