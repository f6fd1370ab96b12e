//! Other simulators' scenarios.

use serde_json::{Value, json};

use crate::{
    Scenario,
    input::Source,
    map::tests::zipped,
    models::catalogue,
    scenario::{Distribution, OnArrival, Place, Terrain, Wait, placement::Placement},
};

fn try_open(name: &str, bytes: impl Into<Vec<u8>>) -> crate::Result<Scenario> {
    let scenario = Scenario::open(Source::new(name, bytes)?, false, &[], catalogue())?;
    Placement::new(&scenario, &Terrain::open(&scenario)).map(|_| scenario)
}

fn counts(scenario: &Scenario) -> Vec<u32> {
    scenario.groups.iter().map(|group| group.entry.count).collect()
}

pub fn vadere() -> Value {
    let rectangle = |x, y, width, height| json!({ "type": "RECTANGLE", "x": x, "y": y, "width": width, "height": height });
    let constant = |seconds| json!({ "type": "org.vadere.AttributesConstantDistribution", "updateFrequency": seconds });
    let corners = [(10, 1), (12, 1), (10, 4)].map(|(x, y)| json!({ "x": x, "y": y }));
    json!({ "name": "hall", "scenario": {
        "mainModel": "org.vadere.OptimalStepsModel",
        "attributesSimulation": { "finishTime": 80, "fixedSeed": -3 },
        "topography": {
            "attributes": { "bounds": rectangle(0, 0, 31, 11), "boundingBoxWidth": 0.5, "bounded": true },
            "obstacles": [{ "shape": { "type": "POLYGON", "points": corners } }],
            "stairs": [{ "id": 7, "shape": rectangle(22, 1, 4, 3), "treadCount": 13 }],
            "targetChangers": [{ "id": 8 }],
            "teleporter": null,
            "measurementAreas": [{ "shape": rectangle(14, 2, 2, 2) }],
            "targets": [
                { "id": 1, "shape": rectangle(29, 1, 1, 3) },
                { "id": 1, "shape": rectangle(29, 7, 1, 3) },
                { "id": 2, "shape": { "type": "CIRCLE", "center": { "x": 20, "y": 8 }, "radius": 1 },
                  "absorber": { "enabled": false }, "waiter": { "enabled": true, "distribution": constant(4) } },
            ],
            "sources": [
                { "shape": rectangle(1, 1, 5, 4), "targetIds": [2, 1], "spawner": { "eventElementCount": 30, "constraintsElementsMax": -1 } },
                { "shape": rectangle(1, 6, 2, 2), "targetIds": [1], "spawner": {
                    "eventElementCount": 2, "constraintsTimeStart": 5, "constraintsTimeEnd": 25, "distribution": constant(5) } },
                { "shape": rectangle(4, 6, 2, 2), "targetIds": [2], "spawnNumber": 1, "endTime": 1.79e308, "maxSpawnNumberTotal": 12,
                  "interSpawnTimeDistribution": "org.vadere.PoissonDistribution", "distributionParameters": [0.5] },
                { "shape": rectangle(7, 6, 2, 2), "targetIds": [1], "spawnNumber": 50 },
            ],
            "dynamicElements": [{ "position": { "x": 15, "y": 5 }, "targetIds": [1] }, { "position": { "x": 16, "y": 5 }, "targetIds": [1] }],
            "attributesPedestrian": { "radius": 0.19, "speedDistributionMean": 1.1, "speedDistributionStandardDeviation": 0.1 },
        },
    } })
}

#[test]
fn a_vadere_scenario_keeps_its_ground_sources_targets_and_speeds() {
    let scenario = try_open("a", vadere().to_string()).unwrap();
    assert_eq!((counts(&scenario), scenario.duration()), (vec![30, 10, 12, 50, 2], 80.0));
    assert!(
        (scenario.world.walkable.square_metres() - 297.0).abs() < 1e-3
            && scenario.measure.areas.len() == 1
    );
    let [first, batches, staying, dense, _] = &scenario.groups[..] else { panic!() };
    assert!(
        first.entry.radius == Distribution::fixed(0.19)
            && (first.entry.speed.quantile(0.5) - 1.1).abs() < 1e-3
    );
    assert_eq!(scenario.world.zones[0].traversal.paces, [0.49; 2]);
    assert_eq!(
        (first.journey.stages.len(), first.journey.stages[0].wait.clone()),
        (2, Wait::For(Distribution::fixed(4.0)))
    );
    assert_eq!([4.9, 5.0, 10.0].map(|time| batches.entry.due_at(time)), [0, 2, 4]);
    assert!(staying.journey.on_arrival == OnArrival::Stay && staying.entry.due_at(6.0) == 4);
    assert!(first.entry.source.is_none() && dense.entry.source.is_some());
    let warning = scenario.warnings().concat();
    assert!(
        ["OptimalStepsModel", "targetChangers (1)", "`poisson`", "the direction of stairs"]
            .iter()
            .all(|words| warning.contains(words)),
        "{warning}"
    );
    assert_eq!(counts(&Scenario::from_toml(&scenario.to_toml()).unwrap()), counts(&scenario));

    let error =
        try_open("a", vadere().to_string().replace("[2,1]", "[2,9]")).unwrap_err().to_string();
    assert!(error.contains("sources[0].targetIds[1]: no target has this id"), "{error}");
}

#[test]
fn a_vadere_scenario_keeps_speed_limits_own_speeds_time_series_and_group_sizes() {
    let mut theirs = vadere();
    let topography = &mut theirs["scenario"]["topography"];
    topography["attributesPedestrian"] =
        json!({ "minimumSpeed": 1.3, "maximumSpeed": 1.4, "densityDependentSpeed": true });
    topography["sources"][0]["groupSizeDistribution"] = json!([0, 0.5, 0.5]);
    topography["sources"][1]["spawner"] = json!({
        "type": "org.vadere.AttributesTimeSeriesSpawner", "constraintsTimeStart": 2, "constraintsTimeEnd": 16,
        "distribution": { "type": "org.vadere.AttributesTimeSeriesDistribution", "intervalLength": 4, "spawnsPerInterval": [4, 0, 3] },
    });
    topography["sources"][2]["interSpawnTimeDistribution"] = "singleSpawn".into();
    topography["sources"][2]["distributionParameters"] = json!({ "spawnTime": 7 });
    topography["targets"][2]["waiter"]["distribution"] =
        json!({ "type": "AttributesNormalDistribution", "mean": 4, "sd": 1 });
    topography["dynamicElements"][0]["freeFlowSpeed"] = 0.874.into();
    topography["dynamicElements"][1] = json!({ "position": { "x": 16, "y": 5 }, "targetIds": [2, 1], "nextTargetListIndex": 1, "freeFlowSpeed": 1.7 });
    let scenario = try_open("a", theirs.to_string()).unwrap();
    let [first, series, single, _, slow, fast] = &scenario.groups[..] else { panic!() };
    assert_eq!([0.0, 1.0].map(|share| first.entry.speed.quantile(share) as f32), [1.3, 1.4]);
    assert!(
        first.entry.parties.as_ref().unwrap().all().all(|party| party.len() > 1 || party.end == 30)
    );
    assert!(matches!(&first.journey.stages[0].wait, Wait::For(wait) if wait.highest() > 6.0));
    // Half of the first interval, and the last one twice.
    assert_eq!([2.0, 4.0, 8.0, 12.0, 80.0].map(|time| series.entry.due_at(time)), [0, 2, 2, 5, 8]);
    assert_eq!([6.9, 7.0, 80.0].map(|time| single.entry.due_at(time)), [0, 1, 1]);
    assert_eq!(
        [slow, fast].map(|it| (it.entry.speed.highest(), it.journey.stages.len())),
        [(0.87, 1), (1.7, 1)]
    );
    assert!(scenario.warnings().concat().contains("densityDependentSpeed"));

    theirs["scenario"]["topography"]["attributesPedestrian"]["minimumSpeed"] = 2.into();
    let error = try_open("a", theirs.to_string()).unwrap_err().to_string();
    assert!(error.contains("attributesPedestrian: next to no speed"), "{error}");
}

pub fn jupedsim() -> Value {
    let square = |x: f64, y: f64, side: f64| {
        json!([[x, y], [x + side, y], [x + side, y + side], [x, y + side]])
    };
    json!({
        "config": { "simulation_settings": { "simulationParams": { "max_simulation_time": 90, "model_type": "SocialForceModel" }, "baseSeed": 7.0 } },
        "exits": { "east": { "coordinates": square(28.0, 0.0, 2.0), "enable_throughput_throttling": true }, "north": { "coordinates": square(14.0, 8.0, 2.0) } },
        "distributions": {
            "a": { "coordinates": square(0.0, 0.0, 4.0), "journey_weights": [{ "journey_id": "j", "weight": 75 }, { "journey_id": "k", "weight": 25 }],
                   "parameters": { "number": 20, "v0": 1.1, "v0_distribution": "gaussian", "v0_std": 0.1, "percentage": null } },
            "b": { "coordinates": square(0.0, 5.0, 4.0),
                   "parameters": { "distribution_mode": "by_percentage", "percentage": 25, "use_premovement": true,
                                   "premovement_distribution": "uniform", "premovement_param_b": 9 } },
            "c": { "coordinates": square(6.0, 5.0, 2.0), "parameters": { "number": 8, "use_flow_spawning": true, "flow_start_time": 2, "flow_end_time": 18 } },
        },
        "checkpoints": { "desk": { "coordinates": square(20.0, 6.0, 1.0), "waiting_time": 3 } },
        "zones": { "mud": { "coordinates": square(10.0, 0.0, 3.0), "speed_factor": 0.5 } },
        "journeys_v2": [{ "id": "j", "sequence": ["desk", "east"] }, { "id": "k", "sequence": ["north"] }],
        "journeys": [{ "stages": ["c", "desk", "north"] }],
    })
}

pub fn jupedsim_zip(config: &[u8]) -> Vec<u8> {
    zipped(&[("config.json", config), ("geometry.wkt", b"POLYGON ((0 0, 30 0, 30 10, 0 10, 0 0))")])
}

#[test]
fn a_jupedsim_export_keeps_its_crowds_journeys_and_zones() {
    let scenario = try_open("a.zip", jupedsim_zip(jupedsim().to_string().as_bytes())).unwrap();
    assert_eq!(
        (counts(&scenario), scenario.duration(), scenario.seed),
        (vec![15, 5, 15, 8], 90.0, 7)
    );
    let stages: Vec<_> = scenario.groups.iter().map(|group| group.journey.stages.len()).collect();
    let [first, _, late, flowing] = &scenario.groups[..] else { panic!() };
    assert!(
        stages == [3, 1, 2, 2]
            && scenario.world.zones.len() == 1
            && first.entry.speed.highest() > 1.3
    );
    assert_eq!((late.entry.premovement_time.highest(), flowing.entry.due_at(6.0)), (9.0, 3));
    assert_eq!(
        scenario.warnings(),
        ["a.zip: not used: the model SocialForceModel and its parameters"]
    );
    let gates = &scenario.services[0];
    assert_eq!((&gates.name[..], gates.queues.len(), gates.headway), ("east", 2, 2.0));
    let lacking = zipped(&[("config.json", b"{}"), ("notes.txt", b"")]);
    assert!(try_open("a.zip", lacking).unwrap_err().to_string().contains("geometry.wkt"));
}

fn open_jupedsim(change: impl FnOnce(&mut Value)) -> crate::Result<Scenario> {
    let mut theirs = jupedsim();
    theirs["exits"]["east"]["enable_throughput_throttling"] = false.into();
    theirs["distributions"].as_object_mut().unwrap().retain(|name, _| name == "c");
    change(&mut theirs);
    try_open("a.zip", jupedsim_zip(theirs.to_string().as_bytes()))
}

fn stage_counts(scenario: &Scenario) -> Vec<usize> {
    scenario.groups.iter().map(|group| group.journey.stages.len()).collect()
}

#[test]
fn a_jupedsim_fork_shares_its_people_among_the_branches() {
    let fork = |theirs: &mut Value| {
        let links = [
            ["c", "desk"],
            ["desk", "shop"],
            ["desk", "north"],
            ["shop", "east"],
            ["shop", "desk"],
        ];
        theirs["checkpoints"]["shop"] = json!({ "coordinates": [[24, 2], [25, 2], [25, 3]] });
        theirs["journeys"] =
            json!([{ "id": "j", "stages": ["c", "desk", "shop", "north", "east"] }]);
        theirs["transitions"] =
            links.map(|[from, to]| json!({ "from": from, "to": to, "journey_id": "j" })).into();
    };
    let even = open_jupedsim(fork).unwrap();
    assert_eq!((counts(&even), stage_counts(&even)), (vec![4, 4], vec![3, 2]));
    assert!(even.warnings().concat().contains("lead back to an earlier stage"));
    let weighted = open_jupedsim(|theirs| {
        fork(theirs);
        let destinations = json!([{ "target": "shop", "percentage": 25 }, { "target": "north", "percentage": 75 }]);
        theirs["waypoint_routing"] = json!({ "desk": { "j": { "destinations": destinations } } });
    });
    assert_eq!(counts(&weighted.unwrap()), [2, 6]);
}

#[test]
fn without_a_journey_people_pass_the_checkpoints_that_have_an_effect() {
    let scenario = open_jupedsim(|theirs| {
        theirs["journeys"] = json!([]);
        theirs["checkpoints"]["idle"] = json!({ "coordinates": [[24, 2], [25, 2], [25, 3]], "waiting_time": 0, "sign": { "x": 1 } });
        theirs["obstacles"] = json!({ "hole": { "height": 3 } });
    });
    let scenario = scenario.unwrap();
    assert_eq!(
        (stage_counts(&scenario), scenario.groups[0].journey.stages[0].wait.clone()),
        (vec![2], Wait::For(Distribution::fixed(3.0)))
    );
    assert!(scenario.warnings().concat().ends_with("; sign"));
}

#[test]
fn a_jupedsim_schedule_follows_its_initial_number_and_skewed_delays_keep_their_shape() {
    let with = |parameters: Value| {
        open_jupedsim(|theirs| theirs["distributions"]["c"]["parameters"] = parameters).unwrap()
    };
    let schedule = json!([{ "flow_start_time": 10, "flow_end_time": 20, "number": 5 }, { "start_time_s": 30, "end_time_s": 31, "sim_count": 2 }]);
    let scenario = with(json!({ "number": 50, "initial_number": 3, "flow_schedule": schedule }));
    let due = |time| scenario.groups.iter().map(|group| group.entry.due_at(time)).sum::<u32>();
    assert_eq!([0.0, 9.0, 25.0, 40.0].map(due), [3, 3, 8, 10]);
    // The quartiles of each kind.
    for (kind, a, b, quartiles) in [
        ("gamma", 2.0, 10.0, [9.61, 26.93]),
        ("lognormal", 3.0, 0.5, [14.34, 28.14]),
        ("weibull", 20.0, 2.0, [10.73, 23.55]),
    ] {
        let scenario = with(json!({
            "number": 1, "use_premovement": true, "premovement_distribution": kind, "premovement_param_a": a, "premovement_param_b": b,
        }));
        for (share, expected) in [0.25, 0.75].into_iter().zip(quartiles) {
            let found = scenario.groups[0].entry.premovement_time.quantile(share);
            assert!((found / expected - 1.0).abs() < 0.01, "{kind}: {found}");
        }
    }
}

#[test]
fn those_who_start_nearer_to_a_throttled_exit_queue_for_it() {
    let throttled = |rate: f64| {
        open_jupedsim(|theirs| {
            (theirs["journeys"], theirs["checkpoints"]) = (json!([]), json!({}));
            theirs["exits"]["north"]["coordinates"] = json!([[0, 0], [2, 0], [2, 2], [0, 2]]);
            (
                theirs["exits"]["east"]["enable_throughput_throttling"],
                theirs["exits"]["east"]["max_throughput"],
            ) = (true.into(), rate.into());
            theirs["distributions"]["c"]["coordinates"] =
                json!([[12, 4], [16, 4], [16, 8], [12, 8]]);
        })
    };
    let scenario = throttled(0.25).unwrap();
    assert_eq!(
        (counts(&scenario), stage_counts(&scenario), scenario.services[0].headway),
        (vec![2, 6], vec![2, 1], 4.0)
    );
    assert!(
        throttled(7.5)
            .unwrap()
            .warnings()
            .concat()
            .contains("the throttling of east, where there is no room for 15 gates")
    );
}

pub const JOB: &str = "&initialization_parameters nx = 19, ny = 9, dx = 2.0, dy = 2.0 /
&runtime_parameters end_time = 90. /
&agent_parameters number_of_agent_groups = 2, dt_arel = 10., end_time_arel = 20., tau_accel_agent = 0.4,
  asl = 2., 36., asr = 4., 36., ass = 2*6., asn = 2*10., adx = 2*2., ady = 2., 1.,
  at_x = 37., 3., at_y = 10., 10., bc_mas_lr = 'absorb' /
&prepro_par tolerance_dp = 0.5, unheard_of = 1 /
";

#[test]
fn a_palm_job_becomes_sources_targets_and_parameters() {
    let scenario =
        Scenario::open(Source::new("walk_p3d", JOB).unwrap(), false, &[], catalogue()).unwrap();
    // Two releases, at 0 and 10 s, of a 2 x 3 and a 1 x 5 lattice.
    assert_eq!(scenario.groups.iter().map(|group| group.entry.count).collect::<Vec<_>>(), [12, 10]);
    assert_eq!(scenario.document.get("groups[1].goal.point"), &json!([3.0, 10.0]));
    assert_eq!(
        (scenario.preset.name, scenario.parameter("social-force.relaxation"), scenario.duration()),
        ("palm", Some(0.4), 90.0)
    );
    assert_eq!(scenario.warnings(), ["walk_p3d: keys that are not used: bc_mas_lr, unheard_of"]);
}

fn job(keys: &str) -> Scenario {
    let text = format!(
        "&inipar nx = 9, ny = 4, dx = 2., dy = 2. / &d3par end_time = 60. / &agents_par {keys} /"
    );
    try_open("a_p3d", text).unwrap()
}

#[test]
fn a_palm_source_defaults_to_the_domain_and_its_cells() {
    let cases = [
        ("", vec![50]),
        ("asl = 4., asr = 4., adx = 0.", vec![5]),
        ("asl = -7., asr = 99., ass = 3., asn = 3., adx = 4.", vec![5]),
        ("number_of_agent_groups = 2, asn = 0., adx = 5., 0.", vec![4, 4]),
        ("asn = 0., dt_arel = 10., end_time_arel = 20.1", vec![30]),
    ];
    for (keys, expected) in cases {
        assert_eq!(counts(&job(&format!("at_x = 18., at_y = 5., {keys}"))), expected, "{keys}");
    }
}

#[test]
fn a_palm_target_outside_the_domain_or_at_random_is_on_its_edge() {
    let goals = |keys| {
        let scenario = job(keys);
        let bounds = |goal: &crate::scenario::Goal| match &goal.place {
            Place::Region(region) => region.bounds().unwrap().shifted(scenario.world.frame.origin),
            other => panic!("{other:?}"),
        };
        scenario.groups[0].journey.goals().map(bounds).collect::<Vec<_>>()
    };
    let east = goals("at_x = 23., at_y = 5.")[0];
    assert!(
        east.low.distance([19.4, 2.0].into()) + east.high.distance([20.0, 8.0].into()) < 1e-3,
        "{east:?}"
    );
    let random = goals("a_rand_target = .T.");
    let is_on_edge = |goal: &&crate::map::Bounds| {
        goal.low.min_element() < 1e-3 || goal.high.x > 19.99 || goal.high.y > 9.99
    };
    assert_eq!([random.len(), random.iter().filter(is_on_edge).count()], [32; 2]);
}
