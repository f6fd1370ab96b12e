// Reading the intents.
#import shared/agent
#import shared/intent
#import shared/texels

var intents: Table;

fn intent_at(slot: u32) -> Intent {
    let texel = texel_in(intents, slot);
    return Intent(texel.x, bitcast<f32>(texel.y), texel.z, texel.w);
}
