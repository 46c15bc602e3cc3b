// A room of 6 x 4 x 3 metres with a round pillar.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 6, 4, 3};
Cylinder(2) = {3.6, 2.3, 0, 0, 0, 3, 0.45};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};

Physical Volume("air") = {3};
Physical Surface("carpet") = Surface In BoundingBox{-0.1, -0.1, -0.1, 6.1, 4.1, 0.1};
Physical Surface("opening") = Surface In BoundingBox{5.9, -0.1, -0.1, 6.1, 4.1, 3.1};
MeshSize{:} = 0.55;
Mesh.MeshSizeMax = 0.55;
Mesh.MeshSizeFromCurvature = 10;
Mesh.ElementOrder = 3;
