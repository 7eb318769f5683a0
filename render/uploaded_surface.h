#pragma once

#include "render/gl.h"
#include "render/tessellator.h"

namespace fitmirror {

/// A surface's buffers and albedo on the graphics processor.
class UploadedSurface {
 public:
  /// Sends what has changed. A surface with no mesh empties it.
  void upload(const Surface& surface, Tessellator& tessellator, bool fine);

  /// Null if it is empty.
  [[nodiscard]] const RenderMesh* mesh() const { return mesh_.get(); }
  [[nodiscard]] const Albedo& albedo() const { return *albedo_; }
  [[nodiscard]] const gl::Texture& tile() const { return tile_; }

  void draw_faces(bool fine) const;
  void draw_trims() const;

 private:
  void upload_mesh();
  void release();

  bool has_fine_ = false;  ///< The fine mesh is three quarters of the whole, and is sent only if it is drawn.
  std::shared_ptr<const RenderMesh> mesh_;
  std::shared_ptr<const Albedo> albedo_;
  gl::VertexArray array_;
  gl::Buffer moving_, fixed_, faces_;
  gl::Texture tile_;
};

}  // namespace fitmirror
