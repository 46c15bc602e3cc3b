// A sphere of radius 2 wavelengths in a box of 16.
SetFactory("OpenCASCADE");
Box(1) = {-8, -8, -8, 16, 16, 16};
Sphere(2) = {0, 0, 0, 2};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Physical Volume("vacuum") = {3};
Physical Surface("sphere") = Surface In BoundingBox{-3, -3, -3, 3, 3, 3};
MeshSize{:} = 0.65;
Mesh.MeshSizeMax = 0.65;
Mesh.ElementOrder = 3;
