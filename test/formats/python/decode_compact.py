"""Decodes a compact plan as docs/compact-plans.md describes it, and prints it as JSON."""

import json
import struct
import sys
import zlib

import msgpack


def padded(row, length):
    return row + [0] * (length - len(row))


def corrected(predicted, correction):
    if isinstance(correction, list):
        return correction[0]
    (bits,) = struct.unpack("<q", struct.pack("<d", predicted + 0.0))
    return struct.unpack("<d", struct.pack("<q", bits + correction))[0]


def all_corrected(predicted, corrections):
    return [corrected(*pair) for pair in zip(predicted, padded(corrections, len(predicted)))]


def profile_of(rows, speed, acceleration):
    v, s, a, t = all_corrected([speed, 0, acceleration, 0], rows[0])
    phases = []
    for row in rows[1:]:
        h, j = padded(row, 2)[:2]
        phases.append({"time": t, "distance": s, "speed": v, "acceleration": a, "jerk": j, "duration": h})
        predicted = [v + h * (a + h * j / 2), s + h * (v + h * (a / 2 + h * j / 6)), a + j * h, t + h]
        v, s, a, t = all_corrected(predicted, row[2:])
    return {"phases": phases, "end": {"time": t, "distance": s, "speed": v, "acceleration": a}}


def segments_of(rows, curvature):
    for row in rows:
        length, sharpness, correction = padded(row, 3)
        curvature = corrected(curvature, correction)
        yield {"length": length, "curvature": curvature, "sharpness": sharpness}
        curvature += sharpness * abs(length)


def move_of(row, start):
    kind, pose, *rest = row
    move = {"kind": ["drive", "turn", "stand"][kind], "pose": all_corrected(start[:3], pose)}
    if kind == 2:
        return {**move, "duration": rest[0], "curvatures": rest[1:3]}
    way = rest[0]
    speed, acceleration = start[4:6] if kind == 0 else start[6:8]
    move.update(way=way, profile=profile_of(rest[1], way * speed, way * acceleration))
    return {**move, "segments": list(segments_of(rest[2], start[3]))} if kind == 0 else move


def decode(data):
    version, frame, start_time, body, _, start, moves, checksum = msgpack.unpackb(data)
    if version != 1 or zlib.crc32(data[:-4]) != int.from_bytes(checksum, "big"):
        raise ValueError("not a sound compact plan of version 1")
    return {"frame": frame, "start_time": start_time, "body": body, "moves": [move_of(row, padded(start, 8)) for row in moves]}


if __name__ == "__main__":
    with open(sys.argv[1], "rb") as file:
        print(json.dumps(decode(file.read())))
