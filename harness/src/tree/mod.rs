//! A search tree of any size, as a picture of bounded size.
//!
//! `growth` hears the solver's nodes and folds subtrees as it goes. Then `layout` places what is left,
//! and `page` draws it.

mod growth;
mod layout;
mod page;
mod subtree;

use std::cell::RefCell;
use std::fs::{self, File};
use std::path::PathBuf;
use std::rc::Rc;

use anyhow::{Context, Result, ensure};
use microcp::kernel::Subscription;
use microcp::model::{Names, Var};
use microcp::search::Solver;

use crate::files::{has_extension, unwritable};
use crate::results::{Row, Status};
use growth::Growth;

pub struct Picture {
    path: PathBuf,
    growth: Rc<RefCell<Growth>>,
    names: Names,
    decisions: Vec<Var>,
    _subscription: Option<Subscription>,
}

impl Picture {
    /// Refuses now what would otherwise fail after a long search.
    pub fn new(path: PathBuf, row: &Row) -> Result<Self> {
        ensure!(row.engine.is_empty(), "--tree cannot draw the {} engine's search", row.engine);
        ensure!(row.threads.unwrap_or(1) == 1, "--tree draws a search on one thread only");
        let is_page = has_extension(&path, &["html", "htm"]);
        ensure!(is_page, "--tree writes a page, and {} does not end in .html", path.display());
        File::options().append(true).create(true).open(&path).with_context(|| unwritable(&path))?;
        let (growth, names, decisions, _subscription) = Default::default();
        Ok(Self { path, growth, names, decisions, _subscription })
    }

    pub fn watch(&mut self, solver: &Solver, decisions: &[Var]) {
        let (growth, visited) = (self.growth.clone(), &solver.informers().visited);
        self._subscription = Some(visited.whenever(move |node| growth.borrow_mut().visit(node)));
        (self.names, self.decisions) = (solver.names().clone(), decisions.to_vec());
    }

    pub fn write(self, row: &Row) -> Result<()> {
        let name = |var: Var| match self.decisions.iter().position(|&other| other == var) {
            Some(place) if self.names.variable(var).is_none() => format!("x[{place}]"),
            _ => self.names.label(var).to_string(),
        };
        let cut = if row.status == Status::Timeout { ", until it was stopped" } else { "" };
        let page = page::draw(&(row.problem() + cut), &self.growth.take().finish(), &name);
        fs::write(&self.path, page).with_context(|| unwritable(&self.path))
    }
}
