"""Usage: clotho ros python3 bench/live/soak.py [REQUESTS]

Sends seeded good and bad requests, in bursts, to the live node, under a robot that follows its trajectories.
Fails unless each gets exactly one fitting status and the node's memory stays flat.
"""

import collections
import math
import random
import statistics
import sys

from client import Client, path, pose
from clotho_planner.msg import PlanStatus, Trajectory
from clotho_planner.srv import PlanTrajectory
from rclpy.serialization import deserialize_message
from rclpy.time import Time

LONGEST_BURST = 16
MOST_GROWTH = 1.1  # from the second quarter of the run to the last
NAMES = "ok relaxed infeasible blocked invalid_input timeout superseded not_ready".split()


def good_request(draw, x, y):
    if draw.random() < 0.7:
        return pose(x + draw.uniform(-5, 5), y + draw.uniform(-5, 5), draw.uniform(-3, 3))
    points, heading = [(x, y)], draw.uniform(-3, 3)
    for _ in range(draw.randint(2, 20)):
        heading += draw.uniform(-0.5, 0.5)
        points.append((points[-1][0] + 0.4 * math.cos(heading), points[-1][1] + 0.4 * math.sin(heading)))
    return path(points)


def bad_request(draw):
    unrotatable = pose(1, 1)
    unrotatable.pose.orientation.w = 0.0
    faults = [pose(math.nan, 0), pose(1e12, 0), pose(1, 1, frame=f"frame_{draw.random()}"), unrotatable]
    return draw.choice([*faults, path([]), path([(0, 0), (math.inf, 1)])])


def follow(client):
    """Reports the robot at the point of its trajectory that is due, and returns that place."""
    if client.trajectory is None:
        client.report(pose(0, 0))
        return 0, 0
    trajectory = deserialize_message(client.trajectory, Trajectory)
    elapsed = (client.node.get_clock().now() - Time.from_msg(trajectory.header.stamp)).nanoseconds / 1e9
    point = trajectory.points[min(round(elapsed / 0.05), len(trajectory.points) - 1)]
    client.report(pose(point.x, point.y, point.heading), point.speed, point.yaw_rate)
    return point.x, point.y


def run_burst(client, draw, numbers, service, counts):
    x, y = follow(client)
    is_bad = {number: draw.random() < 0.4 for number in numbers}
    for number in numbers:
        request = bad_request(draw) if is_bad[number] else good_request(draw, x, y)
        # The node echoes the stamp. In the odometry's own frame it means nothing else.
        request.header.stamp.sec = number
        (client.paths if hasattr(request, "poses") else client.goals).publish(request)
    if draw.random() < 0.02:
        client.trigger("stop")
        client.trigger("resume")
    if draw.random() < 0.1:
        query = PlanTrajectory.Request(use_goal=True, goal=pose(x + 3, y + 1), with_samples=True)
        client.until(service.call_async(query).done)

    def answers():
        return [status for status in client.statuses if status.request_stamp.sec > 0]

    client.until(lambda: len(answers()) >= len(numbers))
    assert sorted(status.request_stamp.sec for status in answers()) == list(numbers), "a status is lost or doubled"
    for status in answers():
        assert (status.status == PlanStatus.INVALID_INPUT) == is_bad[status.request_stamp.sec], status
        counts[NAMES[status.status]] += 1
    client.statuses.clear()


def main(total):
    draw, counts, memory, sent = random.Random(1), collections.Counter(), [], 0
    # The client reports odometry only between bursts.
    with Client("odometry.timeout:=60") as client:
        service = client.node.create_client(PlanTrajectory, "plan_trajectory")
        client.until(service.service_is_ready)
        while sent < total:
            numbers = range(sent + 1, min(sent + draw.randint(1, LONGEST_BURST), total) + 1)
            run_burst(client, draw, numbers, service, counts)
            memory.append(client.megabytes())
            if 10 * numbers[-1] // total > 10 * sent // total:
                print(f"{numbers[-1]} requests answered, {memory[-1]:.0f} MB", flush=True)
            sent = numbers[-1]
    quarter = len(memory) // 4
    early, late = statistics.median(memory[quarter : 2 * quarter]), statistics.median(memory[-quarter:])
    print(", ".join(f"{count} {name}" for name, count in counts.most_common()))
    print(f"Memory: {early:.0f} MB in the second quarter, {late:.0f} MB in the last, {max(memory):.0f} MB at most")
    assert late <= MOST_GROWTH * early, "the node's memory grows"


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 50_000)
