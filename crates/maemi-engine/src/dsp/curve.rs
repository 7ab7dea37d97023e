//! The curves that envelopes are made of.

/// The share of a [`smoothstep`] that lies between 10 and 90 % of its height.
pub const TEN_TO_NINETY: f32 = 0.608;

#[inline]
pub fn lerp(from: f32, to: f32, share: f32) -> f32 {
    from + (to - from) * share
}

/// An S from 0 to 1 as `x` goes from 0 to 1, and level outside.
#[inline]
pub fn smoothstep(x: f32) -> f32 {
    let x = x.clamp(0.0, 1.0);
    x * x * (3.0 - 2.0 * x)
}

/// Straight lines through (x, y) points in rising order of x, and level outside them.
#[inline]
pub fn polyline<const N: usize>(points: &[(f32, f32); N], x: f32) -> f32 {
    points.windows(2).fold(points[0].1, |y, pair| {
        let ((x0, y0), (x1, y1)) = (pair[0], pair[1]);
        y + (y1 - y0) * ((x - x0) / (x1 - x0)).clamp(0.0, 1.0)
    })
}
