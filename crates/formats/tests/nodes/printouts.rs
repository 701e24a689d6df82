//! What the programs of real meshes print and publish.

use super::*;

/// [`TWIN`] between `bars`, with a rule above, under the header and below.
fn drawn([left, middle, right]: [&str; 3], [top, under, bottom]: [&str; 3]) -> String {
    let mut rows = TWIN.lines().map(|row| format!("{left}{}{right}\n", row.replace(',', middle)));
    let header = rows.next().unwrap();
    format!(
        "Connected, 3 nodes, 2 hops\n{top}\n{header}{under}\n{}{bottom}\n",
        rows.collect::<String>()
    )
}

#[test]
fn a_table_that_is_drawn_is_read() {
    for text in [
        drawn(["│ ", " │ ", " │"], ["╒══╤══╤══╕", "╞══╪══╪══╡", "╘══╧══╧══╛"]),
        drawn(["║", "│", "║"], ["╔═╤═╤═╗", "╟─┼─┼─╢", "╚═╧═╧═╝\nDone"]),
        drawn(["  ", " │ ", ""], ["", "────┼───┼───", ""]),
        drawn(
            ["| ", " | ", " |"],
            ["+---+---+---+", "+===+===+===+", "+---+---+---+\n3 rows in set"],
        ),
        drawn(["| ", " | ", " |"], ["", "|:--|--:|:-:|", ""]),
        drawn([" ", " | ", ""], ["", "----+-----+----", "(3 rows)"]),
        format!("+-------+\n| Sites |\n+-------+\n{TWIN}"),
        format!("+---+---+\n| Sites | May |\n+---+---+\n{TWIN}"),
    ] {
        assert_eq!(nodes(&text), nodes(TWIN), "{text}");
    }
    let damaged = drawn(["│", "│", "│"], ["┌─┬─┐", "├─┼─┤", "└─┴─┘"]).replace("44.505", "94.505");
    check_error(damaged, "line 7: lat 94.505");
}

#[test]
fn meshtastic_lists_nodes_that_have_no_position() {
    let table = "Connected to radio
╒═══╤═══╤═══╕
│ N │ User          │ ID        │ AKA │ Role   │ Latitude │ Longitude  │ Altitude │ SNR     │ LastHeard           │
╞═══╪═══╪═══╡
│ 1 │ Silo | \"top\" │ !0000a000 │ 🌾  │ ROUTER │ 44.5000° │ -101.2500° │ 630 m    │ N/A     │ 2024-03-01 10:00:00 │
├───┼───┼───┤
│ 2 │ Pocket, blue  │ !0000a009 │ pb  │ CLIENT │ N/A      │ N/A        │ N/A      │ 6.25 dB │ N/A                 │
├───┼───┼───┤
│ 3 │ Barn          │ !0000a001 │ b   │ N/A    │ 44.5025° │ -101.2500° │ N/A      │ -3.5 dB │ N/A                 │
├───┼───┼───┤
│ 4 │ Mill          │ !0000a002 │ m   │ CLIENT │ 44.5050° │ -101.2575° │ 618m     │ 1.00 dB │ N/A                 │
╘═══╧═══╧═══╛
";
    let info = r#"Connected to radio

Owner: Silo (s)
My info: { "myNodeNum": 40960 }

Nodes in mesh: {
"!0000a000": {"num": 40960, "user": {"id": "!0000a000", "longName": "Silo"}, "position": {"latitudeI": 445000000, "longitudeI": -1012500000, "latitude": 44.5, "longitude": -101.25}},
"!0000a009": {"num": 40969, "user": {"id": "!0000a009", "longName": "Pocket"}},
"!0000a001": {"num": 40961, "user": {"id": "!0000a001", "longName": "Barn"}, "position": {"latitude": 44.5025, "longitude": -101.25}},
"!0000a002": {"num": 40962, "user": {"id": "!0000a002", "longName": "Mill"}, "position": {"latitude": 44.505, "longitude": -101.2575}}
}

Preferences: { "device": {} }
"#;
    check_places(table, TWIN);
    check_places(info, TWIN);
    assert_eq!(ids(&nodes(table)), ["!0000a000", "!0000a001", "!0000a002"]);
}

#[test]
fn meshviewer_has_its_gateways_where_the_tunnels_start() {
    let node = |(id, is_online, is_gateway, north): (&str, bool, bool, u32)| {
        serde_json::json!({"node_id": id, "is_online": is_online, "is_gateway": is_gateway, "gateway": "server",
            "location": {"latitude": 53.07 + f64::from(north) / 1e3, "longitude": 8.8}})
    };
    let link = |[kind, source, target]: [&str; 3]| serde_json::json!({"type": kind, "source": source, "target": target});
    let all = [
        ("a", true, false, 0),
        ("server", true, true, 1),
        ("b", true, false, 2),
        ("c", true, false, 3),
        ("dark", false, false, 4),
    ];
    let links =
        [["vpn", "a", "server"], ["wifi", "a", "b"], ["other", "b", "c"], ["vpn", "server", "c"]];
    let map = serde_json::json!({"nodes": all.map(node), "links": links.map(link)}).to_string();
    let read = nodes(&map);
    assert_eq!((ids(&read), gateways(&read)), (vec!["a", "b", "c"], vec!["a", "c"]));
    assert_eq!(gateways(&nodes_with(&map, &choosing(&["gateway=node_id=b"]))), ["b"]);
    // With no tunnels, the mark is all that there is to go by.
    assert_eq!(gateways(&nodes(map.replace("vpn", "other"))), ["server"]);
    check_error(map.replace("true", "false"), "offline are left out: 5");
}
