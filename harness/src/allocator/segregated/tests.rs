use std::sync::Mutex;
use std::{slice, thread};

use super::*;

/// An object filled with one byte, so that any overlap with another shows.
struct Object<'a> {
    heap: &'a Segregated,
    start: *mut u8,
    layout: Layout,
    fill: u8,
}

// SAFETY: an object owns its bytes.
unsafe impl Send for Object<'_> {}

impl<'a> Object<'a> {
    fn new(heap: &'a Segregated, size: usize, align: usize, fill: u8) -> Self {
        let layout = Layout::from_size_align(size, align).unwrap();
        // SAFETY: no test asks for zero bytes.
        let start = unsafe { heap.alloc_zeroed(layout) };
        let mut object = Self { heap, start, layout, fill: 0 };
        object.check(size);
        object.fill(fill);
        object
    }

    fn fill(&mut self, fill: u8) {
        // SAFETY: the object has this many bytes.
        unsafe { self.start.write_bytes(fill, self.layout.size()) };
        self.fill = fill;
    }

    fn check(&self, length: usize) {
        assert!(!self.start.is_null());
        assert!(self.start.addr().is_multiple_of(self.layout.align()));
        // SAFETY: the object has at least `length` bytes, and they have been written.
        let bytes = unsafe { slice::from_raw_parts(self.start, length) };
        assert!(bytes == vec![self.fill; length], "{:?}", self.layout);
    }

    fn resize(&mut self, size: usize) {
        let kept = size.min(self.layout.size());
        // SAFETY: the object is live with this layout, and the size is small and not zero.
        self.start = unsafe { self.heap.realloc(self.start, self.layout, size) };
        self.layout = Layout::from_size_align(size, self.layout.align()).unwrap();
        self.check(kept);
        self.fill(self.fill.wrapping_add(1));
    }
}

impl Drop for Object<'_> {
    fn drop(&mut self) {
        self.check(self.layout.size());
        // SAFETY: the object is live with this layout.
        unsafe { self.heap.dealloc(self.start, self.layout) };
    }
}

struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1);
        (self.0 >> 33) as usize % limit
    }

    /// Mostly small, but on both sides of every boundary.
    fn size(&mut self) -> usize {
        let bits = self.below(20).min(self.below(30));
        1 + self.below(1 << bits)
    }
}

#[test]
fn threads_allocate_resize_and_free_each_others_objects() {
    let heap = Segregated::new();
    let shelves: Vec<Mutex<Option<Object>>> = (0..2000).map(|_| Mutex::default()).collect();
    let work = |mut random: Random| {
        for _ in 0..30_000 {
            let shelf = &shelves[random.below(shelves.len())];
            let taken = shelf.lock().unwrap().take();
            let object = match taken.filter(|_| random.below(2) == 0) {
                Some(mut object) => {
                    object.resize(random.size());
                    object
                }
                None => {
                    let align = 1 << random.below(16).min(random.below(16));
                    Object::new(&heap, random.size(), align, random.below(256) as u8)
                }
            };
            *shelf.lock().unwrap() = Some(object);
        }
    };
    thread::scope(|scope| {
        for seed in 1..=8 {
            scope.spawn(move || work(Random(seed)));
        }
    });
}

#[test]
fn every_alignment_is_met() {
    let heap = Segregated::new();
    for align in (0..=26).map(|bits| 1 << bits) {
        for size in [1, 24, 4097, LARGEST, LARGEST + 1] {
            let mut objects = [1, 2, 3].map(|fill| Object::new(&heap, size, align, fill));
            objects[1].resize(3 * size);
            objects[2].resize(size.div_ceil(2));
        }
    }
}

#[test]
fn classes_are_consecutive_and_waste_at_most_a_quarter() {
    let mut previous = Class::holding(1);
    assert_eq!((previous.index, previous.size), (0, GRAIN));
    for size in 2..=LARGEST {
        let class = Class::holding(size);
        if size <= previous.size {
            assert_eq!(class, previous);
        } else {
            assert_eq!(class.index, previous.index + 1);
            assert!((size..size + GRAIN.max(size / 4)).contains(&class.size));
        }
        previous = class;
    }
}

#[test]
fn objects_of_one_size_lie_together_and_are_reused() {
    let heap = Segregated::new();
    let [first, _other, second] = [48, 200, 48].map(|size| Object::new(&heap, size, 8, 7));
    assert_eq!(second.start.addr() - first.start.addr(), 48);
    let freed = first.start;
    drop(first);
    assert_eq!(Object::new(&heap, 40, 8, 9).start, freed);
}

#[test]
fn an_impossible_request_gives_null_and_keeps_the_object() {
    let heap = Segregated::new();
    for size in [64, 2 * LARGEST] {
        let object = Object::new(&heap, size, 8, 7);
        // SAFETY: the object is live with this layout, and the size is within `isize`.
        let grown = unsafe { heap.realloc(object.start, object.layout, isize::MAX as usize - 7) };
        assert!(grown.is_null());
    }
}
