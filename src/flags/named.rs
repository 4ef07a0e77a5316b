//! Flags as names and values, which is how the bindings give them.

use clap::{Args, Command};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::error::{Error, Result};

/// Flags by name, such as `{"colors": "auto", "cornerAngle": 120, "full_size": true}`.
///
/// They are turned into the command's words and parsed as those are, so they have its checks and its
/// messages. `true` gives a switch, `false` gives its `--no-` twin if it has one, and a list gives the
/// parts of one value.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "Map<String, Value>")]
pub struct Flags(Map<String, Value>);

impl From<Map<String, Value>> for Flags {
    fn from(named: Map<String, Value>) -> Self {
        Self(named.into_iter().map(|(name, value)| (hyphenated(&name), value)).collect())
    }
}

impl Flags {
    /// Reads a JSON object.
    pub fn from_json(json: &str) -> Result<Self> {
        serde_json::from_str(json).map_err(|error| {
            Error::option(format!("the options are not names with values: {error}"))
        })
    }

    /// These flags, with any of `more` in their place.
    pub(crate) fn with(&self, more: &Self) -> Self {
        Self(self.0.clone().into_iter().chain(more.0.clone()).collect())
    }

    /// Whether the flag with this name has a value.
    pub(crate) fn has(&self, name: &str) -> bool {
        self.0.get(name).is_some_and(|value| !value.is_null())
    }

    /// These flags, with one set.
    pub(crate) fn with_flag(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.0.insert(name.into(), value.into());
        self
    }

    /// Parses them as the flags `T`, and gives the words that they stand for too.
    pub(crate) fn parse<T: Args>(&self) -> Result<(T, Vec<String>)> {
        let command = Command::new("punchcut").no_binary_name(true).disable_help_flag(true);
        let command = T::augment_args(command);
        let words =
            self.0.iter().filter_map(|(name, value)| word(&command, name, value).transpose());
        let words = words.collect::<Result<Vec<_>>>()?;
        let matches = command.try_get_matches_from(&words);
        let parsed =
            matches.and_then(|matches| T::from_arg_matches(&matches)).map_err(|error| {
                let text = error.render().to_string();
                let cause = text.split("\n\nUsage:").next().unwrap_or_default();
                Error::option(cause.trim_start_matches("error: ").trim_end())
            })?;
        Ok((parsed, words))
    }
}

/// `corner-angle` for `corner_angle` or `cornerAngle`.
fn hyphenated(name: &str) -> String {
    let mut flag = String::new();
    for character in name.chars() {
        if character == '_' || character.is_ascii_uppercase() {
            flag.push('-');
        }
        flag.extend((character != '_').then_some(character.to_ascii_lowercase()));
    }
    flag
}

/// The word for one flag, if it says anything. A flag that does not exist gets one, for clap to refuse.
fn word(command: &Command, name: &str, value: &Value) -> Result<Option<String>> {
    let find = |name: &str| command.get_arguments().find(|flag| flag.get_long() == Some(name));
    let (flag, has_twin) = (find(name), find(&format!("no-{name}")).is_some());
    Ok(match value {
        _ if flag.is_none() && !has_twin => Some(format!("--{name}")),
        Value::Null => None,
        Value::Bool(false) => has_twin.then(|| format!("--no-{name}")),
        Value::Bool(true) if flag.is_some_and(|flag| flag.get_action().takes_values()) => {
            return Err(Error::option(format!("--{name} takes a value, and is no switch")));
        }
        Value::Bool(true) => flag.map(|_| format!("--{name}")),
        _ => Some(format!("--{name}={}", text(name, value))),
    })
}

/// A value as the flag with this name spells it.
fn text(name: &str, value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(parts) => {
            let separator = match name {
                "range" => ":",
                "grid" | "cell" | "gutter" | "margin" => "x",
                "chars" => "",
                _ => ",",
            };
            parts.iter().map(|part| text(name, part)).collect::<Vec<_>>().join(separator)
        }
        _ => match value.as_u64() {
            Some(code) if name == "unicodes" => format!("{code:X}"),
            _ => value.to_string(),
        },
    }
}
