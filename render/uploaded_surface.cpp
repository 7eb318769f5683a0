#include "render/uploaded_surface.h"

#include <cstddef>
#include <utility>

namespace fitmirror {
namespace {
/// The input locations of figure.vert.
enum Attribute : std::uint8_t {
  kPosition,
  kNormal,
  kWeft,
  kWrinkles,
  kCavityAndLooseness,
  kUvs,
  kTrim,
  kOwnColour,
  kMarks,
  kStitching,
  kFolds
};

/// OpenGL takes an offset into a buffer as a pointer.
const void* as_pointer(std::size_t offset) {
  return reinterpret_cast<const void*>(offset);  // NOLINT(performance-no-int-to-ptr)
}

template <class Vertex>
void point_attribute(GLuint location, int count, GLenum type, std::size_t offset) {
  glEnableVertexAttribArray(location);
  glVertexAttribPointer(location, count, type, GL_TRUE, sizeof(Vertex), as_pointer(offset));
}

GLsizeiptr bytes_of(const auto& values) { return static_cast<GLsizeiptr>(std::span(values).size_bytes()); }

/// Binds the buffer, and lets `write` set its `count` elements in place.
template <class Element>
void fill_buffer(GLenum target, const gl::Buffer& buffer, std::size_t count, const auto& write) {
  const auto bytes = static_cast<GLsizeiptr>(count * sizeof(Element));
  glBindBuffer(target, buffer.name());
  glBufferData(target, bytes, nullptr, GL_STATIC_DRAW);
  if (count == 0) return;
  void* mapped = glMapBufferRange(target, 0, bytes, GL_MAP_WRITE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT);
  if (mapped == nullptr) return;  // The context is lost, which the screen notices.
  write(std::span(static_cast<Element*>(mapped), count));
  glUnmapBuffer(target);
}

void draw_triangles(std::size_t first, std::size_t count) {
  glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(3 * count), GL_UNSIGNED_INT, as_pointer(first * sizeof(Triangle)));
}
}  // namespace

void UploadedSurface::upload_mesh() {
  const RenderMesh& mesh = *mesh_;
  const std::size_t coarse_faces = mesh.faces.size() + mesh.trim_faces.size();
  fill_buffer<Triangle>(GL_ELEMENT_ARRAY_BUFFER, faces_, coarse_faces + (has_fine_ ? mesh.face_count(true) : 0),
                        [&](std::span<Triangle> faces) {
                          std::ranges::copy(mesh.trim_faces, std::ranges::copy(mesh.faces, faces.begin()).out);
                          if (has_fine_) mesh.write_fine_faces(faces.subspan(coarse_faces));
                        });
  using Vertex = RenderMesh::Vertex;
  fill_buffer<Vertex>(GL_ARRAY_BUFFER, fixed_, mesh.vertex_count(has_fine_), [&](std::span<Vertex> vertices) {
    std::ranges::copy(mesh.vertices, vertices.begin());
    if (has_fine_) mesh.write_midpoint_vertices(vertices.subspan(mesh.vertices.size()));
  });
  point_attribute<Vertex>(kUvs, 4, GL_FLOAT, offsetof(Vertex, uv));
  point_attribute<Vertex>(kTrim, 4, GL_FLOAT, offsetof(Vertex, trim_uv));
  point_attribute<Vertex>(kOwnColour, 4, GL_UNSIGNED_BYTE, offsetof(Vertex, own_colour));
  point_attribute<Vertex>(kFolds, 4, GL_UNSIGNED_BYTE, offsetof(Vertex, folds));
  point_attribute<Vertex>(kMarks, 4, GL_UNSIGNED_BYTE, offsetof(Vertex, on_sleeve));
  point_attribute<Vertex>(kStitching, 1, GL_UNSIGNED_BYTE, offsetof(Vertex, stitching));
}

/// A layer that has been taken off would otherwise keep its last garment's megabytes.
void UploadedSurface::release() {
  for (const gl::Buffer* buffer : {&moving_, &fixed_}) {
    glBindBuffer(GL_ARRAY_BUFFER, buffer->name());
    glBufferData(GL_ARRAY_BUFFER, 0, nullptr, GL_STATIC_DRAW);
  }
  albedo_.reset();
  tile_ = {};
}

void UploadedSurface::upload(const Surface& surface, Tessellator& tessellator, bool fine) {
  const bool changed = std::exchange(mesh_, surface.mesh) != surface.mesh;
  if (changed && !mesh_) release();
  if (!mesh_) return;
  glBindVertexArray(array_.name());
  if (changed || (fine && !has_fine_)) {
    has_fine_ = fine;
    upload_mesh();
  }
  if (std::exchange(albedo_, surface.albedo) != surface.albedo && albedo_) {
    const ColourImage& tile = albedo_->tile;
    tile_.upload(tile.width, tile.height, 3, tile.pixels.data(), gl::Texture::Sampling::kTiled);
  }
  using Vertex = Tessellator::Vertex;
  const std::span<const Vertex> vertices = tessellator.tessellate(surface, fine);
  glBindBuffer(GL_ARRAY_BUFFER, moving_.name());
  glBufferData(GL_ARRAY_BUFFER, bytes_of(vertices), vertices.data(), GL_STREAM_DRAW);
  point_attribute<Vertex>(kPosition, 3, GL_FLOAT, offsetof(Vertex, position));
  point_attribute<Vertex>(kNormal, 3, GL_FLOAT, offsetof(Vertex, normal));
  point_attribute<Vertex>(kWeft, 3, GL_FLOAT, offsetof(Vertex, weft));
  point_attribute<Vertex>(kWrinkles, 4, GL_FLOAT, offsetof(Vertex, wrinkles));
  point_attribute<Vertex>(kCavityAndLooseness, 2, GL_FLOAT, offsetof(Vertex, cavity));
}

void UploadedSurface::draw_faces(bool fine) const {
  glBindVertexArray(array_.name());
  draw_triangles(fine ? mesh_->faces.size() + mesh_->trim_faces.size() : 0, mesh_->face_count(fine));
}

void UploadedSurface::draw_trims() const {
  glBindVertexArray(array_.name());
  draw_triangles(mesh_->faces.size(), mesh_->trim_faces.size());
}

}  // namespace fitmirror
