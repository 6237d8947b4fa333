//! Compiles the Structured Text with matiec, and holds it to the controller in Rust at every call.
//!
//! The arguments are the folder that has matiec's `iec2c` and `lib`, and then any exported files,
//! which are only compiled. It needs gcc too.

#[path = "../tests/control/interpreter.rs"]
mod interpreter;
#[path = "../tests/control/transcript.rs"]
mod transcript;
#[path = "../tests/control/wild.rs"]
mod wild;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use pumpsynth_control::{Language, source_code};

use self::transcript::{Transcript, output_of};

const CONTROLLERS: u64 = 12;
const CALLS: usize = 20_000;

/// What the C that matiec writes needs around it.
const HEAD: &str = r#"
#include <stdio.h>
#include "iec_std_lib.h"
#include "accessor.h"
#include "POUS.h"
TIME __CURRENT_TIME;
BOOL __DEBUG;
#include "POUS.c"
"#;

const MAIN: &str = r#"
int main(int count, char **files) {
    FILE *calls = fopen(files[count - 1], "r");
    static STATIONCONTROLLER s, cold_station;
    int restart, reset, i, pumps;
    double now, elapsed, volume;
    char flags[20];
    STATIONCONTROLLER_init__(&cold_station, 0);
#ifdef WRAPPER
    static PUMPCONTROLLER p, cold_pump;
    PUMPCONTROLLER_init__(&cold_pump, 0);
#endif
    while (fscanf(calls, "%d %d %lf %lf %lf %19s %d", &restart, &reset, &now, &elapsed, &volume, flags, &count) == 7) {
        if (restart) s = cold_station;
#ifdef LEVELS
        for (i = 0; i < count; i++) fscanf(calls, "%hu", (unsigned short *)&s.WORDS.value.table[i]);
        s.LOAD.value = count > 0;
#endif
        for (pumps = 0; flags[pumps]; pumps++) s.AVAILABLE.value.table[pumps] = flags[pumps] == '1';
        s.CLOCK.value = now;
        s.CLOCKISGOOD.value = now == now;
        s.VOLUME.value = volume;
        s.VOLUMEISGOOD.value = volume == volume;
        s.ELAPSED.value = elapsed;
        s.RESET.value = reset;
        STATIONCONTROLLER_body__(&s);
#ifdef LEVELS
        count = count && !s.TABLEREFUSED.value;
#endif
        printf("%d", count);
        for (i = 0; i < pumps; i++) printf("%d", s.RUN.value.table[i]);
        printf("%d%d%d%d%d%d%d%d%d%d%d%d%d", s.GUARDING.value, s.FAULT.value, s.NOCLOCK.value,
               s.NOTIMER.value, s.NOREADING.value, s.IMPOSSIBLEREADING.value, s.FROZENREADING.value,
               s.OUTSIDETANK.value, s.NODELIVERY.value, s.HIGHDEMAND.value, s.TOOFEWPUMPS.value,
               s.NOSCHEDULE.value, s.TABLEEXPIRED.value);
#ifdef WRAPPER
        if (restart) p = cold_pump;
        p.CLOCK.value = now;
        p.VOLUME.value = volume;
        PUMPCONTROLLER_body__(&p);
        printf("%d%d%d", p.RUN.value, p.GUARDING.value, p.FAULT.value);
#endif
        puts("");
    }
    return fclose(calls);
}
"#;

/// Compiles a file of Structured Text and a main program in C. Returns the binary.
fn compile(matiec: &Path, source: &Path, main: &str, flags: &[&str], folder: &Path) -> PathBuf {
    let mut iec2c = Command::new(matiec.join("iec2c"));
    iec2c.arg("-I").arg(matiec.join("lib"));
    output_of(iec2c.arg("-T").arg(folder).arg(source));

    let [main_file, binary] = ["main.c", "main"].map(|name| folder.join(name));
    std::fs::write(&main_file, format!("{HEAD}{main}")).unwrap();
    let mut gcc = Command::new("gcc");
    gcc.args(flags).arg("-I").arg(matiec.join("lib/C"));
    output_of(gcc.arg(main_file).arg("-o").arg(&binary).arg("-lm"));
    binary
}

fn main() -> ExitCode {
    let mut paths = std::env::args_os().skip(1).map(PathBuf::from);
    let Some(matiec) = paths.next().filter(|folder| folder.join("iec2c").is_file()) else {
        eprintln!("give the folder that has matiec's iec2c, and then any exported files");
        return ExitCode::FAILURE;
    };
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    for file in paths {
        compile(&matiec, &file, "int main(void) { return 0; }", &[], folder);
        println!("{} compiles", file.display());
    }
    for seed in 0..CONTROLLERS {
        let settings = wild::settings(seed);
        let source = folder.join("station.st");
        std::fs::write(&source, source_code(&settings, Language::StructuredText)).unwrap();
        let binary = compile(
            &matiec,
            &source,
            MAIN,
            &[Transcript::c_flag(&settings)],
            folder,
        );
        Transcript::new(&settings, seed, CALLS).check(&mut Command::new(binary), folder);
    }
    println!("{CONTROLLERS} controllers agree at each of {CALLS} calls");
    ExitCode::SUCCESS
}
