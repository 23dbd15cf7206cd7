"""Records one drive in every form that a bag can have, with other people's writers, into the folder given."""

import json
import math
import shutil
import sqlite3
import sys
from pathlib import Path

import numpy as np
from mcap.writer import CompressionType, IndexType
from mcap.writer import Writer as McapWriter
from rosbags.rosbag1 import Writer as Ros1Writer
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

FOLDER = Path(sys.argv[1])
STORE = get_typestore(Stores.ROS2_HUMBLE)
TYPES = {"/odom": "nav_msgs/msg/Odometry", "/chatter": "std_msgs/msg/String", "/fix": "sensor_msgs/msg/NavSatFix"}
EPOCH = 1_800_000_000_000_000_001


def make(name, *fields):
    return STORE.types[name.replace("/", "/msg/")](*fields)


def messages():
    """A quarter of a circle of 5 m round (0, 5), after a standstill."""
    for index in range(200):
        angle = max(0, index - 19) / 180 * math.pi / 2
        header = make("std_msgs/Header", make("builtin_interfaces/Time", index, 0), "odom")
        point = make("geometry_msgs/Point", 5 * math.sin(angle), 5 - 5 * math.cos(angle), 0)
        pose = make("geometry_msgs/Pose", point, make("geometry_msgs/Quaternion", 0, 0, math.sin(angle / 2), math.cos(angle / 2)))
        still = make("geometry_msgs/Twist", *[make("geometry_msgs/Vector3", 0, 0, 0)] * 2)
        twist = make("geometry_msgs/TwistWithCovariance", still, np.zeros(36))
        status = make("sensor_msgs/NavSatStatus", -1 if index < 5 else 0, 1)
        for topic, message in {
            "/odom": make("nav_msgs/Odometry", header, "base", make("geometry_msgs/PoseWithCovariance", pose, np.zeros(36)), twist),
            "/chatter": make("std_msgs/String", f"hello {index}"),
            "/fix": make("sensor_msgs/NavSatFix", header, status, 45 + index * 1e-6, 7, 0, np.zeros(9), 0),
        }.items():
            yield topic, EPOCH + index * 50_000_000, bytes(STORE.serialize_cdr(message, TYPES[topic]))


MESSAGES = list(messages())


def write_folder(name, storage, mode=None, part=MESSAGES):
    writer = Writer(FOLDER / name, version=8, storage_plugin=storage)
    if mode:
        writer.set_compression(mode, CompressionFormat.ZSTD)
    with writer:
        connections = {topic: writer.add_connection(topic, kind, typestore=STORE) for topic, kind in TYPES.items()}
        for topic, time, data in part:
            writer.write(connections[topic], time, data)


def write_mcap(name, part=MESSAGES, **options):
    with open(FOLDER / name, "wb") as file:
        writer = McapWriter(file, chunk_size=20_000, **options)
        writer.start("ros2")
        channels = {
            topic: writer.register_channel(topic, "cdr", writer.register_schema(kind, "ros2msg", b"")) for topic, kind in TYPES.items()
        }
        for topic, time, data in part:
            writer.add_message(channels[topic], time, data, time)
        writer.finish()


write_folder("sqlite", StoragePlugin.SQLITE3)
write_folder("sqlite-file-zstd", StoragePlugin.SQLITE3, CompressionMode.FILE)
write_folder("sqlite-message-zstd", StoragePlugin.SQLITE3, CompressionMode.MESSAGE)
write_folder("sqlite-shuffled", StoragePlugin.SQLITE3, part=MESSAGES[300:] + MESSAGES[:300])
write_folder("mcap", StoragePlugin.MCAP)
write_folder("mcap-file-zstd", StoragePlugin.MCAP, CompressionMode.FILE)
write_mcap("plain.mcap", compression=CompressionType.NONE)
write_mcap("zstd.mcap", compression=CompressionType.ZSTD)
write_mcap("lz4.mcap", compression=CompressionType.LZ4)
write_mcap("unchunked.mcap", use_chunking=False)
write_mcap("unindexed.mcap", index_types=IndexType.NONE, use_statistics=False)
write_mcap("shuffled.mcap", sorted(MESSAGES, key=lambda message: (message[1] - EPOCH) // 50_000_000 % 7))

(FOLDER / "split").mkdir()
for number in range(12):
    write_mcap(f"split/split_{number}.mcap", MESSAGES[50 * number : 50 * (number + 1)])

# As a power failure leaves it: the later half is only in the write-ahead log, and there is no metadata.
write_folder("open", StoragePlugin.SQLITE3, part=MESSAGES[:300])
database = sqlite3.connect(FOLDER / "open/open.db3")
database.execute("PRAGMA journal_mode = WAL")
database.executemany("INSERT INTO messages (topic_id, timestamp, data) SELECT id, ?2, ?3 FROM topics WHERE name = ?1", MESSAGES[300:])
database.commit()
shutil.copytree(FOLDER / "open", FOLDER / "sqlite-log", ignore=shutil.ignore_patterns("*.yaml"))

with Ros1Writer(FOLDER / "old.bag"):
    pass

print(json.dumps([{"topic": topic, "time": str(time), "data": data.hex()} for topic, time, data in MESSAGES]))
