//! Flattening a group keeps what each member flattens to inside it.

use super::{Body, Cause, Flattener};
use crate::groups::BergeTree;
use crate::model::groups::Group;
use crate::model::variables::underlying;

impl Flattener {
    pub(super) fn group(&mut self, group: &mut Group) -> Result<(), Cause> {
        let outside = self.output.len();
        for member in &mut group.members {
            for body in member.iter_mut() {
                self.constraint(body).map_err(|(_, cause)| cause)?;
            }
            member.extend(self.output.drain(outside..));
        }
        if group.is_berge {
            let tree = BergeTree::new(group.members.iter().map(|member| {
                let vars = member.iter().flat_map(Body::variables);
                vars.filter_map(|var| self.domain_behind(var))
            }));
            group.tree = Some(tree.map_err(|cycle| Cause::Invalid(cycle.to_string()))?);
        }
        Ok(())
    }

    /// The variable that `var` is, or is a view of, unless that is fixed.
    fn domain_behind(&self, var: u32) -> Option<u32> {
        let var = underlying(&self.variables, var);
        let variable = &self.variables[var as usize];
        (variable.min < variable.max).then_some(var)
    }
}
