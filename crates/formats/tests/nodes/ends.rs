//! A list of links gives the sites at both of its ends.

use super::*;

/// Silo to Barn and Mill to Barn, where `row` has `1` or `2` after the name of each cell.
fn links(header: &str, row: &str) -> String {
    let sites: Vec<Vec<&str>> = TWIN.lines().map(|line| line.split(',').collect()).collect();
    let link = |ends: [usize; 2]| {
        let mut row = row.replace('#', &ends[0].to_string());
        for (end, site) in (1..).zip(ends) {
            for (name, cell) in ["ID", "LAT", "LON"].iter().zip(&sites[site]) {
                row = row.replace(&format!("{name}{end}"), cell);
            }
        }
        row
    };
    format!("{header}\n{}\n{}\n", link([1, 2]), link([3, 2]))
}

#[test]
fn the_ends_are_told_apart_by_many_words() {
    let plain = "ID1,LAT1,LON1,ID2,LAT2,LON2";
    for (header, row) in [
        ("Site A,Lat A,Lon A,Site B,Lat B,Lon B", plain),
        ("name1,lat1,lon1,name2,lat2,lon2", plain),
        ("A End,A End Latitude,A End Longitude,Z End,Z End Latitude,Z End Longitude", plain),
        ("TXNAME,TXLAT,TXLON,RXNAME,RXLAT,RXLON", plain),
        ("Site,Lat,Lon,Remote site,Remote lat,Remote lon", plain),
        ("Name,Lat,Lon,Remote,Remote lat,Remote lon", plain),
        ("site,lat,lon,site.1,lat.1,lon.1", plain),
        ("id,from,to,to_lng,to_lat,from_lng,from_lat,type", "L#,ID1,ID2,LON2,LAT2,LON1,LAT1,fibre"),
        (
            "Paths\n\nNr;Von;Breite von;Länge von;Nach;Breite nach;Länge nach",
            "#;ID1;LAT1;LON1;ID2;LAT2;LON2",
        ),
        ("source,source location,target,target location", "ID1,LAT1 LON1,ID2,LAT2 LON2"),
        (
            "",
            r#"{"a": {"id": "ID1", "lat": LAT1, "lon": LON1}, "b": {"id": "ID2", "lat": LAT2, "lon": LON2}}"#,
        ),
    ] {
        assert_eq!(nodes(links(header, row)), nodes(TWIN), "{header}");
    }
    check_places(&links("start_lat,start_lon,end_lat,end_lon", "LAT1,LON1,LAT2,LON2"), TWIN);
    check_places("x1,y1,x2,y2\n0,0,300,0\n300,0,300,400\n", "x,y\n0,0\n300,0\n300,400\n");
}

#[test]
fn a_site_on_several_links_is_one_node() {
    let text = "Link,Site A,Lat A,Lon A,Height A (ft),Gateway A,Site B,Lat B,Lon B,Height B (ft)
L1,Silo,44.5,-101.25,100,,Barn,44.5025,-101.25,
L2,BARN.,44.50251,-101.25001,50,,Mill,44.505,-101.2575,25
L3,Silo,,,75,yes,Mill,44.6,-101.2575,25
L4,,44.5,-101.25,100,,,,,
";
    let read = nodes(text);
    assert_eq!(
        (ids(&read), gateways(&read)),
        (vec!["Silo", "Barn", "Mill", "Mill (2)"], vec!["Silo"])
    );
    assert_eq!(levels(&read)[..3], [(30.48, None), (15.24, None), (7.62, None)]);
    check_error(text.replace("44.505", "94.505"), "line 3: lat 94.505");
}

#[test]
fn a_name_that_comes_late_is_kept() {
    let text = "from,from x,from y,to,to x,to y\n,0,0,b,400,0\na,0,0,c,400,0\n";
    assert_eq!(ids(&nodes(text)), ["a", "b", "c"]);
}

#[test]
fn sites_that_only_point_at_something_stay_as_they_are() {
    for (header, rows) in [
        (
            "peer,peer_lat,peer_lon",
            ["Barn,44.5025,-101.25", "Silo,44.5,-101.25", "Silo,44.5,-101.25"],
        ),
        ("lat2,lon2", ["44.6,-101.2"; 3]),
        ("from_lat,from_lon,to_lat,to_lon", ["44.6,-101.2,44.7,-101.3"; 3]),
    ] {
        assert_eq!(nodes(with_columns(header, rows)), nodes(TWIN), "{header}");
    }
    let both = links("Site A,Lat A,Lon A,Site B,Lat B,Lon B", "ID1,LAT1,LON1,ID2,LAT2,LON2");
    let one_end = choosing(&["id=Site A", "lat=Lat A", "lon=Lon A"]);
    assert_eq!(ids(&nodes_with(both, &one_end)), ["Silo", "Mill"]);
}
