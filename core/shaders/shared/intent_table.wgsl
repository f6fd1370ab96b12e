// Reading the intents.
#import shared/agent
#import shared/intent
#import shared/texels

var intents: Table;

fn intent_at(slot: u32) -> Intent {
    return intent_in(texel_in(intents, slot));
}
