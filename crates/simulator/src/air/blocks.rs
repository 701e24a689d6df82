//! Stations in blocks of sixteen, each of which a vector instruction handles at once.

pub(crate) const LANES: usize = 16;

/// One number for each station of a block.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Lanes(pub(crate) [i32; LANES]);

/// A station's block, and its place there.
#[inline(always)]
pub(crate) fn lane_of(station: usize) -> (usize, usize) {
    (station / LANES, station % LANES)
}

/// The places of the ones, ascending.
#[inline(always)]
pub(crate) fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        place
    })
}

/// An order of the stations in which those of a block hear each other well, so that a frame concerns few
/// blocks. `ties` gives a station's neighbours, each with a strength from 0 to 1.
///
/// A block grows by the station that is most tied to it, from the one that is most tied to the blocks
/// before. That leaves few stragglers.
pub(super) fn close_order<T: Iterator<Item = (u32, f32)>>(
    count: usize,
    ties: impl Fn(usize) -> T,
) -> Vec<u32> {
    let mut order = Vec::with_capacity(count);
    let mut is_placed = vec![false; count];
    let (mut to_block, mut to_all) = (Pull::new(count), Pull::new(count));
    let mut unplaced = 0..count;
    while order.len() < count {
        if order.len().is_multiple_of(LANES) {
            to_block.clear();
        }
        let pulled = to_block.strongest(&is_placed).or_else(|| to_all.strongest(&is_placed));
        let Some(next) = pulled.or_else(|| unplaced.find(|&station| !is_placed[station])) else {
            break;
        };
        is_placed[next] = true;
        order.push(next as u32);
        for (other, strength) in ties(next).filter(|&(other, _)| !is_placed[other as usize]) {
            to_block.add(other, strength);
            to_all.add(other, strength);
        }
    }
    order
}

/// How strongly each station is tied to some others.
struct Pull {
    strengths: Vec<f32>,
    touched: Vec<u32>,
}

impl Pull {
    fn new(count: usize) -> Self {
        Self { strengths: vec![0.0; count], touched: Vec::new() }
    }

    fn add(&mut self, station: u32, strength: f32) {
        let own = &mut self.strengths[station as usize];
        self.touched.extend((*own == 0.0).then_some(station));
        *own += strength.max(f32::MIN_POSITIVE);
    }

    fn clear(&mut self) {
        self.touched.drain(..).for_each(|station| self.strengths[station as usize] = 0.0);
    }

    fn strongest(&mut self, is_placed: &[bool]) -> Option<usize> {
        self.touched.retain(|&station| !is_placed[station as usize]);
        let stations = self.touched.iter().map(|&station| station as usize);
        stations.max_by(|&a, &b| self.strengths[a].total_cmp(&self.strengths[b]))
    }
}
