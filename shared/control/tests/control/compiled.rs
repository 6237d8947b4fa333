//! The exported C and Python against the controller in Rust, call by call, and their guards in all
//! cases.

use std::path::Path;
use std::process::Command;

use pumpsynth_control::{Language, Settings, decide, source_code};

use crate::transcript::{Transcript, output_of};
use crate::wild;

const GCC_FLAGS: &str = "-std=c99 -O2 -pedantic -Wall -Wextra -Wshadow -Wconversion -Wfloat-equal \
    -Wmissing-prototypes -Werror -fsanitize=undefined -fno-sanitize-recover -ffp-contract=off";

const C_CALLS: &str = r#"
#include <stdio.h>
int main(int count, char **files) {
    FILE *calls = fopen(files[count - 1], "r");
    struct station_controller station;
#ifdef WRAPPER
    struct pump_controller pump;
#endif
    const struct station_alarms *a = &station.alarms;
    int restart, reset, i, available[STATION_PUMPS];
    double now, elapsed, volume;
    char flags[20];
    unsigned short words[99];
    while (fscanf(calls, "%d %d %lf %lf %lf %19s %d", &restart, &reset, &now, &elapsed, &volume, flags, &count) == 7) {
        for (i = 0; i < count; i++) if (fscanf(calls, "%hu", &words[i]) != 1) return 1;
        if (restart) station_init(&station);
        if (reset) station_reset(&station);
        if (station_load(&station, 0, 0)) return 1;
        printf("%d", station_load(&station, words, count));
        for (i = 0; i < STATION_PUMPS; i++) available[i] = flags[i] == '1';
        station_step(&station, now, elapsed, volume, available);
        for (i = 0; i < STATION_PUMPS; i++) printf("%d", station.run[i]);
        printf("%d%d%d%d%d%d%d%d%d%d%d%d%d", station.guarding, station.fault, a->no_clock, a->no_timer,
               a->no_reading, a->impossible_reading, a->frozen_reading, a->outside_tank,
               a->no_delivery, a->high_demand, a->too_few_pumps, a->no_schedule, a->table_expired);
#ifdef WRAPPER
        if (restart) pump_init(&pump);
        i = pump_step(&pump, now, volume);
        printf("%d%d%d", i, pump.guarding, pump.fault);
#endif
        puts("");
    }
    return fclose(calls);
}
"#;

const PYTHON_CALLS: &str = "
import sys
NAMES = ('no_clock no_timer no_reading impossible_reading frozen_reading outside_tank no_delivery '
         'high_demand too_few_pumps no_schedule table_expired').split()
for line in open(sys.argv[1]):
    fields = line.split()
    restart, reset, clock, elapsed, volume = map(float, fields[:5])
    flags, words = fields[5], [int(word) for word in fields[7:]]
    if restart:
        station, pump = StationController(), globals().get('PumpController', bool)()
    if reset:
        station.reset()
    for nonsense in [None, 5, 'words', [None], [float('nan')], [word + 0.5 for word in words]] if words else []:
        assert station.load(nonsense) is False
    answers = [station.load(tuple(words))]
    answers += station.step(clock, elapsed, volume, [flag == '1' for flag in flags])
    answers += [station.guarding, station.fault] + [name in station.alarms for name in NAMES]
    if pump and len(flags) == 1:
        answers += [pump.step(clock, volume), pump.guarding, pump.fault]
    assert all(type(answer) is bool for answer in answers) and station.alarms <= set(NAMES)
    print(''.join('%d' % answer for answer in answers))
";

const C_RULES: &str = r#"
#include <stdio.h>
int main(int count, char **files) {
    FILE *cases = fopen(files[count - 1], "r");
    struct stn_guard g;
    long wanted, running, duty;
    while (fscanf(cases, "%ld %ld %ld %d %d %d %d", &wanted, &running, &duty, &g.lacks_room,
                  &g.lacks_reserve, &g.too_low, &g.too_high) == 7)
        printf("%ld\n", stn_rules(wanted, running, duty, &g));
    return fclose(cases);
}
"#;

const PYTHON_RULES: &str = "
import sys
g = _Guard()
for line in open(sys.argv[1]):
    *stages, g.lacks_room, g.lacks_reserve, g.too_low, g.too_high = map(int, line.split())
    print(g.rules(*stages))
";

/// The controller with a main program after it, in C and in Python.
fn programs(settings: &Settings, [c, python]: [&str; 2], folder: &Path) -> [Command; 2] {
    let [source, binary, script] = ["main.c", "main", "main.py"].map(|name| folder.join(name));
    std::fs::write(&source, source_code(settings, Language::C) + c).unwrap();
    std::fs::write(&script, source_code(settings, Language::Python) + python).unwrap();
    let mut gcc = Command::new("gcc");
    gcc.args(GCC_FLAGS.split_whitespace());
    gcc.arg(Transcript::c_flag(settings));
    output_of(gcc.arg(source).arg("-o").arg(&binary));
    let mut python = Command::new("python3");
    python.arg(script);
    [Command::new(binary), python]
}

#[test]
#[ignore = "needs gcc and Python"]
fn c_and_python_agree_at_every_call() {
    let folder = tempfile::tempdir().unwrap();
    for seed in 0..12 {
        let settings = wild::settings(seed);
        let transcript = Transcript::new(&settings, seed, 20_000);
        for mut program in programs(&settings, [C_CALLS, PYTHON_CALLS], folder.path()) {
            transcript.check(&mut program, folder.path());
        }
    }
}

#[test]
#[ignore = "needs gcc and Python"]
fn c_and_python_decide_the_same_in_every_case() {
    let folder = tempfile::tempdir().unwrap();
    let mut cases = String::new();
    let mut expected = String::new();
    for ([wanted, running, duty], verdict) in wild::guard_cases() {
        let margins = [verdict.lacks_room, verdict.lacks_reserve].map(u8::from);
        let levels = [verdict.is_too_low, verdict.is_too_high].map(u8::from);
        let ([room, reserve], [low, high]) = (margins, levels);
        cases += &format!("{wanted} {running} {duty} {room} {reserve} {low} {high}\n");
        expected += &format!("{}\n", decide(wanted, running, duty, verdict));
    }
    let file = folder.path().join("cases");
    std::fs::write(&file, cases).unwrap();
    for mut program in programs(&wild::settings(0), [C_RULES, PYTHON_RULES], folder.path()) {
        assert!(output_of(program.arg(&file)) == expected, "{program:?}");
    }
}
