//! Tells a finger that scrolls the panel from one that moves a slider in it.
//!
//! egui gives a press to the widget under it at once, and a slider then jumps to the finger. So a
//! press in the panel is held back until the finger shows what it means. Up or down scrolls, and
//! presses nothing; sideways, or lifting the finger, delivers the press.

use std::collections::VecDeque;

use egui::{Event, Modifiers, MouseWheelSource, MouseWheelUnit, Pos2, Rect, TouchPhase, vec2};

/// Points that a finger may wander in a tap.
const TAP_RADIUS: f32 = 8.0;

#[derive(Default)]
pub struct TouchFilter {
    /// Where the panel was in the last frame.
    pub panel: Option<Rect>,
    finger: Finger,
    /// Events that wait for the next frame.
    backlog: VecDeque<Event>,
}

#[derive(Default)]
enum Finger {
    /// There is none, or its events go through unchanged.
    #[default]
    Elsewhere,
    /// It has touched the panel, and the press that stands for it comes next.
    Landing,
    Undecided {
        press: Event,
        at: Pos2,
    },
    Scrolling {
        y: f32,
    },
}

pub(super) fn wheel(phase: TouchPhase, points: f32) -> Event {
    Event::MouseWheel {
        unit: MouseWheelUnit::Point,
        delta: vec2(0.0, points),
        phase,
        source: MouseWheelSource::Trackpad,
        modifiers: Modifiers::NONE,
    }
}

impl TouchFilter {
    /// Turns the events since the last frame into those that the overlay gets in this one.
    pub fn apply(&mut self, events: &mut Vec<Event>) {
        self.backlog.extend(events.drain(..));
        while let Some(event) = self.backlog.pop_front() {
            let is_lifted = matches!(event, Event::PointerButton { pressed: false, .. });
            match (std::mem::take(&mut self.finger), &event) {
                (Finger::Elsewhere, Event::Touch { phase: TouchPhase::Start, pos, .. })
                    if self.panel.is_some_and(|panel| panel.contains(*pos)) =>
                {
                    self.finger = Finger::Landing;
                    events.push(event);
                }
                (Finger::Landing, &Event::PointerButton { pressed: true, pos: at, .. }) => {
                    self.finger = Finger::Undecided { press: event, at };
                }
                (Finger::Undecided { press, at }, &Event::PointerMoved(to))
                    if at.distance(to) < TAP_RADIUS =>
                {
                    self.finger = Finger::Undecided { press, at };
                }
                (Finger::Undecided { at, .. }, &Event::PointerMoved(to))
                    if (to.y - at.y).abs() > (to.x - at.x).abs() =>
                {
                    self.finger = Finger::Scrolling { y: to.y };
                    events.extend([
                        wheel(TouchPhase::Start, 0.0),
                        wheel(TouchPhase::Move, to.y - at.y),
                    ]);
                }
                (Finger::Undecided { press, .. }, _)
                    if is_lifted || matches!(event, Event::PointerMoved(_)) =>
                {
                    // A widget must see the press for a frame, where it was made.
                    events.push(press);
                    return self.backlog.push_front(event);
                }
                (Finger::Scrolling { y }, &Event::PointerMoved(to)) => {
                    self.finger = Finger::Scrolling { y: to.y };
                    events.push(wheel(TouchPhase::Move, to.y - y));
                }
                (Finger::Scrolling { .. }, _) if is_lifted || event == Event::PointerGone => {
                    // Ending the scroll in this frame would discard what it has moved in this frame.
                    self.backlog.push_front(Event::PointerGone);
                    return self.backlog.push_front(wheel(TouchPhase::End, 0.0));
                }
                // The touch was cancelled, or it was a second finger, which makes no press.
                (_, Event::PointerGone) | (Finger::Landing, Event::Touch { .. }) => {
                    events.push(event)
                }
                (finger, _) => {
                    self.finger = finger;
                    events.push(event);
                }
            }
        }
    }
}
