//! Timing in a browser, which reports finished work late. Firefox looks for it only every 100 ms.
//!
//! The work is repeated until a batch lasts ten times that delay, so the delay is at most a tenth
//! of what is measured. Half of it is subtracted, which leaves an error of at most 5 %.

use web_time::Instant;

use crate::{Gpu, Result};

/// A batch lasts at least this many times the delay, and this many milliseconds.
const DELAYS_A_BATCH: f64 = 10.0;
const SHORTEST_BATCH: f64 = 20.0;
/// Milliseconds to spend on the batches that count. At least one is timed.
const TIME_TO_SPEND: f64 = 1500.0;

/// The milliseconds that some work takes, until the GPU reports that it has finished.
pub async fn timed(gpu: &Gpu, work: impl FnOnce() -> Result<()>) -> Result<f64> {
    let began = Instant::now();
    work()?;
    gpu.idle().await.map(|()| began.elapsed().as_secs_f64() * 1000.0)
}

/// The milliseconds after which an idle device reports that an empty submission has finished.
pub async fn report_delay(gpu: &Gpu) -> Result<f64> {
    let mut delays = [0.0; 5];
    for delay in &mut delays {
        *delay = timed(gpu, || Ok(_ = gpu.submit(gpu.encoder("nothing")))).await?;
    }
    delays.sort_by(f64::total_cmp);
    Ok(delays[2])
}

/// Samples of the milliseconds that one repetition takes. `time` measures so many repetitions.
pub async fn sample(delay: f64, mut time: impl AsyncFnMut(u64) -> Result<f64>) -> Result<Vec<f64>> {
    let shortest = (DELAYS_A_BATCH * delay).max(SHORTEST_BATCH);
    let (mut samples, mut repetitions, mut spent) = (Vec::new(), 1, 0.0);
    while spent < TIME_TO_SPEND {
        let ms = time(repetitions).await?;
        if ms >= shortest {
            samples.push((ms - 0.5 * delay) / repetitions as f64);
            spent += ms;
        } else {
            // The work took at most `ms`, so the next batch cannot be much too long.
            repetitions = (repetitions as f64 * 1.2 * shortest / ms.max(1.0)).ceil() as u64;
        }
    }
    Ok(samples)
}

#[test]
fn a_timer_that_ticks_every_100_ms_still_gives_times_within_5_percent() {
    for true_ms in [0.013, 0.4, 7.0, 99.0, 101.0, 2345.0] {
        let mut waited = 0.0;
        let ticking = async |repetitions: u64| {
            let ms = (repetitions as f64 * true_ms / 100.0).ceil() * 100.0;
            waited += ms;
            Ok(ms)
        };
        let samples = pollster::block_on(sample(100.0, ticking)).unwrap();
        assert!(!samples.is_empty() && waited < 6000.0, "{true_ms}: {waited} ms");
        assert!(
            samples.iter().all(|ms| (ms / true_ms - 1.0).abs() < 0.055),
            "{true_ms}: {samples:?}"
        );
    }
}
