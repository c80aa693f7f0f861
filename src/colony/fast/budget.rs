//! How much of a run is used up, as one number, whichever limit ends it.

use super::world::Work;
use crate::halt::Reason;
use crate::monitor::Monitor;

/// The work, in steps, of a run that has no limit. A city gets most from 1,000 to 100,000 cities.
fn effort(nodes: usize) -> f64 {
    let n = nodes as f64;
    n * (1.7 * n).clamp(100.0, 1700.0) * (1e5 / n).sqrt().min(1.0)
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

    fn ants(&self) -> u64 {
        self.work.ants() - self.earlier_ants
    }

    /// Grows from 0 and reaches 1 at the first limit. Patience may run on: each whole number is
    /// then one more span of it.
    pub fn used(&self) -> f64 {
        self.share(self.monitor.seconds(), self.ants() as f64, self.work.steps() as f64)
    }

    /// The share of the budget that some work takes.
    pub fn share(&self, seconds: f64, ants: f64, steps: f64) -> f64 {
        let limits = self.monitor.run.limits;
        let shares = [
            limits.seconds.map(|limit| seconds / limit),
            limits.patience.map(|patience| seconds / patience),
            limits.iterations.map(|limit| ants / self.ants_per_iteration as f64 / limit as f64),
        ];
        shares.into_iter().flatten().fold(steps / self.steps, f64::max)
    }

    /// Whether the search may go on.
    pub fn proceed(&mut self) -> bool {
        self.monitor.effort_spent = self.work.steps() as f64 / self.steps;
        let proceed = self.monitor.proceed(self.ants() / self.ants_per_iteration, self.work.ants());
        if self.work.steps() as f64 >= self.steps {
            self.monitor.run.halt.set(Reason::Effort);
            return false;
        }
        proceed
    }
}
