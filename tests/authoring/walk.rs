//! Follows the walk in `docs/authoring.md`, and expects the output that it shows.

use std::fs;

use crate::support::command;

const PAGE: &str = include_str!("../../docs/authoring.md");

#[test]
fn the_walk_leads_from_new_to_a_valid_trial_result() {
    let (folder, page) = (tempfile::tempdir().unwrap(), PAGE.replace("\r\n", "\n"));
    let walk = page.split("\n## ").nth(1).unwrap();
    let (mut file, mut statuses) = (folder.path().to_owned(), Vec::new());
    for block in walk.split("```").skip(1).step_by(2) {
        let (language, body) = block.split_once('\n').unwrap();
        if language == "diff" {
            let side = |other: char| -> String {
                let lines = body.lines().filter(|line| !line.starts_with(other));
                lines.flat_map(|line| [&line[1..], "\n"]).collect()
            };
            let text = fs::read_to_string(&file).unwrap();
            assert!(text.contains(&side('+')), "the diff does not apply to {text}");
            fs::write(&file, text.replacen(&side('+'), &side('-'), 1)).unwrap();
            continue;
        }
        for step in body.split("$ ebm-validate ").skip(1) {
            let (line, shown) = step.split_once('\n').unwrap();
            let (arguments, target) = line.split_once(" > ").unzip();
            let (status, output) = command(folder.path(), arguments.unwrap_or(line));
            match target {
                Some(name) => {
                    file = folder.path().join(name);
                    fs::write(&file, output).unwrap();
                }
                None => assert!(output == shown, "`{line}` prints:\n{output}"),
            }
            statuses.push(status.unwrap());
        }
    }
    assert_eq!(statuses, [0, 0, 0]);
    assert!(walk.contains("0 errors, 0 warnings\n```"));
}
