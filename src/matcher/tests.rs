use super::*;

fn search(pattern: &str) -> Result<Matcher> {
    Matcher::new(pattern, "", Extent::Anywhere)
}

/// Each case is a pattern, a text in which PCRE finds it, and one in which it does not.
#[track_caller]
fn assert_tells_apart(cases: &[(&str, &str, &str)]) {
    for (pattern, matching, other) in cases {
        // An empty look-ahead takes the same pattern to the other engine.
        for pattern in [pattern.to_string(), format!("(?=){pattern}")] {
            let matcher = search(&pattern).unwrap_or_else(|error| panic!("{pattern}: {error}"));
            let found = [matching, other].map(|text| matcher.is_match(text).unwrap());
            assert_eq!(found, [true, false], "{pattern}");
        }
    }
}

#[test]
fn shorthands_mean_what_they_do_in_pcre() {
    assert_tells_apart(&[
        (r"\s", " ", "\u{a0}"),
        (r"^[ \r\n\t\S]+$", "a\u{a0}b", "a\x0Cb"),
        (r"\d", "7", "٧"),
        (r"\w", "e", "é"),
        (r"\h", "\u{a0}", "b"),
        (r"[\H]", "g", "\t"),
        (r"\v", "\n", " "),
        (r"^a\Rb", "a\r\nb", "a\n\nb"),
        (r"\N", "a", "\n"),
        (r"caf\b", "café", "cafe"),
        (r"caf\B", "cafe", "café"),
        (r"\p{Alpha}", "e", "é"),
        (r"[\P{Punct}]", "a", "$"),
        (r"\p{^Lu}", "é", "É"),
        (r"\pL", "é", "1"),
        (r"^\e\cA\x7\011\u00e9[\b]$", "\x1B\x01\x07\té\x08", "e"),
        (r"\Qa.b\E\d", "a.b1", "axb1"),
        (r"\<a\>", "<a>", "a"),
    ]);
}

#[test]
fn a_possessive_quantifier_gives_nothing_back() {
    assert_tells_apart(&[
        ("^[ab]*+[bc]", "abc", "ab"),
        ("^a++.", "aab", "aa"),
        ("^a?+a", "aa", "a"),
        ("^a{1,2}+a", "aaa", "aa"),
    ]);
}

#[test]
fn brackets_and_braces_hold_no_operators_of_rust() {
    assert_tells_apart(&[
        ("[+--]", ",", "a"),
        ("[a~~b]", "~", "c"),
        ("[[a]", "[", "b"),
        ("[]a]", "]", "b"),
        (r"[\w-.]", "-", ","),
        ("[[:digit:]x]", "1", ":"),
        ("a{b}", "a{b}", "ab"),
        (r"\b{start}", "a{start}", "a"),
    ]);
}

#[test]
fn groups_take_each_spelling() {
    assert_tells_apart(&[
        (r"(?'x'[ab])\k{x}", "aa", "ab"),
        (r"(?P<x>[ab])(?P=x)", "aa", "ab"),
        (r"([ab])\g{1}\g1\1", "aaaa", "aaab"),
        ("a(?#[)b", "ab", "a[b"),
        ("(?x) a [ ] b # [note", "a b", "ab"),
        ("a(?i:b)", "aB", "AB"),
    ]);
}

#[test]
fn anchors_allow_for_a_final_newline() {
    assert_tells_apart(&[
        ("^a$", "a\n", "a\n\n"),
        (r"a\Z", "a\n", "a\nb"),
        (r"a\z", "a", "a\n"),
        ("(?m)^$", "a\n\n", "a\n"),
    ]);
    assert!(!Matcher::whole("^a$").unwrap().is_match("a\n").unwrap());
    let long = "a\n".repeat(2_000_000);
    assert!(Matcher::whole(r"^[\s\S]+$").unwrap().is_match(&long).unwrap());
}

#[test]
fn what_cannot_be_translated_is_refused() {
    let patterns = [
        r"\X",
        r"a\Kb",
        r"\G",
        r"\i\c*",
        r"\p{InGreek}",
        "[a-z&&[^b]]",
        "[a-z-[aeiou]]",
        "a{,2}",
        "(?R)",
        "(?|a)",
        "(?U)a+",
        "(*FAIL)",
        "(a)?(?(1)b)",
        "(?x: a)",
    ];
    for pattern in patterns {
        assert!(matches!(search(pattern), Err(MatchError::Unsupported(_))), "{pattern}");
    }
    for pattern in ["(a", "a)(b", "[a", "[b-a]", "a\\"] {
        assert!(matches!(Matcher::whole(pattern), Err(MatchError::Invalid(_))), "{pattern}");
    }
}

#[test]
fn backtracking_is_bounded() {
    let costly = search(r"^(?:(?=a)(a|aa)+)+\1b").unwrap();
    assert!(matches!(costly.is_match(&"a".repeat(80)), Err(MatchError::TooCostly)));
}

#[test]
fn replacing_reads_groups_and_empty_matches() {
    let replace = |pattern, text, with| search(pattern).unwrap().replace_all(text, with).unwrap();
    assert_eq!(replace("(?<x>a)", "a", "$1st ${x} $$1 $US"), "ast a $1 $US");
    assert_eq!(replace("b*", "ébc", "-"), "-é--c-");
    assert_eq!(replace("a$", "a\n", "b"), "b\n");
}

/// The regex crate reads to the end of this text for each match, which takes it hours.
#[test]
fn replacing_reads_a_long_text_once() {
    let text = "a".repeat(1_000_000);
    assert_eq!(search(".*z|a").unwrap().replace_all(&text, "").unwrap(), "");
}

#[test]
fn replacing_finds_the_matches_and_groups_that_the_regex_crate_does() {
    let patterns = [
        "(a+)(b)?",
        "a|ab",
        "(a|ab)(c|bc)",
        "(a*)*b",
        "(?:a|(b))+?c",
        "^a|b$",
        ".*c|é",
        "[^a]{2}",
        r"\bab",
    ];
    let letters = ["a", "b", "c", "é", " "];
    for pattern in patterns {
        let ours = search(pattern).unwrap();
        let theirs = regex::Regex::new(&pattern.replace(r"\b", r"(?-u:\b)")).unwrap();
        for number in 0..letters.len().pow(5) {
            let text: String = (0..5)
                .map(|place| letters[number / letters.len().pow(place) % letters.len()])
                .collect();
            let expected = theirs.replace_all(&text, "<$0|$1|$2>");
            assert_eq!(
                ours.replace_all(&text, "<$0|$1|$2>").unwrap(),
                expected,
                "{pattern} on {text}"
            );
        }
    }
}
