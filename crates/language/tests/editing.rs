//! What an editor asks of the language.

use heapglass_gc::CollectorType;
use heapglass_language::edit::*;
use heapglass_language::*;

fn labels(before: &str) -> Vec<&'static str> {
    completions(before).unwrap().keywords.iter().map(|it| it.label).collect()
}

fn coloured(source: &str) -> Vec<(String, TokenKind)> {
    let lines = Vec::from_iter(source.split('\n'));
    let text = |line: usize, from, to| lines[line - 1].chars().take(to).skip(from).collect();
    let mut found = highlights(source, 1..usize::MAX);
    found.sort_by_key(|it| (it.0, it.1));
    found.into_iter().map(|(line, from, to, kind)| (text(line, from, to), kind)).collect()
}

/// The parser may want more after an offered word, but never refuses the word itself.
#[test]
fn the_parser_accepts_every_word_that_is_offered() {
    let (mut waiting, mut offered) = (vec![String::new()], 0);
    waiting.extend(
        ["expect card A ", "expect space A ", "new A : ", "new A in ", "load Node ", "int x = "]
            .map(String::from),
    );
    while let Some(before) = waiting.pop() {
        for label in labels(&before).into_iter().filter(|it| !it.starts_with('-')) {
            let source = format!("{before}{label}");
            let set_up = if before.starts_with("barrier") { "collector cc" } else { "new Z" };
            let is_set_up = ["collector", "android", "scale", "large-heap", "flags", "barrier"]
                .iter()
                .any(|it| source.starts_with(it));
            let first = if is_set_up && !before.starts_with("barrier") { "" } else { set_up };
            if let Err(problem) = parse(&format!("{first}\n{source}"), Choice::default()) {
                let is_misplaced = label == "schedule";
                assert!(
                    problem.span.length == 0 || is_misplaced,
                    "{source}: {}",
                    problem.message.en
                );
            }
            offered += 1;
            if before.matches(' ').count() < 3 && !before.starts_with("new A") {
                waiting.push(format!("{source} "));
            }
        }
    }
    assert!(offered > 150, "{offered}");
}

#[test]
fn completions_follow_the_statement_at_the_caret() {
    assert_eq!(labels("new A; gc start "), ["sticky", "young", "partial", "full"]);
    assert_eq!(labels("repeat 2 { step until sc"), ["scanned"]);
    assert_eq!(labels("ＧＣ full "), ["clear-soft"]);
    assert!(labels("gc full; ").contains(&"new"));
    assert!(labels("flags -Xmx4m -XX:").contains(&"-XX:FinalizerTimeoutMs="));
    assert_eq!(completions("disable write-").unwrap().typed, "write-");
    assert_eq!(completions("A.le").unwrap().names, Some(NameKind::Field));
    for in_comment in ["new A # gc ", "/* one\ngc ", "gc // "] {
        assert!(completions(in_comment).is_none(), "{in_comment}");
    }
    // Enter would otherwise pick from the list.
    for may_end in ["gc full ", "new A", "drop A ", ""] {
        assert!(!completions(may_end).unwrap().is_offered, "{may_end}");
    }
}

#[test]
fn only_its_position_makes_a_keyword() {
    use TokenKind::*;
    let expected = [
        ("flags", Keyword),
        ("-Xmx4m", Option),
        ("/* a", Comment),
        ("gc */", Comment),
        ("gc", Keyword),
        ("full", Option),
        ("new", Field),
        ("null", Option),
        ("＃ 好", Comment),
    ];
    assert_eq!(
        coloured("flags -Xmx4m /* a\ngc */ gc full\ngc.new = null ＃ 好"),
        expected.map(|(text, kind)| (text.to_owned(), kind))
    );
}

#[test]
fn a_line_is_cut_around_new_statements() {
    let cut = |source, line, progress| match insert_after(source, line, progress, "new X") {
        Insertion::Made(edited) => Ok((edited.source, edited.last_line)),
        refusal => Err(refusal),
    };
    assert_eq!(
        cut("GC young # now\nfork", 1, LineProgress::Collecting(3)),
        Ok(("gc start young # now\nstep 3\nnew X\ngc finish\nfork".into(), 3))
    );
    assert_eq!(
        cut("step 10", 1, LineProgress::Waiting(4)),
        Ok(("step 4\nnew X\nstep 6".into(), 2))
    );
    assert_eq!(
        cut("/* {\n*/ new A\n", 2, LineProgress::Done),
        Ok(("/* {\n*/ new A\nnew X\n".into(), 3))
    );
    assert_eq!(cut("repeat 2 {\nnew A\n}", 2, LineProgress::Done), Err(Insertion::InBlock));
    assert_eq!(cut("new A /*\n*/", 1, LineProgress::Done), Err(Insertion::Indivisible));
    assert_eq!(cut("fork", 1, LineProgress::Collecting(1)), Err(Insertion::Indivisible));
    assert_eq!(cut("new A; gc", 1, LineProgress::Collecting(1)), Err(Insertion::Indivisible));
}

#[test]
fn another_collector_keeps_what_it_accepts() {
    let change = |source, name, android| {
        let CollectorChange { source, removed } =
            change_collector(source, CollectorType::from_name(name).unwrap(), android);
        assert!(parse(&source, Choice::default()).is_ok(), "{source}");
        (source, removed.join(", "))
    };
    let unchanged = |source: &str| (source.to_owned(), String::new());
    assert_eq!(
        change("# Title\nnew A", "cms", "7"),
        unchanged("# Title\ncollector cms\nandroid 7\nnew A")
    );
    assert_eq!(change("/* a\n*/ new A", "ss", "7"), unchanged("collector ss\n/* a\n*/ new A"));
    assert_eq!(
        change("collector ms /*\n*/", "cc", "14"),
        unchanged("android 14\ncollector cc /*\n*/")
    );
    assert_eq!(change("collector cms\nandroid 7\n", "cc", "7"), unchanged("collector cc\n"));
    assert_eq!(
        change("collector ms; new A", "cc", "14"),
        unchanged("collector cc\nandroid 14\nnew A")
    );
    assert_eq!(
        change("/*\ncollector ms\n*/\nnew A", "ss", "7"),
        unchanged("/*\ncollector ms\n*/\ncollector ss\nnew A")
    );
    assert_eq!(
        change("collector cc; barrier brooks; new A", "ss", "7"),
        ("collector ss\nnew A".into(), "barrier brooks".into())
    );
    assert_eq!(
        change("flags -XX:UseTLAB # why\n", "dalvik", "4.4"),
        ("collector dalvik\n# why\n".into(), "-XX:UseTLAB".into())
    );
    assert_eq!(
        change("collector cmc\nflags -Xmx4m -Xgc:generational_cmc,preverify", "mc", "7"),
        ("collector mc\nflags -Xmx4m -Xgc:preverify".into(), "-Xgc:generational_cmc".into())
    );
}

#[test]
fn a_switch_is_written_before_the_race_and_taken_back() {
    let flip = |source: &str, line| match flip_switch(source, line, "remark") {
        SwitchEdit::Made(edited) => edited.source,
        SwitchEdit::Insert(statement) => statement,
    };
    let race = "new A\ngc race full {\n}";
    assert_eq!(flip(race, 0), "new A\ndisable remark\ngc race full {\n}");
    assert_eq!(flip(&flip(race, 0), 0), race);
    assert_eq!(flip("disable remark\nnew A\ngc", 2), "enable remark");
    assert_eq!(insert_before("collector cc; new A", 1, "X").source, "collector cc\nX\nnew A");
    assert_eq!(insert_before("repeat 2 {\nnew A\n}", 2, "X").source, "X\nrepeat 2 {\nnew A\n}");
}

#[test]
fn an_outline_sees_through_comments() {
    let text = TextOutline::of(
        "/*\ngc race full {\n*/ disable remark\nexpect = A\nexpect live A # ok\ngc race full {}",
    );
    assert_eq!((text.race, text.expectations), (Some(6), vec![5]));
    assert_eq!(text.comments, [(1, 0), (2, 0), (5, 14)]);
    assert_eq!(text.switches, [(3, "remark".into(), true)]);
}
