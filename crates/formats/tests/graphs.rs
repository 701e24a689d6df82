//! METIS and DIMACS as people write them.

use airtime_formats::*;

fn read(text: &str) -> Result<GraphFile, InputError> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("graph"), text).unwrap();
    read_graph(&folder.path().join("graph"))
}

#[test]
fn every_form_gives_the_same_graph() {
    for (text, weights) in [
        ("4 2\n2\n3 1\n2\n\n", [1, 1, 1, 1]),
        (
            "% the last, empty line is gone\r\n\r\n4 2 0\r\n2\r\n% between\r\n1\t3 1\r\n2",
            [1, 1, 1, 1],
        ),
        ("4 2 10\n5 2\n0 1 3\n-2 2\n7\n", [5, 0, -2, 7]),
        ("4 2 011\n5 2 9\n0 1 9 3 9\n-2 2 9\n7\n", [5, 0, -2, 7]),
        ("c comment\np edge 4 2\ne 1 2\n\ne 3 2\n", [1, 1, 1, 1]),
        ("p col 4 4\r\ne 1 2\r\ne 2 1\r\ne 2 3\r\ne 3 2\r\n", [1, 1, 1, 1]),
        (
            "p edges 4 2\nn 3 -2\ne 1 2\nn 1 9007199254740993\ne 2 3\n",
            [9_007_199_254_740_993, 1, -2, 1],
        ),
    ] {
        let graph = read(text).unwrap();
        assert_eq!(
            (graph.edges, graph.weights),
            (vec![(0, 1), (1, 2)], Weights::Whole(weights.to_vec())),
            "{text}"
        );
    }
    assert_eq!(
        read("p edge 3 0\nn 1 2\nn 2 1.5e0").unwrap().weights,
        Weights::Real(vec![2.0, 1.5, 1.0])
    );
}

#[test]
fn bad_graphs_are_named_with_their_line() {
    for (text, line, words) in [
        ("p edge 4 5\ne 1 2\ne 2 3\n", 3, "cut short"),
        ("p edge 4 2\ne 1 2\ne 2", 3, "cut short"),
        ("p edge 4 1\ne 1 5\n", 2, "from 1 to 4"),
        ("p edge 4 1\ne 0 1\n", 2, "from 1 to 4"),
        ("p edge 4 1\ne 2 2\n", 2, "to itself"),
        ("p edge 4 0\nn 1 2\nn 1 3\n", 3, "more than one weight"),
        ("p edge 4 0\nn 1 NaN\n", 2, "not a number"),
        ("p edge 4 0\nn 1 99999999999999999999\n", 2, "64 bits"),
        ("c\np edge 4000000000 1\n", 2, "the limit is"),
        ("p cnf 4 1\n", 1, "not a graph"),
        ("9000000000 1\n", 1, "the limit is"),
        ("3 2 10\n1 2\n1 1 3\n", 3, "cut short"),
        ("%\n3 2\n2\n1 3\n\n", 4, "vertex 2 lists 3, which does not list it"),
        ("2 1\n2\n1\n1\n", 4, "more lines"),
        ("3 3\n2\n1\n\n", 1, "says 3 edges"),
        ("2 1 12\n2\n1\n", 1, "the format must be"),
        ("id,x,y\n", 1, "a graph starts with"),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.line == Some(line) && error.cause.contains(words), "{text}: {error}");
    }
}
