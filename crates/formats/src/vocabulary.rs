//! The names that people give to columns and their values, in lower case and with no accents.
//!
//! A plain name is taken as it stands. A name that only holds one of the words is a guess.

pub(super) use crate::buildings::METERS_PER_FOOT;

pub(super) type Words = &'static [&'static str];

/// Best first.
#[rustfmt::skip]
pub(super) const ID: Words = &["id", "nodeid", "siteid", "name", "nodename", "sitename", "node", "site", "label"];
pub(super) const X: Words = &["x", "xm", "easting"];
pub(super) const Y: Words = &["y", "ym", "northing"];
pub(super) const LON: Words = &["lon", "lng", "long", "longitude", "londeg"];
pub(super) const LAT: Words = &["lat", "latitude", "latdeg"];
pub(super) const HEIGHT: Words =
    &["z", "zm", "height", "heightm", "antennaheight", "antennaheightm"];
pub(super) const HEIGHT_IN_FEET: Words = &["zft", "heightft", "antennaheightft"];
pub(super) const ALTITUDE: Words =
    &["altitude", "altitudem", "alt", "elevation", "elevationm", "ele"];
pub(super) const GATEWAY: Words = &["isgateway", "gateway", "gw"];

#[rustfmt::skip]
pub(super) const ID_WORDS: Words = &[
    "id", "key", "code", "no", "nr", "num", "number", "ref", "identifier", "nummer", "numero",
    "kennung", "codigo", "codice", "identifiant", "номер", "编号",
];
#[rustfmt::skip]
pub(super) const NAME_WORDS: Words = &[
    "name", "hostname", "host", "title", "label", "callsign", "nom", "nombre", "nome", "naam", "nazwa",
    "nazev", "namn", "navn", "nimi", "bezeichnung", "название", "имя", "名称", "名前",
];
pub(super) const ID_ENDINGS: Words =
    &["name", "nummer", "poleid", "towerid", "assetid", "stationid"];
/// The numbers that a GIS gives to rows.
pub(super) const ROW_NUMBERS: Words = &["fid", "objectid", "oid", "gid", "ogcfid", "index", "row"];
/// Things that a node is, as in `Pole ID`.
#[rustfmt::skip]
pub(super) const NODE_WORDS: Words = &[
    "node", "site", "pole", "tower", "mast", "station", "router", "ap", "device", "asset", "structure",
    "standort", "knoten", "sitio", "nodo", "noeud",
];

#[rustfmt::skip]
pub(super) const LAT_WORDS: Words = &[
    "lat", "latitude", "lattitude", "latitud", "latitudine", "latdd", "gpslat", "breite", "breitengrad",
    "breedte", "breedtegraad", "szerokosc", "sirka", "breddgrad", "breddegrad", "leveysaste", "enlem",
    "lintang", "широта", "纬度", "緯度", "위도",
];
#[rustfmt::skip]
pub(super) const LON_WORDS: Words = &[
    "lon", "lng", "long", "longitude", "longtitude", "longitud", "longitudine", "londd", "longdd",
    "gpslon", "lange", "laenge", "langengrad", "laengengrad", "lengte", "lengtegraad", "dlugosc", "delka",
    "langdgrad", "lengdegrad", "pituusaste", "boylam", "bujur", "долгота", "经度", "経度", "경도",
];
#[rustfmt::skip]
pub(super) const X_WORDS: Words = &[
    "x", "xcoord", "xcoordinate", "xpos", "posx", "coordx", "utmx", "xft", "easting", "eastings", "east",
    "e", "utme", "rechtswert", "ostwert", "ost", "este", "est",
];
#[rustfmt::skip]
pub(super) const Y_WORDS: Words = &[
    "y", "ycoord", "ycoordinate", "ypos", "posy", "coordy", "utmy", "yft", "northing", "northings",
    "north", "n", "utmn", "hochwert", "nordwert", "nord", "norte",
];
/// Words that may go with the name of any coordinate.
#[rustfmt::skip]
pub(super) const COORDINATE_WORDS: Words = &[
    "coord", "coords", "coordinate", "coordinates", "koordinate", "coordenada", "coordonnee", "pos",
    "position", "location", "loc", "point", "geometry", "geo", "gps", "site", "node", "centroid", "wgs",
    "utm", "etrs", "nad", "epsg", "state", "plane", "sp", "lambert", "l", "rd", "grid", "local", "map",
    "us", "survey", "in", "deg", "degrees", "grad", "dec", "decimal", "dd", "dms", "geographische",
    "geograficzna",
];
#[rustfmt::skip]
pub(super) const POSITION_WORDS: Words = &[
    "position", "pos", "location", "coordinates", "coordinate", "coords", "coord", "geometry", "geom",
    "thegeom", "geo", "geopoint", "wkt", "wkb", "point", "shape", "gps", "latlon", "latlng", "latlong",
    "lonlat", "lnglat", "xy", "koordinaten", "coordonnees", "coordenadas", "координаты", "standort",
    "lage", "ubicacion", "posicion", "posizione", "emplacement", "locatie",
];
pub(super) const MINUTE_WORDS: Words = &["min", "mins", "minute", "minutes", "minuten", "m", "mm"];
pub(super) const SECOND_WORDS: Words = &["sec", "secs", "second", "seconds", "sekunden", "s", "ss"];
pub(super) const NOT_COORDINATE_WORDS: Words =
    &["error", "err", "accuracy", "sigma", "offset", "delta"];

#[rustfmt::skip]
pub(super) const HEIGHT_WORDS: Words = &[
    "height", "heights", "heigth", "hgt", "ht", "hauteur", "altura", "altezza", "wysokosc", "vyska",
    "korkeus", "yukseklik", "tinggi", "высота", "centerline", "centreline", "radcenter", "heightroof",
    "hght", "heigh", "heig",
];
pub(super) const HEIGHT_ENDINGS: Words =
    &["height", "hohe", "hoehe", "hoogte", "hojd", "hojde", "hoyde", "高度", "高さ"];
#[rustfmt::skip]
pub(super) const ALTITUDE_WORDS: Words = &[
    "altitude", "alt", "elevation", "elev", "ele", "altitud", "altitudine", "elevacion", "elevacao",
    "cota", "quota",
];
/// Words that put a height above the ground.
#[rustfmt::skip]
pub(super) const GROUND_DATUM: Words = &[
    "agl", "hag", "hagl", "magl", "heightagl",
    "aboveground", "overground", "fromground", "ubergrund", "uberboden", "dusol", "elsuelo",
];
/// Words that put a height above the sea.
#[rustfmt::skip]
pub(super) const SEA_DATUM: Words = &[
    "amsl", "asl", "masl", "msl", "aod", "sealevel", "abovesea", "hae", "ellipsoidal", "orthometric",
    "seehohe", "meereshohe", "msnm", "snm", "slm", "海拔", "標高",
];
/// These do so only beside a word for height.
#[rustfmt::skip]
pub(super) const WEAK_SEA_DATUM: Words = &[
    "sea", "ellipsoid", "absolute", "abs", "gps", "wgs", "navd", "nn", "nhn", "unn", "um", "meer", "mer",
    "mar", "nap", "ngf", "npm", "nadmorska", "моря",
];
/// The height of these is that of the land.
pub(super) const LAND_WORDS: Words =
    &["ground", "terrain", "dem", "dtm", "srtm", "gelandehohe", "gelande"];
#[rustfmt::skip]
pub(super) const ANTENNA_WORDS: Words = &[
    "antenna", "antennas", "ant", "antenne", "antena", "antennenhohe", "antennenhoehe", "antennehoogte",
    "mount", "mounting", "install", "installation", "radio", "rad", "ap", "tx", "антенны",
];
#[rustfmt::skip]
pub(super) const MAST_WORDS: Words = &[
    "mast", "masthohe", "masthoehe", "masthoogte", "pole", "tower", "structure", "mat", "torre", "poste", "antenna",
];
pub(super) const ROOF_WORDS: Words = &["building", "roof", "heightroof"];
#[rustfmt::skip]
pub(super) const NOT_HEIGHT_WORDS: Words = &[
    "angle", "deg", "degrees", "tilt", "beamwidth", "accuracy", "error", "err", "source", "unit", "units",
    "mode", "type", "tree", "trees", "clutter", "canopy", "obstacle", "geoid", "image", "icon", "name", "id",
];

pub(super) const GATEWAY_WORDS: Words =
    &["gateway", "gateways", "gw", "passerelle", "шлюз", "网关"];
/// Other words for a node that leads out of the mesh.
#[rustfmt::skip]
pub(super) const UPLINK_WORDS: Words = &[
    "pop", "pops", "ofpresence", "uplink", "uplinks", "supernode", "supernodes", "borderrouter", "portal",
    "mpp", "sink", "root", "rap", "headend", "deenlace",
];
/// These mean a gateway only in a column that has none of the words above.
#[rustfmt::skip]
pub(super) const WEAK_UPLINK_WORDS: Words = &[
    "hub", "hubs", "backhaul", "fiber", "fibre", "wired", "internet", "wan", "coordinator", "basestation", "donor",
];
/// A column with one of these is about something else, even if it holds only 0 and 1.
#[rustfmt::skip]
pub(super) const NOT_FLAG_WORDS: Words = &[
    "hops", "distance", "count", "id", "candidate", "can", "possible", "capable", "mbps", "tq", "to", "via",
];
pub(super) const NEGATIONS: Words = &["no", "non", "not", "without", "kein", "ohne", "sans", "sin"];
#[rustfmt::skip]
pub(super) const TYPE_WORDS: Words = &[
    "type", "role", "kind", "class", "category", "function", "mode", "tier", "folder", "layer", "typ",
    "art", "rolle", "funktion", "kategorie", "fonction", "categorie", "tipo", "rol", "funcion", "ruolo",
    "categoria", "soort", "тип", "роль", "类型",
];
pub(super) const TYPE_ENDINGS: Words = &["type", "typ", "role"];

#[rustfmt::skip]
pub(super) const YES: Words = &[
    "true", "yes", "y", "t", "x", "\u{2713}", "\u{2714}", "\u{2705}", "gateway", "gw",
    "ja", "j", "wahr", "oui", "vrai", "sí", "si", "sì", "sim", "verdadero", "verdadeiro", "vero", "waar",
    "tak", "да", "истина", "是",
];
#[rustfmt::skip]
pub(super) const NO: Words = &[
    "false", "no", "n", "f", "router", "nein", "falsch", "non", "faux", "não", "nao",
    "falso", "nee", "onwaar", "nej", "nie", "нет", "ложь", "否",
];

/// The two ends of a flow, a link or a reading. Best first.
#[rustfmt::skip]
pub(super) const FROM_WORDS: Words = &[
    "from", "source", "src", "sender", "origin", "tx", "transmitter", "start", "von", "quelle", "origen",
    "origine",
];
#[rustfmt::skip]
pub(super) const TO_WORDS: Words = &[
    "to", "destination", "dst", "dest", "target", "receiver", "sink", "rx", "nach", "ziel", "destino",
];
/// The words that tell the ends apart.
#[rustfmt::skip]
pub(super) const ENDS: &[[&str; 2]] = &[
    ["a", "b"], ["a", "z"], ["1", "2"], ["0", "1"], ["from", "to"], ["tx", "rx"], ["start", "end"],
    ["source", "target"], ["source", "destination"], ["source", "dest"], ["src", "dst"], ["src", "dest"],
    ["src", "tgt"], ["origin", "destination"], ["origin", "dest"], ["orig", "dest"], ["near", "far"],
    ["local", "remote"], ["ne", "fe"], ["transmitter", "receiver"], ["transmit", "receive"],
    ["sender", "receiver"], ["first", "second"], ["left", "right"], ["parent", "child"],
    ["master", "slave"], ["ap", "sm"], ["ap", "cpe"], ["ap", "sta"], ["ap", "station"], ["ap", "client"],
    ["tower", "client"], ["tower", "customer"], ["u", "v"], ["von", "nach"], ["start", "ziel"], ["origen", "destino"],
    ["origem", "destino"], ["depart", "arrivee"], ["van", "naar"],
];
/// Words for the second end, where the first goes unmarked.
#[rustfmt::skip]
pub(super) const FAR_ENDS: Words = &[
    "b", "2", "1", "to", "rx", "remote", "far", "peer", "other", "neighbor", "neighbour", "dest", "dst",
    "destination",
];
/// What an end may be known by, apart from an id or a name.
pub(super) const END_WORDS: Words =
    &["end", "endpoint", "side", "point", "location", "mac", "addr", "address", "ip"];

#[rustfmt::skip]
pub(super) const RATE_WORDS: Words = &[
    "rate", "bitrate", "datarate", "throughput", "bandwidth", "bw", "speed", "bandbreite", "debit",
];
#[rustfmt::skip]
pub(super) const DEMAND_WORDS: Words = &[
    "demand", "weight", "traffic", "load", "volume", "flow", "bedarf", "demanda", "demande", "trafic",
];
pub(super) const CAPACITY_WORDS: Words = &["capacity", "cap", "kapazitat", "capacite", "capacidad"];
#[rustfmt::skip]
pub(super) const SIGNAL_WORDS: Words = &[
    "rss", "signal", "dbm", "rsl", "rsrp", "level", "strength", "rxpower", "receivedpower", "rssi",
];
#[rustfmt::skip]
pub(super) const NOT_SIGNAL_WORDS: Words = &[
    "noise", "txp", "transmit", "eirp", "std", "dev", "var", "count", "quality", "sensitivity",
];
pub(super) const SNR_WORDS: Words = &["snr", "sinr", "snir", "cinr", "cnr", "signaltonoise"];

/// What a radio is called, as in `Sector gain`.
pub(super) const RADIO_WORDS: Words =
    &["radio", "antenna", "ant", "antenne", "antena", "sector", "sektor", "interface", "iface"];
pub(super) const AZIMUTH_WORDS: Words =
    &["azimuth", "azimut", "azimute", "azymut", "bearing", "boresight", "азимут", "方位角"];
#[rustfmt::skip]
pub(super) const WEAK_AZIMUTH_WORDS: Words = &[
    "az", "azi", "azim", "azm", "direction", "dir", "heading", "orientation", "facing", "pointing", "aim",
    "compass", "richtung", "ausrichtung", "orientacion",
];
pub(super) const TILT_WORDS: Words =
    &["tilt", "downtilt", "uptilt", "neigung", "inclinaison", "inclinacion", "inclination"];
pub(super) const GAIN_WORDS: Words =
    &["gain", "gewinn", "antennengewinn", "ganancia", "ganho", "guadagno", "усиление"];
#[rustfmt::skip]
pub(super) const BEAMWIDTH_WORDS: Words = &[
    "beamwidth", "hpbw", "hbw", "vbw", "offnungswinkel", "halbwertsbreite", "ouverture", "apertura",
];
pub(super) const WEAK_BEAMWIDTH_WORDS: Words = &["bw", "beam", "aperture", "width", "opening"];
pub(super) const LEVEL_WORDS: Words =
    &["horizontal", "horiz", "horz", "hor", "h", "hbw", "az", "azimuth"];
pub(super) const UPRIGHT_WORDS: Words =
    &["vertical", "vertikal", "vert", "ver", "v", "vbw", "eplane", "el", "elev", "elevation"];
pub(super) const POWER_WORDS: Words =
    &["power", "pwr", "ptx", "leistung", "sendeleistung", "puissance", "potencia", "potenza"];
pub(super) const CHANNEL_WORDS: Words = &["channel", "chan", "ch", "kanal", "canal", "canale"];
pub(super) const FREQUENCY_WORDS: Words =
    &["frequency", "freq", "frequenz", "frequence", "frecuencia", "frequenza"];
/// Words that change nothing about a number.
#[rustfmt::skip]
pub(super) const IDLE_WORDS: Words = &[
    "in", "of", "max", "maximum", "peak", "mean", "avg", "average", "nominal", "rated", "total", "main",
    "true", "t", "angle", "value", "rf", "wifi", "link", "data", "measured", "required", "offered",
    "operating", "center", "centre", "carrier", "output", "conducted", "transmit", "tx", "3",
];

/// The words that are looked for in a heading that runs them together, such as `ANTHGT`.
#[rustfmt::skip]
pub(super) const COMPOUND_PARTS: &[Words] = &[
    ID_WORDS, NAME_WORDS, NODE_WORDS, LAT_WORDS, LON_WORDS, X_WORDS, Y_WORDS, COORDINATE_WORDS,
    POSITION_WORDS, NOT_COORDINATE_WORDS, HEIGHT_WORDS, ALTITUDE_WORDS, GROUND_DATUM, SEA_DATUM, LAND_WORDS,
    ANTENNA_WORDS, MAST_WORDS, ROOF_WORDS, NOT_HEIGHT_WORDS, GATEWAY_WORDS, UPLINK_WORDS, TYPE_WORDS,
    FROM_WORDS, TO_WORDS, END_WORDS, RATE_WORDS, DEMAND_WORDS, CAPACITY_WORDS, SIGNAL_WORDS, SNR_WORDS,
    RADIO_WORDS, AZIMUTH_WORDS, WEAK_AZIMUTH_WORDS, TILT_WORDS, GAIN_WORDS, BEAMWIDTH_WORDS,
    WEAK_BEAMWIDTH_WORDS, LEVEL_WORDS, UPRIGHT_WORDS, POWER_WORDS, CHANNEL_WORDS, FREQUENCY_WORDS,
    IDLE_WORDS,
    &["ft", "feet", "meters", "metres", "db", "dbi", "dbd", "mhz", "ghz", "mbps", "kbps", "gbps"],
    &["mech", "mechanical", "elec", "electrical", "bldg"],
];
/// These would take plain words apart, as in `latest` and `latin`.
pub(super) const NOT_PARTS: Words =
    &["est", "este", "ost", "in", "us", "sp", "rd", "art", "mat", "of", "el", "ch", "ver", "hor"];
/// Single letters, as in `hbeamwidth`, `heightm` and `sitea`.
pub(super) const FIRST_PARTS: Words = &["h", "v", "x", "y"];
pub(super) const LAST_PARTS: Words = &["m", "x", "y", "z", "a", "b"];

/// The metres in a unit of length.
pub(super) fn meters_in(unit: &str) -> Option<f64> {
    Some(match unit.to_lowercase().as_str() {
        "m" | "meter" | "meters" | "metre" | "metres" | "metros" | "metri" | "м" => 1.0,
        "ft" | "feet" | "foot" | "xft" | "yft" | "pieds" | "pies" | "fuß" => METERS_PER_FOOT,
        "'" | "\u{2019}" | "\u{2032}" => METERS_PER_FOOT,
        "usft" | "ftus" | "sft" => 1200.0 / 3937.0,
        "km" | "kilometers" | "kilometres" => 1e3,
        "cm" => 1e-2,
        "mm" => 1e-3,
        "yd" | "yards" => 3.0 * METERS_PER_FOOT,
        "mi" | "miles" => 5280.0 * METERS_PER_FOOT,
        _ => return None,
    })
}
