"""Prints a bag's topics and messages as JSON, decoded by rosbags from the bag's own schemas."""

import dataclasses
import json
import sys
from pathlib import Path

from rosbags.highlevel import AnyReader


def plain(value):
    if dataclasses.is_dataclass(value):
        return {name: field for name, field in vars(value).items() if not name.startswith("_")}
    return value.tolist()


with AnyReader([Path(sys.argv[1])]) as reader:
    topics = {
        connection.topic: {
            "type": connection.msgtype,
            "count": connection.msgcount,
            "durability": [profile.durability.name for profile in connection.ext.offered_qos_profiles],
        }
        for connection in reader.connections
    }
    messages = [
        {"topic": connection.topic, "time": str(time), "message": reader.deserialize(data, connection.msgtype)}
        for connection, time, data in reader.messages()
    ]
    print(json.dumps({"topics": topics, "messages": messages}, default=plain))
