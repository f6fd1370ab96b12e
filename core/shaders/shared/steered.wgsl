// A model's proposal, after a user's behaviour or the pointer has had its say.
#import shared/agent

struct Steered {
    motion: Motion,
    // It differs so much from the model's that the agent is no longer on its way. It then neither stands
    // nor waits behind anyone.
    is_diverted: bool,
}
