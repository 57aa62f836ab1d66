//! Informers (§3.4): publish and subscribe, across threads.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::fmt;
use std::rc::{self, Rc};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

/// Publishes messages to closures, each of which runs in the thread that subscribed it.
///
/// The publishing thread's closures run before [`notify`](Self::notify) returns. Another thread's
/// run when it calls [`deliver`], as a search does at every node. Clones share their subscribers.
///
/// ```
/// use std::{cell::Cell, rc::Rc};
///
/// let informer = microcp::kernel::Informer::new();
/// let heard = Rc::new(Cell::new(0));
/// let _subscription = informer.whenever({
///     let heard = heard.clone();
///     move |n| heard.set(n)
/// });
/// std::thread::scope(|scope| drop(scope.spawn(|| informer.notify(7))));
/// microcp::kernel::deliver();
/// assert_eq!(heard.get(), 7);
/// ```
pub struct Informer<T>(Arc<Subscribers<T>>);

struct Subscribers<T> {
    any: AtomicBool,
    inboxes: Mutex<Vec<Weak<Inbox<T>>>>,
}

struct Inbox<T> {
    messages: Mutex<VecDeque<T>>,
    once: bool,
    /// Tells the subscribing thread that it has mail.
    bell: Arc<AtomicBool>,
}

type Reader = RefCell<dyn FnMut()>;

/// Keeps a closure subscribed. Drop it to unsubscribe.
#[must_use = "dropping a subscription ends it"]
pub struct Subscription {
    _reader: Rc<Reader>,
}

thread_local! {
    static BELL: Arc<AtomicBool> = Arc::default();
    static READERS: RefCell<Vec<rc::Weak<Reader>>> = const { RefCell::new(Vec::new()) };
}

/// Runs the closures that this thread subscribed, on the messages that wait for them.
#[inline]
pub fn deliver() {
    if BELL.with(|bell| bell.load(Ordering::Relaxed)) {
        read_inboxes();
    }
}

#[cold]
fn read_inboxes() {
    while BELL.with(|bell| bell.swap(false, Ordering::Acquire)) {
        // By index, since a closure may subscribe another.
        for index in 0.. {
            let Some(reader) =
                READERS.with_borrow(|readers| readers.get(index).map(rc::Weak::upgrade))
            else {
                break;
            };
            // A reader that is busy further up the stack empties its inbox when it gets back there.
            if let Some(Ok(mut read)) = reader.as_deref().map(RefCell::try_borrow_mut) {
                read();
            }
        }
    }
}

/// No user code runs under these locks, so a panic cannot leave the data half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<T: Clone + 'static> Informer<T> {
    /// Makes an informer with no subscriber.
    pub fn new() -> Self {
        Informer(Arc::new(Subscribers { any: AtomicBool::new(false), inboxes: Mutex::default() }))
    }

    /// Subscribes a closure to the next message only.
    pub fn once(&self, closure: impl FnOnce(T) + 'static) -> Subscription {
        let mut closure = Some(closure);
        self.subscribe(true, move |message| closure.take().map_or((), |closure| closure(message)))
    }

    /// Subscribes a closure to every message.
    pub fn whenever(&self, closure: impl FnMut(T) + 'static) -> Subscription {
        self.subscribe(false, closure)
    }

    /// Publishes a message.
    pub fn notify(&self, message: T) {
        let mut inboxes = lock(&self.0.inboxes);
        inboxes.retain(|inbox| {
            inbox.upgrade().is_some_and(|inbox| {
                lock(&inbox.messages).push_back(message.clone());
                inbox.bell.store(true, Ordering::Release);
                !inbox.once
            })
        });
        self.0.any.store(!inboxes.is_empty(), Ordering::Relaxed);
        drop(inboxes);
        deliver();
    }

    /// Publishes a message that is made only if someone listens.
    #[inline]
    pub fn notify_with(&self, message: impl FnOnce() -> T) {
        if self.0.any.load(Ordering::Relaxed) {
            self.notify(message());
        }
    }

    fn subscribe(&self, once: bool, mut closure: impl FnMut(T) + 'static) -> Subscription {
        let inbox =
            Arc::new(Inbox { messages: Mutex::default(), once, bell: BELL.with(Arc::clone) });
        let mut inboxes = lock(&self.0.inboxes);
        inboxes.push(Arc::downgrade(&inbox));
        self.0.any.store(true, Ordering::Relaxed);
        let reader: Rc<Reader> = Rc::new(RefCell::new(move || {
            std::iter::from_fn(|| lock(&inbox.messages).pop_front()).for_each(&mut closure);
        }));
        READERS.with_borrow_mut(|readers| {
            match readers.iter_mut().find(|old| old.strong_count() == 0) {
                Some(free) => *free = Rc::downgrade(&reader),
                None => readers.push(Rc::downgrade(&reader)),
            }
        });
        Subscription { _reader: reader }
    }
}

impl<T> Clone for Informer<T> {
    fn clone(&self) -> Self {
        Informer(self.0.clone())
    }
}

impl<T: Clone + 'static> Default for Informer<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> fmt::Debug for Informer<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Informer").finish_non_exhaustive()
    }
}

impl fmt::Debug for Subscription {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Subscription").finish_non_exhaustive()
    }
}
