//! Damaged dumps must be refused, or load into a heap that every collector can work on.

use fastrand::Rng;
use heapglass_dump::{CollectorType, Cut, Dump, GcType};

use crate::{collect, gzip, random};

fn damage(rng: &mut Rng, file: &mut Vec<u8>) {
    let (at, from) = (rng.usize(..file.len() - 8), rng.usize(..file.len() - 8));
    match rng.u8(0..12) {
        0 => file[at..at + 4].fill(0xFF),
        1 => file[at..at + 4].fill(0),
        2 => file.copy_within(from..from + 8, at),
        3 => file.insert(at, rng.u8(..)),
        4 => _ = file.remove(at),
        5..8 => file[at] ^= 1 << rng.u8(0..8),
        // Likely the end of an id, which then names another object or class.
        _ => {
            let byte = file[at..].iter_mut().find(|byte| **byte > 8);
            byte.into_iter()
                .for_each(|byte| *byte = rng.u8(..) & if rng.bool() { 0xF0 } else { 0x1F });
        }
    }
}

#[test]
fn no_damage_causes_a_panic_or_a_dangling_reference() {
    let rounds = std::env::var("HEAPGLASS_FUZZ_ROUNDS").map_or(4000, |it| it.parse().unwrap());
    let (mut loaded, mut refused) = (0, 0);
    for seed in 0..rounds {
        let rng = &mut Rng::with_seed(seed);
        let (mut file, _) = random::dump(rng, 30, b"AAAAAZZI");
        (0..rng.u8(1..4)).for_each(|_| damage(rng, &mut file));
        if seed % 16 == 0 {
            file = gzip(&file, 500);
            (0..rng.u8(0..2)).for_each(|_| damage(rng, &mut file));
        }
        let collector = rng.choice(Vec::from_iter(CollectorType::named())).unwrap();
        println!("seed {seed}");
        let Ok(mut dump) = Dump::load_at_most(8 << 20, &file, collector) else {
            refused += 1;
            continue;
        };
        loaded += 1;
        let ids: Vec<_> = dump.present_ids().collect();
        for _ in 0..3 {
            _ = dump.cut(Cut::Object { object: *rng.choice(&ids).unwrap() });
            collect(&mut dump, rng.choice(GcType::ALL).unwrap(), rng.bool());
        }
        ids.iter().for_each(|&id| assert_eq!(dump.object(id, 4).unwrap().row.id, id));
        let in_classes: u32 =
            dump.histogram(None, usize::MAX).items.iter().map(|it| it.objects).sum();
        assert_eq!(in_classes, dump.summary().heaps.values().map(|it| it.objects).sum());
    }
    assert!(loaded > rounds / 10 && refused > rounds / 10, "{loaded} loaded, {refused} refused");
}
