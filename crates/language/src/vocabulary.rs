//! The keywords that start a statement, and the lists of options that follow them.
//!
//! The parser, the highlighter and the completions all read these.

use heapglass_gc::{GcType, RootKind};
use heapglass_heap::{Card, Scale, SpaceName};

use crate::Holder;
use crate::setup::SetupKeyword;

/// Each keyword has a few words of help, in English and in Chinese.
pub(crate) const STATEMENTS: &[(&str, [&str; 2])] = &[
    ("new", ["allocate objects", "分配对象"]),
    ("let", ["load into a local", "读入局部变量"]),
    ("drop", ["remove locals and roots", "移除局部变量或根"]),
    ("root", ["add a root of some kind", "添加某种类型的根"]),
    ("class", ["declare a class", "声明类"]),
    ("load", ["define a class in a class loader", "用类加载器加载类"]),
    ("int", ["put an integer in a local", "把整数存入局部变量"]),
    ("hash", ["take an identity hash", "获取对象的 identity hash"]),
    ("lock", ["enter an object's monitor", "给对象加锁"]),
    ("unlock", ["leave an object's monitor", "释放对象的锁"]),
    ("finalize", ["run the waiting finalizers", "执行等待中的终结器"]),
    ("intern", ["intern a string", "把字符串放入常量池"]),
    ("register-native", ["own some native memory", "登记 native 内存"]),
    ("free-native", ["give native memory back", "归还 native 内存"]),
    ("workload", ["act like an app", "模拟一个应用"]),
    ("large-heap", ["lift the growth limit", "解除堆的增长上限"]),
    ("track", ["record allocations", "记录分配"]),
    ("repeat", ["loop", "循环"]),
    ("thread", ["go on in another thread", "切换到另一个线程"]),
    ("park", ["the thread waits", "让线程等待"]),
    ("native", ["the thread enters native code", "让线程进入 native 代码"]),
    ("unpark", ["the thread runs again", "让线程恢复运行"]),
    ("fork", ["fork the zygote", "Zygote fork"]),
    ("gc", ["collect", "执行回收"]),
    ("step", ["advance the running cycle", "推进正在进行的回收"]),
    ("schedule", ["fix the timing of a race", "固定竞争的调度"]),
    ("compact", ["compact into the backup space", "同构空间压缩"]),
    ("switch", ["change collector in a running heap", "在运行中切换回收器"]),
    ("background", ["the app leaves the screen", "应用进入后台"]),
    ("foreground", ["the app comes back", "应用回到前台"]),
    ("sleep", ["let modelled time pass", "让模拟时间流逝"]),
    ("disable", ["break the collector", "关闭某个机制"]),
    ("enable", ["mend the collector", "恢复某个机制"]),
    ("expect", ["check the heap", "检查堆的状态"]),
    ("collector", ["choose the collector", "选择回收器"]),
    ("android", ["choose the version", "选择 Android 版本"]),
    ("scale", ["toy or device sizes", "教学尺寸或真机尺寸"]),
    ("barrier", ["choose the read barrier of cc", "选择 cc 的读屏障"]),
    ("flags", ["runtime flags", "运行时参数"]),
];

/// These statements come before all others.
pub(crate) const SETUP_KEYWORDS: [(&str, SetupKeyword); 6] = [
    ("collector", SetupKeyword::Collector),
    ("android", SetupKeyword::Android),
    ("scale", SetupKeyword::Scale),
    ("barrier", SetupKeyword::Barrier),
    ("large-heap", SetupKeyword::LargeHeap),
    ("flags", SetupKeyword::Flags),
];

pub(crate) const CYCLE_TYPES: [(&str, GcType); 4] = [
    ("sticky", GcType::Sticky),
    ("young", GcType::Sticky),
    ("partial", GcType::Partial),
    ("full", GcType::Full),
];
pub(crate) const PACES: [&str; 3] = ["start", "race", "finish"];
pub(crate) const CLEAR_SOFT: &str = "clear-soft";
pub(crate) const SCALES: [(&str, Scale); 2] = [("toy", Scale::Toy), ("device", Scale::Device)];
pub(crate) const ON_OR_OFF: [(&str, bool); 2] = [("on", true), ("off", false)];
pub(crate) const SPACES_FOR_NEW: [(&str, SpaceName); 2] =
    [("image", SpaceName::Image), ("non-moving", SpaceName::NonMoving)];

pub(crate) fn root_holders() -> Vec<(&'static str, Holder)> {
    let roots = RootKind::NAMES.map(|(name, kind)| (name, Holder::Root(kind)));
    [&[("static", Holder::Static), ("jni-weak", Holder::Weak)][..], &roots].concat()
}

pub(crate) fn spaces() -> [(&'static str, SpaceName); 5] {
    SpaceName::ALL.map(|it| (it.name(), it))
}

pub(crate) fn cards() -> [(&'static str, Card); 3] {
    [Card::Dirty, Card::Aged, Card::Clean].map(|it| (it.name(), it))
}

pub(crate) fn keywords() -> impl Iterator<Item = &'static str> {
    STATEMENTS.iter().map(|it| it.0)
}

pub(crate) fn is_keyword(word: &str) -> bool {
    keywords().any(|keyword| keyword.eq_ignore_ascii_case(word))
}
