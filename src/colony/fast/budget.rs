//! How much of a run is used up, as one number, whichever limit ends it.

use super::world::Work;
use crate::halt::Reason;
use crate::monitor::Monitor;

/// The work, in steps, of a run that has no limit.
fn effort(nodes: usize) -> f64 {
    let n = nodes as f64;
    (2.2 * n * n).min(2000.0 * n).min(2e8 * (n / 1e5).sqrt()).max(100.0 * n).max(4000.0)
}

pub struct Budget<'a, 'run> {
    pub monitor: &'a mut Monitor<'run>,
    work: &'a Work,
    ants_per_iteration: u64,
    /// The ants of set-up, which no iteration counts.
    earlier_ants: u64,
    steps: f64,
}

impl<'a, 'run> Budget<'a, 'run> {
    pub fn new(monitor: &'a mut Monitor<'run>, work: &'a Work, nodes: usize, ants: usize) -> Self {
        let steps = if monitor.run.limits.leave_effort() { effort(nodes) } else { f64::INFINITY };
        Self { monitor, work, ants_per_iteration: ants as u64, earlier_ants: work.ants(), steps }
    }

    fn iterations(&self) -> f64 {
        (self.work.ants() - self.earlier_ants) as f64 / self.ants_per_iteration as f64
    }

    /// Grows from 0 and reaches 1 at the first limit. Patience may run on: each whole number is
    /// then one more span of it.
    pub fn used(&self) -> f64 {
        self.share(self.monitor.seconds(), self.iterations(), self.work.steps())
    }

    /// The share that all the work so far would take again, if it took `seconds`.
    pub fn share_of(&self, seconds: f64) -> f64 {
        let iterations = self.work.ants() as f64 / self.ants_per_iteration as f64;
        self.share(seconds, iterations, self.work.steps())
    }

    fn share(&self, seconds: f64, iterations: f64, steps: u64) -> f64 {
        let limits = self.monitor.run.limits;
        let shares = [
            limits.seconds.map(|limit| seconds / limit),
            limits.patience.map(|patience| seconds / patience),
            limits.iterations.map(|limit| iterations / limit as f64),
        ];
        shares.into_iter().flatten().fold(steps as f64 / self.steps, f64::max)
    }

    /// Whether the search may go on.
    pub fn proceed(&mut self) -> bool {
        self.monitor.effort_spent = self.work.steps() as f64 / self.steps;
        let proceed = self.monitor.proceed(self.iterations() as u64, self.work.ants());
        if self.work.steps() as f64 >= self.steps {
            self.monitor.run.halt.set(Reason::Effort);
            return false;
        }
        proceed
    }
}
