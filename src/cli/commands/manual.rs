//! `completions` and `man`.

use clap::Command;
use clap_complete::Shell;

use crate::cli::{Outcome, Status, terminal};

pub fn completions(shell: Shell, mut command: Command) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, env!("CARGO_PKG_NAME"), &mut script);
    print(&script)
}

pub fn man_page(command: Command) -> Outcome {
    let mut page = Vec::new();
    clap_mangen::Man::new(command).render(&mut page)?;
    print(&page)
}

fn print(bytes: &[u8]) -> Outcome {
    terminal::print(&String::from_utf8_lossy(bytes))?;
    Ok(Status::Clean)
}
