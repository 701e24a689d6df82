//! Signals as survey tools and testbeds write them give what a clean list gives.

use airtime_formats::*;
use airtime_radio::NodeId;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const CHAIN: &str = "a>b -60, b>a -60, b>c -70, c>b -70";
const ONE_WAY: &str = "a>b -60, b>a -60, c>b -70";

/// Each direction that is heard, among nodes with these `ids` or else those of the file.
fn read_with(text: &str, ids: &[&str], options: &SignalOptions) -> Result<String, InputError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let mut nodes = Nodes::new();
    ids.iter().for_each(|id| _ = nodes.push(id, None, false).unwrap());
    let signals = read_signals_with(file.path(), &mut nodes, options)?;
    let all = || (0..nodes.len() as u32).map(NodeId);
    let pairs = all().flat_map(|from| all().map(move |to| (from, to))).filter(|(a, b)| a != b);
    let mut heard: Vec<_> = pairs
        .filter(|&(from, to)| signals.signal(from, to).0.is_finite())
        .map(|(from, to)| {
            format!("{}>{} {}", nodes.id(from), nodes.id(to), signals.signal(from, to).0)
        })
        .collect();
    heard.sort();
    Ok(heard.join(", "))
}

fn read(text: &str, ids: &[&str]) -> Result<String, InputError> {
    read_with(text, ids, &SignalOptions::default())
}

/// With and without a file of nodes.
#[track_caller]
fn check(expected: &str, texts: &[&str]) {
    for text in texts {
        for ids in [&["a", "b", "c"][..], &[]] {
            assert_eq!(read(text, ids).as_deref(), Ok(expected), "{text}with {ids:?}");
        }
    }
}

#[track_caller]
fn check_error(text: &str, ids: &[&str], words: &str) {
    let error = read(text, ids).unwrap_err().to_string();
    assert!(error.contains(words), "{error}");
}

#[test]
fn columns_are_found_by_name_or_content() {
    check(
        CHAIN,
        &[
            "a,b,-60\nb,c,-70\n",
            "a b -60\nb c -70\n",
            "# survey\na,b,-60 dBm\nb,c,-70dBm\n",
            "a b -60 dBm\nb c -70 dBm\n",
            "1700000000,a,b,11,-60,-95\n1700000001,b,c,11,-70,-95\n",
            "from to rssi\na   b -60\nb c   -70\n",
            "Src MAC,Dst MAC,TX power (dBm),Noise (dBm),RX level (dBm)\na,b,-3,-95,-60\nb,c,-3,-95,-70\n",
            "one,other,reading\na,b,-60\nb,c,-70\n",
            "run,node_a,node_b,rssi_min,rssi_avg\n7,a,b,-65,-60\n7,b,c,-75,-70\n",
            "from,to,signal\na,b,1e-6 mW\nb,c,-100 dBW\n",
        ],
    );
    check(ONE_WAY, &["node,neighbor,rssi\na,b,-60\nb,c,-70\nc,b,-inf\n"]);
    check_error("from,to,rssi_a,rssi_b\na,b,-60,-70\n", &[], "no rss_dbm column");
    check_error("[{\"from\": \"a\", \"to\": \"b\", \"rssi\": -60}]", &[], "is JSON");
    check_error("from,to,signal\na,b,80%\n", &[], "not in dBm");
}

#[test]
fn a_choice_overrides_the_guess() {
    let mut options = SignalOptions::default();
    options.from = Some("Far end".to_owned());
    options.to = Some("1".to_owned());
    options.signal = Some("later".to_owned());
    let text =
        "Title\nNear end,Far end,rssi,later,pdr\na,b,-1,-60,0.1\nb,c,-1,-70,1\nc,b,-1,-inf,1\n";
    assert_eq!(read_with(text, &[], &options).unwrap(), "c>b -70");
    options.ignores_delivery = true;
    assert_eq!(read_with(text, &[], &options).unwrap(), ONE_WAY);
    options.signal = Some("sooner".to_owned());
    assert!(read_with(text, &[], &options).unwrap_err().cause.contains("no sooner column"));
}

#[test]
fn a_square_list_is_no_matrix() {
    let expected = "1>2 -70, 1>3 -89, 2>1 -70, 2>3 -78, 3>1 -89, 3>2 -78";
    for text in [
        "1,2,-70\n2,3,-78\n1,3,-89\n",
        "1,2,11,-70\n2,3,11,-78\n1,3,11,-89\n3,1,12,-89\n",
        "0,-70,-89\n-70,0,-78\n-89,-78,0\n",
        "0 -70 -89\n0 0 -78\n0 0 0\n",
    ] {
        assert_eq!(read(text, &[]).unwrap(), expected, "{text}");
    }
    assert!(read("0,1,-70\n1,2,-78\n2,0,-89\n", &[]).unwrap().starts_with("0>1 -70, 0>2 -89"));
}

#[test]
fn odd_rows_are_left_out() {
    for odd in [
        "a,c,",
        "a,c,NA",
        "a,c,0",
        "a,c,0 dBm",
        "a,c,oops",
        "a,c,127",
        "b,b,-20",
        ",c,-50",
        "from,to,rssi",
        "b,a,",
    ] {
        check(CHAIN, &[&format!("from,to,rssi\na,b,-60\n{odd}\nb,c,-70\n")]);
    }
    let visited = "from,to,rssi\na,b,-60\nguest,b,-90\nb,c,-70\n";
    assert_eq!(read(visited, &["a", "b", "c"]).unwrap(), CHAIN);
    check_error(visited, &["a", "b"], "line 3: \"guest\" is not one of the nodes; 2 of 3");
    check_error("from,to,rssi\na,b,60\nb,c,70\na,c,-80\n", &[], "loss");
    check_error("from,to,rssi\na,b,0\n", &[], "no signals");
}

#[test]
fn repeats_give_their_mean_without_placeholders() {
    check(CHAIN, &["from,to,rssi\na,b,-58\nb,c,-70\na,b,-62\na,b,0\nb,c,-999\nb,c,-inf\n"]);
}

#[test]
fn a_dead_or_lossy_direction_is_not_given_the_reverse() {
    check(
        ONE_WAY,
        &[
            "from,to,rssi\na,b,-60\nc,b,-70\nb,c,0\n",
            "from,to,rssi\na,b,-60\nc,b,-70\nb,c,No signal\n",
            "time,from,to,rssi\n1,a,b,-60\n1,c,b,-70\n1,b,c,\n2,b,c,NaN\n",
            "time,src,dst,rssi,pdr\n1,a,b,-60,1\n1,b,a,,1\n1,c,b,-70,0.9\n1,b,c,-100,0\n",
            "time,src,dst,rssi,pdr\n1,a,b,-60,1\n1,c,b,-70,1\n1,b,c,-64,0.9\n2,b,c,,0\n",
            "src,dst,rssi,PRR\na,b,-60,100\nc,b,-70,97\nb,c,-64,1\n",
            "src,dst,rssi,packet loss\na,b,-60,0%\nc,b,-70,1%\nb,c,-64,98%\n",
            "src,dst,rssi,sent,received\na,b,-60,50,50\nc,b,-70,50,40\nb,c,-64,50,3\n",
            ",a,b,c\na,0,-60,0\nb,-60,0,0\nc,0,-70,0\n",
        ],
    );
    check("a>b -60, b>a -90", &["src,dst,rssi,pdr\na,b,-60,1\nb,a,-90,0.1\n"]);
}

/// [`CHAIN`] with further columns, whose last cells are those from b to c.
fn chain_with(header: &str, good: &str, last: &str) -> String {
    format!("from,to,rssi,{header}\na,b,-60,{good}\nc,b,-70,{good}\nb,c,-70,{last}\n")
}

#[test]
fn delivery_is_found_under_many_names() {
    for (header, good, dead) in [
        ("sent,recv", "100,99", "100,3"),
        ("n_tx,n_rx", "100,99", "100,3"),
        ("tx_pkts,rx_pkts", "10,9", "100,9"),
        ("probes,replies", "20,20", "20,0"),
        ("sent,lost", "20,0", "20,19"),
        ("rx_count", "731", "0"),
        ("delivered", "100", "3"),
        ("loss", "0", "100"),
        ("loss", "0.01", "0.9"),
        ("loss (%)", "30", "90"),
        ("lq", "1.0", "0.05"),
        ("reliability", "99", "5"),
        ("psr", "1", "0.05"),
        ("etx", "1.1", "30"),
        ("etx", "1.1", "INFINITE"),
        ("loss,status", "80,up", "90,Down"),
    ] {
        check(ONE_WAY, &[&chain_with(header, good, dead)]);
    }
}

#[test]
fn a_doubtful_column_silences_nothing() {
    for (header, good, last) in [
        ("loss", "80", "90"),
        ("loss", "3 dB", "70 dB"),
        ("loss", "0", "2"),
        ("lq", "255", "90"),
        ("lq", "0", "0"),
        ("etx", "128", "256"),
        ("etx", "1", "3"),
        ("rx_packets", "12", "90000"),
        ("status", "1", "0"),
    ] {
        check(CHAIN, &[&chain_with(header, good, last)]);
    }
}

#[test]
fn a_signal_may_be_dressed() {
    for cell in ["-60 (dBm)", "-60[dBm]", "- 60 dBm", "-60 [-62 -64] dBm", "\"-60 [-62, -64] dBm\""]
    {
        check(CHAIN, &[&format!("from,to,rssi\na,b,{cell}\nb,c,-70\n")]);
    }
}

#[test]
fn a_row_may_give_both_directions() {
    check(
        "a>b -60, b>a -61, c>b -70",
        &[
            "a,b,rssi_ab,rssi_ba\na,b,-60,-61\nb,c,-inf,-70\nb,a,-61,-60\n",
            "Node B,Node A,RSL B to A,RSL A to B\nb,a,-61,-60\nb,c,-inf,-70\n",
            "from,to,signal_fwd,signal_rev\na,b,-60,-61\nc,b,-70,-inf\n",
        ],
    );
}

#[test]
fn a_matrix_may_be_a_little_off() {
    check(CHAIN, &[",a,b,c\nA,x,-60,--\nB,,0,-70 dBm\nC,,,0\n"]);
    for text in [",a,b,c\na,,-60,\nb,,,-70\n", "a,b,c\na,,-60,\nb,,,-70\n"] {
        assert_eq!(read(text, &["a", "b", "c"]).unwrap(), CHAIN);
        check_error(text, &[], "\"c\" has no row");
    }
    let misspelt = ",a,b,see\na,,-60,\nb,,,\nc,,-70,\n";
    assert_eq!(read(misspelt, &["a", "b", "c"]).unwrap(), CHAIN);
    check_error(misspelt, &[], "\"see\" has no row and \"c\" has no column");
}

#[test]
fn spellings_of_one_id_are_one_node() {
    for (id, other) in [
        ("Roof 1", "roof_01"),
        ("Roof 1", "ROOF1"),
        ("Old Mill", "Old\u{a0} Mill\u{200b}"),
        ("Caf\u{e9}", "Cafe\u{301}"),
        ("7", "007"),
        ("7", "7.0"),
        ("70", "7.000e+01"),
        ("02:aa:00:00:00:0b", "02-AA-00-00-00-0B"),
        ("02:aa:00:00:00:0b", "2:aa:0:0:0:b"),
        ("02:aa:00:00:00:0b", "02aa.0000.000b"),
        ("02:aa:00:00:00:0b", "02AA0000000B"),
    ] {
        let text = format!("from,to,rssi\n{id},z,-60\nz,{other},-61\n");
        for ids in [&[id, "z"][..], &[]] {
            assert_eq!(read(&text, ids).unwrap(), format!("{id}>z -60, z>{id} -61"));
        }
        assert_eq!(read(&text, &[id, other, "z"]).unwrap().matches('>').count(), 4, "{other}");
    }
}

#[test]
fn ids_that_differ_stay_apart() {
    for (id, other) in
        [("1-11", "11-1"), ("1.01", "1.1"), ("-1", "1"), ("10", "1"), ("A+", "A-"), ("e", "\u{e9}")]
    {
        let text = format!("from,to,rssi\n{id},z,-60\nz,{other},-61\n");
        assert_eq!(read(&text, &[]).unwrap().matches('>').count(), 4, "{other}");
    }
    for text in ["from,to,rssi\nn,N,-60\n", ",n,N\nn,,-60\nN,,\n"] {
        assert_eq!(read(text, &[]).unwrap(), "N>n -60, n>N -60");
    }
    check_error("from,to,rssi\nAB,z,-60\n", &["ab", "Ab", "z"], "\"AB\" is not one of the nodes");
}

/// The same signals among four nodes in each form. `cells[4 * from + to]` is 0 for silence.
fn writings(cells: &[i32]) -> Vec<String> {
    let pairs = || (0..16).map(|at| (at / 4, at % 4, cells[at])).filter(|(from, to, _)| from != to);
    let list = |header: &str, row: &dyn Fn(usize, usize, i32) -> String| {
        pairs().fold(header.to_owned(), |text, (from, to, dbm)| text + &row(from, to, dbm) + "\n")
    };
    let marked = |dbm: i32| if dbm == 0 { "-inf".to_owned() } else { dbm.to_string() };
    let row =
        |from: usize| (0..4).map(|to| marked(cells[4 * from + to])).collect::<Vec<_>>().join(",");
    vec![
        list("from,to,rss_dbm\n", &|from, to, dbm| format!("n{from},n{to},{}", marked(dbm))),
        list("", &|from, to, dbm| format!("N{from} n0{to} {dbm}")),
        list("time;rx_id;tx_id;level;pdr\n", &|from, to, dbm| {
            format!("1;n{to};n{from};{} dBm;{}", dbm.min(-1), u8::from(dbm != 0))
        }),
        (0..4).fold(",N0,N1,N2,N3\n".to_owned(), |text, from| {
            format!("{text}n{from},{}\n", row(from))
        }),
        (0..4).map(|from| row(from) + "\n").collect(),
    ]
}

/// Something is heard from node 0 to node 1.
fn cells() -> impl Strategy<Value = Vec<i32>> {
    let cells = prop::collection::vec(prop_oneof![Just(0), -99..-30], 16);
    cells.prop_map(|cells| [&[0, -60], &cells[2..]].concat())
}

const IDS: [&str; 4] = ["n0", "n1", "n2", "n3"];

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_form_gives_the_signals_that_were_written(cells in cells()) {
        let heard = (0..16).filter(|&at| at / 4 != at % 4 && cells[at] != 0);
        let expected: Vec<_> = heard.map(|at| format!("n{}>n{} {}", at / 4, at % 4, cells[at])).collect();
        for text in writings(&cells) {
            prop_assert_eq!(read(&text, &IDS), Ok(expected.join(", ")), "{}", text);
        }
    }

    #[test]
    fn no_damage_panics_or_gives_an_impossible_signal(
        cells in cells(),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..4usize, "[ ,;\"\n\t#%0-9.:né-]{0,3}"), 1..5),
    ) {
        for text in writings(&cells) {
            let mut letters: Vec<char> = text.chars().collect();
            for (at, removed, piece) in &edits {
                let at = at.index(letters.len() + 1);
                letters.splice(at..(at + removed).min(letters.len()), piece.chars());
            }
            let text = String::from_iter(letters);
            for ids in [&IDS[..], &[]] {
                let last = read(&text, ids).ok().map(|heard| heard.rsplit(' ').next().unwrap().parse::<f64>());
                prop_assert!(last.is_none_or(|dbm| dbm.is_ok_and(|dbm| dbm <= 30.0)), "{}", text);
            }
        }
    }
}
