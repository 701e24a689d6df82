//! The notations of positions.

use crate::*;

fn tabbed(header: &str, rows: [&str; 3]) -> String {
    let rows = ["Silo", "Barn", "Mill"].iter().zip(rows).map(|(id, row)| format!("{id}\t{row}\n"));
    format!("name\t{header}\n{}", rows.collect::<String>())
}

#[test]
fn degrees_in_any_notation() {
    for [lat, lon] in [
        ["44°30'18\"N", "101°15'27\"W"],
        ["44º 30′ 18.0″ N", "101º 15′ 27.0″ W"],
        ["N 44° 30.3'", "W 101° 15.45'"],
        ["N44 30,3", "W101 15,45"],
        ["44Ą 30' 18\" N", "101¡ 15' 27\" W"],
        ["44:30:18", "-101:15:27"],
        ["44 30 18 n", "101 15 27 w"],
        ["44-30-18.0N", "101-15-27.0W"],
        ["44d30m18s", "-101d15m27s"],
        ["44d30m18sN", "101d15m27sW"],
        ["44 deg 30' 18.00'' N", "101 deg 15' 27.00'' W"],
        ["4430.3000N", "10115.4500W"],
        ["443018N", "1011527W"],
        ["44.505° North", "101.2575° West"],
        ["+44,505", "\u{2212}101,2575°"],
        ["44,505 N", "101,2575 O"],
        ["44.505 с.ш.", "101.2575 з.д."],
    ] {
        let mill = format!("{lat}\t{lon}");
        check_places(&tabbed("lat\tlon", ["44.5\t-101.25", "44.5025\t-101.25", &mill]), TWIN);
    }
    check_places(
        "id;Breite;Länge\na;48,1 N;11,5 O\nb;48,11 N;11,5 O",
        "lat,lon\n48.1,11.5\n48.11,11.5",
    );
    check_places("id,lat,lon\na,0°30'S,-0°30'\nb,0.51S,0.5W", "lat,lon\n-0.5,-0.5\n-0.51,-0.5");
    check_error("id,lat,lon\na,44°75'N,101W\n", "line 2: lat is \"44°75'N\"");
    check_error("id,lat,lon\na,-44.5N,101W\n", "not a number of degrees");
    check_error("id,lat,lon\na,10.5E,44.5N\n", "swapped");
}

#[test]
fn degrees_under_any_name() {
    let rows = ["44.5\t-101.25", "44.5025\t-101.25", "44.505\t-101.2575"];
    for header in [
        "Latitude (deg)\tLongitude (deg)",
        "GPS_LAT\tGPS_LONG",
        "siteLat\tsiteLng",
        "Latitud\tLongitud",
        "Breitengrad\tLängengrad",
        "Широта\tДолгота",
        "纬度\t经度",
        "Y\tX",
        "POINT_Y\tPOINT_X",
        "x\ty",
    ] {
        check_places(&tabbed(header, rows), TWIN);
    }
    for (header, rows) in [
        ("Lat (N)\tLon (W)", ["44.5\t101.25", "44.5025\t101.25", "44.505\t101.2575"]),
        (
            "lat\tN/S\tlon\tE/W",
            ["44.5\tN\t101.25\tW", "44.5025\tN\t101.25\tW", "44.505\tN\t101.2575\tW"],
        ),
        (
            "latitudeI\tlongitudeI",
            ["445000000\t-1012500000", "445025000\t-1012500000", "445050000\t-1012575000"],
        ),
        (
            "lat_deg\tlat_min\tlat_sec\tlon_deg\tlon_min\tlon_sec\tlon_dir",
            ["44\t30\t0\t101\t15\t0\tW", "44\t30\t9\t101\t15\t0\tW", "44\t30\t18\t101\t15\t27\tW"],
        ),
    ] {
        check_places(&tabbed(header, rows), TWIN);
    }
}

#[test]
fn both_coordinates_in_one_column() {
    for (header, form) in [
        ("Location", "(LAT, LON)"),
        ("GPS", "LAT,LON"),
        ("coords", "LAT LON"),
        ("Koordinaten", "LAT; LON"),
        ("where", "LAT / LON"),
        ("lon_lat", "LON, LAT"),
        ("coordinates", "[LON, LAT]"),
        ("coordinates", "LON,LAT,0"),
        ("Address", "12 Main St (LAT, LON)"),
        ("WKT", "POINT(LON LAT)"),
        ("geom", "SRID=4326;Point Z (LON LAT 0)"),
        ("shape", "MULTIPOINT ((LON LAT))"),
        ("json", r#"{"type": "Point", "coordinates": [LON, LAT]}"#),
        ("position", "{'lng': LON, 'lat': LAT}"),
        ("link", "https://maps.example/@LAT,LON,17z"),
        ("uri", "geo:LAT,LON;u=5"),
    ] {
        let rows = [("44.5", "-101.25"), ("44.5025", "-101.25"), ("44.505", "-101.2575")];
        let rows = rows.map(|(lat, lon)| form.replace("LAT", lat).replace("LON", lon));
        check_places(&tabbed(header, rows.each_ref().map(String::as_str)), TWIN);
    }
    for rows in [
        ["44°30'N 101°15'W", "44°30'9\"N, 101°15'W", "44°30'18\"N101°15'27\"W"],
        ["N44 30.000 W101 15.000", "W 101.25 N 44.5025", "N 44° 30.3' W 101° 15.45'"],
        ["44.5° -101.25°", "44° 30' 9\" -101° 15' 0\"", "44.505N 101.2575W"],
        ["44,5, -101,25", "44,5025 -101,25", "44,505,-101,2575"],
    ] {
        check_places(&tabbed("position", rows), TWIN);
    }
    // Where either order is possible, people write the latitude first, and WKT the longitude.
    let twin = "lat,lon\n48.1,11.5\n48.11,11.52";
    check_places("id;position\na;48.1, 11.5\nb;48.11, 11.52", twin);
    check_places("id,geom\na,POINT (11.5 48.1)\nb,POINT (11.52 48.11)\nc,POINT EMPTY", twin);
    check_places(
        "geom\nPOINT (583000 4507000)\nPOINT (583090 4507000)",
        "x,y\n583000,4507000\n583090,4507000",
    );
    check_places("id,geom\na,0101000020E6100000000000000000F03F0000000000000440", "lat,lon\n2.5,1");
}

#[test]
fn lengths_in_any_unit_and_notation() {
    let twin = "id,x,y\na,583000,4507000\nb,582695.2,4507304.8\n";
    for text in [
        "id,x,y\na,\"583,000\",\"4,507,000\"\nb,\"582,695.2\",\"4,507,304.8\"",
        "id;x;y\na;583.000;4.507.000\nb;582.695,2;4.507.304,8",
        "id;Rechtswert;Hochwert\na;583 000;4 507 000\nb;582\u{a0}695,2;4'507'304,8",
        "id,X (km),Y (km)\na,583,4507\nb,582.6952,4507.3048",
        "id,UTM_E,UTM_N\na,583000 m,4507000 m\nb,582695.2m,4507304.8m",
        "id  x  y\n--  --  --\nNorth Hill  583000  4507000\n# moved\nb  582695.2  4507304.8",
        "# id x y\n\"North Hill\" 583000 m 4507000 m\nb\t582695,2 4507304,8",
        "| id | x | y |\n|----|---|---|\n| a | 583000 | 4507000 |\n| b | 582695.2 | 4507304.8 |",
        "id x (m) y (m)\nOld North Hill 583000 4507000\nb 582695.2 4507304.8",
        "Site name  Pole X  Pole Y  Note\nOld Silo  583000  4507000  new\nb  582695.2 4507304.8",
        "x y\n583000 4507000\n582695.2 4507304.8",
        "1 583000 4507000\n2 582695.2 4507304.8",
    ] {
        check_places(text, twin);
    }
    let twin = "id,x,y\na,0,0\nb,304.8,-609.6\n";
    for header in ["x_ft,y_ft", "Easting (feet),Northing (feet)", "X [US ft],Y [US ft]", "xFt,yFt"]
    {
        check_places(&format!("id,{header}\na,0,0\nb,\"1,000\",-2000"), twin);
    }
    check_places("id,x,y\na,0,0\nb,1000 ft,-2000'", twin);
    check_places(
        "name\tlat\tlon\na\t44,503\t-101,250\nb\t44,504\t-101,251",
        "lat,lon\n44.503,-101.25\n44.504,-101.251",
    );
    check_places("id,x,y,units\na,0,0,ft\nb,1000,-2000,ft", twin);
    check_places("x\ty\n0\t340\n419,125\t-247,500", "x,y\n0,340\n419.125,-247.5");
    check_places("x\ty\n980\t340\n1,250\t2,500", "x,y\n980,340\n1250,2500");
    check_places("x;y\n583.000;507.000\n583.090;507.040", "x,y\n583000,507000\n583090,507040");
    check_error("id,x,y\na,12 dBm,0\n", "not a number of metres or feet");
}

#[test]
fn a_small_room_stays_in_metres() {
    for text in [
        "id,x,y\na,0.125,0.875\nb,0.625,0.333\nc,0.9,0.1",
        "id,x,y\na,20.125,31.5\nb,26.625,35.25\nc,29,40",
    ] {
        assert_eq!(nodes(text).projection(), None, "{text}");
    }
    assert_eq!(nodes_with(TWIN, &choosing(&["x=lon", "y=lat"])).projection(), None);
}

#[test]
fn degrees_beat_a_plane_of_unknown_unit() {
    let feet = ["0,0", "0,911.4", "-1956.6,1822.9"];
    let both = with_columns("X,Y", feet);
    check_places(&both, TWIN);
    assert_eq!(nodes_with(&both, &choosing(&["lat=none"])).positions().unwrap()[1].y, 911.4);
    // Beside WKT, plain x and y hold as long as they are metres.
    let with_wkt = |rows: [&str; 3]| {
        let points = ["-101.25 44.5", "-101.25 44.5025", "-101.2575 44.505"];
        let rows = rows.iter().zip(points).map(|(row, point)| format!("{row},POINT ({point})\n"));
        format!("x,y,the_geom\n{}", rows.collect::<String>())
    };
    check_places(&with_wkt(feet), TWIN);
    assert_eq!(nodes(with_wkt(["0,0", "0,277.8", "-596.4,555.6"])).projection(), None);
}

#[test]
fn rows_with_no_position_are_left_out() {
    for row in [
        "Shed,,",
        "Shed",
        "Shed,44.5,",
        "Shed,TBD,TBD",
        "Shed,44.5,unknown",
        "Shed,N/A,#N/A",
        "Shed,0,0",
        "Shed,-999,-999",
        "id,lat,lon",
    ] {
        assert_eq!(nodes(TWIN.replace("Barn", &format!("{row}\nBarn"))), nodes(TWIN), "{row}");
    }
    let five = format!("{TWIN}Pond,44.49,-101.24\nForge,44.48,-101.24\n");
    assert_eq!(nodes(format!("{five}Typo,44.5,101.25\n")), nodes(&five));
    check_error(format!("{TWIN}Paris,48.8,2.3\nLyon,45.7,4.8\n"), "over 500 km");

    let mut options = NodeOptions::default();
    options.has_signals = true;
    let measured = nodes_with(format!("{TWIN}Shed,,\n"), &options);
    assert_eq!((measured.len(), measured.positions()), (4, None));
}

#[test]
fn a_vector_of_r_has_the_longitude_first() {
    let twin = "id,lat,lon\na,47.37,8.54\nb,47.372,8.541\n";
    check_places("id,geometry\na,\"c(8.54, 47.37)\"\nb,\"c(8.541, 47.372)\"\n", twin);
    check_places("id,geom\na,c(8.54, 47.37)\nb,c(8.541, 47.372)\n", twin);
}
