//! How many steps each frame takes. The time step is fixed, so a simulation that cannot keep up
//! slows down; it never takes longer steps, and never holds up the frames to catch up.
//!
//! Steps differ in cost, since only some plan and sort. Work is therefore counted in mean steps. A frame
//! takes several cheap steps or one costly one, and the picture moves on in proportion to that work.

/// Seconds of stepping that one frame may take, though it takes one step however long that is.
const FRAME_BUDGET: f64 = 0.025;
/// The share of a frame that steps may take where drawing is slow too.
const SHARE_OF_FRAME: f64 = 0.5;
/// The share that they are taken to have used where the GPU cannot time them. It is the larger, so
/// that a run which falls behind takes fewer steps a frame, and not more.
const UNTIMED_SHARE: f64 = 0.6;

pub struct Pace {
    pub paused: bool,
    /// Simulated seconds a second: wanted, and of late achieved.
    pub wanted: f64,
    pub achieved: f64,
    /// Simulated seconds that are due but not yet stepped.
    owed: f64,
    /// By how many steps the simulation is ahead of the work that it has done.
    ahead: f64,
    /// Running means, in seconds.
    pub step_time: f64,
    pub frame_time: f64,
}

fn blend(mean: &mut f64, sample: f64, weight: f64) {
    *mean += (sample - *mean) * weight.min(1.0);
}

impl Pace {
    pub fn new(paused: bool) -> Self {
        Self {
            paused,
            wanted: 1.0,
            achieved: 1.0,
            owed: 0.0,
            ahead: 0.0,
            step_time: 0.0,
            frame_time: 0.0,
        }
    }

    pub fn note_frame(&mut self, seconds: f64) {
        blend(&mut self.frame_time, seconds, 0.05 + 2.0 * seconds);
    }

    pub fn note_steps(&mut self, work: f64, seconds: f64) {
        let is_first = self.step_time == 0.0;
        blend(
            &mut self.step_time,
            seconds / work,
            if is_first { 1.0 } else { 0.1 + 2.0 * seconds },
        );
    }

    pub fn note_untimed_steps(&mut self, work: f64) {
        self.note_steps(work, UNTIMED_SHARE * self.frame_time);
    }

    /// The steps to take, `elapsed` seconds after the last call. `costs` are those of the coming steps, and repeat.
    pub fn steps_due(&mut self, elapsed: f64, time_step: f64, costs: &[f64]) -> u64 {
        if self.paused {
            return 0;
        }
        self.owed += elapsed * self.wanted;
        // Where drawing is slow too, stepping may take as long as the rest of the frame.
        let budget = FRAME_BUDGET.max(SHARE_OF_FRAME * self.frame_time.min(0.2));
        // Until a step has been timed, it may take any time at all.
        let affordable =
            if self.step_time == 0.0 { 0.0 } else { budget / self.step_time.max(1e-4) };
        let affordable = costs.iter().copied().fold(affordable, f64::max);
        let due = (self.owed / time_step).floor();
        let (mut steps, mut work) = (0.0, 0.0);
        for cost in costs.iter().cycle().take(due as usize) {
            if work + cost > affordable {
                break;
            }
            (steps, work) = (steps + 1.0, work + cost);
        }
        self.ahead = (self.ahead + steps - work).clamp(0.0, costs.len() as f64);
        self.owed -= due * time_step;
        let lost = (due - steps) * time_step / elapsed.max(1e-6);
        blend(&mut self.achieved, self.wanted - lost, elapsed / 1.5);
        steps as u64
    }

    /// The same for a frame of a film, which takes all of them however long that is.
    pub fn all_steps_due(&mut self, seconds: f64, time_step: f64) -> u64 {
        self.owed += if self.paused { 0.0 } else { seconds * self.wanted };
        let due = (self.owed / time_step).floor();
        (self.owed, self.achieved) = (self.owed - due * time_step, self.wanted);
        due as u64
    }

    pub fn is_behind(&self) -> bool {
        !self.paused && self.achieved < 0.9 * self.wanted
    }

    /// Seconds before the last step's end at which to draw, so that motion is smooth between steps.
    pub fn lag(&self, time_step: f64) -> f64 {
        if self.paused {
            0.0
        } else if self.is_behind() {
            self.ahead * time_step
        } else {
            (time_step - self.owed).clamp(0.0, time_step)
        }
    }
}

/// The work of the next steps, in mean steps.
pub fn work_of(steps: u64, costs: &[f64]) -> f64 {
    costs.iter().cycle().take(steps as usize).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn steps_in_ten_seconds(step_time: f64) -> (u64, Pace) {
        let (mut pace, mut steps, mut now, mut frame) = (Pace::new(false), 0, 0.0, 0.016);
        pace.note_steps(1.0, step_time);
        while now < 10.0 {
            let due = pace.steps_due(frame, 0.05, &[1.0]);
            frame = 0.016 + due as f64 * step_time;
            (steps, now) = (steps + due, now + frame);
        }
        (steps, pace)
    }

    #[test]
    fn a_quick_simulation_keeps_real_time() {
        let (steps, pace) = steps_in_ten_seconds(0.001);
        assert!((198..=201).contains(&steps) && !pace.is_behind(), "{steps}");
    }

    #[test]
    fn untimed_steps_that_fall_behind_leave_twenty_frames_a_second() {
        let (mut pace, mut frame, mut frames) = (Pace::new(false), 0.016, Vec::new());
        pace.wanted = 100.0;
        for _ in 0..1000 {
            pace.note_frame(frame);
            let steps = pace.steps_due(frame, 0.05, &[1.0]);
            pace.note_untimed_steps(steps as f64);
            frame = (0.004 + 0.002 * steps as f64).max(0.016);
            frames.push(frame);
        }
        assert!(frames[500..].iter().all(|frame| (0.02..0.05).contains(frame)), "{frame}");
    }

    #[test]
    fn steps_of_unequal_cost_make_even_frames_and_even_motion() {
        let (mut pace, mut costs) = (Pace::new(false), [7.0, 1.0, 3.0, 1.0].map(|cost| cost / 3.0));
        pace.note_steps(1.0, 0.2);
        let (mut time, mut frames) = (0.0, vec![[0.1, 0.0]]);
        for _ in 0..100 {
            let steps = pace.steps_due(frames[frames.len() - 1][0], 0.05, &costs);
            time += 0.05 * steps as f64;
            frames.push([0.2 * work_of(steps, &costs), time - pace.lag(0.05)]);
            costs.rotate_left(steps as usize % 4);
        }
        for pair in frames[50..].windows(2) {
            let ([before, shown_before], [frame, shown]) = (pair[0], pair[1]);
            assert!(frame < 1.5 * before, "{before} s, and then {frame}");
            assert!(((shown - shown_before) / frame - 0.25).abs() < 1e-6, "{pair:?}");
        }
    }

    #[test]
    fn a_long_start_is_not_caught_up_with_steps_of_unknown_cost() {
        assert_eq!(Pace::new(false).steps_due(10.0, 0.05, &[1.0]), 1);
    }

    #[test]
    fn a_slow_simulation_takes_a_step_a_frame_and_says_how_slow_it_is() {
        let (steps, pace) = steps_in_ten_seconds(0.184);
        assert_eq!(steps, 50);
        assert!(pace.is_behind() && (pace.achieved - 0.25).abs() < 0.05, "{}", pace.achieved);
    }
}
