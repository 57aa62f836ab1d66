//! Places a tree's nodes: each subtree as near to its left sibling as their outlines allow, and each
//! parent midway above its children, after Reingold and Tilford.

/// A node, and the places of all below it.
pub struct Placed<T> {
    pub item: T,
    /// From its parent's middle to its own.
    pub offset: f64,
    pub children: Vec<Self>,
    /// The left and right ends of the subtree on each level, from its root's middle.
    pub outline: Vec<(f64, f64)>,
}

impl<T> Placed<T> {
    pub fn new(item: T, width: f64, mut children: Vec<Self>) -> Self {
        let mut below: Vec<(f64, f64)> = Vec::new();
        for child in &mut children {
            let gaps = below.iter().zip(&child.outline).map(|(old, new)| old.1 - new.0);
            child.offset = gaps.fold(0.0, f64::max);
            for (level, (left, right)) in std::mem::take(&mut child.outline).into_iter().enumerate()
            {
                match below.get_mut(level) {
                    Some(ends) => ends.1 = child.offset + right,
                    None => below.push((child.offset + left, child.offset + right)),
                }
            }
        }
        let middle = children.last().map_or(0.0, |last| last.offset / 2.0);
        children.iter_mut().for_each(|child| child.offset -= middle);
        let below = below.into_iter().map(|(left, right)| (left - middle, right - middle));
        let outline = [(-width / 2.0, width / 2.0)].into_iter().chain(below).collect();
        Self { item, offset: 0.0, children, outline }
    }
}
