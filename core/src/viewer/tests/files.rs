//! Reloading and saving scenarios.

use super::*;

#[test]
fn an_edited_file_reloads_with_the_tuning_and_a_broken_one_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (path, text) =
        (folder.path().join("mine.toml"), crate::scenario::builtin::find("lines").unwrap().1);
    std::fs::write(&path, text).unwrap();
    let mut session = open_with(path.clone(), Vec::new());
    session.set(vec![("biocrowds.radius".into(), 1.3.into()), ("pace".into(), 2.into())]).unwrap();
    session.simulation.advance(7).unwrap();

    std::fs::write(&path, format!("pace = 0.5\n{text}")).unwrap();
    session.reload().unwrap();
    std::fs::write(&path, "version = ").unwrap();
    assert!(session.reload().unwrap_err().to_string().contains("mine.toml:1"));
    let parameter = |key| session.scenario().parameter(key);
    assert_eq!(
        (parameter("biocrowds.radius"), parameter("pace"), session.simulation.steps()),
        (Some(1.3), Some(0.5), 7)
    );
}

#[test]
fn a_preset_gives_the_same_parameters_whatever_the_file_spells_out() {
    let (folder, mut fresh) = (tempfile::tempdir().unwrap(), open("bottleneck"));
    let [state, spelt_out] = ["a.state", "a.toml"].map(|name| folder.path().join(name));
    fresh.simulation.save().unwrap().write(&state).unwrap();
    std::fs::write(&spelt_out, fresh.scenario().to_portable_toml(true).unwrap()).unwrap();
    let choose = |session: &mut Session| {
        session.set(session.scenario().choosing_preset("published")).unwrap();
        session.scenario().resolved_parameters()
    };
    let published = choose(&mut fresh);
    assert!(published["give_way"] == 0.0 && published["routing"] == "shortest");
    for path in [&state, &spelt_out] {
        assert_eq!(choose(&mut open_with(path.clone(), Vec::new())), published);
    }
    // As `--preset` does.
    let given = open_with(state, vec![("preset".into(), "published".into())]);
    assert_eq!(given.scenario().resolved_parameters(), published);
}

#[test]
fn a_scenario_that_is_saved_from_a_map_without_a_file_holds_the_map() {
    let wkt = "POLYGON ((0 0, 30 0, 30 20, 0 20, 0 0), (9 5, 20 5, 20 15, 9 5))";
    let map = crate::input::Source::new("no such folder/yard.wkt", wkt).unwrap();
    let opened = crate::load::Opened::read(map, false, &[]).unwrap().scenario;
    let (text, warning) = opened.to_saved_toml().unwrap();
    let reread = Scenario::from_toml(&text).unwrap();
    assert!(reread.world.walkable == opened.world.walkable && reread.groups == opened.groups);
    assert_eq!((reread.to_saved_toml().unwrap().0, warning), (text.clone(), None));
    let error = Scenario::from_toml(&text.replace("H4sI", "H4s!")).unwrap_err().to_string();
    assert!(error.contains("world.map.base64") && error.contains("not base64"), "{error}");
}
