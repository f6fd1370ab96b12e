//! The overlay's layout at the sizes of desktops and phones, without a window.

use egui::{Event, Pos2, Rect, TouchPhase, Vec2, vec2};

use crate::{
    Scenario,
    render::{Colouring, Layer},
    scenario::builtin,
    sim::tests::gpu,
    viewer::{
        app::{App, Request},
        controls::HELP,
        host::Host,
        session::{Origin, Session},
    },
};

const DESKTOPS: [Vec2; 3] = [vec2(1360.0, 820.0), vec2(900.0, 560.0), vec2(720.0, 900.0)];
const UPRIGHT: Vec2 = vec2(390.0, 700.0);
const SIDEWAYS: Vec2 = vec2(750.0, 340.0);
const PHONES: [Vec2; 4] = [UPRIGHT, SIDEWAYS, vec2(360.0, 600.0), vec2(640.0, 320.0)];

/// A piece of text that was laid out, and the part of the screen in which it can show.
struct Text {
    words: String,
    rect: Rect,
    clip: Rect,
}

struct Screen {
    app: App,
    context: egui::Context,
    size: Vec2,
    texts: Vec<Text>,
}

impl Screen {
    fn open(path: &str, size: Vec2) -> Self {
        let origin = Origin::load(path.into(), vec![("agents".into(), 60.into())]).unwrap();
        let session = Session::start(gpu(), origin.into(), Vec::new()).unwrap();
        let (host, context) = (Host::new(String::new(), &session), egui::Context::default());
        super::set_style(&context);
        let app = App::new(session, host, true, None);
        let mut screen = Self { app, context, size, texts: Vec::new() };
        screen.settle();
        screen
    }

    fn frame(&mut self, mut events: Vec<Event>) {
        self.app.touch.apply(&mut events);
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, self.size));
        let input = egui::RawInput { screen_rect, events, ..Default::default() };
        let mut output =
            self.context.run_ui(input, |ui| super::show(&mut self.app, ui, Default::default()));
        output.textures_delta.clear();
        self.texts = (output.shapes.iter())
            .filter_map(|clipped| match &clipped.shape {
                egui::Shape::Text(text) if !text.galley.is_empty() => Some(Text {
                    words: text.galley.text().into(),
                    rect: text.galley.rect.translate(text.pos.to_vec2()),
                    clip: clipped.clip_rect,
                }),
                _ => None,
            })
            .collect();
        self.app.carry_out_requests().and_then(|()| self.app.advance()).unwrap();
        self.app.aim_camera();
        gpu().wait(None).unwrap();
    }

    fn settle(&mut self) {
        (0..12).for_each(|_| self.frame(Vec::new()));
    }

    /// The last one drawn, which is on top.
    #[track_caller]
    fn text(&self, words: &str) -> &Text {
        let found = self.texts.iter().rfind(|text| text.words == words);
        found.unwrap_or_else(|| panic!("no `{words}` at {}", self.size))
    }

    fn shows(&self, words: &str) -> bool {
        let window = Rect::from_min_size(Pos2::ZERO, self.size);
        let is_whole = |text: &Text| text.clip.intersect(window).contains_rect(text.rect);
        self.texts.iter().rfind(|text| text.words == words).is_some_and(is_whole)
    }

    /// Moves a finger through some points, with the events that egui-winit makes of that.
    fn touch(&mut self, points: &[Pos2]) {
        let touch = |phase, pos| Event::Touch {
            device_id: egui::TouchDeviceId(0),
            id: egui::TouchId(0),
            phase,
            pos,
            force: None,
        };
        let button = |pressed, pos| Event::PointerButton {
            pos,
            button: egui::PointerButton::Primary,
            pressed,
            modifiers: Default::default(),
        };
        let (first, last) = (points[0], points[points.len() - 1]);
        self.frame(vec![
            touch(TouchPhase::Start, first),
            Event::PointerMoved(first),
            button(true, first),
        ]);
        for &point in &points[1..] {
            self.frame(vec![touch(TouchPhase::Move, point), Event::PointerMoved(point)]);
        }
        self.frame(vec![touch(TouchPhase::End, last), button(false, last), Event::PointerGone]);
        self.settle();
    }

    fn tap(&mut self, words: &str) {
        self.touch(&[self.text(words).rect.center()]);
    }

    fn open_panel(&mut self) {
        self.app.shows_panel = Some(true);
        self.settle();
    }
}

#[test]
fn all_of_the_help_can_be_read_at_any_size() {
    for size in DESKTOPS.into_iter().chain(PHONES) {
        let mut screen = Screen::open("flock", size);
        screen.app.shows_help = true;
        screen.settle();
        let mut unread: Vec<_> =
            HELP.iter().flat_map(|&(keys, effect)| [keys, effect]).chain(["+, -"]).collect();
        // A desktop shows it all at once, and a phone scrolls.
        for _ in 0..if PHONES.contains(&size) { 8 } else { 1 } {
            unread.retain(|words| !screen.shows(words));
            let middle = (0.5 * size).to_pos2();
            screen.frame(vec![Event::PointerMoved(middle)]);
            for _ in 0..20 {
                screen.frame(vec![super::touch::wheel(TouchPhase::Move, -6.0)]);
            }
        }
        assert!(unread.is_empty() && screen.shows("Close"), "unread at {size}: {unread:?}");
    }
}

#[test]
fn the_list_shows_every_scenario_at_once_and_choosing_the_open_one_keeps_the_edits() {
    for size in DESKTOPS.into_iter().chain(PHONES) {
        let mut screen = Screen::open("lines", size);
        screen.app.set("pace", 2);
        screen.open_panel();
        screen.tap("lines");
        let hidden: Vec<_> = builtin::names().filter(|name| !screen.shows(name)).collect();
        assert!(hidden.is_empty(), "at {size}: {hidden:?}");
        screen.tap("lines");
        assert!(!screen.shows("stadium") && screen.app.session.changes.len() == 1);
    }
}

#[test]
fn no_text_lies_over_another_or_past_the_side_of_the_screen() {
    for size in DESKTOPS.into_iter().chain(PHONES) {
        let mut screen = Screen::open("bottleneck", size);
        for (shows_panel, selected) in [(false, None), (true, None), (false, Some(0))] {
            screen.app.shows_panel = Some(shows_panel);
            screen.app.select(selected);
            screen.settle();
            let visible = |text: &Text| text.rect.intersect(text.clip).shrink(1.0);
            let texts: Vec<_> =
                screen.texts.iter().filter(|text| visible(text).is_positive()).collect();
            assert!(["Play", "Reset", "Pin"].iter().all(|words| screen.shows(words)));
            for (index, text) in texts.iter().enumerate() {
                assert!(
                    text.rect.right() <= text.clip.right().min(size.x),
                    "at {size}: {}",
                    text.words
                );
                let under =
                    texts[..index].iter().find(|other| visible(other).intersects(visible(text)));
                assert_eq!(under.map(|other| &other.words), None, "at {size}: {}", text.words);
            }
        }
    }
}

#[test]
fn a_finger_that_scrolls_from_a_slider_leaves_it_alone_and_one_that_slides_moves_it() {
    for size in [UPRIGHT, SIDEWAYS] {
        let mut screen = Screen::open("lines", size);
        screen.open_panel();
        let slider = |screen: &Screen| screen.text("radius").rect.left_center() + vec2(190.0, 0.0);
        let before = slider(&screen);
        screen.touch(
            &[[0.0, 0.0], [2.0, -3.0], [5.0, -20.0], [30.0, -70.0]].map(|by| before + by.into()),
        );
        let scrolled = slider(&screen);
        assert!(
            screen.app.session.changes.is_empty() && (before.y - scrolled.y - 70.0).abs() < 2.0,
            "{before} {scrolled}"
        );

        let radius =
            |screen: &Screen| screen.app.session.scenario().parameter("biocrowds.radius").unwrap();
        screen.touch(&[scrolled]);
        assert!(radius(&screen) > 2.0);
        screen.touch(&[[0.0, 0.0], [-20.0, 3.0], [-75.0, 30.0]].map(|by| scrolled + by.into()));
        assert!(radius(&screen) < 0.9 && slider(&screen) == scrolled);
    }
}

#[test]
fn the_whole_crowd_stays_in_view_when_the_phone_is_turned() {
    let mut screen = Screen::open("lines", SIDEWAYS);
    for size in [UPRIGHT, SIDEWAYS] {
        screen.size = size;
        screen.settle();
        let App { camera, session, .. } = &screen.app;
        let corners = session.scenario().world.plan.ring().into_iter();
        let seen =
            crate::map::Bounds::around(corners.filter_map(|at| camera.pixel_of(at))).unwrap();
        let share = (seen.size() / camera.pixels).max_element();
        assert!(
            camera.free.holds(seen.low) && camera.free.holds(seen.high) && share > 0.85,
            "{seen:?}"
        );
    }
}

#[test]
fn the_inspector_keeps_clear_of_its_agent() {
    for size in PHONES.into_iter().chain([DESKTOPS[1]]) {
        let mut screen = Screen::open("lines", size);
        screen.app.select(Some(0));
        screen.app.take_camera();
        screen.settle();
        let position = screen.app.inspected.unwrap().position;
        for place in [[0.8, 0.2], [0.8, 0.8], [0.5, 0.5], [0.2, 0.8], [0.2, 0.2], [0.5, 0.3]] {
            let pixel = screen.app.camera.pixels * glam::DVec2::from(place);
            (0..5).for_each(|_| screen.app.camera.drag(position, pixel));
            screen.settle();
            let left = size.x - screen.app.camera.pixels.x as f32;
            let agent = egui::pos2(left + pixel.x as f32, pixel.y as f32);
            let card =
                screen.context.memory(|memory| memory.area_rect(egui::Id::unique("inspector")));
            assert!(
                !card.unwrap().contains(agent) && screen.shows("Follow"),
                "at {size}: {place:?}"
            );
        }
    }
}

#[test]
fn a_flock_offers_no_slider_for_routes_and_a_setting_without_effect_is_told_of() {
    let mut screen = Screen::open("flock", DESKTOPS[0]);
    assert!(screen.shows("cohesion") && !screen.shows("crowd aversion"));
    assert!(Screen::open("lines", DESKTOPS[0]).shows("crowd aversion"));
    screen.app.set("informed", 0.5);
    screen.settle();
    assert!(screen.app.notice.unwrap().text.contains("`informed` has no effect"));
}

#[test]
fn a_saved_scenario_opens_with_the_camera_the_colouring_and_the_layers_that_it_was_saved_with() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["station", "scramble"] {
        let (mut screen, path) = (Screen::open(name, UPRIGHT), folder.path().join("saved.toml"));
        let usual = screen.app.with_view(screen.app.session.scenario()).unwrap();
        assert_eq!(usual.to_toml(), screen.app.session.scenario().to_toml());

        let app = &mut screen.app;
        app.take_camera();
        app.camera.orbit([150.0, -20.0].into());
        app.camera.zoom(2.5, [150.0, 250.0].into());
        app.show_layer(Layer::Trails, true);
        app.show_layer(Layer::Goals, false);
        (app.look.colouring, app.host.save_as) = (Colouring::Speed, path.display().to_string());
        app.requests.push(Request::Save);
        screen.settle();
        assert_eq!(Scenario::load(&path).unwrap().staging.shots.len(), 1);

        let reopened = Screen::open(&screen.app.host.save_as, UPRIGHT).app;
        assert!(reopened.camera.eye().distance(screen.app.camera.eye()) < 0.01, "{name}");
        assert!(reopened.camera.target.distance(screen.app.camera.target) < 0.01, "{name}");
        let layers: Vec<_> = Layer::under(reopened.session.simulation.view().model())
            .filter(|&layer| reopened.look.layers.has(layer))
            .collect();
        assert_eq!((reopened.look.colouring, layers), (Colouring::Speed, vec![Layer::Trails]));
    }
}

#[test]
fn views_are_added_to_the_path_in_any_order_and_a_save_keeps_them() {
    let mut screen = Screen::open("lines", DESKTOPS[0]);
    let mut eyes = Vec::new();
    for (steps, turn) in [(0, 0.0), (80, 700.0), (40, -300.0)] {
        screen
            .app
            .session
            .repeat()
            .and_then(|()| screen.app.session.simulation.advance(steps))
            .unwrap();
        screen.app.take_camera();
        screen.app.camera.orbit([turn, 10.0].into());
        screen.app.requests.push(Request::AddView);
        screen.settle();
        eyes.push((screen.app.session.simulation.time(), screen.app.camera.eye()));
    }
    let (mut camera, saved) =
        (screen.app.camera, screen.app.with_view(screen.app.session.scenario()).unwrap());
    assert_eq!(saved.staging.shots.len(), 3);
    for (time, eye) in eyes {
        camera.take(saved.staging.shot_at(time).unwrap(), 1.0);
        assert!(camera.eye().distance(eye) < 0.01, "at {time} s");
    }
}

#[test]
fn a_scenario_opens_with_the_sliders_that_it_names() {
    for name in builtin::names().filter(|name| !["stadium", "wave"].contains(name)) {
        let screen = Screen::open(name, DESKTOPS[0]);
        let scenario = screen.app.session.scenario();
        assert!(!scenario.staging.sliders.is_empty() || scenario.behaviour.is_some(), "{name}");
        for slider in &scenario.staging.sliders {
            assert!(screen.shows(&slider.replace('_', " ")), "{name}: {slider}");
        }
    }
}

#[test]
fn a_groups_count_and_speed_are_typed_into_the_panel() {
    let mut screen = Screen::open("lines", vec2(1360.0, 1200.0));
    screen.tap("Build");
    for (now, typed) in [("30", "45"), ("1.34", "0.67")] {
        screen.tap(now);
        let (key, modifiers) = (egui::Key::Enter, Default::default());
        screen.frame(vec![Event::Text(typed.into())]);
        screen.frame(vec![Event::Key {
            key,
            physical_key: None,
            pressed: true,
            repeat: false,
            modifiers,
        }]);
        screen.settle();
    }
    let scenario = screen.app.session.scenario();
    assert_eq!([0, 1].map(|group| scenario.groups[group].entry.count), [45, 30]);
    assert_eq!(scenario.document.get("groups[0].speed").to_string(), r#"{"mean":0.67,"sd":0.05}"#);
}

impl Screen {
    /// Replaces the editor's text, and waits until it has been judged.
    fn write_code(&mut self, code: &str) {
        self.app.editor.text = code.into();
        self.app.editor.note_edit();
        while self.app.editor.is_checking() {
            self.frame(Vec::new());
        }
        self.settle();
    }
}

#[test]
fn the_editor_runs_good_code_shows_errors_and_follows_an_undo() {
    let mut screen = Screen::open("lines", DESKTOPS[0]);
    screen.tap("Code");
    assert!(screen.shows("Edit the code, and it runs.") && screen.app.session.changes.is_empty());
    screen.app.session.simulation.advance(3).unwrap();
    let good = "fn colour(agent: Agent) -> vec3f {\n    return vec3f(0.5);\n}";
    screen.write_code(good);
    assert!(
        screen.shows("This code is running.") && screen.app.look.colouring == Colouring::Behaviour
    );

    let lacking = good.replace("0.5", "params.glow");
    screen.write_code(&lacking);
    let message =
        screen.texts.iter().find(|text| text.words.contains("`parameters.glow`")).unwrap();
    assert!((0.0..12.0).contains(&(message.rect.top() - screen.text("2").rect.bottom())));
    assert_eq!(screen.app.session.scenario().code(), good);

    screen.app.editor.new_slider.0 = "Glow".into();
    screen.settle();
    screen.tap("Add slider");
    while screen.app.session.scenario().code() != lacking {
        assert!(screen.app.editor.is_checking());
        screen.frame(Vec::new());
    }
    screen.settle();
    assert!(screen.shows("glow") && screen.app.session.simulation.steps() == 3);
    screen.app.requests.push(Request::Undo);
    screen.settle();
    assert_eq!(screen.app.editor.text, good);
}

#[test]
fn a_file_of_code_that_is_saved_broken_shows_in_the_editor_until_it_is_mended() {
    let folder = tempfile::tempdir().unwrap();
    let [scenario, code] = ["a.toml", "a.wgsl"].map(|name| folder.path().join(name));
    let good = |grey| format!("fn colour(agent: Agent) -> vec3f {{ return vec3f({grey}); }}");
    let lines = builtin::find("lines").unwrap().1;
    std::fs::write(&scenario, format!("{lines}\n[behaviour]\nfile = 'a.wgsl'")).unwrap();
    std::fs::write(&code, good("0.1")).unwrap();
    let mut screen = Screen::open(scenario.to_str().unwrap(), DESKTOPS[0]);
    screen.write_code(&good("0.2"));
    for (saved, running) in [("0.3", "0.3"), ("grey", "0.3"), ("0.3", "0.3"), ("0.4", "0.4")] {
        std::fs::write(&code, good(saved)).unwrap();
        screen.app.requests.push(Request::Reload);
        screen.settle();
        // A change that reads the whole scenario again must not stumble over the broken file.
        screen.app.session.set(vec![("duration".into(), 99.into())]).unwrap();
        let (editor, code) = (&screen.app.editor, screen.app.session.scenario().code());
        assert_eq!(
            (&editor.text, code, editor.error.is_some()),
            (&good(saved), &good(running)[..], saved != running)
        );
    }
}

#[test]
fn the_pointer_pushes_and_pulls_a_crowd_under_every_model() {
    for model in crate::models::catalogue() {
        // Those who stand sleep, where the model lets them.
        let text = format!(
            "version = 1\nmodel = '{}'\nworld.size = [40, 40]\ngroups = [{{ count = 20, start.circle = [20, 20, 3], delay = 99 }}]",
            model.name
        );
        let mean_distance = |radius: f64| {
            let mut simulation =
                crate::Simulation::new(gpu(), &Scenario::from_toml(&text).unwrap()).unwrap();
            simulation.advance(10).unwrap();
            for _ in 0..20 {
                simulation.push_from_pointer(radius);
                simulation.advance(2).unwrap();
            }
            let agents = simulation.agents().unwrap();
            agents
                .iter()
                .map(|it| (it.position[0] - 20.0).hypot(it.position[1] - 20.0))
                .sum::<f64>()
                / 20.0
        };
        let [pulled, left, pushed] = [-8.0, 0.0, 8.0].map(mean_distance);
        assert!(
            pulled < 0.7 * left && pushed > left + 1.5,
            "{}: {pulled} {left} {pushed}",
            model.name
        );
    }
    let mut screen = Screen::open("lines", DESKTOPS[0]);
    screen.tap("Pull");
    let (pos, button, modifiers) =
        (egui::pos2(800.0, 400.0), egui::PointerButton::Primary, Default::default());
    for pressed in [true, false] {
        screen.frame(vec![Event::PointerMoved(pos)]);
        screen.frame(vec![Event::PointerButton { pos, button, pressed, modifiers }]);
        screen.frame(Vec::new());
        assert_eq!(screen.app.push_radius < 0.0, pressed);
    }
}
