//! Why a search has ended.

use crate::persist::{Persist, Tape, persist};

/// Why a search has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The result is proven: a true bound is met, or enumeration has ended.
    Optimal,
    /// It is proven that no solution exists.
    Infeasible,
    /// The work limit is reached.
    WorkLimit,
    /// The evaluation limit is reached.
    EvaluationLimit,
    /// The method's own stopping rule is met. This proves nothing.
    Converged,
    /// A blocking run's time limit is reached.
    TimeLimit,
    /// The host cancelled a blocking run.
    Cancelled,
}
persist! { enum Stop { Optimal, Infeasible, WorkLimit, EvaluationLimit, Converged, TimeLimit, Cancelled } }

/// By hand, because no reason to stop is a fit default.
impl Persist for Option<Stop> {
    fn persist(&mut self, tape: &mut Tape) {
        let (mut ended, mut stop) = (self.is_some(), self.unwrap_or(Stop::Cancelled));
        ended.persist(tape);
        stop.persist(tape);
        *self = ended.then_some(stop);
    }
}

impl Stop {
    /// The name in results.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::WorkLimit => "work-limit",
            Self::EvaluationLimit => "evaluation-limit",
            Self::Converged => "converged",
            Self::TimeLimit => "time-limit",
            Self::Cancelled => "cancelled",
        }
    }
}
