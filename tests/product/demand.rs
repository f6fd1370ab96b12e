//! An origin-destination table, as spreadsheets save it.

use throng::{Scenario, Simulation};

use crate::support::{Folder, gpu, run_for};

const STATION: &str = "version = 1
demand = { file = 'trips.csv', speed = 1.2 }
world.size = [30, 10]
places = [{ name = 'West gate', rect = [0, 0, 3, 10] }, { name = 'Café', rect = [27, 0, 30, 10] }, { name = 'Kiosk', rect = [14, 8, 16, 10] }]";
const TRIPS: &str = "from,to,count,start,end,via
West gate,Café,10,0,20,
West gate,Café,5,10,15,
Café,West gate,4,2.5,,Kiosk
Kiosk,Café,0,0,60,
";

fn with_table(table: impl AsRef<[u8]>) -> Folder {
    let folder = Folder::new();
    folder.write("station.toml", STATION);
    folder.write("trips.csv", table);
    folder
}

fn groups_of(table: impl AsRef<[u8]>) -> String {
    let described = with_table(table).run("check station.toml");
    described.lines().filter(|line| line.starts_with("group")).collect()
}

#[test]
fn rows_of_one_trip_add_up_and_a_saved_state_needs_no_table() {
    let folder = with_table(TRIPS);
    let scenario = Scenario::load(folder.path("station.toml")).unwrap();
    assert!(scenario.groups().eq(["West gate to Café", "Café to West gate via Kiosk"]));
    let mut simulation = Simulation::new(gpu(), &scenario).unwrap();
    let counts = [2.0, 2.0, 11.6].map(|seconds| run_for(&mut simulation, seconds).len());
    assert_eq!(counts, [1, 6, 17]);
    simulation.save().unwrap().write(folder.path("half.state")).unwrap();
    std::fs::remove_file(folder.path("trips.csv")).unwrap();
    assert_eq!(folder.json("run half.state")["arrived"], 19);
}

#[test]
fn the_usual_ways_of_saving_it_read_alike() {
    let german = "\u{feff}Spitze\r\n\r\nTo;FROM;Count;Start;End;Via\r\ncafé;west gate;10;0;20;\r\n;;;;;\r\nCafé;West gate;5;10;15;\r\nWest gate;Café;4;2,5;;kiosk\r\n";
    let utf16: Vec<u8> = format!("\u{feff}{}", TRIPS.replace(',', "\t"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let windows: Vec<u8> = TRIPS.chars().map(|letter| letter as u8).collect();
    for table in [german.as_bytes(), &utf16, &windows] {
        assert_eq!(groups_of(table), groups_of(TRIPS));
    }
    let by_clock =
        "origin,destination,trips,start,end\nKiosk,Café,3,8:05,8:10\nCafé,Kiosk,3,08:06:30,8:10";
    assert!(groups_of(by_clock).contains("starts at 90 s"));
    assert!(
        with_table(by_clock).try_run("check station.toml").stderr.contains("begins at 8:05:00")
    );
}

#[test]
fn a_fault_is_reported_with_its_line_and_its_column() {
    for (row, words) in [
        (
            "West gat,Café,1,0,1",
            "trips.csv:2: from: `West gat` is unknown; did you mean `West gate`?",
        ),
        ("Kiosk,Café,-1,0,1", "count: `-1` is not a number from 0"),
        ("Kiosk,Café,\"1,200\",0,1", "could be thousands"),
        ("Kiosk,Café,1.200,0,1", "could be thousands"),
        ("Kiosk,Café,#REF!,0,1", "count: `#REF!`"),
        ("Kiosk,Café,1,,1", "start: the field is empty"),
        ("Kiosk,Café,1,9,1", "end: 1 is before the start"),
        ("Kiosk,Café,1,0,8:10", "mixes seconds and times of day"),
        ("Kiosk,Kiosk,1,0,1", "where it begins"),
        ("Kiosk,Café,1,0,1,5", "6 fields under 5 columns"),
        ("", "it has no trips"),
    ] {
        with_table(format!("from,to,count,start,end\n{row}\n"))
            .assert_refused("check station.toml", words);
    }
    with_table(",Kiosk,Café\nKiosk,0,3\n")
        .assert_refused("check station.toml", "a row for each trip");
}
