//! Loudspeaker layouts, and how a direction is shared among their channels.

pub const MAX_CHANNELS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Speakers {
    Stereo,
    /// Left, right, centre, low frequencies, left surround, right surround.
    Surround51,
    /// As 5.1 with the surrounds at the back, then left side and right side.
    Surround71,
    /// Three or more, evenly spaced: the first is front left, and the rest follow clockwise.
    Ring(u8),
}

/// One loudspeaker. Angles are in turns, clockwise from the front.
#[derive(Clone, Copy, Debug)]
pub struct Speaker {
    pub channel: usize,
    pub turns: f32,
    /// To its neighbours, anticlockwise and clockwise.
    pub gaps_turns: [f32; 2],
}

impl Speakers {
    pub const fn channels(self) -> usize {
        match self {
            Self::Stereo => 2,
            Self::Surround51 => 6,
            Self::Surround71 => 8,
            Self::Ring(..3) => 3,
            Self::Ring(count) if count as usize > MAX_CHANNELS => MAX_CHANNELS,
            Self::Ring(count) => count as usize,
        }
    }

    /// Those that have a direction, at the angles of ITU-R BS.775 and BS.2051.
    pub fn around(self) -> Vec<Speaker> {
        let count = self.channels();
        let clockwise: Vec<(usize, f32)> = match self {
            Self::Stereo => vec![(0, -90.0), (1, 90.0)],
            Self::Surround51 => vec![(4, -110.0), (0, -30.0), (2, 0.0), (1, 30.0), (5, 110.0)],
            Self::Surround71 => vec![
                (4, -135.0),
                (6, -90.0),
                (0, -30.0),
                (2, 0.0),
                (1, 30.0),
                (7, 90.0),
                (5, 135.0),
            ],
            Self::Ring(_) => {
                (0..count).map(|n| (n, (n as f32 - 0.5) * 360.0 / count as f32)).collect()
            }
        };
        let turns = |n: usize| clockwise[n % clockwise.len()].1 / 360.0;
        let gap = |n: usize| (turns(n + 1) - turns(n)).rem_euclid(1.0);
        let speaker = |n: usize| Speaker {
            channel: clockwise[n].0,
            turns: turns(n),
            gaps_turns: [gap(n + clockwise.len() - 1), gap(n)],
        };
        (0..clockwise.len()).map(speaker).collect()
    }
}
