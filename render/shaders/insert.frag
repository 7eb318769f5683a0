#version 300 es
// Lays the figure's premultiplied image into the camera's picture, as soft and as grainy as that is. SHADOWS also lets
// it shade the real shopper, by a blurred copy of its own outline.
precision highp float;

uniform sampler2D figure, matte, noise;
uniform vec2 figure_scale;               // From a place to the figure's image.
uniform vec2 matte_offset, matte_scale;  // From a place to the matte.
uniform vec2 picture_offset, picture_scale;
uniform vec2 noise_offset, noise_scale;
uniform vec2 blur;                       // How far the taps lie from the middle.
uniform vec2 to_caster;                  // From a place to what would shade it.
uniform vec2 shadow_levels;              // The mipmaps of the contact shadow, and of the key light's.
uniform vec2 shadow_depths;              // How dark each is.
uniform float opacity, grain;
in vec2 place;
out vec4 colour;

void main() {
  vec2 uv = vec2(place.x, 1.0 - place.y) * figure_scale;
#ifdef SHADOWS
  vec2 across = blur * vec2(1, -1);
  vec4 cloth = (textureLod(figure, uv + blur, 0.0) + textureLod(figure, uv - blur, 0.0) +
                textureLod(figure, uv + across, 0.0) + textureLod(figure, uv - across, 0.0)) / 4.0;
  cloth.rgb += (texture(noise, noise_offset + place * noise_scale).rgb - 0.5) * grain * cloth.a;
  float contact = textureLod(figure, uv + 0.3 * to_caster, shadow_levels.x).a;
  float cast_shadow = textureLod(figure, uv + to_caster, shadow_levels.y).a;
  vec4 real = texture(matte, matte_offset + place * matte_scale);
  // What is in front of the garment is not under it.
  float shade = dot(vec2(contact, cast_shadow), shadow_depths) * smoothstep(0.45, 0.9, real.a) * (1.0 - 0.8 * max(0.5 * real.r, real.g));
  cloth.a += (1.0 - cloth.a) * shade;
#else
  vec4 cloth = (texture(figure, uv + blur) + texture(figure, uv - blur)) / 2.0;
#endif
  // A garment ends where the picture of its wearer does.
  vec2 to_edge = 0.5 - abs(picture_offset + place * picture_scale - 0.5);
  colour = cloth * opacity * smoothstep(-0.004, 0.0, min(to_edge.x, to_edge.y));
}
