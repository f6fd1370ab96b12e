//! A whole run as a GIF, or as a video through ffmpeg.

use std::{
    fs::File,
    io::{BufWriter, Write},
    path::Path,
    process::{Child, Command, Stdio},
};

use super::{
    file::{Claims, Output},
    photographer::Photographer,
    picture::Picture,
    summary::provenance,
};
use crate::{Error, Result, Simulation};

/// Frames a second. A GIF counts in hundredths of a second, and players slow down a delay of one.
const FASTEST_GIF: f64 = 50.0;
/// Codecs need even sides. The frames are sRGB; without tags a player guesses the matrix from the
/// video's size, and shows other colours. Newer versions of ffmpeg take the tags from the filters,
/// and older ones from the options.
const VIDEO_FILTERS: &str = "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709:out_range=tv,\
    format=yuv420p,setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1";
const COLOUR_TAGS: &str =
    "-color_range tv -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1";

pub struct Film {
    /// Simulated seconds between two frames.
    pub period: f64,
    photographer: Photographer,
    reels: Vec<Reel>,
}

/// A file being written. Its encoder starts with the first picture.
pub struct Reel {
    output: Output,
    encoder: Encoder,
    /// Frames a second, and the frames so far.
    rate: f64,
    frames: u32,
}

enum Encoder {
    Gif(Option<gif::Encoder<BufWriter<File>>>),
    Video(Option<Child>),
}

pub fn has_ffmpeg() -> bool {
    Command::new("ffmpeg").arg("-version").stdout(Stdio::null()).status().is_ok()
}

impl Reel {
    pub fn gif(claims: &mut Claims, path: &Path, rate: f64) -> Result<Self> {
        if rate > FASTEST_GIF {
            let cause = format!(
                "a GIF has at most {FASTEST_GIF} frames a second; lower the frame rate, or write a video"
            );
            return Err(Error::input(path.display(), cause));
        }
        Ok(Self { output: claims.create(path)?, encoder: Encoder::Gif(None), rate, frames: 0 })
    }

    pub fn video(claims: &mut Claims, path: &Path, rate: f64) -> Result<Self> {
        if !["mp4", "mkv", "mov", "webm"].contains(&super::file::extension(path).as_str()) {
            return Err(Error::input(path.display(), "a video ends in .mp4, .mkv, .mov or .webm"));
        }
        if !has_ffmpeg() {
            let cause = "a video needs ffmpeg on the PATH; install it, or write a GIF";
            return Err(Error::Other(cause.into()));
        }
        Ok(Self { output: claims.create(path)?, encoder: Encoder::Video(None), rate, frames: 0 })
    }

    /// All pictures must have one size.
    pub fn add(&mut self, picture: &Picture, simulation: &Simulation) -> Result<()> {
        self.encode(picture, simulation).map_err(|error| self.output.error(error))?;
        self.frames += 1;
        Ok(())
    }

    fn encode(
        &mut self,
        picture: &Picture,
        simulation: &Simulation,
    ) -> std::result::Result<(), Box<dyn std::error::Error + Send + Sync>> {
        let [width, height] = picture.size.map(|side| side as u16);
        match &mut self.encoder {
            Encoder::Gif(slot @ None) => {
                let gif = slot.insert(gif::Encoder::new(
                    BufWriter::new(self.output.handle()?),
                    width,
                    height,
                    &[],
                )?);
                gif.set_repeat(gif::Repeat::Infinite)?;
                gif.write_raw_extension(
                    gif::Extension::Comment.into(),
                    &[provenance(simulation)?.to_string().as_bytes()],
                )?;
            }
            Encoder::Video(slot @ None) => {
                let mut command = Command::new("ffmpeg");
                command.args([
                    "-y",
                    "-loglevel",
                    "error",
                    "-f",
                    "rawvideo",
                    "-pixel_format",
                    "rgba",
                    "-video_size",
                    &format!("{width}x{height}"),
                ]);
                command.args([
                    "-framerate",
                    &self.rate.to_string(),
                    "-i",
                    "-",
                    "-vf",
                    VIDEO_FILTERS,
                ]);
                command.args(COLOUR_TAGS.split(' '));
                // A command line is short on some systems.
                command.args([
                    "-metadata",
                    &format!("comment={:.20000}", provenance(simulation)?.to_string()),
                ]);
                // Ctrl-C must reach only us, so that ffmpeg still gets its last frame whole.
                #[cfg(unix)]
                std::os::unix::process::CommandExt::process_group(&mut command, 0);
                #[cfg(windows)]
                {
                    const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
                    std::os::windows::process::CommandExt::creation_flags(
                        &mut command,
                        CREATE_NEW_PROCESS_GROUP,
                    );
                }
                *slot = Some(
                    command
                        .arg(self.output.draft_path())
                        .stdin(Stdio::piped())
                        .stdout(Stdio::null())
                        .spawn()?,
                );
            }
            _ => {}
        }
        match &mut self.encoder {
            Encoder::Gif(Some(gif)) => {
                let mut pixels = picture.pixels.clone();
                pixels.iter_mut().skip(3).step_by(4).for_each(|alpha| *alpha = u8::MAX);
                // The delays are rounded so that their sum keeps to the rate.
                let [start, end] =
                    [0, 1].map(|k| (100.0 * f64::from(self.frames + k) / self.rate).round());
                gif.write_frame(&gif::Frame {
                    delay: (end - start) as u16,
                    ..gif::Frame::from_rgba_speed(width, height, &mut pixels, 20)
                })?;
            }
            Encoder::Video(Some(Child { stdin: Some(pipe), .. })) => pipe
                .write_all(&picture.pixels)
                .map_err(|_| "ffmpeg stopped; its message is above")?,
            _ => {}
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        let closed = match self.encoder {
            Encoder::Gif(Some(gif)) => {
                gif.into_inner().map_err(std::io::Error::other).and_then(|mut file| file.flush())
            }
            Encoder::Video(Some(mut ffmpeg)) => ffmpeg.wait().and_then(|status| {
                status
                    .success()
                    .then_some(())
                    .ok_or(std::io::Error::other("ffmpeg failed; its message is above"))
            }),
            _ => Ok(()),
        };
        closed.map_err(|error| self.output.error(error))?;
        self.output.finish()
    }
}

impl Film {
    pub fn new(photographer: Photographer, reels: Vec<Reel>, period: f64) -> Self {
        Self { period, photographer, reels }
    }

    pub fn shoot(&mut self, simulation: &Simulation, lag: f64) -> Result<()> {
        self.photographer.framing.look.lag = lag;
        let picture = self.photographer.take(simulation)?;
        self.reels.iter_mut().try_for_each(|reel| reel.add(&picture, simulation))
    }

    pub fn finish(self) -> Result<()> {
        self.reels.into_iter().try_for_each(Reel::finish)
    }
}
