//! A page's address: the scenario, the changes to it and the effects, as in
//! `#scenario=flock&steering.cohesion=0.3`. A bare `#flock` names the scenario too.
//!
//! Other sites add keys of their own to links, such as `?utm_source=x`. Those are ignored.

use serde_json::Value;

use super::session::{Changes, Origin, Session};
use crate::{
    Error, Result,
    input::{closest, plain},
    models::catalogue,
    render::Effects,
    scenario::{
        GENERAL, builtin,
        document::{inline, parse_value},
        keys,
    },
};

/// A key and its value.
pub type Pair = [String; 2];

/// What an address asks for.
#[derive(Default)]
pub struct Address {
    /// The name of a built-in scenario, as it is written.
    scenario: Option<String>,
    effects: Option<String>,
    changes: Vec<Pair>,
    /// What to say of the keys after the `#` that are not ours.
    pub notice: Option<String>,
}

/// The words that a key of ours can begin with. A link has no use for `version`, and other sites do.
fn our_words() -> Vec<String> {
    let top = keys::TOP.iter().map(|key| key.0).filter(|&key| key != "version");
    let general = GENERAL.iter().map(|param| param.name);
    let tables = catalogue().iter().map(|model| model.name);
    top.chain(general).chain(tables).chain(["scenario", "effects", "preset"]).map(plain).collect()
}

impl Address {
    /// From the pairs after the `#`, or if none of those is ours, from those after the `?`.
    pub fn read(query: &[Pair], fragment: &[Pair]) -> Self {
        let words = our_words();
        let is_ours = |[key, _]: &Pair| {
            words.contains(&plain(key.split(['.', '[']).next().unwrap_or_default()))
        };
        let is_name = |[key, text]: &Pair| text.is_empty() && builtin::find(key).is_some();
        // After the `#`, a first word that stands alone is meant as a name, even if it is misspelt.
        let has_bare_word = fragment.first().is_some_and(|pair @ [key, text]| {
            text.is_empty() && !is_ours(pair) && key.starts_with(char::is_alphabetic)
        });
        let uses_fragment = has_bare_word || fragment.iter().any(is_ours);
        let mut address = Self::default();
        for (index, pair @ [key, text]) in
            if uses_fragment { fragment } else { query }.iter().enumerate()
        {
            match &plain(key)[..] {
                "scenario" => address.scenario = Some(text.clone()),
                "effects" => address.effects = Some(text.clone()),
                _ if is_ours(pair) => address.changes.push(pair.clone()),
                _ if is_name(pair) || (has_bare_word && index == 0) => {
                    address.scenario = Some(key.clone())
                }
                _ => {}
            }
        }
        let mut foreign = fragment
            .iter()
            .skip(has_bare_word.into())
            .filter(|pair| !is_ours(pair) && !is_name(pair));
        address.notice =
            foreign.find(|[key, _]| key.starts_with(char::is_alphabetic)).map(|[key, _]| {
                let hint = hint(key, words.iter().map(String::as_str));
                format!("`{key:.40}` in the address is not a setting, and was ignored.{hint}")
            });
        address
    }

    /// The built-in scenario to offer if the address cannot be opened.
    pub fn nearest_scenario(&self) -> Option<&'static str> {
        closest(&self.scenario.as_ref()?.to_lowercase(), builtin::names())
    }

    /// `None` leaves the choice of a demo to the adapter.
    pub fn origin(&self) -> Result<Option<Origin>> {
        let usual = (!self.changes.is_empty()).then_some(builtin::ALL[0].0);
        let open = |name: &str| match builtin::find(name) {
            Some((name, _)) => Origin::load(name.into(), Vec::new()),
            None => Err(unknown("scenario", name, builtin::names())),
        };
        self.scenario.as_deref().or(usual).map(open).transpose()
    }

    /// A key without a value is taken out of the scenario.
    pub fn changes(&self) -> Result<Changes> {
        let value = |key, text: &str| {
            if text.is_empty() { Ok(Value::Null) } else { parse_value(key, text) }
        };
        self.changes.iter().map(|[key, text]| Ok((key.clone(), value(key, text)?))).collect()
    }

    pub fn effects(&self) -> Result<Option<Effects>> {
        let Some(text) = &self.effects else { return Ok(None) };
        let words: Vec<_> = text.split(',').collect();
        match words.iter().find(|word| !Effects::words().any(|own| own == **word)) {
            Some(word) => Err(unknown("effects", word, Effects::words())),
            None => Ok(Some(Effects::named(&words))),
        }
    }

    /// The pairs that open a session again, with the effects if the user has chosen any. A file that
    /// was opened has no address.
    pub fn of(session: &Session, effects: Option<Effects>) -> Vec<Pair> {
        let Some((name, _)) = builtin::find(&session.name()) else { return Vec::new() };
        let is_word = |text: &str| text.chars().all(|c| c.is_ascii_alphabetic() || c == '-');
        let shown = |value: &Value| match value {
            Value::Null => String::new(),
            Value::String(text) if !text.is_empty() && is_word(text) => text.clone(),
            _ => inline(value).to_string(),
        };
        let changes = session.changes.iter().map(|(key, value)| [key.clone(), shown(value)]);
        let effects = effects.map(|effects| ["effects".into(), effects.names().join(",")]);
        [["scenario".into(), name.into()]].into_iter().chain(changes).chain(effects).collect()
    }
}

fn hint<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    closest(&plain(word), known).map_or(String::new(), |best| format!(" Did you mean `{best}`?"))
}

fn unknown<'a>(key: &str, word: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
    Error::input(key, format!("there is no `{word:.40}`.{}", hint(word, known)))
}

/// The first line of an error, without any long list of what was expected.
pub fn brief(error: &Error) -> String {
    let text = error.to_string();
    let line = text.lines().next().unwrap_or_default();
    let is_long = line.len() > 160;
    format!(
        "{:.240}",
        line.split_once("; expected one of").filter(|_| is_long).map_or(line, |(start, _)| start)
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(link: &str) -> Address {
        let (query, fragment) = link.split_once('#').unwrap_or((link, ""));
        let pairs = |text: &str| -> Vec<Pair> {
            let parts = text.trim_start_matches('?').split('&').filter(|part| !part.is_empty());
            parts
                .map(|part| {
                    <[&str; 2]>::from(part.split_once('=').unwrap_or((part, ""))).map(Into::into)
                })
                .collect()
        };
        Address::read(&pairs(query), &pairs(fragment))
    }

    #[test]
    fn keys_of_other_sites_are_ignored_and_a_bare_name_is_the_scenario() {
        for (link, scenario, changes, notice) in [
            ("?utm_source=x&fbclid=y&version=3&mode=dark&amp", None, 0, None),
            ("#flock", Some("flock"), 0, None),
            ("?flock", Some("flock"), 0, None),
            ("?utm_source=x#Flock&steering.cohesion=1", Some("flock"), 1, None),
            (
                "?scenario=lines&gclid=1&social-force.haste=2&groups[0].speed=1#_=_",
                Some("lines"),
                2,
                None,
            ),
            ("#pace=2", Some("crossing"), 1, None),
            ("#scenario=maze&fbclid=x", Some("maze"), 0, Some("`fbclid` in the address")),
            ("#scenaro=maze", None, 0, Some("Did you mean `scenario`?")),
        ] {
            let address = read(link);
            let origin = address.origin().unwrap().map(|origin| origin.path);
            assert_eq!(
                (origin, address.changes().unwrap().len()),
                (scenario.map(Into::into), changes),
                "{link}"
            );
            let said = address.notice.unwrap_or_default();
            assert!(notice.map_or(said.is_empty(), |words| said.contains(words)), "{link}: {said}");
        }
    }

    #[test]
    fn a_bad_address_gets_a_short_message_and_a_scenario_to_open_instead() {
        for (link, words, offered) in [
            ("#flok", "Did you mean `flock`?", Some("flock")),
            ("#scenario=zzz", "there is no `zzz`.", None),
            ("#lines&effects=shadow", "Did you mean `shadows`?", Some("lines")),
            ("#lines&biocrowds.zzz=1", "biocrowds.zzz: unknown key", Some("lines")),
            ("#lines&pace=-1", "pace", Some("lines")),
        ] {
            let address = read(link);
            let opened = (address.effects().and_then(|_| address.origin()))
                .and_then(|origin| origin.unwrap().loaded.scenario.changed(&address.changes()?));
            let message = brief(&opened.unwrap_err());
            assert!(message.contains(words) && message.len() <= 160, "{link}: {message}");
            assert_eq!(address.nearest_scenario(), offered, "{link}");
        }
    }

    #[test]
    fn the_address_of_a_session_opens_it_again_with_its_effects() {
        let origin = Origin::load("lines".into(), Vec::new()).unwrap();
        let changes = vec![("pace".into(), 1.5.into()), ("model".into(), "social-force".into())];
        let code =
            "// \"a\" & 'b' \\ #c\nfn colour(agent: Agent) -> vec3f {\n\treturn vec3f();\n}\n";
        let changes = [changes, vec![("behaviour.wgsl".into(), code.into())]].concat();
        let session = Session::start(crate::sim::tests::gpu(), origin.into(), changes).unwrap();
        for effects in [None, Some(Effects::NONE), Some(Effects::named(&["sky", "fade"]))] {
            let address = Address::read(&[], &Address::of(&session, effects));
            assert_eq!(
                (address.changes().unwrap(), address.effects().unwrap()),
                (session.changes.clone(), effects)
            );
        }
    }
}
