//! The states of an agent's state machine.

/// What an agent is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Activity {
    /// It is on its way to its goal, or moves about without one.
    #[default]
    Walking,
    /// Its `delay` is not over yet.
    Premovement,
    /// It is on an escalator, or in a lift.
    Riding,
    /// It stands before a red signal or a closed door, or waits for a lift or a train.
    AtBarrier,
    /// It has reached a waypoint, and its `wait` there is not over yet.
    Waiting,
    /// It has reached its goal, and stays there.
    Staying,
    /// It has a place in the queue of a service.
    Queuing,
    /// It walks from the head of a queue to a desk.
    Called,
    /// It is at a desk.
    BeingServed,
    /// It stands until the rest of its party has caught up.
    WaitingForParty,
}

impl Activity {
    /// All of them, in the order of their numbers. A later release may add some at the end.
    pub const ALL: &[Self] = &[
        Self::Walking,
        Self::Premovement,
        Self::Riding,
        Self::AtBarrier,
        Self::Waiting,
        Self::Staying,
        Self::Queuing,
        Self::Called,
        Self::BeingServed,
        Self::WaitingForParty,
    ];

    /// Its name in Python and in saved states, such as `being-served`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Walking => "walking",
            Self::Premovement => "pre-movement",
            Self::Riding => "riding",
            Self::AtBarrier => "at-barrier",
            Self::Waiting => "waiting",
            Self::Staying => "staying",
            Self::Queuing => "queuing",
            Self::Called => "called",
            Self::BeingServed => "being-served",
            Self::WaitingForParty => "waiting-for-party",
        }
    }
}
