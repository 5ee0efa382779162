//! Colour, the progress bar and closed pipes.

use crate::support::{BAD, GOOD, INVALID, Project, Run, lines};

const ESCAPE: char = '\u{1B}';

fn project() -> Project {
    Project::new()
        .file("bad.json", BAD)
        .file("good.json", GOOD)
        .file("long.ndjson", lines(&[INVALID; 4000]))
}

#[test]
fn a_pipe_gets_colour_only_on_request() {
    assert!(!project().run("bad.json").stdout.contains(ESCAPE));
    assert!(project().run("bad.json --color always").stdout.contains(ESCAPE));
}

#[test]
fn a_closed_pipe_is_no_panic_and_hides_no_error() {
    let project = project();
    for (arguments, status) in [
        ("good.json", 0),
        ("bad.json", 1),
        ("long.ndjson", 1),
        ("long.ndjson --format sarif", 1),
        ("profiles", 2),
        ("eval 1", 2),
        ("man", 2),
        ("completions bash", 2),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        Run::of(project.command(arguments).stdout(writer)).exits(status).says_nothing();
    }
}

/// These need `script`, from util-linux, for a pseudo-terminal.
#[cfg(target_os = "linux")]
mod on_a_terminal {
    use super::{ESCAPE, project};

    fn screen(command: &str) -> String {
        project()
            .shell(&format!("TERM=xterm script --quiet --command '{command}' /dev/null"))
            .exits(0)
            .stdout
    }

    #[test]
    fn colour_is_on_unless_it_is_turned_off() {
        for (command, has_colour) in [
            ("\"$EBM\" bad.json", true),
            ("NO_COLOR= \"$EBM\" bad.json", true),
            ("NO_COLOR=1 \"$EBM\" bad.json", false),
            ("TERM=dumb \"$EBM\" bad.json", false),
            ("\"$EBM\" bad.json --color never", false),
            ("\"$EBM\" bad.json --output report; cat report", false),
        ] {
            let screen = screen(command);
            assert!(screen.contains("unknown-element"), "{command}: {screen}");
            assert_eq!(screen.contains(&format!("{ESCAPE}[31m")), has_colour, "{command}");
        }
    }

    #[test]
    fn a_long_run_shows_progress_and_clears_it() {
        // The first part is more than a pipe holds, so the pause falls within the run.
        let screen =
            screen("(cat long.ndjson; sleep 1; cat long.ndjson) | \"$EBM\" - --ignore type");
        let (progress, last) = screen.rsplit_once(&format!("{ESCAPE}[2K")).unwrap();
        assert!(progress.contains(" resources"), "{screen:?}");
        assert!(last.trim_start().starts_with("Checked 8000 resources"), "{screen:?}");
    }
}
