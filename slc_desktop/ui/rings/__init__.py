"""The Rings page: the draw, the flow, its calibration, and the ring schedule."""
