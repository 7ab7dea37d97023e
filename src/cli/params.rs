//! `maemi params`: the parameter declarations, for people and for scripts.

use serde_json::{Value, json};

use maemi_engine::params::{Kind, Param};

const PAGE_COLUMNS: usize = 80;
const HELP_INDENT: &str = "      ";

/// Groups in the order in which they are first declared.
pub fn as_text(params: &[Param]) -> String {
    let mut groups = Vec::new();
    for param in params {
        if !groups.contains(&param.group) {
            groups.push(param.group);
        }
    }
    let id_columns = params.iter().map(|param| param.id.len()).max().unwrap_or(0);
    let sections = groups.into_iter().map(|group| {
        let members = params.iter().filter(|param| param.group == group);
        let entries: String = members.map(|param| entry(param, id_columns)).collect();
        format!("{group}\n{entries}")
    });
    sections.collect::<Vec<_>>().join("\n")
}

fn entry(param: &Param, id_columns: usize) -> String {
    let (range, default) = (param.range_text(), param.format(param.default));
    format!("  {:id_columns$}  {range}; default {default}\n{}", param.id, wrap(param.help))
}

fn wrap(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < PAGE_COLUMNS => {
                line.push(' ');
                line.push_str(word);
            }
            _ => lines.push(format!("{HELP_INDENT}{word}")),
        }
    }
    lines.into_iter().map(|line| line + "\n").collect()
}

pub fn as_markdown(params: &[Param]) -> String {
    let mut page = "# Controls\n\n`maemi params --markdown` writes this page. Each control stands \
                    under its label in the editor. Where a host shows another name, that follows in \
                    brackets. Preset files and `--set` use the id. Presets leave the controls marked † \
                    alone.\n"
        .to_owned();
    for group in params.chunk_by(|a, b| a.group == b.group) {
        page += &format!("\n## {}\n\n", group[0].group.replace('/', ": "));
        page +=
            "| Control | What it does | Range | Default | Id |\n| --- | --- | --- | --- | --- |\n";
        for param @ Param { id, name, help, .. } in group {
            let (range, default) = (param.range_text(), param.format_exactly(param.default));
            let mark = if param.is_sound() { "" } else { " †" };
            let label = param.label();
            let in_hosts = if label == *name { String::new() } else { format!(" ({name})") };
            page += &format!(
                "| **{label}**{in_hosts}{mark} | {help} | {range} | {default} | `{id}` |\n"
            );
        }
    }
    page
}

pub fn as_json(params: &[Param]) -> String {
    format!("{:#}\n", params.iter().map(describe).collect::<Value>())
}

fn describe(param: &Param) -> Value {
    let (kind, choices) = match param.kind {
        Kind::Real { .. } => ("real", None),
        Kind::Integer => ("integer", None),
        Kind::Switch => ("switch", None),
        Kind::Trigger => ("trigger", None),
        Kind::Choice(choices) => ("choice", Some(choices)),
    };
    json!({
        "id": param.id,
        "name": param.name,
        "group": param.group,
        "description": param.help,
        "kind": kind,
        "choices": choices,
        "unit": param.unit.trim(),
        "min": number(param.min),
        "max": number(param.max),
        "default": number(param.default),
        "default_text": param.format(param.default),
    })
}

/// Goes through text, because widening 0.1 to 64 bits prints as 0.10000000149011612.
fn number(value: f32) -> Value {
    value.to_string().parse().unwrap_or(Value::Null)
}
