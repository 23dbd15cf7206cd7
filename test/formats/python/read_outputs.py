"""Decodes every message of a bag with the rosbags library, from the bag's own schemas, and prints what it found."""

import json
import sys
from collections import Counter
from pathlib import Path

from rosbags.highlevel import AnyReader

counts = Counter()
ends = []
statuses = []
with AnyReader([Path(sys.argv[1])]) as reader:
    for connection, _, data in reader.messages():
        message = reader.deserialize(data, connection.msgtype)
        counts[connection.topic] += 1
        if connection.topic == "/trajectory":
            ends.append([message.id, message.points[-1].x, message.points[-1].y])
        elif connection.topic == "/plan_status":
            statuses.append(message.status)
print(json.dumps({"counts": counts, "ends": ends, "statuses": statuses}))
