//! KML, GPX and JSON, and files that hold no nodes.

use crate::*;

pub(crate) const KML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<k:kml xmlns:k="http://www.opengis.net/kml/2.2"><Document><name>Plan</name>
<Folder><name>Gateways</name>
  <Placemark><name><![CDATA[Silo]]></name><LookAt><longitude>7</longitude></LookAt>
    <Point><coordinates>-101.25,44.5,812</coordinates></Point></Placemark></Folder>
<Folder><name>Relays</name>
  <k:Placemark><k:name>B&#97;rn</k:name><MultiGeometry><k:Point><k:coordinates>
    -101.25, 44.5025 </k:coordinates></k:Point></MultiGeometry></k:Placemark>
  <Placemark><name>Link</name><LineString><coordinates>1,2 3,4</coordinates></LineString></Placemark>
  <Placemark><name>Mill</name><Point><coordinates>-101.2575,44.505,0</coordinates></Point></Placemark>
</Folder></Document></k:kml>"#;

pub(crate) const GPX: &str = r#"<gpx version="1.1"><metadata><name>Survey</name></metadata>
<wpt lon="-101.25" lat="44.5"><name>Silo</name><type>Gateway</type></wpt>
<wpt lat='44.5025' lon='-101.25'><time>2024-03-01T10:00:00Z</time><name>Barn</name></wpt>
<wpt lat="44.505" lon="-101.2575"><name>Mill</name><sym>Flag</sym></wpt>
<trk><name>Walk</name><trkseg><trkpt lat="44.6" lon="-101.3"><ele>800</ele></trkpt></trkseg></trk></gpx>"#;

pub(crate) const MESHVIEWER: &str = r#"{"timestamp": "now", "links": [{"source": "Silo"}, {"source": "Barn"}], "nodes": [
{"node_id": "Silo", "hostname": "s", "is_gateway": true, "location": {"latitude": 44.5, "longitude": -101.25}},
{"node_id": "Barn", "hostname": "b", "is_gateway": false, "gateway": "Silo", "location": {"latitude": 44.5025, "longitude": -101.25}},
{"node_id": "Lost", "hostname": "l", "is_gateway": false, "gateway": "Silo", "location": {}},
{"node_id": "Mill", "hostname": "m", "is_gateway": false, "gateway": "Silo", "location": {"latitude": 44.505, "longitude": -101.2575}}]}"#;

/// `item` for each of the three sites, of which the first is a gateway.
fn each(item: &str, separator: &str) -> String {
    let site = |line: &str| {
        let cells: Vec<&str> = line.split(',').collect();
        let item = item.replace("GW", &(cells[0] == "Silo").to_string()).replace("ID", cells[0]);
        item.replace("LAT", cells[1]).replace("LON", cells[2])
    };
    TWIN.lines().skip(1).map(site).collect::<Vec<_>>().join(separator)
}

#[test]
fn every_container_gives_the_same_nodes() {
    let twin = nodes(with_columns("gateway", ["1", "0", "0"]));
    let list = |around: &str, item: &str| around.replace("...", &each(item, ","));
    let placemarks = |inside: &str| {
        let placemark = format!(
            "<Placemark>{inside}<Point><coordinates>LON,LAT</coordinates></Point></Placemark>"
        );
        format!("<kml>{}</kml>", each(&placemark, "\n"))
    };
    for text in [
        KML.to_owned(),
        GPX.to_owned(),
        GPX.replace("wpt", "rtept"),
        MESHVIEWER.to_owned(),
        placemarks(
            "<name>ID</name><ExtendedData><Data name='gateway'><value>GW</value></Data></ExtendedData>",
        ),
        placemarks(
            "<ExtendedData><SchemaData><SimpleData name='Pole_No'>ID</SimpleData><SimpleData name='gw'>GW</SimpleData></SchemaData></ExtendedData>",
        ),
        placemarks("<name>ID</name><description>Seen in May&lt;br&gt;Gateway: GW</description>"),
        placemarks(
            "<name>ID</name><description><![CDATA[<table><tr>\n<td>gateway</td>\n<td>GW</td></tr></table>]]></description>",
        ),
        list(
            "[...]",
            r#"{"id": "ID", "coordinates": [LON, LAT], "gateway": GW, "panoramas": ["a.jpg"]}"#,
        ),
        list(
            r#"{"data": {"sites": [...]}}"#,
            r#"{"name": "ID", "lat": "LAT", "lng": "LON", "uplink": GW}"#,
        ),
        list(
            r#"{"version": 2, "nodes": [...]}"#,
            r#"{"flags": {"gateway": GW, "online": true}, "statistics": {"gateway": "02:00:0a:38:00:01"}, "nodeinfo":
            {"hostname": "ff-ID", "node_id": "ID", "system": {"site_code": "ff"}, "location": {"latitude": LAT, "longitude": LON}}}"#,
        ),
        list(
            r#"{"features": [...]}"#,
            r#"{"attributes": {"NAME": "ID", "GATEWAY": GW}, "geometry": {"x": LON, "y": LAT}}"#,
        ),
        each(r#"{"id": "ID", "geo": [LAT, LON], "is_gateway": GW}"#, "\n"),
        list(
            r#"{"features": [..., {"geometry": null, "properties": {"name": "Shed"}}]}"#,
            r#"{"geometry": {"type": "MultiPoint", "coordinates": [[LON, LAT]]}, "properties": {"id": null, "name": "ID", "gateway": GW, "x": 5, "y": 6}}"#,
        ),
        list(
            "[...]",
            r#"{"id": "ID", "geometry": {"type": "Point", "coordinates": [LON, LAT]}, "properties": {"id": "", "gateway": GW}}"#,
        ),
    ] {
        assert_eq!(nodes(&text), twin, "{text}");
    }
    let linking =
        b"<kml><NetworkLink><Link><href>files/sites.KML</href></Link></NetworkLink></kml>";
    assert_eq!(
        nodes(zip(&[
            ("icon.png", b"\x89PNG"),
            ("doc.kml", linking),
            ("files/sites.KML", KML.as_bytes())
        ])),
        twin
    );
    let by_id =
        nodes(list(r#"{"nodes": {...}}"#, r#""ID": {"position": {"lat": LAT, "lon": LON}}"#));
    assert_eq!(ids(&by_id), ["Barn", "Mill", "Silo"]);
    let latin = KML.replace("UTF-8", "ISO-8859-2").replace("Silo", "Łódź");
    assert_eq!(ids(&nodes(encoding_rs::ISO_8859_2.encode(&latin).0))[0], "Łódź");
}

#[test]
fn each_point_of_a_multipoint_is_a_node() {
    check_places(
        &format!(r#"{{"type": "MultiPoint", "coordinates": [{}]}}"#, each("[LON, LAT]", ",")),
        TWIN,
    );
}

#[test]
fn a_third_coordinate_means_what_its_container_says() {
    let with_mode = |mode: &str| {
        levels(&nodes(
            KML.replace("<Point>", &format!("<Point><altitudeMode>{mode}</altitudeMode>")),
        ))
    };
    assert_eq!(with_mode("clampToGround"), [(1.5, None); 3]);
    assert_eq!(with_mode("absolute"), [(1.5, Some(812.0)), (1.5, None), (1.5, None)]);
    assert_eq!(with_mode("relativeToGround"), [(812.0, None), (1.5, None), (1.5, None)]);
    assert_eq!(levels(&nodes(GPX.replace("<sym>", "<ele>12</ele><sym>")))[2], (1.5, Some(12.0)));
    assert_eq!(
        levels(&nodes(r#"[{"id": 3, "coordinates": [-73.99, 40.72, 92]}]"#)),
        [(1.5, Some(92.0))]
    );
}

#[test]
fn entities_are_not_expanded() {
    let declared = r#"<!DOCTYPE kml [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;"><!ENTITY c SYSTEM "other.txt">]><k:kml"#;
    let text = KML.replace("<k:kml", declared).replace("Mill", "&b;&c; &amp; &lt;&#x41;&gt; & co");
    assert_eq!(ids(&nodes(text))[2], "&b;&c; & <A> & co");
}

#[test]
fn limits_are_kept_and_damage_is_named() {
    check_error(zip(&[("doc.kml", &vec![b' '; 24 << 20])]), "expands past its limit");
    check_error(format!("<kml>{}</kml>", "<Folder>".repeat(100_000)), "deeper than the limit");
    check_error("[".repeat(100_000), "recursion limit");
    check_error(&KML[..KML.find("</Folder></Doc").unwrap()], "line 6: <Folder> never ends");
    check_error(KML.replace("44.505", "94.505"), "line 10: lat 94.505");
    check_error(MESHVIEWER.replace("44.505", "94.505"), "node 4: lat 94.505");
    check_error("<kml><NetworkLink></NetworkLink></kml>", "is not fetched");
    check_error("<gpx><trk><trkseg><trkpt lat='1' lon='2'/></trkseg></trk></gpx>", "no waypoints");
    check_error(r#"{"error": "not found"}"#, "no list of nodes");
}

#[test]
fn other_files_are_named_for_what_they_are() {
    for (bytes, kind) in [
        (b"\0\0\x27\x0a\0\0\0\0".to_vec(), "ESRI shapefile"),
        (b"\x03\x7c\x03\x01\x05\0\0\0".to_vec(), "dBASE"),
        ([&b"SQLite format 3\0"[..], &[0; 52], b"GPKG"].concat(), "is a GeoPackage"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".to_vec(), ".xls"),
        (b"%PDF-1.7\n".to_vec(), "PDF"),
        (b"\xff\xd8\xff\xe0".to_vec(), "JPEG"),
        (b"<!DOCTYPE html>\n<html><body>Sign in".to_vec(), "HTML"),
        (b"<?xml version='1.0'?><osm></osm>".to_vec(), "OpenStreetMap"),
        (zip(&[("poles.dbf", b""), ("poles.SHP", b"")]), "zipped ESRI shapefile"),
        (zip(&[("mimetype", b""), ("META-INF/manifest.xml", b"")]), ".ods"),
        (zip(&[("notes.txt", b"")]), "zip archive of [\"notes.txt\"]"),
    ] {
        check_error(bytes, kind);
    }
    assert_eq!(ids(&nodes("AC1001,0,0\nAC1002,90,0\n")), ["AC1001", "AC1002"]);
}

#[test]
fn json_may_be_a_list_of_rows() {
    let rows = r#"["Silo",44.5,-101.25],["Barn",44.5025,-101.25],["Mill",44.505,-101.2575]"#;
    for text in [
        format!("[{rows}]"),
        format!(r#"[["name","lat","lon"],{rows}]"#),
        format!(r#"{{"columns":["name","lat","lon"],"data":[{rows}]}}"#),
    ] {
        assert_eq!(nodes(&text), nodes(TWIN), "{text}");
    }
    check_places("[[1,44.5,-101.25],[2,44.5025,-101.25],[3,44.505,-101.2575]]", TWIN);
    check_error(r#"[["a",0,0],["b",90,0],["c",50,"9o"]]"#, "node 3");
}

#[test]
fn a_first_line_may_count_the_nodes() {
    let rows = "1 0 0\n2 0 278\n3 -339 278\n";
    assert_eq!(nodes(format!("3\n{rows}")), nodes(format!("id x y\n{rows}")));
    check_error(format!("4\n{rows}"), "line 1: this counts 4 nodes, but 3 follow");
}
