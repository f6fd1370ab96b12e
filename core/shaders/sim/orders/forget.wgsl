// Ends the detours of all who have been sent to a goal, whose trees have been numbered again. One thread
// takes one slot.
#import shared/agent
#import shared/navigation

var<storage> progress: array<Progress>;

fn main(slot: u32) {
    if GUIDED && slot < world.slots && is_redirected(progress[slot].journey) {
        navigation[slot].detour = 0u;
    }
}
