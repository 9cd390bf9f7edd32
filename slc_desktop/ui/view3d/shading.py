"""The programs that light, outline and colour the faces of a `Mesh`."""

from pyqtgraph.opengl.shaders import FragmentShader, ShaderProgram, VertexShader

#: Of the texture that holds a colour table.
TABLE_WIDTH = 1024

# A face that looks straight at the eye has the very colour of the legend.
_POINTS = """#version 120
uniform mat4 u_mvp;
uniform mat3 u_normal;
attribute vec4 a_position;
attribute vec3 a_normal;
attribute vec4 a_color;
varying vec4 v_paint;
varying float v_light;
varying vec3 v_place;
void main() {
    vec3 normal = u_normal * a_normal;
    normal *= normal.z > 0.0 ? -1.0 : 1.0;
    v_light = min(1.0, 0.73 - dot(normal, vec3(0.08, 0.14, 0.27)));
    v_paint = a_color;
    v_place = a_position.xyz;
    gl_Position = u_mvp * a_position;
}
"""
_PIXELS = """#version 120
uniform sampler2D u_table;
uniform float u_rows[1], u_opacity[1], u_pixel[1], u_front[3], u_limits[6];
varying vec4 v_paint;
varying float v_light;
varying vec3 v_place;
void main() {
    float row = floor(v_paint.z + 0.5) + floor(v_paint.y);
    float line = floor(row / %(width)d.0);
    vec2 texel = vec2(row - line * %(width)d.0, line) + 0.5;
    vec3 colour = texture2D(u_table, texel / vec2(%(width)d.0, u_rows[0])).rgb;
    %(more)s
    gl_FragColor = vec4(colour * v_light, u_opacity[0]);
}
"""
_OUTLINES = """
    vec3 pixel = max(fwidth(v_paint.xyw) * u_pixel[0], 1e-5);
    if (v_paint.w <= 1.0 + min(1.5 * pixel.z, 100.0))
        colour = vec3(u_front[0], u_front[1], u_front[2]);
    // Outlines fade away as they crowd together.
    vec2 away = (0.5 - abs(fract(v_paint.xy) - 0.5)) / pixel.xy;
    vec2 ink = clamp(1.0 - away, 0.0, 1.0) * clamp(0.11 / pixel.xy - 0.25, 0.0, 1.0);
    colour *= 1.0 - 0.4 * max(ink.x, ink.y);
"""
_CUT = """
    if (any(lessThan(v_place, vec3(u_limits[0], u_limits[2], u_limits[4])))) discard;
    if (any(greaterThan(v_place, vec3(u_limits[1], u_limits[3], u_limits[5])))) discard;
"""


def face_programs() -> tuple[ShaderProgram, ...]:
    """For solids, for bodies that can be seen through, and for sheets."""
    return tuple(
        ShaderProgram(
            f"slc-{number}",
            [VertexShader(_POINTS), FragmentShader(_PIXELS % {"more": more, "width": TABLE_WIDTH})],
        )
        for number, more in enumerate((_OUTLINES, "", _OUTLINES + _CUT))
    )
