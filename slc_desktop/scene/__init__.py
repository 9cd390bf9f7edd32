"""The mine in 3D, without Qt: its shapes, the camera, picking and what is chosen for show."""
