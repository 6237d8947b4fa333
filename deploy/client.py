#!/usr/bin/env python3
"""Submits a model to a coordinator and prints its result document.

    pip install grpcio grpcio-tools
    PUMPSYNTH_TOKEN=... deploy/client.py 127.0.0.1:7470 examples/oil-pump.toml
"""

import os
import sys
import uuid
from pathlib import Path

import grpc

# The stubs are generated at each start from the .proto file, which is looked for on sys.path.
sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "proto" / "proto"))
messages, services = grpc.protos_and_services("pumpsynth/v1/jobs.proto")


def solve(channel: grpc.Channel, model: Path, token: str | None) -> str:
    """Returns the result document, as JSON text."""
    jobs = services.JobsStub(channel)
    metadata = [("authorization", f"Bearer {token}")] if token else []
    request = messages.SubmitRequest(
        text=model.read_text(encoding="utf-8"), file_name=model.name, request_key=uuid.uuid4().hex
    )
    reply = jobs.Submit(request, metadata=metadata)
    for warning in reply.warnings:
        print(f"warning: {warning}", file=sys.stderr)

    waiting = messages.StatusRequest(job_id=reply.job_id, wait_millis=5000)
    while not jobs.GetStatus(waiting, metadata=metadata).ended_unix_millis:
        pass
    return jobs.GetResult(messages.JobRef(job_id=reply.job_id), metadata=metadata).document


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(f"usage: {sys.argv[0]} HOST:PORT MODEL")
    # For a coordinator with TLS, use grpc.secure_channel. A result may exceed gRPC's default limit.
    with grpc.insecure_channel(sys.argv[1], [("grpc.max_receive_message_length", -1)]) as channel:
        try:
            print(solve(channel, Path(sys.argv[2]), os.environ.get("PUMPSYNTH_TOKEN")))
        except grpc.RpcError as error:
            sys.exit(f"{error.code().name}: {error.details()}")


if __name__ == "__main__":
    main()
