//! Graphs from lists of neighbours.

use airtime_mwis::{Deadline, Graph, MwisError};

fn from(lists: &[&[u32]]) -> Result<Option<Graph>, MwisError> {
    Graph::from_neighbors(lists.iter().map(|list| list.iter().copied()), &Deadline::never())
}

#[test]
fn only_sorted_symmetric_lists_make_a_graph() {
    let path = Graph::from_edges(4, [(0, 2), (1, 2)]).unwrap();
    assert_eq!(from(&[&[2], &[2], &[0, 1], &[]]), Ok(Some(path)));
    let wrong: [&[&[u32]]; 6] =
        [&[&[1], &[]], &[&[], &[0]], &[&[0]], &[&[5]], &[&[2, 1], &[0], &[0]], &[&[1, 1], &[0, 0]]];
    for lists in wrong {
        assert!(matches!(from(lists), Err(MwisError::BadNeighbors { .. })), "{lists:?}");
    }
}
