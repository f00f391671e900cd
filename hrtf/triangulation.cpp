#include <memory>
#include <stdexcept>
#include <string>

#include <libqhull_r/libqhull_r.h>

#include "hrtf/sphere_mesh.h"

namespace earfield {

// On a sphere the convex hull is the Delaunay triangulation. Regular grids have four points on
// a circle; QJ moves each by a tiny, repeatable amount so that every face is a triangle.
SphereMesh::Faces SphereMesh::triangulate(const std::vector<Vec3>& points) {
  std::vector<coordT> coordinates;
  for (const Vec3 point : points)
    coordinates.insert(coordinates.end(), {point.x, point.y, point.z});
  const auto state = std::make_unique<qhT>();
  qhT* qh = state.get();
  std::string options = "qhull QJ Pp";
  qh_zero(qh, stderr);
  const int status = qh_new_qhull(qh, 3, static_cast<int>(points.size()), coordinates.data(), False,
                                  options.data(), nullptr, stderr);

  Faces faces;
  for (const facetT* facet = qh->facet_list; status == 0 && facet->next != nullptr;
       facet = facet->next) {
    auto& face = faces.emplace_back();
    for (int i = 0; i < 3; ++i)
      face[i] = qh_pointid(qh, SETelemt_(facet->vertices, i, vertexT)->point);
  }
  int unfreed_blocks = 0;
  int unfreed_bytes = 0;
  qh_freeqhull(qh, False);
  qh_memfreeshort(qh, &unfreed_blocks, &unfreed_bytes);
  if (status != 0) throw std::runtime_error("the HRTF set's directions could not be triangulated");
  return faces;
}

}  // namespace earfield
