//! Does jobs on several threads, and delivers their results in order, in bounded memory.
//!
//! Each thread takes a job, does it and delivers what is ready. With no thread that only reads or
//! only writes, two jobs keep two cores busy and nothing else.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::num::NonZeroUsize;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use super::file::File;

const MOST_THREADS: usize = 256;
/// How many results may wait, for each thread, behind one that is slow.
const BACKLOG: usize = 128;
const STACK_BYTES: usize = 16 << 20;

/// As many as were asked for, or else one for each core, but no more than the files can keep busy.
pub fn thread_count(asked: Option<NonZeroUsize>, files: &[File]) -> usize {
    let has_stream = files.iter().any(File::is_stream);
    let most = if has_stream { MOST_THREADS } else { files.len().min(MOST_THREADS) };
    if most <= 1 {
        return 1;
    }
    let wanted = asked.or_else(|| thread::available_parallelism().ok());
    wanted.map_or(1, NonZeroUsize::get).min(most)
}

pub(super) fn map_in_order<J, R: Send>(
    threads: usize,
    jobs: impl Iterator<Item = J> + Send,
    work: impl Fn(J) -> R + Sync,
) -> Vec<R> {
    let mut results = Vec::new();
    let Ok(()) = for_each_in_order(threads, jobs, work, |result| {
        results.push(result);
        Ok::<(), Infallible>(())
    });
    results
}

/// The first failure to deliver ends the run. With one thread, none is started.
pub fn for_each_in_order<J, R: Send, E: Send>(
    threads: usize,
    mut jobs: impl Iterator<Item = J> + Send,
    work: impl Fn(J) -> R + Sync,
    mut deliver: impl FnMut(R) -> Result<(), E> + Send,
) -> Result<(), E> {
    if threads <= 1 {
        return jobs.try_for_each(|job| deliver(work(job)));
    }
    let jobs = Mutex::new(jobs.fuse().enumerate());
    let state =
        State { next: 0, waiting: BTreeMap::new(), deliver, failure: None, has_ended: false };
    let queue =
        Queue { state: Mutex::new(state), has_room: Condvar::new(), backlog: BACKLOG * threads };
    let take_job = || lock(&jobs).next();
    let do_jobs = || {
        let _guard = EndOnPanic(&queue);
        while let Some((index, job)) = take_job() {
            if !queue.add(index, work(job)) {
                break;
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // If the system has no more threads to give, those that run do all the jobs.
            let _ = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, do_jobs);
        }
        do_jobs();
    });
    lock(&queue.state).failure.take().map_or(Ok(()), Err)
}

/// The results that wait for their turn.
struct Queue<R, D, E> {
    state: Mutex<State<R, D, E>>,
    has_room: Condvar,
    backlog: usize,
}

struct State<R, D, E> {
    next: usize,
    waiting: BTreeMap<usize, R>,
    deliver: D,
    failure: Option<E>,
    has_ended: bool,
}

impl<R, D: FnMut(R) -> Result<(), E>, E> Queue<R, D, E> {
    /// Delivers all that is ready, waits while too much is not, and says whether to go on.
    fn add(&self, index: usize, result: R) -> bool {
        let mut guard = lock(&self.state);
        let state = &mut *guard;
        let was_full = state.waiting.len() > self.backlog;
        state.waiting.insert(index, result);
        while !state.has_ended
            && let Some(result) = state.waiting.remove(&state.next)
        {
            state.failure = (state.deliver)(result).err();
            state.has_ended = state.failure.is_some();
            state.next += 1;
        }
        if was_full {
            self.has_room.notify_all();
        }
        let must_wait = |it: &mut State<R, D, E>| it.waiting.len() > self.backlog && !it.has_ended;
        !self
            .has_room
            .wait_while(guard, must_wait)
            .unwrap_or_else(PoisonError::into_inner)
            .has_ended
    }
}

/// Releases the other threads, which would wait for ever for the result of one that has panicked.
struct EndOnPanic<'q, R, D, E>(&'q Queue<R, D, E>);

impl<R, D, E> Drop for EndOnPanic<'_, R, D, E> {
    fn drop(&mut self) {
        if thread::panicking() {
            lock(&self.0.state).has_ended = true;
            self.0.has_room.notify_all();
        }
    }
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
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
        let deliver = |number| if number < 700 { Ok(()) } else { Err(number) };
        assert_eq!(for_each_in_order(3, 0.., |number: u64| number, deliver), Err(700));
    }

    #[test]
    fn a_panic_in_one_thread_leaves_no_other_waiting() {
        let work = |number: u64| assert_ne!(number, 5);
        let run = || for_each_in_order(3, 0.., work, |()| Ok::<(), ()>(()));
        assert!(std::panic::catch_unwind(run).is_err());
    }
}
