//! What the left mouse button does with the chosen tool.

use egui::PointerButton::Primary;
use glam::DVec2;

use super::{
    app::{App, Request},
    controls::Screen,
    edits,
    items::{Item, Kind},
    tools::{Gesture, Tool},
};
use crate::render::look::round_length;

/// Points on the screen: the widest spacing of the grid that drawings snap to, and how far from something the
/// pointer may be and still be on it.
const GRID: f64 = 22.0;
const REACH: f64 = 10.0;

/// `pixel` is where the pointer is, and `pressed_at` where its button went down.
pub fn use_tool(
    app: &mut App,
    scene: &egui::Response,
    screen: Screen,
    pixel: DVec2,
    pressed_at: Option<DVec2>,
) {
    if scene.clicked() && matches!(app.tool, Tool::Inspect | Tool::Erase) {
        app.requests.push(Request::Pick(pixel));
    }
    if let Some(ground) = app.floor_at(pixel) {
        let metres_a_point = screen.pixels_a_point / app.camera.pixels_a_metre();
        let is_free = !app.tool.snaps() || scene.ctx.input(|input| input.modifiers.shift);
        let pointer = Pointer {
            ground,
            pressed_on: pressed_at.and_then(|pixel| app.floor_at(pixel)).unwrap_or(ground),
            reach: REACH * metres_a_point,
            brush: app.brush * metres_a_point,
            grid: (!is_free).then(|| round_length(GRID * metres_a_point)),
        };
        app.session.simulation.point_at(ground);
        if scene.is_pointer_button_down_on() && scene.ctx.input(|it| it.pointer.primary_down()) {
            let radius = pointer.brush * app.tool.brush_scale().unwrap_or(0.0);
            app.push_radius = match app.tool {
                Tool::Push => radius,
                Tool::Pull => -radius,
                _ => 0.0,
            };
        }
        pointer.begin(app, scene);
        pointer.carry_on(app, scene);
    }
    if app.gesture.as_ref().is_some_and(|it| !it.is_clicked && !scene.dragged_by(Primary)) {
        finish(app);
    }
}

/// In the atlas, with lengths in metres.
struct Pointer {
    ground: DVec2,
    pressed_on: DVec2,
    reach: f64,
    brush: f64,
    grid: Option<f64>,
}

impl Pointer {
    /// On the grid, and within the floor's bounds.
    fn snapped(&self, point: DVec2, app: &App) -> DVec2 {
        let (world, floor) = (&app.session.scenario().world, app.look.floor.unwrap_or(0));
        let (chart, origin) = (&world.atlas.charts[floor], world.frame_of(floor).origin);
        let (bounds, is_held) = (chart.bounds.shifted(chart.shift), app.tool == Tool::Select);
        match self.grid {
            Some(grid) if is_held => ((point + origin) / grid).round() * grid - origin,
            Some(grid) => {
                (((point + origin) / grid).round() * grid - origin).clamp(bounds.low, bounds.high)
            }
            None => point,
        }
    }

    fn begin(&self, app: &mut App, scene: &egui::Response) {
        if app.gesture.is_some() || !(scene.clicked() || scene.drag_started_by(Primary)) {
            return;
        }
        let mut gesture = Gesture::begin(app.tool, self.snapped(self.pressed_on, app), self.reach);
        match app.tool {
            Tool::Route => return app.route_tool.click(self.pressed_on),
            Tool::Inspect | Tool::Push | Tool::Pull => return,
            Tool::Erase if scene.clicked() => return,
            Tool::Select => {
                app.item = self.item_under(app);
                gesture.held = app.item.clone();
                if let Some(Item { kind: Kind::Start(group) | Kind::Goal(group), .. }) = app.item {
                    app.group = group;
                }
            }
            tool => {
                gesture.is_clicked =
                    tool == Tool::Polygon || (tool.takes_corners() && scene.clicked())
            }
        }
        app.gesture = Some(gesture);
    }

    /// A wall can be taken by its foot or by its top.
    fn item_under(&self, app: &App) -> Option<Item> {
        let (scenario, eye) = (app.session.scenario(), app.camera.eye());
        let foot = scenario.world.atlas.in_plan(self.pressed_on);
        let share = crate::map::WALL_HEIGHT / (eye.z - app.camera.height);
        let top = self.pressed_on + (eye.truncate() - foot) * share;
        let wall = || Item::at(scenario, top, self.reach).filter(|it| it.kind == Kind::Obstacle);
        Item::at(scenario, self.pressed_on, self.reach).or_else(wall)
    }

    fn carry_on(&self, app: &mut App, scene: &egui::Response) {
        let to = self.snapped(self.ground, app);
        let (Some(gesture), simulation) = (&mut app.gesture, &app.session.simulation) else {
            return;
        };
        if gesture.tool == Tool::Erase {
            if scene.drag_started() || gesture.to.distance(to) > 0.5 * self.brush {
                gesture.to = to;
                app.requests.push(Request::Set(edits::erase(simulation, to, self.brush)));
            }
            return;
        }
        // The click that began it adds no second corner.
        let is_new = gesture.corners.len() == 1 && gesture.from() == to;
        gesture.to = to;
        if gesture.tool == Tool::Paint {
            gesture.paint(self.brush, simulation, app.group);
        } else if gesture.is_clicked
            && !is_new
            && (scene.clicked() || scene.drag_stopped_by(Primary))
        {
            let is_at =
                |corner: Option<&DVec2>| corner.is_some_and(|it| it.distance(to) < self.reach);
            if is_at(gesture.corners.last()) {
                return finish(app);
            }
            let closes = is_at(gesture.corners.first());
            gesture.corners.push(if closes { gesture.from() } else { to });
            if closes {
                finish(app);
            }
        }
    }
}

/// Ends the gesture that is under way, with its edit.
pub fn finish(app: &mut App) {
    let Some(mut gesture) = app.gesture.take() else { return };
    if let Some(&last) = gesture.corners.last().filter(|_| gesture.is_clicked) {
        gesture.to = last;
    }
    let (tool, scenario) = (gesture.tool, app.session.scenario());
    let edits = gesture.finish(scenario, app.group);
    let name = edits.first().and_then(|(_, list)| list.as_array()?.last()?["name"].as_str());
    // What has just been drawn is plotted, or chosen.
    match (tool, name) {
        (Tool::Line, Some(name)) => {
            (app.plotted[2], app.shows_plots) = (format!("{name}.flow"), true)
        }
        (Tool::Area, Some(name)) => {
            (app.plotted[2], app.shows_plots) = (format!("{name}.density"), true)
        }
        (Tool::Start | Tool::Source, Some(_)) => app.group = scenario.groups.len(),
        _ => {}
    }
    // Two drawings in quick succession are still two edits to undo.
    app.session.undo.part();
    app.requests.push(Request::Set(edits));
}
