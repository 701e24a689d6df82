//! Edge lists, as networkx, SNAP, Gephi and spreadsheets write them: two vertices on each line, by
//! number or by name.

mod cells;
mod layout;
mod vertices;

use self::cells::is_number;
use self::layout::{Header, Layout};
use self::vertices::Vertices;
use super::file::{GraphFile, warn_of_loops};
use super::line::{Line, MOST_VERTICES};
use crate::InputError;
use crate::label::whole_number;

/// A list that has been read, and has said nothing yet.
pub(super) struct EdgeList<'a> {
    first: Line<'a>,
    layout: Layout,
    vertices: Vertices<'a>,
    edges: Vec<(u32, u32)>,
    loops: usize,
    /// Rows with one end.
    lone: usize,
    /// From SNAP's comment `# Nodes: 9 Edges: 21`.
    noted_count: Option<u64>,
}

impl<'a> EdgeList<'a> {
    pub(super) fn read(
        top: Line<'a>,
        all: impl Iterator<Item = Line<'a>> + Clone,
    ) -> Result<Self, InputError> {
        let lines = data_lines(all.clone());
        let first = lines.clone().next().unwrap_or(top);
        let layout = Layout::of(lines.clone()).ok_or_else(|| {
            first.error("a graph starts with `p edge VERTICES EDGES` (DIMACS), `VERTICES EDGES [FORMAT]` (METIS), the two ends of an edge, or a header such as source,target")
        })?;
        if layout.header == Header::None {
            check_is_a_list(first, lines.clone().map(|line| layout.delimiter.cells(line.text)))?;
        }
        let header = layout.skipped.checked_sub(1).and_then(|place| lines.clone().nth(place));
        let repeated = header.filter(|_| layout.header != Header::None).map(|line| line.text);
        let body = lines.skip(layout.skipped).filter(|line| Some(line.text) != repeated);
        let mut list = Self {
            first: header.unwrap_or(first),
            layout,
            vertices: Vertices::default(),
            edges: Vec::new(),
            loops: 0,
            lone: 0,
            noted_count: all.take(20).find_map(noted_count),
        };
        for line in body {
            list.add(line)?;
        }
        if list.vertices.is_empty() {
            return Err(list.first.error("there is a header, but no edge"));
        }
        Ok(list)
    }

    pub(super) fn has_loops(&self) -> bool {
        self.loops > 0
    }

    /// Whether its first line counts the vertices and the edges.
    pub(super) fn is_counted(&self) -> bool {
        self.layout.vertex_count.is_some()
    }

    /// Says what was guessed.
    pub(super) fn into_graph(self) -> Result<GraphFile, InputError> {
        let Self { first, layout, vertices, edges, loops, lone, noted_count } = self;
        let count = layout.vertex_count.or(noted_count);
        if let Some(count) = count.filter(|&count| count > MOST_VERTICES) {
            return Err(first.error(format_args!(
                "the file claims {count} vertices, and the limit is {MOST_VERTICES}"
            )));
        }
        let graph = vertices.into_graph(edges, count);
        let mut guesses = Vec::new();
        let line = first.number;
        match layout.header {
            Header::Known => {}
            Header::Guessed if layout.ends != [0, 1] => {
                guesses.push(format!("line {line} is taken as a header, and column 1 as an index"));
            }
            Header::Guessed => guesses.push(format!("line {line} is taken as a header")),
            Header::None if layout.vertex_count.is_some() => {
                guesses.push(format!("line {line} is taken as its size"));
            }
            Header::None => guesses.push(format!("line {line} is taken as an edge")),
        }
        if layout.width > 2 {
            guesses.push("further columns are passed over, and each vertex weighs 1".to_owned());
        }
        if lone > 0 {
            guesses.push(format!("a row with one end is a vertex with no edge ({lone} in all)"));
        }
        let has_gaps = |numbers: &Vec<u64>| numbers.last() > Some(&(numbers.len() as u64));
        if graph.numbers.as_ref().is_some_and(has_gaps) {
            guesses.push("a number in no edge is no vertex".to_owned());
        }
        if !guesses.is_empty() {
            tracing::warn!(
                "{} is read as an edge list (vertices: {}, edges: {}); {}",
                first.path.display(),
                graph.vertex_count(),
                graph.edges.len(),
                guesses.join("; ")
            );
        }
        warn_of_loops(first.path, loops);
        Ok(graph)
    }

    fn add(&mut self, line: Line<'a>) -> Result<(), InputError> {
        let Layout { delimiter, ends, width, header, .. } = self.layout;
        let cells = delimiter.cells(line.text);
        let fits = match header {
            Header::None => {
                cells.len() == width && cells.iter().skip(2).all(|cell| is_number(cell))
            }
            _ => cells.len() <= width,
        };
        if !fits {
            return Err(line.error(format_args!(
                "this is not like the {width} cells of line {}; an edge list has one edge on each line, and lists of neighbours are read only as METIS",
                self.first.number
            )));
        }
        // Under a header, a row with one end is a vertex with no edge.
        let names = ends.map(|end| cells.get(end).copied().filter(|name| !name.is_empty()));
        let [from, to] = names.map(|name| name.map(|name| self.vertices.add(name)));
        match from.zip(to) {
            Some((from, to)) if from == to => self.loops += 1,
            Some(edge) => self.edges.push(edge),
            None => self.lone += 1,
        }
        if self.vertices.len() as u64 > MOST_VERTICES {
            return Err(line.error(format_args!("the limit is {MOST_VERTICES} vertices")));
        }
        Ok(())
    }
}

/// A line such as `c text` is a comment only above numbered edges, as `c` may be a vertex.
fn data_lines<'a>(
    all: impl Iterator<Item = Line<'a>> + Clone,
) -> impl Iterator<Item = Line<'a>> + Clone {
    let lines = all.filter(|line| {
        let is_empty = line.text.chars().all(|letter| ",;\" \t".contains(letter));
        let is_remark = line.text.starts_with(['#', '%'])
            || ["//", "```"].iter().any(|mark| line.text.starts_with(mark));
        !is_empty && !is_remark && !line.text.trim_start_matches('"').starts_with("sep=")
    });
    let comments = lines.clone().take_while(|line| line.words().next() == Some("c")).count();
    let is_numbered =
        |line: Line<'_>| line.words().take(2).all(|word| whole_number(word).is_some());
    let mut below = lines.clone().skip(comments).peekable();
    let are_comments = comments > 0 && below.peek().is_some() && below.all(is_numbered);
    lines.skip(if are_comments { comments } else { 0 })
}

/// Refuses what has the shape of a list, and means something else.
fn check_is_a_list<'a>(
    first: Line<'a>,
    rows: impl Iterator<Item = Vec<&'a str>> + Clone,
) -> Result<(), InputError> {
    let width = rows.clone().next().map_or(0, |row| row.len());
    if width < 3 {
        return Ok(());
    }
    if rows.clone().all(|row| row.first() == Some(&"e")) {
        return Err(first.error("these are DIMACS edges; put `p edge VERTICES EDGES` above them"));
    }
    let has_zero_diagonal = || {
        let diagonal = rows.clone().enumerate().map(|(at, row)| whole_number(row.get(at)?));
        diagonal.into_iter().all(|entry| entry == Some(0))
    };
    let is_binary = || rows.clone().flatten().all(|cell| matches!(whole_number(cell), Some(0 | 1)));
    if rows.clone().take(width + 1).count() == width && (has_zero_diagonal() || is_binary()) {
        return Err(first
            .error("this is an adjacency matrix; save it as Matrix Market, or as an edge list"));
    }
    Ok(())
}

fn noted_count(line: Line<'_>) -> Option<u64> {
    let mut words = line.text.strip_prefix('#')?.split_ascii_whitespace();
    words.find(|&word| word == "Nodes:")?;
    words.next()?.parse().ok()
}
