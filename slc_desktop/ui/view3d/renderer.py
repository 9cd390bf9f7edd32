"""Turns bodies and wires into a picture, with pyqtgraph.opengl. It knows nothing of mines."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from OpenGL import GL
from pyqtgraph.opengl import GLLinePlotItem, GLMeshItem, MeshData
from pyqtgraph.opengl.GLViewWidget import GLViewMixin
from pyqtgraph.opengl.items.GLMeshItem import DirtyFlag
from PySide6.QtCore import QObject, QSize
from PySide6.QtGui import QColor, QImage, QMatrix4x4, QOffscreenSurface, QOpenGLContext
from PySide6.QtOpenGL import QOpenGLFramebufferObject

from slc_desktop.mine.arrays import Floats, Mask
from slc_desktop.scene.camera import OrbitCamera
from slc_desktop.scene.mesh import Body, Mesh, Wires
from slc_desktop.ui.view3d.shading import TABLE_WIDTH, face_programs

# Pixels along a side of the largest picture.
_LARGEST = 4096


class _Faces(MeshData):  # type: ignore[misc]
    """With the mesh's own normals, which pyqtgraph would work out point by point."""

    def __init__(self, mesh: Mesh, origin: Floats) -> None:
        super().__init__(mesh.points - origin, mesh.triangles, vertexColors=mesh.paint)
        self._normals = mesh.normals

    def vertexNormals(self, indexed: str | None = None) -> Any:
        return self._normals


class _BodyItem(GLMeshItem):  # type: ignore[misc]
    faces: Any

    def __init__(self) -> None:
        super().__init__()
        self._body: Body | None = None
        self._seen: Mask | None = None
        self._texture = GL.glGenTextures(1)
        self._uniforms: dict[str, Sequence[float]] = {}

    def take(self, body: Body) -> None:
        """Only what has changed goes to OpenGL again."""
        old, self._body = self._body, body
        if old is None or old.mesh is not body.mesh:
            self.extent = body.mesh.extent
            self.setMeshData(meshdata=_Faces(body.mesh, self.extent[0]))
            self.upload_vertex_buffers(self.parseMeshData())
            self._triangles, self._seen = self.faces, None
            self._outward = self.normals[self.faces[:, 0]]
        if old is None or old.colours is not body.colours:
            rows = self._rows = len(body.colours) // TABLE_WIDTH + 1
            table = np.resize(body.colours, (rows, TABLE_WIDTH, 4))
            GL.glBindTexture(GL.GL_TEXTURE_2D, self._texture)
            for setting in (GL.GL_TEXTURE_MIN_FILTER, GL.GL_TEXTURE_MAG_FILTER):
                GL.glTexParameteri(GL.GL_TEXTURE_2D, setting, GL.GL_NEAREST)
            shape = TABLE_WIDTH, rows, 0, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE
            GL.glTexImage2D(GL.GL_TEXTURE_2D, 0, GL.GL_RGBA, *shape, table)
        solid = body.opacity == 1
        self.setGLOptions("opaque" if solid else "translucent")
        # A veil is drawn a little nearer, or it would flicker where it lies on a solid.
        nearer = {GL.GL_POLYGON_OFFSET_FILL: not solid, "glPolygonOffset": (-1, -8)}
        self.updateGLOptions({"glDepthMask": (solid,), **nearer})
        self.setDepthValue(0 if solid else 2)

    def dress(self, body: Body, programs: Sequence[Any], sharpness: float, front: QColor) -> None:
        solid, veil, sheet = programs
        uniforms = self._uniforms = {"u_rows": [self._rows], "u_opacity": [body.opacity]}
        if body.sheet is not None:
            limits = (body.sheet - self.extent[0, :, None]).clip(-1e9, 1e9)
            uniforms["u_limits"] = limits.ravel().tolist()
        if body.opacity == 1 or body.sheet is not None:
            uniforms["u_pixel"] = [sharpness]
            uniforms["u_front"] = [front.redF(), front.greenF(), front.blueF()]
        self.setShader(sheet if body.sheet is not None else solid if body.opacity == 1 else veil)

    def face(self, ahead: Floats) -> None:
        """OpenGL drops the faces that look away too, but only after it has worked on them."""
        seen = self._outward @ ahead.astype(np.float32) < 0
        if self._seen is None or (seen != self._seen).any():
            self._seen, self.faces = seen, self._triangles.compress(seen, axis=0)
            self.upload_vertex_buffers(DirtyFlag.FACES)

    def paint(self) -> None:
        GL.glBindTexture(GL.GL_TEXTURE_2D, self._texture)
        self.shader().uniformData = self._uniforms
        super().paint()


class _WiresItem(GLLinePlotItem):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(mode="lines", glOptions="opaque")
        self._wires: Wires | None = None
        self.setDepthValue(1)

    def take(self, wires: Wires) -> None:
        if wires is not self._wires:
            self._wires, points = wires, wires.ends.reshape(-1, 3)
            self.extent = np.array([points.min(axis=0), points.max(axis=0)])
            colours = np.broadcast_to(wires.colours, (len(wires.ends), 4)).repeat(2, axis=0)
            self.setData(pos=points - self.extent[0], color=colours / 255)


class Renderer(GLViewMixin, QObject):  # type: ignore[misc]
    """Raises `RuntimeError` if this OpenGL cannot run the programs."""

    def __init__(self, context: QOpenGLContext, surface: QOffscreenSurface) -> None:
        super().__init__()
        self._context, self._surface = context, surface
        self._programs = face_programs()
        for program in self._programs:
            program.program()
        self._bodies: list[_BodyItem] = []
        self._wires: list[_WiresItem] = []
        self._buffers: dict[tuple[int, int], QOpenGLFramebufferObject] = {}
        self._view, self._projection = QMatrix4x4(), QMatrix4x4()
        self.name: str = GL.glGetString(GL.GL_RENDERER).decode(errors="replace")

    def update(self) -> None:
        """Items ask for this of a widget. Here a picture is drawn only when it is wanted."""

    def isValid(self) -> bool:
        return True

    def viewMatrix(self) -> QMatrix4x4:
        return self._view

    def projectionMatrix(self, region: object, viewport: object) -> QMatrix4x4:
        return self._projection

    def _fill(self, items: list[Any], kind: type, shapes: Sequence[Body | Wires]) -> list[Any]:
        """Items are used again, because OpenGL's memory can be freed only at certain times."""
        while len(items) < len(shapes):
            items.append(kind())
            self.addItem(items[-1])
        for place, item in enumerate(items):
            item.setVisible(place < len(shapes))
        for item, shape in zip(items, shapes, strict=False):
            item.take(shape)
        return items[: len(shapes)]

    def _aim(self, camera: OrbitCamera, items: list[Any]) -> None:
        """Each item has an origin of its own, so that single precision is enough far from 0."""
        reach = 1.0
        for item in items:
            offsets = item.extent - camera.centre
            item.resetTransform()
            item.translate(*offsets[0].tolist())
            reach = max(reach, 1.01 * float(np.linalg.norm(np.abs(offsets).max(axis=0))))
        view = np.eye(4)
        view[:3, :3] = camera.axes
        self._view = QMatrix4x4(*view.ravel().tolist())
        # Down the screen is up for OpenGL, whose rows then come in the order of an image.
        self._projection = QMatrix4x4()
        width, height = camera.size
        self._projection.scale(2 * camera.scale / width, 2 * camera.scale / height, 1 / reach)

    def _buffer(self, size: tuple[int, int]) -> QOpenGLFramebufferObject:
        """The last two are kept: one for a quick picture, and one for a sharp one."""
        depth = QOpenGLFramebufferObject.Attachment.CombinedDepthStencil
        buffer = self._buffers.pop(size, None) or QOpenGLFramebufferObject(QSize(*size), depth)
        self._buffers = dict([*self._buffers.items(), (size, buffer)][-2:])
        return buffer

    def draw(
        self,
        shapes: Sequence[Body | Wires],
        camera: OrbitCamera,
        background: QColor,
        front: QColor,
        sharpness: float = 1.0,
    ) -> QImage:
        """With `sharpness` times the camera's pixels. `front` is the colour of a working face."""
        sharpness = min(sharpness, _LARGEST / max(camera.size))
        width, height = (max(round(side * sharpness), 1) for side in camera.size)
        image = QImage(width, height, QImage.Format.Format_RGBX8888)
        if not (self._context.makeCurrent(self._surface) and self._buffer((width, height)).bind()):
            image.fill(background)
            return image
        bodies = [shape for shape in shapes if isinstance(shape, Body) and len(shape.mesh.points)]
        wires = [shape for shape in shapes if isinstance(shape, Wires) and len(shape.ends)]
        solids = self._fill(self._bodies, _BodyItem, bodies)
        lines = self._fill(self._wires, _WiresItem, wires)
        for item, body in zip(solids, bodies, strict=True):
            item.dress(body, self._programs, sharpness, front)
            if body.sheet is None:
                item.face(camera.axes[2])
        for item in lines:
            item.setData(width=max(sharpness, 1.0))
        self._aim(camera, solids + lines)
        self.setBackgroundColor(background)
        GL.glViewport(0, 0, width, height)
        GL.glDepthMask(True)
        self.paint(region=None, viewport=None)
        pixels = np.frombuffer(image.bits(), np.uint8)
        GL.glReadPixels(0, 0, width, height, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, pixels)
        return image
