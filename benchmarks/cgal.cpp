// Times CGAL's exact triangulation, and its dual's vertices, on rows (x, y, weight) of doubles.
// usage: cgal FILE plain|power

#include <CGAL/Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Regular_triangulation_2.h>

#include <chrono>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;

template <class Triangulation, class Site>
double seconds(const std::vector<Site>& sites) {
    auto start = std::chrono::steady_clock::now();
    Triangulation mesh(sites.begin(), sites.end());
    std::vector<Kernel::Point_2> vertices;
    for (auto face : mesh.finite_face_handles()) vertices.push_back(mesh.dual(face));
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

int main(int, char** arguments) {
    std::ifstream file(arguments[1], std::ios::binary);
    std::vector<Kernel::Point_2> points;
    std::vector<Kernel::Weighted_point_2> weighted;
    for (double row[3]; file.read(reinterpret_cast<char*>(row), sizeof row);) {
        points.emplace_back(row[0], row[1]);
        weighted.emplace_back(points.back(), row[2]);
    }
    std::cout << (std::string(arguments[2]) == "plain"
                      ? seconds<CGAL::Delaunay_triangulation_2<Kernel>>(points)
                      : seconds<CGAL::Regular_triangulation_2<Kernel>>(weighted));
}
