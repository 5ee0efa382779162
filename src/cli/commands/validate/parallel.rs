//! Does jobs on several threads, and delivers their results in order, in bounded memory.
//!
//! Each thread takes a job, does it and delivers what is ready. With no thread that only reads or
//! only writes, two jobs keep two cores busy and nothing else.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

/// How many results may wait, for each thread, behind one that is slow.
const BACKLOG: usize = 128;
const STACK_BYTES: usize = 16 << 20;

struct Delivery<R, D, E> {
    next: usize,
    waiting: BTreeMap<usize, R>,
    deliver: D,
    /// The first failure to deliver, which ends the run.
    outcome: Result<(), E>,
}

pub fn for_each_in_order<J, R: Send, E: Send>(
    threads: usize,
    jobs: impl Iterator<Item = J> + Send,
    work: impl Fn(J) -> R + Sync,
    deliver: impl FnMut(R) -> Result<(), E> + Send,
) -> Result<(), E> {
    let jobs = Mutex::new(jobs.fuse().enumerate());
    let delivery =
        Mutex::new(Delivery { next: 0, waiting: BTreeMap::new(), deliver, outcome: Ok(()) });
    let has_room = Condvar::new();
    let take = || lock(&jobs).next();
    let run = || {
        while let Some((index, job)) = take() {
            let result = work(job);
            let mut state = lock(&delivery);
            let was_full = state.waiting.len() > BACKLOG * threads;
            state.add(index, result);
            if was_full {
                has_room.notify_all();
            }
            let must_wait = |state: &mut Delivery<_, _, _>| {
                state.waiting.len() > BACKLOG * threads && state.outcome.is_ok()
            };
            if has_room
                .wait_while(state, must_wait)
                .unwrap_or_else(PoisonError::into_inner)
                .outcome
                .is_err()
            {
                break;
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // If the system has no more threads to give, those that run do all the jobs.
            let _ = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, run);
        }
        run();
    });
    delivery.into_inner().unwrap_or_else(PoisonError::into_inner).outcome
}

impl<R, D: FnMut(R) -> Result<(), E>, E> Delivery<R, D, E> {
    fn add(&mut self, index: usize, result: R) {
        self.waiting.insert(index, result);
        while let Some(result) = self.waiting.remove(&self.next).filter(|_| self.outcome.is_ok()) {
            self.outcome = (self.deliver)(result);
            self.next += 1;
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_order() {
        let mut results = Vec::new();
        let deliver = |square| {
            results.push(square);
            Ok::<(), ()>(())
        };
        for_each_in_order(4, 0..5000_u64, |number| number * number, deliver).unwrap();
        assert!(results.into_iter().eq((0..5000).map(|number| number * number)));
    }

    #[test]
    fn a_failure_to_deliver_ends_an_endless_run() {
        assert_eq!(
            for_each_in_order(
                3,
                0..,
                |number: u64| number,
                |number| if number < 700 { Ok(()) } else { Err(number) }
            ),
            Err(700)
        );
    }
}
