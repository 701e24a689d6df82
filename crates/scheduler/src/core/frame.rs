//! A *frame* is a list of slots that repeats. Here each has a length of its own, in any common unit.

use airtime_conflict::LinkId;

/// Times closer than this share of a frame are equal, so that rounding splits no slot.
pub(crate) const SLIVER: f64 = 1e-11;

/// A link's part in a slot. Where a link can send in only one mode, that is just the link.
pub(crate) trait Member: Copy + Ord + Send + Sync + 'static {
    fn link(self) -> usize;

    /// Its rate, as a share of the link's top rate.
    fn airtime(self) -> f64;
}

impl Member for LinkId {
    fn link(self) -> usize {
        self.index()
    }

    fn airtime(self) -> f64 {
        1.0
    }
}

/// A feasible slot, and how long it runs.
#[derive(Clone, Debug)]
pub(crate) struct Span<M> {
    pub(crate) length: f64,
    pub(crate) members: Vec<M>,
}

impl<M> Span<M> {
    /// The same length, with what `change` makes of each member.
    pub(crate) fn map<N>(&self, change: impl FnMut(&M) -> Option<N>) -> Span<N> {
        Span { length: self.length, members: self.members.iter().filter_map(change).collect() }
    }
}

pub(crate) fn weight_of<M: Member>(members: &[M], weights: &[f64]) -> f64 {
    members.iter().map(|member| weights[member.link()] * member.airtime()).sum()
}

pub(crate) fn length_of<M>(frame: &[Span<M>]) -> f64 {
    frame.iter().map(|span| span.length).sum()
}

pub(crate) fn stretched<M>(mut frame: Vec<Span<M>>, length: f64) -> Vec<Span<M>> {
    let total = length_of(&frame);
    for span in &mut frame {
        span.length = span.length / total * length;
    }
    frame
}

/// Takes some links out of every span, and drops the spans that are then of no use.
pub(crate) fn take_out<M: Member>(frame: &mut Vec<Span<M>>, is_unwanted: impl Fn(usize) -> bool) {
    frame.retain_mut(|span| {
        span.members.retain(|member| !is_unwanted(member.link()));
        span.length > 0.0 && !span.members.is_empty()
    });
}

/// Sorts the spans, merges equal ones, and scales them to fill the time.
pub(crate) fn tidy<M: Member>(mut frame: Vec<Span<M>>) -> Vec<Span<M>> {
    frame.retain(|span| span.length > 0.0);
    for span in &mut frame {
        span.members.sort_unstable();
    }
    frame.sort_by(|a, b| a.members.cmp(&b.members));
    frame.dedup_by(|later, kept| {
        (later.members == kept.members).then(|| kept.length += later.length).is_some()
    });
    stretched(frame, 1.0)
}

/// One frame of length 1, in which all of `frames` run at once.
pub(crate) fn overlaid<M: Member>(frames: Vec<Vec<Span<M>>>) -> Vec<Span<M>> {
    let frames: Vec<Vec<Span<M>>> = frames.into_iter().map(tidy).collect();
    let mut changes: Vec<(f64, usize)> = Vec::new();
    for (which, frame) in frames.iter().enumerate() {
        let ends = frame.iter().scan(0.0, |end, span| {
            *end += span.length;
            Some((end.min(1.0), which))
        });
        changes.extend(ends.take(frame.len().saturating_sub(1)));
    }
    changes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut places = vec![0; frames.len()];
    let mut start = 0.0;
    let mut spans = Vec::new();
    for (end, which) in changes.into_iter().chain([(1.0, 0)]) {
        if end - start > SLIVER {
            let running = frames.iter().zip(&places).filter_map(|(frame, &at)| frame.get(at));
            let members = running.flat_map(|span| span.members.iter().copied()).collect();
            spans.push(Span { length: end - start, members });
            start = end;
        }
        places[which] += 1;
    }
    spans
}

/// `count` equal slots that follow `frame` as closely as they can.
pub(crate) fn equal_slots<M: Clone>(frame: &[Span<M>], count: usize) -> Vec<Vec<M>> {
    let length = length_of(frame) / count as f64;
    let mut slots = Vec::with_capacity(count);
    let mut end = 0.0;
    for span in frame {
        end += span.length;
        while (slots.len() as f64 + 0.5) * length <= end && slots.len() < count {
            slots.push(span.members.clone());
        }
    }
    slots.resize(count, Vec::new());
    slots
}
