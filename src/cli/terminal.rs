//! Standard output and standard error. Neither panics when its reader has gone.

use std::io::{self, IsTerminal, Write};

use clap::ColorChoice;

use crate::report::{Style, text};

pub fn print(output: &str) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(output.as_bytes())?;
    out.flush()
}

pub fn print_aside(output: &str) {
    let _ = io::stderr().write_all(output.as_bytes());
}

/// An `error`, `warning` or `note` about the run. Only an indented line can follow the first.
pub fn say(level: &str, message: &str) {
    let lines: Vec<_> = message.split("\n  ").map(text::file_name).collect();
    print_aside(&format!("{level}: {}\n", lines.join("\n  ")));
}

/// Prints this crate's log from now on, for `--verbose`.
pub fn show_log() {
    // A command that opens a second run has its logger already.
    if log::set_logger(&Logger).is_ok() {
        log::set_max_level(log::LevelFilter::Info);
    }
}

struct Logger;

impl log::Log for Logger {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        metadata.target().starts_with(env!("CARGO_CRATE_NAME"))
    }

    fn log(&self, record: &log::Record) {
        if self.enabled(record.metadata()) {
            say(&record.level().as_str().to_lowercase(), &record.args().to_string());
        }
    }

    fn flush(&self) {}
}

/// The style for a stream, as the user's choice, `NO_COLOR` and the terminal have it.
pub fn style(choice: ColorChoice, is_terminal: bool) -> Style {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let colour = match choice {
        ColorChoice::Auto => {
            is_terminal
                && !is_set("NO_COLOR")
                && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
        }
        choice => choice == ColorChoice::Always,
    };
    let width = is_terminal
        .then(terminal_size::terminal_size)
        .flatten()
        .map(|(width, _)| usize::from(width.0).max(40));
    Style { colour, width, ..Style::default() }
}

pub fn aside_style() -> Style {
    style(ColorChoice::Auto, io::stderr().is_terminal())
}
