//! Edge lists, PACE, Matrix Market and binary DIMACS give the graph that was written.

use std::collections::BTreeSet;

use airtime_formats::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

type Edges = BTreeSet<(u32, u32)>;

fn read_as(name: &str, bytes: impl AsRef<[u8]>) -> Result<GraphFile, InputError> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    read_graph(&folder.path().join(name))
}

fn read(bytes: impl AsRef<[u8]>) -> Result<GraphFile, InputError> {
    read_as("graph", bytes)
}

/// The vertices as the file calls them, and the edges as pairs of those.
fn described(graph: &GraphFile) -> String {
    let label = |vertex: u32| match &graph.names {
        Some(names) => names[vertex as usize].clone(),
        None => graph.number(vertex).to_string(),
    };
    let vertices: Vec<_> = (0..graph.vertex_count() as u32).map(label).collect();
    let edges: Vec<_> = graph.edges.iter().map(|&(a, b)| label(a) + "~" + &label(b)).collect();
    format!("{}: {}", vertices.join(" "), edges.join(" "))
}

#[track_caller]
fn check(expected: &str, texts: &[&str]) {
    for text in texts {
        assert_eq!(read(text).as_ref().map(described).as_deref(), Ok(expected), "{text}");
    }
}

fn binary_dimacs(vertices: u32, edges: &Edges, more: &str) -> Vec<u8> {
    let preamble = format!("c a graph\np edge {vertices} {}\n{more}", edges.len());
    let mut bytes = format!("{}\n{preamble}", preamble.len()).into_bytes();
    for high in 0..vertices {
        let bit = |low| if edges.contains(&(low, high)) { '1' } else { '0' };
        let byte = |place: u32| (8 * place..8 * place + 8).map(bit).collect::<String>();
        bytes.extend((0..=high / 8).map(|place| u8::from_str_radix(&byte(place), 2).unwrap()));
    }
    bytes
}

#[test]
fn numbered_vertices_keep_their_numbers() {
    check(
        "1 2 3 4: 1~2 2~3 2~4",
        &[
            "1 2\n2 3\n2 4\n",
            "3 2\n4 2\n2 1",
            "c made by a script\n1 2\n2 3\n2 4\n",
            "% sym unweighted\n% 3 4 4\n1\t2\t1\t1700000000\n2 3 1 1700000001\n2 4 1 1700000002\n",
            "1 2 {}\n2 3 {'weight': 2, 'kind': 'x'}\n2 4 {}\n",
            "1,2,0.5\n2,3,1\n2,4,2\n",
            "1;2;0,5\n2;3;1\n2;4;2\n",
            "1 2 # first\n\n2 1\n3 3\n3 2\n2 4\n",
            "1.000000e+00 2.000000e+00\n2.0 3.0\n2 4\n",
            "1 -- 2\n2 -> 3\n2 - 4\n",
            "```csv\nfrom,to\n1,2\n2,3\n2,4\n```\n",
            "id,u,v\n0,1,2\n1,2,3\n2,2,4\n",
            ",0,1\n0,1,2\n1,2,3\n2,2,4\n",
            "u v\n1 2\n2 3\n2 4\n",
            "node_1,node_2\n1,2\n2,3\nnode_1,node_2\n2,4\n",
            ",source,target,weight\n0,1,2,5\n1,2,3,5\n2,2,4,5\n",
            "Conflicts\n\nId;Target;Source;Type\n7;2;1;Undirected\n8;3;2;Undirected\n9;4;2;\n",
            "\"from\" \"to\"\n\"1\" \"2\"\n\"2\" \"3\"\n\"2\" \"4\"\n",
        ],
    );
    check("0 1 2: 0~1 1~2", &["0 1\n1 2\n", "1 0\n2 1\n", "1 2\n1 0\n", "3 2\n0 1\n1 2\n"]);
    check("0 1: 0~1", &["0 1"]);
    check(
        "5 30 9000000000: 5~30 30~9000000000",
        &["# FromNodeId\tToNodeId\n30\t9000000000\n30\t5\n"],
    );
}

#[test]
fn a_matrix_or_a_file_of_nodes_is_no_list_with_an_index() {
    for text in [",0,1\n0,0,1\n1,1,0\n", ",0,1,2\n0,0,5,0\n1,5,0,2\n2,0,2,0\n", "id,x,y\n1,0,5\n"] {
        assert!(read(text).is_err(), "{text}");
    }
}

#[test]
fn a_stated_size_keeps_the_vertices_with_no_edge() {
    check(
        "1 2 3 4: 1~2 2~3",
        &[
            "4 2\n1 2\n2 3\n",
            "4\n1 2\n2 3\n",
            "4 4 2\n1 2\n2 3\n",
            "4 2\n1 2 7.5\n2 3 1\n",
            "# Nodes: 4 Edges: 2\n1\t2\n2\t3\n",
            "source,target\n1,2\n2,3\n4,\n",
            "c PACE\np tw 4 2\n1 2\nc between\n3 2\n",
            "p td 4 2\n1 2\n2 3",
            "p ds 4 3\n1 2\n2 3\n4 4\n",
            "p sp 4 4\na 1 2 80\na 2 1 80\na 2 3 9\na 3 2 9\n",
            "%%MatrixMarket matrix coordinate pattern symmetric\n% note\n\n4 4 2\n2 1\n3 2\n",
            "%MatrixMarket matrix coordinate integer general\n4 4 5\n1 2 3\n2 1 3\n2 3 -1\n4 4 9\n1 4 0\n",
            "%%matrixmarket MATRIX Coordinate Complex Hermitian\n4 4 2\n2 1 0 1.5D0\n3 2 1e-3 0\n",
            "%%MatrixMarket matrix array real symmetric\n4 4\n0\n1\n0\n0\n0\n1\n0\n0\n0\n0\n",
            "%%MatrixMarket matrix array real skew-symmetric\n4 4\n1\n0\n0\n-1\n0\n0\n",
        ],
    );
}

#[test]
fn named_vertices_keep_their_names() {
    check(
        "cat pig c: cat~pig pig~c",
        &[
            "cat pig\nc pig\n",
            "cat,pig\npig,c\n",
            "Source\tTarget\ncat\tpig\npig\tc\n",
            "link_a,link_b,note\ncat,pig,\"near, loud\"\npig,c,\n",
        ],
    );
    check("c d p q: c~d p~q", &["c d\np q\n"]);
    check("L1 L2 L3 L4: L1~L2 L3~L4", &["L1,L2\nL3,L4\n", "this,that\nL1,L2\nL3,L4\n"]);
    check("node1 node2 node3: node1~node2 node2~node3", &["node1,node2\nnode2,node3\n"]);
    check("Mill, east Room #2: Mill, east~Room #2", &["from,to\n\"Mill, east\",Room #2\n"]);
    check("Old Mill Silo: Old Mill~Silo", &["Old Mill\tSilo\n"]);
    check("(0, 0) (0, 1): (0, 0)~(0, 1)", &["(0, 0) (0, 1) {}\n"]);
}

#[test]
fn metis_with_two_numbers_on_each_line_is_no_edge_list() {
    check("1 2 3: 1~2 1~3 2~3", &["3 3\n2 3\n1 3\n1 2\n", "3 6\n2 3\n1 3\n1 2\n"]);
    for damaged in ["5 5\n2 5\n1 3\n2 4\n", "4 4 10\n9 2 4\n9 1 3\n9 2 4\n9 1 2\n", "50 120\n"] {
        assert!(read(damaged).unwrap_err().cause.contains("read as METIS"), "{damaged}");
    }
    assert!(read_as("cut.graph", "9 8\n2 3\n1 4\n").unwrap_err().cause.contains("cut short"));
}

fn graphml(keys: &str, graph: &str) -> String {
    format!(
        "<?xml version='1.0'?>\n<graphml>{keys}\n<graph edgedefault='directed'>\n{graph}</graph></graphml>"
    )
}

#[test]
fn graphml_gives_its_vertices_by_their_ids() {
    let path = "<edge source='10' target='2'/><node id='10'/><node id='0'/><node id='2'/>
        <edge source='2' target='10'/><edge source='0' target='0'/><edge target='0' source='2'/>";
    let second = format!("{path}</graph><graph><node id='7'/>");
    let prefixed =
        graphml("", path).replace("<", "<g:").replace("<g:/", "</g:").replace("<g:?", "<?");
    check("0 2 10: 0~2 2~10", &[&graphml("", path), &graphml("", &second), &prefixed]);
    let nested = "<node id='a&amp;b'/><node id='g'><graph><node id='01'><data key='d'><y:node/></data></node></graph></node>
        <edge source='01' target='a&amp;b' sourceport='p'/>";
    check("a&b 01 g: a&b~01", &[&graphml("", nested)]);
}

#[test]
fn graphml_gives_the_weights_of_nodes_and_not_of_edges() {
    let key = |id: &str, of: &str, name: &str, rest: &str| {
        format!("<key id='{id}' for='{of}' attr.name='{name}' attr.type='double'>{rest}</key>")
    };
    let graph =
        "<node id='3'><data key='a'> 7 </data></node><node id='1'><data key='b'>2.5</data></node>
        <node id='2'/><edge source='1' target='3'><data key='a'>99</data></edge>";
    let weight = key("a", "node", "weight", "");
    for (keys, weights) in [
        (weight.clone(), Weights::Whole(vec![1, 1, 7])),
        (key("a", "all", "Weight", "<default>4</default>"), Weights::Whole(vec![4, 4, 7])),
        (weight.clone() + &key("b", "node", "weight", ""), Weights::Real(vec![2.5, 1.0, 7.0])),
        (key("b", "node", "cost", "<default>4</default>") + &weight, Weights::Whole(vec![1, 1, 7])),
        (key("b", "node", "node_weight", ""), Weights::Real(vec![2.5, 1.0, 1.0])),
        (key("a", "edge", "weight", "") + &key("b", "node", "x", ""), Weights::Whole(vec![1; 3])),
    ] {
        let read = read(graphml(&keys, graph)).unwrap();
        assert_eq!((read.weights, read.edges), (weights, vec![(0, 2)]), "{keys}");
    }
}

#[test]
fn damaged_graphml_names_its_line() {
    for (graph, words) in [
        ("<node id='a'/>", "second node"),
        ("<node/>", "has no id"),
        ("<edge source='a'/>", "has no target"),
        ("<edge source='a' target='b'/>", "\"b\", which is not one of the nodes"),
        ("<node id='b'><data key='weight'>heavy</data></node>", "not a number"),
        ("<hyperedge/>", "hyperedge"),
        (&"<node id='b'><graph>".repeat(1000), "deeper than the limit"),
    ] {
        let error = read(graphml("", &format!("<node id='a'/>\n{graph}"))).unwrap_err();
        assert!(error.line == Some(5) && error.cause.contains(words), "{error}");
    }
}

#[test]
fn what_is_no_graph_of_ours_is_named() {
    let market = |rest: &str| format!("%%MatrixMarket matrix coordinate real general\n{rest}");
    for (text, words) in [
        ("<?xml version=\"1.0\"?>\n<graphml xmlns=\"x\">\n", "<graphml> never ends"),
        ("ccopy_reg\n_reconstructor\n", "is a Python pickle"),
        ("<gexf>\n", "is GEXF"),
        ("Creator \"igraph\"\ngraph\n[\n node [ id 0 ]\n]\n", "is GML"),
        ("graph G {\n a -- b\n}\n", "is Graphviz DOT"),
        ("IheA@GUAo\n", "is graph6"),
        (":Fa@x^\n", "sparse6"),
        ("*Vertices 2\n1 \"a\"\n", "is Pajek"),
        ("{\"nodes\": [], \"links\": []}", "is JSON"),
        ("0 1 0\n1 0 1\n0 1 0\n", "adjacency matrix"),
        (",a,b\na,0,1\nb,1,0\n", "a graph starts with"),
        ("id,x,y\na,0,0\nb,5,0\n", "a graph starts with"),
        ("0 1 2 3\n1 2\n2 3\n3\n", "lists of neighbours"),
        ("e 1 2\ne 2 3\n", "p edge"),
        ("source,target\n", "no edge"),
        ("p tw 4 4\n1 2\n3 4\n", "cut short"),
        ("p hs 4 1\n1 2 3\n", "not a graph"),
        ("90000000\n1 2\n", "the limit is"),
        (&market("2 3 1\n1 2 1\n"), "square"),
        (&market("3 3 2\n1 2 1\n"), "cut short"),
        (&market("3 3 1\n1 2\n"), "cut short"),
        (&market("3 3 1\n1 2 1\n2 3 1\n"), "more than"),
        (&market("3 3 1\n0 2 1\n"), "from 1 to 3"),
        (&market("90000000 90000000 0\n"), "the limit is"),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.cause.contains(words), "{text}: {error}");
    }
}

#[test]
fn binary_dimacs_has_weights_and_a_fixed_length() {
    let bytes = binary_dimacs(3, &[(0, 2)].into(), "n 2 7\n");
    assert_eq!(read(&bytes).unwrap().weights, Weights::Whole(vec![1, 7, 1]));
    assert!(read(&bytes[..bytes.len() - 1]).unwrap_err().cause.contains("cut short"));
    assert!(read("20\np edge 9000000000 1\n").unwrap_err().cause.contains("the limit is"));
}

/// One graph, with vertices from 0, in each format.
fn writings(vertices: u32, edges: &Edges) -> Vec<Vec<u8>> {
    let count = edges.len();
    let lines = |line: fn(u32, u32) -> String| -> String {
        edges.iter().map(|&(a, b)| line(a + 1, b + 1) + "\n").collect()
    };
    let joined = |a: u32, b: u32| edges.contains(&(a.min(b), a.max(b)));
    let neighbors = |a| {
        let others = (0..vertices).filter(|&b| joined(a, b));
        others.map(|b| format!("{} ", b + 1)).collect::<String>() + "\n"
    };
    let cells = (0..vertices * vertices).map(|at| joined(at / vertices, at % vertices));
    let array: String = cells.map(|is_edge| format!("{}\n", u8::from(is_edge))).collect();
    let banner = "%%MatrixMarket matrix";
    let pairs = lines(|a, b| format!("{b} {a}"));
    let texts = [
        format!("{vertices} {count}\n{}", (0..vertices).map(neighbors).collect::<String>()),
        format!("p tw {vertices} {count}\n{pairs}"),
        format!("{banner} coordinate pattern symmetric\n{vertices} {vertices} {count}\n{pairs}"),
        format!("{banner} array integer general\n{vertices} {vertices}\n{array}"),
        format!("# Nodes: {vertices}\n{}", lines(|a, b| format!("{a}\t{b}"))),
        format!("# Nodes: {vertices}\nsource,target\n{}", lines(|a, b| format!("{b},{a}"))),
    ];
    texts.into_iter().map(String::into_bytes).chain([binary_dimacs(vertices, edges, "")]).collect()
}

/// Vertex 0 has an edge to vertex 1, so that no list is empty.
fn graphs() -> impl Strategy<Value = (u32, Edges)> {
    (2..20u32).prop_flat_map(|vertices| {
        let pairs = prop::collection::vec((0..vertices, 0..vertices), 0..40);
        pairs.prop_map(move |pairs| {
            let edges = pairs.into_iter().filter(|(a, b)| a < b).chain([(0, 1)]);
            (vertices, edges.collect())
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_format_gives_the_graph_that_was_written((vertices, edges) in graphs()) {
        for bytes in writings(vertices, &edges) {
            let graph = read(&bytes).unwrap();
            prop_assert_eq!(graph.vertex_count(), vertices as usize);
            prop_assert_eq!(graph.edges, Vec::from_iter(edges.clone()));
        }
    }

    #[test]
    fn no_damage_panics_or_gives_a_malformed_graph(
        (vertices, edges) in graphs(),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..4usize, "[ ,;\"\n\t(){#0-9cpé-]{0,3}"), 1..4),
    ) {
        for mut bytes in writings(vertices, &edges) {
            for (at, removed, piece) in &edits {
                let at = at.index(bytes.len() + 1);
                bytes.splice(at..(at + removed).min(bytes.len()), piece.bytes());
            }
            if let Ok(graph) = read(&bytes) {
                let count = graph.vertex_count() as u32;
                prop_assert!(graph.edges.iter().all(|&(a, b)| a < b && b < count));
                prop_assert!(graph.edges.is_sorted_by(|a, b| a < b));
            }
        }
    }
}
