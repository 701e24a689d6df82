//! The record of reductions, which is played backwards to rebuild a set.

#[derive(Clone)]
pub(super) enum Step {
    /// The centre joins the set if none of the rivals is in it.
    TakeUnless { centre: u32, rivals: Vec<u32> },
    /// The twin joins the set if the leader is in it.
    Follow { leader: u32, twin: u32 },
    /// Vertex `first + i` stands for `sets[i]`. If none of them is in the set, the centre joins it.
    Struction { centre: u32, first: u32, sets: Vec<Vec<u32>> },
}

#[derive(Clone)]
pub(crate) struct Trail {
    steps: Vec<Step>,
    /// How much heavier a rebuilt set is, at least.
    pub(crate) offset: i64,
    original_count: usize,
    total_count: usize,
    /// The number that each vertex of the kernel had.
    kernel: Vec<u32>,
}

impl Trail {
    pub(super) fn new(vertices: usize) -> Self {
        Self {
            steps: Vec::new(),
            offset: 0,
            original_count: vertices,
            total_count: vertices,
            kernel: Vec::new(),
        }
    }

    pub(super) fn push(&mut self, gain: i64, step: Step) {
        self.offset += gain;
        self.steps.push(step);
    }

    pub(super) fn ending_at(self, kernel: Vec<u32>, total_count: usize) -> Self {
        Self { kernel, total_count, ..self }
    }

    /// The original graph's set, ascending, from an independent set of the kernel.
    pub(crate) fn rebuild(&self, kernel_set: &[u32]) -> Vec<u32> {
        let mut chosen = vec![false; self.total_count];
        for &vertex in kernel_set {
            chosen[self.kernel[vertex as usize] as usize] = true;
        }
        for step in self.steps.iter().rev() {
            match step {
                Step::TakeUnless { centre, rivals } => {
                    chosen[*centre as usize] = !rivals.iter().any(|&rival| chosen[rival as usize]);
                }
                Step::Follow { leader, twin } => chosen[*twin as usize] = chosen[*leader as usize],
                Step::Struction { centre, first, sets } => {
                    let taken =
                        sets.iter().zip(*first as usize..).find(|(_, vertex)| chosen[*vertex]);
                    let members = taken.map_or(std::slice::from_ref(centre), |(set, _)| set);
                    for &member in members {
                        chosen[member as usize] = true;
                    }
                }
            }
        }
        (0..self.original_count as u32).filter(|&vertex| chosen[vertex as usize]).collect()
    }
}
