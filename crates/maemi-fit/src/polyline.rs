//! The fewest straight lines that follow weighted values.

use std::ops::Range;

/// Running sums from which the best line through any stretch follows at once.
pub struct Moments(Vec<[f64; 6]>);

/// The best line through a stretch.
#[derive(Clone, Copy)]
pub struct Line {
    pub mean: f32,
    middle: f32,
    slope: f32,
    /// How much of the squared error the mean and the slope take away, and what is left.
    pub mean_gain: f32,
    pub slope_gain: f32,
    pub error: f32,
}

impl Line {
    pub fn at(&self, x: f32) -> f32 {
        self.mean + self.slope * (x - self.middle)
    }
}

impl Moments {
    /// Of pairs of a value and its weight.
    pub fn of(pairs: impl Iterator<Item = (f32, f32)>) -> Self {
        let mut rows = vec![[0.0; 6]];
        for (at, (y, w)) in pairs.enumerate() {
            let (x, y, w, last) = (at as f64, f64::from(y), f64::from(w) + 1e-6, rows[at]);
            let terms = [w, w * x, w * y, w * x * x, w * x * y, w * y * y];
            rows.push(std::array::from_fn(|n| last[n] + terms[n]));
        }
        Self(rows)
    }

    #[inline]
    pub fn line(&self, stretch: Range<usize>) -> Line {
        let [w, x, y, xx, xy, yy] =
            std::array::from_fn(|n| self.0[stretch.end][n] - self.0[stretch.start][n]);
        let (spread, lean) = (xx - x * x / w, xy - x * y / w);
        let slope = if stretch.len() > 1 { lean / (spread + 1e-3 * w) } else { 0.0 };
        Line {
            mean: (y / w) as f32,
            middle: (x / w) as f32,
            slope: slope as f32,
            mean_gain: (y * y / w) as f32,
            slope_gain: (slope * lean) as f32,
            error: (yy - y * y / w - slope * lean) as f32,
        }
    }
}

/// The stretches for which the sum of `cost` is least.
pub fn segments(count: usize, cost: impl Fn(Range<usize>) -> f32) -> Vec<Range<usize>> {
    let mut best = vec![(0.0, 0)];
    for end in 1..=count {
        let ways = (0..end).map(|start| (best[start].0 + cost(start..end), start));
        best.push(ways.fold((f32::MAX, 0), |best, way| if way.0 < best.0 { way } else { best }));
    }
    let ends =
        std::iter::successors(Some(count), |&end| Some(best[end].1)).take_while(|&end| end > 0);
    let mut stretches: Vec<_> = ends.map(|end| best[end].1..end).collect();
    stretches.reverse();
    stretches
}

/// Places and values. Each point must take `price` off the weighted squared error, so there is none
/// if `usual` is good enough.
pub fn points(pairs: &[(f32, f32)], usual: f32, price: f32) -> Vec<(usize, f32)> {
    let moments = Moments::of(pairs.iter().map(|&(value, weight)| (value - usual, weight)));
    let stretches = segments(pairs.len(), |stretch| moments.line(stretch).error + 1.2 * price);
    let whole = moments.line(0..pairs.len());
    if stretches.len() == 1 && whole.slope_gain < price {
        return Vec::from_iter((whole.mean_gain > 0.5 * price).then_some((0, usual + whole.mean)));
    }
    let mut knots: Vec<usize> = stretches.iter().flat_map(|it| [it.start, it.end - 1]).collect();
    knots.dedup();
    let (mut values, mut error) = solve(pairs, &knots);
    let mut at = 1;
    while at + 1 < knots.len() {
        let fewer = [&knots[..at], &knots[at + 1..]].concat();
        match solve(pairs, &fewer) {
            (its_values, its_error) if its_error < error + 0.7 * price => {
                (knots, values, error) = (fewer, its_values, its_error)
            }
            _ => at += 1,
        }
    }
    knots.into_iter().zip(values).collect()
}

/// The best values at these knots, the first and last of which are the ends, and their error.
fn solve(pairs: &[(f32, f32)], knots: &[usize]) -> (Vec<f32>, f32) {
    let count = knots.len();
    let (mut diagonal, mut beside, mut pull, mut squares) =
        (vec![0.0; count], vec![0.0; count], vec![0.0; count], 0.0);
    for (n, pair) in knots.windows(2).enumerate() {
        for (at, &(y, w)) in
            pairs.iter().enumerate().take(pair[1] + usize::from(n + 2 == count)).skip(pair[0])
        {
            let (y, w, late) = (
                f64::from(y),
                f64::from(w) + 1e-6,
                (at - pair[0]) as f64 / (pair[1] - pair[0]) as f64,
            );
            diagonal[n] += w * (1.0 - late) * (1.0 - late);
            diagonal[n + 1] += w * late * late;
            beside[n] += w * late * (1.0 - late);
            pull[n] += w * y * (1.0 - late);
            pull[n + 1] += w * y * late;
            squares += w * y * y;
        }
    }
    // The equations are tridiagonal.
    let mut values = pull.clone();
    for n in 1..count {
        let share = beside[n - 1] / diagonal[n - 1];
        diagonal[n] -= share * beside[n - 1];
        values[n] -= share * values[n - 1];
    }
    for n in (0..count).rev() {
        values[n] = (values[n] - beside[n] * values.get(n + 1).unwrap_or(&0.0)) / diagonal[n];
    }
    let error = squares - values.iter().zip(&pull).map(|(value, pull)| value * pull).sum::<f64>();
    // A knot with little weight near it must not leave the values that were seen.
    let seen = |n: usize| {
        pairs[knots[n.saturating_sub(1)]..=knots[(n + 1).min(count - 1)]].iter().map(|it| it.0)
    };
    let held = |(n, value): (usize, f64)| {
        (value as f32).max(seen(n).fold(f32::MAX, f32::min)).min(seen(n).fold(f32::MIN, f32::max))
    };
    (values.into_iter().enumerate().map(held).collect(), error as f32)
}
