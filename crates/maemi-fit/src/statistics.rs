//! Small sums over series.

pub fn decibels(power: f32) -> f32 {
    10.0 * (power + 1e-20).log10()
}

pub fn mean(values: impl IntoIterator<Item = f32>) -> f32 {
    let (sum, count) =
        values.into_iter().fold((0.0, 0), |(sum, count), it| (sum + f64::from(it), count + 1));
    (sum / f64::from(count.max(1))) as f32
}

pub fn rms(values: impl IntoIterator<Item = f32>) -> f32 {
    mean(values.into_iter().map(|it| it * it)).sqrt()
}

/// Of pairs of a value and its weight.
pub fn weighted_mean(pairs: impl IntoIterator<Item = (f32, f32)>) -> f32 {
    let (sum, total) = pairs.into_iter().fold((0.0, 0.0), |(sum, total), (value, weight)| {
        (sum + f64::from(value * weight), total + f64::from(weight))
    });
    (sum / (total + 1e-30)) as f32
}

/// The values below which these shares lie.
pub fn quantiles<const N: usize>(
    values: impl IntoIterator<Item = f32>,
    shares: [f32; N],
) -> [f32; N] {
    let mut sorted: Vec<f32> = values.into_iter().collect();
    sorted.sort_unstable_by(f32::total_cmp);
    shares.map(|share| between(&sorted, share * sorted.len().saturating_sub(1) as f32))
}

pub fn quantile(values: impl IntoIterator<Item = f32>, share: f32) -> f32 {
    quantiles(values, [share])[0]
}

pub fn weighted_quantile(pairs: impl IntoIterator<Item = (f32, f32)>, share: f32) -> f32 {
    let mut sorted: Vec<_> = pairs.into_iter().collect();
    sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = share * sorted.iter().map(|it| it.1).sum::<f32>();
    let found = sorted.iter().find(|it| {
        left -= it.1;
        left <= 0.0
    });
    found.or(sorted.last()).map_or(0.0, |it| it.0)
}

/// The series at a place between two of its values, and level beyond its ends.
#[inline]
pub fn between(values: &[f32], at: f32) -> f32 {
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    let before = (at as usize).min(last);
    values[before]
        + (values[(before + 1).min(last)] - values[before]) * (at - before as f32).max(0.0)
}

/// As [`between`], on a Catmull-Rom spline, whose peaks can lie between two values.
#[inline]
pub fn curve_between(values: &[f32], at: f32) -> f32 {
    let t = at - (at as usize) as f32;
    let [a, b, c, d] = [0, 1, 2, 3].map(|n| values[(at as usize + n).clamp(1, values.len()) - 1]);
    b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
}

/// As [`between`], for rows.
#[inline]
pub fn row_between<const N: usize>(rows: &[[f32; N]], at: f32) -> [f32; N] {
    let before = (at as usize).min(rows.len() - 1);
    let (from, to, share) =
        (rows[before], rows[(before + 1).min(rows.len() - 1)], (at - before as f32).max(0.0));
    std::array::from_fn(|n| from[n] + (to[n] - from[n]) * share)
}

/// The place of the greatest.
pub fn peak_at(values: impl IntoIterator<Item = f32>) -> usize {
    values.into_iter().enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |it| it.0)
}

/// Sums from the start, which give the mean of any stretch at once.
pub struct RunningSum(Vec<f64>);

impl RunningSum {
    pub fn of(values: impl IntoIterator<Item = f32>) -> Self {
        let sums = values.into_iter().scan(0.0, |sum, it| {
            *sum += f64::from(it);
            Some(*sum)
        });
        Self(std::iter::once(0.0).chain(sums).collect())
    }

    /// Of so many values round a place, moved inward at the ends.
    #[inline]
    pub fn mean_at(&self, at: usize, width: usize) -> f32 {
        let (count, width) = (self.0.len() - 1, width.min(self.0.len() - 1));
        let start = at.saturating_sub(width / 2).min(count - width);
        ((self.0[start + width] - self.0[start]) / width.max(1) as f64) as f32
    }
}

pub fn smooth(values: &[f32], width: usize) -> Vec<f32> {
    let sums = RunningSum::of(values.iter().copied());
    (0..values.len()).map(|at| sums.mean_at(at, width.max(1))).collect()
}
