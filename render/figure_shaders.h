#pragma once

#include <string_view>

namespace fitmirror {

inline constexpr std::string_view kShadowVertexShader = R"(
layout(location = 0) in vec3 point;
uniform mat4 lamp_from_room;
void main() { gl_Position = lamp_from_room * vec4(point, 1); })";

inline constexpr std::string_view kFigureVertexShader = R"(
layout(location = 0) in vec3 point;
layout(location = 1) in vec4 normal_and_hollowness;
layout(location = 2) in vec4 uv_edge_band;
layout(location = 3) in vec3 front_sleeve_looseness;
layout(location = 4) in vec4 own_colour;
uniform mat4 clip_from_room, lamp_from_room;
uniform vec3 eye, to_lamp;
uniform vec2 picture_offset, picture_scale;
uniform float lift, matte_depth;
out vec4 normal, cloth, trim;
out vec3 to_eye, panel, in_lamp, in_matte;
void main() {
  to_eye = normalize(eye - point);
  // Each layer is drawn a little nearer, so that what is under it cannot peep through.
  gl_Position = clip_from_room * vec4(point + to_eye * lift, 1);
  normal = normal_and_hollowness;
  cloth = uv_edge_band;
  panel = front_sleeve_looseness;
  trim = own_colour;
  in_lamp = (lamp_from_room * vec4(point + normal.xyz * 0.012 + to_lamp * (0.016 + lift), 1)).xyz * 0.5 + 0.5;
  in_matte = vec3(picture_offset + picture_scale * gl_Position.xy / gl_Position.w, gl_Position.w + lift - matte_depth);
})";

inline constexpr std::string_view kFigureFragmentShader = R"(
uniform sampler2D dye, matte, weave;
uniform highp sampler2DShadow shadow;
uniform vec3 to_lamp, room_light;
uniform vec2 repeats;
uniform vec4 finish;  // gloss, sheen, heather, twill
uniform float topstitch, buttons_below, fit_map;
in vec4 normal, cloth, trim;
in vec3 to_eye, panel, in_lamp, in_matte;
out vec4 colour;

float line(float distance, float half_width, float pixel) {
  return clamp((half_width - abs(distance)) / pixel + 0.5, 0.0, min(1.0, 2.0 * half_width / pixel));
}

vec3 albedo() {
  float pixel = max(length(fwidth(cloth.xy)) * 0.7, 1e-4);
  vec3 base = mix(texture(dye, cloth.xy * repeats).rgb, trim.rgb, trim.a);
  vec2 threads = texture(weave, cloth.xy * 3.0).rg - 0.5;
  base *= 1.0 + dot(threads, finish.zw);
  float stitches = max(line(cloth.z - 0.016, 0.0009, pixel), line(abs(cloth.w) - 0.018, 0.0011, pixel));
  base = mix(base, mix(base * 0.55, vec3(0.78, 0.6, 0.36), topstitch), 0.75 * stitches);
  base *= 1.0 - 0.07 * (step(cloth.z, 0.016) + step(abs(cloth.w), 0.018));
  if (buttons_below > 0.0) {
    float down = buttons_below - cloth.y;
    float button = length(vec2(cloth.x, mod(down + 0.06, 0.12) - 0.06));
    float pocket = line(down - 0.44 + 0.35 * abs(cloth.x), 0.004, pixel) * step(abs(abs(cloth.x) - 0.17), 0.065);
    base *= 1.0 - panel.x * 0.5 * max(line(cloth.x - 0.026, 0.0018, pixel), pocket);
    base = mix(base, vec3(0.13, 0.11, 0.1), panel.x * line(button, 0.012, pixel) * step(abs(down - 0.24), 0.3));
  }
  vec3 fit = mix(vec3(0.42, 0.74, 0.5), panel.z < 0.0 ? vec3(0.93, 0.3, 0.2) : vec3(0.3, 0.52, 0.93), smoothstep(0.1, 0.85, abs(panel.z)));
  base = mix(base, fit, fit_map);
  return base * base;
}

void main() {
  float cover = 1.0;
#ifdef OVER_CAMERA
  // The real shopper hides the garment's inside, and their arms, hands and head hide it where they are nearer.
  vec4 real = texture(matte, in_matte.xy);
  float nearer = in_matte.z - (real.b - 0.5) * 2.0;
  float arms = smoothstep(0.3, 0.7, real.r) * smoothstep(-0.03, -0.01, nearer) * max(0.0, 1.0 - 2.0 * panel.y);
  float hands = smoothstep(0.3, 0.7, real.g) * smoothstep(0.0, 0.03, nearer + 0.07 * min(1.0, 2.0 - 2.0 * panel.y));
  cover = 1.0 - max(arms, hands);
  if (!gl_FrontFacing && real.a > 0.2) discard;
#endif
  vec3 n = normalize(gl_FrontFacing ? normal.xyz : -normal.xyz);
  float facing = dot(n, to_lamp);
  float lit = 1.0;
#ifdef SHADOWS
  lit = 0.5 * (textureOffset(shadow, in_lamp, ivec2(1, 0)) + textureOffset(shadow, in_lamp, ivec2(-1, 1)));
#endif
  float key = max(0.0, (facing + 0.15) / 1.15) * mix(0.3, 1.0, lit);
  float open = (1.0 - normal.w) * (gl_FrontFacing ? 1.0 : 0.45);
  float towards = max(0.0, dot(n, to_eye));
  float ambient = (0.17 + 0.09 * n.y + 0.24 * towards) * open;
  vec3 base = albedo();
  float rim = (1.0 - towards) * (1.0 - towards);
  float highlight = pow(max(0.0, dot(n, normalize(to_lamp + to_eye))), 22.0) * lit;
  vec3 light = base * (ambient + 0.72 * key) + (base * 0.8 + 0.035) * (finish.y * rim * open + finish.x * highlight);
  colour = vec4(sqrt(light * room_light), 1) * cover;
})";

/// Lays the figure's premultiplied image over the backdrop. Without multisampling it softens each step in the image
/// along the edge that it belongs to.
inline constexpr std::string_view kCompositeShader = R"(
uniform sampler2D figure;
uniform vec2 origin;
uniform float opacity, smoothing;
out vec4 colour;
void main() {
  ivec2 at = ivec2(gl_FragCoord.xy - origin);
  vec4 centre = texelFetch(figure, at, 0);
  vec4 left = texelFetchOffset(figure, at, 0, ivec2(-1, 0)), right = texelFetchOffset(figure, at, 0, ivec2(1, 0));
  vec4 below = texelFetchOffset(figure, at, 0, ivec2(0, -1)), above = texelFetchOffset(figure, at, 0, ivec2(0, 1));
  float contrast = dot(abs(left - right) + abs(above - below), vec4(0.3, 0.5, 0.2, 1));
  colour = mix(centre, (left + right + below + above) / 4.0, smoothing * min(0.55, 1.5 * contrast)) * opacity;
})";

}  // namespace fitmirror
