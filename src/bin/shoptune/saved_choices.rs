//! `--choices` and `--save-choices`: the flags that settle a file, one to a line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command};
use shoptune::internal::io::{self, Choices, Fault, Output};

use crate::input::Input;

const TITLE: &str = "# shoptune --choices";

/// The flags that say how to read a file. Dates and paths change from day to day, so they are not among them.
fn settling_flags() -> Vec<Arg> {
    const OTHERS: [&str; 9] = [
        "kind",
        "format",
        "instance",
        "first_machine",
        "encoding",
        "unit",
        "decimal",
        "dates",
        "column",
    ];
    let [all, choices] =
        [Input::augment_args, Choices::augment_args].map(|add| add(Command::new("")));
    let others = all.get_arguments().filter(|it| OTHERS.contains(&it.get_id().as_str()));
    others.chain(choices.get_arguments()).cloned().collect()
}

fn path<'m>(matches: &'m ArgMatches, id: &str) -> Option<(&'m PathBuf, &'m ArgMatches)> {
    let (_, own) = matches.subcommand()?;
    Some((own.try_get_one(id).ok()??, own))
}

/// Parses the command line, with the flags of a `--choices` file before the user's own.
pub fn parse(command: Command) -> Result<ArgMatches, Fault> {
    let matches = command.clone().get_matches();
    let Some((file, given)) = path(&matches, "saved_choices") else { return Ok(matches) };
    let (bytes, flags) = (io::load(file)?, settling_flags());
    let text =
        str::from_utf8(&bytes).map_err(|_| Fault::new("this is not UTF-8 text").in_file(file))?;
    let mut saved = Vec::<(&Arg, OsString)>::new();
    for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').lines().map(str::trim)) {
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        let refuse = |cause: &str| Fault::at(number, cause).in_file(file);
        let (name, value) = line.split_once([' ', '\t', '=']).unwrap_or((line, ""));
        let flag = flags.iter().find(|it| name.strip_prefix("--") == it.get_long());
        let flag = flag
            .ok_or_else(|| refuse(&format!("{name} is no flag that settles how a file is read")))?;
        let word = format!("{name}={}", unquoted(value.trim()));
        let alone =
            Command::new("").no_binary_name(true).arg(flag.clone()).try_get_matches_from([&word]);
        alone.map_err(|error| {
            refuse(error.to_string().lines().next().unwrap_or("").trim_start_matches("error: "))
        })?;
        let is_list = matches!(flag.get_action(), ArgAction::Append);
        if !is_list && saved.iter().any(|it| it.0 == flag) {
            return Err(refuse(&format!("{name} is given twice")));
        } else if is_list
            || given.value_source(flag.get_id().as_str()) != Some(ValueSource::CommandLine)
        {
            saved.push((flag, word.into()));
        }
    }
    let mut words: Vec<_> = std::env::args_os().collect();
    words.splice(2..2, saved.into_iter().map(|it| it.1));
    Ok(command.get_matches_from(words))
}

/// A value may be in quotes, as a warning prints it.
fn unquoted(value: &str) -> String {
    let Some(inner) = value.strip_prefix('"').and_then(|it| it.strip_suffix('"')) else {
        return value.to_owned();
    };
    let (mut letters, mut plain) = (inner.chars().peekable(), String::new());
    while let Some(letter) = letters.next() {
        plain.push(
            letters.next_if(|&next| letter == '\\' && "\"\\$`".contains(next)).unwrap_or(letter),
        );
    }
    plain
}

/// What `--save-choices` will write, once the flags have proved to fit the file.
pub struct Saving {
    output: Output,
    lines: Vec<String>,
}

impl Saving {
    pub fn prepare(matches: &ArgMatches) -> Result<Option<Self>, Fault> {
        let Some((file, given)) = path(matches, "save_choices") else { return Ok(None) };
        if file.is_file()
            && io::load(file).is_ok_and(|old| !old.is_empty() && !old.starts_with(TITLE.as_bytes()))
        {
            return Err(Fault::new("--save-choices would overwrite a file that it did not write")
                .in_file(file));
        }
        let mut lines = vec![TITLE.to_owned()];
        for flag in settling_flags() {
            for value in given.get_raw(flag.get_id().as_str()).into_iter().flatten() {
                let value = value
                    .to_string_lossy()
                    .replace(['\n', '\r'], " ")
                    .replace('\\', "\\\\")
                    .replace('"', "\\\"");
                let line = format!("--{} \"{value}\"", flag.get_long().unwrap_or(""));
                lines.retain(|it| *it != line);
                lines.push(line);
            }
        }
        Ok(Some(Self { output: Output::prepare(file)?, lines }))
    }

    pub fn write(self) -> Result<(), Fault> {
        self.output.replace(|out| self.lines.iter().try_for_each(|line| writeln!(out, "{line}")))
    }
}
