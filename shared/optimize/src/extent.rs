//! How far a union of polyhedra reaches along one axis.

use pumpsynth_qe::{Affine, Budget, Constraint, Int, Polyhedron, Rational, Row, Simplex, Var};

/// The least and the greatest value of a variable over the closure of some polyhedra. `None` if they
/// are all empty, or if one has no end on that axis.
pub(crate) fn extent<'a>(
    parts: impl IntoIterator<Item = &'a Polyhedron>,
    var: Var,
) -> Option<(Rational, Rational)> {
    let mut ends = Vec::new();
    for shadow in parts.into_iter().filter_map(|part| {
        part.project(|other| other != var, &Budget::unlimited())
            .ok()?
    }) {
        let both = <&[_; 2]>::try_from(shadow.constraints()).ok()?;
        ends.extend(both.iter().map(|constraint| constraint.comparison().bound));
    }
    ends.iter().min().cloned().zip(ends.iter().max().cloned())
}

/// The least and the greatest corner of the box around them, over the first `axes` variables.
pub(crate) fn bounding_box(
    parts: &[Polyhedron],
    axes: usize,
) -> Option<(Vec<Rational>, Vec<Rational>)> {
    (0..axes).map(|axis| extent(parts, Var(axis))).collect()
}

/// One of `vars` that can go on for ever within a non-empty polyhedron, and whether it goes upwards.
/// That is so exactly if the constraints, without their constants, allow a direction.
pub(crate) fn escape(
    part: &Polyhedron,
    vars: impl IntoIterator<Item = Var>,
) -> Option<(Var, bool)> {
    let homogeneous = |constraint: &Constraint| {
        let coefficients = constraint.row().entries().iter().skip(1).cloned();
        Constraint::non_negative(&Row::new(
            [Int::ZERO].into_iter().chain(coefficients).collect(),
        ))
    };
    let mut directions: Simplex = part.constraints().iter().map(homogeneous).collect();
    vars.into_iter()
        .flat_map(|var| [(var, false), (var, true)])
        .find(|(var, upwards)| {
            let row = Affine::from(*var).numerator().clone();
            directions.admits(&Constraint::new(
                &if *upwards { row } else { row.negated() },
                true,
            ))
        })
}
