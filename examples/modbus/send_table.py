"""Writes the words of a table from `pumpsynth tune` to a PLC's holding registers, and reads them back.

It needs `pip install pymodbus`. It prints nothing unless it fails, and then exits with 1. A write that is cut
short does no harm: the controller refuses the mixed words, and keeps the table that it has.
"""

import argparse
import json
import logging
import pathlib
import sys

from pymodbus import ModbusException
from pymodbus.client import ModbusTcpClient

# One request carries at most 123 registers.
BLOCK = 120


def send(client: ModbusTcpClient, words: list[int], first: int, device: int) -> None:
    """Raises ModbusException unless the registers from `first` on hold the words afterwards."""
    blocks = {first + offset: words[offset : offset + BLOCK] for offset in range(0, len(words), BLOCK)}
    for address, block in blocks.items():
        if client.write_registers(address, block, device_id=device).isError():
            raise ModbusException(f"the write to registers {address} to {address + len(block) - 1} was refused")
    for address, block in blocks.items():
        answer = client.read_holding_registers(address, count=len(block), device_id=device)
        if answer.isError() or answer.registers != block:
            raise ModbusException(f"registers {address} to {address + len(block) - 1} do not hold what was written")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=pathlib.Path, help="the file that `tune --out` wrote")
    parser.add_argument("host", help="the PLC's name or address")
    parser.add_argument("--port", type=int, default=502)
    parser.add_argument("--device", type=int, default=1, help="its unit identifier")
    parser.add_argument("--first", type=int, default=0, help="the address of the first register, counted from 0")
    args = parser.parse_args()
    logging.getLogger("pymodbus").setLevel(logging.CRITICAL)
    try:
        words = json.loads(args.table.read_text())["words"]
        with ModbusTcpClient(args.host, port=args.port) as client:
            send(client, words, args.first, args.device)
    except KeyError:
        sys.exit(f"{args.table} has no `words`; it must come from `pumpsynth tune`")
    except (OSError, ValueError, ModbusException) as cause:
        sys.exit(f"{args.table} was not delivered to {args.host}: {cause}")


if __name__ == "__main__":
    main()
