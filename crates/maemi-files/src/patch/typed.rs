//! Makes TOML of a preset as people type it, line for line, or names the line that is wrong.

use super::{FileError, TextFile, tidy_id};
use toml::de::DeTable;

const CURLY_QUOTES: [char; 6] = ['“', '”', '„', '‘', '’', '´'];
const LONG_QUOTES: [&str; 2] = ["'''", "\"\"\""];
const ROUTE_EXAMPLE: &str = "lfo1.brightness = \"30 %\"";

pub fn as_toml(file: &TextFile) -> Result<String, FileError> {
    if DeTable::parse(&file.text).is_ok() {
        return Ok(file.text.clone());
    }
    let mut lines = Vec::new();
    let mut table = String::new();
    // The line and the quotes with which a song began.
    let mut open: Option<(usize, &str)> = None;
    for (number, line) in (1..).zip(file.text.split('\n')) {
        let words = line.trim();
        if let Some((_, quotes)) = open {
            check_long_quotes(words).map_err(|cause| file.error(number, cause))?;
            open = open.filter(|_| !line.contains(quotes));
        } else if let Some(header) = words.strip_prefix('[') {
            let name = header.split(']').next().unwrap_or_default().trim_start_matches('[');
            check_key(name, "").map_err(|cause| file.error(number, cause))?;
            table = tidy_id(name);
        } else if let Some((key, value)) = line.split_once(['=', '＝'])
            && !key.contains('#')
        {
            let value = value.trim();
            check_key(key.trim(), &table).map_err(|cause| file.error(number, cause))?;
            check_long_quotes(value).map_err(|cause| file.error(number, cause))?;
            let quotes = LONG_QUOTES.into_iter().find(|quotes| value.starts_with(quotes));
            open = quotes.filter(|it| value.matches(it).count() == 1).map(|it| (number, it));
            lines.push(quoted(key, value).unwrap_or_else(|| line.replacen('＝', "=", 1)));
            continue;
        } else if words.starts_with("```") {
            // It has been copied from a page with the marks round it.
            lines.push(format!("# {words}"));
            continue;
        } else if words.starts_with("'''") {
            return Err(
                file.error(number, "this ''' ends a song, and none has begun with song = '''")
            );
        }
        lines.push(line.to_owned());
    }
    match open {
        Some((number, quotes)) => {
            let cause =
                format!("a song starts and ends with {quotes}, and one of the two is missing");
            Err(file.error(number, cause))
        }
        None => Ok(lines.join("\n")),
    }
}

/// TOML wants quotes around `50 %`, `0,5` and `manual`. People leave them out, or curl them.
fn quoted(key: &str, value: &str) -> Option<String> {
    if value.starts_with(['"', '\'', '[', '{']) || DeTable::parse(&format!("a = {value}")).is_ok() {
        return None;
    }
    let (bare, comment) = value.split_at(value.find('#').unwrap_or(value.len()));
    let text = toml::Value::from(bare.trim().trim_matches(CURLY_QUOTES));
    Some(format!("{key}= {text} {comment}").trim_end().to_owned())
}

/// Word processors curl the three quotes of a song, or some of them.
fn check_long_quotes(words: &str) -> Result<(), String> {
    let is_quote = |letter: &char| CURLY_QUOTES.contains(letter) || "'\"".contains(*letter);
    let quotes: String = words.chars().take_while(is_quote).collect();
    if quotes.chars().count() >= 3 && !quotes.is_ascii() {
        return Err(format!("{quotes} has curly quotes; a song needs three straight ones: '''"));
    }
    Ok(())
}

fn check_key(key: &str, table: &str) -> Result<(), String> {
    if key.is_empty() || DeTable::parse(&format!("{key} = 0")).is_ok() {
        return Ok(());
    }
    let name = key.rsplit('.').next().unwrap_or_default().trim();
    Err(if key.contains(CURLY_QUOTES) {
        format!("{key} has curly quotes, and needs straight ones")
    } else if table.starts_with("routes") {
        format!("{key} is no route: its two ids have no spaces or signs, as in {ROUTE_EXAMPLE}")
    } else if table == "forest" || tidy_id(key).starts_with("forest") {
        format!(
            "a name with a space, or with letters beyond A to Z, needs quotes: write \"{name}\""
        )
    } else {
        let id = super::find_param(key).map(|index| maemi_engine::engine::params()[index].id);
        let hint = id.map_or_else(|error| error.to_string(), |id| format!("write {id}"));
        format!("{key} is no id, which has no spaces or signs; {hint}")
    })
}
