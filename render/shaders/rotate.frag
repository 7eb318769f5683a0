#version 300 es
// Turns the finished picture for a screen that is mounted on its side, and enlarges one that was drawn smaller.
precision highp float;

uniform sampler2D upright;
uniform int quarter_turns;
in vec2 place;
out vec4 colour;

void main() {
  vec2 source = place;
  for (int i = 0; i < quarter_turns; ++i) source = vec2(source.y, 1.0 - source.x);
  colour = texture(upright, vec2(source.x, 1.0 - source.y));
}
