"""Prints what the standard health and reflection clients see at HOST:PORT."""

import json
import sys

import grpc
from google.protobuf.descriptor_pool import DescriptorPool
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthStub
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase

JOBS = "pumpsynth.v1.Jobs"

with grpc.insecure_channel(sys.argv[1]) as channel:
    health = {name: HealthStub(channel).Check(HealthCheckRequest(service=name)).status for name in ["", JOBS]}
    database = ProtoReflectionDescriptorDatabase(channel)
    seen = {
        "health": {name: HealthCheckResponse.ServingStatus.Name(status) for name, status in health.items()},
        "services": list(database.get_services()),
        "methods": [method.name for method in DescriptorPool(database).FindServiceByName(JOBS).methods],
    }
    print(json.dumps(seen))
