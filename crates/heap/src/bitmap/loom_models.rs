use std::sync::Arc;

use loom::thread::spawn;

use super::*;

const WORD: AddressRange = AddressRange { begin: Address(0), end: Address(Bitmap::WORD_SPAN) };

fn bitmap() -> Arc<Bitmap> {
    let bitmap = Bitmap::new(WORD.end, BitOrder::LeastSignificantFirst).unwrap();
    bitmap.commit(WORD);
    Arc::new(bitmap)
}

#[test]
fn one_of_three_markers_wins_an_object() {
    loom::model(|| {
        let bitmap = bitmap();
        let others = [bitmap.clone(), bitmap.clone()].map(|it| spawn(move || it.set(Address(8))));
        let mine = bitmap.set(Address(8));
        let wins = others.map(|other| other.join().unwrap()).into_iter().chain([mine]);
        assert_eq!(wins.filter(|&won| won).count(), 1);
        assert!(bitmap.test(Address(8)));
    });
}

#[test]
fn neighbours_in_one_word_lose_no_bit() {
    loom::model(|| {
        let bitmap = bitmap();
        bitmap.set(Address(0));
        let (setter, clearer) = (bitmap.clone(), bitmap.clone());
        let others =
            [spawn(move || setter.set(Address(8))), spawn(move || clearer.clear(Address(0)))];
        bitmap.set_range(Address(16).span(16));
        assert_eq!(others.map(|other| other.join().unwrap()), [true; 2]);
        assert_eq!(bitmap.word(WORD.begin), 0b1110);
    });
}

#[test]
fn buffers_lose_no_bit_and_someone_finds_each_new() {
    fn mark(bitmap: &Bitmap, objects: [u32; 2]) -> [bool; 2] {
        let mut buffer = BitmapBuffer::default();
        buffer.fill(bitmap, WORD);
        let are_new = objects.map(Address).map(buffer.setter(bitmap)).map(Option::unwrap);
        buffer.flush(bitmap);
        are_new
    }
    loom::model(|| {
        let bitmap = bitmap();
        let (buffered, direct) = (bitmap.clone(), bitmap.clone());
        let others =
            (spawn(move || mark(&buffered, [0, 8])), spawn(move || direct.set(Address(24))));
        let (mine, theirs) = (mark(&bitmap, [8, 16]), others.0.join().unwrap());
        assert!(others.1.join().unwrap() && theirs[0] && mine[1] && (mine[0] || theirs[1]));
        assert_eq!(bitmap.word(WORD.begin), 0b1111);
    });
}
