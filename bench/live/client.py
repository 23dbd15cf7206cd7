"""The planner's node in a process of its own, and an rclpy client of it. Both stay on this machine."""

import math
import os
import signal
import subprocess
import time
from pathlib import Path

import rclpy
from clotho_planner.msg import PlanStatus, Trajectory
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from nav_msgs.msg import Path as PathMessage
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_srvs.srv import Trigger

ROOT = Path(__file__).parents[2]
NAMESPACE = f"/clotho_bench_{os.getpid()}"
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
PATIENCE = 60  # s

os.environ.update(ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST", ROS_STATIC_PEERS="")


def pose(x, y, heading=0.0, frame="odom"):
    message = PoseStamped()
    message.header.frame_id = frame
    message.pose.position.x, message.pose.position.y = float(x), float(y)
    message.pose.orientation.z, message.pose.orientation.w = math.sin(heading / 2), math.cos(heading / 2)
    return message


def path(points):
    message = PathMessage(poses=[pose(x, y) for x, y in points])
    message.header.frame_id = "odom"
    return message


class Client:
    def __init__(self, *parameters):
        arguments = ["--ros-args", "--log-level", "error", "-r", f"__ns:={NAMESPACE}"]
        arguments += [word for parameter in parameters for word in ("-p", parameter)]
        self.process = subprocess.Popen(["node", ROOT / "dist/cli/main.js", "node", *arguments])
        rclpy.init()
        self.node = rclpy.create_node("client", namespace=NAMESPACE, start_parameter_services=False)
        self.executor = SingleThreadedExecutor()
        self.executor.add_node(self.node)
        self.statuses = []
        self.trajectory = None  # as bytes: decoding it in Python takes longer than planning it
        self.goals = self.node.create_publisher(PoseStamped, "goal_pose", 100)
        self.paths = self.node.create_publisher(PathMessage, "waypoints", 100)
        self.odometry = self.node.create_publisher(Odometry, "odom", 10)
        self.services = {name: self.node.create_client(Trigger, name) for name in ("stop", "resume")}
        self.subscriptions = [
            self.node.create_subscription(PlanStatus, "plan_status", self.statuses.append, 100),
            self.node.create_subscription(Trajectory, "trajectory", self.receive, LATCHED, raw=True),
        ]

    def __enter__(self):
        self.until(lambda: all(topic.get_subscription_count() for topic in (self.goals, self.paths, self.odometry)))
        self.until(lambda: all(topic.get_publisher_count() for topic in self.subscriptions))
        self.until(lambda: all(service.service_is_ready() for service in self.services.values()))
        for _ in range(20):
            self.report(pose(0, 0))
            time.sleep(0.05)
        return self

    def __exit__(self, *_):
        self.process.send_signal(signal.SIGINT)
        self.process.wait()
        self.node.destroy_node()
        rclpy.try_shutdown()

    def receive(self, trajectory):
        self.trajectory = trajectory

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            if time.monotonic() > deadline or self.process.poll() is not None:
                raise RuntimeError("the node has not answered")
            self.executor.spin_once(0.1)

    def report(self, stamped, speed=0.0, yaw_rate=0.0):
        message = Odometry(child_frame_id="base_link")
        message.header.frame_id, message.header.stamp = "odom", self.node.get_clock().now().to_msg()
        message.pose.pose = stamped.pose
        message.twist.twist.linear.x, message.twist.twist.angular.z = speed, yaw_rate
        self.odometry.publish(message)

    def trigger(self, name):
        self.until(self.services[name].call_async(Trigger.Request()).done)

    def process_file(self, name):
        """Of the node itself, which the command starts as its only child."""
        child = Path(f"/proc/{self.process.pid}/task/{self.process.pid}/children").read_text().split()[0]
        return Path("/proc", child, name).read_text()

    def megabytes(self):
        pages = int(self.process_file("statm").split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 1e6

    def processor_seconds(self):
        fields = self.process_file("stat").rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
