"""An exported controller drives the pump of EPANET's Net1 in the real engine.

Arguments: the exported Python, a scratch folder, the days, the seconds between calls, and a factor on each day's
demand, in turn. It prints what happened as JSON, in cubic metres and hours.
"""

import json
import math
import runpy
import sys
from pathlib import Path

import wntr
from wntr.epanet.toolkit import ENepanet
from wntr.epanet.util import EN

DAY = 86_400
HOUR = 3_600

exported, folder, days, seconds, *factors = sys.argv[1:]
days, seconds = int(days), int(seconds)

network = wntr.network.WaterNetworkModel(str(Path(wntr.__file__).parent / "library/networks/Net1.inp"))
for control in list(network.control_name_list):
    network.remove_control(control)
pattern = network.get_pattern("1")
pattern.multipliers = [float(factor) * share for factor in factors for share in pattern.multipliers]
network.options.time.duration = days * DAY
network.options.time.hydraulic_timestep = seconds
network.options.time.quality_timestep = seconds
wntr.network.write_inpfile(network, f"{folder}/net1.inp", units="CMH")
area = math.pi * network.get_node("2").diameter ** 2 / 4

engine = ENepanet()
engine.ENopen(f"{folder}/net1.inp", f"{folder}/net1.rpt", "")
tank = engine.ENgetnodeindex("2")
pump = engine.ENgetlinkindex("9")
floor = engine.ENgetnodevalue(tank, EN.ELEVATION)
controller = runpy.run_path(exported)["PumpController"]()
volumes, flows, guarded, faults = [], [], set(), 0

engine.ENopenH()
engine.ENinitH(0)
time = 0
while time < days * DAY:
    volumes.append(area * (engine.ENgetnodevalue(tank, EN.HEAD) - floor))
    run = controller.step(time / HOUR, volumes[-1])
    engine.ENsetlinkvalue(pump, EN.STATUS, int(run))
    engine.ENrunH()
    if run:
        flows.append(engine.ENgetlinkvalue(pump, EN.FLOW))
    if controller.guarding:
        guarded.add(time // DAY)
    faults += controller.fault
    step = engine.ENnextH()
    assert 0 < step <= seconds, f"the engine stepped {step} s at {time} s"
    time += step
engine.ENcloseH()
engine.ENclose()

print(
    json.dumps(
        {
            "calls": len(volumes),
            "volumes": [min(volumes), max(volumes)],
            "flows": [min(flows), max(flows)],
            "guarded_days": sorted(guarded),
            "faults": faults,
            "warnings": engine.errcodelist,
        }
    )
)
