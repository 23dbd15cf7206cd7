"""A `segments` request of a car, as arrays over distance."""

import numpy as np


class GivenPath:
    def __init__(self, request):
        self.limits = {name.split(".")[1]: value for name, value in request["parameters"].items()}
        segments = request["segments"]
        self.joints = np.cumsum([0] + [segment["length"] for segment in segments])
        self.curvatures = [segment["curvature"] for segment in segments] + [0]
        self.sharpnesses = np.array([segment["sharpness"] for segment in segments])
        self.length = self.joints[-1]

    def speed_caps(self, distances):
        """The top speed under the limits on speed, lateral acceleration and steering rate. A joint obeys both its sides."""
        limits = self.limits
        curvature = np.interp(distances, self.joints, self.curvatures)
        last = len(self.sharpnesses) - 1
        sides = [np.clip(np.searchsorted(self.joints, distances, side) - 1, 0, last) for side in ("left", "right")]
        sharpness = np.maximum(*(np.abs(self.sharpnesses[side]) for side in sides))
        steering_per_metre = sharpness * limits["wheelbase"] / (1 + (limits["wheelbase"] * curvature) ** 2)
        with np.errstate(divide="ignore"):
            lateral = np.sqrt(limits["max_lateral_acceleration"] / np.abs(curvature))
            return np.minimum(limits["max_speed"], np.minimum(lateral, limits["max_steering_rate"] / steering_per_metre))
