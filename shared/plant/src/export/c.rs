//! C99.

use super::{Branch, Source};

fn branch(Branch { condition, times }: &Branch) -> String {
    let indent = if condition.is_some() { "        " } else { "    " };
    let stores: String =
        times.iter().enumerate().map(|(index, time)| format!("{indent}times[{index}] = {time};\n")).collect();
    let body = format!("{stores}{indent}return {};\n", times.len());
    condition.as_ref().map_or(body.clone(), |condition| format!("    if ({condition}) {{\n{body}    }}\n"))
}

pub(super) fn write(source: &Source) -> String {
    let Source { readings: [least, most], interval: [low, high], max_switches, .. } = source;
    let (header, branches) = (source.comment(" * "), source.branches.iter().map(branch).collect::<String>());
    format!(
        "/*
{header} */

#define PUMP_MAX_SWITCHES {max_switches}

/* Fills in up to PUMP_MAX_SWITCHES times and returns how many, or -1 for a fault. */
int pump_schedule(double volume, double *times);

int pump_schedule(double volume, double *times)
{{
    const double v0 = volume < {low} ? {low} : volume > {high} ? {high} : volume;

    /* A controller may use neither. */
    (void)v0;
    (void)times;
    /* Written this way round so that NaN is a fault too. */
    if (!(volume >= {least} && volume <= {most})) {{
        return -1;
    }}
{branches}}}
"
    )
}
