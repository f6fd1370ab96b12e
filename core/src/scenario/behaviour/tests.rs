use proptest::prelude::*;

use super::Translation;
use crate::{Scenario, input::limits, tests::seeded};

const WORLD: &str = "version = 1\nworld.size = [10, 10]\n";

fn read(table: &str) -> crate::Result<Scenario> {
    Scenario::from_toml(&format!("{WORLD}[behaviour]\n{table}"))
}

fn steering(body: &str) -> String {
    format!("fn steer(agent: Agent, proposed: vec2f) -> vec2f {{ {body} return proposed; }}")
}

#[test]
fn an_error_cites_the_line_and_the_column_however_the_code_is_quoted() {
    let head = "fn steer(agent: Agent, proposed: vec2f) -> vec2f {";
    for (value, place) in [
        (format!("\"\"\"\n{head}\n  return propsed;\n}}\"\"\""), "6:10"),
        (
            format!("\u{27}\u{27}\u{27}{head}\n// é \\n\n  return propsed;\n}}\u{27}\u{27}\u{27}"),
            "6:10",
        ),
        (format!("\"\"\"\n{head} \\\n\n\t// \\u00e9\\\" \\n  return propsed;\n}}\"\"\""), "7:25"),
        (format!("\"{head}\\n\\treturn propsed; }}\""), "4:70"),
        (format!("'{head} return propsed; }}'"), "4:67"),
    ] {
        let error = read(&format!("wgsl = {value}")).unwrap_err().to_string();
        assert!(error.starts_with(&format!("scenario.toml:{place}: ")), "{value}\n{error}");
        assert!(error.contains("did you mean `proposed`?"), "{error}");
    }
    let mut scenario = read("wgsl = ''").unwrap();
    let error = scenario.set("behaviour.wgsl", format!("{head}\n  return 1;\n}}")).unwrap_err();
    assert!(error.to_string().starts_with("behaviour.wgsl:2:10: "), "{error}");
}

#[test]
fn code_that_reaches_beyond_the_contract_is_refused_at_its_place() {
    for (code, at, words) in [
        (
            "@group(0) @binding(7) var<storage, read_write> all: array<u32>;".into(),
            "var",
            "bindings",
        ),
        ("var<workgroup> tile: u32;".into(), "var", "shared memory"),
        ("override gain: f32 = 1.0;".into(), "override", "overrides"),
        ("@compute @workgroup_size(1) fn main() {}".into(), "fn main", "entry points"),
        (
            "fn steer(agent: Agent) -> vec2f { return vec2f(); }".into(),
            "fn",
            "proposed: vec2f) -> vec2f`",
        ),
        ("fn colour(agent: Agent) -> vec4f { return vec4f(); }".into(), "fn", "-> vec3f`"),
        ("alias f32 = i32;".into(), "f32", "a type of WGSL"),
        (
            "fn half(x: f32) -> f32 { if x > 0.0 { return x; } }".into(),
            "fn",
            "must end with a `return`",
        ),
        ("fn random() {}".into(), "random", "redefinition"),
        ("#import shared/world".into(), "#", "expected"),
        (steering("positions[0] = vec2f();"), "positions", "no definition"),
        (steering("_ = world.dt;"), "world", "no definition"),
        (steering("_ = params.gian;"), "gian", "did you mean `gain`?"),
        (steering("_ = params.zeal;"), "zeal", "declare it as `parameters.zeal`"),
        (steering("workgroupBarrier();"), "workgroupBarrier", "barriers"),
        (steering("_ = dpdx(1.0 + agent.dt);"), "fn", "fragment shader"),
        (steering("_ = steer(agent, proposed);"), "steer", "recursive"),
        (steering("var big: array<f32, 100000000>;"), "var big", "limit of 1024 bytes"),
    ] {
        let code: String = code;
        let error = Translation::new(&code, &["gain"]).unwrap_err();
        assert!(
            error.message.contains(words) && code[error.offset..].starts_with(at),
            "{code}: {error:?}"
        );
    }
}

#[test]
fn a_mistake_of_types_is_told_in_the_words_of_wgsl() {
    for (body, at, words) in [
        (
            "for (var i = 0; i < neighbour_count(agent); i++) {}",
            "i <",
            "cannot take `i32` and `u32`",
        ),
        (
            "var j = 0; _ = neighbour(agent, j);",
            "neighbour",
            "argument 2 of this call must be `u32`",
        ),
        ("if true { return agent.state; }", "agent.state", "must return `vec2<f32>`"),
        ("var a = 1.0; a = proposed;", "a = p", "the type of the variable"),
        ("_ = select(proposed, 1.0, true);", "select", "not `vec2<f32>` and `f32`"),
    ] {
        let code = steering(body);
        let error = Translation::new(&code, &["gain"]).unwrap_err();
        assert!(
            error.message.contains(words) && code[error.offset..].starts_with(at),
            "{code}: {error:?}"
        );
    }
}

#[test]
fn no_break_spaces_are_spaces() {
    let translated = |code: &str| Translation::new(code, &["gain"]).unwrap().wgsl;
    assert_eq!(translated(&steering("").replace(' ', "\u{a0}")), translated(&steering("")));
}

#[test]
fn short_code_that_would_grow_without_bound_is_refused() {
    let chain = |first: &str, link: fn(usize) -> String| {
        first.to_owned() + &(1..60).map(link).collect::<String>()
    };
    for (code, words) in [
        (chain("fn g0() {}", |k| format!("fn g{k}() {{ g{0}(); g{0}(); }}", k - 1)), "operations"),
        (
            chain("const c0 = 1;", |k| format!("const c{k} = array(c{0}, c{0});", k - 1)),
            "constants",
        ),
        (
            chain("const c59 = 1;", |k| format!("const c{} = array(c{k}, /* ; */ c{k});", k - 1)),
            "constants",
        ),
        (steering(&format!("_ = agent.dt{};", "+1".repeat(9000))), "operators"),
        (steering(&format!("_ = {}1{};", "(".repeat(9000), ")".repeat(9000))), "operators"),
        (steering(&format!("let a = true; if a {{}}{}", "else if a {}".repeat(2000))), "`else`"),
        (
            steering(&format!("let a = true; if a {{}}{}", "else if a {}".repeat(100))),
            "nest deeper",
        ),
        (steering(&format!("{}{}", "{".repeat(9000), "}".repeat(9000))), "nest"),
        (" ".repeat(limits::CODE_BYTES + 1), "32 KiB"),
    ] {
        let error = Translation::new(&code, &["gain"]).unwrap_err();
        assert!(error.message.contains(words), "{code:.80}: {error:?}");
    }
}

#[test]
fn parameters_are_checked_where_they_are_declared_and_where_they_are_set() {
    let declared = "parameters.fear = { value = 2, min = 0, max = 10, unit = 'm/s' }\n";
    let mut scenario = read(declared).unwrap();
    scenario.set("behaviour.Fear", 3).unwrap();
    let fear = scenario.parameters().pop().unwrap();
    assert_eq!(
        (&fear.key[..], fear.value, fear.default, fear.unit),
        ("behaviour.fear", 3.0, 2.0, "m/s")
    );
    for (table, words) in [
        (format!("{declared}fear = 11"), "5:1: behaviour.fear: 11 is not between 0 and 10"),
        (format!("{declared}faer = 1"), "did you mean `fear`?"),
        (declared.replace("= 2", "= 20"), "fear.value: 20 is not between"),
        (declared.replace("min = 0", "min = 10"), "must be less than `max`"),
        (declared.replace("min = 0, ", ""), "`min` is missing"),
        (declared.replace("unit", "units"), "did you mean `unit`?"),
        (declared.replace("fear", "radius"), "a key of [behaviour] itself"),
        (declared.replace("fear", "target"), "a reserved word"),
        (declared.replace("fear", "'a:f32}'"), "only letters"),
        ("parameters.fear = 2".into(), "expected a table such as"),
        ("wgsl = ''\nfile = 'a.wgsl'".into(), "not both"),
        ("file = 'absent.wgsl'".into(), "4:1: behaviour.file: absent.wgsl: cannot be read"),
    ] {
        let error = read(&table).unwrap_err().to_string();
        assert!(error.contains(words), "{table}: {error}");
    }
}

#[test]
fn a_function_that_is_never_called_draws_a_warning() {
    let code =
        "fn red() -> f32 { return 1.0; } fn color(agent: Agent) -> vec3f { return vec3f(red()); }";
    let warnings = |code: &str| read(&format!("wgsl = '{code}'")).unwrap().warnings().join("; ");
    assert!(warnings(code).contains("`color` is never called; did you mean `colour`?"));
    assert_eq!(warnings(&code.replace("color", "colour")), "");
}

proptest! {
    #![proptest_config(seeded(400))]

    /// Whatever is accepted must still be valid once it is translated.
    #[test]
    fn code_that_is_being_typed_is_refused_or_translated_and_never_panics(
        demo in 0..3_usize,
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..12_usize, "[ -~é\n]{0,2}"), 1..3),
    ) {
        let (_, text) = crate::scenario::builtin::find(["vicsek", "rumour", "wave"][demo]).unwrap();
        let mut code: Vec<_> = text.rsplit("\"\"\"").nth(1).unwrap().chars().collect();
        for (place, removed, typed) in edits {
            let start = place.index(code.len());
            code.splice(start..code.len().min(start + removed % 6), typed.chars());
        }
        let code: String = code.into_iter().collect();
        match Translation::new(&code, &["noise", "eagerness", "interest", "lap", "keenness"]) {
            Err(error) => prop_assert!(code.is_char_boundary(error.offset) && !error.message.is_empty()),
            Ok(translation) => {
                let module = naga::front::wgsl::parse_str(&translation.as_shader()).unwrap();
                naga::valid::Validator::new(Default::default(), Default::default()).validate(&module).unwrap();
            }
        }
    }
}
