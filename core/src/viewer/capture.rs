//! Screenshots and recordings of the scene, without the overlay.
//!
//! A frame is read back from the GPU after it has been drawn, and handed to the host once it has arrived.

use web_time::Instant;

use super::{app::App, host::Film, probe::Question};
use crate::{
    Result,
    gpu::{Gpu, Readback},
    render::{
        Camera, Look,
        framing::{Framing, Subject},
    },
};

/// The pixels of a frame, and what it shows.
pub struct Captured {
    pub size: [u32; 2],
    /// Red, green, blue and alpha, in rows from the top.
    pub pixels: Vec<u8>,
    pub framing: Framing,
}

pub struct Capture {
    pub has_caption: bool,
    pub frame_rate: f64,
    /// The next frame is to be saved as a picture.
    pub wants_screenshot: bool,
    recording: Option<Recording>,
    pixels: Question<Vec<u8>>,
    /// What those are of, and whether they are for a screenshot.
    awaited: Option<(Captured, bool)>,
}

struct Recording {
    film: Film,
    size: [u32; 2],
    frames: u32,
    last_frame: Instant,
}

impl Default for Capture {
    fn default() -> Self {
        let (recording, pixels, awaited) = Default::default();
        Self {
            has_caption: true,
            frame_rate: 30.0,
            wants_screenshot: false,
            recording,
            pixels,
            awaited,
        }
    }
}

impl Capture {
    /// The seconds of film so far, while it records.
    pub fn recorded(&self) -> Option<f64> {
        self.recording.as_ref().map(|recording| f64::from(recording.frames) / self.frame_rate)
    }

    /// The seconds by which each frame is to move on, however long it takes to draw. A film is then smooth
    /// even if the simulation cannot keep up.
    pub fn fixed_frame(&self) -> Option<f64> {
        self.recording.as_ref().filter(|_| !Film::KEEPS_REAL_TIME).map(|_| 1.0 / self.frame_rate)
    }

    /// Whether the scene must wait: the film's last frame has not arrived, or its next one is not due.
    pub fn holds_scene(&self) -> bool {
        self.recording.as_ref().is_some_and(|recording| {
            self.pixels.is_open()
                || recording.last_frame.elapsed().as_secs_f64() < 0.9 / self.frame_rate
        })
    }

    /// Reads back a frame that has just been drawn, if it is wanted.
    pub fn note_frame(&mut self, gpu: &Gpu, texture: &wgpu::Texture, camera: &Camera, look: &Look) {
        if self.pixels.is_open() || !(self.wants_screenshot || self.recording.is_some()) {
            return;
        }
        self.pixels.ask(Readback::new(gpu).pixels(texture));
        let (subject, has_caption) = (Subject::Nothing, self.has_caption);
        let framing = Framing {
            camera: *camera,
            look: look.clone(),
            subject,
            has_caption,
            has_coordinates: false,
        };
        let frame =
            Captured { size: [texture.width(), texture.height()], pixels: Vec::new(), framing };
        self.awaited = Some((frame, std::mem::take(&mut self.wants_screenshot)));
        self.recording.iter_mut().for_each(|recording| recording.last_frame = Instant::now());
    }
}

impl App {
    pub(super) fn start_or_stop_recording(&mut self) -> Result<()> {
        if self.capture.recording.is_some() {
            return self.stop_recording();
        }
        let size = self.camera.pixels.as_uvec2().to_array();
        let film = self.host.start_film(&self.session, size, self.capture.frame_rate)?;
        self.capture.recording =
            Some(Recording { film, size, frames: 0, last_frame: Instant::now() });
        Ok(())
    }

    /// A recording without a frame leaves no file.
    pub(super) fn stop_recording(&mut self) -> Result<()> {
        let Some(recording) = self.capture.recording.take() else { return Ok(()) };
        if recording.frames > 0 {
            let name = recording.film.finish()?;
            self.say(format!("Saved {name}"), false);
        }
        Ok(())
    }

    /// Hands a frame that has arrived to the screenshot or the film that it is for.
    pub(super) fn collect_frame(&mut self) -> Result<()> {
        let Some(pixels) = self.capture.pixels.answer()? else { return Ok(()) };
        let Some((frame, is_screenshot)) = self.capture.awaited.take() else { return Ok(()) };
        let frame = Captured { pixels, ..frame };
        if let Some(mut recording) = self.capture.recording.take_if(|it| it.size == frame.size) {
            // An error ends the recording.
            recording.film.add(&frame, &self.session.simulation)?;
            recording.frames += 1;
            self.capture.recording = Some(recording);
        } else if self.capture.recording.is_some() {
            self.stop_recording()?;
            let saved = self.notice.take().map(|notice| notice.text).unwrap_or_default();
            self.say(
                format!("The scene changed its size, so the recording has ended. {saved}"),
                false,
            );
        }
        if is_screenshot {
            let name = self.host.save_picture(&self.session, &frame)?;
            self.say(format!("Saved {name}"), false);
        }
        Ok(())
    }
}
