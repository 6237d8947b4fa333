"""A PLC on loopback: holding registers, with the exported controller behind them. The example's job writes to it."""

import asyncio
import json
import pathlib
import runpy
import sys

from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

code, sender, *tables = sys.argv[1:]
StationController = runpy.run_path(code)["StationController"]
first, second, foreign = [json.loads(pathlib.Path(table).read_text())["words"] for table in tables]
FIRST_REGISTER = 100
WRITE, READ = 16, 3


def runs(station):
    """What the controller does over a day in a tank that drains, from 14:00 on a Tuesday."""
    volume, answers = 2000.0, []
    for call in range(1100):
        [run] = station.step(38 + call * 0.02, 0.02, volume)
        volume += 0.02 * (610 * run - 250)
        answers.append(run)
    return answers


def with_table(words):
    station = StationController()
    assert words is None or station.load(words)
    return runs(station)


async def main():
    registers = SimData(FIRST_REGISTER, count=len(first), datatype=DataType.REGISTERS)
    cut = {"after": None}

    def on_request(is_sending, pdu):
        if is_sending and pdu.function_code == WRITE and cut["after"] is not None:
            cut["after"] -= 1
            if cut["after"] == 0:
                cut["job"].kill()
        return pdu

    server = ModbusTcpServer(SimDevice(id=1, simdata=[registers]), address=("127.0.0.1", 0), trace_pdu=on_request)
    await server.serve_forever(background=True)
    port = server.transport.sockets[0].getsockname()[1]

    async def job(table, first_register=FIRST_REGISTER, cut_after=None):
        line = [sender, table, "127.0.0.1", "--port", str(port), "--first", str(first_register)]
        cut["after"] = cut_after
        cut["job"] = await asyncio.create_subprocess_exec(sys.executable, *line, stderr=asyncio.subprocess.PIPE)
        _, complaint = await asyncio.wait_for(cut["job"].communicate(), 60)
        return cut["job"].returncode, complaint.decode()

    async def held():
        return list(await server.async_getValues(1, READ, FIRST_REGISTER, len(first)))

    assert len({tuple(with_table(words)) for words in [None, first, second]}) == 3
    station = StationController()
    assert not station.load(await held())
    assert await job(tables[0]) == (0, "")
    assert station.load(await held())

    # The job is killed after its third block, and then one for another plant is run.
    assert (await job(tables[1], cut_after=3))[0] != 0
    torn = await held()
    assert torn[:360] == second[:360] and torn[360:] == first[360:] and torn not in (first, second)
    assert not station.load(torn)
    assert await job(tables[2]) == (0, "")
    assert await held() == foreign and not station.load(foreign)
    assert runs(station) == with_table(first)

    assert await job(tables[1]) == (0, "")
    station = StationController()
    assert station.load(await held()) and runs(station) == with_table(second)

    # Nobody writes any more, and the PLC goes on offering what its registers hold.
    for call in range(300):
        station.load(await held())
        station.step(60 + call * 0.02, 0.02, 2000.0 + call % 2)
    assert "table_expired" in station.alarms and not station.load(await held())

    exit_code, complaint = await job(tables[0], first_register=FIRST_REGISTER + 500)
    assert exit_code == 1 and "was refused" in complaint, complaint
    await server.shutdown()
    assert (await job(tables[0]))[0] == 1
    print("delivered")


asyncio.run(main())
