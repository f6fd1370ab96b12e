//! Every constant that shapes behaviour and is not a parameter. Shaders know each by its name.
//!
//! An entry gives the unit, the meaning and the source: a publication, what it was fitted to, or
//! "chosen by eye". Where it belongs to a rule that can be left out, it also gives the value that turns
//! that rule off. Tolerances, sample counts and bit layouts stand in the code that uses them.

macro_rules! table {
    ($($(#[$doc:meta])+ $name:ident = $value:expr;)*) => {
        $($(#[$doc])+ pub const $name: f64 = $value;)*
        pub const ALL: &[(&str, f64)] = &[$((stringify!($name), $name)),*];
    };
}

table! {
    /// m/s. Where anyone is faster, the intervals of planning and deciding shrink in proportion, so that
    /// nobody covers more ground in one. Chosen by eye. Off at a very large value.
    FASTEST_FOR_INTERVALS = 4.0;

    /// m. An agent who is less deep in a slow zone counts as outside it, so that a route along its edge is not
    /// given up at the first sway. It is under `STRAYED`. Chosen by eye. Off at 0.
    ZONE_TOLERANCE = 0.08;

    /// m/s. Above this speed, `max_acceleration` grows with the square of the speed, which keeps the
    /// radius of the sharpest turn. People begin to run at about this speed.
    BRISK_SPEED = 2.0;

    // Progress. Being blocked is measured from a running mean of the remaining distance.

    /// s. The time constant of that mean. Chosen by eye.
    PROGRESS_MEMORY = 1.5;
    /// Share of its speed. An agent who gets nearer to its goal faster than this counts as unhindered.
    /// Chosen by eye.
    FREE_RATE = 0.6;
    /// Share of its speed. Below this an agent may pass a waypoint more widely. Dodging one other walker
    /// slows it less.
    SLOWED_RATE = 0.3;
    /// Share of its speed. Below this an agent is blocked, which takes 5 to 6 s of standing still. Off at
    /// 0.
    BLOCKED_RATE = 0.015;
    /// m. If the remaining distance grows by more, the agent is on a new route and its mean starts again.
    /// Chosen by eye.
    NEW_ROUTE_DISTANCE = 1.0;

    // Right of way.

    /// Cosine. Two agents go the same way above this, and come toward each other below its negative. Chosen
    /// by eye.
    SAME_WAY = 0.3;
    /// Cosine to an agent's direction, above which something is in front of it. Chosen by eye.
    IN_FRONT = 0.3;
    /// m. By how much more than their distance apart the remaining distances of two agents may differ, if
    /// they are bound for the same place. Chosen by eye.
    SAME_GOAL = 0.5;
    /// m. The gap within which an agent backs off from one who has priority: a hand's width. The parameter
    /// `give_way` turns it off.
    YIELD_GAP = 0.08;
    /// m. The gap within which a blocked agent waits behind one who has priority: that of a queue of 3.5
    /// persons/m². Off at 0.
    QUEUE_GAP = 0.18;
    /// m. The gap within which one who stands steps aside for one who walks: a body's width.
    STEP_ASIDE_GAP = 0.4;
    /// m. One who yields within this gap of a wall backs off from the wall too. That lets it back out of
    /// an aisle. Off at a very small value.
    LEANING_GAP = 0.01;
    /// m/s. Someone who is slower than this is no reason to move up, and a push that is slower does not
    /// move one who stands. Chosen by eye. Off at 0.
    STANDING_SPEED = 0.3;
    /// m/s. Someone who stands, and would make room more slowly than this, comes to rest and may sleep. Chosen
    /// by eye. Off at 0.
    RESTING_SPEED = 0.01;
    /// m. The gap within which a blocked agent joins those who stand round its goal. It
    /// is wider than the gap that social forces leave. Off at 0.
    GATHERING_GAP = 0.6;

    // Taking turns in a narrow passage. All are fitted so that everyone arrives in random passages.

    /// m. The gap within which someone who comes the other way makes a blocked agent back out. Off at a
    /// negative value.
    BACKING_GAP = 0.5;
    /// rad. By how much it then bears to its own side.
    BACKING_TURN = 0.5;
    /// m. How far it looks for room to go back.
    BACKING_SIGHT = 1.0;
    /// s. The mean time after which it gives up, if the other still cannot follow. Each swap of roles
    /// lasts this long too.
    BACKING_PATIENCE = 10.0;
    /// s. The time between two swaps, in which those back out who wait for a file that cannot. A long
    /// file needs most of this to back out.
    REVERSAL_INTERVAL = 80.0;

    // Urgency. Each is the value at an urgency of 1, and is fitted to the density and the flow of the Jülich
    // entrance experiments (doi:10.34735/ped.2018.1). All are off at 0.

    /// The share by which the solid core is smaller than the body.
    COMPRESSION = 0.2;
    /// m/s. The speed at which people move up however little room they have.
    PRESSING_SPEED = 0.2;
    /// The share by which the gaps in queues and audiences shrink.
    CLOSING_UP = 0.8;
    /// The share by which `YIELD_GAP` shrinks. With more, arches in a door last too long.
    PRESSED_YIELDING = 0.45;
    /// The share by which the time gap grows, since people who are pressed together cannot stride out.
    PRESSED_TIME_GAP = 0.35;

    // Parties.

    /// The share of its slowest member's speed that a party keeps, for its second member and again for its third.
    /// Fitted to the ETH and UCY recordings (Pellegrini et al. 2009; Lerner et al. 2007). Off at 1.
    PARTY_PACE = 0.97;
    /// m. Between the centres of two who walk abreast. Fitted to the same recordings.
    ABREAST_DISTANCE = 0.72;
    /// m. Between two rows of a party, or two members in file. Chosen by eye.
    ROW_DISTANCE = 0.9;
    /// m. How far ahead of its place a member aims. Chosen by eye.
    FORMATION_LEAD = 1.5;
    /// m. A member who is farther from the leader finds its own way. Chosen by eye. Off at 0.
    FORMATION_RANGE = 12.0;
    /// Share of its speed. While the crowd lets the leader go faster than this, the party walks abreast. It
    /// is the pace at about 1.4 persons/m².
    ABREAST_RATE = 0.75;
    /// Share of its speed. At this rate the party is in single file. It is the pace at about 2.2 persons/m².
    FILE_RATE = 0.5;
    /// The most share of the party's pace at which a member catches up. Chosen by eye. Off at 1.
    CATCHING_UP = 1.15;
    /// The least share at which one who is ahead walks on. Chosen by eye. Off at 1.
    HANGING_BACK = 0.6;
    /// m. A party is together while its last member is no farther behind than this, and `ROW_DISTANCE` for each
    /// other member. Chosen by eye.
    PARTY_SLACK = 1.0;
    /// m. Those who are this much farther ahead stop and wait. Chosen by eye. Off at a very large value.
    REGROUPING_DISTANCE = 2.0;
    /// m. They first get this far from a door, a stair or a desk. Chosen by eye.
    REGROUPING_ROOM = 2.5;

    // Waiting at signals and doors.

    /// m. The gap at which people stop behind others who wait. It leaves room to pass between them.
    /// Chosen by eye.
    WAITING_GAP = 0.6;
    /// m. By how much that gap must grow before they move up. Chosen by eye. Off at 0.
    MOVING_UP_GAP = 0.8;
    /// m. How far back from a door or a kerb they leave a lane free. Chosen to reach through the crowd at a busy crossing.
    LANE_LENGTH = 12.0;
    /// From this urgency, people press against a closed door and let nobody out first. Chosen by eye.
    PUSHING_URGENCY = 0.5;
    /// How many times as fast people walk who are on the road when the signal has turned red. Chosen by eye.
    /// Off at 1.
    HURRYING = 1.2;
    /// m. The gap within which a blocked agent stops pressing against a closed door. Chosen by eye.
    AT_DOOR_GAP = 0.2;
    /// Cosine. It must also face the door within this angle. Off above 1.
    FACING_DOOR = 0.5;
    /// m. How far before the edge of a red signal an agent's centre stops. Chosen by eye.
    KERB_DISTANCE = 0.45;
    /// m. From how far people see that a signal is red or a door is closed. Chosen by eye.
    BARRIER_SIGHT = 20.0;
    /// m. Those who go in at a door wait while someone within this distance of it is on the way out. Chosen by eye.
    LEAVING_DISTANCE = 3.0;
    /// For its right of way, the remaining distance of someone on a flight, or within that distance past it, counts
    /// this many times. Chosen by eye. Off at 1.
    LEAVERS_PRIORITY = 0.05;
    /// m. The least width that people leave free before a door, or need beside it to wait there: a body's
    /// width and a hand's on each side.
    NARROWEST_LANE = 0.6;
    /// The share of a kerb, or of a door with no room beside it, that those who wait leave free. Chosen by
    /// eye. Off at 0.
    LANE_SHARE = 0.4;
    /// m. That lane is at most this wide. Chosen by eye.
    WIDEST_LANE = 6.0;
    /// s. For how long at most after a door opens those outside let others out first. Chosen by eye. Off
    /// at 0.
    LONGEST_LETTING_OUT = 60.0;

    // Lifts and trains. All are chosen by eye.

    /// m. How far before the door of a car the routes to it end.
    LANDING_DEPTH = 0.5;
    /// m. Each rider takes a square of a lift's floor that is this much wider than its body: 4 persons/m².
    CAR_ELBOW_ROOM = 0.1;
    /// m. From this near a landing, people call the lift or ask for a place, even while they still walk.
    CALLING_DISTANCE = 3.0;
    /// s. The time between two of an agent's comparisons of the lifts and the stairs.
    LIFT_CHOICE_INTERVAL = 2.0;
    /// s. What another lift, or walking, must save.
    LEAST_LIFT_GAIN = 3.0;
    /// s. The time that people expect each rider to take to get in or out.
    TRANSFER_TIME = 1.0;
    /// The share of its capacity from which a lift no longer stops for calls.
    BYPASS_LOAD = 0.8;
    /// s. If nobody has got out for this long, those in the way step out too.
    STEPPING_OUT_PATIENCE = 6.0;
    /// s. For how long at a time someone then steps back from the door.
    STEPPING_BACK_TIME = 3.0;
    /// s. If nobody has got in for this long, those who still try lose their place.
    BOARDING_PATIENCE = 10.0;
    /// s. The same once a train is due to leave.
    LAST_CALL = 3.0;
    /// m. How far into a train someone walks before they count as arrived.
    TRAIN_DEPTH = 0.8;

    // Waypoints and waiting areas.

    /// m. By how much an agent who makes no progress may miss a waypoint. It lets a stream 5 m wide pass.
    /// Off at 0.
    WIDEST_MISS = 2.5;
    /// The share of a waypoint's radius within which an agent aims to pass it, to cut the corner. Chosen by
    /// eye. Off at 0.
    AIMED_REACH = 0.7;
    /// m. How near its own place in a waiting area, or its desk, an agent must come. Chosen by eye.
    PLACE_REACH = 0.3;
    /// m. A way into a waiting area that is no wider than this is kept clear. Chosen by eye. Off at 0.
    WIDEST_DOOR = 4.0;
    /// m. How far it is kept clear: three strides.
    DOORWAY_DEPTH = 2.0;
    /// m. The rim of a waiting area that gets no places, so that one who steps aside is still inside. Off
    /// at 0.
    WAITING_RIM = 0.4;

    // Audiences: regions that are filled toward a point. All are chosen by eye.

    /// Persons/m². The mean density by which the ground that an audience will cover is estimated.
    AUDIENCE_DENSITY = 3.0;
    /// Its files meet beyond the focus, at the distance of its middle from the focus divided by this.
    FILE_CONVERGENCE = 0.3;
    /// m. People aim to join their file this far ahead of where they are.
    AUDIENCE_LEAD = 10.0;
    /// m. The gap at which they stop behind others at the very front.
    FRONT_ROW_GAP = 0.1;
    /// m. The same gap from `AUDIENCE_DEPTH` on.
    BACK_ROW_GAP = 0.3;
    /// m. The distance from the front over which the gap grows.
    AUDIENCE_DEPTH = 20.0;

    // Queues at services.

    /// m. The gap between two bodies in a queue: about what people leave at a ticket desk.
    QUEUE_SPACING = 0.25;
    /// m. From how far behind the tail an agent can take a ticket. A crowd that comes at once has then
    /// sorted itself before the tail passes it.
    JOINING_DISTANCE = 4.0;
    /// s. The time between two comparisons of the queues. Chosen by eye.
    QUEUE_CHOICE_INTERVAL = 0.5;
    /// s. What another queue must save. Chosen by eye. Off at 0.
    LEAST_QUEUE_GAIN = 0.5;
    /// s. The expected time to step up to a desk. Chosen by eye.
    STEPPING_UP_TIME = 1.0;
    /// m. How near its place in a queue an agent stops. Chosen by eye.
    STOPPING_DISTANCE = 0.15;
    /// m. How far from its place it moves up again. Chosen by eye.
    STARTING_DISTANCE = 0.35;
    /// m/s. The speed at which it covers the last of the way to its place, or to a kerb. Chosen by eye.
    CLOSING_SPEED = 0.35;
    /// s. Farther off it is faster, by the distance over this time. Chosen by eye.
    CLOSING_TIME = 0.6;
    /// m. Walls within this distance on both sides of a queue's head count as its rails. Chosen by eye. Off
    /// at 0.
    RAIL_DISTANCE = 1.2;

    // Tolls on routes.

    /// The share of its time that a ride on an escalator counts as. Fitted so that people prefer an
    /// escalator to the stairs beside it until a queue forms. Off at 1.
    RIDING_COST = 0.65;
    /// m. The toll for a way that is allowed, but that people take only if there is no other. It is a
    /// longer way round than any hall has.
    LAST_RESORT = 200.0;
    /// Cosine to a one-way zone's direction, below which a way is against it. It is under 0 so that the
    /// zone can be crossed.
    AGAINST = -0.2;

    // Quickest routing: the crowd field.

    /// m. The radius in which an agent senses the crowd. It holds the first ring of neighbours at any
    /// density.
    SENSING_RADIUS = 1.2;
    /// Persons/m². A thinner crowd is not recorded. A lone walker senses 0.44.
    LEAST_SENSED_DENSITY = 0.7;
    /// s. The time between two updates of the field: one step of a walker.
    FIELD_INTERVAL = 0.5;
    /// The weight of each update. The field is then a mean over about 2 s, which outlasts a gap in a crowd.
    /// Off at 1.
    FIELD_BLEND = 0.25;
    /// Persons/m². A thinner crowd costs no time. Fitted to the flow round a corner and the choice between
    /// two exits.
    THIN_DENSITY = 1.0;
    /// Persons/m². In a denser crowd one expects to go at the crowd's pace. Fitted with the last.
    FULL_DENSITY = 2.6;
    /// Share of its speed. Nobody expects to be slower, so that no delay is infinite. Fitted with the last.
    LEAST_PACE = 0.015;
    /// s. The time constant with which a link's delay follows the field. It outlasts the stop-and-go of a
    /// queue.
    DELAY_MEMORY = 4.0;

    // Quickest routing: the queues at stairs, ramps and escalators.

    /// m/s. The walking speed by which a wait is turned into metres (Weidmann 1993). Off at 0.
    USUAL_SPEED = 1.34;
    /// m. The flow is measured over this much of a flight: long enough to hold several people.
    FLOW_DEPTH = 3.0;
    /// Persons/s. The flow that is expected of a flight on which fewer have been seen: that of one file.
    LEAST_FLOW = 0.8;
    /// Persons. So many who are slowed are no queue. Chosen by eye.
    QUEUE_OF_NO_CONCERN = 2.0;
    /// The least share of their speed at which people expect to get through the queue for a flight, apart from
    /// its wait. Chosen by eye. Off at 0.
    QUEUING_PACE = 0.3;
    /// s. From this wait on, people near a flight look harder for another, and no longer veer. Chosen by eye.
    WAIT_WORTH_AVOIDING = 2.0;
    /// Persons/s. With more than this coming the other way on the flight, they still keep to their side: one
    /// person within the last seconds.
    ONCOMING_FLOW = 0.05;

    // Quickest routing: the door or the street.

    /// s. The time between two of an agent's choices: two steps of a walker.
    ROUTE_CHOICE_INTERVAL = 1.0;
    /// m of walking. What another route must save. Chosen by eye.
    LEAST_SAVING = 2.0;
    /// Each agent also adds a share of its own to the delay of another route, from this. It keeps a crowd
    /// from switching all at once.
    LEAST_MARGIN = 0.1;
    /// The largest such share. The range is that of the published remedies. Off with both at 0.
    MOST_MARGIN = 0.35;
    /// m. By how much the shortest route may be slower and still be taken again. It outweighs the noise of
    /// a thin crowd.
    RETURN_MARGIN = 0.25;
    /// m. What another link of a goal's tree must save. It outweighs the same noise.
    LEAST_LINK_GAIN = 1.0;
    /// m. From this delay on a straight line, an agent also times the ways round the crowd. Fitted to the
    /// choice between streets. Off at a very large value.
    WORTH_GOING_ROUND = 12.0;
    /// rad. Those ways start at one and two times this angle to each side.
    GOING_ROUND_ANGLE = 0.7;

    // Quickest routing: the place within the street. An agent compares its line with dog-legs of three
    // lengths.

    /// m. Round a few people.
    SHORT_DOG_LEG = 3.0;
    /// m. Round a queue.
    MIDDLE_DOG_LEG = 7.5;
    /// m. Round a crowd.
    LONG_DOG_LEG = 19.0;
    /// Each is timed until the agent would be this many times its length along its route. Chosen by eye.
    DOG_LEG_WINDOW = 2.2;
    /// rad. It is under a right angle, so that every step still shortens the way.
    WIDEST_VEER = 1.4;
    /// m. What a dog-leg must save. Off at a very large value.
    LEAST_VEER_GAIN = 0.1;
    /// The share of the delay that it must save besides. Fitted to keep an even crowd walking straight.
    VEER_MARGIN = 0.3;
    /// How many times as much a delay counts here as in the choice of a street. Fitted to the flow round a
    /// corner. Off at 1.
    NEAR_DELAY_WEIGHT = 2.0;
    /// The share of its length that a dog-leg must have before it meets a wall. Fitted to the flow round a
    /// corner. Off at 0.
    LEAST_DOG_LEG_ROOM = 0.2;

    // Quickest routing: keeping to one side in two-way traffic. All are fitted to a two-way alley and
    // door.

    /// m. How far along its route an agent looks for an oncoming stream.
    ONCOMING_SIGHT = 24.0;
    /// Persons/m². It ignores fewer, such as one stray walker.
    FEW_ONCOMING = 0.05;
    /// Persons/m². From this, as for a single file, it keeps fully to its side.
    MANY_ONCOMING = 0.25;
    /// m. A wider passage has no sides. Off at 0.
    WIDEST_PASSAGE = 16.0;
    /// It aims to be on its side within this share of the passage's width. Merging more gently wedges the
    /// other stream against its wall.
    MERGING_SHARE = 0.06;
    /// m. And within this distance besides.
    MERGING_DISTANCE = 0.1;
    /// m. From how far it lines up on its side of a narrow place. Off at 0.
    LINING_UP_DISTANCE = 10.0;
    /// m. How far at most one who comes from the wrong side keeps back from an opening. Off at 0.
    KEEPING_BACK = 2.0;

    // Wall following, for those who go by sight.

    /// m. How near an obstacle the following begins: about a body's width.
    FOLLOWING_DISTANCE = 0.5;
    /// m. How far along the wall the agent then aims: about two bodies' widths.
    FOLLOWING_LEAD = 1.0;
    /// Share of its speed at which a direction or the mouse is taken to move away, so that it lets go of a
    /// wall in the end. Chosen by eye.
    RECESSION = 0.25;

    // Both pedestrian models.

    /// m. An oncoming walker within this distance of an agent's line makes it turn aside: a body's width
    /// and a hand's. The parameter `keep_right` turns it off.
    HALF_LANE = 0.5;
    /// Widths of a body. One who is less far to the side is followed at the full time gap. Fitted to single
    /// file, and to speed against density.
    WHOLLY_IN_LINE = 0.4;
    /// Widths of a body. One who is farther to the side is not followed. Fitted with the last.
    OUT_OF_LINE = 0.65;
    /// m. The disc just ahead whose people an agent keeps up with: two strides. The parameter `keep_up`
    /// turns it off.
    STREAM_RADIUS = 1.0;
    /// m. The gap within which it squeezes past someone who goes another way: a body's width. The parameter
    /// `squeeze` turns it off.
    OPPOSED_GAP = 0.4;
    /// On a flight the time gap grows by this many times the share of speed that is lost. Fitted to
    /// Weidmann's (1993) flows on stairs. Off at 0.
    STAIR_TIME_GAP = 1.9;
    /// 1/s. How fast the heading follows a velocity of 1 m/s or more. Chosen by eye.
    TURN_RATE = 6.0;
    /// m/s. Someone who steps back or aside more slowly keeps facing their way. Chosen by eye.
    SIDESTEP_SPEED = 0.5;

    // Social forces.

    /// Persons/m². The density of standstill in Weidmann's (1993) curve of speed against density.
    JAM_DENSITY = 5.4;
    /// Persons/m². The steepness of that curve.
    DENSITY_STEEPNESS = 1.913;
    /// rad. The widest turn toward the emptier side. More would undo the keeping to one side. Off at 0.
    WIDEST_SIDESTEP = 0.3;
    /// m. Those ahead seem this much farther to the side that people keep to, so one who is exactly in line
    /// is overtaken. Chosen by eye. Off at 0.
    OVERTAKING_OFFSET = 0.1;
    /// The weight that a blocked agent gives to the direction of those who pass it, against 1 for its own. Chosen
    /// by eye. Off at 0.
    FALLING_IN = 2.0;

    // Steering, and the tangent model.

    /// s. How long before its target `arrive-fast` slows down; twice this for `arrive-normal`, and three
    /// times for `arrive-slow` (Buckland 2005).
    DECELERATION_TIME = 0.3;
    /// s. How early a point of a path counts as passed. Chosen by eye.
    PATH_LEAD_TIME = 0.3;
    /// Share of its speed. The most that a wall pushes an agent who has a target. Chosen by eye.
    WALL_NUDGE = 0.25;
    /// Multiple of its speed. The most that an obstacle ahead pushes a tangent agent. Chosen by eye.
    SWERVING_PUSH = 1.5;
    /// The same for an obstacle that it follows. Chosen by eye.
    ALONGSIDE_PUSH = 0.7;
    /// How much of its new direction is added to its heading in a tick. Chosen by eye.
    TANGENT_TURNING = 0.5;
}
