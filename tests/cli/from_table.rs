//! `from-table`. The BCG trials are from Colditz et al. 1994, JAMA 271:698, and the expected numbers are metafor's.

use std::collections::HashMap;

use crate::support::*;

pub const BCG: &str = include_str!("../../docs/samples/bcg.csv");
pub const QUESTION: &str =
    "--population Adults --intervention Vaccine --comparator None --outcome Illness";
const COUNTS: &str =
    "study,events_intervention,total_intervention,events_comparator,total_comparator";

pub fn from_table(table: impl AsRef<[u8]>, flags: &str) -> Run {
    Project::new().file("t.csv", table).run(&format!("from-table t.csv {QUESTION} {flags}"))
}

pub fn rows_of(csv: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect()
}

/// Some columns of each result, after the Bundle has been seen to have no error or warning.
#[track_caller]
fn results(table: impl AsRef<[u8]>, flags: &str, columns: &str) -> Vec<String> {
    let project = Project::new().file("r.json", from_table(table, flags).exits(0).stdout);
    project.run("r.json --deny-warnings --format short").exits(0).prints("6.0.0-ballot5");
    let cells = |row: &HashMap<String, String>| {
        columns.split(' ').map(|it| row[it].as_str()).collect::<Vec<_>>().join(" ")
    };
    rows_of(&project.run("to-table r.json").exits(0).stdout).iter().map(cells).collect()
}

#[test]
fn the_bcg_trials_pool_as_in_metafor() {
    let rows =
        results(BCG, "--measure rr --model reml --digits 4", "kind estimate lower upper tau2 i2");
    assert_eq!(rows[0].trim(), "study 0.4109 0.1343 1.257");
    assert_eq!(rows[13], "synthesis 0.4894 0.3441 0.6962 0.3132 92.22");
    assert_eq!(results(BCG, "--measure rr --model mh", "estimate")[13], "0.635");
}

#[test]
fn without_a_model_nothing_is_pooled() {
    assert_eq!(results(BCG, "--measure or", "kind"), ["study"; 13]);
}

#[test]
fn any_number_of_digits_gives_a_review_without_warnings() {
    let table = format!("{COUNTS}\nA,0,15,0,15\nB,1,4000,90,100\nC,50,50,0,3\nD,7,90,8,88\n");
    for flags in
        ["rr --model dl --digits 2", "or --model mh --digits 3", "rd --model fixed --digits 15"]
    {
        assert_eq!(results(&table, &format!("--measure {flags}"), "study").len(), 5);
    }
}

#[test]
fn a_table_gives_the_same_bytes_however_it_was_saved() {
    let plain = "study,mean_intervention,sd_intervention,total_intervention,mean_comparator,sd_comparator,total_comparator\n\
        Müller,-1.250,0.5,1200,2,1.75,30\nB,3,1,20,4,2,21\n";
    let german = "Table 2: Days\n\nStudy;Mean 1;SD 1;Total 1;Mean 2;SD 2;Total 2\n\
        Müller;−1,250;0,5;1.200;2;1,75;30\n;;;;;;\n B ;3;1;20;4;2;21\nTotal;;;1.220;;;51\n\nSource: ours\n";
    let of_meta = "studlab\tmean.e\tsd.e\tn.e\tmean.c\tsd.c\tn.c\rMüller\t-1.250\t.5\t1 200\t2\t1.75\t30\rB\t3\t1\t20\t4\t2\t21";
    let of_metafor = "\"\",slab,m1i,sd1i,n1i,m2i,sd2i,n2i\n1,Müller,-1.250,0.5,\"1,200\",2,1.75,30\n2,B,3,1,20,4,2,21\n";
    let legacy = encoding_rs::WINDOWS_1252.encode(plain).0.into_owned();
    let expected = from_table(plain, "--measure md --model dl").exits(0).says_nothing().stdout;
    for table in [german.into(), of_meta.into(), of_metafor.into(), powershell(german), legacy] {
        assert_eq!(from_table(table, "--measure md --model dl").exits(0).stdout, expected);
    }
}

#[test]
fn a_number_with_two_readings_is_refused_until_the_mark_is_named() {
    let table = "study;estimate;lower;upper\nA;1,500;1,125;2,000\n";
    from_table(table, "--measure hr")
        .exits(1)
        .says("can mean 1500 or 1.500")
        .says("--decimal-mark");
    assert_eq!(
        results(table, "--measure hr --decimal-mark comma", "estimate upper"),
        ["1.500 2.000"]
    );
}

#[test]
fn every_faulty_cell_is_reported_at_once_and_nothing_is_written() {
    let table =
        format!("{COUNTS}\nA,30,20,1,20\nB,1,20,,20\nC,1,twenty,1.5,20\nSmith, Jones,1,20,1,20\n");
    let run =
        from_table(table, "--measure rr").exits(1).says("30 events among only 20").says("cell B2");
    let run =
        run.says("events_comparator is missing").says("cell D3").says("\"twenty\" is not a number");
    assert_eq!(run.says("cell D4").says("this row has 6 cells").says("has 5 errors").stdout, "");
}

#[test]
fn a_reported_effect_is_held_against_the_counts() {
    let table = |estimate| format!("{COUNTS},estimate\nA,40,100,20,100,{estimate}\n");
    from_table(table("2.0"), "--measure rr").exits(0).says_nothing();
    from_table(table("2.67"), "--measure rr").exits(1).says("reports 2.67, but its arms give 2.00");
}

#[test]
fn what_the_evidence_checks_would_find_is_shown_on_the_cell() {
    let table = "study,estimate,lower,upper,pmid\nA,1.18,0.90,154,PMID: 12\nB,1,0.5,2,0\n";
    from_table(table, "--measure or").exits(1).says("cell B2").says("cell E3").says("has 1 error,");
}

#[test]
fn an_unknown_heading_can_be_named() {
    let table = COUNTS.replace("total_comparator", "Placebo") + "\nA,1,10,2,12\n";
    from_table(&table, "--measure rr").exits(1).says("no column total_comparator").says("--column");
    let flags = "--measure rr --column total_comparator=placebo";
    assert_eq!(results(&table, flags, "total_comparator"), ["12"]);
}

#[test]
fn revmans_rows_for_outcomes_and_subgroups_are_no_studies() {
    let table = "Comparison Number,Outcome Number,Subgroup Number,Name,Data Type,Events 1,Total 1,Events 2,Total 2\n\
        1,0,0,Aspirin,,0,0,0,0\n1,1,0,Death,DIC,3,30,7,30\n1,1,1,Women,,3,30,7,30\n1,1,1,A,,1,10,3,10\n1,1,1,B,,2,20,4,20\n\
        1,2,0,Stroke,DIC,5,50,6,50\n1,2,0,A,,5,50,6,50\n";
    assert_eq!(results(table, "--measure rr", "outcome study"), ["Death A", "Death B", "Stroke A"]);
}

#[test]
fn a_certainty_gives_a_summary_of_findings() {
    let flags = "--measure rr --model dl --certainty low --rated-down inconsistency=2";
    assert_eq!(
        results(BCG, flags, "certainty rated_down events_comparator")[13],
        "low inconsistency=2 1510"
    );
    from_table(BCG, flags).prints("StructureDefinition/summary-of-findings");
    from_table(BCG, &flags.replace("low", "high")).exits(2).says("is at most low");
}

#[test]
fn a_folder_gets_a_file_for_each_resource_and_loses_no_edit() {
    let project = Project::new().file("t.csv", BCG);
    let command = format!("from-table t.csv {QUESTION} --measure rr --model fixed --output out/");
    project.run(&command).exits(0).says("Wrote 85 files");
    project.run("out --check-references --deny-warnings").exits(0).prints("Checked 85 resources");
    project.run(&command).exits(0);
    let project = project.file("out/Evidence-illness-synthesis.json", "edited");
    project.run(&command).exits(2).says("--force");
    assert_eq!(project.read("out/Evidence-illness-synthesis.json"), "edited");
}

#[test]
fn nothing_is_invented_for_a_question_that_is_not_answered() {
    let run = Project::new().file("t.csv", BCG).run("from-table t.csv --measure rr").exits(1);
    run.says("(--population)").says("(--intervention)").says("(--comparator)").says("(--outcome)");
}

#[test]
fn what_would_be_misread_is_refused() {
    let refuses =
        |table: String, cause: &str| from_table(table, "--measure rr").exits(1).says(cause);
    refuses(
        format!("{COUNTS}\nA,1,10,2,10\nB,3,20,4,20\nAll,4,30,6,30\n"),
        "the sum of those above",
    );
    refuses(
        COUNTS.replacen("events", "% events", 1) + "\nA,20,50,2,10\n",
        "no column events_intervention",
    );
    refuses(
        format!("{COUNTS},note\nA,1,9,2,9,\"5 inch\nB,1,9,2,9,7\"\n"),
        "takes in the rows below",
    );
}

#[test]
fn headings_that_differ_only_in_case_can_be_named() {
    let table = "study,n,N,events_comparator,total_comparator\nA,1,10,2,12\n";
    let flags = "--measure rr --column events_intervention=n --column total_intervention=N";
    assert_eq!(results(table, flags, "events_intervention total_intervention"), ["1 10"]);
}
