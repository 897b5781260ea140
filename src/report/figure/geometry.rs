//! Rectangles, and lines and polygons cut to them. Cutting here leaves the SVG with no clip paths, and so with no ids
//! that could clash between the figures of a page.

pub(super) type Point = [f64; 2];

#[derive(Clone, Copy, Debug)]
pub(super) struct Rect {
    pub(super) min: Point,
    pub(super) max: Point,
}

impl Rect {
    pub(super) fn new(min: Point, [width, height]: [f64; 2]) -> Self {
        Self { min, max: [min[0] + width, min[1] + height] }
    }

    pub(super) fn grown(self, by: f64) -> Self {
        Self { min: self.min.map(|edge| edge - by), max: self.max.map(|edge| edge + by) }
    }

    pub(super) fn contains(self, point: Point) -> bool {
        (0..2).all(|k| (self.min[k]..=self.max[k]).contains(&point[k]))
    }

    pub(super) fn overlaps(self, other: Self) -> bool {
        (0..2).all(|k| self.min[k] < other.max[k] && other.min[k] < self.max[k])
    }

    /// The part of a segment that is inside, by the method of Liang and Barsky.
    fn cut_segment(self, a: Point, b: Point) -> Option<[Point; 2]> {
        if a.iter().chain(&b).any(|coordinate| coordinate.is_nan()) {
            return None;
        }
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for k in 0..2 {
            let step = b[k] - a[k];
            if step != 0.0 {
                let [s, t] = [self.min[k], self.max[k]].map(|edge| (edge - a[k]) / step);
                enter = enter.max(s.min(t));
                leave = leave.min(s.max(t));
            } else if !(self.min[k]..=self.max[k]).contains(&a[k]) {
                return None;
            }
        }
        (enter <= leave).then(|| [between(a, b, enter), between(a, b, leave)])
    }

    /// The pieces of a line that are inside. A NaN breaks the line.
    pub(super) fn cut_line(self, line: &[Point]) -> Vec<Vec<Point>> {
        let mut pieces: Vec<Vec<Point>> = Vec::new();
        for pair in line.windows(2) {
            let Some([from, to]) = self.cut_segment(pair[0], pair[1]) else { continue };
            match pieces.last_mut() {
                Some(piece) if piece.last() == Some(&from) => piece.push(to),
                _ => pieces.push(vec![from, to]),
            }
        }
        pieces
    }

    /// The part of a polygon that is inside, by the method of Sutherland and Hodgman. Corners with a NaN are left out.
    pub(super) fn cut_polygon(self, polygon: &[Point]) -> Vec<Point> {
        let mut corners: Vec<_> = polygon.iter().copied().filter(|[x, y]| !x.is_nan() && !y.is_nan()).collect();
        for k in 0..2 {
            for (edge, inwards) in [(self.min[k], 1.0), (self.max[k], -1.0)] {
                let inside = |point: Point| (point[k] - edge) * inwards >= 0.0;
                let mut kept = Vec::new();
                for (a, b) in sides(&corners) {
                    if inside(a) {
                        kept.push(a);
                    }
                    if inside(a) != inside(b) {
                        kept.push(between(a, b, (edge - a[k]) / (b[k] - a[k])));
                    }
                }
                corners = kept;
            }
        }
        corners
    }
}

pub(super) fn area(polygon: &[Point]) -> f64 {
    sides(polygon).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>().abs() / 2.0
}

fn sides(polygon: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    polygon.iter().copied().zip(polygon.iter().copied().cycle().skip(1))
}

/// Exact at both ends, so that the pieces of a line join.
fn between(a: Point, b: Point, t: f64) -> Point {
    [0, 1].map(|k| a[k] * (1.0 - t) + b[k] * t)
}

#[cfg(test)]
mod tests {
    use super::*;

    const SQUARE: Rect = Rect { min: [0.0, 0.0], max: [4.0, 4.0] };

    #[test]
    fn line_breaks_outside_and_at_nan() {
        let line = [[0.0, 2.0], [1.0, 2.0], [2.0, 6.0], [3.0, 2.0], [f64::NAN, 1.0], [3.0, 1.0], [5.0, 1.0]];
        let pieces =
            [vec![[0.0, 2.0], [1.0, 2.0], [1.5, 4.0]], vec![[2.5, 4.0], [3.0, 2.0]], vec![[3.0, 1.0], [4.0, 1.0]]];
        assert_eq!(SQUARE.cut_line(&line), pieces);
    }

    #[test]
    fn cut_polygon_has_the_area_of_the_overlap() {
        let triangle = [[-10.0, -10.0], [16.0, -10.0], [-10.0, 16.0]];
        approx::assert_relative_eq!(area(&SQUARE.cut_polygon(&triangle)), 14.0, max_relative = 1e-12);
    }
}
