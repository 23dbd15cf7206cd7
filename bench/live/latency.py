"""Usage: clotho ros python3 bench/live/latency.py

Times the live node over DDS, beside an rclpy node that only echoes, and prints a Markdown table.
"""

import math
import random
import signal
import statistics
import subprocess
import sys
import time

from client import NAMESPACE, Client, path, pose
from geometry_msgs.msg import PoseStamped

ROUNDS = 300
IDLE_TIME = 10  # s

ECHO = f"""
import rclpy
from geometry_msgs.msg import PoseStamped
rclpy.init()
node = rclpy.create_node("echo", namespace="{NAMESPACE}")
node.create_subscription(PoseStamped, "ping", node.create_publisher(PoseStamped, "pong", 10).publish, 10)
try:
    rclpy.spin(node)
except KeyboardInterrupt:
    node.destroy_node()
"""


def milliseconds(work):
    began = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - began)


def print_times(name, times):
    slow = sorted(times)[math.ceil(0.99 * len(times)) - 1]
    print(f"| {name} | {statistics.median(times):.2f} | {slow:.2f} |", flush=True)


def time_echo(client):
    echo = subprocess.Popen([sys.executable, "-c", ECHO])
    try:
        pongs, goal = [], pose(1, 2)
        ping = client.node.create_publisher(PoseStamped, "ping", 10)
        pong = client.node.create_subscription(PoseStamped, "pong", pongs.append, 10, raw=True)
        client.until(lambda: ping.get_subscription_count() and pong.get_publisher_count())

        def round_trip():
            pongs.clear()
            ping.publish(goal)
            client.until(lambda: pongs)

        return [time.sleep(0.02) or milliseconds(round_trip) for _ in range(ROUNDS)]
    finally:
        echo.send_signal(signal.SIGINT)
        echo.wait()


def time_request(client, publisher, request):
    """From sending the request to having the trajectory's bytes, for a robot at rest. Then it is stopped again."""

    def round_trip():
        client.trajectory = None
        publisher.publish(request)
        client.until(lambda: client.trajectory)

    elapsed = milliseconds(round_trip)
    come_to_rest(client)
    return elapsed


def time_stall(client, long_path):
    """The slowest answer of a service that does nothing, from a path's arrival to its trajectory's: a bound on a stall."""
    client.trajectory = None
    client.paths.publish(long_path)
    answers = []
    while not client.trajectory:
        answers.append(milliseconds(lambda: client.trigger("resume")))
    answers.append(milliseconds(lambda: client.trigger("resume")))
    come_to_rest(client)
    return max(answers)


def come_to_rest(client):
    client.trajectory = None
    client.trigger("stop")
    client.until(lambda: client.trajectory)
    client.trigger("resume")
    time.sleep(0.1)
    client.report(pose(0, 0))


def time_stop(client, long_path):
    client.paths.publish(long_path)
    time.sleep(0.1)
    elapsed = milliseconds(lambda: client.trigger("stop"))
    client.trigger("resume")
    return elapsed


def main():
    draw = random.Random(1)
    goals = [pose(draw.uniform(-8, 8), draw.uniform(-8, 8), draw.uniform(-3, 3)) for _ in range(ROUNDS)]
    grid_path = path([(0.05 * step, 0.05 * round(40 * math.sin(step / 100) ** 2)) for step in range(2000)])
    zigzag = path([(step, step % 2) for step in range(2000)])
    with Client("odometry.timeout:=600", "tracking.timeout:=0") as client:
        print("| Round trip over DDS | Median (ms) | 99th percentile (ms) |\n|---|---|---|")
        to_goals = [time_request(client, client.goals, goal) for goal in goals]
        print_times("Goal to trajectory, the first", to_goals[:1])
        print_times("Goal to trajectory", to_goals)
        print_times("rclpy echo of a goal", time_echo(client))
        print_times("Path of 2,000 poses to trajectory", [time_request(client, client.paths, grid_path) for _ in range(30)])
        print_times("Slowest service answer meanwhile", [time_stall(client, grid_path) for _ in range(100)])
        print_times("`stop` during a long plan", [time_stop(client, zigzag) for _ in range(100)])
        time.sleep(IDLE_TIME)
        before = client.processor_seconds()
        time.sleep(IDLE_TIME)
        share = (client.processor_seconds() - before) / IDLE_TIME
        print(f"\nIdle afterwards: {client.megabytes():.0f} MB, {100 * share:.1f} % of a core")


if __name__ == "__main__":
    main()
