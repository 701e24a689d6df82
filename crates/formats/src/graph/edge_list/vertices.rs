//! The vertices that an edge list names, and their order.

use std::collections::HashMap;

use crate::graph::{GraphFile, Weights};
use crate::label::whole_number;

/// In the order of their first mention.
#[derive(Default)]
pub(super) struct Vertices<'a> {
    names: Vec<&'a str>,
    places: HashMap<&'a str, u32>,
}

impl<'a> Vertices<'a> {
    pub(super) fn add(&mut self, name: &'a str) -> u32 {
        *self.places.entry(name).or_insert_with(|| {
            self.names.push(name);
            self.names.len() as u32 - 1
        })
    }

    pub(super) fn len(&self) -> usize {
        self.names.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// Numbered vertices are put in ascending order. If the file gives their `count`, and they fit
    /// in it, it includes those that are in no edge.
    pub(super) fn into_graph(self, mut edges: Vec<(u32, u32)>, count: Option<u64>) -> GraphFile {
        let given: Option<Vec<u64>> = self.names.iter().map(|name| whole_number(name)).collect();
        let Some(given) = given else {
            let names = self.names.iter().map(|name| name.replace("\"\"", "\"")).collect();
            let weights = Weights::ones(self.len());
            return GraphFile { names: Some(names), ..GraphFile::new(edges, weights) };
        };
        let mut numbers = given.clone();
        numbers.sort_unstable();
        numbers.dedup();
        let base = u64::from(numbers.first() != Some(&0));
        if let Some(count) = count.filter(|count| numbers.last() < Some(&(base + count))) {
            numbers = (base..base + count).collect();
        }
        let place = |number: &u64| numbers.partition_point(|other| other < number) as u32;
        let places: Vec<u32> = given.iter().map(place).collect();
        for (a, b) in &mut edges {
            (*a, *b) = (places[*a as usize], places[*b as usize]);
        }
        edges.retain(|(a, b)| a != b);
        GraphFile::new(edges, Weights::ones(numbers.len())).numbered(numbers)
    }
}
