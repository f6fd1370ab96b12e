//! What the tools draw over the scene: the brush, the starts, the selected item, and a gesture under way.

use egui::{Align2, Color32, FontId, Painter, Shape, Stroke};
use glam::DVec2;

use super::{ACCENT, colour};
use crate::{
    map::Area,
    render::look::group_colour,
    viewer::{app::App, controls::Screen, items::start_of, tools::Tool},
};

pub fn show(app: &App, painter: &Painter, scene: &egui::Response, screen: Screen) {
    let (scenario, floor) = (app.session.scenario(), app.look.floor.unwrap_or(0));
    let (white, atlas) = (Stroke::new(1.5, Color32::WHITE), &scenario.world.atlas);
    let on_screen = |point: &DVec2| {
        app.camera.pixel_of(*point - atlas.charts[floor].shift).map(|pixel| screen.point(pixel))
    };
    let outline = |area: &Area, stroke| {
        for ring in area.rings().filter(|ring| atlas.index_at(ring[0]) == floor) {
            painter.add(Shape::closed_line(ring.iter().filter_map(on_screen).collect(), stroke));
        }
    };
    if let Some((pointer, scale)) = scene.hover_pos().zip(app.tool.brush_scale()) {
        painter.circle_stroke(pointer, (scale * app.brush) as f32, white);
    }
    for (index, group) in scenario.groups.iter().enumerate().filter(|_| app.tool.builds()) {
        let stroke = Stroke::new(1.0, colour(group_colour(scenario, index)));
        start_of(group).into_iter().for_each(|start| outline(&start, stroke));
    }
    app.item.iter().for_each(|item| outline(&item.area, Stroke::new(2.5, ACCENT)));
    let Some(gesture) = &app.gesture else { return };
    for line in gesture.preview(scenario) {
        painter.line(line.iter().filter_map(on_screen).collect(), white);
    }
    for point in gesture.painted.iter().filter_map(on_screen) {
        painter.circle_filled(point, 2.0, Color32::WHITE);
    }
    if let Some(point) = on_screen(&gesture.to).filter(|_| gesture.tool.snaps()) {
        let size = (gesture.to - *gesture.corners.last().unwrap_or(&gesture.to)).abs();
        let text = match gesture.tool {
            Tool::Wall | Tool::Polygon | Tool::Line | Tool::Door | Tool::Select => {
                format!("{:.1} m", size.length())
            }
            _ => format!("{:.1} × {:.1} m", size.x, size.y),
        };
        painter.text(
            point + egui::vec2(12.0, -8.0),
            Align2::LEFT_BOTTOM,
            text,
            FontId::default(),
            Color32::WHITE,
        );
    }
}
