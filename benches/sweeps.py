"""The benchmark's section on sweeps: a district's tank and pump, on workers of one thread."""

import json
import pathlib
import tempfile

from measure import served, table

TANKS = "--set tank.max=3000:6900:100"
FEW_PUMPS = "--set pump.rate=610,700"
MANY_PUMPS = "--set pump.rate=560:800:10"


def sweeps() -> None:
    examples = pathlib.Path("examples").resolve()
    text = (examples / "district.toml").read_text()
    # Under levels, the charge for a start keeps the starts few.
    text = text.replace("activations = 4\n", "").replace('"demand/', f'"{examples}/demand/')
    rows = []
    seconds = []
    with tempfile.TemporaryDirectory() as folder:
        model = pathlib.Path(folder, "district.toml")
        model.write_text(text)
        for pumps, workers in [(FEW_PUMPS, 2), (MANY_PUMPS, 1), (MANY_PUMPS, 2)]:
            job, megabytes = served(f"{model} --policy levels {TANKS} {pumps} --json", workers, "sweep")
            points = json.loads(job.out)["points"]
            tuned = sum(point["status"] == "tuned" for point in points)
            rows.append([workers, f"{len(points):,}", f"{tuned:,}", job.seconds, megabytes])
            seconds.append(job.seconds)
    table("A sweep on workers of one thread", ["Workers", "Points", "Tuned", "s", "Coordinator MB"], rows)
    print(f"Two workers are {seconds[1] / seconds[2]:.2f} times as fast as one.\n", flush=True)


SECTIONS = [sweeps]
