use heapglass_formats::hprof;
use serde::Serialize;

/// Why a dump or a request is refused, in English and Simplified Chinese. Never markup.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Problem {
    pub en: String,
    pub zh: String,
}

macro_rules! problem {
    ($en:literal, $zh:literal $(,)?) => {
        $crate::Problem { en: format!($en), zh: format!($zh) }
    };
}

impl From<hprof::Error> for Problem {
    fn from(error: hprof::Error) -> Self {
        let [en, zh] = error.message();
        Self { en, zh }
    }
}

impl Problem {
    pub(crate) fn too_large(most_bytes: u32) -> Self {
        let most = most_bytes >> 20;
        problem!(
            "The dump is too large: its objects take more than {most} MiB, the most that a heap can hold here.",
            "转储太大：其中的对象超过了 {most} MiB，这是这里的堆所能容纳的上限。"
        )
    }
}
