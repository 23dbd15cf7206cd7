/** What a controller asks of a robot. A unicycle heeds the yaw rate; a car the steering angle, if there is one. */
export interface Command {
  /** m/s; negative in reverse. */
  speed: number;
  /** rad/s */
  yawRate: number;
  /** rad; positive to the left. */
  steeringAngle?: number;
}
