//! Finding every face of a polyhedron on which a quadratic can have its minimum.
//!
//! Take one inner variable and hold the others. The cost along it is least at its upper bound, at
//! its lower bound, or, if it curves upwards, where its derivative vanishes. Each choice is a
//! hyperplane; substituting it leaves the same problem with one variable fewer. Asking for upward
//! curvature at each step is the pivot test for a positive definite reduced Hessian, so saddles and
//! flat directions are never visited: their minimum lies on a smaller face too.
//!
//! Invariant: a node's polyhedron has full dimension, and if it holds a minimiser then the walk
//! reports one, below this node or earlier. So a facet that has been walked is *spent*: nothing
//! inside it needs a second visit. Nothing assumes that active constraints are independent.
//!
//! The polyhedron need not be bounded. If the cost falls along a variable that meets no wall and no valley, it has no
//! minimum, and the walk ends. If no step finds that, every line has a minimum, and so has the whole.

use std::cmp::Ordering;

use num_traits::Signed;
use pumpsynth_qe::{Affine, Budget, Constraint, Row, Simplex, Stopped, Var};

use crate::Quadratic;

/// One variable removed by one hyperplane.
#[derive(Debug, Clone)]
pub(crate) struct Step {
    pub(crate) var: Var,
    pub(crate) pivot: Row,
    /// The constraint that was made tight, by its first position; `None` for a vanishing derivative.
    pub(crate) constraint: Option<usize>,
}

#[derive(Clone)]
struct Wall {
    /// Strict, because only the interior is ever tested.
    constraint: Constraint,
    origin: usize,
    spent: bool,
}

/// A candidate: the steps that fix every inner variable, the interior of the region that they
/// leave, and the cost there.
pub(crate) struct Leaf<'a> {
    pub(crate) steps: &'a [Step],
    pub(crate) interior: Simplex,
    pub(crate) region: Vec<Constraint>,
    pub(crate) cost: Quadratic,
}

/// Visits the candidates of a polyhedron of full dimension, given by strict constraints. Returns whether the cost is
/// bounded below, for all values of the variables that are not free.
pub(crate) fn walk(
    interior: &[Constraint],
    cost: &Quadratic,
    free: &[Var],
    budget: &Budget,
    visit: &mut dyn FnMut(Leaf<'_>) -> Result<(), Stopped>,
) -> Result<bool, Stopped> {
    let wall = |(origin, constraint): (usize, &Constraint)| Wall {
        constraint: constraint.clone(),
        origin,
        spent: false,
    };
    let face = Face::new(interior.iter().enumerate().map(wall).collect());
    let mut walk = Walk {
        steps: vec![],
        is_bounded: true,
        budget,
        visit,
    };
    walk.descend(face, cost.clone(), free)?;
    Ok(walk.is_bounded)
}

struct Face {
    walls: Vec<Wall>,
    simplex: Simplex,
}

/// How to remove one variable.
struct Choice {
    var: Var,
    gradient: Row,
    /// Whether the cost falls somewhere as the variable grows, and whether it rises somewhere.
    falls: bool,
    rises: bool,
}

impl Face {
    fn new(mut walls: Vec<Wall>) -> Face {
        walls.retain(|wall| wall.constraint.as_constant().is_none());
        walls.sort_unstable_by(|a, b| a.constraint.cmp(&b.constraint).then(b.spent.cmp(&a.spent)));
        walls.dedup_by(|later, first| later.constraint == first.constraint);
        let mut simplex: Simplex = walls.iter().map(|wall| wall.constraint.clone()).collect();
        let has_interior = simplex.check();
        debug_assert!(
            has_interior,
            "faces are only cut along facets and through the interior"
        );
        Face { walls, simplex }
    }

    fn cut(walls: &[Option<Wall>], var: Var, pivot: &Row) -> Face {
        let on_plane = |wall: &Wall| Wall {
            constraint: wall.constraint.without(var, pivot),
            ..*wall
        };
        Face::new(walls.iter().flatten().map(on_plane).collect())
    }

    /// Whether a form is positive somewhere inside.
    fn has_positive(&mut self, row: &Row) -> bool {
        !row.entries().is_empty() && self.simplex.admits(&Constraint::new(row, true))
    }

    /// Whether some wall stops a variable from falling, for `Greater`, or from growing, for `Less`.
    fn has_wall(&self, var: Var, sign: Ordering) -> bool {
        self.walls
            .iter()
            .any(|wall| wall.constraint.row().coefficient(var).sign() == sign)
    }

    fn choice_of(&mut self, var: Var, cost: &Quadratic) -> Choice {
        let gradient = cost.gradient(var);
        if gradient.entries().is_empty() && !self.has_wall(var, Ordering::Greater) {
            // Any value is as good as another. Go up to a wall or, on a whole line, to a valley made at zero.
            let is_line = !self.has_wall(var, Ordering::Less);
            let gradient = if is_line {
                Affine::from(var).numerator().clone()
            } else {
                gradient
            };
            return Choice {
                var,
                gradient,
                falls: true,
                rises: is_line,
            };
        }
        let falls = self.has_positive(&gradient.negated());
        let rises = !falls || self.has_positive(&gradient);
        Choice {
            var,
            gradient,
            falls,
            rises,
        }
    }

    /// Whether the cost falls without end along the chosen variable, from some point.
    fn has_escape(&self, choice: &Choice) -> bool {
        let upwards = choice.falls && !self.has_wall(choice.var, Ordering::Less);
        let downwards = choice.rises && !self.has_wall(choice.var, Ordering::Greater);
        (upwards || downwards) && !choice.has_valley()
    }

    /// The variable that leaves the fewest branches.
    fn choose(&mut self, cost: &Quadratic, free: &[Var]) -> Option<Choice> {
        let mut best: Option<(usize, Choice)> = None;
        for &var in free {
            let choice = self.choice_of(var, cost);
            let branches = self
                .walls
                .iter()
                .filter(|wall| choice.stops_at(wall))
                .count()
                + usize::from(choice.has_valley());
            if best.as_ref().is_none_or(|(fewest, _)| branches < *fewest) {
                best = Some((branches, choice));
            }
            if branches <= 1 {
                break;
            }
        }
        best.map(|(_, choice)| choice)
    }
}

impl Choice {
    fn stops_at(&self, wall: &Wall) -> bool {
        !wall.spent
            && match wall.constraint.row().coefficient(self.var).sign() {
                Ordering::Less => self.falls,
                Ordering::Equal => false,
                Ordering::Greater => self.rises,
            }
    }

    fn has_valley(&self) -> bool {
        self.falls && self.rises && self.gradient.coefficient(self.var).is_positive()
    }

    /// On this wall, the form that is positive where the cost pushes away from it.
    fn pull_from(&self, wall: &Row) -> Row {
        let slope = self.gradient.without(self.var, wall);
        if wall.coefficient(self.var).is_positive() {
            slope.negated()
        } else {
            slope
        }
    }
}

struct Walk<'a> {
    steps: Vec<Step>,
    is_bounded: bool,
    budget: &'a Budget,
    visit: &'a mut dyn FnMut(Leaf<'_>) -> Result<(), Stopped>,
}

impl Walk<'_> {
    fn descend(&mut self, mut face: Face, cost: Quadratic, free: &[Var]) -> Result<(), Stopped> {
        self.budget.spend()?;
        let Some(choice) = face.choose(&cost, free) else {
            let region = face.walls.into_iter().map(|wall| wall.constraint).collect();
            return (self.visit)(Leaf {
                steps: &self.steps,
                interior: face.simplex,
                region,
                cost,
            });
        };
        self.is_bounded &= !face.has_escape(&choice);
        if !self.is_bounded {
            return Ok(());
        }
        let var = choice.var;
        let rest: Vec<Var> = free.iter().copied().filter(|other| *other != var).collect();
        let is_facet_or_unused = |(index, wall): (usize, Wall)| {
            (!choice.stops_at(&wall) || face.simplex.keep_if_needed(index)).then_some(wall)
        };
        let mut walls: Vec<Option<Wall>> = face
            .walls
            .into_iter()
            .enumerate()
            .map(is_facet_or_unused)
            .collect();
        for index in 0..walls.len() {
            let Some(wall) = walls[index].as_ref().filter(|wall| choice.stops_at(wall)) else {
                continue;
            };
            let step = Step {
                var,
                pivot: wall.constraint.row().clone(),
                constraint: Some(wall.origin),
            };
            let mut facet = Face::cut(&walls, var, &step.pivot);
            let pushes_against =
                || Constraint::non_negative(&choice.pull_from(&step.pivot).negated());
            if choice.falls && choice.rises && !facet.simplex.admits(&pushes_against()) {
                continue;
            }
            self.follow(step, facet, &cost, &rest)?;
            walls[index].iter_mut().for_each(|wall| wall.spent = true);
        }
        if choice.has_valley() {
            let valley = Face::cut(&walls, var, &choice.gradient);
            self.follow(
                Step {
                    var,
                    pivot: choice.gradient,
                    constraint: None,
                },
                valley,
                &cost,
                &rest,
            )?;
        }
        Ok(())
    }

    fn follow(
        &mut self,
        step: Step,
        face: Face,
        cost: &Quadratic,
        free: &[Var],
    ) -> Result<(), Stopped> {
        let cost = cost.without(step.var, &step.pivot);
        self.steps.push(step);
        self.descend(face, cost, free)?;
        self.steps.pop();
        Ok(())
    }
}
