//! Deletes half-written temporary files when the process is interrupted, as by Ctrl-C.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;
use std::{fs, io, thread};

use signal_hook::consts::signal;
use tempfile::NamedTempFile;

#[cfg(unix)]
const SIGNALS: &[i32] = &[signal::SIGINT, signal::SIGTERM, signal::SIGQUIT, signal::SIGHUP];
#[cfg(not(unix))]
const SIGNALS: &[i32] = &[signal::SIGINT, signal::SIGTERM];

static MAY_HANDLE_SIGNALS: AtomicBool = AtomicBool::new(false);
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Only the command calls this, since a library must leave its host's signals alone.
/// The handlers are installed at the first write, so a run that only reads pays nothing.
pub fn clean_up_on_interrupt() {
    MAY_HANDLE_SIGNALS.store(true, Ordering::Relaxed);
}

/// While this lives, an interrupt deletes the file.
pub(super) struct Unfinished(PathBuf);

impl Unfinished {
    pub fn track(
        create: impl FnOnce() -> io::Result<NamedTempFile>,
    ) -> io::Result<(NamedTempFile, Self)> {
        static INSTALL: Once = Once::new();
        if MAY_HANDLE_SIGNALS.load(Ordering::Relaxed) {
            INSTALL.call_once(install_handlers);
        }
        // The list is locked first, so that no file is made after the clean-up has begun.
        let mut paths = unfinished();
        let file = create()?;
        let path = file.path().to_owned();
        paths.push(path.clone());
        Ok((file, Self(path)))
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        unfinished().retain(|path| *path != self.0);
    }
}

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A handler may only set a flag, and polling for it works on Windows too.
fn install_handlers() {
    const POLL: Duration = Duration::from_millis(10);
    let received = Arc::new(AtomicUsize::new(0));
    let watched = Arc::clone(&received);
    let watcher = thread::Builder::new().spawn(move || {
        while watched.load(Ordering::Relaxed) == 0 {
            thread::sleep(POLL);
        }
        end_process(SIGNALS[watched.load(Ordering::Relaxed) - 1]);
    });
    if watcher.is_err() {
        return;
    }
    for (position, &signal) in (1..).zip(SIGNALS) {
        // Under nohup, standard error is no terminal, and a hang-up must stay ignored.
        #[cfg(unix)]
        if signal == signal::SIGHUP && !io::IsTerminal::is_terminal(&io::stderr()) {
            continue;
        }
        let _ = signal_hook::flag::register_usize(signal, Arc::clone(&received), position);
    }
    // With any handler, a write past the limit on file size fails, and does not end the process.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal::SIGXFSZ, Arc::default());
}

fn end_process(signal: i32) {
    let paths = unfinished();
    for path in paths.iter() {
        let _ = fs::remove_file(path);
    }
    let _ = signal_hook::low_level::emulate_default_handler(signal);
}
