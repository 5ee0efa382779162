//! When to look at the disk. Not every client watches files, and none watches all guides.

use std::time::{Duration, Instant};

/// The pause between looks is this many times as long as a look.
const PAUSE_FACTOR: u32 = 50;
const SHORTEST_IDLE_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_IDLE_PAUSE: Duration = Duration::from_secs(10);
/// A look that is no longer than this may come between a keystroke and its answer.
const UNNOTICEABLE: Duration = Duration::from_millis(1);

pub struct Polling {
    last_look: Instant,
    /// What the last two looks took. One that reloads a guide says little of the next.
    costs: [Duration; 2],
    /// Whether the client has said that something changed.
    pub is_urgent: bool,
}

impl Polling {
    pub fn new() -> Self {
        Self { last_look: Instant::now(), costs: [Duration::ZERO; 2], is_urgent: false }
    }

    pub fn time(&mut self, look: impl FnOnce()) {
        // Set beforehand too, so that a look that panics is not repeated at once.
        let start = Instant::now();
        (self.last_look, self.is_urgent) = (start, false);
        look();
        (self.last_look, self.costs) = (Instant::now(), [self.costs[1], start.elapsed()]);
    }

    fn cost(&self) -> Duration {
        self.costs[0].min(self.costs[1])
    }

    pub fn is_due_before_work(&self) -> bool {
        self.is_urgent || self.cost() <= UNNOTICEABLE
    }

    /// How long to wait for the client before looking.
    pub fn idle_pause(&self) -> Duration {
        let pause = (self.cost() * PAUSE_FACTOR).clamp(SHORTEST_IDLE_PAUSE, LONGEST_IDLE_PAUSE);
        if self.is_urgent { Duration::ZERO } else { pause.saturating_sub(self.last_look.elapsed()) }
    }
}
