//! Cutting a face's region down to where the Karush-Kuhn-Tucker multipliers are not negative.
//!
//! The multiplier of an active constraint is, up to a positive factor, the slope of the cost along
//! the *edge* that leaves this constraint and keeps the other active ones tight.

use num_traits::{Signed, Zero};
use pumpsynth_qe::{Constraint, Int, Row, Var};

use super::interior::RelativeInterior;
use super::walk::{Leaf, Substitution};

/// A direction in the layout of a [`Row`]: a zero, then one entry for each variable.
type Direction = Vec<Int>;

/// Cuts a leaf's region down to where leaving an active constraint does not lower the cost, and
/// tells whether any interior is left. Where more constraints are active than the face needs, an
/// edge that one of them blocks proves nothing and is passed over.
pub(super) fn impose(polyhedron: &RelativeInterior, leaf: &mut Leaf<'_>, free: &[Var]) -> bool {
    let substitutions = leaf.substitutions;
    let inequalities = &polyhedron.inequalities;
    let active = substitutions
        .iter()
        .filter_map(|substitution| substitution.active)
        .map(|position| inequalities[position].row());
    // For each inequality, whether it is tight all over the face. It is found out when needed.
    let mut is_tight: Vec<Option<bool>> = vec![None; inequalities.len()];

    for edge in edges(active, free) {
        let slope = on_face(&polyhedron.cost.slope_along(&edge), substitutions);
        let cost_rises = Constraint::new(&slope, true);
        let is_flat = cost_rises.row().entries().is_empty();
        if is_flat || !leaf.interior.admits(&cost_rises.negated()) {
            continue;
        }
        let blocks_edge = |(inequality, is_tight): (&Constraint, &mut Option<bool>)| {
            let row = inequality.row();
            Int::dot(row.entries(), &edge).is_negative()
                && *is_tight.get_or_insert_with(|| on_face(row, substitutions).entries().is_empty())
        };
        if inequalities.iter().zip(&mut is_tight).any(blocks_edge) {
            continue;
        }
        leaf.interior.push(cost_rises.clone());
        leaf.region.push(cost_rises);
        if !leaf.interior.check() {
            return false;
        }
    }
    true
}

/// A linear form, in the variables that some substitutions leave.
fn on_face(form: &Row, substitutions: &[Substitution]) -> Row {
    substitutions
        .iter()
        .fold(form.clone(), |form, s| form.without(s.var, &s.pivot))
}

/// For each of some independent constraints, a direction in the `free` variables that leaves it
/// and keeps the others tight. This is Gaussian elimination on the axes.
fn edges<'a>(active: impl Iterator<Item = &'a Row>, free: &[Var]) -> Vec<Direction> {
    let width = free.last().map_or(0, |var| var.0 + 2);
    let axis = |var: &Var| {
        let mut direction = vec![Int::ZERO; width];
        direction[var.0 + 1] = Int::from(1);
        direction
    };
    // A basis of the directions that keep all the constraints so far tight.
    let mut along_face: Vec<Direction> = free.iter().map(axis).collect();
    let mut edges: Vec<Direction> = Vec::new();
    for row in active.map(Row::entries) {
        let leaving = along_face
            .iter()
            .position(|direction| !Int::dot(row, direction).is_zero())
            .expect("each active constraint is independent of those before");
        let mut edge = along_face.swap_remove(leaving);
        if Int::dot(row, &edge).is_negative() {
            edge.iter_mut().for_each(|entry| *entry = -&*entry);
        }
        // Take so much of the new edge from every other direction that it keeps this row tight.
        let slope = Int::dot(row, &edge);
        for direction in along_face.iter_mut().chain(&mut edges) {
            let excess = Int::dot(row, direction);
            if excess.is_zero() {
                continue;
            }
            for (entry, step) in direction.iter_mut().zip(&edge) {
                *entry = Int::cross(&slope, entry, &excess, step);
            }
            Int::reduce(direction);
        }
        edges.push(edge);
    }
    edges
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_edge_leaves_one_constraint_and_keeps_the_other() {
        // The wedge of x >= 0 and y - x >= 0 has the edges (1, 1) and (0, 1).
        let integers = |entries: [i32; 3]| entries.map(Int::from).to_vec();
        let wedge = [[0, 1, 0], [0, -1, 1]].map(|row| Row::new(integers(row)));
        let found = edges(wedge.iter(), &[Var(0), Var(1)]);
        assert_eq!(found, [[0, 1, 1], [0, 0, 1]].map(integers));
    }
}
