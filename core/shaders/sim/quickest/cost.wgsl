// What a crowd costs those who walk through it, after Continuum Crowds (Treuille et al. 2006): in a
// dense one they get on at its pace. A thin one costs nothing.
#import shared/atlas
#import shared/texels
#import sim/quickest/field
#import sim/quickest/flight_queues

var crowd: WordTable;
var<storage> flight_queues: array<FlightQueue>;

// Metres between the samples along a line, and the most that are taken.
const SAMPLE_SPACING = 1.5;
const MOST_SAMPLES = select(32.0, 96.0, FLOORS);

fn crowd_at(position: vec2f) -> Crowd {
    let cell = field_cell(position);
    return unpacked(word_at(crowd, cell.index), cell);
}

// The box of a chart, as its low and its high corner.
fn room_of(position: vec2f) -> vec4f {
    let chart = load_Chart(tile_at(position).chart);
    return vec4f(chart.low, chart.high);
}

// A way that leads off a floor finds nobody beyond it, and not those of the next chart.
fn crowd_in(room: vec4f, position: vec2f) -> Crowd {
    return crowd_at(select(position, clamp(position, room.xy, room.zw), FLOORS));
}

// The delay for each metre walked.
fn delay_in(there: Crowd) -> f32 {
    let fullness = saturate((there.density - THIN_DENSITY) * (1.0 / (FULL_DENSITY - THIN_DENSITY)));
    return quickest.aversion * fullness * (1.0 / clamp(there.pace, LEAST_PACE, 1.0) - 1.0);
}

// Its people stand where they want to be, and so form no stream.
fn has_gathered(there: Crowd) -> bool {
    return STANDERS && there.density > 0.0 && there.counterflow == 0.0 && all(there.stream == vec2f(0.0));
}

// The delay of the queue that someone has stood in who walks from one point to another.
fn delay_on_entering(before: vec2f, after: vec2f, direction: vec2f) -> f32 {
    let wait = flight_queues[flight_queue_of(load_Chart(tile_at(after).chart), direction)].wait;
    return select(USUAL_SPEED * quickest.aversion * wait, 0.0, share_a_chart(before, after));
}

// What goes on at the flights that begin near a position.
struct NearFlights {
    have_queue: bool,
    have_oncoming: bool,
    // It is at the end of one.
    are_close: bool,
}

fn flights_near(position: vec2f) -> NearFlights {
    var most = FlightQueue(0.0, 0.0);
    var nearest = FAR;
    var at = tile_at(position).joins;
    while FLOORS && at != 0u {
        let join = load_Join(at);
        let queue = queue_beyond(join);
        most = FlightQueue(max(most.wait, flight_queues[queue].wait), max(most.flow, flight_queues[queue ^ 1u].flow));
        nearest = min(nearest, length(nearest_to_zero(join.a - position, join.b - position)));
        at = join.after;
    }
    return NearFlights(most.wait > WAIT_WORTH_AVOIDING, most.flow > ONCOMING_FLOW, nearest < SHORT_DOG_LEG);
}

// The delay along a line, by evenly spaced samples. `phase`, from 0 to 1, shifts them. A line that
// `is_on_route` goes on through joins. Any other keeps to the `room`, and gets half as many samples.
fn delay_along(start: vec2f, offset: vec2f, phase: f32, room: vec4f, is_on_route: bool) -> f32 {
    let share = select(0.5, 1.0, is_on_route);
    let count = ceil(share * clamp(length(offset) * (1.0 / SAMPLE_SPACING), 1.0, MOST_SAMPLES));
    var sum = 0.0;
    // A gathering counts only once the line has left it. Whoever ends there will join it, by any route.
    var with_gathering = 0.0;
    var queuing = 0.0;
    var sample = 0.0;
    var walked = start;
    let step = offset / count;
    // Two samples at a time, so that one fetch can overlap the work on the other.
    loop {
        var there: Crowd;
        var next: Crowd;
        if FLOORS && is_on_route {
            let first = stepped(walked, step * select(1.0, phase, sample == 0.0));
            let second = stepped(first, step * min(count - sample - phase, 1.0));
            there = crowd_at(first);
            next = crowd_at(second);
            queuing += delay_on_entering(walked, first, step) + delay_on_entering(first, second, step);
            walked = second;
        } else {
            there = crowd_in(room, start + step * (sample + phase));
            next = crowd_in(room, start + step * (sample + phase + 1.0));
        }
        with_gathering += delay_in(there);
        sum = select(with_gathering, sum, has_gathered(there));
        with_gathering += delay_in(next);
        sum = select(with_gathering, sum, has_gathered(next) | (sample + 1.0 >= count));
        sample += 2.0;
        if sample >= count {
            break;
        }
    }
    if FLOORS && is_on_route {
        queuing += delay_on_entering(walked, stepped(walked, step * max(count - sample + 1.0 - phase, 0.0)), step);
    }
    return sum * length(offset) / count + queuing;
}
