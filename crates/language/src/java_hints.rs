//! What to write in place of the Java, and C++, that the language does not have.

use heapglass_text::Text;

use crate::Problem;
use crate::cursor::quoted;
use crate::lexer::Token;

/// For a statement that could not be read. `None` if the parser's own error says more.
pub(crate) fn hint_for(tokens: &[Token]) -> Option<Problem> {
    let position = |words: &[&str]| tokens.iter().position(|it| words.contains(&&*it.text));
    let opens_block = tokens.last()?.text == "{";
    let (at, hint) = match &*tokens[0].text {
        "delete" | "free" | "del" => {
            let name = tokens[1..].iter().find(|it| it.is_word()).map_or("A", |it| &it.text);
            let drop = quoted(&format!("drop {name}"));
            (
                0,
                text!(
                    "Only the collector frees objects. Write {drop}, set the fields that hold it to `null`, and then run `gc`.",
                    "只有回收器才能释放对象。请写 {drop}，把持有它的字段设为 `null`，再执行 `gc`。"
                ),
            )
        }
        "for" | "while" | "do" => (
            0,
            text!(
                "The only loop is `repeat 100 {{ … }}`, which has no counter.",
                "循环只有 `repeat 100 {{ … }}` 这一种写法，而且没有循环变量。"
            ),
        ),
        "if" | "else" | "assert" | "try" | "catch" => (
            0,
            text!(
                "A scenario has no branches. To check something, write `expect live A`, `expect freed A` or `expect oom`.",
                "场景里没有分支。要检查结果，请写 `expect live A`、`expect freed A` 或 `expect oom`。"
            ),
        ),
        "synchronized" => (
            0,
            text!(
                "Write `lock A` before the statements, and `unlock A` after them.",
                "请在这些语句之前写 `lock A`，之后写 `unlock A`。"
            ),
        ),
        "import" | "package" | "return" => (0, only_statements()),
        _ if opens_block && position(&["void", "public", "fun"]).is_some() => {
            (0, only_statements())
        }
        "class" if opens_block => (
            tokens.len() - 1,
            text!(
                "A class is one line that names its reference fields, such as `class Pair first second`.",
                "类只需一行，列出它的引用字段即可，例如 `class Pair first second`。"
            ),
        ),
        _ if position(&["println", "print", "Log"]).is_some() => (
            0,
            text!(
                "Nothing is printed here. To check something, write `expect live A` or `expect cleared W`.",
                "这里不能打印输出。要检查结果，请写 `expect live A` 或 `expect cleared W`。"
            ),
        ),
        _ => return hint_for_value(tokens),
    };
    Some(tokens[at].span.wrong(hint))
}

fn only_statements() -> Text {
    text!(
        "Leave this out: a scenario is only the statements, with no class or method around them.",
        "请去掉这部分：场景只需要语句本身，外面不用套类或方法。"
    )
}

fn hint_for_value(tokens: &[Token]) -> Option<Problem> {
    let is_store = tokens.get(1).is_some_and(|it| it.text == "." || it.text == "[");
    tokens.windows(3).find_map(|window| {
        let hint = match [0, 1, 2].map(|at| &*window[at].text) {
            [_, "=" | "(", "\"" | "“"] => text!(
                "Strings have only a length here: write `new s : String[5]`.",
                "这里的字符串只有长度，请写 `new s : String[5]`。"
            ),
            [_, "=", value] if is_store && value.starts_with(char::is_numeric) => text!(
                "Fields hold only references. To make room for numbers, add bytes to the class, as in `class Point +8`.",
                "字段只能存放引用。要给数值留出空间，请给类加上字节数，例如 `class Point +8`。"
            ),
            [".", method, "("] if !["get", "getRuntime", "gc", "sleep"].contains(&method) => text!(
                "The only methods are `w.get()`, `System.gc()`, `System.runFinalization()`, `Runtime.getRuntime().gc()` and `Thread.sleep(100)`.",
                "可以调用的方法只有 `w.get()`、`System.gc()`、`System.runFinalization()`、`Runtime.getRuntime().gc()` 和 `Thread.sleep(100)`。"
            ),
            _ => return None,
        };
        Some(window[if window[0].text == "." { 1 } else { 2 }].span.wrong(hint))
    })
}
