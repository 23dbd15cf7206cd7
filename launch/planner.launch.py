"""Starts the trajectory planner."""

from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch_ros.actions import Node

ARGUMENTS = [
    ("params_file", "", "A parameters file, or the name of a preset such as warehouse_robot"),
    ("namespace", "", "The robot's namespace"),
    ("use_sim_time", "", "true to take the time from /clock; by default the parameters file decides"),
    ("odom_topic", "odom", "Where odometry is published"),
    ("waypoints_topic", "waypoints", "Where paths are published; Nav2's planner uses plan"),
    ("map_topic", "map", "Where the map or costmap is published"),
]


def parameters_file(name):
    """Launch itself only warns of a missing file, and the robot would drive with the default limits."""
    presets = Path(get_package_share_directory("clotho_planner"), "config")
    for path in (Path(name).expanduser(), presets / f"{name}.yaml"):
        if path.is_file():
            return str(path)
    names = ", ".join(sorted(preset.stem for preset in presets.glob("*.yaml")))
    raise FileNotFoundError(f"params_file '{name}' is neither a file nor a preset ({names})")


def planner(context):
    given = context.launch_configurations
    parameters = [parameters_file(given["params_file"])] if given["params_file"] else []
    if given["use_sim_time"]:
        parameters.append({"use_sim_time": given["use_sim_time"].lower() in ("true", "1")})
    return [
        Node(
            package="clotho_planner",
            executable="trajectory_planner",
            name="trajectory_planner",
            namespace=given["namespace"],
            parameters=parameters,
            remappings=[(topic, given[f"{topic}_topic"]) for topic in ("odom", "waypoints", "map")],
            output="screen",
        )
    ]


def generate_launch_description():
    arguments = [DeclareLaunchArgument(name, default_value=value, description=text) for name, value, text in ARGUMENTS]
    return LaunchDescription([*arguments, OpaqueFunction(function=planner)])
