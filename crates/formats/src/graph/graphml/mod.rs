//! GraphML, as networkx, igraph, Gephi and yEd write it.

mod keys;

use std::collections::HashMap;
use std::path::Path;

use self::keys::{Key, Weighing};
use super::file::{GraphFile, Weights, warn_of_loops};
use super::line::{Line, MOST_VERTICES};
use crate::InputError;
use crate::error::warn;
use crate::limits::MOST_COLUMNS;
use crate::xml::{Element, walk};

/// A default is parsed again for each node.
const LONGEST_NUMBER: usize = 400;

pub(super) fn read(path: &Path, text: &str) -> Result<GraphFile, InputError> {
    let mut reader = Reader {
        path,
        keys: Vec::new(),
        default: None,
        weighing: None,
        places: HashMap::new(),
        vertices: Vec::new(),
        weights: Weights::ones(0),
        edges: Vec::new(),
        loops: 0,
        graphs: 0,
        has_groups: false,
    };
    walk(path, text, |element, around| reader.visit(element, around))?;
    reader.finish()
}

struct Reader<'a> {
    path: &'a Path,
    keys: Vec<Key>,
    /// Of the key that is open.
    default: Option<String>,
    /// Settled at the first node, as keys come before graphs.
    weighing: Option<Weighing>,
    /// In the order of first mention, as an edge may come before its nodes.
    places: HashMap<Box<str>, u32>,
    vertices: Vec<Vertex>,
    weights: Weights,
    edges: Vec<(u32, u32)>,
    loops: usize,
    /// The outermost graphs that have ended.
    graphs: usize,
    has_groups: bool,
}

struct Vertex {
    first_line: u32,
    is_declared: bool,
    is_weighed: bool,
}

impl Reader<'_> {
    fn visit(&mut self, element: &Element, around: &[Element]) -> Result<(), InputError> {
        let Some(parent) = around.last() else { return Ok(()) };
        let line = Line { path: self.path, number: element.line, text: "" };
        match (&*parent.name, &*element.name) {
            ("graphml", "graph") => self.graphs += 1,
            _ if self.graphs > 0 => {}
            ("key", "default") => self.default = Some(element.text().to_owned()),
            ("graphml", "key") if self.keys.len() == MOST_COLUMNS => {
                return Err(line.error(format_args!("the limit is {MOST_COLUMNS} keys")));
            }
            ("graphml", "key") => self.keys.push(Key::new(element, self.default.take())),
            ("node", "graph") => self.has_groups = true,
            ("node", "data") if self.weighing().is_in(element) && !element.text().is_empty() => {
                let vertex = self.vertex(parent, "id")? as usize;
                if std::mem::replace(&mut self.vertices[vertex].is_weighed, true) {
                    return Err(line.error("this is a second weight for one node"));
                }
                self.weights.set(vertex, element.text(), line)?;
            }
            ("graph", "node") => self.declare(element, line)?,
            ("graph", "edge") => {
                match (self.vertex(element, "source")?, self.vertex(element, "target")?) {
                    (from, to) if from == to => self.loops += 1,
                    edge => self.edges.push(edge),
                }
            }
            ("graph", "hyperedge") => {
                return Err(
                    line.error("this is a hyperedge; write an edge for each pair in conflict")
                );
            }
            _ => {}
        }
        Ok(())
    }

    fn weighing(&mut self) -> &Weighing {
        self.weighing.get_or_insert_with(|| Weighing::of(&self.keys))
    }

    fn declare(&mut self, node: &Element, line: Line<'_>) -> Result<(), InputError> {
        let place = self.vertex(node, "id")? as usize;
        let vertex = &mut self.vertices[place];
        if std::mem::replace(&mut vertex.is_declared, true) {
            let id = node.attribute("id").unwrap_or_default();
            return Err(line.error(format_args!("this is a second node with the id {id:?}")));
        }
        let weighing = self.weighing.get_or_insert_with(|| Weighing::of(&self.keys));
        match weighing.default.as_deref().filter(|word| !vertex.is_weighed && !word.is_empty()) {
            Some(default) if default.len() > LONGEST_NUMBER => {
                Err(line.error("the default weight is too long for a number"))
            }
            Some(default) => self.weights.set(place, default, line),
            None => Ok(()),
        }
    }

    /// The one that an attribute of `element` names.
    fn vertex(&mut self, element: &Element, attribute: &str) -> Result<u32, InputError> {
        let error = |cause: String| InputError::at(self.path, element.line, cause);
        let id = element.attribute(attribute);
        let id = id.ok_or_else(|| error(format!("this {} has no {attribute}", element.name)))?;
        if let Some(&place) = self.places.get(id) {
            return Ok(place);
        }
        let place = self.vertices.len() as u32;
        if u64::from(place) == MOST_VERTICES {
            return Err(error(format!("the limit is {MOST_VERTICES} vertices")));
        }
        self.places.insert(id.into(), place);
        let first_line = element.line as u32;
        self.vertices.push(Vertex { first_line, is_declared: false, is_weighed: false });
        Ok(place)
    }

    fn finish(mut self) -> Result<GraphFile, InputError> {
        let mut ids = vec![String::new(); self.vertices.len()];
        for (id, place) in self.places {
            ids[place as usize] = id.into();
        }
        if let Some((id, vertex)) = ids.iter().zip(&self.vertices).find(|(_, it)| !it.is_declared) {
            let cause = format_args!("this edge names {id:?}, which is not one of the nodes");
            return Err(InputError::at(self.path, vertex.first_line.into(), cause));
        }
        if self.graphs == 0 {
            return Err(InputError::new(self.path, "has no graph in it"));
        }
        let doubts = [
            self.weighing.and_then(|weighing| weighing.doubt),
            (self.graphs > 1).then(|| format!("only the first of {} graphs is read", self.graphs)),
            self.has_groups.then(|| "a node that holds a graph is a vertex too".to_owned()),
        ];
        doubts.into_iter().flatten().for_each(|doubt| warn(self.path, doubt));
        warn_of_loops(self.path, self.loops);
        self.weights.pad(ids.len());
        Ok(labelled(ids, self.edges, self.weights))
    }
}

/// Vertices whose ids are all plain numbers go by those, in ascending order.
fn labelled(ids: Vec<String>, mut edges: Vec<(u32, u32)>, weights: Weights) -> GraphFile {
    let number = |id: &String| id.parse().ok().filter(|number: &u64| number.to_string() == *id);
    let Some(given) = ids.iter().map(number).collect::<Option<Vec<u64>>>() else {
        return GraphFile { names: Some(ids), ..GraphFile::new(edges, weights) };
    };
    let mut order: Vec<usize> = (0..given.len()).collect();
    order.sort_unstable_by_key(|&old| given[old]);
    let numbers: Vec<u64> = order.iter().map(|&old| given[old]).collect();
    let place = |old: u32| numbers.partition_point(|&other| other < given[old as usize]) as u32;
    for (from, to) in &mut edges {
        (*from, *to) = (place(*from), place(*to));
    }
    let weights = match weights {
        Weights::Whole(all) => Weights::Whole(order.iter().map(|&old| all[old]).collect()),
        Weights::Real(all) => Weights::Real(order.iter().map(|&old| all[old]).collect()),
    };
    GraphFile::new(edges, weights).numbered(numbers)
}
