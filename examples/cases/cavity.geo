// A spherical metal cavity of radius 5 cm, with a ceramic ball off its centre.
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 0.05};
Sphere(2) = {0.015, 0, 0, 0.016};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2};};
BooleanFragments{Volume{2, 3}; Delete;}{}

Physical Volume("ceramic") = {2};
Physical Volume("air") = {3};
MeshSize{:} = 0.013;
MeshSize{PointsOf{Volume{2};}} = 0.007;
Mesh.ElementOrder = 3;
