//! The daily job, from `tune` through Modbus to the exported Python. The PLC is in `modbus.py`.

use crate::support::{Scratch, in_project, run, run_on};
use crate::tools::python;

#[test]
#[ignore = "needs pymodbus"]
fn a_whole_write_is_loaded_and_a_torn_or_foreign_one_changes_nothing() {
    let scratch = Scratch::new();
    let result = run("solve examples/day-ahead.toml --json").exits(0).out;
    let code = scratch.write("pump.py", run_on("export - --to python", &result).out);
    let other = result.replace("\"name\": \"day-ahead\"", "\"name\": \"next door\"");
    let jobs = [(&result, "03-01"), (&result, "03-22"), (&other, "03-01")];
    let tables = Vec::from_iter((0..).zip(jobs).map(|(number, (result, day))| {
        let path = scratch.path(&format!("{number}.json"));
        let prices = "--prices examples/prices/day-ahead.csv";
        run_on(
            &format!("tune - {prices} --at 2022-{day}T14:00 --out {path}"),
            result,
        )
        .exits(0);
        path
    }));
    let sender = in_project("examples/modbus/send_table.py");
    let mut args = vec![code.as_str(), sender.to_str().unwrap()];
    args.extend(tables.iter().map(String::as_str));
    assert_eq!(python(include_str!("modbus.py"), &args).trim(), "delivered");
}
