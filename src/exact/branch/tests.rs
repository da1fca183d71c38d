//! Each method on its own against brute force. `audit` does the same on larger graphs, against HiGHS.

use super::{Verdict, messages, tables};
use crate::exact::region::Region;
use crate::layering::brute_force::{all, random_task};
use crate::layering::{Frame, Instance, Metrics, Task, UNLIMITED};

/// Tries regions that a layering only just fits, and the same with one limit lowered or lifted.
fn decides_tight_regions(decide: impl Fn(&Instance, Region) -> Option<Verdict>) {
    let mut decided = [0, 0];
    for seed in 0..400 {
        let task = Task { max_reversed: UNLIMITED, ..random_task(seed, 7) };
        let layerings: Vec<Metrics> = all(&task).collect();
        let orders: [fn(&&Metrics) -> [i64; 3]; 3] = [
            |own| [own.width, own.reversed, own.length],
            |own| [own.reversed, own.length, own.width],
            |own| [own.length, own.width, own.reversed],
        ];
        for best in orders.into_iter().filter_map(|order| layerings.iter().min_by_key(order)) {
            for choice in 0..27 {
                let limit = |value: i64, place: u32| [value, value - 1, UNLIMITED][choice / 3usize.pow(place) % 3];
                let frame = Frame { width: limit(best.width, 0), height: UNLIMITED, layers: task.max_layers };
                let region = Region { frame, reversed: limit(best.reversed, 1), length: limit(best.length, 2) };
                let fits = |own: &Metrics| {
                    own.width <= frame.width && own.reversed <= region.reversed && own.length <= region.length
                };
                let has_layering = layerings.iter().any(fits);
                let is_right = match decide(&task.instance.merged(), region) {
                    None => continue,
                    Some(Verdict::Found(layering)) => task.check(&layering).is_some_and(|found| fits(&found)),
                    Some(verdict) => verdict == Verdict::Empty && !has_layering,
                };
                assert!(is_right, "seed {seed}: {region:?} in {task:?}");
                decided[usize::from(has_layering)] += 1;
            }
        }
    }
    assert!(decided.iter().all(|&count| count > 5000), "{decided:?}");
}

#[test]
fn message_passing_decides_tight_regions() {
    decides_tight_regions(|instance, region| {
        Some(messages::Tree::new(instance, region).search(instance, u64::MAX, &|| false).0)
    });
}

#[test]
fn tables_decide_tight_regions_whole_or_split() {
    for cells in [250, 40_000] {
        decides_tight_regions(|instance, region| Some(tables::search(instance, region, 1 << 40, cells, &|| false)?.0));
    }
}
