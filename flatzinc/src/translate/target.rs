//! The model under construction.

use microcp::model::{Constraint, Expr, Model, Var};

use super::call::Int;

#[derive(Default)]
pub struct Target<'a> {
    pub model: Model,
    /// The program's constraint that is being translated.
    pub source: u32,
    /// Its name, if it has one.
    pub title: Option<&'a str>,
    /// The source of each of the model's constraints, for the line in an error.
    pub sources: Vec<u32>,
}

impl Target<'_> {
    pub fn add(&mut self, constraint: impl Into<Constraint>) {
        match self.title {
            Some(title) => self.model.add_named(title, constraint),
            None => self.model.add(constraint),
        }
        self.sources.push(self.source);
    }

    /// A variable that the program lacks. Its variables must determine it, or solutions would repeat.
    pub fn helper(&mut self, min: i64, max: i64) -> Var {
        let var = self.model.int_var(min..=max);
        self.model.hide(var);
        var
    }

    /// Turns an index into an array of `len` that starts at `first` into one that counts from 0.
    pub fn index(&mut self, x: Int, first: i64, len: usize) -> Expr {
        if first <= x.min && x.max < first + len as i64 {
            return Expr::from(x) - first;
        }
        // Shifted as it stands, it might leave the range of values.
        let index = self.helper(0, len as i64 - 1);
        self.add((index + first).eq(x));
        index.into()
    }

    pub fn indices(&mut self, x: &[Int], first: i64, len: usize) -> Vec<Expr> {
        x.iter().map(|&x| self.index(x, first, len)).collect()
    }
}
