//! The scenario files, mutated at random. No text may cause a panic, or an error that points
//! outside it.

use heapglass_language::{Problem, source_lines};

use crate::*;

const STEPS: usize = 400;
const ODD_WORDS: &str = "{ } [ ] ( ) . = : + - # ; 0 1 -1 7 4.4 14 1e9 0x10 2147483647 2147483648 \
    4294967295 4294967296 18446744073709551615 18446744073709551616 1g 4g 0k 600s 0ms null this get \
    Node Main Object Class String byte ClassLoader image non-moving finalizable schedule repeat race \
    \u{0} \u{1b}[31m \u{feff} \u{200b} \u{3000} \u{2028} \u{85} \r ＝ 。 ｛ 堆 İ ß ǅ 🦀 e\u{301} ٣ \
    -Xmx1k -Xms0 -Xmx1g -XX:HeapMinFree=0 -XX:HeapMaxFree=1 -XX:HeapTargetUtilization=NaN \
    -XX:HeapGrowthLimit=1k -XX:ConcGCThreads=99 -XX:LargeObjectThreshold=0 -Xgc: -XX:NonMovingSpaceCapacity=1k \
    [dalvik.vm.heapsize]: [1m] dalvik.vm.heapminfree=";

fn mutant(seed: u64, corpus: &[Vec<String>], words: &[&str]) -> String {
    let random = &mut fastrand::Rng::with_seed(seed);
    let mut text = corpus[random.usize(..corpus.len())].clone();
    for _ in 0..random.u32(1..4) {
        let (at, other) = (random.usize(..text.len()), &corpus[random.usize(..corpus.len())]);
        let mut tokens: Vec<_> = text[at].split_inclusive([' ', '[', '=', '(', '.']).collect();
        let (cut, word) = (random.usize(..=tokens.len()), words[random.usize(..words.len())]);
        let spaced = format!("{word} ");
        match random.u32(..8) {
            0 => text.insert(at, other[random.usize(..other.len())].clone()),
            1 => text.swap(at, cut % corpus.iter().map(Vec::len).min().unwrap()),
            2 => text[at] = tokens[..cut].concat(),
            3 => text[at] = text[at].chars().filter(|_| random.u32(..10) > 0).collect(),
            4 => text.insert(0, format!("flags {word}")),
            change => {
                let removed = cut..(cut + usize::from(change > 5)).min(tokens.len());
                tokens.splice(removed, [if random.bool() { word } else { &spaced }]);
                text[at] = tokens.concat();
            }
        }
    }
    text.join("\n")
}

fn assert_points_into(source: &str, Problem { span, message, .. }: &Problem) {
    let line = source_lines(source).nth(span.line as usize - 1).unwrap_or_default();
    assert!(span.column + span.length <= line.chars().count() as u32 + 2, "{span:?}");
    assert!(!message.en.is_empty() && !message.zh.is_empty());
    assert!(!message.en.contains(char::is_control), "{message:?}");
}

#[test]
fn no_text_causes_a_panic() {
    let code = |source: &str| {
        source.lines().filter(|it| !it.starts_with('#')).map(String::from).collect::<Vec<_>>()
    };
    let corpus: Vec<_> = scenario_files::sources().into_iter().map(|it| code(it.1)).collect();
    let known = corpus.iter().flatten().flat_map(|line| line.split('#').next().unwrap().split(' '));
    let mut words: Vec<_> = known.chain(ODD_WORDS.split(' ')).collect();
    words.sort_unstable();
    words.dedup();
    words.extend(ODD_WORDS.split(' '));

    in_parallel(soak_size().unwrap_or(20_000), |seed| {
        let source = mutant(seed, &corpus, &words);
        let outcome =
            std::panic::catch_unwind(|| match Run::start(&source, &RunOptions::default()) {
                Err(problem) => assert_points_into(&source, &problem),
                Ok(mut run) => {
                    _ = (0..STEPS).all(|_| run.advance());
                    _ = (view::frame(&run), report::state(&run));
                    run.problems().iter().for_each(|problem| assert_points_into(&source, problem));
                }
            });
        assert!(outcome.is_ok(), "seed {seed}:\n{source}");
    });
}
