//! How many people a group has, and when its source releases them.

use super::{
    carrier::{arrivals_of, train_named_in},
    curve::Curve,
    node::{Node, SECONDS},
    timetable::Timetable,
};
use crate::{Result, input::limits};

/// Agents a second.
const FASTEST: f64 = 1e6;

#[derive(Clone, Debug, PartialEq)]
pub enum Release {
    /// `batch` agents fall due at `from`, and again each `every` seconds.
    Regular { batch: u32, every: f64, from: f64 },
    /// The number who are due by each time, before it is rounded.
    Tabulated(Curve),
}

impl Release {
    /// How many are due by some time, if the group is large enough.
    pub fn due_at(&self, time: f64) -> f64 {
        match *self {
            Self::Regular { batch, every, from } => {
                (((time - from + 1e-6) / every).floor() + 1.0).max(0.0) * f64::from(batch)
            }
            Self::Tabulated(ref total) => total.at(time + 1e-6).round(),
        }
    }

    pub fn first_time(&self) -> f64 {
        match self {
            Self::Regular { from, .. } => *from,
            Self::Tabulated(total) => total.points()[0][0],
        }
    }

    /// About the most who fall due in one second.
    pub fn peak(&self) -> f64 {
        match *self {
            Self::Regular { batch, every, .. } => f64::from(batch) * (1.0 / every).max(1.0),
            Self::Tabulated(ref total) => {
                let gains =
                    total.points().iter().map(|&[time, so_far]| total.at(time + 1.0) - so_far);
                gains.fold(1.0, f64::max)
            }
        }
    }
}

/// It must be known before the layout is stretched.
#[derive(Clone)]
pub(super) struct Size {
    pub count: u32,
    /// `agents` leaves it as it is.
    pub is_fixed: bool,
    pub source: Option<Release>,
}

impl Size {
    pub fn read(group: &Node, duration: f64) -> Result<Self> {
        let count = group.maybe("count", |count| count.count(limits::AGENTS))?;
        let is_fixed = group.maybe("fixed_count", |flag| flag.flag())?.unwrap_or(false);
        if let Some((_, train)) = train_named_in(&group.require("start")?)? {
            return Ok(Self { is_fixed, ..Self::by_train(group, &train, count, duration)? });
        }
        let Some(source) = group.get("source") else {
            let points = group.require("start")?.value["points"]
                .as_array()
                .map(|points| points.len() as u32);
            let count = count.or(points).ok_or_else(|| group.error("`count` is missing"))?;
            return Ok(Self { count, is_fixed, source: None });
        };
        let from = source.number_or("from", SECONDS, 0.0)?;
        let end = if count.is_some() { limits::DURATION } else { duration.max(from) };
        let until = source.number_or("until", from..=limits::DURATION, end)?;
        let (release, due) = read_release(&source, [from, until], count, duration)?;
        let size =
            Self::released(&source, release, count.map_or(due, |count| due.min(count.into())))?;
        Ok(Self { is_fixed, ..size })
    }

    /// Each train brings a `source.batch`. Without a source, the first brings them all.
    fn by_train(group: &Node, train: &Node, count: Option<u32>, duration: f64) -> Result<Self> {
        let times = arrivals_of(train, duration)?;
        let Some(source) = group.get("source") else {
            let count = f64::from(count.ok_or_else(|| group.error("`count` is missing"))?);
            return Self::released(
                group,
                Release::Tabulated(Curve::total_of([(count, [times[0]; 2])])),
                count,
            );
        };
        if let Some(key) = ["rate", "every", "at"].into_iter().find_map(|key| source.get(key)) {
            return Err(key.error("those who start in a train come by its timetable; give the `batch` that each brings"));
        }
        let batch = f64::from(source.require("batch")?.count(limits::AGENTS)?);
        let from = source.number_or("from", SECONDS, 0.0)?;
        let end = if count.is_some() { limits::DURATION } else { duration.max(from) };
        let wanted = from..source.number_or("until", from..=limits::DURATION, end)?;
        let due = Curve::total_of(
            times.into_iter().filter(|time| wanted.contains(time)).map(|time| (batch, [time; 2])),
        );
        let total = count.map_or(due.last(), |count| due.last().min(count.into()));
        Self::released(&source, Release::Tabulated(due), total)
    }

    /// `place` is where an error is reported.
    pub fn released(place: &Node, release: Release, count: f64) -> Result<Self> {
        match count.round() > f64::from(limits::AGENTS) {
            true => Err(place.error(format!(
                "it releases {count:.0} agents, over the limit of {}",
                limits::AGENTS
            ))),
            false => {
                Ok(Self { count: count.round() as u32, is_fixed: false, source: Some(release) })
            }
        }
    }

    /// How many are in the groups that `agents` scales.
    pub fn scalable(sizes: &[Self]) -> u64 {
        sizes.iter().filter(|size| !size.is_fixed).map(|size| u64::from(size.count)).sum()
    }

    /// Shares `total` out in proportion. Sources keep their times, and release faster or slower.
    pub fn scale(sizes: &mut [Self], total: u32) {
        let (before, mut passed, mut given) = (Self::scalable(sizes), 0, 0);
        for size in sizes.iter_mut().filter(|size| size.count > 0 && !size.is_fixed) {
            passed += u64::from(size.count);
            let share = ((u128::from(passed) * u128::from(total) + u128::from(before / 2))
                / u128::from(before)) as u32
                - given;
            let (count, wanted) = (f64::from(size.count), f64::from(share.max(1)));
            match &mut size.source {
                Some(Release::Regular { batch: 1, every, .. }) if count > 1.0 => {
                    *every /= wanted / count;
                }
                Some(Release::Regular { batch, .. }) => {
                    *batch = (f64::from(*batch) * (wanted / count)).ceil() as u32;
                }
                Some(Release::Tabulated(due)) => *due = due.scaled(wanted / count.min(due.last())),
                None => {}
            }
            (size.count, given) = (share, given + share);
        }
    }
}

/// Also gives the number who fall due before `until`.
fn read_release(
    source: &Node,
    [from, until]: [f64; 2],
    count: Option<u32>,
    duration: f64,
) -> Result<(Release, f64)> {
    let every = source.maybe("every", |every| every.number(1e-3..=limits::DURATION))?;
    let tabulated = |total: Curve| Ok((Release::Tabulated(total.clone()), total.last()));
    let (batch, every) = match (source.one_of(&["rate", "batch"])?, source.get("at")) {
        (("rate", _), Some(at)) => return Err(at.error("`at` goes with `batch`, not with `rate`")),
        (_, Some(at)) if every.is_some() || source.get("from").is_some() => {
            return Err(at.error("give `at`, or `from` and `every`, not both"));
        }
        ((_, batch), Some(at)) => {
            let batch = f64::from(batch.count(limits::AGENTS)?);
            let times = Timetable::read_sorted(&at, duration)?.into_iter();
            let due = times.filter(|&time| time < until).map(|time| (batch, [time; 2]));
            return tabulated(Curve::total_of(due));
        }
        (("rate", table), _) if table.value.is_array() => {
            return tabulated(read_rates(&table, every, [from, until], count)?);
        }
        (("rate", _), _) if every.is_some() => {
            return Err(
                source.error("`every` goes with `batch` or a table of rates, not with one `rate`")
            );
        }
        (("rate", rate), _) => (1, 1.0 / rate.number(1e-6..=FASTEST)?),
        ((_, batch), _) => (batch.count(limits::AGENTS)?, every.unwrap_or(2.0 * limits::DURATION)),
    };
    let due = f64::from(batch) * ((until - from) / every - 1e-9).ceil().max(1.0);
    Ok((Release::Regular { batch, every, from }, due))
}

/// Each row's rate holds from its time to that of the next. The times count from `from`, and begin again
/// each `every` seconds.
fn read_rates(
    table: &Node,
    every: Option<f64>,
    [from, until]: [f64; 2],
    count: Option<u32>,
) -> Result<Curve> {
    let (period, mut rows) = (every.unwrap_or(2.0 * limits::DURATION), Vec::<[f64; 2]>::new());
    for row in table.items(limits::TABLE_ROWS)? {
        let [time, rate] = row.numbers("[time, rate]")?;
        if time < 0.0 || rows.last().is_some_and(|last| last[0] >= time) {
            return Err(row.error("the times must begin at 0 or later, and rise from row to row"));
        } else if time >= period {
            return Err(
                row.error(format!("its time is past the {period} s after which the table repeats"))
            );
        } else if !(0.0..=FASTEST).contains(&rate) {
            return Err(row.error(format!("the rate {rate} is not between 0 and {FASTEST}")));
        }
        rows.push([time, rate]);
    }
    let ends = rows.iter().skip(1).map(|row| row[0]).chain([period]);
    let spells: Vec<_> = rows.iter().zip(ends).filter(|(row, _)| row[1] > 0.0).collect();
    if spells.is_empty() {
        return Err(table.error("needs a row `[time, rate]` with a rate above 0"));
    }
    let (mut amounts, mut left) = (Vec::new(), count.map_or(f64::INFINITY, f64::from));
    let rounds = (0..).map(|round| from + f64::from(round) * period);
    for (begins, &(&[time, rate], end)) in
        rounds.flat_map(|at| spells.iter().map(move |it| (at, it)))
    {
        let start = begins + time;
        let end = (begins + end).min(until).min(start + left / rate);
        if end <= start || left < 1e-6 {
            break;
        } else if amounts.len() == limits::TIMES {
            return Err(table.error(format!(
                "with its repetitions it has over {} rows; give the source an earlier `until`",
                limits::TIMES
            )));
        }
        left -= rate * (end - start);
        amounts.push((rate * (end - start), [start, end]));
    }
    Ok(Curve::total_of(amounts))
}
