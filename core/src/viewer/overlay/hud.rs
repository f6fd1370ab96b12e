//! What is drawn over the scene: figures, the legend, the scale bar, notices and the inspector.

use egui::{Align2, Color32, Rect, RichText, Sense, Stroke, Ui, vec2};
use glam::DVec2;

use super::{ACCENT, ALARM, card_frame, colour};
use crate::{
    Activity,
    render::{
        legend::{self, Entry},
        look::round_length,
    },
    viewer::{
        app::App,
        controls::{self, Screen},
    },
};

/// Seconds for which a notice stays, unless it is an error.
const NOTICE_TIME: f64 = 6.0;
/// Points between a card and the edge of the scene, and between the inspector and its agent.
const MARGIN: f32 = 8.0;
const CLEARANCE: f32 = 30.0;
/// A scene of fewer points from top to bottom gets only the main figures.
const LOW_SCENE: f32 = 420.0;

pub fn show(app: &mut App, ui: &mut Ui, scene: &egui::Response, screen: Screen) {
    let card = |name: &str, corner: Align2, is_control: bool, contents: &mut dyn FnMut(&mut Ui)| {
        let area = egui::Area::new(egui::Id::unique(name))
            .pivot(corner)
            .fixed_pos(corner.pos_in_rect(&screen.rect.shrink(MARGIN)))
            .interactable(is_control)
            .order(if is_control { egui::Order::Foreground } else { egui::Order::Background })
            .fade_in(false);
        let shown = area.show(ui.ctx(), |ui| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            card_frame().show(ui, contents)
        });
        shown.response.rect
    };
    super::sketch::show(app, &ui.painter_at(screen.rect), scene, screen);
    let inspector = app.inspected.is_some().then(|| {
        card("inspector", inspector_corner(app, ui, screen), true, &mut |ui| inspector(app, ui))
    });
    app.notice
        .take_if(|notice| !notice.is_error && notice.since.elapsed().as_secs_f64() > NOTICE_TIME);
    let notice = app
        .notice
        .is_some()
        .then(|| card("notice", Align2::RIGHT_BOTTOM, true, &mut |ui| notice(app, ui, screen)));
    // The figures and the legend give way to those two.
    let is_clear = |name| {
        last_rect(ui, name)
            .is_none_or(|own| !inspector.iter().chain(&notice).any(|over| over.intersects(own)))
    };
    if app.shows_overlay && is_clear("figures") {
        card("figures", Align2::LEFT_TOP, false, &mut |ui| figures(app, ui, screen));
    }
    if app.shows_overlay && is_clear("legend") {
        card("legend", Align2::LEFT_BOTTOM, false, &mut |ui| legend(app, ui, screen));
    }
}

/// Where a card was when it was last shown.
fn last_rect(ui: &Ui, name: &str) -> Option<Rect> {
    ui.memory(|memory| memory.area_rect(egui::Id::unique(name)))
}

/// The inspector stays in its corner until its agent comes near, and then takes the farthest one.
fn inspector_corner(app: &App, ui: &Ui, screen: Screen) -> Align2 {
    let id = egui::Id::unique("inspector's corner");
    let mut corner = ui.data(|data| data.get_temp(id)).unwrap_or(Align2::RIGHT_TOP);
    let agent = app.inspected.and_then(|seen| {
        let position = app.session.scenario().world.atlas.in_plan(seen.position);
        app.camera.pixel_above(position, seen.agent.height * app.look.lift)
    });
    if let Some((agent, card)) = agent.zip(last_rect(ui, "inspector")) {
        let distance = |corner: &Align2| {
            let place = corner.align_size_within_rect(card.size(), screen.rect.shrink(MARGIN));
            place.distance_to_pos(screen.point(agent))
        };
        let corners =
            [Align2::LEFT_TOP, Align2::LEFT_BOTTOM, Align2::RIGHT_BOTTOM, Align2::RIGHT_TOP];
        let farthest = corners.into_iter().max_by(|a, b| distance(a).total_cmp(&distance(b)));
        let is_better = |other: &Align2| distance(&corner) < CLEARANCE.min(0.5 * distance(other));
        corner = farthest.filter(is_better).unwrap_or(corner);
    }
    ui.data_mut(|data| data.insert_temp(id, corner));
    corner
}

fn figures(app: &App, ui: &mut Ui, screen: Screen) {
    let (simulation, pace) = (&app.session.simulation, &app.pace);
    ui.set_max_width((screen.rect.width() - 36.0).clamp(60.0, 420.0));
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Wrap);
    let description = simulation.scenario().description();
    let is_low = screen.rect.height() < LOW_SCENE;
    if !description.is_empty() && !is_low {
        ui.colored_label(ACCENT, format!("{description:.200}"));
    }
    let counts = app.readings.counters.as_ref().map(|latest| latest.counts).unwrap_or_default();
    let waiting = if counts.backlog > 0 {
        format!("   {} waiting to enter", counts.backlog)
    } else {
        String::new()
    };
    ui.label(
        RichText::new(format!(
            "{} agents   {} arrived{waiting}   {:.1} s",
            counts.present,
            counts.arrived,
            simulation.time()
        ))
        .size(15.0)
        .strong(),
    );
    let step = match simulation.view().gpu().has_timestamps() {
        true => format!("step {:.2} ms   ", pace.step_time * 1e3),
        false => String::new(),
    };
    if !is_low {
        ui.label(format!("{step}frame {:.1} ms", pace.frame_time * 1e3));
    }
    if simulation.view().gpu().is_software() && !is_low {
        ui.weak("Software adapter: a GPU would be much faster");
    }
    if let Some(seconds) = app.capture.recorded() {
        ui.colored_label(ALARM, format!("Recording, {seconds:.1} s. Shift+I stops it"));
    }
    if simulation.view().gpu().compiler.is_busy() {
        ui.weak("Compiling shaders");
    } else if pace.is_behind() {
        let text = format!(
            "Cannot keep up: running at {:.2} ×, {:.1} times slower than asked",
            pace.achieved,
            pace.wanted / pace.achieved.max(1e-4)
        );
        ui.colored_label(ALARM, text);
    }
}

fn legend(app: &App, ui: &mut Ui, screen: Screen) {
    let scenario = app.session.scenario();
    ui.set_max_width((screen.rect.width() - 36.0).max(60.0));
    for line in legend::of(&app.look, app.session.simulation.view(), &app.camera) {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            for entry in line {
                match entry {
                    Entry::Words(words) => _ = ui.label(words),
                    Entry::Swatch(rgb) => {
                        let (rect, _) = ui.allocate_exact_size(vec2(11.0, 11.0), Sense::hover());
                        ui.painter().rect_filled(rect, 0.0, colour(rgb));
                    }
                }
            }
        });
    }
    ui.horizontal(|ui| {
        let points_a_metre = app.camera.pixels_a_metre() / screen.pixels_a_point;
        let metres = round_length(140.0 / points_a_metre);
        let (rect, _) =
            ui.allocate_exact_size(vec2((metres * points_a_metre) as f32, 6.0), Sense::hover());
        ui.painter().line(
            vec![rect.left_top(), rect.left_bottom(), rect.right_bottom(), rect.right_top()],
            Stroke::new(1.5, Color32::from_gray(210)),
        );
        ui.label(format!("{} m", metres as f32)).on_hover_text("At the middle of the view");
        if !super::is_phone(ui) {
            let pointer = app.session.simulation.view().pointer().round();
            ui.weak(format!("pointer {}", scenario.world.show(pointer)));
        }
    });
}

fn inspector(app: &mut App, ui: &mut Ui) {
    let (simulation, Some(seen)) = (&app.session.simulation, app.inspected) else { return };
    let (scenario, agent, now) = (simulation.scenario(), seen.agent, simulation.time());
    let Some(group) = scenario.groups.get(agent.group) else { return };
    ui.label(RichText::new(format!("Agent {}", agent.id)).size(15.0).color(ACCENT));
    let activity = match agent.activity {
        Activity::Premovement | Activity::Waiting | Activity::BeingServed => {
            format!("{}, {:.1} s more", agent.activity.name(), (seen.timer - now).max(0.0))
        }
        Activity::Queuing => format!("queuing for {:.1} s", (now - seen.timer).max(0.0)),
        other => other.name().into(),
    };
    let journey = match (seen.stage, group.journey.own_stages) {
        (None, _) => "was sent to another goal".into(),
        (_, 0) => "has no goal".into(),
        (Some(stage), stages) if stage >= stages => "was sent to another goal".into(),
        (Some(stage), stages) => format!("stage {} of {stages}", stage + 1),
    };
    let world = &scenario.world;
    let target = agent.target.zip(agent.target_floor).map_or("-".into(), |(point, floor)| {
        world.show(DVec2::from(point) - world.frame.origin + world.atlas.charts[floor].shift)
    });
    let rows = [
        ("group", format!("{:.30}", group.name)),
        ("position", scenario.world.show(seen.position)),
        (
            "speed",
            format!(
                "{:.2} of {:.2} m/s",
                DVec2::from(agent.velocity).length(),
                agent.desired_speed * scenario.general["pace"]
            ),
        ),
        (
            "heading",
            format!("{:.0}°", DVec2::from(agent.heading).to_angle().to_degrees().rem_euclid(360.0)),
        ),
        ("radius", format!("{:.2} m", agent.radius)),
        ("here for", format!("{:.1} s", now - seen.entered_at)),
        ("activity", activity),
        ("journey", journey),
        ("target", target),
        ("remaining", seen.remaining.map_or("-".into(), |metres| format!("{metres:.1} m"))),
    ];
    let state = agent.state.map(|part| super::number(Some(part.into()))).join(", ");
    let rows = rows.into_iter().chain(scenario.has_states().then_some(("state", state)));
    egui::Grid::new("state").min_col_width(60.0).min_row_height(0.0).spacing([6.0, 2.0]).show(
        ui,
        |ui| {
            for (name, value) in rows {
                ui.weak(name);
                ui.label(value);
                ui.end_row();
            }
        },
    );
    ui.weak("Its neighbours are drawn brighter.");
    ui.horizontal(|ui| {
        ui.toggle_value(&mut app.follows, "Follow");
        if ui.button("Remove").clicked() {
            controls::remove_inspected(app);
        }
        if ui.button("Close").clicked() {
            app.select(None);
        }
    });
}

fn notice(app: &mut App, ui: &mut Ui, screen: Screen) {
    let Some(notice) = &app.notice else { return };
    ui.set_max_width((screen.rect.width() - 40.0).clamp(100.0, 600.0));
    let text = RichText::new(&notice.text);
    ui.add(
        egui::Label::new(if notice.is_error { text.monospace().color(ALARM) } else { text }).wrap(),
    );
    if notice.is_error && ui.button("Dismiss").clicked() {
        app.notice = None;
    }
}
