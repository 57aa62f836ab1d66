//! Sends the search tree to CP-Profiler, the viewer in the MiniZinc IDE.
//!
//! This is version 3 of its protocol. A message is its length, its kind, any fixed fields, and then
//! optional ones behind their tags. Numbers take four bytes and are big-endian, but for the length.

use std::io::{self, BufWriter, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::path::Path;
use std::str::FromStr;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use microcp::kernel::Subscription;
use microcp::model::Var;
use microcp::search::{Node, NodeKind, Solver};
use rustc_hash::FxHashMap;
use serde_json::json;

use crate::command::transcript::note;
use crate::output::labels;
use crate::program::Program;

const VERSION: i32 = 3;

// The kinds of message, and the tags of optional fields.
const NODE: u8 = 0;
const DONE: u8 = 1;
const START: u8 = 2;
const RESTART: u8 = 3;
const LABEL_TAG: u8 = 0;
const INFO_TAG: u8 = 2;
const VERSION_TAG: u8 = 3;

/// How long nodes may wait in the buffer while the search goes on.
const FRAME: Duration = Duration::from_millis(100);
/// A viewer that reads nothing for this long is given up, so that it cannot hold up a time limit.
const PATIENCE: Duration = Duration::from_secs(2);

/// Whichever thread ends the run closes it.
static VIEWER: Mutex<Option<BufWriter<TcpStream>>> = Mutex::new(None);

/// The value of `--cp-profiler`.
#[derive(Clone, Copy)]
pub struct Address {
    execution: i32,
    port: u16,
}

impl FromStr for Address {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = |(execution, port): (&str, &str)| {
            let port = port.trim().parse().ok().filter(|&port| port > 0)?;
            Some(Self { execution: execution.trim().parse().ok()?, port })
        };
        text.split_once(',').and_then(parse).ok_or("expected a number and a port, as in 1,6565")
    }
}

/// Connects to the viewer on this machine, and announces a search of `file`.
pub fn connect(Address { execution, port }: Address, file: &Path) -> Result<()> {
    let stream = TcpStream::connect((Ipv4Addr::LOCALHOST, port))
        .with_context(|| format!("cannot reach a profiler on port {port}; is its window open?"))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    *VIEWER.lock().unwrap_or_else(PoisonError::into_inner) = Some(BufWriter::new(stream));
    // With restarts the viewer takes any number of roots, and it is not yet known how many will come.
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let info = json!({"name": name, "execution_id": execution, "has_restarts": true});
    Message::new(START)
        .byte(VERSION_TAG)
        .numbers([VERSION])
        .text(INFO_TAG, &info.to_string())
        .send();
    flush();
    Ok(())
}

/// Sends the nodes of `solver`'s searches, while the subscription lasts.
pub fn watch(solver: &Solver, program: &Program, vars: &[Var]) -> Subscription {
    let mut names = FxHashMap::default();
    for (var, label) in program.outputs.iter().flat_map(|output| labels(program, output)) {
        names.entry(vars[var]).or_insert(label);
    }
    let (mut path, mut next, mut pass) = (Vec::new(), 0_i32, -1);
    let mut flushed = Instant::now();
    solver.informers().visited.whenever(move |node: Node| {
        if node.depth == 0 {
            pass += 1;
            if pass > 0 {
                Message::new(RESTART)
                    .text(INFO_TAG, &json!({"restart_id": pass}).to_string())
                    .send();
            }
        }
        // A node is known by its number, its pass and its thread.
        path.truncate(node.depth);
        let (parent, branch) = match path.last() {
            Some(&parent) => ([parent, pass, 0], i32::from(node.is_right)),
            None => ([-1; 3], -1),
        };
        let (children, status) = match node.kind {
            NodeKind::Solution(_) => (0, 0),
            NodeKind::Failure => (0, 1),
            _ => (2, 2),
        };
        let message = Message::new(NODE).numbers([next, pass, 0]).numbers(parent);
        let mut message = message.numbers([branch, children]).byte(status);
        if let Some(decision) = node.decision {
            let var = decision.var();
            let name = names.get(&var).cloned().unwrap_or_else(|| format!("_{}", var.index()));
            message = message.text(LABEL_TAG, &decision.display(name).to_string());
        }
        if let NodeKind::Solution(Some(objective)) = node.kind {
            message = message.text(INFO_TAG, &json!({"objective": objective}).to_string());
        }
        message.send();
        path.push(next);
        next = next.wrapping_add(1);
        if flushed.elapsed() > FRAME {
            flush();
            flushed = Instant::now();
        }
    })
}

/// Tells the viewer, if there is one, that the search is over.
pub fn finish() {
    Message::new(DONE).send();
    flush();
    VIEWER.lock().unwrap_or_else(PoisonError::into_inner).take();
}

struct Message(Vec<u8>);

impl Message {
    fn new(kind: u8) -> Self {
        Self(vec![kind])
    }

    fn byte(mut self, byte: u8) -> Self {
        self.0.push(byte);
        self
    }

    fn numbers<const N: usize>(mut self, numbers: [i32; N]) -> Self {
        self.0.extend(numbers.into_iter().flat_map(i32::to_be_bytes));
        self
    }

    fn text(self, tag: u8, text: &str) -> Self {
        let mut message = self.byte(tag).numbers([text.len() as i32]);
        message.0.extend(text.as_bytes());
        message
    }

    /// The viewer reads the length in its machine's order, and that is this machine.
    fn send(self) {
        let length = (self.0.len() as u32).to_ne_bytes();
        write(|viewer| viewer.write_all(&length).and_then(|()| viewer.write_all(&self.0)));
    }
}

fn flush() {
    write(Write::flush);
}

/// The search matters more than its picture, so it goes on when the viewer has gone.
fn write(action: impl FnOnce(&mut BufWriter<TcpStream>) -> io::Result<()>) {
    let mut viewer = VIEWER.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(Err(error)) = viewer.as_mut().map(action) {
        // To drop the buffer whole would try the write again.
        drop(viewer.take().map(BufWriter::into_parts));
        note(format_args!("warning: the profiler has stopped listening: {error}"));
    }
}
